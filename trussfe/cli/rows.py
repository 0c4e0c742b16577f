"""Moment coefficients as a table, CSV, JSON or a plot: what `calibrate` and `coefficients` share."""

import math
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from trussfe.cli import output
from trussfe.errors import InputError
from trussfe.report.tables import Table

Csv = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help='Write every row as CSV; "-" prints it.')]
Against = Annotated[
    str | None, typer.Option(metavar="NAME", help="The parameter along the plot; by default the one with most values.")
]
_MOST_ROWS, _MOST_COLUMNS, _BLOCK = 200, 12, 1 << 14


def as_file(csv: Path | None) -> Path | None:
    return None if csv == Path("-") else csv


def _rows(columns: Mapping[str, Any], shape: tuple[int, ...], most: int | None = None) -> Iterator[tuple[Any, ...]]:
    import numpy as np

    count = min(math.prod(shape), most or math.prod(shape))
    whole = [np.broadcast_to(column, shape) for column in columns.values()]
    with output.progress("writing") as progress:
        for first in range(0, count, _BLOCK):
            yield from zip(*(column.flat[first : min(first + _BLOCK, count)].tolist() for column in whole), strict=True)
            progress(first, count)


def _text(name: str, value: Any) -> str:
    if name == "slope" and math.isclose(1 / value, round(1 / value, 2)):
        return f"1:{1 / value:g}"
    return f"{value:.5g}" if isinstance(value, float) else str(value)


def _tables(k: Any, varied: Mapping[str, Any]) -> list[Table]:
    bays = list(dict.fromkeys(name.rpartition("_")[0] for name in k))
    title = "Moment coefficients k_mom = M / (q90 l²), computed; sagging is positive"
    if math.prod(k.shape) == 1:
        title = "".join(f"{name.item()}: " for name in varied.values()) + title
        cells = [f"{value:.4f}" for value in next(_rows(k, k.shape))]
        return [
            Table(
                title, ["bay", "left", "max", "right"], [[bay, *cells[3 * i : 3 * i + 3]] for i, bay in enumerate(bays)]
            )
        ]
    rows = [
        [*map(_text, varied, row), *(f"{value:.4f}" for value in row[len(varied) :])]
        for row in _rows({**varied, **k}, k.shape, _MOST_ROWS)
    ]
    if len(k) <= _MOST_COLUMNS:
        return [Table(title, [*varied, *k], rows, "")]
    first, names = len(varied), list(k)
    return [
        Table(
            title, [*varied, *names[i : i + 6]], [[*row[:first], *row[first + i : first + i + 6]] for row in rows], ""
        )
        for i in range(0, len(names), 6)
    ]


def present(
    k: Any,
    parameters: Mapping[str, Any],
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    against: str | None,
    labels: Mapping[str, object] | None = None,
) -> bool:
    """Write what the options ask for. Returns whether that was a table for people, which shows the first label."""
    labels = labels or {}
    varied = {name: values for name, values in k._inputs.items() if values.size > 1}
    if as_json and csv == Path("-"):
        raise InputError("--json and --csv -: both would print; give --csv a file")
    if plot:
        from trussfe.plot.pages import coefficient_page

        if not varied:
            raise InputError("--plot: no parameter varies; give one a list or a range, such as --slope 1:4..1:2")
        x = against.replace("-", "_") if against else max(varied, key=lambda name: varied[name].size)
        output.save_picture(coefficient_page(k, x), plot)
    columns = {**labels, **parameters, **k}
    if csv:
        from trussfe.io.spreadsheets import write_csv, write_rows

        if csv == Path("-"):
            write_rows(sys.stdout, list(columns), _rows(columns, k.shape))
            return False
        write_csv(csv, list(columns), _rows(columns, k.shape))
    if as_json:
        print('{"rows": [', end="")
        for i, row in enumerate(_rows(columns, k.shape)):
            print("," * bool(i), output.to_json(dict(zip(columns, row, strict=True))), sep="\n", end="")
        print("\n]}")
        return False
    names = dict(list(labels.items())[:1])
    output.show(*_tables(k, names | varied))
    if math.prod(k.shape) > _MOST_ROWS:
        output.show(f"These are the first {_MOST_ROWS} of {math.prod(k.shape)} trusses; --csv and --json give all.")
    return True
