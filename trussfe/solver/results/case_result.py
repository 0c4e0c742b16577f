"""The result of one load case or combination."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, JOINT_DIRECTIONS
from trussfe.solver.element.beam import DX, DY, EA
from trussfe.solver.element.span import FIELDS
from trussfe.solver.results.members import MemberResult
from trussfe.solver.results.named import Immutable, Named
from trussfe.solver.results.solution import FORCES, MOVEMENTS, LoadSteps, Solution


class Vector(NamedTuple):
    """A vector along global x and y, and anticlockwise about z: mm and radians, or N and Nmm."""

    x: float
    y: float
    rz: float


class LoadPath(NamedTuple):
    """The fractions of the load at which a non-linear analysis stopped, and each node's displacement at them."""

    levels: np.ndarray
    displacements: Mapping[str, Vector]


class CaseResult(Immutable):
    """The result of one load case or combination."""

    name: str
    _model: Model
    _solution: Solution
    _index: int
    _path: LoadSteps | None
    _buckling_factor: float | None
    """The load factor of a buckling mode, which has a shape but no size."""
    _frequency: float | None
    """The frequency of a mode of vibration, in Hz."""

    def __init__(
        self,
        name: str,
        model: Model,
        solution: Solution,
        index: int,
        path: LoadSteps | None = None,
        buckling_factor: float | None = None,
        frequency: float | None = None,
    ) -> None:
        self.__dict__.update(name=name, _model=model, _solution=solution, _index=index, _path=path)
        self.__dict__.update(_buckling_factor=buckling_factor, _frequency=frequency)

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._model.copy()

    @property
    def displacements(self) -> Mapping[str, Vector]:
        return Named(self._solution.frame.node_index, "node", lambda n: Vector(*self._at_nodes[n, 0].tolist()))

    @property
    def reactions(self) -> Mapping[str, Vector]:
        """The forces of the supports on the structure, in global axes."""
        index = self._solution.frame.node_index
        supported = {node: index[node] for node in self._model.supports}
        return Named(supported, "support", lambda n: Vector(*self._at_nodes[n, 1].tolist()))

    @property
    def members(self) -> Mapping[str, MemberResult]:
        return Named(self._solution.frame.member_index, "member", partial(MemberResult, self))

    @property
    def displacement_array(self) -> np.ndarray:
        """The x, y and rz of every node, in the model's order."""
        return self._at_nodes[:, 0]

    @cached_property
    def end_states(self) -> np.ndarray:
        """The six values of a `State`, by member in the model's order, and then by start and end."""
        return self._solution.end_states(self._index)

    @property
    def load_path(self) -> LoadPath:
        """The load-deflection curve. A linear frame's is the straight line from no load to all of it."""
        if self._path:
            levels, moves = self._path.levels.copy(), self._path.displacements.copy()
        else:
            levels = np.array([0.0, 1.0])
            moves = np.stack([0 * self.displacement_array, self.displacement_array])
        return LoadPath(levels, Named(self._solution.frame.node_index, "node", lambda n: Vector(*moves[:, n].T)))

    def to_dict(self) -> Data:
        """What `trussfe solve --json` prints for this case."""
        members = {}
        extremes = np.hstack([self._solution.extremes(self._index, kind) for kind in (FORCES, MOVEMENTS)])
        found = extremes.transpose(0, 2, 1).tolist()
        for name, states, joints, peaks in zip(
            self.members, self.end_states.tolist(), self._at_members.tolist(), found, strict=True
        ):
            rows = zip((*ENDS, "max", "max_at", "min", "min_at"), (*states, *peaks), strict=True)
            member: Data = {key: dict(zip(FIELDS, row, strict=True)) for key, row in rows}
            for first, end in zip((0, 3), ENDS, strict=True):
                member[f"{end}_joint"] = {
                    key: dict(zip(JOINT_DIRECTIONS, row[first : first + 3], strict=True))
                    for key, row in zip(("force", "slip"), joints, strict=False)
                }
            members[name] = member
        return {
            "displacements": {name: value._asdict() for name, value in self.displacements.items()},
            "reactions": {name: value._asdict() for name, value in self.reactions.items()},
            "members": members,
        }

    def __repr__(self) -> str:
        return f"<CaseResult {self.name!r}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").case_html(self)

    @cached_property
    def _force_noise(self) -> float:
        """The size below which a force is round-off. Slip in a determinate frame gives nothing else."""
        members = self._solution.frame.members
        lengths = np.hypot(members[:, DX], members[:, DY])
        largest_force = np.abs(self.end_states[..., :3] / [1, 1, lengths.max()]).max()
        largest_displacement = np.abs(self.end_states[..., 3::2]).max()
        axial_stiffness = np.median(members[:, EA] / lengths)
        return float(1e-9 * largest_force + 1e-13 * axial_stiffness * largest_displacement)

    @cached_property
    def _at_nodes(self) -> np.ndarray:
        return self._solution.combined(self._solution.at_nodes, self._index)

    @cached_property
    def _at_members(self) -> np.ndarray:
        return self._solution.combined(self._solution.at_members, self._index)


# What trussfe's other packages need of a case. They are functions so that a user's editor does not offer them.


def largest_end_movement(case: CaseResult) -> np.floating:
    """The largest movement of any member's end, along the member or across it."""
    u_and_deflection = case.end_states[..., 3::2]
    return np.abs(u_and_deflection).max()


def force_noise(case: CaseResult) -> float:
    """The size, in N, below which a force is round-off."""
    return case._force_noise


def buckling_factor_of(case: CaseResult) -> float | None:
    """The load factor if it is a buckling mode, and otherwise None."""
    return case._buckling_factor


def frequency_of(case: CaseResult) -> float | None:
    """The frequency in Hz if it is a mode of vibration, and otherwise None."""
    return case._frequency
