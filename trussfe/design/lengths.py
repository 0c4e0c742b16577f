"""Buckling lengths from the buckling analysis, and whether the bays' own lengths are safe."""

from collections.abc import Iterable, Sequence

import numpy as np

from trussfe.compiler.extremes import extremes
from trussfe.design.basis import Basis
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver.element import EA, EI
from trussfe.solver.nonlinear import eigen
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.system import System
from trussfe.solver.superposition import Factors

Array = np.ndarray
_NEAR_ENOUGH = 0.95
_NO_SWAY = 25.0
"""A frame that sways only at this many times its design load counts as braced."""


class Stability:
    """Of `model` under each of `combinations`. Lengths are by combination and checked member."""

    def __init__(self, basis: Basis, model: Model, combinations: Sequence[Factors]) -> None:
        model, frame = marked(model), analysis.pack_frame(model)
        self._linear, loads = analysis.superposed(model, frame, combinations)
        self._system = System(model, frame, loads, second_order=True)
        self._members = [frame.member_index[name] for name in basis.timbers]
        self._euler = np.pi**2 * frame.members[self._members, EI]
        self._bays = np.array([timber.in_plane for timber in basis.timbers.values()])
        self._given = np.array([basis.own(name).buckling_length is not None for name in basis.timbers])

    def _pushes(self, state: eigen.Geometry, row: int) -> Array:
        compressed = self._system.grid.by_member((state.normal < 0).sum(axis=1)) > 0
        least = extremes(*self._linear.pieces, self._linear.weights[row : row + 1])[0, :, 0, 2]
        return np.where(compressed, -least, 0.0)[self._members]

    def bays_are_safe(self, rows: Iterable[int]) -> bool:
        """Whether the frame is far from swaying, and stands until its first bay reaches its Euler load."""
        system = self._system
        for row in rows:
            state = eigen.linear_geometry(system, self._linear, row)
            shares = self._pushes(state, row) * self._bays**2 / self._euler
            if shares[~self._given].max(initial=0) == 0:
                continue  # Lengths that the user gives are taken as they are.
            bowing, swaying = system.geometric_stiffness(state), system.sway_stiffness(state)
            if not (
                eigen.stands(system, _NEAR_ENOUGH / shares.max() * bowing) and eigen.stands(system, _NO_SWAY * swaying)
            ):
                return False
        return True

    def lengths(self, at_least_bays: bool) -> tuple[Array, Array]:
        """Those of the analysis, and those for a limit on slenderness.

        The analysis gives a lightly loaded member a great length, which is no slenderness of its own. So for the limit,
        only the most stressed members take it.
        """
        found, leading = np.tile(self._bays, (2, len(self._linear.weights), 1))
        for row, lengths in enumerate(found):
            state = eigen.linear_geometry(self._system, self._linear, row)
            for factor in eigen.lowest_modes(self._system, state, 1).factors:
                pushes = self._pushes(state, row)
                own, strains = (pushes > 0) & ~self._given, pushes / self._system.frame.members[self._members, EA]
                from_analysis = np.sqrt(self._euler[own] / (factor * pushes[own]))
                lengths[own] = np.maximum(from_analysis, lengths[own] * at_least_bays)
                leading[row] = np.where(strains >= _NEAR_ENOUGH * strains.max(), lengths, self._bays)
        return found, leading
