"""The recovery of a solution from the unknowns, with each member's fields as polynomials."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.solver.element.beam import EI, SHEAR_COMPLIANCE
from trussfe.solver.linear.arrays import SPRING, to_node_axes
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.newton import Equilibrium
from trussfe.solver.nonlinear.quadrature import TERMS
from trussfe.solver.nonlinear.system import System
from trussfe.solver.results.solution import Solution

Array = np.ndarray


class LoadColumn(NamedTuple):
    """A load column as the linear solver gives it."""

    at_nodes: Array
    at_members: Array
    fields: Array
    """The coefficients by piece."""


def node_displacements(system: System, z: Array) -> Array:
    nodes = system.frame.nodes
    return to_node_axes(nodes, z[..., : 3 * len(nodes)].reshape(*z.shape[:-1], -1, 3), -1.0)


def bent(system: System, shear: Array, moment: Array) -> tuple[Array, Array]:
    """The rotation and the deflection that a shear force and a moment give, as coefficients by piece and power."""
    rows = system.frame.members[system.grid.member]
    rotation = system.grid.antiderivative(moment / rows[:, [EI]])
    return rotation, system.grid.antiderivative(rotation - shear * rows[:, [SHEAR_COMPLIANCE]])


def column(system: System, weights: Array, found: Equilibrium) -> LoadColumn:
    frame = system.frame
    grid = system.grid
    nodal = 3 * len(system.frame.nodes)
    resisting = system.restraints.forces(found.z)[0][:nodal] * (frame.nodes[:, SPRING : SPRING + 3].ravel() > 0)
    reactions = np.where(frame.fixed.ravel() & found.held[:nodal], found.residual[:nodal], -resisting)
    at_nodes = np.stack([node_displacements(system, found.z), node_displacements(system, reactions)], axis=1)

    shares = np.hstack([system.own(found.z)[:, :OWN], np.tile(weights, (len(frame.ends), 1))])
    at_members = np.einsum("mc,cmij->mij", shares, system.held)
    fields = np.einsum("pc,pcft->pft", shares[grid.member], system.pieces.coefficients)
    if found.geometry is None:
        return LoadColumn(at_nodes, at_members, fields)

    # The normal force times the slope acts as a distributed couple, and the member's ends resist it.
    beam = found.geometry.beam_forces
    at_members[:, 0] -= system.geometric_forces(found.geometry)[:, 6:OWN]
    across = -beam[:, 7]
    turning = -beam[:, 8]
    shear = grid.coefficients(found.geometry.normal * found.geometry.slope + across[grid.member, None])
    moment = grid.antiderivative(shear)
    moment[:, 0] += (system.arms[:, 0, 0] * system.on_member[:, 0] * across - turning)[grid.member]
    fields = np.pad(fields, ((0, 0), (0, 0), (0, TERMS - fields.shape[2])))
    fields[:, [1, 2, 4, 5]] += np.stack([shear, moment, *bent(system, shear, moment)], axis=1)
    return LoadColumn(at_nodes, at_members, fields)


def of_unit_size(system: System, mode: LoadColumn) -> LoadColumn:
    """Scale a mode so that its largest movement is about 1."""
    moves = np.concatenate([system.grid.values(mode.fields[:, 3::2]).ravel(), mode.at_nodes[:, 0, :2].ravel()])
    size = moves[np.abs(moves).argmax()]
    return LoadColumn(*(part / size for part in mode))


def solution(system: System, columns: Sequence[LoadColumn]) -> Solution:
    at_nodes, at_members, fields = zip(*columns, strict=True)
    pieces = system.pieces._replace(coefficients=np.ascontiguousarray(np.stack(fields, axis=1)))
    return Solution(system.frame, np.stack(at_nodes), np.stack(at_members), np.eye(len(columns)), pieces)
