"""The points that can be dragged, and the keys that a drag changes. Lengths are in mm."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from trussfe.editor.document import Change, KeyPath, in_unit_of, list_at, table_at, value_at
from trussfe.model import units
from trussfe.model.entries import Data
from trussfe.model.parts import Pair
from trussfe.trusses.layout import lay_out
from trussfe.trusses.panels import listed_points, panels_of
from trussfe.trusses.spec import SIDES, read_spec
from trussfe.trusses.truss_keys import ON_RAFTERS

_PITCH_STEP = 0.5
"""The step in pitch that a dragged ridge snaps to, in degrees."""
_SHORTEST_CANTILEVER = 500.0
"""A support that is dragged less far inwards is eccentric, and gets no post."""
_SAME = 0.5


class Move(NamedTuple):
    x: float
    y: float
    snaps: bool
    mirrors: bool
    """Whether the twin of a symmetric pair follows."""


class Handle(NamedTuple):
    name: str
    x: float
    y: float
    axes: str
    """The axes that the handle moves along: "x", "y" or "xy"."""
    changes: Callable[[Move], list[Change]]
    is_support: bool = False


def frame_handles(data: Data, nodes: dict[str, Pair]) -> list[Handle]:
    def move_node(name: str, move: Move) -> list[Change]:
        paths = [("nodes", name, axis) for axis in (0, 1)]
        return [Change(path, in_unit_of(value_at(data, *path), to)) for path, to in zip(paths, move, strict=False)]

    return [Handle(name, x, y, "xy", partial(move_node, name)) for name, (x, y) in nodes.items()]


class TrussHandles:
    def __init__(self, data: Data) -> None:
        self._written = table_at(data, "truss")
        self._spec = read_spec(self._written)
        self._layout = lay_out(self._spec)
        self._panels = panels_of(self._spec, self._layout.lines)

    def all(self) -> list[Handle]:
        return [*self._heights(), *self._panel_points(), *self._ends(), *self._supports()]

    def _on(self, chord: str, x: float) -> Pair:
        return x, self._layout.lines[chord].height(x)

    def _length(self, key: str, value: float) -> list[Change]:
        return [Change(("truss", key), in_unit_of(value_at(self._written, key), value))]

    def _lengths(self, key: str, values: list[float]) -> list[float | str]:
        written = value_at(self._written, key)
        olds = written if isinstance(written, list) else [written] * len(values)
        return [in_unit_of(old, value) for old, value in zip(olds, values, strict=True)]

    def _sides(self, key: str, side: int, value: float, mirrors: bool) -> Change:
        """The change to one side of a key that has a left and a right value."""
        values = list(getattr(self._spec, key))
        if mirrors and values[0] == values[1] and self._spec.type != "mono":
            values = [value, value]
        values[side] = value
        if not any(values) and value_at(self._written, key) is None:
            return Change(("truss", key), None)
        left, right = self._lengths(key, values)
        return Change(("truss", key), left if left == right and self._spec.type != "mono" else [left, right])

    def _pitch(self, suffix: str, rise: float, run: float, snaps: bool) -> Change:
        pitch = math.degrees(math.atan2(rise, run))
        if snaps:
            pitch = round(pitch / _PITCH_STEP) * _PITCH_STEP
        if value_at(self._written, f"slope{suffix}") is not None:
            return Change(("truss", f"slope{suffix}"), round(math.tan(math.radians(pitch)), 6))
        key = f"pitch{suffix}"
        return Change(("truss", key), in_unit_of(value_at(self._written, key), pitch, units.ANGLE))

    def _move_ridge(self, move: Move) -> list[Change]:
        span = self._spec.span
        left_heel, right_heel = self._spec.heel_height
        is_central = abs(self._layout.corners["ridge"] - span / 2) < _SAME
        x = span / 2 if move.mirrors and is_central else move.x
        left = self._pitch("", move.y - left_heel, x, move.snaps)
        if abs(x - span / 2) < _SAME and left_heel == right_heel:
            return [left, Change(("truss", "pitch_right"), None), Change(("truss", "slope_right"), None)]
        return [left, self._pitch("_right", move.y - right_heel, span - x, move.snaps)]

    def _height(self, name: str, key: str, x: float) -> Handle:
        return Handle(name, *self._on("top", x), "y", lambda move: self._length(key, move.y))

    def _heights(self) -> Iterator[Handle]:
        spec = self._spec
        corners = self._layout.corners
        if "ridge" in corners:
            yield Handle("ridge", *self._on("top", corners["ridge"]), "xy", self._move_ridge)
        if spec.type == "mono":
            heel = spec.heel_height[0]
            top = self._on("top", spec.span)
            yield Handle("ridge", *top, "y", lambda move: [self._pitch("", move.y - heel, spec.span, move.snaps)])
        elif spec.type == "parallel-chord":
            yield self._height("depth", "depth", 0.0)
        elif spec.type == "hip":
            yield self._height("flat top", "flat_height", corners["hip_left"])
        elif spec.type in ON_RAFTERS:
            key = "collar_height" if spec.type == "collar" else "tie_height"
            yield self._height(key.removesuffix("_height"), key, self._layout.points["bottom"][0])
        elif spec.type == "attic":
            yield self._height("collar", "room_height", self._panels.top[1])
            yield Handle("room's wall", *self._on("bottom", self._panels.bottom[0]), "x", self._move_wall)

    def _move_wall(self, move: Move) -> list[Change]:
        top = self._layout.lines["top"]
        left, right = top.places_at(top.height(move.x))
        return self._length("room_width", round(right - left))

    def _move_point(self, chord: str, places: list[float], index: int, move: Move) -> list[Change]:
        span = self._spec.span
        moved = [round(x, 1) for x in places]
        has_twin = self._spec.type != "mono" and abs(places[index] + places[-1 - index] - span) < _SAME
        if move.mirrors and has_twin:
            moved[-1 - index] = span - move.x
        moved[index] = move.x
        return [Change(("truss", f"{chord}_points"), self._lengths(f"{chord}_points", moved))]

    def _panel_points(self) -> Iterator[Handle]:
        if self._spec.type == "attic":
            return
        for chord, places in listed_points(self._spec, self._layout.lines).items():
            for index, x in enumerate(places):
                changes = partial(self._move_point, chord, places, index)
                yield Handle(f"{chord} point {index + 1}", *self._on(chord, x), "x", changes)

    def _move_eave(self, side: int, move: Move) -> list[Change]:
        first, *_, last = self._layout.points["top"]
        overhang = move.x - last if side else first - move.x
        return [self._sides("overhang", side, max(overhang, 0.0), move.mirrors)]

    def _ends(self) -> Iterator[Handle]:
        spec = self._spec
        first, *_, last = self._layout.points["top"]
        heel = self._on("top" if spec.type in ON_RAFTERS else "bottom", last)
        yield Handle("span", *heel, "x", lambda move: self._length("span", move.x + spec.stub[1]))
        for side, x in enumerate((first - spec.overhang[0], last + spec.overhang[1])):
            if spec.overhang[side]:
                yield Handle(f"{SIDES[side]} eave", *self._on("top", x), "x", partial(self._move_eave, side))

    def _move_support(self, side: int, move: Move) -> list[Change]:
        spec = self._spec
        inset = max(spec.span - spec.stub[1] - move.x if side else move.x - spec.stub[0], 0.0)
        if spec.type in ON_RAFTERS:
            return [self._sides("support_eccentricity", side, inset, move.mirrors)]
        cantilever = inset if inset >= _SHORTEST_CANTILEVER else 0.0
        mirrors = move.mirrors and spec.insets[0] == spec.insets[1]
        return [
            self._sides("cantilever", side, cantilever, mirrors),
            self._sides("support_eccentricity", side, inset - cantilever, mirrors),
        ]

    def _move_extra_support(self, index: int, move: Move) -> list[Change]:
        is_table = isinstance(list_at(self._written, "extra_supports")[index], dict)
        path: KeyPath = ("extra_supports", index, "at") if is_table else ("extra_supports", index)
        return [Change(("truss", *path), in_unit_of(value_at(self._written, *path), move.x))]

    def _supports(self) -> Iterator[Handle]:
        for side, station in enumerate(self._layout.supports):
            yield Handle(f"{SIDES[side]} support", *self._on(*station), "x", partial(self._move_support, side), True)
        for index, extra in enumerate(self._spec.extra_supports):
            changes = partial(self._move_extra_support, index)
            yield Handle(f"extra support {index + 1}", *self._on("bottom", extra.at), "x", changes, True)
