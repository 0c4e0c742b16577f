"""A table of k_mom for a family of any truss, keyed on what the user chooses, and searched for safety."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.disk import PathLike
from trussfe.errors import InputError, located
from trussfe.methods import family_file, family_search, varied, worst_case
from trussfe.methods.family_search import OUTWARDS, SIDES, Evidence, Progress
from trussfe.methods.truss_family import Batch, TrussFamily, batch_of
from trussfe.methods.varied import Setting
from trussfe.model import entries
from trussfe.model.entries import Data, GivenData
from trussfe.trusses.truss import Truss

Array = np.ndarray
KIND = "k_mom table by bay"
DECIMALS = 4
_MOST_CELLS = 2000
_RESERVE = 0.005
"""Of a cell's width. It is added on each side, as a search can miss the very top of a peak."""


class Row(NamedTuple):
    keys: Mapping[str, Setting]
    low: Mapping[str, float]
    """By the names of `bay_coefficients`."""
    high: Mapping[str, float]


def _interpolated(family: TrussFamily, by: Sequence[str], cells: Array, batch: Batch) -> Array:
    """By side, place and truss. `cells` is by each key, side and place, and is linear in each key between cells."""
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
    total = np.zeros((1, *cells.shape[-2:]))
    for corner in product(*neighbours):
        weight = np.prod([share for _, share in corner], axis=0)
        total = total + np.reshape(weight, (-1, 1, 1)) * cells[tuple(index for index, _ in corner)]
    return np.moveaxis(total, 0, -1)


def _widened(cells: Array, amounts: Array) -> Array:
    """Rounded outwards, so that the table that is searched is the one that is printed."""
    outwards = OUTWARDS[:, None]
    return outwards * worst_case.rounded_up(outwards * cells + amounts, DECIMALS) + 0.0


def _reserve(excess: Array) -> Array:
    return worst_case.with_reserve(np.maximum(excess, -1.0))


def _boxes(family: TrussFamily, by: Sequence[str]) -> list[tuple[slice, ...]]:
    """The cells at the corners of each space in which the table is interpolated."""
    axes = []
    for key in by:
        count = len(family.keys[key].values)
        width = 1 if family.keys[key].discrete else min(count, 2)
        axes.append([slice(first, first + width) for first in range(count - width + 1)])
    return list(product(*axes))


def _searched_cells(
    family: TrussFamily, by: Sequence[str], rng: np.random.Generator, progress: Progress | None
) -> Array:
    """Each cell's envelope, widened by as much as the frame lies outside the interpolation next to it."""
    shape = tuple(len(family.keys[key].values) for key in by)
    if math.prod(shape) > _MOST_CELLS:
        raise InputError(f"by: it makes {math.prod(shape)} cells, past the limit of {_MOST_CELLS}; give fewer values")
    boxes = _boxes(family, by)
    searches = math.prod(shape) + len(boxes)
    tell = progress or (lambda done, total: None)

    envelopes = []
    for part in family.parts(by):
        envelopes.append(family_search.envelope(part, rng))
        tell(len(envelopes), searches)
    cells = np.reshape(envelopes, (*shape, len(SIDES), -1))

    amounts = np.zeros(cells.shape)
    for done, box in enumerate(boxes, len(envelopes) + 1):
        part = family.narrowed({key: family.keys[key].values[own] for key, own in zip(by, box, strict=True)})
        found = family_search.excess(part, partial(_interpolated, family, by, cells), rng)
        amounts[box] = np.maximum(amounts[box], _reserve(found.values))
        tell(done, searches)
    return _widened(cells, amounts + _RESERVE * np.diff(cells, axis=-2))


@dataclass(frozen=True, eq=False)
class BayTable:
    """The least and the greatest k_mom of a `TrussFamily`, in a cell for each listed value of the keys `by`.

    Between the cells of a number it is interpolated linearly. `BayTable.calibrate` makes one.
    """

    family: TrussFamily
    by: tuple[str, ...]
    evidence: Evidence
    _cells: Array

    @classmethod
    def calibrate(
        cls, family: TrussFamily, by: Sequence[str] = (), *, seed: int = 1984, progress: Progress | None = None
    ) -> BayTable:
        """Search each cell and each space between cells, and widen the table until a last search breaks nothing."""
        keys = family.read_keys(by)
        rng = np.random.default_rng(seed)
        family_search.check_loads(family, rng)
        cells = _searched_cells(family, keys, rng, progress)
        while True:
            bounds = partial(_interpolated, family, keys, cells)
            last = family_search.excess(family, bounds, rng)
            if (last.values <= 0).all():
                return cls(family, keys, family_search.evidence(family, bounds, last, seed), cells)
            cells = _widened(cells, _reserve(last.values))

    @property
    def rows(self) -> list[Row]:
        bounds = self._cells.reshape(-1, *self._cells.shape[-2:])
        return [
            Row(keys, family_file.by_place(self.family, low), family_file.by_place(self.family, high))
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
        return self._between(settings)

    def _between(self, settings: Mapping[str, Setting]) -> dict[str, tuple[float, float]]:
        found = _interpolated(self.family, self.by, self._cells, batch_of(settings))[:, :, 0]
        low, high = (family_file.by_place(self.family, side) for side in found)
        return {place: (low[place], high[place]) for place in low}

    def bounds(self, truss: Truss) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom of a truss. One that is outside the family is an error."""
        return self._between(self.family.settings_of(truss))

    def outside(self, truss: Truss) -> list[str]:
        """How a truss lies outside the family, in which case the table says nothing about it."""
        return self.family.outside(truss)

    def to_dict(self) -> Data:
        rows = [{**row.keys, "low": row.low, "high": row.high} for row in self.rows]
        return family_file.write(KIND, family_file.Head(self.family, self.by, self.evidence), rows)

    @classmethod
    def from_dict(cls, data: GivenData) -> BayTable:
        head = family_file.read_head(KIND, data)
        cells = []
        for number, row in enumerate(family_file.read_rows(data["rows"], head, SIDES), 1):
            low, high = (family_file.read_by_place(row[side], head.family, f"row {number}, {side}") for side in SIDES)
            if (low > high).any() or (np.isnan(low) != np.isnan(high)).any():
                raise InputError(f"row {number}: its bounds are missing or out of order; calibrate the table again")
            cells.append([low, high])
        shape = [len(head.family.keys[key].values) for key in head.by]
        return cls(*head, np.reshape(cells, (*shape, len(SIDES), -1)))

    def save(self, path: PathLike) -> None:
        """Write it as JSON or TOML, with its truss and its family."""
        late("io.data").write_data(path, self.to_dict())

    @classmethod
    def load(cls, path: PathLike) -> BayTable:
        data = late("io.data").read_data(path)
        with located(path):
            return cls.from_dict(data)

    def __repr__(self) -> str:
        return f"<BayTable by {', '.join(self.by) or 'no key'}>"

    def _repr_html_(self) -> str:
        return late("report.notebook").show(late("report.own_tables").blocks(self))
