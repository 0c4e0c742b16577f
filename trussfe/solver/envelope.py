"""The extremes over several results."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.solver.arrays import size_of
from trussfe.solver.case_result import case_solution, row_of
from trussfe.solver.members import Extreme, field_index
from trussfe.solver.named import Immutable
from trussfe.solver.ties import first_greatest

if TYPE_CHECKING:
    from trussfe.solver.result import Result


class Governing(NamedTuple):
    value: float
    case: str


def _sizes(extremes: np.ndarray, length: float) -> np.ndarray:
    """By field, the size of its kind of quantity. It holds even for a field that is all round-off."""
    normal, shear, moment, u, rotation, deflection = np.abs(extremes[..., ::2]).max(axis=(0, 1, 3))
    force = max(normal, shear, moment / length)
    movement = max(u, deflection, rotation * length)
    return np.array([force, force, force * length, movement, movement / length, movement])


class Envelope(Immutable):
    """The extremes over several results, each with the name of the one that governs; in a tie, the first."""

    names: tuple[str, ...]
    _result: Result
    _reacting: tuple[str, ...]
    """With the combinations of static equilibrium, which count for the reactions alone."""
    _member_index: dict[str, int]
    _peaks: np.ndarray
    _governing: np.ndarray

    def __init__(self, result: Result, names: tuple[str, ...], lifting: tuple[str, ...] = ()) -> None:
        found = np.stack([case_solution(result[name]).extremes(row_of(result[name])) for name in names])
        highest = found[..., 0]
        lowest = found[..., 2]
        sizes = _sizes(found, size_of(case_solution(result[names[0]]).frame))
        governing = np.stack([first_greatest(highest, sizes), first_greatest(-lowest, sizes)], axis=-1)
        peaks = np.take_along_axis(found, governing.repeat(2, axis=-1)[None], axis=0)[0]
        peaks[..., 0] = highest.max(axis=0)
        peaks[..., 2] = lowest.min(axis=0)
        self.__dict__.update(
            names=names,
            _reacting=names + lifting,
            _result=result,
            _member_index=case_solution(result[names[0]]).frame.member_index,
            _peaks=peaks,
            _governing=governing,
        )

    def max(self, member: str, field: str) -> Extreme:
        """The largest "N", "V", "M", "deflection", ... anywhere on the member in any of the results."""
        return self._extreme(member, field, 0)

    def min(self, member: str, field: str) -> Extreme:
        return self._extreme(member, field, 1)

    def reaction(self, node: str, direction: str) -> tuple[Governing, Governing]:
        """The smallest and the largest reaction in "x", "y" or "rz"."""
        i = NODE_DIRECTIONS.index(entries.keyword(direction, NODE_DIRECTIONS, "envelope", "direction"))
        reactions = np.array([self._result[name].reactions[node] for name in self._reacting])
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
            for member in self._member_index
        }

    def __repr__(self) -> str:
        return f"<Envelope of {entries.listing(self.names, 6)}>"

    def _repr_html_(self) -> str:
        return late("report.notebook").envelope_html(self)

    def _extreme(self, member: str, field: str, which: int) -> Extreme:
        index = self._member_index
        m = index[entries.reference(member, index, "envelope", "member")]
        f = field_index(field)
        value, place = self._peaks[m, f, 2 * which : 2 * which + 2].tolist()
        return Extreme(value, place, self.names[self._governing[m, f, which]])


def enveloped_result(envelope: Envelope) -> Result:
    """The result that an envelope was taken over."""
    return envelope._result
