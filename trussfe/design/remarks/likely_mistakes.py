"""What in a checked file looks like a mistake."""

from collections.abc import Iterator

import numpy as np

from trussfe.actions.coverage import bare_parts, doubled_loads
from trussfe.actions.doubts import doubtful_cases
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.supports import check
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks.usual_loads import has_floor_load, has_own_weight, has_room, member_weights
from trussfe.model import entries
from trussfe.solver.diagnostics.geometry import geometry_warnings
from trussfe.solver.search.governing import pressure


def _held_while_lifted(study: DesignAnalysis) -> Iterator[str]:
    combinations, solution = study.reacting
    for node, support in study.model.supports.items():
        if not support.lift_off:
            continue
        x, y, moment = check.reactions(solution, node)
        noise = 1e-6 * np.abs(solution.at_nodes[:, :, 1, :2]).max()
        held = np.hypot(x, y) + np.abs(moment) / max(map(study.model.length, study.model.members))
        rows = np.flatnonzero((pressure(support, (x, y)) <= noise) & (held > 1e3 * noise))
        if len(rows):
            yield (
                f'support "{node}": it lifts off in {combinations[rows[0]].name}, yet still holds the frame sideways '
                "or against turning; make sure that its fixing can, or free those directions"
            )


def doubts(basis: DesignProblem, study: DesignAnalysis) -> Iterator[str]:
    """Each is a warning."""
    yield from geometry_warnings(study.ultimate.solution.frame)
    yield from doubtful_cases(study.combiner)
    yield from bare_parts(basis.model)
    yield from doubled_loads(basis.model)
    if not has_own_weight(basis):
        weight = sum(each * basis.model.length(name) for name, each in member_weights(basis).items())
        yield (
            f"loads: the timber's self-weight of {weight / 1e3:.3g} kN is not in them in full, as far as can be seen; "
            'add it as a permanent case named "self_weight"'
        )
    if has_room(basis) and not has_floor_load(basis.model):
        yield 'loads: the attic room has no imposed load on its floor; add one, as attic = "1.5 kN/m2" in [roof]'
    yield from _held_while_lifted(study)
    if basis.foreign_classes:
        yield (
            f"the class {entries.listing(basis.foreign_classes)} was not made for the factors of {basis.code.name}; "
            "check [design]"
        )
