"""A result as one long CSV table, which pivots well."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussfe.disk import PathLike
from trussfe.io.spreadsheets import write_csv
from trussfe.solver.results.result import CaseResult, Result

_NODE_UNITS = {"displacements": ("mm", "mm", "rad"), "reactions": ("N", "N", "Nmm")}
_MEMBER_UNITS = {"N": "N", "V": "N", "M": "Nmm", "u": "mm", "rotation": "rad", "deflection": "mm"}


class _Row(NamedTuple):
    result: str
    table: str
    name: str
    place: str
    at: float | str
    quantity: str
    value: float
    unit: str


def _rows(name: str, case: CaseResult) -> Iterator[_Row]:
    data = case.to_dict()
    for table, units in _NODE_UNITS.items():
        for node, values in data[table].items():
            for (direction, value), unit in zip(values.items(), units, strict=True):
                yield _Row(name, table, node, "", "", direction, value, unit)
    for member, values in data["members"].items():
        ends = {"start": 0.0, "end": case.members[member].length}
        for place in ("start", "end", "max", "min"):
            for quantity, unit in _MEMBER_UNITS.items():
                at = ends[place] if place in ends else values[f"{place}_at"][quantity]
                yield _Row(name, "members", member, place, at, quantity, values[place][quantity], unit)


def write_results(result: Result, path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    rows = (row for name, case in result.items() for row in _rows(name, case))
    write_csv(path, _Row._fields, rows, inputs)
