"""Kernels that run the element over a frame: stiffness, loads, equilibrium and recovery.

The symbols are those of docs/theory.md: `g` is G, `k` is F⁻¹, `s` the basic forces and `u` the displacements. Arrays of
loads and results have the load column `c` first, then the member `m` or the node `n`. Displacements and forces at a
node are in its support's axes.
"""

from typing import NamedTuple

import numpy as np

from trussfe.compiler.kernels import formula, light_kernel
from trussfe.model.arithmetic import Value
from trussfe.solver.element import beam as el
from trussfe.solver.element import span
from trussfe.solver.element.triples import Six, Triple, dot, times
from trussfe.solver.linear.arrays import COS, SIN, SPRING
from trussfe.solver.linear.load_arrays import (
    COLUMN,
    DIRECTION,
    FIRST,
    FROM,
    KIND,
    MEMBER,
    POINT,
    PROJECTED,
    SECOND,
    STRAIN,
    TO,
    TO_END,
)

Array = np.ndarray

# The rows of a member's load terms, which are the fields of `beam.LoadTerms`.
CARRIED, BASIC_FORCES, DEFORMATION = range(3)
# The rows of a node's results, and those of a member's.
DISPLACEMENT, REACTION = range(2)
JOINT_FORCES, JOINT_SLIPS, START_STATE = range(3)


class Stiffness(NamedTuple):
    """The members' matrices, as `member_stiffness` gives them."""

    g: Array
    """The compatibility matrix G, by member, basic force, and direction at its two nodes."""
    k: Array
    """The stiffness F⁻¹ of each member, as a `triples.Symmetric`."""
    flexibility: Array
    """The flexibility F of each member, as a `triples.Symmetric`."""
    scale: Array
    """The stiffness that round-off is relative to, by node and direction."""


class Placement(NamedTuple):
    """Where a member load starts and stops, in mm, and the local x and y parts of its direction."""

    start: Value
    stop: Value
    along: Value
    across: Value


@formula
def _three(a: Array) -> Triple:
    return a[0], a[1], a[2]


@formula
def _six(a: Array) -> Six:
    return a[0], a[1], a[2], a[3], a[4], a[5]


@formula
def state_in(a: Array) -> span.SectionState:
    return span.SectionState(a[0], a[1], a[2], a[3], a[4], a[5])


@formula
def _slips_in(a: Array) -> el.JointSlips:
    return el.JointSlips(a[0], a[1], a[2], a[3], a[4], a[5])


@formula
def _on_nodes(element: el.Element, forces: el.JointForces, start_node: Array, end_node: Array) -> Six:
    """Joint forces as they reach the two nodes, each in its support's axes."""
    start_x, start_y, start_moment, end_x, end_y, end_moment = el.node_forces(element, forces)
    start = el.turned(start_node[COS], start_node[SIN], start_x, start_y)
    end = el.turned(end_node[COS], end_node[SIN], end_x, end_y)
    return start[0], start[1], start_moment, end[0], end[1], end_moment


@formula
def _deformation(g: Array, start_displacement: Array, end_displacement: Array) -> Triple:
    """The deformation G u of one member."""
    start = _three(start_displacement)
    end = _three(end_displacement)
    return (
        dot(start, (g[0, 0], g[0, 1], g[0, 2])) + dot(end, (g[0, 3], g[0, 4], g[0, 5])),
        dot(start, (g[1, 0], g[1, 1], g[1, 2])) + dot(end, (g[1, 3], g[1, 4], g[1, 5])),
        dot(start, (g[2, 0], g[2, 1], g[2, 2])) + dot(end, (g[2, 3], g[2, 4], g[2, 5])),
    )


@formula
def placed(kinds: Array, values: Array, length: Value, cos: Value, sin: Value) -> Placement:
    """Place a member load, from one row each of `LoadArrays.kinds` and `LoadArrays.values`."""
    start = span.on_member(values[FROM], length)
    stop = length if kinds[KIND] == TO_END else span.on_member(values[TO], length)
    along, across = span.local_direction(kinds[DIRECTION], kinds[PROJECTED], cos, sin)
    return Placement(start, stop, along, across)


@light_kernel(lambda members, *_: 60 * len(members))
def member_stiffness(members: Array, ends: Array, nodes: Array) -> tuple[Array, Array, Array, Array]:
    """Find each member's G, stiffness and flexibility, and a scale for each direction of each node.

    The scale is the stiffness that the beams would give with rigid joints, whatever their angle. Round-off in the
    matrix is relative to it, so it tells a small pivot from one that should have been zero.
    """
    g = np.zeros((len(ends), 3, 6), members.dtype)
    k = np.zeros((len(ends), 6), members.dtype)
    flexibility = np.zeros((len(ends), 6), members.dtype)
    scale = np.zeros((len(nodes), 3), members.dtype)
    for m in range(len(ends)):
        row = members[m]
        element = el.element(row)
        # Row j of G is the forces on the nodes when basic force j is one.
        for j in range(3):
            unit = 1.0 if j == 0 else 0.0, 1.0 if j == 1 else 0.0, 1.0 if j == 2 else 0.0
            forces = el.joint_forces(element, unit, (0.0, 0.0, 0.0))
            on_nodes = _on_nodes(element, forces, nodes[ends[m, 0]], nodes[ends[m, 1]])
            for i in range(6):
                g[m, j, i] = on_nodes[i]
        for i in range(6):
            k[m, i] = element.stiffness[i]
            flexibility[m, i] = element.flexibility[i]

        per_length = 1 / element.length
        turning = 4 * row[el.EI] * per_length  # 4 EI/L
        moving = (row[el.EA] + 3 * turning * per_length) * per_length  # EA/L + 12 EI/L³
        for end in range(2):
            arm_x = row[el.OFFSET + 2 * end]
            arm_y = row[el.OFFSET + 2 * end + 1]
            scale[ends[m, end], 0] += moving
            scale[ends[m, end], 2] += turning + moving * (arm_x * arm_x + arm_y * arm_y)
    for n in range(len(nodes)):
        scale[n, 1] = scale[n, 0] + nodes[n, SPRING + 1]
        scale[n, 0] += nodes[n, SPRING]
        scale[n, 2] += nodes[n, SPRING + 2]
    return g, k, flexibility, scale


@light_kernel(lambda g, *_: 60 * len(g))
def assemble(g: Array, k: Array, ends: Array, nodes: Array, free: Array) -> tuple[Array, Array, Array]:
    """The lower triangle of K = Σ Gᵀ F⁻¹ G and the supports' springs, as rows, columns and values. Repeats add up."""
    size = 21 * len(ends) + len(free)
    rows = np.zeros(size, np.int64)
    columns = np.zeros(size, np.int64)
    values = np.zeros(size, g.dtype)
    number = np.zeros(3 * len(nodes), np.int64)  # Of each unknown, from 1. A direction that is held has 0.
    for i in range(len(free)):
        number[free[i]] = i + 1
        rows[i] = i
        columns[i] = i
        values[i] = nodes[free[i] // 3, SPRING + free[i] % 3]
    filled = len(free)
    for m in range(len(ends)):
        for i in range(6):
            row = number[3 * ends[m, i // 3] + i % 3] - 1
            if row < 0:
                continue
            basic_forces = times(_six(k[m]), (g[m, 0, i], g[m, 1, i], g[m, 2, i]))
            for j in range(i + 1):
                column = number[3 * ends[m, j // 3] + j % 3] - 1
                if column >= 0:
                    rows[filled] = max(row, column)
                    columns[filled] = min(row, column)
                    values[filled] = dot(basic_forces, (g[m, 0, j], g[m, 1, j], g[m, 2, j]))
                    filled += 1
    return rows[:filled], columns[:filled], values[:filled]


@formula
def _loaded_end(element: el.Element, kinds: Array, values: Array) -> span.SectionState:
    """The state that one load gives at the beam's end, when the state at its start is zero."""
    start, stop, along, across = placed(kinds, values, element.length, element.cos, element.sin)
    state = span.SectionState(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    no_load = 0.0, 0.0
    if kinds[KIND] == STRAIN:
        at_rest = span.polynomials(state, element.length, no_load, no_load, element.compliance)
        return span.at_end(span.with_free_strain(at_rest, element.length, values[FIRST], values[SECOND]))
    if kinds[KIND] == POINT:
        force = values[FIRST]
        moment = values[SECOND]
        state = span.past_point_load(state, force * along, force * across, moment)
    else:
        px = values[FIRST] * along, values[SECOND] * along
        py = values[FIRST] * across, values[SECOND] * across
        state = span.at_end(span.polynomials(state, stop - start, px, py, element.compliance))
    return span.at_end(span.polynomials(state, element.length - stop, no_load, no_load, element.compliance))


@light_kernel(lambda members, ends, nodes, kinds, values, nodal, slips: 40 * (len(nodal) * len(ends) + len(kinds)))
def load_vectors(
    members: Array, ends: Array, nodes: Array, kinds: Array, values: Array, nodal: Array, slips: Array
) -> tuple[Array, Array]:
    """The forces on the nodes, and each member's three `beam.LoadTerms` (Annex A.5)."""
    count = len(nodal)
    forces = np.zeros(nodal.shape, members.dtype)
    for c in range(count):
        for n in range(len(nodes)):
            forces[c, n, 0], forces[c, n, 1] = el.turned(nodes[n, COS], nodes[n, SIN], nodal[c, n, 0], nodal[c, n, 1])
            forces[c, n, 2] = nodal[c, n, 2]

    terms = np.zeros((count, len(ends), 3, 3), members.dtype)
    loaded_ends = np.zeros((count, len(ends), 6), members.dtype)
    load = 0
    for m in range(len(ends)):
        element = el.element(members[m])
        while load < len(kinds) and kinds[load, MEMBER] == m:
            state = _loaded_end(element, kinds[load], values[load])
            for i in range(6):
                loaded_ends[kinds[load, COLUMN], m, i] += state[i]
            load += 1
        for c in range(count):
            own = el.load_terms(element, state_in(loaded_ends[c, m]), _slips_in(slips[c, m]))
            joint_forces = el.joint_forces(element, own.basic_forces, own.carried)
            on_nodes = _on_nodes(element, joint_forces, nodes[ends[m, 0]], nodes[ends[m, 1]])
            for i in range(3):
                terms[c, m, CARRIED, i] = own.carried[i]
                terms[c, m, BASIC_FORCES, i] = own.basic_forces[i]
                terms[c, m, DEFORMATION, i] = own.deformation[i]
                forces[c, ends[m, 0], i] -= on_nodes[i]
                forces[c, ends[m, 1], i] -= on_nodes[3 + i]
    return forces, terms


@formula
def _strain(g: Array, k: Array, ends: Array, u: Array, imposed: Array, s: Array, unbalanced: Array) -> None:
    """Add F⁻¹ (G u - e) to the basic forces `s`, and take Gᵀ times that off the `unbalanced` loads. `imposed` is e."""
    for c in range(len(s)):
        for m in range(len(ends)):
            whole = _deformation(g[m], u[c, ends[m, 0]], u[c, ends[m, 1]])
            elastic = whole[0] - imposed[c, m, 0], whole[1] - imposed[c, m, 1], whole[2] - imposed[c, m, 2]
            added = times(_six(k[m]), elastic)
            for j in range(3):
                s[c, m, j] += added[j]
            for i in range(6):
                unbalanced[c, ends[m, i // 3], i % 3] -= dot(added, (g[m, 0, i], g[m, 1, i], g[m, 2, i]))


@formula
def _left_over(nodes: Array, free: Array, u: Array, unbalanced: Array, with_springs: bool) -> Array:
    """The `unbalanced` loads less what the supports' springs take, by column and unknown."""
    left = np.zeros((len(u), len(free)), u.dtype)
    for c in range(len(u)):
        for i in range(len(free)):
            n, direction = free[i] // 3, free[i] % 3
            left[c, i] = unbalanced[c, n, direction]
            if with_springs:
                left[c, i] -= nodes[n, SPRING + direction] * u[c, n, direction]
    return left


@light_kernel(lambda g, k, ends, nodes, free, u, *_: len(u) * (20 * len(ends) + len(free)))
def held(
    g: Array, k: Array, ends: Array, nodes: Array, free: Array, u: Array, terms: Array, forces: Array
) -> tuple[Array, Array, Array]:
    """The basic forces, the unbalanced loads by node, and those left on the unknowns, with the nodes held at `u`."""
    s = np.zeros((len(u), len(ends), 3), u.dtype)
    unbalanced = forces.copy()
    _strain(g, k, ends, u, terms[:, :, DEFORMATION], s, unbalanced)
    return s, unbalanced, _left_over(nodes, free, u, unbalanced, False)


@light_kernel(lambda g, k, ends, nodes, free, u, *_: len(u) * (20 * len(ends) + 2 * len(free)))
def move(
    g: Array, k: Array, ends: Array, nodes: Array, free: Array, u: Array, step: Array, s: Array, unbalanced: Array
) -> Array:
    """Add a `step` of the unknowns to `u`, bring `s` and `unbalanced` up to date, and give what is now left over."""
    moved = np.zeros(u.shape, u.dtype)
    for c in range(len(u)):
        for i in range(len(free)):
            n, direction = free[i] // 3, free[i] % 3
            moved[c, n, direction] = step[c, i]
            u[c, n, direction] += step[c, i]
    _strain(g, k, ends, moved, np.zeros(s.shape, s.dtype), s, unbalanced)
    return _left_over(nodes, free, u, unbalanced, True)


@light_kernel(lambda members, ends, nodes, fixed, g, terms, *_: 50 * len(terms) * len(ends))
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
    """Recover each node's global displacement and reaction, and each member's joint forces, slips and start state."""
    at_nodes = np.zeros((len(u), len(nodes), 2, 3), members.dtype)
    for c in range(len(u)):
        for n in range(len(nodes)):
            own = at_nodes[c, n]
            for i in range(3):
                own[DISPLACEMENT, i] = u[c, n, i]
                own[REACTION, i] = -unbalanced[c, n, i] if fixed[n, i] else -nodes[n, SPRING + i] * u[c, n, i]
            for i in range(2):
                own[i, 0], own[i, 1] = el.turned(nodes[n, COS], -nodes[n, SIN], own[i, 0], own[i, 1])

    at_members = np.zeros((len(u), len(ends), 3, 6), members.dtype)
    for m in range(len(ends)):
        element = el.element(members[m])
        for c in range(len(u)):
            carried = _three(terms[c, m, CARRIED])
            of_loads = _three(terms[c, m, BASIC_FORCES])
            of_strain = _three(s[c, m])
            basic_forces = of_loads[0] + of_strain[0], of_loads[1] + of_strain[1], of_loads[2] + of_strain[2]
            forces = el.joint_forces(element, basic_forces, carried)

            # The releases take up G u - e - F s.
            whole = _deformation(g[m], u[c, ends[m, 0]], u[c, ends[m, 1]])
            imposed = _three(terms[c, m, DEFORMATION])
            elastic = times(element.flexibility, of_strain)
            gap = (
                whole[0] - imposed[0] - elastic[0],
                whole[1] - imposed[1] - elastic[1],
                whole[2] - imposed[2] - elastic[2],
            )
            slipped = el.joint_slips(element, forces, _slips_in(slips[c, m]), gap)
            state = el.start_state(element, _three(at_nodes[c, ends[m, 0], DISPLACEMENT]), forces, slipped)
            for i in range(6):
                at_members[c, m, JOINT_FORCES, i] = forces[i]
                at_members[c, m, JOINT_SLIPS, i] = slipped[i]
                at_members[c, m, START_STATE, i] = state[i]
    return at_nodes, at_members
