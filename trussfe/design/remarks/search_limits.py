"""The verdict's remarks on where the search for the governing combinations is no proof."""

import math
from collections.abc import Iterator

from trussfe.design.analysis import DesignAnalysis

_WORTH_SAYING = 0.001


def has_one_structure(analysis: DesignAnalysis) -> bool:
    """Whether the frame has the same joints and stiffness in every combination."""
    return not analysis.loaded.has_gaps and not analysis.loaded.combiner.creep_moves_force


def assumptions(analysis: DesignAnalysis, lengths_vary: bool) -> Iterator[str]:
    """Yield what the search assumed. `lengths_vary` says whether each combination has its own buckling lengths."""
    if not analysis.searched or analysis.loaded.nonlinear:
        return
    if analysis.loaded.has_gaps or (lengths_vary and not has_one_structure(analysis)):
        yield (
            "Each combination has buckling lengths of its own, and they are too many to find for each. So a variant "
            "that was not tried may be worse for buckling in the plane."
        )
    if analysis.loaded.loadings.climbed:
        subjects = ["on the plates"] * bool(analysis.model.plates) + ["for buckling in the plane"] * lengths_vary
        yield (
            f"The combinations are too many to try each {' and '.join(subjects)}. Their worst were found by a search "
            "that is no proof."
        )


def warnings(analysis: DesignAnalysis) -> Iterator[str]:
    if (shortfall := analysis.loaded.loadings.shortfall) > _WORTH_SAYING:
        yield (
            "combinations: they are too many for the search to rule out all the others, so a figure may be up to "
            f"{min(math.ceil(100 * shortfall), 100)} % short of its worst; give fewer loads that stand span by span, "
            "or fewer cases"
        )
