"""The shape of every type of truss, as two chords with panel points and the webs between them.

Lengths are in mm, and a place `x` is on plan from the left heel.
"""

from itertools import pairwise
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Value, tan
from trussfe.trusses.patterns import Link, pattern_of
from trussfe.trusses.spec import ONE_SLOPE, Spec

_NEAR = 1e-3
"""Of the span: panel points must lie further apart than this."""
_SHORTEST_CANTILEVER = 50.0
"""A support nearer than this to the truss's end gets no webs: they would lie in the top chord or the end post."""


class Station(NamedTuple):
    """A place on the "top" or the "bottom" chord."""

    chord: str
    x: Value


class Web(NamedTuple):
    start: Station
    """It is always on the top chord."""
    end: Station


class Line(NamedTuple):
    """A chord's centre line: it rises by `slopes[0]` from `start` at x = 0, and falls by `slopes[1]` past `peak`."""

    start: Value
    slopes: tuple[Value, Value]
    peak: Value | None

    def height(self, x: Value) -> Value:
        rising, falling = self.slopes
        if self.peak is None or x <= self.peak:
            return self.start + rising * x
        return self.start + rising * self.peak - falling * (x - self.peak)

    def slope(self, x: Value) -> Value:
        rising, falling = self.slopes
        return rising if self.peak is None or x <= self.peak else -falling


class Layout(NamedTuple):
    lines: dict[str, Line]
    points: dict[str, list[Value]]
    """Each chord's panel points from one end to the other, both included."""
    webs: list[Web]


class _Panels(NamedTuple):
    """Each chord's inner panel points, and the webs between the two chords."""

    top: list[Value]
    bottom: list[Value]
    links: list[Link]


def _ridge(spec: Spec) -> Value | None:
    """Where the two slopes meet."""
    if spec.type == "mono":
        return None
    left, right = spec.slopes
    share = 0.5 if left is right else right / (left + right)
    return spec.span * share


def _lines(spec: Spec) -> dict[str, Line]:
    touching = 0.5 * (spec.sizes["top"].depth + spec.sizes["bottom"].depth)  # Between the lines of chords that touch.
    if spec.type == "parallel-chord":
        depth = spec.span * 0.1 if spec.depth is None else spec.depth
        if not depth > touching:
            raise InputError("truss, depth: the chords overlap; make it larger, or the chords less deep")
        return {"top": Line(depth, spec.slopes, None), "bottom": Line(0.0, spec.slopes, None)}

    left, right = spec.slopes
    if not (left > 0 and right > 0):
        raise InputError('truss, pitch: the chords coincide; give a pitch above zero, or use "parallel-chord"')
    ridge = _ridge(spec)
    bottom_slope = 0.0
    if spec.type == "scissor":
        bottom_slope = 0.5 * left if spec.bottom_pitch is None else tan(spec.bottom_pitch * DEGREE)
    greatest_depth = (left - bottom_slope) * (spec.span if ridge is None else ridge)
    if not greatest_depth > touching + spec.ridge_eccentricity * spec.sizes["top"].depth:
        raise InputError("truss: it is lower than its chords are deep; check the span's unit, the pitch and the depths")
    if spec.type == "scissor":
        bottom = Line(0.0, (bottom_slope, bottom_slope * right / left), ridge)
    else:
        bottom = Line(0.0, (0.0, 0.0), None)
    return {"top": Line(0.0, spec.slopes, ridge), "bottom": bottom}


def _attic_panels(spec: Spec, top: Line) -> _Panels:
    """The top chord's points are at the room's walls, the ends of its collar and the ridge."""
    rise = top.height(top.peak)
    room_share = 0.5 if spec.room_width is None else spec.room_width / spec.span
    wall_height = rise * (1 - room_share)
    collar_height = rise * (1 - 0.5 * room_share) if spec.room_height is None else spec.room_height
    if not room_share < 1:
        raise InputError("truss, room_width: the room is wider than the truss; make it less than the span")
    if not wall_height < collar_height < rise:
        raise InputError(
            f"truss, room_height: the collar does not fit; give a height between {wall_height:.0f} and {rise:.0f}"
        )
    left_slope, right_slope = spec.slopes
    left_wall = wall_height / left_slope
    left_collar = collar_height / left_slope
    right_collar = spec.span - collar_height / right_slope
    right_wall = spec.span - wall_height / right_slope
    return _Panels(
        top=[left_wall, left_collar, top.peak, right_collar, right_wall],
        bottom=[left_wall, right_wall],
        links=[Link(top=1, bottom=1), Link(top=5, bottom=2)],
    )


def _pattern_panels(spec: Spec, left: Value, middle: Value, right: Value) -> _Panels:
    """Each half of the type's pattern is stretched from its support, `left` or `right`, to the `middle`."""

    def place(share: float) -> Value:
        if share == 0.5:
            return middle
        if share < 0.5:
            return left + 2 * share * (middle - left)
        return right - 2 * (1 - share) * (right - middle)

    pattern = pattern_of(spec)
    return _Panels([place(share) for share in pattern.top], [place(share) for share in pattern.bottom], pattern.links)


def _chord_points(spec: Spec, chord: str, inner: list[Value], peak: Value | None) -> list[Value]:
    """The chord's points with its ends, after any that the user has moved. A point at the peak stays there."""
    place = f"truss, {chord}_points"
    given = spec.top_points if chord == "top" else spec.bottom_points
    if given is not None:
        movable = [i for i, x in enumerate(inner) if x is not peak]
        if len(given) != len(movable):
            raise InputError(
                f"{place}: this truss has {len(movable)} points to move, not {len(given)}; leave out ends and ridge"
            )
        moved = dict(zip(movable, given, strict=True))
        inner = [moved.get(i, x) for i, x in enumerate(inner)]
    points = [0.0, *inner, spec.span]
    if any(not after - before > _NEAR * spec.span for before, after in pairwise(points)):
        raise InputError(
            f"{place}: they are out of order; keep them rising, inside the span, on their side of the ridge"
        )
    return points


def _cantilever_webs(spec: Spec, top: list[Value], bottom: list[Value], left: Value, right: Value) -> list[Web]:
    """A post over each such support, and a strut from there to the top chord's first point between the supports."""
    webs = []
    for side, support in enumerate((left, right)):
        if not (spec.cantilever[side] > 0 and spec.insets[side] >= _SHORTEST_CANTILEVER):
            continue
        near = _NEAR * spec.span
        if any(abs(support - point) < near for point in bottom):
            continue
        foot = Station("bottom", support)
        webs.append(Web(Station("top", support), foot))
        between = [point for point in top if left + near < point < right - near]
        if between and spec.type != "attic":
            nearest = between[0] if support is left else between[-1]
            webs.append(Web(Station("top", nearest), foot))
    return webs


def lay_out(spec: Spec) -> Layout:
    lines = _lines(spec)
    ridge = lines["top"].peak
    left_support = spec.insets[0]
    right_support = spec.span - spec.insets[1]
    middle = 0.5 * (left_support + right_support) if spec.type in ONE_SLOPE else ridge
    if not left_support < middle < right_support:
        raise InputError("truss: a support lies past the middle; lessen cantilever or support_eccentricity")

    if spec.type == "attic":
        panels = _attic_panels(spec, lines["top"])
    else:
        panels = _pattern_panels(spec, left_support, middle, right_support)
    top = _chord_points(spec, "top", panels.top, ridge)
    bottom = _chord_points(spec, "bottom", panels.bottom, lines["bottom"].peak)

    webs = [Web(Station("top", top[link.top]), Station("bottom", bottom[link.bottom])) for link in panels.links]
    if spec.type == "attic":
        collar = Web(Station("top", top[2]), Station("top", top[4]))
        webs.append(collar)
    webs += _cantilever_webs(spec, top, bottom, left_support, right_support)
    return Layout(lines, {"top": top, "bottom": bottom}, webs)
