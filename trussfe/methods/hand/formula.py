"""The terms of this project's linear formula for the node moments of a W-truss. It is not Riberholt's.

Each term is a moment that a cause of bending gives, to within a factor. The factors are fitted.
"""

from trussfe.model.arithmetic import Value
from trussfe.trusses.w_frame import WGeometry

MOST_NUMBERS = 80
"""The most factors and margins that the formula may have in all."""


def terms(g: WGeometry) -> dict[str, Value]:
    """Return the terms in Nmm, by their letters on the printed page."""
    q = g.q_top
    p = g.q_bottom
    D = g.support_eccentricity
    t = g.slope
    c = 1 / g.secant
    s = t * c
    l_1, _, l_3, _ = g.plan_bays
    h_t = g.top_depth
    h_b = g.bottom_depth
    e = g.connection_eccentricity

    reaction = q * (g.span / 2 + g.overhang) + p * g.span / 2
    tie_force = (reaction - q * (g.overhang + D + l_1 / 2) - p * (D + l_3 / 2)) / t
    top_stiffness = g.e_chord * g.width * h_t**3 * c / (12 * l_1)
    bottom_stiffness = g.e_chord * g.width * h_b**3 / (12 * l_3)
    top_share = top_stiffness / (top_stiffness + bottom_stiffness)
    ridge_sag = (g.heel_slip + g.ridge_slip) / s + g.splice_slip / (2 * t)

    top_load = q * l_1**2
    support = reaction * D
    top_strain = tie_force * h_t**2 / (l_1 * s)
    heel_slip = top_stiffness * g.heel_slip / (l_1 * s)
    bottom_slip = bottom_stiffness * ridge_sag / l_3
    return {
        "Q": top_load,
        "Q r": top_load * top_share,
        "P": p * l_3**2,
        "O": q * (g.overhang + D) ** 2,
        "U": support,
        "U r": support * top_share,
        "U δ": support * D / l_1,
        "C_R": tie_force * g.ridge_eccentricity * h_t,
        "C_T": e * q * l_1 * h_t * c * (1 - 3 * t * t) / t,
        "C_K": e * tie_force * h_b,
        "A_t": top_strain,
        "A_t δ": top_strain * D / l_1,
        "A_b": tie_force * h_b**3 / (h_t * l_1 * s * c),
        "S_H r": heel_slip * top_share,
        "S_H ε": heel_slip * e * h_t / (l_1 * t),
        "S_t": top_stiffness * ridge_sag / l_1,
        "S_b": bottom_slip,
        "S_b δ": bottom_slip * D / l_1,
    }


def margin_term(by_letter: dict[str, Value]) -> Value:
    """Return the margin's term. The formula errs most where the lattice's slip and strain bend the chords most."""
    return by_letter["S_b"] + by_letter["A_b"] / 4
