"""Buckling lengths from the buckling analysis, and whether the bays' own lengths are safe."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.compiler.extremes import extremes
from trussfe.design.basis import Basis
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver.element import EA, EI
from trussfe.solver.nonlinear import eigen
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.system import System
from trussfe.solver.superposition import Factors

Array = np.ndarray
_NEAR_ENOUGH = 0.95
"""A load or a strain within this fraction of another counts as the same."""
_NO_SWAY = 25.0
"""A frame that sways only at this many times its design load counts as braced."""
_LEAST = 2
"""Where `extremes` puts a field's least value."""


class BucklingLengths(NamedTuple):
    """In mm, by combination and checked member."""

    for_strength: Array
    for_slenderness: Array
    """The analysis gives a lightly loaded member a great length, which is no slenderness of its own. So for a limit on
    slenderness, only the most stressed members take it."""


def _with_acting_loads(model: Model, combinations: Sequence[Factors]) -> Model:
    """Without the places of a moving load that no combination has: each would cut its member finer."""
    if not any(case.moving for case in model.case_kinds.values()):
        return model
    acting = {case for factors in combinations for case in factors}
    fewer = model.copy()
    editing.extend_loads(fewer, [load for load in editing.take_loads(fewer) if load.case in acting])
    return fewer


class Stability:
    """Of `model` under each of `combinations`. A `row` is the number of a combination."""

    def __init__(self, basis: Basis, model: Model, combinations: Sequence[Factors]) -> None:
        frame = analysis.pack_frame(model)
        model = marked(_with_acting_loads(model, combinations))
        self._linear, loads = analysis.superposed(model, frame, combinations)
        self._system = System(model, frame, loads, second_order=True)
        self._members = [frame.member_index[name] for name in basis.timbers]
        self._pi2_EI = np.pi**2 * frame.members[self._members, EI]
        self._bay_lengths = np.array([timber.in_plane for timber in basis.timbers.values()])
        self._user_given = np.array([basis.own(name).buckling_length is not None for name in basis.timbers])
        self._states = eigen.linear_geometries(self._system, self._linear)
        self._compression = self._largest_compressions()

    def _largest_compressions(self) -> Array:
        """By row and checked member, in N, or 0 where there is none."""
        in_pieces = np.array([state.normal < 0 for state in self._states]).sum(axis=2)
        compressed = self._system.grid.by_member(in_pieces.T).T > 0
        first, bounds, coefficients = self._linear.pieces
        of_N = coefficients[:, :, :1].copy()
        least_force = extremes(first, bounds, of_N, self._linear.weights)[:, :, 0, _LEAST]
        return np.where(compressed, -least_force, 0.0)[:, self._members]

    def _all_stand(self, stiffness: Callable[[eigen.Geometry], Array], factors: dict[int, float]) -> bool:
        """Whether the frame stands under each row, times its factor. `stiffness` is the geometric one."""
        states = self._states
        # More compression never steadies it, so it mostly takes one trial, with the most of all rows at each place.
        worst = states[0]._replace(
            normal=np.min([factor * states[row].normal for row, factor in factors.items()], axis=0),
            arm_stiffness=np.min([factor * states[row].arm_stiffness for row, factor in factors.items()], axis=0),
        )
        return eigen.stands(self._system, stiffness(worst)) or all(
            eigen.stands(self._system, factor * stiffness(states[row])) for row, factor in factors.items()
        )

    def bays_are_safe(self) -> bool:
        """Whether the frame is far from swaying, and stands until its first bay reaches its Euler load π² EI / l²."""
        share_of_euler = self._compression * self._bay_lengths**2 / self._pi2_EI
        # Lengths that the user gives are taken as they are.
        rows = np.flatnonzero((share_of_euler[:, ~self._user_given] > 0).any(axis=1)).tolist()
        if not rows:
            return True
        to_euler = {row: _NEAR_ENOUGH / share_of_euler[row].max() for row in rows}
        if not self._all_stand(self._system.geometric_stiffness, to_euler):
            return False
        return self._all_stand(self._system.sway_stiffness, dict.fromkeys(rows, _NO_SWAY))

    def lengths(self, at_least_bays: bool) -> BucklingLengths:
        """l = π √(EI / N_cr), where N_cr is the member's compression when the frame buckles."""
        combinations = len(self._linear.weights)
        for_strength = np.tile(self._bay_lengths, (combinations, 1))
        for_slenderness = for_strength.copy()
        for row, lengths in enumerate(for_strength):
            for buckling_factor in eigen.lowest_modes(self._system, self._states[row], 1).factors:
                compression = self._compression[row]
                columns = (compression > 0) & ~self._user_given
                from_analysis = np.sqrt(self._pi2_EI[columns] / (buckling_factor * compression[columns]))
                shortest = lengths[columns] if at_least_bays else 0.0
                lengths[columns] = np.maximum(from_analysis, shortest)

                strains = compression / self._system.frame.members[self._members, EA]
                most_stressed = strains >= _NEAR_ENOUGH * strains.max()
                for_slenderness[row] = np.where(most_stressed, lengths, self._bay_lengths)
        return BucklingLengths(for_strength, for_slenderness)
