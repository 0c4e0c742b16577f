"""Buckling lengths from the buckling analysis, and whether the bays' own lengths are safe."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.problem import DesignProblem
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver.element.beam import EA, EI
from trussfe.solver.linear.superposition import Factors
from trussfe.solver.nonlinear import eigen
from trussfe.solver.nonlinear.marks import marked
from trussfe.solver.nonlinear.system import System

Array = np.ndarray
_NEAR_ENOUGH = 0.95
"""A load or a strain within this fraction of another counts as the same."""
_NO_SWAY = 25.0
"""A frame that sways only at this many times its design load counts as braced."""
_RITZ_MODES = 2


class BucklingLengths(NamedTuple):
    """The buckling lengths in the plane in mm, by combination and checked member."""

    for_strength: Array
    for_slenderness: Array
    """The lengths for a limit on slenderness, where only the most stressed members take the analysis's.

    The analysis gives a lightly loaded member a great length, which is no slenderness of its own.
    """


def _with_acting_loads(model: Model, combinations: Sequence[Factors]) -> Model:
    """Drop the places of a moving load that no combination has, since each would cut its member finer."""
    if not any(case.moving for case in model.case_kinds.values()):
        return model
    acting = {case for factors in combinations for case in factors}
    fewer = model.copy()
    editing.extend_loads(fewer, [load for load in editing.take_loads(fewer) if load.case in acting])
    return fewer


class Stability:
    """The linear buckling analysis of `model` under each of `combinations`. A `row` is a combination's number."""

    def __init__(
        self, problem: DesignProblem, model: Model, combinations: Sequence[Factors], every_load: bool = False
    ) -> None:
        """Solve the frame. With `every_load`, each of the model's cases has a load column, whether it acts or not."""
        frame = analysis.pack_frame(model)
        model = marked(model if every_load else _with_acting_loads(model, combinations))
        self.linear, loads = analysis.superposed(model, frame, combinations)
        self._system = System(model, frame, loads, second_order=True)
        self.members = [frame.member_index[name] for name in problem.timbers]
        self._pi2_EI = np.pi**2 * frame.members[self.members, EI]
        self._bay_lengths = np.array([timber.in_plane for timber in problem.timbers.values()])
        self._at_least_bays = problem.settings.buckling_lengths == "bay"
        self._user_given = np.array([problem.own(name).buckling_length is not None for name in problem.timbers])
        self._states = eigen.linear_geometries(self._system, self.linear)
        self._compression = eigen.largest_compressions(self._system, self.linear, self._states)[:, self.members]

    def _all_stand(self, stiffness: Callable[[eigen.GeometricState], Array], factors: dict[int, float]) -> bool:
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

    def lengths_at(self, inverse_factors: Array, compression: Array) -> BucklingLengths:
        """Return the lengths l = π √(EI / N_cr), where N_cr is the member's compression when the frame buckles.

        `inverse_factors` has one over each row's buckling factor, or 0 where the frame does not buckle.
        """
        buckles = inverse_factors[:, None] > 0
        is_column = buckles & (compression > 0) & ~self._user_given
        from_analysis = np.sqrt(self._pi2_EI * inverse_factors[:, None] / np.where(is_column, compression, 1.0))
        shortest = self._bay_lengths if self._at_least_bays else 0.0
        for_strength = np.where(is_column, np.maximum(from_analysis, shortest), self._bay_lengths)

        strains = compression / self._system.frame.members[self.members, EA]
        most_stressed = strains >= _NEAR_ENOUGH * strains.max(axis=1, keepdims=True)
        return BucklingLengths(for_strength, np.where(most_stressed, for_strength, self._bay_lengths))

    def lengths(self) -> BucklingLengths:
        """Find each row's lengths from its own eigenproblem."""
        factors = (eigen.lowest_modes(self._system, state, 1).factors for state in self._states)
        return self.lengths_at(np.array([1 / each[0] if len(each) else 0.0 for each in factors]), self._compression)

    def reduced_softening(self) -> Array:
        """Project each load column's -K_g on the rows' lowest modes, scaled so that K becomes the unit matrix.

        The largest eigenvalue of a weighted sum of these is one over that load's buckling factor, by Rayleigh and Ritz.
        """
        modes = [eigen.lowest_modes(self._system, state, _RITZ_MODES).shapes for state in self._states]
        return eigen.reduced_softening(self._system, self.linear, np.concatenate(modes))
