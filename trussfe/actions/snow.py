"""Snow on a roof, by EN 1991-1-3 and the model's annex."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.roofline import ChordMember, Roofline
from trussfe.actions.site_annex import SiteAnnex
from trussfe.errors import InputError
from trussfe.model.arithmetic import DEGREE, Scalar, Variable, atan, clip, maximum, minimum, on_curve
from trussfe.model.parts import Case

_ARRANGEMENTS = {"snow": {}, "snow_left": {"right": 0.5}, "snow_right": {"left": 0.5}}
"""The share that a side of the roof keeps in each case (figure 5.3)."""
DRIFT_CASES = {"left": "snow_drift_left", "right": "snow_drift_right"}
"""The names of the drift cases, by the lee side."""
OVERHANG_CASE = "snow_overhang"
_SLIDES_FROM = 30.0
_LOW_SLOPE = 0.03
_WEIGHT_DENSITY = 3.0
"""The weight density γ of overhanging snow, in kN/m3."""
_KN_M2 = 1e-3
"""One kN/m², in MPa."""
_LEAST_OVERHANG = 1.0


class Snow(NamedTuple):
    """The derivation of the snow's cases."""

    on_ground: Scalar
    exposure: Scalar
    thermal: Scalar
    shape_factors: dict[str, dict[str, Scalar]]
    """The shape coefficient μ, by case and member."""
    notes: list[str]
    """Sentences on drift, overhanging snow and the like."""


def shape_factor(slope: Scalar, guards: bool) -> Scalar:
    """The shape coefficient μ1: 0.8 up to 30°, falling to nothing at 60° unless the snow cannot slide off."""
    if guards:
        return 0.8
    pitch = atan(abs(slope)) / DEGREE
    return 0.8 * clip((60 - pitch) / 30, 0.0, 1.0)


def overhanging_load(on_roof: Scalar, k: float | None = None) -> Scalar:
    """The overhanging snow s_e = k s² / γ (6.4), in N per mm of eave.

    By default k = min(3/d, d γ), where the depth d is s / γ, in m.
    """
    s = on_roof / _KN_M2
    depth = maximum(s / _WEIGHT_DENSITY, 1e-9)
    factor = minimum(3 / depth, depth * _WEIGHT_DENSITY) if k is None else k
    return factor * s * s / _WEIGHT_DENSITY


def _drifted(segment: ChordMember, lee: str, guards: bool, national: SiteAnnex) -> Scalar:
    """The shape coefficient μ in a drift case. A level part keeps its snow."""
    undrifted = shape_factor(segment.slope, guards)
    if segment.side == "level":
        return undrifted
    if segment.side != lee:
        return undrifted * national.use(AnnexKeys.drift_windward)
    pitch = minimum(segment.pitch, _SLIDES_FROM) if guards else segment.pitch
    curve = national.use(AnnexKeys.drift, pitch=pitch + 1e-9)
    return on_curve(curve, pitch) if curve else undrifted


def _lee_sides(roofline: Roofline, national: SiteAnnex) -> list[str]:
    asked = national.site.snow_drift
    if "drift" not in national.annex.values:
        if "snow_drift" in national.site and asked != "none":
            raise InputError(f"site, snow_drift: the annex {national.annex.name} has no drift case; remove the key")
        return []
    return [side for side in DRIFT_CASES if asked in (side, "both") and roofline.has_two_sides]


def _eaves(roofline: Roofline) -> Iterator[tuple[ChordMember, Scalar]]:
    """Yield each end of the roof that overhangs its wall and does not rise outwards, with its place."""
    left_wall, right_wall = roofline.walls
    first = roofline.top[0]
    last = roofline.top[-1]
    if first.side != "right" and first.left < left_wall - _LEAST_OVERHANG:
        yield first, first.left
    if last.side != "left" and last.right > right_wall + _LEAST_OVERHANG:
        yield last, last.right


def overhangs_by_annex(national: SiteAnnex) -> bool:
    rule = national.get(AnnexKeys.overhanging_snow)
    altitude = national.site.altitude
    if rule == "high":
        return altitude is not None and bool(altitude > national.get(AnnexKeys.overhang_altitude))
    return rule == "always"


def _add_overhang(loads: RoofLoads, found: Snow, national: SiteAnnex) -> None:
    """Add the snow that overhangs the eaves, as a case of its own, since it relieves the span."""
    if "overhanging_snow" not in national.site:
        national.use(AnnexKeys.overhanging_snow)
    k = national.use(AnnexKeys.overhang_k)
    rule = "min(3/d, d γ)" if k is None else f"{k:g}"
    note = f"{OVERHANG_CASE} adds k s²/γ at each overhanging eave, with k = {rule} and γ = 3 kN/m³"
    for segment, x in _eaves(loads.roofline):
        mu = found.shape_factors[OVERHANG_CASE][segment.member]
        per_length = overhanging_load(mu * found.exposure * found.thermal * found.on_ground, k)
        loads.at(OVERHANG_CASE, "top", x, per_length * loads.spacing, "roof, snow")
        if not isinstance(per_length, Variable):
            note += f'; on "{segment.member}" that is {per_length:.3g} kN/m'
    found.notes.append(f"{note}.")


def _add_on_low_slopes(loads: RoofLoads, found: Snow, national: SiteAnnex) -> None:
    if national.get(AnnexKeys.low_slope_snow) is None:
        return
    if low := [segment for segment in loads.roofline.top if abs(segment.slope) < _LOW_SLOPE]:
        more = national.use(AnnexKeys.low_slope_snow) or 0.0
        for case in found.shape_factors:
            loads.on_segments(case, low, loads.per_length(more), "plan")
        found.notes.append(f"Each case has {more / _KN_M2:g} kN/m² more on the slopes under 3 %.")


def _drift_note(sides: list[str], national: SiteAnnex) -> str:
    cases = " and ".join(DRIFT_CASES[side] for side in sides)
    entry = national.entry(AnnexKeys.drift)
    note = f"The annex {national.annex.name} drifts the snow onto the lee slope, in {cases}."
    return f"{note} {entry.note}".strip() if entry else note


def add_snow(loads: RoofLoads, on_ground: Scalar, keys: RoofKeys, national: SiteAnnex) -> Snow:
    roofline = loads.roofline
    top = roofline.top
    undrifted = {segment.member: shape_factor(segment.slope, keys.snow_guards) for segment in top}
    found = Snow(on_ground, keys.exposure, keys.thermal, {}, [])
    by_case = found.shape_factors
    for case, shares in _ARRANGEMENTS.items():
        if roofline.has_two_sides or not shares:
            by_case[case] = {
                segment.member: undrifted[segment.member] * shares.get(segment.side, 1.0) for segment in top
            }
    if sides := _lee_sides(roofline, national):
        for lee in sides:
            by_case[DRIFT_CASES[lee]] = {each.member: _drifted(each, lee, keys.snow_guards, national) for each in top}
        found.notes.append(_drift_note(sides, national))
    asked = national.site.overhanging_snow
    overhangs = overhangs_by_annex(national) if asked is None else asked
    if overhangs and any(_eaves(roofline)):
        by_case[OVERHANG_CASE] = dict(undrifted)

    per_length = loads.per_length(on_ground) * keys.exposure * keys.thermal
    for case, factors in by_case.items():
        loads.cases[case] = Case("snow")
        for segment in top:
            loads.on_segments(case, [segment], per_length * factors[segment.member], "plan")
    if OVERHANG_CASE in by_case:
        _add_overhang(loads, found, national)
    _add_on_low_slopes(loads, found, national)
    return found


def not_derived(roofline: Roofline, national: SiteAnnex) -> Iterator[str]:
    """Yield a sentence on each thing that the snow's cases leave out on this roof."""
    sides = [segment.side for segment in roofline.top]
    if "right" in sides and "left" in sides[sides.index("right") :]:
        yield "The snow that drifts into the roof's valley (EN 1991-1-3, 5.3.4): add it as a case of kind snow."
    site = national.site
    undecided = site.overhanging_snow is None and site.altitude is None and "annex" in site
    if undecided and national.get(AnnexKeys.overhanging_snow) == "high" and any(_eaves(roofline)):
        least = national.get(AnnexKeys.overhang_altitude)
        yield f'Snow overhanging the eaves, which counts above {least:g} m, for want of "altitude" in [site].'
