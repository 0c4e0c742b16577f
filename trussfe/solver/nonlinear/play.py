"""Slips that follow the force. Each means play of its own size to either side, which the joint's force takes up."""

from collections.abc import Mapping

import numpy as np

from trussfe.solver.nonlinear.system import System
from trussfe.solver.results.solution import Solution

Array = np.ndarray
_NOISE = 1e-9


class Play:
    """The followers in one result, whose row of the `linear` solution prescribes a slip for each."""

    def __init__(self, system: System, linear: Solution, row: int, factors: Mapping[str, float]) -> None:
        followers = system.loads.followers
        ordinary = linear.weights.shape[1] - len(followers)
        self.weights = linear.weights[row].copy()
        """The weights of the other loads alone."""
        self.weights[ordinary:] = 0.0
        self.clearances = np.zeros((len(system.frame.ends), 6))
        """The play, by member and joint direction."""
        self._prescribed = np.zeros_like(self.clearances)
        for follower, weight in zip(followers, linear.weights[row, ordinary:], strict=True):
            joint = follower.member, follower.direction
            self.clearances[joint] += abs(factors.get(follower.case, 0.0) * follower.size)
            self._prescribed[joint] += weight * follower.size
        self._as_force = np.tile([1.0, 1.0, 1 / system.grid.lengths.max()], 2)
        self._noise = 0.0
        self.acts = False
        """Whether the other loads reach any of these joints. If not, the slips act as written."""
        if self.clearances.any():
            loading = system.loading(self.weights)
            applied = np.abs(system.gathered(loading.on_members)) + np.abs(loading.on_unknowns)
            applied += np.abs(loading.settlements) * system.scale
            forces = np.abs(np.tensordot(self.weights, linear.at_members[:, :, 0], 1)) * self._as_force
            self._noise = _NOISE * max(applied[system.is_length].sum(), forces.max())
            self.acts = bool((forces[self.clearances > 0] > self._noise).any())

    def is_taken_up(self, joint_forces: Array) -> bool:
        """Whether each joint that carries force has slipped all the way, and in the sense of that force."""
        loaded = np.abs(joint_forces) * self._as_force > self._noise
        short = self.clearances - np.sign(joint_forces) * self._prescribed > _NOISE * self.clearances
        return not (loaded & short).any()
