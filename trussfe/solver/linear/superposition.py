"""A linear frame solved once for each case, and combinations as weights on those columns."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import HINGE, RIGID_JOINT
from trussfe.solver.element.beam import EA, EI, axes
from trussfe.solver.element.piecewise import Piecewise, integrate
from trussfe.solver.linear import first_order, play
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.load_arrays import COLUMN, FIRST, KIND, MEMBER, SECOND, STRAIN, LoadArrays, pack_loads
from trussfe.solver.results.solution import Solution

Array = np.ndarray
Factors = Mapping[str, float]
_ROUND_OFF = 1e-9


def is_nonlinear(model: Model) -> bool:
    """Whether results cannot be superposed."""
    if model.analysis.order == 2 or any(support.lift_off for support in model.supports.values()):
        return True
    joints = chain.from_iterable(editing.stored_members(model).jointed.values())
    return any(joint.nonlinear for joint in joints if joint is not RIGID_JOINT and joint is not HINGE)


def _restraint_forces(frame: Frame, loads: LoadArrays) -> Array:
    """The size of the forces that would stop each column's strains. They reach no node as loads."""
    found = np.zeros(len(loads.slips), frame.members.dtype)
    for load in (loads.kinds[:, KIND] == STRAIN).nonzero()[0]:
        row = frame.members[loads.kinds[load, MEMBER]]
        strain, curvature = np.abs(loads.values[load, [FIRST, SECOND]])
        found[loads.kinds[load, COLUMN]] += row[EA] * strain + row[EI] * curvature / axes(row).length
    return found


class SlipWork(NamedTuple):
    """The work that each following slip's joint force does over the slip: see `play`."""

    by_column: Array
    stiffness: Array
    round_off: Array
    """The force that is only round-off, by column."""
    sizes: Array
    """The size of each slip."""

    @property
    def noise(self) -> Array:
        """What is round-off in `by_column`."""
        return self.round_off[:, None] * self.sizes

    @classmethod
    def of(cls, frame: Frame, loads: LoadArrays, columns: first_order.LoadColumns) -> "SlipWork":
        count = len(columns.at_members) - len(loads.followers)
        sizes = np.array([each.size for each in loads.followers], columns.at_members.dtype)
        forces = np.stack([columns.at_members[:, each.member, 0, each.direction] for each in loads.followers], axis=1)
        work = forces * sizes
        loading = np.abs(columns.forces[:count, :, :2]).sum(axis=(1, 2)) + _restraint_forces(frame, loads)[:count]
        return cls(work[:count], -work[count:].T, _ROUND_OFF * loading, np.abs(sizes))


class Superposition:
    """A linear frame solved for a column for each case, and then one for each slip that follows the force."""

    def __init__(self, model: Model, frame: Frame) -> None:
        self.frame = frame
        self.cases = {case: column for column, case in enumerate(model.cases)}
        self.loads = pack_loads(model, frame, [{case: 1.0} for case in self.cases])
        self.columns = first_order.solve_frame(frame, self.loads)
        self.slip_work = SlipWork.of(frame, self.loads, self.columns) if self.loads.followers else None
        self._pieces: Piecewise | None = None

    @cached_property
    def slip_cases(self) -> Array:
        """The column of each following slip's own case."""
        return np.array([self.cases[each.case] for each in self.loads.followers], int)

    def pieces(self) -> Piecewise:
        if self._pieces is None:
            loads = self.loads
            self._pieces = Piecewise(*integrate(self.frame.members, loads.kinds, loads.values, self.columns.at_members))
        return self._pieces

    def on_cases(self, results: Sequence[Factors]) -> Array:
        weights = np.zeros((len(results), len(self.cases)))
        for row, factors in enumerate(results):
            for case, factor in factors.items():
                weights[row, self.cases[case]] = factor
        return weights

    def with_slips(self, on_cases: Array) -> Array:
        """The weights on every column, with as much of each following slip as the forces take up."""
        work = self.slip_work
        if work is None:
            return on_cases
        by_case = on_cases.T
        written = by_case[self.slip_cases]
        shares = play.taken_up(work.stiffness, work.by_column.T @ by_case, written, work.noise.T @ np.abs(by_case))
        return np.concatenate([on_cases, shares.T], axis=1)

    def solution(self, results: Sequence[Factors]) -> Solution:
        weights = self.with_slips(self.on_cases(results))
        return Solution(self.frame, self.columns.at_nodes, self.columns.at_members, weights, self.pieces)
