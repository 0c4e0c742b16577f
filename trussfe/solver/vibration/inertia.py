"""The consistent mass matrix of a frame, and the forces with which its mass resists a mode."""

from typing import NamedTuple

import numpy as np

from trussfe.model.parts import LineLoad, MemberPointLoad
from trussfe.solver.element import beam as el
from trussfe.solver.element.span import FIELDS, on_member
from trussfe.solver.nonlinear import recovery
from trussfe.solver.nonlinear.fixed_ends import OWN
from trussfe.solver.nonlinear.newton import Equilibrium
from trussfe.solver.nonlinear.system import System
from trussfe.solver.vibration.weights import GRAVITY, Weights

Array = np.ndarray
_U = FIELDS.index("u")
_W = FIELDS.index("deflection")


class PointMass(NamedTuple):
    member: int
    at: float
    mass: float
    along: Array
    """The movement along the member that each of its own unknowns gives the mass."""
    across: Array


class Inertia:
    """A frame's masses, in tonnes. They resist moving, along a member as well as across it, but not turning."""

    def __init__(self, system: System, weights: Weights) -> None:
        self.system = system
        grid = system.grid
        frame = system.frame
        static = system.pieces.coefficients[:, :OWN]
        stretches = np.zeros(system.shapes.shape)
        stretches[:, :, system.shapes.shape[2] - system.strains.shape[2] :] = system.strains
        self.along = grid.integral(stretches)
        """The displacement by piece, Gauss point and own unknown."""
        self.across = grid.integral(system.shapes)
        self.along[:, :, :OWN] = grid.values(static[:, :, _U])
        self.across[:, :, :OWN] = grid.values(static[:, :, _W])

        own = np.array([weights.own.get(name, 0.0) for name in frame.member_index])
        self.per_length = own[grid.member, None] + 0 * grid.x
        self.points: list[PointMass] = []
        self._at_nodes = np.zeros(len(frame.nodes))
        for load in weights.loads:
            if isinstance(load, LineLoad):
                self._spread(load)
            elif isinstance(load, MemberPointLoad):
                self.points.append(self.point(frame.member_index[load.member], load.at, -load.force / GRAVITY))
            else:
                self._at_nodes[frame.node_index[load.node]] -= load.force[1] / GRAVITY
        self._of_members = self._member_matrices()
        self.matrices = self._with_nodes(self._of_members)
        """The mass matrix M of each member."""

    def _spread(self, load: LineLoad) -> None:
        grid = self.system.grid
        m = self.system.frame.member_index[load.member]
        own = slice(grid.first[m], grid.first[m + 1])
        stop = grid.lengths[m] if load.stop is None else load.stop
        self.per_length[own] -= np.interp(grid.x[own], (load.start, stop), load.q, left=0, right=0) / GRAVITY

    def point(self, member: int, at: float, mass: float = 0.0) -> PointMass:
        grid = self.system.grid
        at = on_member(at, grid.lengths[member])
        piece = grid.piece_at(member, at)
        along = grid.between_points(self.along, piece, at)
        across = grid.between_points(self.across, piece, at)
        return PointMass(member, at, mass, along, across)

    def with_node_masses(self, members: list[int]) -> list[PointMass]:
        """The point masses, with that of each node of these members at the end of one of them."""
        ends = {node: (m, end) for m in members for end, node in enumerate(self.system.frame.ends[m])}
        lengths = self.system.grid.lengths
        return self.points + [self.point(m, end * lengths[m], self._at_nodes[node]) for node, (m, end) in ends.items()]

    def _member_matrices(self) -> Array:
        grid = self.system.grid
        masses = (self.per_length * grid.weights)[:, :, None]
        matrices = grid.by_member((masses * self.along).transpose(0, 2, 1) @ self.along)
        matrices += grid.by_member((masses * self.across).transpose(0, 2, 1) @ self.across)
        for point in self.points:
            matrices[point.member] += point.mass * np.outer(point.along, point.along)
            matrices[point.member] += point.mass * np.outer(point.across, point.across)
        return matrices

    def _with_nodes(self, of_members: Array) -> Array:
        """Add each node's mass, in equal shares, to the matrices of the members that meet there."""
        ends = self.system.frame.ends
        shares = self._at_nodes[ends] / np.bincount(ends.ravel())[ends]
        matrices = of_members.copy()
        moving = [0, 1, 3, 4]
        matrices[:, moving, moving] += shares.repeat(2, axis=1)
        return matrices

    def half_waves(self, omega_squared: float) -> Array:
        """The most half waves that fit into each member, in bending with shear or along it."""
        grid = self.system.grid
        members = self.system.frame.members
        inertia = omega_squared * np.maximum.reduceat(self.per_length.max(axis=1), grid.first[:-1])
        across = np.sqrt(inertia / members[:, el.EI]) + inertia * members[:, el.SHEAR_COMPLIANCE]
        along = inertia / members[:, el.EA]
        return grid.lengths * np.sqrt(np.maximum(across, along)) / np.pi

    def _summed(self, shapes: Array, at_points: list[Array], y: Array) -> Array:
        """Mass times displacement, summed from each member's start, as coefficients by piece and power."""
        grid = self.system.grid
        moved = (shapes @ y[grid.member, :, None])[:, :, 0]
        summed = grid.antiderivative(np.pad(grid.coefficients(self.per_length * moved), ((0, 0), (0, 1))))
        for point, shape in zip(self.points, at_points, strict=True):
            beyond = (grid.member == point.member) & (grid.bounds[:, 0] >= point.at)
            summed[beyond, 0] += point.mass * (shape @ y[point.member])
        return summed

    def column(self, z: Array, omega_squared: float) -> recovery.LoadColumn:
        """A mode with its forces: those of its ends' movements, and those of a held member under its inertia."""
        system = self.system
        grid = system.grid
        y = system.own(z)
        residual = system.gathered(((system.elastic - omega_squared * self.matrices) @ y[:, :, None])[:, :, 0])
        unloaded = np.zeros(len(system.loads.slips))
        static = recovery.column(system, unloaded, Equilibrium(z, system.restraints.stop, residual, None))

        held = omega_squared * (self._of_members[:, 6:OWN] @ y[:, :, None])[:, :, 0]
        static.at_members[:, 0] += held
        axial, across, turning = held[grid.member, :3].T
        arm_x, arm_y = (system.arms[:, 0] * system.on_member[:, :1])[grid.member].T
        normal = -omega_squared * self._summed(self.along, [point.along for point in self.points], y)
        normal[:, 0] -= axial
        shear = omega_squared * self._summed(self.across, [point.across for point in self.points], y)
        shear[:, 0] += across
        moment = grid.antiderivative(shear)
        moment[:, 0] += arm_x * across - arm_y * axial - turning
        stretch = grid.antiderivative(normal / system.frame.members[grid.member, el.EA, None])
        fields = np.stack([normal, shear, moment, stretch, *recovery.bent(system, shear, moment)], axis=1)
        fields[:, :, : static.fields.shape[2]] += static.fields
        return static._replace(fields=fields)
