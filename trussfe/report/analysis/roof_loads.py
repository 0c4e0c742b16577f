"""The derivation of a roof's snow and wind, as tables and paragraphs, and as data."""

from collections.abc import Iterator

from trussfe.actions.roofline import Roofline
from trussfe.actions.site_annex import SiteAnnex, recalled_sentence
from trussfe.actions.snow import Snow
from trussfe.actions.wind import ExternalPressures, Wind, on_roof
from trussfe.actions.wind_tables import AIR_DENSITY
from trussfe.model import editing
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.report.blocks import Block, Table

_KN_M2 = 1e-3
"""One kN/m², in MPa."""
_DIRECTIONS = {"left": "from the left", "right": "from the right", "along": "along the ridge"}


def _by_plane(model: Model) -> dict[str, str]:
    """One member of each plane of the roof, by the plane's name."""
    planes: dict[str, str] = {}
    for strip in Roofline(model).top:
        planes.setdefault("level" if strip.side == "level" else f"{strip.side}, {strip.pitch:.3g}°", strip.member)
    return planes


def snow_blocks(model: Model, snow: Snow) -> Iterator[Block]:
    on_ground = snow.on_ground / _KN_M2
    yield (
        f"Snow, by EN 1991-1-3: s = μ C_e C_t s_k on plan, with s_k = {on_ground:.3g} kN/m², C_e = {snow.exposure:g} "
        f"and C_t = {snow.thermal:g}."
    )
    planes = _by_plane(model)
    unit_load = on_ground * snow.exposure * snow.thermal
    rows = []
    for case, factors in snow.shape_factors.items():
        cells = (f"{factors[member]:.3f} ({factors[member] * unit_load:.3f})" for member in planes.values())
        rows.append([case, *cells])
    yield Table("Snow: μ, and s in kN/m²", ["case", *planes], rows)
    yield from snow.notes


def _peak_pressure(wind: Wind) -> str:
    q_p = f"{wind.peak_pressure / _KN_M2:.3f} kN/m²"
    if not (p := wind.profile):
        return f"The peak velocity pressure is given as q_p = {q_p}."
    return (
        f"In terrain {p.terrain}, z_0 = {p.z0:g} m and k_r = 0.19 (z_0 / 0.05)^0.07 = {p.k_r:.4f}. At z = {p.z:.4g} m, "
        f"v_m = k_r ln(z / z_0) v_b = {p.k_r:.4f} × {1 / p.turbulence:.3f} × {p.basic_speed:.4g} = {p.mean_speed:.2f} "
        f"m/s, and I_v = 1 / ln(z / z_0) = {p.turbulence:.3f}. So q_p = (1 + 7 I_v) × ½ × {AIR_DENSITY} × v_m² = {q_p}."
    )


def _zones(flow: ExternalPressures) -> str:
    """The roof's zones with their c_pe. Like zones on either side of the ridge are named once."""
    values = [f"{zone.name} {zone.c_pe + 0.0:+.2f}" for zone in flow.zones]
    return ", ".join(value for i, value in enumerate(values) if not i or value != values[i - 1])


def wind_blocks(wind: Wind) -> Iterator[Block]:
    yield f"Wind, by EN 1991-1-4, on a {wind.shape} roof. {_peak_pressure(wind)}"
    pressures = " and then ".join(f"{c_pi:+g}" for c_pi in dict.fromkeys(case.c_pi for case in wind.cases))
    yield (
        f"The loaded area is {wind.area:.3g} m². The zones follow from e = {wind.e_across / 1e3:.3g} m across the "
        f"ridge and {wind.e_along / 1e3:.3g} m along it. The net pressure is q_p (c_pe − c_pi), positive inwards, with "
        f"c_pi {pressures} in each row. On an overhang, the wall's c_pe stands in for c_pi."
    )
    rows: list[list[str]] = []
    for i, case in enumerate(wind.cases):
        if i and case.flow is wind.cases[i - 1].flow:
            rows[-1][0] += f", {case.name.rpartition('_')[2]}"
        else:
            walls = (f"{c_pe:+.2f}" for c_pe in case.flow.walls)
            rows.append([case.name, _DIRECTIONS[case.flow.direction], _zones(case.flow), *walls])
    yield Table("Wind: c_pe", ["cases", "wind", "roof zones, from the left", "left wall", "right wall"], rows, "lll")
    if wind.outside:
        yield list(wind.outside)


def derivation_blocks(model: Model) -> Iterator[Block]:
    derivation = editing.derivation_of(model)
    if derivation.snow:
        yield from snow_blocks(model, derivation.snow)
    if derivation.wind:
        yield from wind_blocks(derivation.wind)
    yield from derivation.person
    national = SiteAnnex.of(model)
    national.note(derivation.annex_values)
    if national.recalled:
        yield recalled_sentence(national.annex.label, national.recalled)


def derivation_data(model: Model) -> Data:
    """The derivation as data for JSON, in mm and MPa. The loaded area is in m2, and the profile in m, m/s and Pa."""
    derivation = editing.derivation_of(model)
    data: Data = {"snow": derivation.snow and derivation.snow._asdict(), "wind": None}
    if wind := derivation.wind:
        walls = Roofline(model).walls
        cases = {
            case.name: {
                "direction": case.flow.direction,
                "c_pi": case.c_pi,
                "walls": list(case.flow.walls),
                "zones": [zone._asdict() for zone in case.flow.zones],
                "net": [net._asdict() for net in on_roof(case, walls)],
            }
            for case in wind.cases
        }
        data["wind"] = wind._asdict() | {"profile": wind.profile and wind.profile._asdict(), "cases": cases}
    return data
