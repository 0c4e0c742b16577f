"""First-order analysis of a linear frame: one factorisation for every load column."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.model.frame import Model
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.solver.linear import assembly
from trussfe.solver.linear.arrays import Frame, pack_frame, runner
from trussfe.solver.linear.assembly import Stiffness
from trussfe.solver.linear.load_arrays import LoadArrays
from trussfe.solver.sparse import factors

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Array = np.ndarray
_DISSECTED = 20_000
"""The number of unknowns from which nested dissection gains enough on a band to be worth compiling."""


class LoadColumns(NamedTuple):
    """The answers by load column; see `assembly.recover`. `forces` are the loads as they reach the nodes."""

    at_nodes: Array
    at_members: Array
    forces: Array


def member_stiffness(frame: Frame) -> Stiffness:
    return Stiffness(*runner(frame.members)(assembly.member_stiffness)(frame.members, frame.ends, frame.nodes))


def triplets(frame: Frame, stiffness: Stiffness) -> tuple[Array, Array, Array]:
    return runner(frame.members)(assembly.assemble)(stiffness.g, stiffness.k, frame.ends, frame.nodes, frame.free)


def stiffness_matrix(model: Model) -> tuple[csc_array, list[tuple[str, str]]]:
    frame = pack_frame(model)
    names = list(frame.node_index)
    matrix = factors.symmetric(len(frame.free), *triplets(frame, member_stiffness(frame)))
    return matrix.tocsc(), [(names[i // 3], NODE_DIRECTIONS[i % 3]) for i in frame.free.tolist()]


def trusted_solver(frame: Frame, stiffness: Stiffness) -> factors.Solve | None:
    """The factorised stiffness matrix, or None if it is too near singular to rely on."""
    probes = factors.probes(len(frame.free)) * np.sqrt(stiffness.scale.take(frame.free))
    most_work = len(probes) * factors.TRUSTED_GROWTH
    if len(frame.free) < _DISSECTED:
        solve = factors.factorise(len(frame.free), *triplets(frame, stiffness))
        return solve if solve and np.vdot(probes, solve(probes)) < most_work else None
    from trussfe.solver.parallel import workers
    from trussfe.solver.sparse import dissection, fronts

    order, matrix = workers.side_by_side([partial(dissection.dissect, frame), partial(triplets, frame, stiffness)])
    factor = fronts.factorise(order, *matrix)
    return factor.solve if factor and factor.work(probes) < most_work else None


def refuse_mechanism(frame: Frame) -> None:
    """Raise `UnstableError` if the frame can move without strain."""
    stiffness = member_stiffness(frame)
    if trusted_solver(frame, stiffness) is None:
        from trussfe.solver.diagnostics import mechanism

        mechanism.refuse_mechanism(frame, stiffness.g, *mechanism.carried_forces(frame, stiffness.g))


def solve_columns(
    frame: Frame, loads: LoadArrays, stiffness: Stiffness, solve: factors.Solve | None, passes: int
) -> LoadColumns:
    """Solve with `solve`, or by the mixed method if there is none.

    Each pass corrects the member forces as well as the displacements, so that a second one restores equilibrium even in
    a member so stiff that its forces cannot be had from its nodes' displacements.
    """
    run = runner(frame.members)
    g = stiffness.g
    geometry = frame.members, frame.ends, frame.nodes
    forces, terms = run(assembly.load_vectors)(*geometry, loads.kinds, loads.values, loads.nodal, loads.slips)
    u = loads.settlements.copy()
    if solve is None:
        from trussfe.solver.linear import mixed

        u, s, unbalanced = mixed.solve(frame, stiffness, forces, terms[:, :, assembly.DEFORMATION].copy(), u)
    else:
        structure = g, stiffness.k, frame.ends, frame.nodes, frame.free
        s, unbalanced, left = run(assembly.held)(*structure, u, terms, forces)
        for _ in range(passes):
            left = run(assembly.move)(*structure, u, np.ascontiguousarray(solve(left)), s, unbalanced)
    at_nodes, at_members = run(assembly.recover)(*geometry, frame.fixed, g, terms, loads.slips, u, s, unbalanced)
    return LoadColumns(at_nodes, at_members, forces)


def solve_frame(frame: Frame, loads: LoadArrays) -> LoadColumns:
    stiffness = member_stiffness(frame)
    return solve_columns(frame, loads, stiffness, trusted_solver(frame, stiffness), passes=2)
