"""A check's items, sorted by what a checker looks at: timber, bearings, joints, and movement."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussfe.design.connections.joint_laws import OVERLOAD
from trussfe.design.connections.plates import HOPELESS, NO_FIT
from trussfe.design.results import Check, CheckResult
from trussfe.model.frame import Model


class Findings(NamedTuple):
    """Each has the worst first. The plates' items are in `Check.plates`."""

    timber: list[CheckResult]
    bearings: list[CheckResult]
    """With the birdsmouths."""
    fasteners: list[CheckResult]
    deflections: list[CheckResult]
    others: list[CheckResult]
    """The floor's vibration, the supports' spread and a change of shape."""


def findings(check: Check) -> Findings:
    of_plates = {item.check for plate in check.plates for item in plate.items}
    found = Findings([], [], [], [], [])
    for item in check.items:
        if item.check.startswith(("bearing", "birdsmouth")):
            found.bearings.append(item)
        elif item.check in ("fasteners", OVERLOAD):
            found.fasteners.append(item)
        elif item.check.startswith(("floor", "spread", "change of shape")):
            found.others.append(item)
        elif item.check.endswith("deflection"):
            found.deflections.append(item)
        elif item.check not in of_plates:
            found.timber.append(item)
    return found


def node_of(model: Model, item: CheckResult) -> str:
    """That at the member's nearer end."""
    member = model.members[item.member]
    return member.start if item.at < model.length(item.member) / 2 else member.end


def by_node(model: Model, items: Iterable[CheckResult]) -> dict[str, list[CheckResult]]:
    found = defaultdict(list)
    for item in items:
        found[node_of(model, item)].append(item)
    return {node: found[node] for node in model.nodes if node in found}


def worst_of_each_check(items: Iterable[CheckResult]) -> Iterator[CheckResult]:
    """Of items that have the worst first."""
    seen = set()
    for item in items:
        if item.check not in seen:
            seen.add(item.check)
            yield item


def ratio(utilisation: float) -> str:
    """A failure is never rounded down to 1.00."""
    if utilisation == HOPELESS:
        return NO_FIT
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def used(utilisation: float) -> str:
    return ratio(utilisation) + "," * (utilisation == HOPELESS) + (" FAILS" if utilisation > 1 else "")
