"""Moment coefficients as a table, CSV, JSON or a plot: what `calibrate` and `coefficients` share."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from trussfe.cli import output, status
from trussfe.errors import InputError
from trussfe.report.blocks import Table

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from trussfe.solver.batch.labelled import Sweep

    _Columns = Mapping[str, ArrayLike]

Csv = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help='Write every row as CSV; "-" prints it.')]
Against = Annotated[
    str | None, typer.Option(metavar="NAME", help="The parameter along the plot; by default the one with most values.")
]
_Row = tuple[float | str, ...]
_MOST_ROWS = 200
_MOST_COLUMNS = 12
_SPLIT_COLUMNS = 6
"""The number of coefficients in each table, where they are too many for one."""
_BLOCK = 1 << 14


class BayColumns(NamedTuple):
    """The title, places and decimals of the figures that are printed for each bay."""

    title: str
    places: tuple[str, ...]
    decimals: int

    def text(self, value: float | str) -> str:
        return f"{value:z.{self.decimals}f}"


K_MOM = BayColumns(
    "Moment coefficients k_mom = M / (q90 l²), computed; sagging is positive", ("left", "max", "right"), 4
)
ZEROS = BayColumns("Places of zero moment, in mm on plan from the left heel; nan is none", ("first", "second"), 0)


def as_file(csv: Path | None) -> Path | None:
    return None if csv == Path("-") else csv


def write_csv(csv: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write rows to a file, or print them if its name is "-"."""
    from trussfe.io import spreadsheets

    if as_file(csv):
        spreadsheets.write_csv(csv, header, rows)
    else:
        spreadsheets.write_rows(sys.stdout, header, rows)


def _rows(columns: _Columns, shape: tuple[int, ...], most: int | None = None) -> Iterator[_Row]:
    import numpy as np

    count = min(math.prod(shape), most or math.prod(shape))
    whole = [np.broadcast_to(column, shape) for column in columns.values()]
    with output.progress("writing") as progress:
        for first in range(0, count, _BLOCK):
            last = min(first + _BLOCK, count)
            block = [column.flat[first:last].tolist() for column in whole]
            yield from zip(*block, strict=True)
            progress(first, count)


def _text(name: str, value: float | str) -> str:
    if name == "slope" and not isinstance(value, str) and math.isclose(1 / value, round(1 / value, 2)):
        return f"1:{1 / value:g}"
    return f"{value:.5g}" if isinstance(value, float) else str(value)


def _one_truss(k: Sweep, labels: _Columns, figures: BayColumns) -> Table:
    by_bay: dict[str, list[str]] = {}
    for name, value in zip(k, next(_rows(k, k.shape)), strict=True):
        bay, _, _ = name.rpartition("_")
        by_bay.setdefault(bay, []).append(figures.text(value))
    names = next(_rows(labels, k.shape), ())
    title = ": ".join([*map(str, names), figures.title])
    return Table(title, ["bay", *figures.places], [[bay, *cells] for bay, cells in by_bay.items()])


def _many_trusses(k: Sweep, varied: _Columns, figures: BayColumns) -> Iterator[Table]:
    names = list(k)
    width = len(names) if len(names) <= _MOST_COLUMNS else _SPLIT_COLUMNS
    for first in range(0, len(names), width):
        shown = {name: k[name] for name in names[first : first + width]}
        rows = []
        for row in _rows({**varied, **shown}, k.shape, _MOST_ROWS):
            coefficients = [figures.text(value) for value in row[len(varied) :]]
            rows.append([*map(_text, varied, row), *coefficients])
        yield Table(figures.title, [*varied, *shown], rows, "")


def _print_json(columns: _Columns, shape: tuple[int, ...]) -> None:
    """Print the columns as JSON row by row, as there may be millions."""
    print('{"rows": [', end="")
    separator = "\n"
    for row in _rows(columns, shape):
        print(separator + output.to_json(dict(zip(columns, row, strict=True))), end="")
        separator = ",\n"
    warnings = list(dict.fromkeys(status.WARNINGS_SHOWN))
    print(f'\n], "warnings": {output.to_json(warnings)}}}' if warnings else "\n]}")


def present(
    k: Sweep,
    parameters: _Columns,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    against: str | None,
    labels: _Columns | None = None,
    figures: BayColumns = K_MOM,
    more: _Columns | None = None,
) -> bool:
    """Write what the options ask for. Returns whether that was a table for people, which shows the first label."""
    from trussfe.solver.batch.labelled import inputs_of

    labels = labels or {}
    varied = {name: values for name, values in inputs_of(k).items() if values.size > 1}
    if as_json and csv == Path("-"):
        raise InputError("--json and --csv -: both would print; give --csv a file")
    if plot:
        from trussfe.plot.pages import coefficient_page

        if not varied:
            raise InputError("--plot: no parameter varies; give one a list or a range, such as --slope 1:4..1:2")
        x = against.replace("-", "_") if against else max(varied, key=lambda name: varied[name].size)
        output.save_picture(coefficient_page(k, x), plot)
    columns = {**labels, **parameters, **k, **(more or {})}
    if csv:
        write_csv(csv, list(columns), _rows(columns, k.shape))
    if csv == Path("-"):
        return False
    if as_json:
        _print_json(columns, k.shape)
        return False
    first_label = dict(list(labels.items())[:1])
    count = math.prod(k.shape)
    if count == 1:
        output.show(_one_truss(k, first_label, figures))
    else:
        output.show(*_many_trusses(k, first_label | varied, figures))
    if count > _MOST_ROWS:
        output.show(f"These are the first {_MOST_ROWS} of {count} trusses; --csv and --json give all.")
    return True
