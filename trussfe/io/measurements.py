"""Columns of test results in a CSV file or a workbook."""

from collections.abc import Collection
from typing import NamedTuple

from trussfe.disk import PathLike
from trussfe.errors import InputError
from trussfe.io.sheets.cells import folded, is_label_heading, split_heading
from trussfe.io.sheets.sheet import Sheet, read_sheet
from trussfe.io.sheets.summaries import check_for_summaries, refuse_named_summaries
from trussfe.model import entries

_YES = ("1", "yes", "y", "true", "x", "stopped")
_NO = ("", "0", "no", "n", "false", "failed")


class NamedHeadings(NamedTuple):
    """The headings that the user named."""

    results: str | None = None
    calculated: str | None = None
    stopped: str | None = None


class Measurements(NamedTuple):
    heading: str
    place: str
    results: list[float]
    calculated: list[float] | None
    stopped: list[bool] | None


def _named_column(sheet: Sheet, name: str) -> int:
    """Find the column with a name. The name may leave out the heading's unit."""
    exact = [i for i, heading in enumerate(sheet.header) if folded(heading) == folded(name)]
    found = exact or [i for i, heading in enumerate(sheet.header) if split_heading(heading).name == folded(name)]
    if len(found) > 1:
        raise InputError(f"{sheet.source}, header: two columns are called {entries.shown(name)}; rename one")
    if not found and not any(sheet.header):
        raise InputError(f"{sheet.source}: it has no header, so no column {entries.shown(name)}; add a header")
    if not found:
        raise entries.unknown(f"{sheet.source}, header", "column", name, list(filter(None, sheet.header)))
    return found[0]


def _holds_results(sheet: Sheet, column: int) -> bool:
    """Whether a column has numbers that do not just number the tests."""
    numbers = [cell.text for cell in sheet.cells(column) if cell.is_number or cell.text.startswith("=")]
    counts_rows = any(numbers == [str(start + i) for i in range(len(numbers))] for start in (0, 1))
    return not counts_rows and not is_label_heading(sheet.header[column])


def _only_column(sheet: Sheet, taken: Collection[int | None]) -> int:
    filled = [i for i in range(len(sheet.header)) if i not in taken and any(sheet.texts(i))]
    found = filled if len(filled) == 1 else [i for i in filled if _holds_results(sheet, i)]
    if len(found) == 1:
        return found[0]
    cause = "several columns hold numbers" if found else "no column holds results"
    headings = entries.listing(sheet.header[i] for i in found or range(len(sheet.header)))
    mend = f"name one of {headings} with --column" if any(sheet.header) else "add a header, and name one with --column"
    raise InputError(f"{sheet.source}, row {sheet.rows[0].number}: {cause}; {mend}")


def _scale(sheet: Sheet, column: int) -> float:
    """The factor on a column's numbers, which must show one unit. 70 % is 0.7, unless the heading's unit is % too."""
    of_heading = split_heading(sheet.header[column]).unit
    shown = [(row, row.cell(column).unit) for row in sheet.rows if row.cell(column).is_number]
    usual = of_heading or next((unit for _, unit in shown if unit), "")
    for row, unit in shown:
        lacks_per_cent = not unit and usual == "%" and not of_heading
        if lacks_per_cent or (unit and folded(unit) != folded(usual)):
            text = entries.shown(row.cell(column).text)
            raise InputError(
                f"{sheet.place(row, column)}: {text} is not in {usual}; use one unit throughout the column"
            )
    return 0.01 if usual == "%" and not of_heading else 1.0


def _numbers(sheet: Sheet, column: int, positive: bool) -> list[float]:
    scale = _scale(sheet, column)
    found = []
    for row, value in zip(sheet.rows, sheet.numbers(column), strict=True):
        text = row.cell(column).text
        if value is None:
            what = entries.shown(text) if text else "an empty cell"
            raise InputError(f"{sheet.place(row, column)}: {what} is not a number; correct it, or remove the row")
        if positive and value <= 0:
            raise InputError(f"{sheet.place(row, column)}: {text} is not positive, as it must be here; correct it")
        found.append(scale * value)
    return found


def _marks(sheet: Sheet, column: int) -> list[bool]:
    return [
        entries.keyword(row.cell(column).text, (*_YES, *_NO), sheet.place(row, column), "mark") in _YES
        for row in sheet.rows
    ]


def read_measurements(path: PathLike, columns: NamedHeadings, sheet_name: str | None, positive: bool) -> Measurements:
    """Read a test from each row. Without a name, the results are the only column of numbers."""
    names = {folded(name) for name in columns if name}
    sheet = read_sheet(path, lambda text: folded(text) in names or split_heading(text).name in names, sheet_name)
    refuse_named_summaries(sheet)
    calculated = _named_column(sheet, columns.calculated) if columns.calculated else None
    stopped = _named_column(sheet, columns.stopped) if columns.stopped else None
    measured = _named_column(sheet, columns.results) if columns.results else _only_column(sheet, (calculated, stopped))
    results = _numbers(sheet, measured, positive)
    check_for_summaries(sheet, measured, results, taken=(calculated, stopped))
    return Measurements(
        heading=sheet.header[measured],
        place=f"{sheet.source}, rows {sheet.rows[0].number} to {sheet.rows[-1].number}",
        results=results,
        calculated=None if calculated is None else _numbers(sheet, calculated, positive=True),
        stopped=None if stopped is None else _marks(sheet, stopped),
    )
