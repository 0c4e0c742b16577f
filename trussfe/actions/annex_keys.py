"""The keys of an annex file: the values that a country chooses, and what each of them carries."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

from trussfe.actions.roof_keys import AREA_LOAD
from trussfe.errors import InputError
from trussfe.model import quantities, units
from trussfe.model.keys import Choice, Count, Doubt, Flag, Form, Key, Keys, ListOf, Number, Pair, TableOf, optional
from trussfe.model.keys.numbers import may_group_thousands
from trussfe.model.parts import DURATIONS
from trussfe.model.quantities import FRACTION

T = TypeVar("T")

VARIABLE_KINDS = ("imposed", "storage", "roof", "snow", "wind", "climate")
RECALLED = "recalled"
STANDINGS = ("checked", "two-sources", "one-source", "disputed", "assumed", RECALLED)


class _Altitude(Number):
    """An altitude in m. A bare 2 is a site by the sea, but a bare 1.2 may be what a file makes of 1.200."""

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        if isinstance(given, str):
            if may_group_thousands(given):
                yield from super().doubts(given, place, reach)
        elif isinstance(given, float) and given > 1 and not given.is_integer():
            yield from super().doubts(given, place, reach)


# A factor outside its range is surely a slip of the pen, such as 13 for 1.3 or 1/300 for 300.
GAMMA = Number(least=0.8, most=3.0)
GAMMA_FAVOURABLE = Number(least=0.5, most=1.1)
GAMMA_M = Number(least=1, most=5)
CLASS_FACTOR = Number(least=0.7, most=1.5)
K_MOD = Number(least=0.1, most=1.5)
K_CR = Number(least=0.1, most=1)
XI = Number(least=0.5, most=1.0)
RULE = Choice(("6.10", "6.10ab"), "rule", {6.1: "6.10"})
DEFLECTING_LOAD = Choice(("all", "variable"), "load")
ALTITUDE = _Altitude(units.ALTITUDE, least=-500, most=5000, plausible=(5, 5000), unit_settles=True)
_DURATION = Choice(DURATIONS, "duration")
_LIMIT = Number(least=1, most=10_000)
_CRACKED_STRENGTH = Number(units.STRESS, least=0.5, most=10)


class _Curve(ListOf[tuple[float, float]]):
    def read(self, given: object, place: str) -> list[tuple[float, float]]:
        points = super().read(given, place)
        if not points or any(second[0] <= first[0] for first, second in pairwise(points)):
            raise InputError(f"{place}: give pairs whose first numbers rise, as [[15, 0.8], [30, 1.2]]")
        return points


class _ShapeFactors(_Curve):
    def read(self, given: object, place: str) -> list[tuple[float, float]]:
        points = super().read(given, place)
        if any(pitch > 90 or mu > 4 for pitch, mu in points):
            raise InputError(f"{place}: give pairs of a pitch up to 90 and a μ up to 4")
        return points


def _always(form: Form[T], help: str) -> Key[T]:
    """Declare a value that EN has, and so every annex."""
    return Key(form, help)


class AnnexKeys(Keys):
    rule = _always(RULE, "Combinations are by `6.10` or by `6.10ab`.")
    variable_in_610a = _always(Flag(), "6.10a has the variable loads, with ψ0. Otherwise it has G alone.")
    gamma_G = _always(GAMMA, "γ_G on unfavourable permanent load, in 6.10 or 6.10a.")
    gamma_G_610b = optional(GAMMA, "That in 6.10b, in place of `xi`.")
    xi = _always(XI, "The reduction of γ_G in 6.10b.")
    gamma_G_favourable = _always(GAMMA_FAVOURABLE, "γ_G on favourable permanent load.")
    gamma_Q = _always(GAMMA, "γ_Q on variable load.")
    K_FI = _always(CLASS_FACTOR, "The consequence class's factor on all unfavourable load.")
    K_FI_variable = optional(CLASS_FACTOR, "That on variable load, where it differs.")
    roof_with_weather = _always(Flag(), "People on the roof act together with snow and wind.")
    psi_0_imposed = _always(FRACTION, "ψ0 of a dwelling's floor load.")
    psi_0_storage = _always(FRACTION, "ψ0 of storage.")
    psi_0_roof = _always(FRACTION, "ψ0 of people on the roof.")
    psi_0_snow = _always(FRACTION, "ψ0 of snow.")
    psi_0_wind = _always(FRACTION, "ψ0 of wind.")
    psi_0_climate = _always(FRACTION, "ψ0 of moisture and heat.")
    psi_2_imposed = _always(FRACTION, "ψ2 of a dwelling's floor load.")
    psi_2_storage = _always(FRACTION, "ψ2 of storage.")
    psi_2_roof = _always(FRACTION, "ψ2 of people on the roof.")
    psi_2_snow = _always(FRACTION, "ψ2 of snow.")
    psi_2_wind = _always(FRACTION, "ψ2 of wind.")
    psi_2_climate = _always(FRACTION, "ψ2 of moisture and heat.")
    duration_imposed = _always(_DURATION, "The duration of a dwelling's floor load.")
    duration_storage = _always(_DURATION, "The duration of storage.")
    duration_roof = _always(_DURATION, "The duration of people on the roof.")
    duration_snow = _always(_DURATION, "The duration of snow.")
    duration_wind = _always(_DURATION, "The duration of wind.")
    duration_climate = _always(_DURATION, "The duration of moisture and heat.")

    gamma_M = _always(GAMMA_M, "γ_M of solid timber.")
    gamma_M_glulam = _always(GAMMA_M, "γ_M of glulam.")
    gamma_M_joints = _always(GAMMA_M, "γ_M of fasteners.")
    gamma_M_anchorage = _always(GAMMA_M, "γ_M of a nail plate's anchorage.")
    gamma_M_plate_steel = _always(GAMMA_M, "γ_M of a nail plate's steel.")
    k_mod_permanent = optional(K_MOD, "k_mod for permanent load, in place of the Eurocode's.")
    k_mod_long = optional(K_MOD, "The same for long-term load.")
    k_mod_medium = optional(K_MOD, "The same for medium-term load.")
    k_mod_short = optional(K_MOD, "The same for short-term load.")
    k_mod_instantaneous = optional(K_MOD, "The same for instantaneous load.")
    k_cr = _always(K_CR, "The crack factor of solid timber.")
    k_cr_deep = optional(K_CR, "That of solid timber over 150 mm deep, where it differs.")
    k_cr_glulam = _always(K_CR, "That of glulam.")
    k_cr_fv = optional(_CRACKED_STRENGTH, "k_cr f_vk of solid timber in MPa, in place of `k_cr`.")
    k_cr_fv_glulam = optional(_CRACKED_STRENGTH, "The same for glulam.")
    deflection_instantaneous = _always(_LIMIT, "The least span over the instantaneous deflection.")
    deflection_load = _always(DEFLECTING_LOAD, "That limit is for `all` the load, or for its `variable` part.")
    deflection_wind = optional(_LIMIT, "The limit on the variable part where wind leads, if it differs.")
    deflection_final = _always(_LIMIT, "The least span over the final deflection.")

    floor_frequency = _always(Number(units.FREQUENCY, least=1, most=40), "A floor's least frequency, in Hz.")
    floor_damping = _always(Number(least=0.001, most=0.1), "Its damping ratio ζ.")
    floor_a = optional(Number(units.LENGTH, least=0.1, most=10), "Its greatest deflection a under 1 kN, in mm.")
    floor_a_span = optional(
        Number(units.LENGTH, least=1000, most=20_000), "Past this span l in mm, a is a factor over a power of l."
    )
    floor_a_factor = optional(Number(positive=True, plausible=(100, 1e6)), "That factor.")
    floor_a_power = optional(Number(least=0, most=3), "That power.")
    floor_load_sharing = _always(Flag(), "The boards share the 1 kN between trusses, by the UK's formula.")
    floor_k_amp = optional(Number(least=1, most=2), "The least factor on a floor's deflection in bending alone.")
    floor_b = _always(_Curve(Pair(Number(least=0, most=1000))), "Pairs of a and the velocity's b, joined by lines.")

    sheltered_exposure = _always(Number(least=1, most=2), "The snow's C_e on a sheltered site.")
    drift = optional(
        _ShapeFactors(Pair(Number(least=0))), "Pairs of pitch and μ on the lee slope of a drift case, joined by lines."
    )
    drift_windward = _always(FRACTION, "The share of its undrifted snow that the windward slope then keeps.")
    low_slope_snow = optional(AREA_LOAD, "Snow that is added on slopes under 3 %.")
    overhanging_snow = _always(
        Choice(("never", "high", "always")), "Snow overhangs the eaves `never`, `always`, or on `high` sites."
    )
    overhang_altitude = _always(ALTITUDE, "A site above this altitude in m is high.")
    overhang_k = optional(Number(least=0, most=3), "The overhang's factor k, in place of min(3/d, d γ).")
    person = _always(
        Number(units.FORCE, least=100, most=10_000, plausible=quantities.FORCE.plausible), "A person's point load."
    )
    own_wind_profile = _always(Flag(), "The country finds the peak pressure in its own way, which trussfe lacks.")
    own_roof_tables = _always(Flag(), "It has its own pressure coefficients for roofs, which trussfe lacks.")


class Conditions(Keys):
    """The conditions under `when`, all of which must be met for a value to hold."""

    consequence_class = optional(Count(1, 3), "The building has this consequence class.")
    service_class = optional(Count(1, 3), "The timber has this service class.")
    altitude_above = optional(ALTITUDE, "The site is higher than this, in m.")
    snow_from = optional(AREA_LOAD, "The snow on the ground is at least this.")
    leader = optional(Choice(VARIABLE_KINDS, "load kind"), "For ψ0: this kind of load leads the combination.")
    pitch_below = optional(Number(units.ANGLE, least=0, most=90), "For `drift`: the slope's pitch is less than this.")


CONDITIONS = TableOf(Conditions)
STANDING = Choice(STANDINGS, "standing")
