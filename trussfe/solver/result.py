"""The immutable result of an analysis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from trussfe._lazy import late
from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, JOINT_DIRECTIONS, NODE_DIRECTIONS
from trussfe.solver.element import DX, DY, EA
from trussfe.solver.members import Extreme, MemberResult, field_index
from trussfe.solver.plan import Plan
from trussfe.solver.solution import Solution
from trussfe.solver.span import FIELDS

_Item = TypeVar("_Item")
_STATES = {"ultimate": ULTIMATE, "service": SERVICE}


class UnknownName(InputError, KeyError):
    __str__ = InputError.__str__


class Named(Mapping[str, _Item]):
    """A read-only mapping that makes its items when asked, and suggests a name for a wrong one."""

    def __init__(self, index: Mapping[str, int], what: str, make: Callable[[int], _Item]) -> None:
        self._index = index
        self._what = what
        self._make = make

    def __getitem__(self, name: str) -> _Item:
        try:
            return self._make(self._index[entries.reference(name, self._index, "result", self._what)])
        except InputError as error:
            raise UnknownName(*error.args) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<{self._what}s {entries.listing(self)}>"


class Immutable:
    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result cannot be changed; change the model and solve it again")


class Vector(NamedTuple):
    """Along global x and y, and anticlockwise about z: mm and radians, or N and Nmm."""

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
    _path: tuple[np.ndarray, np.ndarray] | None
    _buckling_factor: float | None
    """That of a buckling mode, which has a shape but no size."""

    def __init__(
        self,
        name: str,
        model: Model,
        solution: Solution,
        index: int,
        path: Any = None,
        buckling_factor: float | None = None,
    ) -> None:
        self.__dict__.update(
            name=name, _model=model, _solution=solution, _index=index, _path=path, _buckling_factor=buckling_factor
        )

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
        supported = {node: index[node] for node in self._model._supports}
        return Named(supported, "support", lambda n: Vector(*self._at_nodes[n, 1].tolist()))

    @property
    def members(self) -> Mapping[str, MemberResult]:
        return Named(self._solution.frame.member_index, "member", lambda m: MemberResult(self, m))

    @property
    def displacement_array(self) -> np.ndarray:
        """x, y and rz of every node, in the model's order."""
        return self._at_nodes[:, 0]

    @cached_property
    def end_states(self) -> np.ndarray:
        """By member in the model's order, then start and end: the six values of a `State`."""
        return self._solution.end_states(self._index)

    @property
    def load_path(self) -> LoadPath:
        """The load-deflection curve. A linear frame's is the straight line from no load to all of it."""
        if self._path:
            levels, moves = (array.copy() for array in self._path)
        else:
            levels = np.array([0.0, 1.0])
            moves = np.stack([0 * self.displacement_array, self.displacement_array])
        return LoadPath(levels, Named(self._solution.frame.node_index, "node", lambda n: Vector(*moves[:, n].T)))

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe solve --json` prints for this case."""
        members = {}
        found = self._solution.extremes(self._index).transpose(0, 2, 1).tolist()
        for name, states, joints, peaks in zip(
            self.members, self.end_states.tolist(), self._at_members.tolist(), found, strict=True
        ):
            rows = zip((*ENDS, "max", "max_at", "min", "min_at"), (*states, *peaks), strict=True)
            member: dict[str, Any] = {key: dict(zip(FIELDS, row, strict=True)) for key, row in rows}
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
        return late("report.notebook").case_html(self)

    @cached_property
    def _force_noise(self) -> float:
        """The size below which a force is round-off. Slip in a determinate frame gives nothing else."""
        members = self._solution.frame.members
        lengths = np.hypot(members[:, DX], members[:, DY])
        forces = np.abs(self.end_states[..., :3] / [1, 1, lengths.max()]).max()
        return float(
            1e-9 * forces + 1e-13 * np.median(members[:, EA] / lengths) * np.abs(self.end_states[..., 3::2]).max()
        )

    @cached_property
    def _at_nodes(self) -> np.ndarray:
        return self._solution.combined(self._solution.at_nodes, self._index)

    @cached_property
    def _at_members(self) -> np.ndarray:
        return self._solution.combined(self._solution.at_members, self._index)


class Governing(NamedTuple):
    value: float
    case: str


class Envelope(Immutable):
    """The extremes over several results, each with the name of the one that governs."""

    names: tuple[str, ...]
    _result: Result
    _reacting: tuple[str, ...]
    """With the combinations of static equilibrium, which count for the reactions alone."""
    _peaks: np.ndarray
    _governing: np.ndarray

    def __init__(self, result: Result, names: tuple[str, ...], lifting: tuple[str, ...] = ()) -> None:
        found = np.stack([result[name]._solution.extremes(result[name]._index) for name in names])
        governing = np.stack([found[..., 0].argmax(axis=0), found[..., 2].argmin(axis=0)], axis=-1)
        peaks = np.take_along_axis(found, governing.repeat(2, axis=-1)[None], axis=0)[0]
        self.__dict__.update(names=names, _reacting=names + lifting, _result=result, _peaks=peaks, _governing=governing)

    def max(self, member: str, field: str) -> Extreme:
        """The largest "N", "V", "M", "deflection", ... anywhere on the member in any of the results."""
        return self._extreme(member, field, 0)

    def min(self, member: str, field: str) -> Extreme:
        return self._extreme(member, field, 1)

    def reaction(self, node: str, direction: str) -> tuple[Governing, Governing]:
        """The smallest and the largest reaction in "x", "y" or "rz"."""
        i = NODE_DIRECTIONS.index(entries.keyword(direction, NODE_DIRECTIONS, "envelope", "direction"))
        found = [Governing(self._result[name].reactions[node][i], name) for name in self._reacting]
        return min(found, key=lambda each: each.value), max(found, key=lambda each: each.value)

    def to_dict(self) -> dict[str, Any]:
        fields = ("N", "V", "M", "deflection")
        return {
            member: {
                key: {field: self._extreme(member, field, which)._asdict() for field in fields}
                for which, key in enumerate(("max", "min"))
            }
            for member in self._result._solution.frame.member_index
        }

    def __repr__(self) -> str:
        return f"<Envelope of {entries.listing(self.names, 6)}>"

    def _repr_html_(self) -> str:
        return late("report.notebook").envelope_html(self)

    def _extreme(self, member: str, field: str, which: int) -> Extreme:
        index = self._result._solution.frame.member_index
        m = index[entries.reference(member, index, "envelope", "member")]
        f = field_index(field)
        value, place = self._peaks[m, f, 2 * which : 2 * which + 2].tolist()
        return Extreme(value, place, self.names[self._governing[m, f, which]])


class Result(Immutable, Mapping[str, CaseResult]):
    """The results of a model by the name of each case and combination: `result["snow"].members["rafter"].max("M")`."""

    _model: Model
    _solution: Solution
    _names: dict[str, int]
    _paths: list[tuple[np.ndarray, np.ndarray]] | None
    _cases: dict[str, CaseResult]
    _plan: Plan
    _open_ended: bool
    """Whether it also gives, when asked by name, the combinations that a check may cite and that it does not list."""

    def __init__(
        self, model: Model, names: Iterable[str], solution: Solution, paths: Any, plan: Plan, open_ended: bool = False
    ) -> None:
        own = model.copy()
        self.__dict__.update(
            _model=own,
            _solution=solution,
            _names={name: i for i, name in enumerate(names)},
            _paths=paths,
            _cases={},
            _plan=plan._replace(model=own) if plan.model is model else plan,
            _open_ended=open_ended and bool(own.case_kinds),
        )

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._model.copy()

    def __getitem__(self, name: str) -> CaseResult:
        if self._open_ended and isinstance(name, str) and name not in self._cases and name not in self._plan.factors:
            with suppress(InputError):
                self._cases[name] = late("solver.analysis").solve(self._model, [name])[name]
        if name not in self._cases:
            index = Named(self._names, "case or combination", int)[name]
            path = self._paths[index] if self._paths else None
            self._cases[name] = CaseResult(entries.name(name, "result"), self._model, self._solution, index, path)
        return self._cases[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def envelope(self, names: Iterable[str] | None = None, *, state: str | None = None) -> Envelope:
        """Over `names`, or else over the combinations of one limit `state`, "ultimate" or "service".

        By default it is the ultimate ones; without any, the service ones; and without those, the cases.
        """
        if names is not None:
            if state is not None:
                raise InputError('envelope: both "names" and "state" choose its results; give one')
            chosen = tuple([names] if isinstance(names, str) else names)
        elif state is None:
            chosen = tuple(self._leading())
        else:
            chosen = tuple(self._in_state(_STATES[entries.keyword(state, _STATES, "envelope", "state")]))
        if not chosen:
            raise InputError("envelope: it is over nothing; name at least one case or combination")
        ultimate = names is None and self._plan.states.get(chosen[0]) == ULTIMATE
        return Envelope(self, chosen, tuple(self._in_state(EQUILIBRIUM)) if ultimate else ())

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe solve --json` prints."""
        document = {"title": self._model.title, "results": {name: case.to_dict() for name, case in self.items()}}
        combined = [name for name in self if name in self._plan.states]
        if len(combined or self) > 1:
            document["envelope"] = self.envelope().to_dict()
        if self._in_state(ULTIMATE) and self._in_state(SERVICE):
            document["service_envelope"] = self.envelope(state="service").to_dict()
        return document

    def __repr__(self) -> str:
        return f"<Result for {entries.listing(self, 6)}>"

    def _repr_html_(self) -> str:
        return late("report.notebook").result_html(self)

    def _in_state(self, state: str) -> list[str]:
        return [name for name in self if self._plan.states.get(name) == state]

    def _leading(self) -> list[str]:
        """The results that matter most: see `envelope`."""
        return self._in_state(ULTIMATE) or self._in_state(SERVICE) or list(self)


# What trussfe's other packages need of a result. They are functions so that a user's editor does not offer them.


def solution_of(result: Result | CaseResult) -> Solution:
    """The arrays behind a result."""
    return result._solution


def row_of(case: CaseResult) -> int:
    """Its row in the weights of `solution_of(case)`."""
    return case._index


def solved_model(result: Result | CaseResult) -> Model:
    """The model as it was solved. Unlike `result.model` it is no copy, so it must not be changed."""
    return result._model


def solved_plan(result: Result) -> Plan:
    """The factors and the limit state of each of its results."""
    return result._plan


def has_load_paths(result: Result) -> bool:
    """Whether the analysis was non-linear, and so went in load steps."""
    return bool(result._paths)


def names_in_state(result: Result, state: str) -> list[str]:
    """The combinations of one limit state of `actions.families`."""
    return result._in_state(state)


def leading_names(result: Result) -> list[str]:
    """The ultimate combinations; without any, the service ones; and without those, the cases."""
    return result._leading()


def force_noise(case: CaseResult) -> float:
    """The size, in N, below which a force is round-off."""
    return case._force_noise


def buckling_factor_of(case: CaseResult) -> float | None:
    """The load factor if it is a buckling mode, and otherwise None."""
    return case._buckling_factor


def enveloped_result(envelope: Envelope) -> Result:
    """The result that an envelope was taken over."""
    return envelope._result
