"""The spans of a floor: its parts between the walls that stand under it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from trussfe.design.checks.deflections import holds_up
from trussfe.model.frame import Model
from trussfe.model.parts import RIGID

_SHORTEST = 1.0
"""The length in mm below which a stretch of a member is round-off."""


class Stretch(NamedTuple):
    """A part of a member, by its distances from the member's start."""

    member: str
    start: float
    stop: float


class FloorSpan(NamedTuple):
    stretches: list[Stretch]

    @property
    def length(self) -> float:
        return sum(stretch.stop - stretch.start for stretch in self.stretches)


def _walls(model: Model) -> list[float]:
    """The places on plan of the supports that carry the frame. One on a spring ends no span."""
    rigid = (node for node, support in model.supports.items() if set(support.stiffness[:2]) <= {0, RIGID})
    return sorted(model.nodes[node][0] for node in rigid if holds_up(model.supports[node]))


def floor_spans(model: Model, floor: Sequence[str]) -> list[FloorSpan]:
    """Divide the floor's members at the walls, from left to right."""
    walls = _walls(model)
    by_walls_passed: dict[int, list[Stretch]] = {}
    for name in floor:
        (x1, _), (x2, _) = model.ends(name)
        length = model.length(name)
        cos = (x2 - x1) / length
        over_walls = ((wall - x1) / cos for wall in walls)
        cuts = sorted({at for at in over_walls if _SHORTEST < at < length - _SHORTEST})
        for start, stop in pairwise([0.0, *cuts, length]):
            middle = x1 + cos * (start + stop) / 2
            passed = sum(wall < middle for wall in walls)
            by_walls_passed.setdefault(passed, []).append(Stretch(name, start, stop))
    return [FloorSpan(stretches) for _, stretches in sorted(by_walls_passed.items())]
