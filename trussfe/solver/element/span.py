"""The beam equations along a stretch of a member, under a load that varies linearly.

In local axes, with the loads px and py in N/mm:

    N' = -px      V' = py      M' = V      u' = N/EA      rotation' = M/EI      w' = rotation - V/GAs

A free strain adds to u', and a free curvature to rotation'.
"""

from typing import NamedTuple

from trussfe.compiler.kernels import formula
from trussfe.model.arithmetic import Value
from trussfe.solver.element.triples import Pair, Six

FIELDS = ("N", "V", "M", "u", "rotation", "deflection")
TERMS = 6
"""The number of coefficients of the longest polynomial: the deflection under a linear load is a quintic."""
Polynomial = Six
"""The coefficients of 1, t, t², ..."""
Fields = tuple[Polynomial, Polynomial, Polynomial, Polynomial, Polynomial, Polynomial]
"""The six fields' polynomials, in the order of `FIELDS`."""

# The directions of a load, in the order of `parts.LOAD_DIRECTIONS`.
GLOBAL_Y, GLOBAL_X, LOCAL_Y, LOCAL_X = range(4)


class SectionState(NamedTuple):
    """The state of a section in local axes: N and V in N, M in Nmm, u and w in mm, and the rotation in radians."""

    N: Value
    V: Value
    M: Value
    u: Value
    rotation: Value
    w: Value


class Compliance(NamedTuple):
    axial: Value
    """The axial compliance 1/EA."""
    bending: Value
    """The bending compliance 1/EI."""
    shear: Value
    """The shear compliance 1/GAs, or zero without shear deformation."""


@formula
def polynomials(start: SectionState, h: Value, px: Pair, py: Pair, compliance: Compliance) -> Fields:
    """The six fields over a stretch of length `h`, in powers of t = x/h. `px` and `py` are the loads at its two ends.

    Each is the integral of those before it, and dx = h dt.
    """
    n0, v0, m0, u0, r0, w0 = start
    axial = h * compliance.axial
    bending = h * compliance.bending
    shear = h * compliance.shear

    # N' = -px
    n1 = -h * px[0]
    n2 = -h * (px[1] - px[0]) * 0.5
    # V' = py
    v1 = h * py[0]
    v2 = h * (py[1] - py[0]) * 0.5
    # M' = V
    m1 = h * v0
    m2 = h * v1 * 0.5
    m3 = h * v2 * (1 / 3)
    # u' = N/EA
    u1 = axial * n0
    u2 = axial * n1 * 0.5
    u3 = axial * n2 * (1 / 3)
    # rotation' = M/EI
    r1 = bending * m0
    r2 = bending * m1 * 0.5
    r3 = bending * m2 * (1 / 3)
    r4 = bending * m3 * 0.25
    # w' = rotation - V/GAs
    w1 = h * r0 - shear * v0
    w2 = (h * r1 - shear * v1) * 0.5
    w3 = (h * r2 - shear * v2) * (1 / 3)
    w4 = h * r3 * 0.25
    w5 = h * r4 * 0.2
    return (
        (n0, n1, n2, 0.0, 0.0, 0.0),
        (v0, v1, v2, 0.0, 0.0, 0.0),
        (m0, m1, m2, m3, 0.0, 0.0),
        (u0, u1, u2, u3, 0.0, 0.0),
        (r0, r1, r2, r3, r4, 0.0),
        (w0, w1, w2, w3, w4, w5),
    )


@formula
def with_free_strain(fields: Fields, h: Value, strain: Value, curvature: Value) -> Fields:
    """The fields of a stretch that also lengthens by `strain` and bends by `curvature`, which take no force."""
    n, v, m, u, r, w = fields
    turn = h * curvature
    return (
        n,
        v,
        m,
        (u[0], u[1] + h * strain, u[2], u[3], u[4], u[5]),
        (r[0], r[1] + turn, r[2], r[3], r[4], r[5]),
        (w[0], w[1], w[2] + h * turn * 0.5, w[3], w[4], w[5]),
    )


@formula
def _at_one(c: Polynomial) -> Value:
    return c[0] + c[1] + c[2] + c[3] + c[4] + c[5]


@formula
def at_end(fields: Fields) -> SectionState:
    """The state at t = 1."""
    n, v, m, u, rotation, w = fields
    return SectionState(_at_one(n), _at_one(v), _at_one(m), _at_one(u), _at_one(rotation), _at_one(w))


@formula
def past_point_load(before: SectionState, fx: Value, fy: Value, moment: Value) -> SectionState:
    """The state just after local forces `fx` and `fy` in N, and an anticlockwise `moment` in Nmm."""
    return SectionState(before.N - fx, before.V + fy, before.M - moment, before.u, before.rotation, before.w)


@formula
def local_direction(direction: int, projected: int, cos: Value, sin: Value) -> Pair:
    """The local x and y parts of a unit load. A `projected` one is per length at right angles to itself."""
    if direction == GLOBAL_Y:
        share = abs(cos) if projected else 1.0
        return share * sin, share * cos
    if direction == GLOBAL_X:
        share = abs(sin) if projected else 1.0
        return share * cos, -share * sin
    return (0.0, 1.0) if direction == LOCAL_Y else (1.0, 0.0)


@formula
def on_member(position: Value, length: Value) -> Value:
    """Snap a position within round-off of an end to it, so that a load at the very end is counted once."""
    if position > length * (1 - 1e-12):
        return length
    return 0.0 if position < length * 1e-12 else position
