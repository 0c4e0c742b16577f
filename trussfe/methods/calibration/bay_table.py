"""A table of k_mom for a family of any truss, keyed on what the user chooses, and searched for safety."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count, product
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import by_cause, family_file, family_search, varied, widening
from trussfe.methods.calibration.by_cause import ByCause
from trussfe.methods.calibration.family_file import FamilyBounds
from trussfe.methods.calibration.family_search import SIDES, BoundedCoefficients, Excess, Progress
from trussfe.methods.calibration.stored import read_number
from trussfe.methods.calibration.truss_family import Batch, TrussFamily
from trussfe.methods.calibration.varied import Setting
from trussfe.model import entries
from trussfe.model.entries import Data, GivenData

Array = np.ndarray
KIND = "k_mom table by bay"
DECIMALS = 4
_MOST_CELLS = 2000
_RESERVE = 0.005
"""The share of a cell's width that is added on each side, as a search can miss the very top of a peak."""


class TableRow(NamedTuple):
    keys: Mapping[str, Setting]
    low: Mapping[str, float]
    """The low bounds, by the names of `bay_coefficients`."""
    high: Mapping[str, float]


def _interpolated(family: TrussFamily, by: Sequence[str], cells: Array, batch: Batch) -> Array:
    """Interpolate `cells` (by each key, side and place) linearly, to bounds by side, place and truss."""
    neighbours = []
    for key in by:
        listed = family.keys[key].values
        if family.keys[key].discrete:
            position = np.sum([index * (batch[key] == word) for index, word in enumerate(listed)], axis=0)
            neighbours.append([(position, np.ones(len(position)))])
        else:
            position = np.interp(batch[key], np.array(listed), np.arange(len(listed)))
            share = position % 1
            neighbours.append([(position.astype(int), 1 - share), (np.ceil(position).astype(int), share)])
    by_place = np.moveaxis(cells, (-2, -1), (0, 1))
    total = np.zeros((*cells.shape[-2:], 1))
    for corner in product(*neighbours):
        weight = np.prod([share for _, share in corner], axis=0)
        total = total + weight * by_place[:, :, *(index for index, _ in corner)].reshape(*cells.shape[-2:], -1)
    return total


def _widened(cells: Array, excess: Array) -> Array:
    return widening.widened(cells, widening.with_reserve(excess), DECIMALS)


def _boxes(family: TrussFamily, by: Sequence[str]) -> list[tuple[slice, ...]]:
    """The cells at the corners of each space in which the table is interpolated."""
    axes = []
    for key in by:
        count = len(family.keys[key].values)
        width = 1 if family.keys[key].discrete else min(count, 2)
        axes.append([slice(first, first + width) for first in range(count - width + 1)])
    return list(product(*axes))


def _shape(family: TrussFamily, by: Sequence[str]) -> tuple[int, ...]:
    return tuple(len(family.keys[key].values) for key in by)


class _Calibration(NamedTuple):
    family: TrussFamily
    by: Sequence[str]
    rng: np.random.Generator
    step_done: Callable[[], None]

    def cells(
        self,
        of: BoundedCoefficients,
        envelope: Callable[[TrussFamily, np.random.Generator, BoundedCoefficients], Array],
        starts: int,
    ) -> tuple[Array, Excess]:
        """Return the table's cells, and the last search, which found no truss outside them.

        Each is its envelope, widened by as much as the frame lies outside the interpolation next to it.
        """
        family, by, rng, step_done = self
        envelopes = []
        for part in family.parts(by):
            envelopes.append(envelope(part, rng, of))
            step_done()
        cells = np.reshape(envelopes, (*_shape(family, by), len(SIDES), -1))

        amounts = np.zeros(cells.shape)
        for box in _boxes(family, by):
            part = family.narrowed({key: family.keys[key].values[own] for key, own in zip(by, box, strict=True)})
            found = family_search.excess(part, of, partial(_interpolated, family, by, cells), rng, starts)
            amounts[box] = np.maximum(amounts[box], widening.with_reserve(found.values))
            step_done()
        cells = widening.widened(cells, amounts + _RESERVE * np.diff(cells, axis=-2), DECIMALS)
        return family_search.made_safe(family, of, cells, partial(_interpolated, family, by), _widened, rng, starts)

    def by_cause(self) -> ByCause | None:
        own = by_cause.entries_of(self.family, self.rng)
        if not own:
            return None
        of = by_cause.tabulated(self.family, own)
        cells, last = self.cells(of, family_search.sampled_envelope, by_cause.STARTS)
        bounds = partial(_interpolated, self.family, self.by, cells)
        return by_cause.with_evidence(self.family, own, cells.reshape(-1, *cells.shape[-2:]), bounds, last, self.rng)


@dataclass(frozen=True, eq=False)
class BayTable(FamilyBounds):
    """The least and the greatest k_mom of a `TrussFamily`, in a cell for each listed value of the keys `by`.

    Between the cells of a number it is interpolated linearly. `BayTable.calibrate` makes one.
    """

    _cells: Array

    @classmethod
    def calibrate(
        cls, family: TrussFamily, by: Sequence[str] = (), *, seed: int = 1984, progress: Progress | None = None
    ) -> BayTable:
        """Search each cell and each space between cells, and widen the table until a last search breaks nothing."""
        keys = family.read_keys(by)
        cell_count = math.prod(_shape(family, keys))
        if cell_count > _MOST_CELLS:
            raise InputError(f"by: it makes {cell_count} cells, past the limit of {_MOST_CELLS}; give fewer values")
        steps = 2 * (cell_count + len(_boxes(family, keys)))
        done = count(1)
        rng = np.random.default_rng(seed)
        calibration = _Calibration(family, keys, rng, lambda: progress(next(done), steps) if progress else None)
        family_search.check_loads(family, rng)
        cells, last = calibration.cells(family_search.k_mom_of(family), family_search.envelope, starts=4)
        evidence = family_search.evidence(family, partial(_interpolated, family, keys, cells), last, seed)
        return cls(family, keys, evidence, cells, causes=calibration.by_cause())

    @property
    def rows(self) -> list[TableRow]:
        bounds = self._cells.reshape(-1, *self._cells.shape[-2:])
        return [
            TableRow(keys, family_file.by_place(self.family, low), family_file.by_place(self.family, high))
            for keys, (low, high) in zip(family_file.cells(self.family, self.by), bounds, strict=True)
        ]

    def at(self, keys: Mapping[str, float | str]) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom at a value of each key of `by`. It refuses to extrapolate."""
        settings = {}
        for key, given in entries.table(keys, self.by, "keys", self.by).items():
            settings[key] = varied.read_setting(key, given, key)
            if not self.family.keys[key].holds(settings[key]):
                covered = self.family.keys[key].extent
                raise InputError(f"{key}: the table covers {covered}, and does not extrapolate; calibrate a wider one")
        return self.bounds_at(settings)

    def _k_mom_bounds(self, batch: Batch) -> Array:
        return _interpolated(self.family, self.by, self._cells, batch)

    def _cause_bounds(self, causes: ByCause, batch: Batch) -> Array:
        cells = causes.values.reshape(*_shape(self.family, self.by), *causes.values.shape[1:])
        return _interpolated(self.family, self.by, cells, batch)

    def to_dict(self) -> Data:
        return self._file(KIND, [{**row.keys, "low": row.low, "high": row.high} for row in self.rows])

    @classmethod
    def from_dict(cls, data: GivenData) -> BayTable:
        head = family_file.read_head(KIND, data)
        cells = []
        rows = list(family_file.read_rows(data["rows"], head, SIDES))
        for number, row in enumerate(rows, 1):
            low, high = (family_file.read_by_place(row[side], head.family, f"row {number}, {side}") for side in SIDES)
            if (low > high).any() or (np.isnan(low) != np.isnan(high)).any():
                raise InputError(f"row {number}: its bounds are missing or out of order; calibrate the table again")
            cells.append([low, high])
        causes = by_cause.read(data.get("by_cause"), rows, head.family, read_number)
        if causes and (np.diff(causes.values, axis=1) < 0).any():
            raise InputError("rows: the bounds of a cause are out of order; calibrate the table again")
        return cls(*head, np.reshape(cells, (*_shape(head.family, head.by), len(SIDES), -1)), causes=causes)

    def __repr__(self) -> str:
        return f"<BayTable by {', '.join(self.by) or 'no key'}>"
