"""A result as one long CSV table, which pivots well."""

from collections.abc import Iterator

from trussfe.disk import PathLike
from trussfe.io.spreadsheets import write_csv
from trussfe.solver.results.result import CaseResult, Result

_HEADER = ("result", "table", "name", "place", "at", "quantity", "value", "unit")
_NODE_UNITS = {"displacements": ("mm", "mm", "rad"), "reactions": ("N", "N", "Nmm")}
_MEMBER_UNITS = {"N": "N", "V": "N", "M": "Nmm", "u": "mm", "rotation": "rad", "deflection": "mm"}


def _rows(name: str, case: CaseResult) -> Iterator[tuple[str | float, ...]]:
    data = case.to_dict()
    for table, units in _NODE_UNITS.items():
        for node, values in data[table].items():
            for (direction, value), unit in zip(values.items(), units, strict=True):
                yield name, table, node, "", "", direction, value, unit
    for member, values in data["members"].items():
        ends = {"start": 0.0, "end": case.members[member].length}
        for place in ("start", "end", "max", "min"):
            for quantity, unit in _MEMBER_UNITS.items():
                at = ends[place] if place in ends else values[f"{place}_at"][quantity]
                yield name, "members", member, place, at, quantity, values[place][quantity], unit


def write_results(result: Result, path: PathLike) -> None:
    rows = (row for name, case in result.items() for row in _rows(name, case))
    write_csv(path, _HEADER, rows)
