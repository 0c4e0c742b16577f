"""The three-moment method for a W-truss under symmetric, uniform loads. It is trussfe's own, and not Riberholt's.

The chords are continuous beams on the nodes of a lattice, which sink as the bars strain and the joints slip. The
unknowns are the moments at the heel, the T-joint and the K-joint. A pass takes the last pass's moments, and gives new
ones. The hand method makes two passes. Repeated, they give the frame's own moments, with none of its code.

The letters and the steps are those of the printed page. Lengths are on plan, and rotations anticlockwise.
"""

from typing import NamedTuple

import numpy as np

from trussfe.methods.hand.bay_statics import NodeMoments
from trussfe.model.arithmetic import Value
from trussfe.trusses.w_frame import WGeometry

_PASSES_TO_SETTLE = 60


class BeamConstants(NamedTuple):
    """The truss's lengths, stiffnesses and reaction (step 1)."""

    t: Value
    """The roof's slope, tan α."""
    c: Value
    """The cosine of the pitch α."""
    s: Value
    """The sine of the pitch α."""
    m: Value
    """Half the span."""
    a: Value
    """The distance from the heel to the T-joint."""
    b: Value
    """The distance from the heel to the K-joint."""
    e_T: Value
    """The short diagonal's eccentricity at the T-joint."""
    e_K: Value
    """The diagonals' eccentricity at the K-joint."""
    e_R: Value
    """The ridge pin's drop."""
    l_5: Value
    """The short diagonal's length on plan."""
    t_5: Value
    """The short diagonal's slope."""
    t_6: Value
    """The long diagonal's slope."""
    r_T: Value
    """The short diagonal's moment about the T-joint, over its horizontal force."""
    EA_top: Value
    EA_bottom: Value
    EA_web: Value
    f_1: Value
    """A bay's length over 6 EI. Bays 1 and 3 start at the heel here."""
    f_2: Value
    f_3: Value
    f_4: Value
    R: Value
    """The reaction."""
    M_o: Value
    """The overhang's moment."""


class BarForces(NamedTuple):
    """The bars' forces (step 2). H is the horizontal part of a bar's force, in the sense that it usually has."""

    H_2: Value
    """Compression in bay 2."""
    H_3: Value
    """Tension in bay 3, and compression in bay 1."""
    H_4: Value
    """Tension in bay 4."""
    H_5: Value
    """Compression in the short diagonal."""
    H_6: Value
    """Tension in the long diagonal."""
    C_T: Value
    """The step in the top chord's moment at the T-joint."""
    C_K: Value
    """The step in the bottom chord's moment at the K-joint."""
    M_R: Value
    """The top chord's moment at the ridge."""


class Movements(NamedTuple):
    """The bars' elongations, and the movements of the nodes and the bays (steps 3 and 4)."""

    d_1: Value
    """A bar's elongation with its slip, over the cosine of its slope."""
    d_2: Value
    d_3: Value
    d_4: Value
    d_5: Value
    d_6: Value
    v_R: Value
    """The ridge's rise, relative to the heel."""
    v_K: Value
    v_T: Value
    psi_1: Value
    """The rotation of the line between a bay's ends."""
    psi_2: Value
    psi_3: Value


class Bending(NamedTuple):
    """The moments and the rotations at the joints (steps 5 and 6)."""

    M_H: Value
    """The bottom chord's moment at the heel."""
    M_T: Value
    """The moment of bay 1 at the T-joint."""
    M_K: Value
    """The moment of bay 3 at the K-joint."""
    theta_T: Value
    """The chord's rotation at the T-joint."""
    theta_R: Value
    theta_K: Value


class Pass(NamedTuple):
    forces: BarForces
    movements: Movements
    bending: Bending


_START = Pass(BarForces(*[0.0] * 8), Movements(*[0.0] * 12), Bending(*[0.0] * 6))


def constants(g: WGeometry) -> BeamConstants:
    t = g.slope
    c = 1 / g.secant
    s = t * c
    m = g.span / 2
    a = m - g.x2
    b = m - g.x1
    e_T = g.connection_eccentricity * g.top_depth / 2
    e_K = g.connection_eccentricity * g.bottom_depth / 2
    e_R = g.ridge_eccentricity * g.top_depth
    l_5 = b - a - e_T * s
    t_5 = (a * t - e_T * c - e_K) / l_5
    t_6 = (m * t - e_R - e_K) / g.x1
    r_T = e_T * (c - s * t_5)
    EA_top = g.e_chord * g.width * g.top_depth
    EA_bottom = g.e_chord * g.width * g.bottom_depth
    EA_web = g.e_web * g.width * g.web_depth
    EI_top = EA_top * g.top_depth**2 / 12
    EI_bottom = EA_bottom * g.bottom_depth**2 / 12
    f_1 = a / (6 * c * EI_top)
    f_2 = g.x2 / (6 * c * EI_top)
    f_3 = b / (6 * EI_bottom)
    f_4 = 2 * g.x1 / (6 * EI_bottom)
    R = g.q_top * (m + g.overhang) + g.q_bottom * m
    M_o = -g.q_top * g.overhang**2 / 2
    return BeamConstants(
        t, c, s, m, a, b, e_T, e_K, e_R, l_5, t_5, t_6, r_T, EA_top, EA_bottom, EA_web, f_1, f_2, f_3, f_4, R, M_o
    )


def _top_shears(g: WGeometry, k: BeamConstants, last: Pass) -> tuple[Value, Value]:
    """The vertical shears that the end moments give in bays 1 and 2."""
    V_1 = (last.bending.M_T - k.M_o + last.bending.M_H) / k.a
    V_2 = (last.forces.M_R - last.bending.M_T - last.forces.C_T) / g.x2
    return V_1, V_2


def _forces(g: WGeometry, k: BeamConstants, last: Pass) -> BarForces:
    """Find the forces by the equilibrium of the heel, of half the truss about the ridge, and of the T- and K-joint."""
    q = g.q_top
    p = g.q_bottom
    D = g.support_eccentricity
    V_1, V_2 = _top_shears(g, k, last)
    V_3 = (last.bending.M_K - last.bending.M_H) / k.b
    H_3 = (k.R * (1 - D / k.b) - q * (g.overhang + k.a / 2) - p * k.b / 2 - V_1 - V_3) / k.t
    about_ridge = k.R * (k.m - D) - q * (k.m + g.overhang) ** 2 / 2 - p * (k.m**2 + g.x1**2) / 2
    H_4 = (about_ridge - last.bending.M_K - last.forces.C_K) / (k.m * k.t - k.e_R)
    H_5 = (q * k.m / 2 - V_1 + V_2) / (k.t + k.t_5)
    H_2 = H_3 - H_5
    H_6 = H_2 - H_4
    return BarForces(H_2, H_3, H_4, H_5, H_6, C_T=k.r_T * H_5, C_K=k.e_K * (H_3 - H_4), M_R=-k.e_R * H_2)


def _movements(g: WGeometry, k: BeamConstants, forces: BarForces, last: Pass, exact: bool) -> Movements:
    """Find the movements. Unless `exact`, the small share of the top chord's shear in its normal force is left out."""
    shares = [V * k.s * k.c for V in _top_shears(g, k, last)] if exact else [0.0, 0.0]
    d_1 = -(forces.H_3 + shares[0]) * k.a / (k.EA_top * k.c**3) - g.heel_slip / k.c
    d_2 = -(forces.H_2 + shares[1]) * g.x2 / (k.EA_top * k.c**3) - g.ridge_slip / k.c
    d_3 = forces.H_3 * k.b / k.EA_bottom
    d_4 = forces.H_4 * g.x1 / k.EA_bottom + g.splice_slip / 2
    d_5 = -forces.H_5 * k.l_5 * (1 + k.t_5**2) ** 1.5 / k.EA_web
    d_6 = forces.H_6 * g.x1 * (1 + k.t_6**2) ** 1.5 / k.EA_web
    turned = last.bending
    v_R = (d_1 + d_2 - d_3 - d_4 + k.e_R * turned.theta_R) / k.t
    v_K = v_R - (d_6 - d_4 - k.e_K * turned.theta_K) / k.t_6
    v_T = (d_1 + d_5 - d_3 + v_K * k.t_5 + k.e_K * turned.theta_K + k.r_T * turned.theta_T) / (k.t + k.t_5)
    psi_1 = (v_T - d_1 * k.s * k.c) / k.a
    psi_2 = (v_R - v_T - d_2 * k.s * k.c) / g.x2
    psi_3 = v_K / k.b
    return Movements(d_1, d_2, d_3, d_4, d_5, d_6, v_R, v_K, v_T, psi_1, psi_2, psi_3)


def _bending(g: WGeometry, k: BeamConstants, forces: BarForces, moved: Movements) -> Bending:
    """Find the moments for which the bays at each joint turn alike. The reaction is a point load on bay 3."""
    D = g.support_eccentricity
    w_1 = g.q_top * k.a**2 / 4
    w_2 = g.q_top * g.x2**2 / 4
    w_H = g.q_bottom * k.b**2 / 4 - k.R * D * (1 - D / k.b) * (2 - D / k.b)
    w_K = g.q_bottom * k.b**2 / 4 - k.R * D * (1 - (D / k.b) ** 2)
    w_4 = g.q_bottom * g.x1**2
    # A_H M_H - f_1 M_T + f_3 M_K = B_H;   A_T M_T - f_1 M_H = B_T;   A_K M_K + f_3 M_H = B_K
    A_H = 2 * (k.f_1 + k.f_3)
    A_T = 2 * (k.f_1 + k.f_2)
    A_K = 2 * k.f_3 + 3 * k.f_4
    B_H = moved.psi_3 - moved.psi_1 + k.f_1 * (2 * k.M_o + w_1) - k.f_3 * w_H
    B_T = moved.psi_2 - moved.psi_1 - k.f_1 * (k.M_o + w_1) - k.f_2 * (2 * forces.C_T + forces.M_R + w_2)
    B_K = -moved.psi_3 - k.f_3 * w_K - k.f_4 * (3 * forces.C_K + w_4)
    M_H = (B_H + k.f_1 * B_T / A_T - k.f_3 * B_K / A_K) / (A_H - k.f_1**2 / A_T - k.f_3**2 / A_K)
    M_T = (B_T + k.f_1 * M_H) / A_T
    M_K = (B_K - k.f_3 * M_H) / A_K
    theta_T = moved.psi_2 - k.f_2 * (2 * (M_T + forces.C_T) + forces.M_R + w_2)
    theta_R = moved.psi_2 + k.f_2 * (M_T + forces.C_T + 2 * forces.M_R + w_2)
    theta_K = -k.f_4 * (3 * (M_K + forces.C_K) + w_4)
    return Bending(M_H, M_T, M_K, theta_T, theta_R, theta_K)


def next_pass(g: WGeometry, k: BeamConstants, last: Pass = _START, exact: bool = False) -> Pass:
    forces = _forces(g, k, last)
    moved = _movements(g, k, forces, last, exact)
    return Pass(forces, moved, _bending(g, k, forces, moved))


def node_moments(g: WGeometry, k: BeamConstants, found: Pass) -> NodeMoments:
    """Return the moments at the nodes (step 7). Bays 1 and 3 now start over the support."""
    D = g.support_eccentricity
    M_H, M_T, M_K = found.bending[:3]
    top_at_heel = k.M_o - M_H
    return NodeMoments(
        bay1_left=top_at_heel + (M_T - top_at_heel) * D / k.a + g.q_top * D * (k.a - D) / 2,
        bay1_right=M_T,
        bay2_left=M_T + found.forces.C_T,
        bay2_right=found.forces.M_R,
        bay3_left=M_H + (M_K - M_H) * D / k.b + g.q_bottom * D * (k.b - D) / 2 - k.R * D * (1 - D / k.b),
        bay3_right=M_K,
        bay4_left=M_K + found.forces.C_K,
    )


class TwoPasses(NamedTuple):
    moments: np.ndarray
    """The moments at the seven nodes."""
    change: np.ndarray
    """The most that the second pass changed any node's moment, Δ. What is left of the error goes with it."""


def two_passes(g: WGeometry) -> TwoPasses:
    k = constants(g)
    first = next_pass(g, k)
    second = next_pass(g, k, first)
    before, after = (np.array(np.broadcast_arrays(*node_moments(g, k, each), *g)[:7]) for each in (first, second))
    return TwoPasses(after, np.abs(after - before).max(axis=0))


def settled_moments(g: WGeometry) -> NodeMoments:
    """Return the moments that the passes tend to, which are the frame's."""
    k = constants(g)
    found = _START
    for _ in range(_PASSES_TO_SETTLE):
        found = next_pass(g, k, found, exact=True)
    return node_moments(g, k, found)
