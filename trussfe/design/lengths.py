"""Buckling lengths from the buckling analysis, and whether the bays' own lengths are safe."""

from collections.abc import Iterable, Sequence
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
_NORMAL_FORCE = 0
_LEAST = 2
"""Where `extremes` puts the field N, and a field's least value."""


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

    def _compression(self, state: eigen.Geometry, row: int) -> Array:
        """The largest in each checked member, in N, or 0 where there is none."""
        compressed = self._system.grid.by_member((state.normal < 0).sum(axis=1)) > 0
        [found] = extremes(*self._linear.pieces, self._linear.weights[row : row + 1])
        least_force = found[:, _NORMAL_FORCE, _LEAST]
        return np.where(compressed, -least_force, 0.0)[self._members]

    def bays_are_safe(self, rows: Iterable[int]) -> bool:
        """Whether the frame is far from swaying, and stands until its first bay reaches its Euler load π² EI / l²."""
        system = self._system
        for row in rows:
            state = eigen.linear_geometry(system, self._linear, row)
            share_of_euler = self._compression(state, row) * self._bay_lengths**2 / self._pi2_EI
            if share_of_euler[~self._user_given].max(initial=0) == 0:
                continue  # Lengths that the user gives are taken as they are.
            factor_to_euler = _NEAR_ENOUGH / share_of_euler.max()
            if not eigen.stands(system, factor_to_euler * system.geometric_stiffness(state)):
                return False
            if not eigen.stands(system, _NO_SWAY * system.sway_stiffness(state)):
                return False
        return True

    def lengths(self, at_least_bays: bool) -> BucklingLengths:
        """l = π √(EI / N_cr), where N_cr is the member's compression when the frame buckles."""
        combinations = len(self._linear.weights)
        for_strength = np.tile(self._bay_lengths, (combinations, 1))
        for_slenderness = for_strength.copy()
        for row, lengths in enumerate(for_strength):
            state = eigen.linear_geometry(self._system, self._linear, row)
            for buckling_factor in eigen.lowest_modes(self._system, state, 1).factors:
                compression = self._compression(state, row)
                columns = (compression > 0) & ~self._user_given
                from_analysis = np.sqrt(self._pi2_EI[columns] / (buckling_factor * compression[columns]))
                shortest = lengths[columns] if at_least_bays else 0.0
                lengths[columns] = np.maximum(from_analysis, shortest)

                strains = compression / self._system.frame.members[self._members, EA]
                most_stressed = strains >= _NEAR_ENOUGH * strains.max()
                for_slenderness[row] = np.where(most_stressed, lengths, self._bay_lengths)
        return BucklingLengths(for_strength, for_slenderness)
