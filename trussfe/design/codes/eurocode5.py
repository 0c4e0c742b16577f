"""Member checks by EN 1995-1-1:2004, in N, mm and MPa. The values are second-hand; docs/design.md gives their sources.

The y axis is that of bending in the plane of the frame. `where_positive(x, a, b)` reads "a if x > 0, else b".
"""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.design.codes.lateral_buckling import Twisting, effective_length, twisting
from trussfe.design.codes.protocol import (
    BEARING,
    BUCKLING_IN_PLANE,
    BUCKLING_OUT_OF_PLANE,
    COMPRESSION_AND_BENDING,
    LATERAL_BUCKLING,
    NOISE,
    SHEAR,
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
from trussfe.model.arithmetic import Value, clip, maximum, minimum, where_positive
from trussfe.model.parts import DURATIONS

if TYPE_CHECKING:
    from trussfe.design.settings import DesignKeys

# Table 3.1, by service class. The durations are permanent, long, medium, short and instantaneous.
_K_MOD = {
    1: (0.6, 0.7, 0.8, 0.9, 1.1),
    2: (0.6, 0.7, 0.8, 0.9, 1.1),
    3: (0.5, 0.55, 0.65, 0.7, 0.9),
}
_STOCKY = 0.3
"""The relative slenderness up to which a column does not buckle."""
_GLULAM_G_05 = 540 / 650
"""The ratio G_05 / G_mean of glulam, which is the same in all classes of EN 14080."""
# Table 9.2. Nations choose these. k_s has one source, and the others are recalled.
_K_S = 4
_K_F1 = 50
_K_F2 = 80
_K_F3 = 30


class ColumnBuckling(NamedTuple):
    """Buckling about one axis."""

    relative_slenderness: Value
    k_c: Value


class EurocodeResistance(NamedTuple):
    """The part of a member's check by Eurocode 5 that does not depend on its forces."""

    timber: MemberProperties
    k_mod: Value
    gamma_M: Value
    k_h: Value
    k_cr: Value
    strength: Stresses
    column_y: ColumnBuckling
    column_z: ColumnBuckling
    lateral_stiffness: Value
    """The critical bending stress σ_m,crit times the effective length l_ef."""
    twisting: Twisting


class _Bending(NamedTuple):
    """The two sums of 6.1.6, which the clauses for bending with axial force take up."""

    about_y: Value
    about_z: Value
    worst: Value


def column_factor(slenderness: Value, fc0: Value, E005: Value, glulam: Value) -> ColumnBuckling:
    """Return a column's relative slenderness λ_rel (6.21) and instability factor k_c (6.25 to 6.29)."""
    relative = slenderness / math.pi * (fc0 / E005) ** 0.5
    beta_c = 0.2 - 0.1 * glulam
    k = 0.5 * (1 + beta_c * (relative - _STOCKY) + relative * relative)
    k_c = 1 / (k + maximum(k * k - relative * relative, 0.0) ** 0.5)
    return ColumnBuckling(relative, minimum(k_c, 1.0))


def _size_factor(timber: MemberProperties, depth: Value) -> Value:
    """Return the depth factor k_h (3.1 and 3.2). Solid timber needs a known density of at most 700 kg/m3."""
    solid = clip((150 / depth) ** 0.2, 1.0, 1.3)
    solid = where_positive(timber.rho_k - 700, 1.0, solid)
    solid = where_positive(timber.rho_k, solid, 1.0)
    glulam = clip((600 / depth) ** 0.1, 1.0, 1.1)
    return where_positive(timber.glulam, glulam, solid)


def _lateral_stiffness(timber: MemberProperties) -> Value:
    """Return σ_m,crit l_ef, by 6.32 for softwood and 6.31 for glulam.

    A rectangle has I_tor = h b³ (1 - 0.63 b/h) / 3.
    """
    b = timber.b_sideways
    torsion = timber.G * _GLULAM_G_05 * (1 - 0.63 * minimum(b / timber.h, 1.0))
    glulam = math.pi * (timber.E005 * torsion) ** 0.5
    softwood = 0.78 * timber.E005
    return where_positive(timber.glulam, glulam, softwood) * b * b / timber.h


def _bending(ratio: Ratios, k_m: float) -> _Bending:
    """Sum the bending ratios about both axes, by 6.11 and 6.12."""
    about_y = ratio.bending + k_m * ratio.weak_bending
    about_z = k_m * ratio.bending + ratio.weak_bending
    return _Bending(about_y, about_z, maximum(about_y, about_z))


def _tension_and_bending(ratio: Ratios, bending: _Bending, shown: Values) -> Formula:
    """Check tension with bending, by 6.17 and 6.18. With no axial force, this checks bending alone."""
    utilisation = where_positive(ratio.compressed, 0.0, ratio.tension + bending.worst)
    return Formula(TENSION_AND_BENDING, "6.2.3", "σ_t/f_t + σ_m/f_m", utilisation, shown)


def _compression_and_bending(ratio: Ratios, bending: _Bending, shown: Values) -> Formula:
    """Check compression with bending, by 6.19 and 6.20, and compression alone by 6.2."""
    combined = ratio.compression * ratio.compression + bending.worst
    utilisation = where_positive(ratio.compressed, maximum(ratio.compression, combined), 0.0)
    expression = "max(σ_c/f_c, (σ_c/f_c)² + σ_m/f_m)"
    return Formula(COMPRESSION_AND_BENDING, "6.1.4, 6.2.4", expression, utilisation, shown)


def _shear(tau: Value, f_v: Value, k_cr: Value, shown: Values) -> Formula:
    """Check shear by 6.13, on the width that cracks leave (6.13a)."""
    utilisation = tau / (k_cr * f_v)
    return Formula(SHEAR, "6.1.7", "τ/(k_cr f_v)", utilisation, shown | {"τ": tau, "k_cr": k_cr, "f_v": f_v})


def _buckling_in_plane(
    ratio: Ratios, bending: _Bending, column: ColumnBuckling, buckles: Value, shown: Values
) -> Formula:
    """Check column buckling in the plane of the frame, by 6.23."""
    utilisation = where_positive(buckles, ratio.compression / column.k_c + bending.about_y, 0.0)
    shown = shown | {"λ_rel": column.relative_slenderness, "k_c": column.k_c}
    return Formula(BUCKLING_IN_PLANE, "6.3.2", "σ_c/(k_c f_c) + σ_m/f_m", utilisation, shown)


def _buckling_out_of_plane(
    ratio: Ratios, bending: _Bending, column: ColumnBuckling, buckles: Value, k_m: float, shown: Values
) -> Formula:
    """Check column buckling out of the plane of the frame, by 6.24."""
    utilisation = where_positive(buckles, ratio.compression / column.k_c + bending.about_z, 0.0)
    shown = shown | {"λ_rel": column.relative_slenderness, "k_c": column.k_c, "k_m": k_m}
    return Formula(BUCKLING_OUT_OF_PLANE, "6.3.2", "σ_c/(k_c f_c) + k_m σ_m/f_m", utilisation, shown)


def _lateral_buckling(resistance: EurocodeResistance, length: Value, ratio: Ratios, shown: Values) -> Formula:
    """Check lateral torsional buckling by 6.33, and by 6.35 where there is compression as well."""
    critical = resistance.lateral_stiffness / length
    relative_slenderness = (resistance.timber.fm / critical) ** 0.5  # 6.30
    k_crit = lateral_factor(relative_slenderness)
    k_cz = resistance.column_z.k_c
    alone = ratio.bending / k_crit
    with_compression = where_positive(ratio.compressed, alone * alone + ratio.compression / k_cz, 0.0)
    utilisation = where_positive(ratio.bending - NOISE, maximum(alone, with_compression), 0.0)
    expression = "r = σ_m/(k_crit f_m), and with compression r² + σ_c/(k_c f_c)"
    shown = shown | {"l_ef": length, "σ_crit": critical, "λ_rel,m": relative_slenderness, "k_crit": k_crit, "k_c": k_cz}
    return Formula(LATERAL_BUCKLING, "6.3.3", expression, utilisation, shown)


def _effective_bearing_length(on: Bearing) -> Value:
    """Return the effective length of a bearing, by 6.1.5(1).

    Each side gains 30 mm, but no more than the timber there, the bearing, or half the clear distance.
    """
    gain = minimum(minimum(on.length, 30.0), 0.5 * on.clear)
    return on.length + sum(minimum(room, gain) for room in on.beyond)


def _bearing_factor(timber: MemberProperties, on: Bearing) -> Value:
    """Return k_c90 on discrete supports, by 6.1.5(4). It is 1 if a concentrated load is nearer than 2 h."""
    glulam = where_positive(on.length - 400, 1.0, 1.75)
    raised = where_positive(timber.glulam, glulam, 1.5)
    return where_positive(2 * timber.h - on.clear, 1.0, raised)


class Eurocode(Code):
    """The rules of Eurocode 5, with the factors of a file's settings."""

    name = "Eurocode 5 (EN 1995-1-1:2004)"
    short_name = "Eurocode"
    own_keys = ("k_sys", "k_cr", "k_c90", "k_m", "k_h", "k_def", "floor")
    needed_keys = ()
    follows_annex = True
    limits_slenderness = False
    deflection_clause = "7.2"
    assumptions = ("The code's values are second-hand: check them against the standard and the national annex.",)
    not_checked = ("The lower limits of Eurocode 5's 9.2.1 for a truss that is loaded only at its nodes.",)
    bracing_rule = "Eurocode 5's 9.2.5, with recalled factors: N/50 on a restraint, or N/80 for glulam"

    def __init__(self, settings: "DesignKeys") -> None:
        self._settings = settings
        self.k_def = settings.creep_factor
        self.k_c90_depends_on_loads = settings.k_c90 is None

    def has_class(self, strength_class: str) -> bool:
        return not strength_class.startswith("SC")

    def other_factors(self, timbers: Collection[MemberProperties]) -> dict[str, list[float]]:
        settings = self._settings
        k_cr = [settings.crack_factor(each.glulam, each.h, each.fv) for each in timbers]
        return {"k_cr": k_cr, "k_def": [self.k_def], "k_sys": [settings.k_sys], "k_m": [settings.k_m]}

    def k_mod(self, duration: str) -> float:
        tabulated = _K_MOD[self._settings.service_class][DURATIONS.index(duration)]
        of_annex = self._settings.national.get(AnnexKeys.KEYS[f"k_mod_{duration}"])
        return self._settings.k_mod.get(duration, of_annex or tabulated)

    def creep(self, factor: float, duration: str, psi_2: float) -> float:
        """Return the factor for creep, by 2.3 to 2.5: only the quasi-permanent part of an action creeps."""
        return psi_2 * self.k_def

    def _k_h(self, timber: MemberProperties, depth: Value) -> Value:
        return _size_factor(timber, depth) if self._settings.k_h else 1.0

    def _strengths(self, timber: MemberProperties, k_mod: Value, gamma_M: Value, k_h: Value) -> Stresses:
        """Return the design strengths by 2.14, with the system factor of 6.6. `k_h` is for bending in the plane."""
        factor = k_mod * self._settings.k_sys / gamma_M
        k_h_tension = self._k_h(timber, maximum(timber.b, timber.h))
        # Glulam's k_h is for bending about the axis across its laminations only.
        k_h_weak = where_positive(timber.glulam, 1.0, self._k_h(timber, timber.b))
        return Stresses(
            tension=factor * k_h_tension * timber.ft0,
            compression=factor * timber.fc0,
            bending=factor * k_h * timber.fm,
            weak_bending=factor * k_h_weak * timber.fm,
            shear=factor * timber.fv,
        )

    def resistance(self, timber: MemberProperties, k_mod: Value) -> EurocodeResistance:
        gamma_M = partial_factor(self._settings, timber)
        k_h = self._k_h(timber, timber.h)
        lambda_y, lambda_z = timber.slenderness()
        lateral_stiffness = _lateral_stiffness(timber)
        return EurocodeResistance(
            timber=timber,
            k_mod=k_mod,
            gamma_M=gamma_M,
            k_h=k_h,
            k_cr=self._settings.crack_factor(timber.glulam, timber.h, timber.fv),
            strength=self._strengths(timber, k_mod, gamma_M, k_h),
            column_y=column_factor(lambda_y, timber.fc0, timber.E005, timber.glulam),
            column_z=column_factor(lambda_z, timber.fc0, timber.E005, timber.glulam),
            lateral_stiffness=lateral_stiffness,
            twisting=twisting(timber, lateral_stiffness),
        )

    def member_formulas(self, resistance: EurocodeResistance, forces: SectionForces) -> list[Formula]:
        settings = self._settings
        timber, k_mod, gamma_M, k_h, k_cr, strength, column_y, column_z, _, about_edge = resistance
        stress = stresses(timber, forces)
        ratio = ratios(stress, strength)
        bending = _bending(ratio, settings.k_m)
        slender = maximum(column_y.relative_slenderness, column_z.relative_slenderness) - _STOCKY
        buckles = minimum(ratio.compressed, slender)  # Positive where both are.
        lateral_length = effective_length(timber, about_edge, forces.M, stress.compression * gamma_M / k_mod)

        common = {"b": timber.b, "h": timber.h, "k_mod": k_mod, "γ_M": gamma_M, "k_sys": settings.k_sys}
        bent = common | {"N": forces.N, "M": forces.M, "k_h": k_h, "σ_m": stress.bending, "f_m": strength.bending}
        pulled = bent | {"σ_t": stress.tension, "f_t": strength.tension}
        pressed = bent | {"σ_c": stress.compression, "f_c": strength.compression}
        return [
            _tension_and_bending(ratio, bending, pulled),
            _compression_and_bending(ratio, bending, pressed),
            _shear(stress.shear, strength.shear, k_cr, common | {"V": forces.V}),
            _buckling_in_plane(ratio, bending, column_y, buckles, pressed | {"l": timber.in_plane}),
            _buckling_out_of_plane(
                ratio, bending, column_z, buckles, settings.k_m, pressed | {"l": timber.out_of_plane}
            ),
            _lateral_buckling(resistance, lateral_length, ratio, pressed),
        ]

    def bearing(self, timber: MemberProperties, k_mod: Value, force: Value, on: Bearing) -> Formula:
        """Check compression across the grain, by 6.3 and 6.4."""
        gamma_M = partial_factor(self._settings, timber)
        effective_length = _effective_bearing_length(on)
        k_c90 = self._settings.k_c90 or _bearing_factor(timber, on)
        stress = force / (timber.b * effective_length)
        strength = k_mod * self._settings.k_sys * timber.fc90 / gamma_M
        shown = {
            "F": force,
            "b": timber.b,
            "l_ef": effective_length,
            "k_mod": k_mod,
            "γ_M": gamma_M,
            "σ_c90": stress,
            "f_c90": strength,
            "k_c90": k_c90,
        }
        return Formula(BEARING, "6.1.5", "σ_c90/(k_c90 f_c90)", stress / (k_c90 * strength), shown)

    def restraint(self, timber: MemberProperties, compression: float, spacing: float) -> tuple[float, float]:
        """Return a restraint's force and stiffness, by 9.34 and 9.35."""
        k_f = _K_F2 if timber.glulam else _K_F1
        return compression / k_f, _K_S * compression / spacing

    def bracing_load(self, compression: float, length: float) -> float:
        """Return a chord's load per length on the bracing, by 9.37 and 9.38."""
        k_l = min(1.0, math.sqrt(15_000 / length))
        return k_l * compression / (_K_F3 * length)
