"""The wind's cases on one truss, by EN 1991-1-4: the zones that it crosses, and the pressure in each.

Lengths are in mm and pressures in MPa. A pressure is positive inwards.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product
from typing import NamedTuple

from trussfe.actions import wind_tables as tables
from trussfe.actions.roofline import ChordMember, Roofline
from trussfe.actions.site_keys import SiteKeys
from trussfe.actions.wind_tables import Profile, ZoneCoefficients
from trussfe.model.arithmetic import Scalar, minimum

FLATTEST_PITCH = 5 - 1e-9
_SAME_PITCH = 1.0
"""The difference of pitch, in degrees, below which members lie in one plane."""
_OUTSIDE = "The roof's shape is outside the wind tables, as "
_Table = Mapping[str, ZoneCoefficients]


class Plane(NamedTuple):
    left: Scalar
    right: Scalar
    pitch: Scalar
    side: str


class Zone(NamedTuple):
    name: str
    left: Scalar
    right: Scalar
    c_pe: Scalar


class ExternalPressures(NamedTuple):
    """The pressures on the outside, for one direction of the wind and one choice of the tables' signs."""

    direction: str
    """The wind's direction: from the "left", from the "right", or "along" the ridge."""
    zones: list[Zone]
    walls: tuple[Scalar, Scalar]
    """The coefficients c_pe of the left and the right wall, and so of the undersides of the overhangs."""


class WindCase(NamedTuple):
    name: str
    flow: ExternalPressures
    c_pi: float


class Wind(NamedTuple):
    """The derivation of the wind's cases."""

    shape: str
    profile: Profile | None
    peak_pressure: Scalar
    area: Scalar
    """The truss's whole loaded area, in m2."""
    e_across: Scalar
    e_along: Scalar
    cases: list[WindCase]
    outside: list[str]
    """Sentences on how the roof lies outside the tables, and what was taken instead."""


def _planes(segments: Sequence[ChordMember]) -> list[Plane]:
    planes: list[Plane] = []
    for segment in segments:
        if planes and planes[-1].side == segment.side and abs(planes[-1].pitch - segment.pitch) < _SAME_PITCH:
            planes[-1] = planes[-1]._replace(right=segment.right)
        else:
            planes.append(Plane(segment.left, segment.right, segment.pitch, segment.side))
    return planes


def _mirrored(planes: Sequence[Plane]) -> list[Plane]:
    other = {"left": "right", "right": "left", "level": "level"}
    return [Plane(-plane.right, -plane.left, plane.pitch, other[plane.side]) for plane in reversed(planes)]


def _shape(planes: Sequence[Plane]) -> str:
    if all(plane.pitch < FLATTEST_PITCH for plane in planes):
        return "flat"
    return "duopitch" if {"left", "right"} <= {plane.side for plane in planes} else "monopitch"


def _outside(planes: Sequence[Plane], shape: str) -> Iterator[str]:
    if shape == "flat":
        return
    sides = [side for side, _ in groupby(plane.side for plane in planes if plane.side != "level")]
    if any(pair == ("right", "left") for pair in pairwise(sides)):
        yield f"{_OUTSIDE}it has a valley. Each slope is taken as one of a duopitch roof, which may be too little."
    if any(plane.side == "level" for plane in planes):
        yield (
            f"{_OUTSIDE}part of it is level. That part is taken as a flat roof and the slopes as a {shape} one, with "
            "nothing for a hip's end."
        )
    if any(first.side == second.side for first, second in pairwise(planes)):
        yield f"{_OUTSIDE}a slope changes its pitch. Each part is taken as a {shape} roof of its own pitch."
    if any(plane.side != "level" and not FLATTEST_PITCH < plane.pitch < 75.001 for plane in planes):
        yield f"{_OUTSIDE}a pitch is not between 5° and 75°. The nearer of those is taken."


class _Zoning:
    """The zones of a roof, for wind from the left or along the ridge."""

    def __init__(self, planes: Sequence[Plane], shape: str, area: Scalar) -> None:
        self._planes = planes
        self._shape = shape
        self._area = area
        self._left = planes[0].left
        self._right = planes[-1].right

    def _cut(self, plane: Plane, table: _Table, names: Sequence[str], edges: Sequence[Scalar]) -> Iterator[Zone]:
        """Yield the parts on one plane of the zones that lie side by side between `edges`."""
        for name, (start, stop) in zip(names, pairwise(edges), strict=True):
            left = max(plane.left, start)
            right = min(plane.right, stop)
            if right > left:
                yield Zone(name, left, right, table[name].at(plane.pitch, self._area))

    def across(self, e: Scalar, edge: str, windward_high: bool, leeward_high: bool) -> list[Zone]:
        """The zones for wind from the left. `edge` is the windward eave's: F near a gable, and otherwise G."""
        first, last = self._left, self._right
        ridge = next((plane.left for plane in self._planes if plane.side == "right"), last)
        zones: list[Zone] = []
        for plane in self._planes:
            if self._shape == "flat":
                table = tables.FLAT_HIGH if leeward_high else tables.FLAT_LOW
                zones += self._cut(plane, table, (edge, "H", "I"), (first, first + e / 10, first + e / 2, last))
            elif plane.side == "level" and leeward_high:
                zones += self._cut(plane, tables.FLAT_HIGH, ("I",), (plane.left, last))
            elif plane.side == "level":
                zones += self._cut(plane, tables.FLAT_LOW, (edge, "H"), (plane.left, plane.left + e / 10, last))
            elif plane.side == "left":
                table = tables.ACROSS_HIGH if windward_high else tables.ACROSS_LOW
                zones += self._cut(plane, table, (edge, "H"), (first, first + e / 10, last))
            elif self._shape == "monopitch":
                zones += self._cut(plane, tables.ONTO_HIGH_EAVE, (edge, "H"), (ridge, ridge + e / 10, last))
            else:
                table = tables.ACROSS_HIGH if leeward_high else tables.ACROSS_LOW
                zones += self._cut(plane, table, ("J", "I"), (ridge, ridge + e / 10, last))
        return zones

    def signs(self) -> list[tuple[bool, bool]]:
        """Whether the windward and the leeward zones take their high values, for each choice that the tables have."""
        sides = {plane.side for plane in self._planes}
        windward = (False, True) if self._shape != "flat" and "left" in sides else (False,)
        leeward = (False, True) if self._shape != "monopitch" or "level" in sides else (False,)
        return list(product(windward, leeward))

    def along(self, e: Scalar, zone: str, high: bool) -> list[Zone]:
        """Return the zones for wind along the ridge. `zone` is G, which has F beside each eave, or H or I."""
        zones: list[Zone] = []
        for plane in self._planes:
            eaves = "F", "F"
            if self._shape == "flat" or plane.side == "level":
                table = tables.FLAT_HIGH if high else tables.FLAT_LOW
            elif self._shape == "duopitch":
                table = tables.ALONG_DUOPITCH
            else:
                table = tables.ALONG_MONOPITCH
                eaves = ("F_low", "F_up") if plane.side == "left" else ("F_up", "F_low")
            if zone == "G":
                edges = self._left, self._left + e / 4, self._right - e / 4, self._right
                zones += self._cut(plane, table, (eaves[0], "G", eaves[1]), edges)
            else:
                zones += self._cut(plane, table, (zone,), (self._left, self._right))
        return zones


def _to_gables(site: SiteKeys) -> tuple[Scalar, Scalar | None] | None:
    """The distances to the nearer gable and, if it is known, to the other."""
    if site.from_gable is None:
        return None
    if site.length is None:
        return site.from_gable, None
    near = minimum(site.from_gable, site.length - site.from_gable)
    return near, site.length - near


def _across(
    planes: list[Plane], shape: str, area: Scalar, e: Scalar, site: SiteKeys, height_over_depth: Scalar
) -> Iterator[ExternalPressures]:
    gables = _to_gables(site)
    edges = ("F", "G") if gables is None else ("F",) if gables[0] <= e / 4 else ("G",)
    windward = tables.windward_wall(height_over_depth)
    leeward = tables.leeward_wall(height_over_depth)
    for direction in ("left", "right"):
        zoning = _Zoning(planes if direction == "left" else _mirrored(planes), shape, area)
        for windward_high, leeward_high in zoning.signs():
            for edge in edges[:1] if windward_high else edges:  # The high values of F and G are the same.
                zones = zoning.across(e, edge, windward_high, leeward_high)
                if direction == "left":
                    yield ExternalPressures(direction, zones, (windward, leeward))
                else:
                    turned = [Zone(zone.name, -zone.right, -zone.left, zone.c_pe) for zone in reversed(zones)]
                    yield ExternalPressures(direction, turned, (leeward, windward))


def _along(planes: list[Plane], shape: str, area: Scalar, e: Scalar, site: SiteKeys) -> Iterator[ExternalPressures]:
    # The roof's zone and the walls', and how far they reach from the windward gable.
    stretches = [("G", "A", e / 10), ("H", "A", e / 5), ("H", "B", e / 2), ("I", "B", e), ("I", "C", None)]
    has_flat = shape == "flat" or any(plane.side == "level" for plane in planes)
    if gables := _to_gables(site):
        # Wind from the far gable lifts less, and matters only where it can press down, as on a flat roof.
        places = gables if has_flat else gables[:1]
        within = [[reach is not None and (y is None or y > reach) for _, _, reach in stretches] for y in places]
        stretches = [stretches[i] for i in dict.fromkeys(passed.index(False) for passed in within)]
    zoning = _Zoning(planes, shape, area)
    for zone, wall, _ in stretches:
        on_wall = tables.SIDE_WALL[wall]
        for high in (False, True) if has_flat and zone == "I" else (False,):
            yield ExternalPressures("along", zoning.along(e, zone, high), (on_wall, on_wall))


def derive(roofline: Roofline, site: SiteKeys, spacing: Scalar) -> Wind:
    """Derive the wind's cases on one truss of a roof."""
    height = site.ridge_height
    profile = None
    peak_pressure = site.peak_pressure
    assert height is not None  # `asks_for_wind` has seen that the keys are complete.
    if site.terrain and site.wind_speed is not None:
        profile = tables.profile(site.wind_speed, site.terrain, height / 1000)
        peak_pressure = profile.peak_pressure * 1e-6
    assert peak_pressure is not None
    planes = _planes(roofline.top)
    shape = _shape(planes)
    width = planes[-1].right - planes[0].left
    area = sum(segment.length for segment in roofline.top) * spacing * 1e-6
    e_across = 2 * height if site.length is None else minimum(site.length, 2 * height)
    e_along = minimum(width, 2 * height)
    left_wall, right_wall = roofline.walls
    depth = right_wall - left_wall if right_wall > left_wall else width

    flows = [*_across(planes, shape, area, e_across, site, height / depth), *_along(planes, shape, area, e_along, site)]
    cases = []
    for direction, own in groupby(flows, key=lambda flow: flow.direction):
        for number, (flow, c_pi) in enumerate(product(own, site.internal_pressure), 1):
            cases.append(WindCase(f"wind_{direction}_{number}", flow, c_pi))
    return Wind(shape, profile, peak_pressure, area, e_across, e_along, cases, list(_outside(planes, shape)))


class NetCoefficient(NamedTuple):
    """The net coefficient on a stretch of the roof."""

    left: Scalar
    right: Scalar
    c_net: Scalar


def on_roof(case: WindCase, walls: tuple[Scalar, Scalar]) -> Iterator[NetCoefficient]:
    """Yield the net coefficients of a case along the roof.

    Between the walls the underside has the internal pressure, and outside them that of the wall below.
    """
    left_wall, right_wall = walls
    on_left, on_right = case.flow.walls
    for zone in case.flow.zones:
        if zone.left < left_wall:
            yield NetCoefficient(zone.left, min(zone.right, left_wall), zone.c_pe - on_left)
        if zone.right > left_wall and zone.left < right_wall:
            yield NetCoefficient(max(zone.left, left_wall), min(zone.right, right_wall), zone.c_pe - case.c_pi)
        if zone.right > right_wall:
            yield NetCoefficient(max(zone.left, right_wall), zone.right, zone.c_pe - on_right)
