"""The spans of a floor: its parts between the walls that stand under it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.design.checks.deflections import holds_up
from trussfe.design.checks.floor.response import worst_sag
from trussfe.model.frame import Model

_SHORTEST = 1.0
"""The length in mm below which a stretch of a member is round-off."""
_DIVISIONS = 24
"""The point load stands on so many parts of a span, and at each member's ends."""
_FIRM = 0.1
"""A wall ends a span if a point load over it deflects the floor by at most this share of the floor's worst."""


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

    def load_positions(self) -> Iterator[tuple[str, float]]:
        """Yield each member and place on which the point load stands."""
        for name, start, stop in self.stretches:
            divisions = max(round(_DIVISIONS * (stop - start) / self.length), 4)
            yield from ((name, at) for at in np.linspace(start, stop, divisions + 1).tolist())


def _places_over(model: Model, floor: Sequence[str], x: float) -> Iterator[tuple[str, float]]:
    """Yield each member of the floor that reaches `x` on plan, with the place on it."""
    for name in floor:
        (x1, _), (x2, _) = model.ends(name)
        if min(x1, x2) - _SHORTEST <= x <= max(x1, x2) + _SHORTEST:
            yield name, model.length(name) * min(max((x - x1) / (x2 - x1), 0.0), 1.0)


def _walls(model: Model, floor: Sequence[str]) -> list[float]:
    """Find the places on plan of the supports that hold the floor firmly, or stand where it is interrupted."""
    ends = [x for name in floor for x, _ in model.ends(name)]
    supports = {model.nodes[node][0] for node, support in model.supports.items() if holds_up(support)}
    inner = sorted(x for x in supports if min(ends) + _SHORTEST < x < max(ends) - _SHORTEST)
    if not inner:
        return []
    whole = FloorSpan([Stretch(name, 0.0, model.length(name)) for name in floor])
    firm = _FIRM * worst_sag(model, whole.load_positions()).deflection
    over = {x: list(_places_over(model, floor, x)) for x in inner}
    return [x for x, places in over.items() if not places or worst_sag(model, places).deflection <= firm]


def floor_spans(model: Model, floor: Sequence[str]) -> list[FloorSpan]:
    """Divide the floor's members at the walls, from left to right."""
    walls = _walls(model, floor)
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
