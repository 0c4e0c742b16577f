"""The base of `BayTable` and `BayFormula`, and their file: the family, the evidence, and a row for each cell."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.errors import InputError, located
from trussfe.methods.calibration import by_cause
from trussfe.methods.calibration.by_cause import NOT_FOR_DESIGN, ByCause, CauseBounds, bounds_by_name
from trussfe.methods.calibration.family_search import Evidence
from trussfe.methods.calibration.spread import VarianceShares
from trussfe.methods.calibration.stored import Stored, read_number
from trussfe.methods.calibration.truss_family import Batch, TrussFamily, batch_of, described
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.calibration.waste import Record, read_ratios, write_ratios
from trussfe.model import document, entries
from trussfe.model.entries import Data
from trussfe.trusses.truss import Truss

_KEYS = ("format", "kind", "truss", "vary", "by", "rows", "search", "baseline", "spread")


class Head(NamedTuple):
    family: TrussFamily
    by: tuple[str, ...]
    evidence: Evidence


def cells(family: TrussFamily, by: Sequence[str]) -> Iterator[dict[str, Setting]]:
    """The keys of each cell, with the last key changing fastest."""
    for values in product(*(family.keys[key].values for key in by)):
        yield dict(zip(by, values, strict=True))


def _read_numbers(given: object, family: TrussFamily, place: str) -> dict[str, float]:
    found = entries.table(given, family.places, place)
    return {name: read_number(value, f"{place}, {name}") for name, value in found.items()}


def read_by_place(given: object, family: TrussFamily, place: str) -> np.ndarray:
    found = _read_numbers(given, family, place)
    return np.array([found.get(name, np.nan) for name in family.places])


def by_place(family: TrussFamily, values: np.ndarray) -> dict[str, float]:
    return {name: value for name, value in zip(family.places, values.tolist(), strict=True) if np.isfinite(value)}


def read_head(kind: str, given: object, more: Sequence[str] = ()) -> Head:
    data = entries.mapping(given, "top level")
    if data.get("kind") != kind:
        raise InputError(f"top level: it is not a {kind}; make one with `trussfe table FILE --vary ... --output FILE`")
    entries.table(data, (*_KEYS, *more, "by_cause"), "top level")
    if missing := [key for key in (*_KEYS, *more) if key not in data]:
        raise InputError(f'top level: the key "{missing[0]}" is missing; calibrate it again')
    document.check_format(data["format"])
    with located("truss"):
        truss = Truss.from_dict(data["truss"])
    family = TrussFamily._saved(truss, data["vary"])
    search = Record.from_dict(data["search"])
    baseline = read_ratios(data["baseline"], "baseline")
    shares = entries.table(data["spread"], family.keys, "spread")
    spread = VarianceShares({key: _read_numbers(own, family, "spread") for key, own in shares.items()})
    return Head(family, family.read_keys(data["by"]), Evidence(search, baseline, spread))


def read_rows(given: object, head: Head, fields: Sequence[str]) -> Iterator[Mapping[str, object]]:
    """Yield each cell's row, checked to have that cell's keys."""
    rows = entries.sequence(given, "rows")
    wanted = cells(head.family, head.by)
    for number, row in enumerate(rows, 1):
        own = entries.table(row, (*head.by, *fields, "causes"), f"row {number}", (*head.by, *fields))
        if {key: own[key] for key in head.by} != next(wanted, None):
            raise InputError(f'row {number}: its keys are not those that "vary" gives it; calibrate it again')
        yield own
    if (lacking := next(wanted, None)) is not None:
        raise InputError(f"rows: that for {described(lacking) or 'the family'} is missing; calibrate it again")


@dataclass(frozen=True, eq=False)
class FamilyBounds(Stored):
    family: TrussFamily
    by: tuple[str, ...]
    evidence: Evidence
    causes: ByCause | None = field(default=None, kw_only=True)
    """The coefficients for design. A file of an earlier release has none, nor has one of a non-linear frame."""

    @abstractmethod
    def _k_mom_bounds(self, batch: Batch) -> np.ndarray:
        """Return the bounds on k_mom, by side, place and truss."""

    @abstractmethod
    def _cause_bounds(self, causes: ByCause, batch: Batch) -> np.ndarray:
        """Return the bounds on the coefficients by cause, by side, entry and truss."""

    def bounds(self, truss: Truss) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom of a truss, with no frame solved. One that is outside the family is an error."""
        return self.bounds_at(self.family.settings_of(truss))

    def bounds_at(self, settings: Mapping[str, Setting]) -> dict[str, tuple[float, float]]:
        """The low and the high k_mom for values of the varied keys, as `TrussFamily.settings_of` gives them."""
        low, high = (by_place(self.family, side[:, 0]) for side in self._k_mom_bounds(batch_of(settings)))
        return {place: (low[place], high[place]) for place in low}

    def bounds_by_cause(self, truss: Truss) -> CauseBounds:
        """The low and the high coefficients of a truss for design, by cause and place."""
        if self.causes is None:
            raise InputError(f"table: {NOT_FOR_DESIGN} Calibrate it again, for a truss that is linear")
        found = self._cause_bounds(self.causes, batch_of(self.family.settings_of(truss)))
        return bounds_by_name(self.causes.entries, found[:, :, 0])

    def outside(self, truss: Truss) -> list[str]:
        """List how a truss lies outside the family, in which case the bounds say nothing about it."""
        return self.family.outside(truss)

    def _file(self, kind: str, rows: list[Data]) -> Data:
        return {
            "format": document.FORMAT,
            "kind": kind,
            **self.family.to_dict(),
            "by": list(self.by),
            **by_cause.write(self.causes, rows),
            "search": self.evidence.search.to_dict(),
            "baseline": write_ratios(self.evidence.baseline),
            "spread": {key: dict(shares) for key, shares in self.evidence.spread.shares.items()},
        }

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.bay_tables").blocks(self))
