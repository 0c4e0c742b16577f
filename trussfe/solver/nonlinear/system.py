"""The equations of a frame whose joint slips and internal modes are unknowns.

The unknowns z are the nodes' displacements in their supports' axes, then the slips, then the internal modes. A member's
own y are its nodes' six, its six slips, and its modes.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from trussfe.model.frame import Model
from trussfe.solver.element import beam as el
from trussfe.solver.linear.arrays import Frame, to_node_axes
from trussfe.solver.linear.load_arrays import LoadArrays
from trussfe.solver.nonlinear.bubbles import bubble_slopes, bubble_strains
from trussfe.solver.nonlinear.fixed_ends import OWN, breaks, fixed_end_solutions
from trussfe.solver.nonlinear.quadrature import Quadrature
from trussfe.solver.nonlinear.unknowns import numbered
from trussfe.solver.sparse import factors

Array = np.ndarray


class Imperfection(NamedTuple):
    """A frame's imperfections."""

    slope: Array | float
    """The initial slope at each Gauss point."""
    arm_turns: Array | float


_STRAIGHT = Imperfection(0.0, 0.0)


class AppliedLoad(NamedTuple):
    """One case or combination, by what it gives with all unknowns at zero."""

    weights: Array
    on_members: Array
    on_unknowns: Array
    settlements: Array
    normal: Array
    slope: Array
    joint_forces: Array
    arm_turns: Array


class GeometricState(NamedTuple):
    """The normal force and slope at the Gauss points, the forces that they give, and each arm's stiffness and turn."""

    normal: Array
    slope: Array
    beam_forces: Array
    arm_stiffness: Array
    arm_turns: Array


class System:
    def __init__(
        self,
        model: Model,
        frame: Frame,
        loads: LoadArrays,
        second_order: bool,
        play: Array | None = None,
        stretching: bool = False,
    ) -> None:
        """Set up the equations. `play` adds clearance by member and direction, and `stretching` axial modes."""
        self.frame = frame
        self.loads = loads
        self.second_order = second_order
        held, self.pieces = fixed_end_solutions(frame, loads)
        self.held = held.at_members
        self.grid = Quadrature(self.pieces)
        count = len(frame.ends)
        coefficients = self.pieces.coefficients
        on_nodes = to_node_axes(frame.nodes[frame.ends.ravel()], held.at_nodes[:, :, 1]).reshape(-1, count, 6)
        self._forces = np.concatenate([on_nodes, -self.held[:, :, 0]], axis=2)
        self._normal = self.grid.values(coefficients[:, :, 0])
        self._slope = self.grid.slopes(coefficients[:, :, 5])
        places = breaks(frame, loads) if second_order or stretching else {}
        bubbles = bubble_slopes(self.grid, frame.members, places) if second_order else self._slope[:, :, :0]
        self.strains = bubble_strains(self.grid, frame.members, places) if stretching else bubbles[..., :0]
        """The strains of the axial modes, which come last."""
        self.shapes = np.concatenate([self._slope[:, :, :OWN], bubbles, 0 * self.strains], axis=2)
        width = self.shapes.shape[2]
        self.elastic = np.tile(np.eye(width), (count, 1, 1))
        self.elastic[:, :OWN, :OWN] = self._forces[:OWN].transpose(1, 2, 0)

        dx, dy = frame.members[:, [el.DX, el.DY]].T / self.grid.lengths
        offsets = frame.members[:, el.OFFSET : el.ARM].reshape(-1, 2, 2)
        self.arms = np.stack(el.turned(dx[:, None], dy[:, None], offsets[..., 0], offsets[..., 1]), axis=2)
        self.on_member = frame.members[:, el.ARM : el.JOINT]
        self.arm_shapes = np.zeros((count, 2, width))
        for end in range(2):
            self.arm_shapes[:, end, 2 + 3 * end] = 1.0
            self.arm_shapes[:, end, 8 + 3 * end] = -self.on_member[:, end]

        has_mode = self.grid.by_member(np.abs(np.concatenate([bubbles, self.strains], axis=2)).sum(axis=1)) > 0
        self.size, self.index, self.restraints, self.is_length = numbered(
            model, frame, has_mode, np.zeros((count, 6)) if play is None else play
        )
        rows, columns = np.broadcast_arrays(self.index[:, :, None], self.index[:, None, :])
        self._lower = ((rows >= columns) & (rows < self.size)).ravel().nonzero()[0]
        self.rows = np.concatenate([np.arange(self.size), rows.take(self._lower)])
        self.columns = np.concatenate([np.arange(self.size), columns.take(self._lower)])
        self._narrow_order = cache(partial(factors.narrow_order, self.size, self.rows, self.columns))
        diagonal = np.abs(np.diagonal(self.elastic, axis1=1, axis2=2)).copy()
        for first in range(0, OWN, 3):  # Turning the frame must not change what counts as small.
            diagonal[:, first : first + 2] = diagonal[:, first : first + 2].sum(axis=1, keepdims=True)
        self.scale = self.gathered(diagonal) + 1e-300

    def own(self, z: Array) -> Array:
        return np.append(z, 0.0)[self.index]

    def gathered(self, by_member: Array) -> Array:
        return np.bincount(self.index.ravel(), by_member.ravel(), self.size + 1)[:-1]

    def loading(self, weights: Array) -> AppliedLoad:
        def combined(columns: Array) -> Array:
            return np.tensordot(weights, columns, 1)

        def padded(by_node: Array) -> Array:
            return np.concatenate([by_node.ravel(), np.zeros(self.size - by_node.size)])

        on_members = np.zeros(self.index.shape)
        on_members[:, :OWN] = combined(self._forces[OWN:])
        return AppliedLoad(
            weights,
            on_members,
            padded(to_node_axes(self.frame.nodes, combined(self.loads.nodal))),
            padded(combined(self.loads.settlements)),
            self._normal[:, :, OWN:] @ weights,
            self._slope[:, :, OWN:] @ weights,
            -on_members[:, 6:OWN],
            -self.on_member * combined(self.loads.slips)[:, 2::3],
        )

    def load_sizes(self, weights: Array) -> Array:
        """The size of the forces that hold the loads and settlements of each row of `weights`, with all else fixed."""
        held = np.abs(np.tensordot(weights, self._forces[OWN:, :, :3], 1))
        settlements = weights @ self.loads.settlements.reshape(weights.shape[1], -1)
        settling = np.abs(settlements * self.scale[: settlements.shape[1]]).max(axis=1)
        return held[:, :, :2].max(axis=(1, 2)) + (held[:, :, 2] / self.grid.lengths).max(axis=1) + settling

    def geometry(
        self, y: Array, loading: AppliedLoad, level: float, imperfection: Imperfection = _STRAIGHT
    ) -> GeometricState:
        along = y[self.grid.member, :, None]
        normal = level * loading.normal + (self._normal[:, :, :OWN] @ along[:, :OWN])[:, :, 0]
        slope = level * loading.slope + (self.shapes @ along)[:, :, 0] + imperfection.slope
        beam = self.beam_forces(normal, slope)
        forces = level * loading.joint_forces - (self.elastic[:, 6:OWN] @ y[:, :, None])[:, :, 0] - beam[:, 6:OWN]
        turns = level * loading.arm_turns + (self.arm_shapes @ y[:, :, None])[:, :, 0]
        return GeometricState(normal, slope, beam, self.arm_stiffness(forces), turns + imperfection.arm_turns)

    def beam_forces(self, normal: Array, slope: Array) -> Array:
        return self.grid.by_member(((self.grid.weights * normal * slope)[:, None] @ self.shapes)[:, 0])

    def arm_stiffness(self, joint_forces: Array) -> Array:
        """The stiffness with which each arm resists turning: its length times its tension."""
        return -(joint_forces.reshape(-1, 2, 3)[:, :, :2] * self.arms).sum(axis=2)

    def geometric_forces(self, g: GeometricState) -> Array:
        """What second-order theory adds to the forces on each member's y."""
        return g.beam_forces + ((g.arm_stiffness * g.arm_turns)[:, None] @ self.arm_shapes)[:, 0]

    def geometric_stiffness(self, g: GeometricState) -> Array:
        beam = (self.shapes * (self.grid.weights * g.normal)[:, :, None]).transpose(0, 2, 1) @ self.shapes
        arms = (self.arm_shapes * g.arm_stiffness[:, :, None]).transpose(0, 2, 1) @ self.arm_shapes
        return self.grid.by_member(beam) + arms

    def sway_stiffness(self, g: GeometricState) -> Array:
        """The geometric stiffness of members that stay straight."""
        grid = self.grid
        tilt = grid.by_member(grid.weights[:, None] @ self.shapes) / grid.lengths[:, None, None]
        return grid.by_member((grid.weights * g.normal).sum(axis=1))[:, None, None] * tilt.transpose(0, 2, 1) * tilt

    def entries(self, matrices: Array, diagonal: Array, held: Array) -> Array:
        """The values at `rows` and `columns`, with the rows and columns of the `held` unknowns empty."""
        values = np.concatenate([diagonal, matrices.take(self._lower)])
        values[held[self.rows] | held[self.columns]] = 0.0
        return values

    def factorise(self, matrices: Array, diagonal: Array, held: Array) -> factors.Solve | None:
        values = self.entries(matrices, diagonal, held)
        values[: self.size][held] = 1.0
        return factors.factorise(self.size, self.rows, self.columns, values, self._narrow_order)
