"""Member checks by the CIB Structural Timber Design Code, 5th edition (1980), with Larsen's column formula.

Units are N, mm and MPa. `where_positive(x, a, b)` reads "a if x > 0, else b".
"""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from trussfe.design.codes.lateral_buckling import Twisting, effective_length, twisting
from trussfe.design.codes.protocol import (
    BEARING,
    BUCKLING_IN_PLANE,
    BUCKLING_OUT_OF_PLANE,
    COMPRESSION_AND_BENDING,
    LATERAL_BUCKLING,
    SHEAR,
    SLENDERNESS,
    TENSION_AND_BENDING,
    Bearing,
    Code,
    Formula,
    MemberProperties,
    Ratios,
    SectionForces,
    Stresses,
    Values,
    lateral_factor,
    partial_factor,
    ratios,
    stresses,
)
from trussfe.methods.riberholt1984.peak_strength import k_fm
from trussfe.model.arithmetic import Value, clip, maximum, minimum, where_positive
from trussfe.model.parts import DURATIONS

if TYPE_CHECKING:
    from trussfe.design.settings import DesignKeys

# Table 5.1.0, by moisture class. Each of the Eurocode's durations takes the CIB class that covers all of it: long-term,
# medium-term twice, short-term and very short-term.
_STRENGTH = {
    1: (0.55, 0.6, 0.6, 0.7, 0.9),
    2: (0.55, 0.6, 0.6, 0.7, 0.9),
    3: (0.45, 0.5, 0.5, 0.6, 0.75),
}
_STIFFNESS = {
    1: (0.7, 1.0, 1.0, 1.0, 1.0),
    2: (0.6, 0.8, 0.8, 0.8, 0.8),
    3: (0.4, 0.7, 0.7, 0.7, 0.7),
}
_SLIGHT_COMPRESSION = 1e-4
"""The fraction of its strength below which a member is no column, and its slenderness has no limit."""
# The code has no rule for bracing, so these are from Brüninghoff's proposal (CIB-W18/17-15-1), "to be confirmed".
_ETA_1 = 100
_ETA_2 = 30


class LarsenColumn(NamedTuple):
    """Buckling about one axis."""

    length: Value
    slenderness: Value
    k_E: Value
    """The Euler stress divided by the compressive strength."""
    k_col: Value


class CibResistance(NamedTuple):
    """The part of a member's check by the CIB code that does not depend on its forces."""

    timber: MemberProperties
    k_mod: Value
    gamma_M: Value
    strength: Stresses
    in_plane: LarsenColumn
    out_of_plane: LarsenColumn
    lateral_stiffness: Value
    """The critical bending stress σ_m,crit times the effective length l_e."""
    twisting: Twisting


def strength_factor(moisture_class: int, duration: str) -> float:
    return _STRENGTH[moisture_class][DURATIONS.index(duration)]


def column_factor(timber: MemberProperties, length: Value, slenderness: Value, eta: float) -> LarsenColumn:
    """Return k_E and k_col (5.1.7c and d), the latter in the form that does not cancel in a stocky column."""
    k_E = math.pi**2 * timber.E005 / (timber.fc0 * maximum(slenderness * slenderness, 1e-12))
    total = 1 + (1 + eta * slenderness * timber.fc0 / timber.fm) * k_E
    k_col = 2 * k_E / (total + maximum(total * total - 4 * k_E, 0.0) ** 0.5)
    return LarsenColumn(length, slenderness, k_E, k_col)


def _lateral_stiffness(timber: MemberProperties) -> Value:
    """Return σ_m,crit l_e, as 5.1.3's slenderness λ_m = √(f_m / σ_m,crit) has it."""
    return math.pi * timber.b_sideways * timber.b_sideways / timber.h * timber.E005 * (timber.G / timber.E) ** 0.5


def _strengths(timber: MemberProperties, factor: Value) -> Stresses:
    bending = factor * timber.fm
    return Stresses(
        tension=factor * timber.ft0,
        compression=factor * timber.fc0,
        bending=bending,
        weak_bending=bending,
        shear=factor * timber.fv,
    )


def _peak_factor(timber: MemberProperties, forces: SectionForces) -> Value:
    """Riberholt's k_fm where the moment hogs over a support, and 1 elsewhere."""
    at_peak = where_positive(-forces.M * forces.at_support, 1.0, 0.0)
    return 1 + (k_fm(timber.fm) - 1) * at_peak


def _tension_and_bending(ratio: Ratios, bending: Value, shown: Values) -> Formula:
    """Check tension with bending. `bending` is the sum of the ratios about both axes."""
    utilisation = where_positive(ratio.compressed, 0.0, ratio.tension + bending)
    return Formula(TENSION_AND_BENDING, "5.1.1, 5.1.6.2", "σ_t/f_t + σ_m/(k_fm f_m)", utilisation, shown)


def _compression_and_bending(ratio: Ratios, bending: Value, shown: Values) -> Formula:
    utilisation = where_positive(ratio.compressed, ratio.compression + bending, 0.0)
    return Formula(COMPRESSION_AND_BENDING, "5.1.2, 5.1.6.3", "σ_c/f_c + σ_m/(k_fm f_m)", utilisation, shown)


def _shear(tau: Value, f_v: Value, shown: Values) -> Formula:
    return Formula(SHEAR, "5.1.4", "τ/f_v", tau / f_v, shown | {"τ": tau, "f_v": f_v})


def _column_formula(ratio: Ratios, column: LarsenColumn, bending: Value, other_bending: Value) -> Value:
    """Return a column's utilisation by 5.1.7. `bending` is the ratio about the axis of buckling."""
    # Past the Euler load the magnifier has no meaning, but the first term has then long since failed.
    magnified = bending / maximum(1 - column.k_col * ratio.compression / column.k_E, 1e-3)
    return where_positive(ratio.compressed, ratio.compression / column.k_col + magnified + other_bending, 0.0)


def _column_values(column: LarsenColumn, eta: float) -> Values:
    return {"l": column.length, "λ": column.slenderness, "η": eta, "k_E": column.k_E, "k_col": column.k_col}


def _buckling_in_plane(column: LarsenColumn, ratio: Ratios, bending: Value, shown: Values) -> Formula:
    """Check column buckling in the plane. `bending` is the ratio in the plane, with k_fm."""
    utilisation = _column_formula(ratio, column, bending, ratio.weak_bending)
    expression = "σ_c/(k_col f_c) + σ_m/(k_fm f_m)/(1 - k_col σ_c/(k_E f_c))"
    return Formula(BUCKLING_IN_PLANE, "5.1.7", expression, utilisation, shown)


def _buckling_out_of_plane(column: LarsenColumn, ratio: Ratios, bending: Value, shown: Values) -> Formula:
    """Check column buckling out of the plane. `bending` is the ratio in the plane, with k_fm."""
    utilisation = _column_formula(ratio, column, ratio.weak_bending, bending)
    expression = "σ_c/(k_col f_c) + σ_m/(k_fm f_m)"
    return Formula(BUCKLING_OUT_OF_PLANE, "5.1.7", expression, utilisation, shown)


def _lateral_buckling(resistance: CibResistance, length: Value, ratio: Ratios, shown: Values) -> Formula:
    """Check lateral buckling by 5.1.3, which applies only where k_inst is below 1."""
    relative_slenderness = (resistance.timber.fm * length / resistance.lateral_stiffness) ** 0.5
    k_inst = lateral_factor(relative_slenderness)
    utilisation = where_positive(1 - k_inst, ratio.bending / k_inst, 0.0)
    shown = shown | {"l_e": length, "λ_m": relative_slenderness, "k_inst": k_inst}
    return Formula(LATERAL_BUCKLING, "5.1.3", "σ_m/(k_inst f_m)", utilisation, shown)


def _slenderness_limit(slenderness: Value, limit: Value, ratio: Ratios) -> Formula:
    utilisation = where_positive(ratio.compression - _SLIGHT_COMPRESSION, slenderness / limit, 0.0)
    return Formula(SLENDERNESS, "5.1.7", "λ/limit", utilisation, {"λ": slenderness, "limit": limit})


def _bearing_factor(on: Bearing) -> Value:
    """Return k_bearing. A short bearing gains only with 100 mm of timber each side, and 150 mm to the next load."""
    too_near = maximum(100 - minimum(*on.beyond), 150 - on.clear)
    return where_positive(too_near, 1.0, clip((150 / on.length) ** 0.25, 1.0, 1.8))


class Cib(Code):
    """The rules of the CIB code, with the factors of a file's settings."""

    name = "CIB Structural Timber Design Code (1980)"
    short_name = "CIB code"
    own_keys = ("k_fm", "eta")
    needed_keys = ("gamma_M", "gamma_G", "gamma_Q")
    follows_annex = False
    limits_slenderness = True
    deflection_clause = "3.1.2"
    assumptions = ()
    not_checked = ()
    bracing_rule = "Brüninghoff's proposal: N/100 on a restraint"

    def __init__(self, settings: "DesignKeys") -> None:
        self._settings = settings
        self.k_def = self.creep(1.0, "permanent", 1.0)
        self.k_c90_depends_on_loads = False

    def has_class(self, strength_class: str) -> bool:
        return strength_class.startswith("SC")

    def other_factors(self, timbers: Collection[MemberProperties]) -> dict[str, list[float]]:
        return {}

    def k_mod(self, duration: str) -> float:
        tabulated = strength_factor(self._settings.service_class, duration)
        return self._settings.k_mod.get(duration, tabulated)

    def creep(self, factor: float, duration: str, psi_2: float) -> float:
        """Return the factor for creep.

        The code lowers the stiffness by duration, which is the same as to raise the load.
        """
        stiffness = _STIFFNESS[self._settings.service_class][DURATIONS.index(duration)]
        return factor * (1 / stiffness - 1)

    def resistance(self, timber: MemberProperties, k_mod: Value) -> CibResistance:
        eta = self._settings.eta
        gamma_M = partial_factor(self._settings, timber)
        lambda_y, lambda_z = timber.slenderness()
        lateral_stiffness = _lateral_stiffness(timber)
        return CibResistance(
            timber=timber,
            k_mod=k_mod,
            gamma_M=gamma_M,
            strength=_strengths(timber, k_mod / gamma_M),
            in_plane=column_factor(timber, timber.in_plane, lambda_y, eta),
            out_of_plane=column_factor(timber, timber.out_of_plane, lambda_z, eta),
            lateral_stiffness=lateral_stiffness,
            twisting=twisting(timber, lateral_stiffness),
        )

    def member_formulas(self, resistance: CibResistance, forces: SectionForces) -> list[Formula]:
        eta = self._settings.eta
        timber, k_mod, gamma_M, strength, in_plane, out_of_plane, _, about_edge = resistance
        stress = stresses(timber, forces)
        ratio = ratios(stress, strength)
        peak_factor = _peak_factor(timber, forces) if self._settings.k_fm else 1.0
        bending = ratio.bending / peak_factor
        both_axes = bending + ratio.weak_bending
        slenderness = maximum(in_plane.slenderness, out_of_plane.slenderness)
        lateral_length = effective_length(timber, about_edge, forces.M, stress.compression * gamma_M / k_mod)

        common = {"b": timber.b, "h": timber.h, "k_mod": k_mod, "γ_M": gamma_M}
        bent = common | {"N": forces.N, "M": forces.M, "σ_m": stress.bending, "f_m": strength.bending}
        pulled = bent | {"σ_t": stress.tension, "f_t": strength.tension, "k_fm": peak_factor}
        pressed = bent | {"σ_c": stress.compression, "f_c": strength.compression, "k_fm": peak_factor}
        return [
            _tension_and_bending(ratio, both_axes, pulled),
            _compression_and_bending(ratio, both_axes, pressed),
            _shear(stress.shear, strength.shear, common | {"V": forces.V}),
            _buckling_in_plane(in_plane, ratio, bending, pressed | _column_values(in_plane, eta)),
            _buckling_out_of_plane(out_of_plane, ratio, bending, pressed | _column_values(out_of_plane, eta)),
            _lateral_buckling(resistance, lateral_length, ratio, bent),
            _slenderness_limit(slenderness, timber.most_slenderness, ratio),
        ]

    def bearing(self, timber: MemberProperties, k_mod: Value, force: Value, on: Bearing) -> Formula:
        gamma_M = partial_factor(self._settings, timber)
        k_bearing = _bearing_factor(on)
        stress = force / (timber.b * on.length)
        strength = k_mod * timber.fc90 / gamma_M
        shown = {
            "F": force,
            "b": timber.b,
            "l": on.length,
            "k_mod": k_mod,
            "γ_M": gamma_M,
            "σ_c90": stress,
            "f_c90": strength,
            "k_bearing": k_bearing,
        }
        return Formula(BEARING, "5.1.2", "σ_c90/(k_bearing f_c90)", stress / (k_bearing * strength), shown)

    def restraint(self, timber: MemberProperties, compression: float, spacing: float) -> tuple[float, None]:
        """Return a restraint's force, by Brüninghoff's 7.4.2."""
        return compression / _ETA_1, None

    def bracing_load(self, compression: float, length: float) -> float:
        """Return a chord's load per length on the bracing, by Brüninghoff's 7.4.3.1."""
        return compression / (_ETA_2 * length)
