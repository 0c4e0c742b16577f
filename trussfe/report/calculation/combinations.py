"""The section on the combinations that govern."""

from trussfe.report.blocks import PageSection
from trussfe.report.design.labels import Labels

_COMBINATIONS = (
    "Only those that govern a check below are listed. G is all the permanent load. ULS is for strength, and SLS for "
    "deflection. The brackets say where a free load stands, and whether the joints are taken as tight, without slip."
)


def section(labels: Labels) -> PageSection:
    """The combinations that have been cited so far, by their numbers."""
    return PageSection("Governing combinations", [_COMBINATIONS, labels.combination_table()])
