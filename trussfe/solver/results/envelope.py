"""The extremes over several results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.solver.linear.arrays import Frame, size_of
from trussfe.solver.results.case_result import CaseResult
from trussfe.solver.results.members import Extreme, evaluate, field_index, kind_of
from trussfe.solver.results.named import Immutable
from trussfe.solver.results.solution import FORCES, Solution
from trussfe.solver.results.tie_breaking import first_greatest

if TYPE_CHECKING:
    from trussfe.solver.results.result import Result


class Governing(NamedTuple):
    value: float
    case: str


class Band(NamedTuple):
    """The least and the greatest value of a field, at places along a member."""

    x: np.ndarray
    low: np.ndarray
    high: np.ndarray


def _by_solution(result: Result, names: Iterable[str]) -> Iterator[Solution]:
    """Yield the named results in their order, each run that shares a solution as one."""
    for solution, cases in groupby(map(result.__getitem__, names), lambda case: case._solution):
        yield solution.rows([case._index for case in cases])


def _sizes(extremes: np.ndarray, kind: int, length: float) -> np.ndarray:
    """The size of each field's kind of quantity. It holds even for a field that is all round-off."""
    # N, V and M over a force, or u, the rotation and the deflection over a movement.
    units = np.array([1, 1, length] if kind == FORCES else [1, 1 / length, 1])
    return (np.abs(extremes[..., ::2]).max(axis=(0, 1, 3)) / units).max() * units


def _peaks(cases: Sequence[CaseResult], kind: int) -> tuple[np.ndarray, np.ndarray]:
    """The extremes as in `Solution.extremes`, and the results that give the largest and the smallest."""
    found = np.stack([case._solution.extremes(case._index, kind) for case in cases])
    highest = found[..., 0]
    lowest = found[..., 2]
    sizes = _sizes(found, kind, size_of(cases[0]._solution.frame))
    governing = np.stack([first_greatest(highest, sizes), first_greatest(-lowest, sizes)], axis=-1)
    extremes = np.take_along_axis(found, governing.repeat(2, axis=-1)[None], axis=0)[0]
    extremes[..., 0] = highest.max(axis=0)
    extremes[..., 2] = lowest.min(axis=0)
    return extremes, governing


class Envelope(Immutable):
    """The extremes over several results, each with the name of the one that governs; in a tie, the first."""

    names: tuple[str, ...]
    _result: Result
    _reacting: tuple[str, ...]
    """The names with those of static equilibrium, which count for the reactions alone."""
    _frame: Frame
    _by_kind: dict[int, tuple[np.ndarray, np.ndarray]]
    """The extremes by kind of field. Those of the movements are found when they are first asked for."""

    def __init__(self, result: Result, names: tuple[str, ...], lifting: tuple[str, ...] = ()) -> None:
        cases = [result[name] for name in names]
        self.__dict__.update(names=names, _reacting=names + lifting, _result=result)
        self.__dict__.update(_frame=cases[0]._solution.frame, _by_kind={FORCES: _peaks(cases, FORCES)})

    def max(self, member: str, field: str) -> Extreme:
        """The largest "N", "V", "M", "deflection", ... anywhere on the member in any of the results."""
        return self._extreme(member, field, 0)

    def min(self, member: str, field: str) -> Extreme:
        return self._extreme(member, field, 1)

    def reaction(self, node: str, direction: str) -> tuple[Governing, Governing]:
        """The smallest and the largest reaction in "x", "y" or "rz"."""
        i = NODE_DIRECTIONS.index(entries.keyword(direction, NODE_DIRECTIONS, "envelope", "direction"))
        supports = self._result._model.supports
        reactions = self._reactions[:, self._frame.node_index[entries.reference(node, supports, "result", "support")]]
        values = reactions[:, i]
        size = np.abs(reactions if NODE_DIRECTIONS[i] == "rz" else reactions[:, :2]).max()
        least = Governing(float(values.min()), self._reacting[first_greatest(-values, size)])
        return least, Governing(float(values.max()), self._reacting[first_greatest(values, size)])

    def to_dict(self) -> Data:
        fields = ("N", "V", "M", "deflection")
        return {
            member: {
                key: {field: self._extreme(member, field, which)._asdict() for field in fields}
                for which, key in enumerate(("max", "min"))
            }
            for member in self._frame.member_index
        }

    def __repr__(self) -> str:
        return f"<Envelope of {entries.listing(self.names, 6)}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").envelope_html(self)

    @cached_property
    def _reactions(self) -> np.ndarray:
        """The reactions by result, node and direction."""
        parts = _by_solution(self._result, self._reacting)
        return np.concatenate([np.tensordot(part.weights, part.at_nodes[:, :, 1], 1) for part in parts])

    def _extreme(self, member: str, field: str, which: int) -> Extreme:
        index = self._frame.member_index
        m = index[entries.reference(member, index, "envelope", "member")]
        kind, f = kind_of(field)
        if kind not in self._by_kind:
            self._by_kind[kind] = _peaks([self._result[name] for name in self.names], kind)
        extremes, governing = self._by_kind[kind]
        value, place = extremes[m, f, 2 * which : 2 * which + 2].tolist()
        return Extreme(value, place, self.names[governing[m, f, which]])


def enveloped_result(envelope: Envelope) -> Result:
    """The result that an envelope was taken over."""
    return envelope._result


def bands(envelope: Envelope, field: str, points: int) -> dict[str, Band]:
    """The band of each member for drawing, with `points` on each stretch between loads as in `MemberResult.diagram`."""
    t = np.linspace(0, 1, points)
    parts = list(_by_solution(envelope._result, envelope.names))
    found = {}
    for name, member in envelope._frame.member_index.items():
        curves = []
        for part in parts:
            first, bounds, coefficients = part.pieces
            own = slice(first[member], first[member + 1])
            by_column = evaluate(coefficients[own, :, field_index(field), None], t)
            curves.append(part.weights @ np.hstack(list(by_column)))
        x = bounds[own, :1] * (1 - t) + bounds[own, 1:] * t
        values = np.concatenate(curves)
        found[name] = Band(x.ravel(), values.min(axis=0), values.max(axis=0))
    return found
