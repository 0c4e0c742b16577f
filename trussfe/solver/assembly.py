"""Kernels that run the element over a frame: stiffness, loads, equilibrium and recovery.

Arrays of loads and results have the load column first. Displacements and forces at a node are in its support's axes.
"""

from typing import Any

import numpy as np

from trussfe.compiler.kernels import formula, kernel
from trussfe.solver import element as el
from trussfe.solver import span
from trussfe.solver.arrays import (
    COLUMN,
    COS,
    DIRECTION,
    FIRST,
    FROM,
    KIND,
    MEMBER,
    POINT,
    PROJECTED,
    SECOND,
    SIN,
    SPRING,
    TO,
    TO_END,
)

Array = np.ndarray


@formula
def _three(a: Any) -> Any:
    return a[0], a[1], a[2]


@formula
def _six(a: Any) -> Any:
    return a[0], a[1], a[2], a[3], a[4], a[5]


@formula
def _in_node_axes(e: el.Element, f: Any, first: Any, last: Any) -> Any:
    g = el.node_forces(e, f)
    a, b = el.turned(first[COS], first[SIN], g[0], g[1]), el.turned(last[COS], last[SIN], g[3], g[4])
    return a[0], a[1], g[2], b[0], b[1], g[5]


@formula
def _deformation(g: Any, first: Any, last: Any) -> Any:
    a, b = _three(first), _three(last)
    return (
        el.dot(a, (g[0, 0], g[0, 1], g[0, 2])) + el.dot(b, (g[0, 3], g[0, 4], g[0, 5])),
        el.dot(a, (g[1, 0], g[1, 1], g[1, 2])) + el.dot(b, (g[1, 3], g[1, 4], g[1, 5])),
        el.dot(a, (g[2, 0], g[2, 1], g[2, 2])) + el.dot(b, (g[2, 3], g[2, 4], g[2, 5])),
    )


@formula
def placed(kinds: Any, values: Any, length: Any, cos: Any, sin: Any) -> Any:
    """Where a member load starts and stops, and the local x and y parts of its direction."""
    start = span.on_member(values[FROM], length)
    stop = length if kinds[KIND] == TO_END else span.on_member(values[TO], length)
    x, y = span.local_direction(kinds[DIRECTION], kinds[PROJECTED], cos, sin)
    return start, stop, x, y


@kernel
def member_stiffness(members: Array, ends: Array, nodes: Array) -> tuple[Array, Array, Array, Array]:
    """Each member's G, stiffness and flexibility, and a scale for each direction of each node.

    The scale is the stiffness that the beams would give with rigid joints, whatever their angle. Round-off in the
    matrix is relative to it, so it tells a small pivot from one that should have been zero.
    """
    g, k = np.zeros((len(ends), 3, 6), members.dtype), np.zeros((len(ends), 6), members.dtype)
    flexibility, scale = np.zeros((len(ends), 6), members.dtype), np.zeros((len(nodes), 3), members.dtype)
    for m in range(len(ends)):
        row = members[m]
        e = el.element(row)
        for j in range(3):
            unit = 1.0 if j == 0 else 0.0, 1.0 if j == 1 else 0.0, 1.0 if j == 2 else 0.0
            f = _in_node_axes(e, el.joint_forces(e, unit, (0.0, 0.0, 0.0)), nodes[ends[m, 0]], nodes[ends[m, 1]])
            for i in range(6):
                g[m, j, i] = f[i]
        for i in range(6):
            k[m, i], flexibility[m, i] = e.stiffness[i], e.flexibility[i]
        per_length = 1 / e.length
        turning = 4 * row[el.EI] * per_length
        moving = (row[el.EA] + 3 * turning * per_length) * per_length
        for end in range(2):
            x, y = row[el.OFFSET + 2 * end], row[el.OFFSET + 2 * end + 1]
            scale[ends[m, end], 0] += moving
            scale[ends[m, end], 2] += turning + moving * (x * x + y * y)
    for n in range(len(nodes)):
        scale[n, 1] = scale[n, 0] + nodes[n, SPRING + 1]
        scale[n, 0] += nodes[n, SPRING]
        scale[n, 2] += nodes[n, SPRING + 2]
    return g, k, flexibility, scale


@kernel
def assemble(g: Array, k: Array, ends: Array, nodes: Array, free: Array) -> tuple[Array, Array, Array]:
    """The lower triangle of the stiffness matrix as rows, columns and values, in which repeats add up."""
    number = np.zeros(3 * len(nodes), np.int64)
    size = 21 * len(ends) + len(free)
    rows, columns, values = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, g.dtype)
    for i in range(len(free)):
        number[free[i]] = i + 1
        rows[i], columns[i], values[i] = i, i, nodes[free[i] // 3, SPRING + free[i] % 3]
    filled = len(free)
    for m in range(len(ends)):
        for i in range(6):
            row = number[3 * ends[m, i // 3] + i % 3] - 1
            if row < 0:
                continue
            s = el.times(_six(k[m]), (g[m, 0, i], g[m, 1, i], g[m, 2, i]))
            for j in range(i + 1):
                column = number[3 * ends[m, j // 3] + j % 3] - 1
                if column >= 0:
                    rows[filled], columns[filled] = max(row, column), min(row, column)
                    values[filled] = el.dot(s, (g[m, 0, j], g[m, 1, j], g[m, 2, j]))
                    filled += 1
    return rows[:filled], columns[:filled], values[:filled]


@kernel
def load_vectors(
    members: Array, ends: Array, nodes: Array, kinds: Array, values: Array, nodal: Array, slips: Array
) -> tuple[Array, Array]:
    """The forces on the nodes, and each member's three `element.load_terms` (Annex A.5)."""
    count = len(nodal)
    forces, terms = np.zeros(nodal.shape, members.dtype), np.zeros((count, len(ends), 3, 3), members.dtype)
    for c in range(count):
        for n in range(len(nodes)):
            forces[c, n, 0], forces[c, n, 1] = el.turned(nodes[n, COS], nodes[n, SIN], nodal[c, n, 0], nodal[c, n, 1])
            forces[c, n, 2] = nodal[c, n, 2]
    load, states = 0, np.zeros((count, len(ends), 6), members.dtype)
    for m in range(len(ends)):
        e = el.element(members[m])
        while load < len(kinds) and kinds[load, MEMBER] == m:
            start, stop, x, y = placed(kinds[load], values[load], e.length, e.cos, e.sin)
            a, b, state = values[load, FIRST], values[load, SECOND], (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
            if kinds[load, KIND] == POINT:
                state = span.past_point_load(state, a * x, a * y, b)
            else:
                state = span.at_end(span.polynomials(state, stop - start, (a * x, b * x), (a * y, b * y), e.compliance))
            state = span.at_end(span.polynomials(state, e.length - stop, (0.0, 0.0), (0.0, 0.0), e.compliance))
            for i in range(6):
                states[kinds[load, COLUMN], m, i] += state[i]
            load += 1
        for c in range(count):
            found = el.load_terms(e, _six(states[c, m]), _six(slips[c, m]))
            f = _in_node_axes(e, el.joint_forces(e, found[1], found[0]), nodes[ends[m, 0]], nodes[ends[m, 1]])
            for i in range(3):
                terms[c, m, 0, i], terms[c, m, 1, i], terms[c, m, 2, i] = found[0][i], found[1][i], found[2][i]
                forces[c, ends[m, 0], i] -= f[i]
                forces[c, ends[m, 1], i] -= f[3 + i]
    return forces, terms


@kernel
def strain(g: Array, k: Array, ends: Array, moved: Array, imposed: Array, s: Array, unbalanced: Array) -> None:
    """Add to the basic forces `s` what k (G `moved` - `imposed`) gives, and take that off the `unbalanced` loads."""
    for c in range(len(s)):
        for m in range(len(ends)):
            d = _deformation(g[m], moved[c, ends[m, 0]], moved[c, ends[m, 1]])
            more = el.times(_six(k[m]), (d[0] - imposed[c, m, 0], d[1] - imposed[c, m, 1], d[2] - imposed[c, m, 2]))
            for j in range(3):
                s[c, m, j] += more[j]
            for i in range(6):
                unbalanced[c, ends[m, i // 3], i % 3] -= el.dot(more, (g[m, 0, i], g[m, 1, i], g[m, 2, i]))


@kernel
def recover(
    members: Array,
    ends: Array,
    nodes: Array,
    fixed: Array,
    g: Array,
    terms: Array,
    slips: Array,
    u: Array,
    s: Array,
    unbalanced: Array,
) -> tuple[Array, Array]:
    """By node: global displacement and reaction. By member: joint forces, joint slips, and the state at its start."""
    at_nodes = np.zeros((len(u), len(nodes), 2, 3), members.dtype)
    at_members = np.zeros((len(u), len(ends), 3, 6), members.dtype)
    for c in range(len(u)):
        for n in range(len(nodes)):
            out = at_nodes[c, n]
            for i in range(3):
                out[0, i] = u[c, n, i]
                out[1, i] = -unbalanced[c, n, i] if fixed[n, i] else -nodes[n, SPRING + i] * u[c, n, i]
            for i in range(2):
                out[i, 0], out[i, 1] = el.turned(nodes[n, COS], -nodes[n, SIN], out[i, 0], out[i, 1])
    for m in range(len(ends)):
        e = el.element(members[m])
        for c in range(len(u)):
            t, more = terms[c, m], _three(s[c, m])
            f = el.joint_forces(e, (t[1, 0] + more[0], t[1, 1] + more[1], t[1, 2] + more[2]), _three(t[0]))
            d, elastic = _deformation(g[m], u[c, ends[m, 0]], u[c, ends[m, 1]]), el.times(e.flexibility, more)
            gap = d[0] - t[2, 0] - elastic[0], d[1] - t[2, 1] - elastic[1], d[2] - t[2, 2] - elastic[2]
            moved = el.joint_slips(e, f, _six(slips[c, m]), gap)
            state = el.start_state(e, _three(at_nodes[c, ends[m, 0], 0]), f, moved)
            for i in range(6):
                at_members[c, m, 0, i], at_members[c, m, 1, i], at_members[c, m, 2, i] = f[i], moved[i], state[i]
    return at_nodes, at_members
