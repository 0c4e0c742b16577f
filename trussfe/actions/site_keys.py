"""The keys of `[site]`."""

from dataclasses import replace

from trussfe.actions.annex import EUROCODE, AnnexForm
from trussfe.actions.annex_keys import ALTITUDE
from trussfe.actions.roof_keys import AREA_LOAD
from trussfe.errors import InputError
from trussfe.model import units
from trussfe.model.keys import Choice, Count, Flag, Keys, ListOf, Number, default, optional
from trussfe.model.quantities import distance


class _Terrain(Choice):
    def read(self, given: object, place: str) -> str:
        if type(given) is int and 0 <= given < len(self.words):
            return self.words[given]
        return super().read(given, place)

    def annotation(self) -> str:
        return f"{super().annotation()} | int"


class _Coefficients(ListOf[float]):
    def read(self, given: object, place: str) -> list[float]:
        if not (values := super().read(given, place)):
            raise InputError(f"{place}: it is empty; give at least one value, or [0] for none")
        return values


_BUILDING = replace(distance(1000, positive=True), plausible=(1000, 1e6), unit_settles=False)


class WindSiteKeys(Keys):
    """The keys of `[site]` from which the wind's cases are made."""

    wind_speed = optional(
        Number(units.SPEED, least=8, most=80, plausible=(12, 60)),
        "The basic wind velocity v_b. A bare number is in m/s.",
    )
    terrain = optional(
        _Terrain(("0", "I", "II", "III", "IV"), "terrain category"), "The terrain category, from `0` to `IV`."
    )
    peak_pressure = optional(
        Number(units.AREA_LOAD, positive=True, plausible=(1e-4, 0.01)),
        "The peak velocity pressure q_p, in place of `wind_speed` and `terrain`.",
    )
    ridge_height = optional(replace(_BUILDING, most=200_000), "The ridge's height above the ground, which wind needs.")
    length = optional(_BUILDING, "The building's length along the ridge. Without it, that is taken as long.")
    from_gable = optional(
        replace(distance(200), unit_settles=False, plausible=(20, 1e6)),
        "This truss's distance from a gable. Without it, every position is covered.",
    )
    internal_pressure = default(
        [0.2, -0.3],
        _Coefficients(Number(least=-2, most=2)),
        "The values of c_pi that are tried. Give your own for a building with a dominant opening.",
    )


class SiteKeys(WindSiteKeys):
    """All the keys of `[site]`."""

    annex = default(
        EUROCODE,
        AnnexForm(),
        "The national annex: `EN`, `DK`, `SE`, `NO`, `FI`, `DE`, `FR` or `UK`, or the path of your own file from this "
        "file's folder.",
    )
    consequence_class = default(2, Count(1, 3), "The consequence class, or in Sweden the safety class.")
    altitude = optional(
        ALTITUDE,
        "The height above the sea. A bare number is in m. Without it, the snow has the ψ and duration of a high site.",
    )
    ground_snow = optional(
        AREA_LOAD, "The snow on the ground, for an annex whose ψ depend on it, where `[roof]` has no `snow`."
    )
    snow_drift = default(
        "both",
        Choice(("both", "left", "right", "none"), "side"),
        "The slopes that can lie in the lee, if the annex has a drift case: `both`, `left`, `right` or `none`.",
    )
    overhanging_snow = optional(Flag(), "Whether snow overhangs the eaves. Without it, the annex decides.")


def asks_for_wind(site: SiteKeys) -> bool:
    """Whether `[site]` asks for wind. The wind's keys must then be complete."""
    given = [name for name in WindSiteKeys.KEYS if name in site]
    if not given:
        return False
    if "peak_pressure" in site and (others := {"wind_speed", "terrain"}.intersection(given)):
        raise InputError(f'site: both "peak_pressure" and "{min(others)}" are given; remove one')
    for name in ("ridge_height",) if "peak_pressure" in site else ("wind_speed", "terrain", "ridge_height"):
        if name not in site:
            other = "" if name == "ridge_height" else ', or give "peak_pressure"'
            raise InputError(f'site: the wind needs the key "{name}"; add it{other}')
    if site.from_gable is not None and site.length is not None and site.from_gable > site.length:
        raise InputError("site, from_gable: it lies outside the building; make it no more than length")
    return True
