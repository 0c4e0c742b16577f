"""The accidental design situation, in which the materials have no partial factor."""

import copy
from collections.abc import Iterator, Sequence

from trussfe.actions.combining import Combination
from trussfe.design.problem import DesignProblem, code_of

GAMMA_M_ACCIDENTAL = 1.0
"""Of timber, joints and plates alike (EN 1995-1-1, table 2.3, two sources)."""


def in_situation(problem: DesignProblem, is_accidental: bool) -> DesignProblem:
    """The basis for an accidental combination, or for any other."""
    if not is_accidental:
        return problem
    changed = copy.copy(problem)
    changed.settings = copy.copy(problem.settings)
    vars(changed.settings).update(dict.fromkeys(("gamma_M", "gamma_M_glulam", "gamma_M_joints"), GAMMA_M_ACCIDENTAL))
    changed.code = code_of(changed.settings)
    return changed


def situations(
    problem: DesignProblem, combinations: Sequence[Combination], rows: Sequence[int]
) -> Iterator[tuple[DesignProblem, list[int]]]:
    """The basis of each design situation that these rows have, with its own rows. The persistent one is last."""
    for is_accidental in (True, False):
        if own := [row for row in rows if combinations[row].is_accidental == is_accidental]:
            yield in_situation(problem, is_accidental), own
