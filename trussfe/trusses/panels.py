"""The panel points of each type of truss. Lengths are in mm, and places are on plan from the left heel."""

from itertools import pairwise
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model.arithmetic import Scalar
from trussfe.trusses.lines import CentreLine
from trussfe.trusses.patterns import Link, hip_links, pattern_of
from trussfe.trusses.spec import Sides, TrussSpec
from trussfe.trusses.truss_keys import ON_RAFTERS, ONE_SLOPE

NEAR = 1e-3
"""The share of the span by which panel points must lie apart."""
_FLAT_PANELS = 2


class Panels(NamedTuple):
    """The panel points of each chord between the ends of the bottom chord, and the webs between the chords."""

    top: list[Scalar]
    bottom: list[Scalar]
    links: list[Link]
    corners: dict[str, Scalar]
    """The points at which the top chord changes its slope, by the names of their nodes."""


def _ridge_of(top: CentreLine) -> dict[str, Scalar]:
    return {} if top.peak is None else {"ridge": top.peak}


def _attic_panels(spec: TrussSpec, top: CentreLine) -> Panels:
    """Place an attic's panel points: at the room's walls, the ends of its collar and the ridge."""
    rise = top.height(top.apex)
    left_slope, right_slope = spec.slopes
    room_width = 0.5 * spec.span if spec.room_width is None else spec.room_width
    wall_height = rise - room_width / (1 / left_slope + 1 / right_slope)
    collar_height = 0.5 * (wall_height + rise) if spec.room_height is None else spec.room_height
    left_wall, right_wall = top.places_at(wall_height)
    if not (left_wall > NEAR * spec.span and right_wall < (1 - NEAR) * spec.span):
        raise InputError("truss, room_width: the room is wider than the truss; make it less than the span")
    if not wall_height < collar_height < rise:
        raise InputError(
            f"truss, room_height: the collar does not fit; give a height between {wall_height:.0f} and {rise:.0f}"
        )
    left_collar, right_collar = top.places_at(collar_height)
    return Panels(
        top=[left_wall, left_collar, top.apex, right_collar, right_wall],
        bottom=[left_wall, right_wall],
        links=[Link(top=1, bottom=1), Link(top=5, bottom=2)],
        corners=_ridge_of(top),
    )


def _between(start: Scalar, stop: Scalar, panels: int) -> list[Scalar]:
    return [start + (stop - start) * (i / panels) for i in range(1, panels)]


def _hip_panels(spec: TrussSpec, top: CentreLine, left: Scalar, right: Scalar) -> Panels:
    """Place equal panels under each slope, from its support `left` or `right`, and under the flat top."""
    assert top.flat is not None
    left_hip, right_hip = top.places_at(top.flat)
    near = NEAR * spec.span
    if not (left_hip - left > spec.slope_panels * near and right - right_hip > spec.slope_panels * near):
        raise InputError("truss, flat_height: the flat top reaches to a support, and leaves no slope; make it larger")
    flat_panels = spec.panels or _FLAT_PANELS
    if not right_hip - left_hip > flat_panels * near:
        raise InputError("truss, flat_height: the flat top is too short for its panels; make it lower")
    points = [
        *_between(left, left_hip, spec.slope_panels),
        left_hip,
        *_between(left_hip, right_hip, flat_panels),
        right_hip,
        *_between(right_hip, right, spec.slope_panels),
    ]
    return Panels(points, points, hip_links(len(points) + 1), {"hip_left": left_hip, "hip_right": right_hip})


def _pattern_panels(spec: TrussSpec, top: CentreLine, left: Scalar, right: Scalar) -> Panels:
    """Stretch each half of the type's pattern from `left` or `right` to the ridge, or to the middle."""
    middle = 0.5 * (left + right) if spec.type in ONE_SLOPE else top.apex

    def place(share: float) -> Scalar:
        if share == 0.5:
            return middle
        if share < 0.5:
            return left + 2 * share * (middle - left)
        return right - 2 * (1 - share) * (right - middle)

    pattern = pattern_of(spec)
    return Panels(list(map(place, pattern.top)), list(map(place, pattern.bottom)), pattern.links, _ridge_of(top))


def _movable(panels: Panels, lines: dict[str, CentreLine], chord: str) -> dict[int, Scalar]:
    """The chord's inner points by their numbers, but for those at its bends, which the user cannot move."""
    inner, bends = (panels.top, panels.corners) if chord == "top" else (panels.bottom, _ridge_of(lines["bottom"]))
    return {i: x for i, x in enumerate(inner) if not any(x is bend for bend in bends.values())}


def _moved(spec: TrussSpec, panels: Panels, lines: dict[str, CentreLine], chord: str, ends: Sides) -> list[Scalar]:
    """The chord's inner points, after any that the user has moved."""
    place = f"truss, {chord}_points"
    inner, given = (panels.top, spec.top_points) if chord == "top" else (panels.bottom, spec.bottom_points)
    if given is not None:
        movable = _movable(panels, lines, chord)
        if len(given) != len(movable):
            raise InputError(
                f"{place}: this truss has {len(movable)} points to move, not {len(given)}; leave out ends and ridge"
            )
        moved = dict(zip(movable, given, strict=True))
        inner = [moved.get(i, x) for i, x in enumerate(inner)]
    first, last = ends
    if any(not after - before > NEAR * spec.span for before, after in pairwise([first, *inner, last])):
        raise InputError(
            f"{place}: they are out of order; keep them rising, inside the span, on their side of the ridge"
        )
    return inner


def panels_of(spec: TrussSpec, lines: dict[str, CentreLine]) -> Panels:
    """The panel points of the whole truss, none of which a stub moves."""
    top = lines["top"]
    ends = 0.0, spec.span
    left = spec.insets[0]
    right = spec.span - spec.insets[1]
    middle = 0.5 * (left + right) if spec.type in ONE_SLOPE else top.apex
    if not left < middle < right:
        raise InputError("truss: a support lies past the middle; lessen cantilever or support_eccentricity")
    if spec.type in ON_RAFTERS:
        ends = left, right = top.places_at(lines["bottom"].start)

    if spec.type == "attic":
        panels = _attic_panels(spec, top)
    elif spec.type == "hip":
        panels = _hip_panels(spec, top, left, right)
    else:
        panels = _pattern_panels(spec, top, left, right)
    moved_top = _moved(spec, panels, lines, "top", ends)
    return panels._replace(top=moved_top, bottom=_moved(spec, panels, lines, "bottom", ends))


def listed_points(spec: TrussSpec, lines: dict[str, CentreLine]) -> dict[str, list[Scalar]]:
    """The points of each chord that `top_points` and `bottom_points` would list for the truss as it is."""
    panels = panels_of(spec, lines)
    return {chord: list(_movable(panels, lines, chord).values()) for chord in ("top", "bottom")}
