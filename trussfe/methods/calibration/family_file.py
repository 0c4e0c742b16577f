"""The file of a `BayTable` or a `BayFormula`: the family, the evidence, and a row for each cell."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError, located
from trussfe.methods.calibration import by_cause
from trussfe.methods.calibration.family_search import Evidence
from trussfe.methods.calibration.spread import VarianceShares
from trussfe.methods.calibration.truss_family import TrussFamily, described
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.calibration.waste import Record, read_ratios, write_ratios
from trussfe.model import document, entries, units
from trussfe.model.entries import Data, GivenData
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


def write(kind: str, head: Head, rows: list[Data], causes: by_cause.ByCause | None) -> Data:
    return {
        "format": document.FORMAT,
        "kind": kind,
        **head.family.to_dict(),
        "by": list(head.by),
        **by_cause.write(causes, rows),
        "search": head.evidence.search.to_dict(),
        "baseline": write_ratios(head.evidence.baseline),
        "spread": {key: dict(shares) for key, shares in head.evidence.spread.shares.items()},
    }


def _read_numbers(given: object, family: TrussFamily, place: str) -> dict[str, float]:
    found = entries.table(given, family.places, place)
    return {name: units.quantity(value, units.NUMBER, f"{place}, {name}") for name, value in found.items()}


def read_by_place(given: object, family: TrussFamily, place: str) -> np.ndarray:
    found = _read_numbers(given, family, place)
    return np.array([found.get(name, np.nan) for name in family.places])


def by_place(family: TrussFamily, values: np.ndarray) -> dict[str, float]:
    return {name: value for name, value in zip(family.places, values.tolist(), strict=True) if np.isfinite(value)}


def read_head(kind: str, data: GivenData, more: Sequence[str] = ()) -> Head:
    if entries.mapping(data, "top level").get("kind") != kind:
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
