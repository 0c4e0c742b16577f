"""The shape of every type of truss, as two chords with panel points, the webs between them, and the supports.

Lengths are in mm, and a place `x` is on plan from the left heel.
"""

from itertools import combinations
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import Scalar
from trussfe.trusses.lines import CentreLine, chord_lines
from trussfe.trusses.panels import NEAR, Panels, panels_of
from trussfe.trusses.spec import SIDES, Sides, TrussSpec
from trussfe.trusses.truss_keys import ON_RAFTERS

_SHORTEST_CANTILEVER = 50.0
"""The least cantilever that gets webs, in mm. Those of a shorter one would lie in the top chord or end post."""
_SHORTEST_POST = 50.0


class Station(NamedTuple):
    """A place on the "top" or the "bottom" chord."""

    chord: str
    x: Scalar


class Web(NamedTuple):
    start: Station
    """The web's head, which is always on the top chord."""
    end: Station
    called: str | None = None
    """The trade's name for the web."""
    is_heel_post: bool = False
    """Whether the web is the post that parts the chords at a raised heel or a stub."""
    is_heel_diagonal: bool = False
    """Whether the web ties back the top chord's thrust from the head of a heel post."""


class Layout(NamedTuple):
    """The geometry of a truss: its chords, panel points, webs and supports."""

    lines: dict[str, CentreLine]
    points: dict[str, list[Scalar]]
    """The panel points of each chord from one end to the other, both included."""
    webs: list[Web]
    corners: dict[str, Scalar]
    """The places where the top chord changes its slope, by the names of the nodes."""
    supports: tuple[Station, Station]


def _is_moved_under(spec: TrussSpec, head: Scalar, foot: Scalar) -> bool:
    return "bottom_points" in spec and bool(abs(foot - head) < NEAR * spec.span)


def _pattern_webs(spec: TrussSpec, panels: Panels, top: list[Scalar], bottom: list[Scalar]) -> list[Web]:
    """Return the webs of the type's pattern. `top` and `bottom` are the points that the links count."""
    webs = []
    for link in panels.links:
        head, foot = top[link.top], bottom[link.bottom]
        called = None
        if spec.type == "attic":
            called = "left knee wall" if link.bottom == 1 else "right knee wall"
        elif link.top == link.bottom == 0:
            called = "left end post"
        elif link.top == len(top) - 1 and link.bottom == len(bottom) - 1:
            called = "right end post"
        elif head is panels.corners.get("ridge") and (foot is head or _is_moved_under(spec, head, foot)):
            called = "king post"
        webs.append(Web(Station("top", head), Station("bottom", foot), called))
    if spec.type == "attic":
        webs.append(Web(Station("top", top[2]), Station("top", top[4]), "collar"))
    return webs


def _cantilever_webs(spec: TrussSpec, top: list[Scalar], bottom: list[Scalar], supports: Sides) -> list[Web]:
    """Return a post over each cantilever's support, and a strut to the next top point between the supports."""
    webs = []
    left, right = supports
    for side, support in enumerate(supports):
        if not (spec.cantilever[side] > 0 and spec.insets[side] >= _SHORTEST_CANTILEVER):
            continue
        near = NEAR * spec.span
        if any(abs(support - point) < near for point in bottom):
            continue
        foot = Station("bottom", support)
        webs.append(Web(Station("top", support), foot, f"{SIDES[side]} cantilever post"))
        between = [point for point in top if left + near < point < right - near]
        if between and spec.type != "attic":
            nearest = between[0] if support is left else between[-1]
            webs.append(Web(Station("top", nearest), foot, f"{SIDES[side]} cantilever strut"))
    return webs


def _heel_webs(spec: TrussSpec, lines: dict[str, CentreLine], ends: Sides, others: list[Web]) -> list[Web]:
    """Return an end post at each raised heel or stub, and a diagonal from its head to the nearest web's foot.

    The other diagonal would be a long strut with all of the top chord's force, and would need a brace.
    """
    webs = []
    feet = [web.end.x for web in others if web.end.chord == "bottom"]
    for side, end in enumerate(ends):
        if not spec.has_heel_post(side):
            continue
        if not lines["top"].height(end) - lines["bottom"].height(end) >= _SHORTEST_POST:
            key = "stub" if spec.stub[side] > 0 else "heel_height"
            raise InputError(
                f"truss, {key}: the end post would be under {_SHORTEST_POST:g} mm high; make it larger, or give 0"
            )
        head = Station("top", end)
        nearest = max(feet) if side else min(feet)
        webs.append(Web(head, Station("bottom", end), f"{SIDES[side]} end post", is_heel_post=True))
        webs.append(Web(head, Station("bottom", nearest), f"{SIDES[side]} heel diagonal", is_heel_diagonal=True))
    return webs


def _refuse_long_stubs(spec: TrussSpec, panels: Panels) -> None:
    first = min(panels.top[0], panels.bottom[0])
    last = max(panels.top[-1], panels.bottom[-1])
    for stub, inset, reach in zip(spec.stub, spec.insets, (first, spec.span - last), strict=True):
        longest = reach - inset - NEAR * spec.span
        if stub > 0 and not stub < longest:
            raise InputError(
                f"truss, stub: it puts the support past a panel point; give less than {longest:.0f}, or move that point"
            )


def _refuse_crossing(spec: TrussSpec, webs: list[Web]) -> None:
    """Refuse two webs that cross, with heads and feet in opposite orders. Only moved points can make them."""
    moved = [key for key in ("top_points", "bottom_points") if key in spec]
    if not moved:
        return
    across = [(number, web) for number, web in enumerate(webs, 1) if web.end.chord == "bottom"]
    for (first, one), (second, other) in combinations(across, 2):
        if (one.start.x - other.start.x) * (one.end.x - other.end.x) < 0:
            raise InputError(
                f"truss, {' and '.join(moved)}: web_{first} and web_{second} cross; move those points inwards"
            )


def _on_rafters(spec: TrussSpec, lines: dict[str, CentreLine], panels: Panels, supports: Sides) -> Layout:
    """Lay out a truss whose rafters run on below the bottom chord, and stand on the supports."""
    left_tie, right_tie = lines["top"].places_at(lines["bottom"].start)
    left, right = supports
    near = NEAR * spec.span
    if not (left_tie - left > near and right - right_tie > near):
        key = "collar_height" if spec.type == "collar" else "tie_height"
        raise InputError(f"truss, {key}: it is no higher than a support; raise it, or lessen support_eccentricity")
    top = [left_tie, *panels.top, right_tie]
    bottom = [left_tie, *panels.bottom, right_tie]
    webs = _pattern_webs(spec, panels, top, bottom)
    points = {"top": [0.0, *top, spec.span], "bottom": bottom}
    return Layout(lines, points, webs, panels.corners, (Station("top", left), Station("top", right)))


def lay_out(spec: TrussSpec) -> Layout:
    lines = chord_lines(spec)
    panels = panels_of(spec, lines)
    ends = first, last = spec.stub[0], spec.span - spec.stub[1]
    supports = left, right = first + spec.insets[0], last - spec.insets[1]
    if spec.type in ON_RAFTERS:
        return _on_rafters(spec, lines, panels, supports)
    if "stub" in spec:
        _refuse_long_stubs(spec, panels)

    top = [first, *panels.top, last]
    bottom = [first, *panels.bottom, last]
    webs = _pattern_webs(spec, panels, top, bottom)
    webs += _cantilever_webs(spec, top, bottom, supports)
    webs += _heel_webs(spec, lines, ends, webs)
    _refuse_crossing(spec, webs)
    points = {"top": top, "bottom": bottom}
    return Layout(lines, points, webs, panels.corners, (Station("bottom", left), Station("bottom", right)))
