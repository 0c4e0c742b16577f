"""The rules of EN 1995-1-1 for nail plates, at second hand. Kernels call them too. They are in N, mm and degrees.

Each rule gives its provenance: one source or two, recalled, or this project's choice. Vectors are complex numbers.
"""

import math
from typing import NamedTuple

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.site_annex import SiteAnnex
from trussfe.compiler.kernels import formula
from trussfe.design.connections.plates.keys import PlatesKeys

EDGE_MARGIN = 5.0
"""The strip along the timber's edge in which no teeth hold, in mm (one source)."""
END_MARGIN = 6.0
"""The strip at the timber's end in which no teeth hold, in plate thicknesses along the grain (one source)."""
SPLICE_COVER = 2 / 3
"""The share of a spliced chord's depth that the plate must cover (recalled)."""
HANDLING_K_MOD = 0.9
"""The k_mod of the handling force: short-term, in service class 2 (recalled)."""
RIGID_SPLICE = 1.5
"""A splice that is taken as rigid carries this many times its forces (recalled)."""
SLIGHT_BENDING = 0.3
"""A weaker splice may be rigid too, if the timber's bending stress is at most this share of its strength (recalled)."""
LEAST_SIZES = {"thickness": 35.0, "chord": 68.0, "web": 58.0}
"""The least thickness of timber, and the least depths of chords and webs, in mm (EN 14250, recalled)."""

RECALLED_CONTACT = "that timber in contact takes half the compression"


class DeclaredValues(NamedTuple):
    """The maker's values, and the partial factors."""

    fa00: float
    fa9090: float
    k1: float
    k2: float
    alpha0: float
    ft0: float
    fc0: float
    fv0: float
    ft90: float
    fc90: float
    fv90: float
    gamma0: float
    kv: float
    gamma_anchorage: float
    gamma_steel: float
    gamma_timber: float


def declared_values(keys: PlatesKeys, national: SiteAnnex, gamma_timber: float) -> DeclaredValues:
    """Collect a plate's values, with the annex's partial factors where the keys have none.

    `gamma_M` alone never lowers the factor of the steel.
    """
    anchorage = keys.gamma_M or national.use(AnnexKeys.gamma_M_anchorage)
    steel = keys.gamma_M_steel or max(keys.gamma_M or 0.0, national.use(AnnexKeys.gamma_M_plate_steel))
    of_maker = (float(getattr(keys, name)) for name in DeclaredValues._fields[:-3])
    return DeclaredValues._make([*of_maker, anchorage, steel, gamma_timber])


class SteelResistances(NamedTuple):
    """The design resistances per length of one straight joint line, along the plate's x and y."""

    x_pulled: float
    x_pushed: float
    across_pulled: float
    across_pushed: float
    shear: float
    shear_in_tension: float


@formula
def folded_angle(first: complex, second: complex) -> float:
    """Return the acute angle between two directions, from 0 to 90°."""
    turn = first * second.conjugate()
    return math.degrees(math.atan2(abs(turn.imag), abs(turn.real)))


@formula
def anchorage_strength(plate: DeclaredValues, alpha: float, beta: float) -> float:
    """Return f_a,α,β,k, for a force at `alpha` to the plate's x axis and `beta` to the grain (one source)."""
    along_grain = plate.fa00 + plate.k1 * min(alpha, plate.alpha0) + plate.k2 * max(alpha - plate.alpha0, 0.0)
    by_sine = plate.fa00 - (plate.fa00 - plate.fa9090) * math.sin(math.radians(max(alpha, beta)))
    if beta > 45:
        return by_sine
    return max(along_grain - (along_grain - plate.fa9090) * beta / 45, by_sine)


@formula
def steel_resistances(plate: DeclaredValues, gamma: float) -> SteelResistances:
    """Return the steel's resistances on a joint line at `gamma` to the x axis (one source; no k_mod, by two)."""
    angle = math.radians(gamma)
    sine = abs(math.sin(angle - math.radians(plate.gamma0) * math.sin(2 * angle)))
    shear_x = plate.fv0 * math.cos(angle)
    shear_y = plate.fv90 * math.sin(angle)
    k = 1 + plate.kv * math.sin(2 * angle)
    return SteelResistances(
        max(plate.ft0 * sine, shear_x) / plate.gamma_steel,
        max(plate.fc0 * sine, shear_x) / plate.gamma_steel,
        plate.ft90 * math.cos(angle) / plate.gamma_steel,
        plate.fc90 * math.cos(angle) / plate.gamma_steel,
        shear_y / plate.gamma_steel,
        k * shear_y / plate.gamma_steel,
    )


@formula
def resistance_to(steel: SteelResistances, force: complex, normal: complex) -> complex:
    """Return the resistances R_x and R_y per length that apply to a force.

    Both vectors are on the plate's axes, and `normal` points out of what `force` acts on.

    It is unsettled whether k needs F_x or the whole force to pull, so both must (this project's choice).
    """
    x_pulls = force.real * normal.real > 0
    y_pulls = force.imag * normal.imag > 0
    pulls = (force * normal.conjugate()).real > 0
    shear = steel.shear
    if x_pulls and pulls:
        shear = steel.shear_in_tension
    elif x_pulls or pulls:
        shear = min(steel.shear, steel.shear_in_tension)
    along_x = steel.x_pulled if x_pulls else steel.x_pushed
    along_y = max(steel.across_pulled if y_pulls else steel.across_pushed, shear)
    return complex(along_x, along_y)


@formula
def steel_ratio(steel: SteelResistances, force: complex, normal: complex) -> float:
    """Return the steel's utilisation √((F_x / R_x)² + (F_y / R_y)²), times the line's length."""
    resistance = resistance_to(steel, force, normal)
    return math.sqrt((force.real / resistance.real) ** 2 + (force.imag / resistance.imag) ** 2)


@formula
def splitting_strength(b: float, h: float, h_e: float, w_pl: float) -> float:
    """Return F_90,Rk of 8.1.4 (two sources). `h_e` runs from the loaded edge to the plate's far edge."""
    if h_e >= h - 1e-6:
        return math.inf
    w = max((w_pl / 100) ** 0.35, 1.0)
    return 14 * b * w * math.sqrt(h_e / (1 - h_e / h))


def anchorage_stiffness(kser: float, area: float, polar_moment: float) -> tuple[float, float]:
    """Return the stiffnesses K and K_r of a pair of plates on one piece, at the centroid (recalled)."""
    return 2 * kser * area, 2 * kser * polar_moment


def least_overlap(depth: float) -> float:
    """Return the least overlap of a plate on a piece of this depth (one source)."""
    return max(40.0, depth / 3)


def handling_force(overall_length: float) -> float:
    """Return the force that a joint must carry in handling, by 9.2.1(8) (recalled)."""
    return 1000 + 0.1 * overall_length
