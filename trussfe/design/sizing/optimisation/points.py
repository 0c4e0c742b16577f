"""The panel points of a truss that may move, and their ranges. Places are on plan from the left heel, in mm."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from trussfe.design.problem import DesignProblem
from trussfe.design.sizing.optimisation.groups import SAME_PLACE, axis_of_symmetry, connected_groups
from trussfe.model.arithmetic import Value
from trussfe.model.bays import nodes_of
from trussfe.model.parts import MemberPointLoad, NodeLoad
from trussfe.trusses.panels import listed_points
from trussfe.trusses.truss import Truss, unloaded

STEP = 10.0
"""The multiple to which a moved point's place is rounded."""
_REACH = 1 / 3
"""The share of the way to the chord's next node that a point may move. Every member keeps a third of its length."""


class _Point(NamedTuple):
    chord: str
    x: float
    node: str


class PointGroup(NamedTuple):
    """Panel points that move as one: the ends of a post, and their mirror images.

    The group's design variable is the place of the left ones.
    """

    start: float
    least: float
    most: float
    nodes: tuple[str, ...]


class MovablePoints:
    """The groups of a truss's panel points that may move. `kept` says, by node, why each other point stays."""

    def __init__(self, truss: Truss, problem: DesignProblem) -> None:
        self._data = truss.to_dict()
        self._problem = problem
        self._model = problem.model
        framing = unloaded(self._data)
        self._spec = framing.spec
        self._corners = framing.layout.corners
        self._axis = axis_of_symmetry(self._model)
        self._nodes_on = {chord: nodes_of(self._model, chord) for chord in ("top", "bottom")}
        self._points = [
            _Point(chord, x, min(self._nodes_on[chord], key=lambda node: abs(self._model.nodes[node][0] - x)))
            for chord, places in listed_points(framing.spec, framing.layout.lines).items()
            for x in places
        ]
        self.kept: dict[str, str] = {}
        self.point_groups: list[PointGroup] = []
        for own in connected_groups(
            self._points, (pair for pair in combinations(self._points, 2) if self._move_as_one(*pair))
        ):
            reasons = {point.node: next(self._reasons_to_stay(point), None) for point in own}
            if held := next((node for node, reason in reasons.items() if reason), None):
                self.kept |= {node: reason or f"going with {held}" for node, reason in reasons.items()}
            elif point_group := self._point_group(own):
                self.point_groups.append(point_group)
            else:
                self.kept |= dict.fromkeys(reasons, "too near the next node")

    def _on_left(self, x: float) -> float:
        return x if self._axis is None or x < self._axis else 2 * self._axis - x

    def _move_as_one(self, one: _Point, other: _Point) -> bool:
        return abs(self._on_left(one.x) - self._on_left(other.x)) < SAME_PLACE

    def _loaded_places(self, chord: str) -> Iterator[float]:
        """Yield the places on plan of a chord's point loads, other than the moving ones."""
        model = self._model
        for load in model.loads:
            if load.case in model.case_kinds and model.case_kinds[load.case].moving:
                continue
            if isinstance(load, NodeLoad) and load.node in self._nodes_on[chord]:
                yield model.nodes[load.node][0]
            elif isinstance(load, MemberPointLoad) and model.members[load.member].role == chord:
                yield model.ends(load.member)[0][0] + load.at * self._problem.direction(load.member)[0]

    def _reasons_to_stay(self, point: _Point) -> Iterator[str]:
        spec = self._spec
        chord, x, node = point
        meeting = [name for name, member in self._model.members.items() if node in (member.start, member.end)]
        named = [value for load in self._data.get("loads", ()) for value in load.values()]
        if f"{chord}_points" in spec:
            yield f"given in {chord}_points"
        if spec.type == "attic":
            yield "the corners of the room"
        if node in self._model.supports:
            yield "on a support"
        if any(abs(x - corner) < SAME_PLACE for corner in self._corners.values()):
            yield "under the ridge" if "ridge" in self._corners else "under a corner"
        if self._axis is not None and abs(x - self._axis) < SAME_PLACE:
            yield "in the middle"
        if len({self._model.members[name].piece for name in meeting if self._model.members[name].role == chord}) > 1:
            yield "at a splice"
        if node in named or any(name in named for name in meeting):
            yield "at a node or a member that [[loads]] names"
        if any(abs(x - place) < SAME_PLACE for place in self._loaded_places(chord)):
            yield "at a point load"
        for name in meeting:
            own = self._problem.own(name)
            if own.buckling_length or own.bracing or own.lateral_length:
                yield f"at an end of {name}, whose free length [design] gives"

    def _point_group(self, points: Sequence[_Point]) -> PointGroup | None:
        start = self._on_left(points[0].x)
        leftwards = rightwards = math.inf
        for chord, x, node in points:
            others = [self._model.nodes[each][0] - x for each in self._nodes_on[chord] - {node}]
            before = min(-gap for gap in others if gap < 0)
            after = min(gap for gap in others if gap > 0)
            if self._on_left(x) != x:
                before, after = after, before
            leftwards = min(leftwards, _REACH * before)
            rightwards = min(rightwards, _REACH * after)
        least = STEP * math.ceil((start - leftwards) / STEP)
        most = STEP * math.floor((start + rightwards) / STEP)
        return PointGroup(start, least, most, tuple(point.node for point in points)) if least < start < most else None

    def keys(self, places: Sequence[Value]) -> dict[str, list[Value]]:
        """Return the keys of `[truss]` that put the groups at `places`."""
        moved = {
            node: place
            for point_group, place in zip(self.point_groups, places, strict=True)
            for node in point_group.nodes
        }
        chords = {point.chord for point in self._points if point.node in moved}
        found: dict[str, list[Value]] = {}
        for chord, x, node in self._points:
            if chord not in chords:
                continue
            if node not in moved:
                place = round(x, 4)
            elif self._axis is None or x < self._axis:
                place = moved[node]
            else:
                place = round(2 * self._axis, 4) - moved[node]
            found.setdefault(f"{chord}_points", []).append(place)
        return found
