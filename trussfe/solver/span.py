"""The beam equations along a stretch of a member, under a load that varies linearly.

A state is (N, V, M, u, rotation, w) in local axes. N' = -px, V' = py, M' = V, u' = N/EA, rotation' = M/EI, and
w' = rotation - V/GAs. A compliance is (1/EA, 1/EI, 1/GAs); the last is zero without shear deformation.
"""

from typing import Any

from trussfe.compiler.kernels import formula

FIELDS = ("N", "V", "M", "u", "rotation", "deflection")
TERMS = 6
"""Coefficients of the longest polynomial: the deflection under a linear load is a quintic."""


@formula
def polynomials(state: Any, h: Any, px: Any, py: Any, compliance: Any) -> Any:
    """Each field as coefficients of t = x/h, from the state at x = 0 and the loads `px` and `py` at both ends."""
    n0, v0, m0, u0, r0, w0 = state
    axial, bending, shear = h * compliance[0], h * compliance[1], h * compliance[2]
    n1, n2 = -h * px[0], -h * (px[1] - px[0]) * 0.5
    v1, v2 = h * py[0], h * (py[1] - py[0]) * 0.5
    m1, m2, m3 = h * v0, h * v1 * 0.5, h * v2 * (1 / 3)
    r1, r2, r3, r4 = bending * m0, bending * m1 * 0.5, bending * m2 * (1 / 3), bending * m3 * 0.25
    w1, w2, w3 = h * r0 - shear * v0, (h * r1 - shear * v1) * 0.5, (h * r2 - shear * v2) * (1 / 3)
    return (
        (n0, n1, n2, 0.0, 0.0, 0.0),
        (v0, v1, v2, 0.0, 0.0, 0.0),
        (m0, m1, m2, m3, 0.0, 0.0),
        (u0, axial * n0, axial * n1 * 0.5, axial * n2 * (1 / 3), 0.0, 0.0),
        (r0, r1, r2, r3, r4, 0.0),
        (w0, w1, w2, w3, h * r3 * 0.25, h * r4 * 0.2),
    )


@formula
def _total(c: Any) -> Any:
    return c[0] + c[1] + c[2] + c[3] + c[4] + c[5]


@formula
def at_end(fields: Any) -> Any:
    n, v, m, u, r, w = fields
    return _total(n), _total(v), _total(m), _total(u), _total(r), _total(w)


@formula
def past_point_load(state: Any, px: Any, py: Any, moment: Any) -> Any:
    return state[0] - px, state[1] + py, state[2] - moment, state[3], state[4], state[5]


@formula
def local_direction(direction: int, projected: int, cos: Any, sin: Any) -> Any:
    """The local x and y parts of a unit load. `direction` indexes `parts.LOAD_DIRECTIONS`."""
    if direction == 0:
        share = abs(cos) if projected else 1.0
        return share * sin, share * cos
    if direction == 1:
        share = abs(sin) if projected else 1.0
        return share * cos, -share * sin
    return (0.0, 1.0) if direction == 2 else (1.0, 0.0)


@formula
def on_member(position: Any, length: Any) -> Any:
    """A position within round-off of an end lies exactly there, so that a load at the very end is counted once."""
    if position > length * (1 - 1e-12):
        return length
    return 0.0 if position < length * 1e-12 else position
