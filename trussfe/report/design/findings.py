"""A check's items, sorted by what a checker looks at: timber, bearings, joints, and movement."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from trussfe.design.kinds import CheckedPart
from trussfe.design.results import NO_FIT_UTILISATION, Check, CheckResult, PlateDesign, node_of, ratio
from trussfe.model.frame import Model


def results_about(check: Check, *parts: CheckedPart) -> list[CheckResult]:
    """The results about some parts of the structure, the worst first."""
    return [item for item in check.items if item.check.part in parts]


def by_node(model: Model, items: Iterable[CheckResult]) -> dict[str, list[CheckResult]]:
    found = defaultdict(list)
    for item in items:
        found[node_of(model, item)].append(item)
    return {node: found[node] for node in model.nodes if node in found}


def worst_of_each_check(items: Iterable[CheckResult]) -> Iterator[CheckResult]:
    """The first result of each kind of check, among `items` that have the worst first."""
    seen = set()
    for item in items:
        if item.check not in seen:
            seen.add(item.check)
            yield item


def plate_size(plate: PlateDesign) -> str:
    return f"{plate.size[0]:g}×{plate.size[1]:g}" if plate.size else "none"


def flagged_ratio(utilisation: float) -> str:
    return ratio(utilisation) + "," * (utilisation == NO_FIT_UTILISATION) + (" FAILS" if utilisation > 1 else "")
