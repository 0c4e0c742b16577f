"""The one element: a beam with its two joints (arms, springs, releases and prescribed slip).

It works with three basic forces s: the normal force, and the moments at the two joints. Beam and springs add their
flexibilities F, and a release takes a force out, so no number stands in for "rigid" or "free". With G the deformations
that the nodes' displacements u cause, and e those that loads and slip cause, F s = G u - e. See docs/theory.md.

The functions take floats in the single solver and variables in the batch solver. A symmetric 3 x 3 matrix is the tuple
(00, 01, 02, 11, 12, 22). The six joint directions are axial, shear and rotation at the start, then at the end.
"""

from typing import Any, NamedTuple

from trussfe.compiler.kernels import formula

# The columns of a member's row. DX and DY run between the member's ends, OFFSET has x and y for each end, and ARM is 1
# at an end whose arm is fixed to the member. JOINT holds six compliances, or RELEASED.
DX, DY, EA, EI, SHEAR_COMPLIANCE, OFFSET, ARM, JOINT, COLUMNS = 0, 1, 2, 3, 4, 5, 9, 11, 17
RELEASED = -1.0


class Element(NamedTuple):
    length: Any
    cos: Any
    sin: Any
    compliance: Any
    """1/EA, 1/EI and 1/GAs."""
    node_arms: Any
    """Local x and y from the start node to its joint, then from the end node to its joint."""
    member_arms: Any
    """Local x and y from the start joint to the member's start, then from the end joint to its end."""
    springs: Any
    released: Any
    shear: Any
    """The shear force that each basic force gives."""
    end_moment: Any
    """The moment on the member's end that each basic force gives."""
    flexibility: Any
    stiffness: Any
    unit_shear: Any
    """With a shear release: the basic forces of least energy that give a unit shear force."""


@formula
def dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@formula
def times(m: Any, x: Any) -> Any:
    return dot((m[0], m[1], m[2]), x), dot((m[1], m[3], m[4]), x), dot((m[2], m[4], m[5]), x)


@formula
def _plus(a: Any, factor: Any, b: Any) -> Any:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@formula
def _plus_square(m: Any, factor: Any, x: Any) -> Any:
    """m + factor x xᵀ."""
    a, b, c = factor * x[0], factor * x[1], factor * x[2]
    return m[0] + a * x[0], m[1] + a * x[1], m[2] + a * x[2], m[3] + b * x[1], m[4] + b * x[2], m[5] + c * x[2]


@formula
def _inverse(f: Any, out0: bool, out1: bool, out2: bool) -> Any:
    """The inverse of what is left of `f` without the rows marked out, by LDLᵀ. Those rows come back exactly zero."""
    i0 = 0.0 if out0 else 1 / f[0]
    l1, l2 = f[1] * i0, f[2] * i0
    i1 = 0.0 if out1 else 1 / (f[3] - l1 * f[1])
    coupling = f[4] - l1 * f[2]
    l21 = coupling * i1
    i2 = 0.0 if out2 else 1 / (f[5] - l2 * f[2] - l21 * coupling)
    k = _plus_square((i0, 0.0, 0.0, 0.0, 0.0, 0.0), i1, (-l1, 1.0, 0.0))
    return _plus_square(k, i2, (l1 * l21 - l2, -l21, 1.0))


@formula
def turned(cos: Any, sin: Any, x: Any, y: Any) -> Any:
    """A vector's parts in axes that are turned anticlockwise by the angle of `cos` and `sin`."""
    return cos * x + sin * y, cos * y - sin * x


@formula
def axes(row: Any) -> Any:
    """A member's length, cosine and sine, and its compliances."""
    length = (row[DX] * row[DX] + row[DY] * row[DY]) ** 0.5
    per_length = 1 / length
    return length, row[DX] * per_length, row[DY] * per_length, (1 / row[EA], 1 / row[EI], row[SHEAR_COMPLIANCE])


@formula
def _joint(row: Any, end: int, cos: Any, sin: Any) -> Any:
    """One joint's arm on the node's side, its arm on the member's side, its compliances and its releases."""
    x, y = turned(cos, sin, row[OFFSET + 2 * end], row[OFFSET + 2 * end + 1])
    a, b, c = row[JOINT + 3 * end], row[JOINT + 3 * end + 1], row[JOINT + 3 * end + 2]
    released = a < 0, b < 0, c < 0
    springs = 0.0 if released[0] else a, 0.0 if released[1] else b, 0.0 if released[2] else c
    if row[ARM + end] > 0:
        return (0.0, 0.0), (x, y), springs, released
    return (x, y), (0.0, 0.0), springs, released


@formula
def element(row: Any) -> Element:
    length, cos, sin, compliance = axes(row)
    p, a, c, out = _joint(row, 0, cos, sin)
    q, b, d, end_out = _joint(row, 1, cos, sin)
    per_reach = 1 / (length + a[0] - b[0])
    shear = (b[1] - a[1]) * per_reach, per_reach, per_reach
    m1, m2 = _plus((-a[1], 1.0, 0.0), -a[0], shear), _plus((b[1], 0.0, 1.0), b[0], shear)

    # A moment that varies linearly stores L/EI (mean² + difference²/12) / 2, and the difference is the shear times L.
    bending = length * compliance[1]
    f = length * compliance[0] + c[0] + d[0], 0.0, 0.0, c[2], 0.0, d[2]
    f = _plus_square(f, bending * 0.25, _plus(m2, -1.0, m1))
    f = _plus_square(f, bending * length * length * (1 / 12) + length * compliance[2] + c[1] + d[1], shear)

    k = _inverse(f, out[0] or end_out[0], out[2], end_out[2])
    unit_shear = 0.0, 0.0, 0.0
    if out[1] or end_out[1]:
        pushed = times(k, shear)
        per_work = 1 / dot(shear, pushed)
        unit_shear = _plus(unit_shear, per_work, pushed)
        k = _plus_square(k, -per_work, pushed)
    return Element(length, cos, sin, compliance, p + q, a + b, c + d, out + end_out, shear, m2, f, k, unit_shear)


@formula
def joint_forces(e: Element, s: Any, carried: Any) -> Any:
    """The forces of the joints on the member, in local axes. `carried` is the end joint's share of the loads."""
    shear = dot(e.shear, s)
    return -s[0], shear, s[1], s[0] + carried[0], carried[1] - shear, s[2] + carried[2]


@formula
def node_forces(e: Element, f: Any) -> Any:
    """Joint forces moved along the arms to the nodes, in global axes."""
    px, py, qx, qy = e.node_arms
    start, end = turned(e.cos, -e.sin, f[0], f[1]), turned(e.cos, -e.sin, f[3], f[4])
    return start[0], start[1], f[2] + px * f[1] - py * f[0], end[0], end[1], f[5] + qx * f[4] - qy * f[3]


@formula
def load_terms(e: Element, state: Any, slip: Any) -> Any:
    """What the member's loads and its prescribed `slip` (Annex A's g) put on the right-hand side.

    `state` is the one that the loads give at the member's end when it is zero at the start. The result is the end
    joint's forces in that state, basic forces that satisfy the releases, and the deformation e that goes with both.
    """
    n, v, m, u, rotation, w = state
    carried = n, -v, m - e.member_arms[2] * v - e.member_arms[3] * n
    g3, g4, g5 = (
        slip[3] + e.springs[3] * carried[0],
        slip[4] + e.springs[4] * carried[1],
        slip[5] + e.springs[5] * carried[2],
    )
    deformation = _plus(_plus((g3 - slip[0] + u, slip[2], g5), slip[1] - g4 - w, e.shear), rotation, e.end_moment)
    s = -carried[0] if e.released[3] else 0.0, 0.0, -carried[2] if e.released[5] else 0.0
    s = _plus(s, (carried[1] if e.released[4] else 0.0) - dot(e.shear, s), e.unit_shear)
    return carried, s, _plus(deformation, 1.0, times(e.flexibility, s))


@formula
def joint_slips(e: Element, f: Any, slip: Any, gap: Any) -> Any:
    """The movement in each joint: prescribed, elastic, and in the releases, which take up `gap` = G u - e - F s."""
    across = dot(e.unit_shear, gap)
    gap = _plus(gap, -across, e.shear)
    c, out = e.springs, e.released
    return (
        slip[0] + (-gap[0] if out[0] else c[0] * f[0]),
        slip[1] + (across if out[1] else c[1] * f[1]),
        slip[2] + (gap[1] if out[2] else c[2] * f[2]),
        slip[3] + (gap[0] if out[3] else c[3] * f[3]),
        slip[4] + (-across if out[4] else c[4] * f[4]),
        slip[5] + (gap[2] if out[5] else c[5] * f[5]),
    )


@formula
def start_state(e: Element, node: Any, f: Any, slips: Any) -> Any:
    """The state at the member's start, from its start node's global displacement: Annex A's v = v* - g (A.6)."""
    px, py, ax, ay = e.node_arms[0], e.node_arms[1], e.member_arms[0], e.member_arms[1]
    u, w = turned(e.cos, e.sin, node[0], node[1])
    rotation = node[2] - slips[2]
    u, w = u - py * node[2] - slips[0] - ay * rotation, w + px * node[2] - slips[1] + ax * rotation
    return -f[0], f[1], ax * f[1] - ay * f[0] - f[2], u, rotation, w
