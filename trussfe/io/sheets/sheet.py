"""A table with a heading for each column, from a CSV file or a workbook."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from trussfe import decoding
from trussfe.errors import InputError, warn
from trussfe.io.sheets.cells import Cell, SheetRow
from trussfe.io.sheets.decimals import read_numbers
from trussfe.io.sheets.delimited import read_delimited
from trussfe.io.sheets.headers import split_off_header
from trussfe.io.sheets.workbooks import read_workbook
from trussfe.model.entries import listing, shown


class Sheet(NamedTuple):
    source: str
    """The file, and the sheet of a workbook."""
    header: list[str]
    """The headings, which are empty in a table without a header."""
    rows: list[SheetRow]
    usual_mark: str | None
    """The decimal mark that the kind of file implies."""

    def place(self, row: SheetRow, column: int) -> str:
        heading = self.header[column]
        return f"{self.source}, row {row.number}" + (f", column {shown(heading)}" if heading else "")

    def cells(self, column: int) -> list[Cell]:
        return [row.cell(column) for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return [cell.text for cell in self.cells(column)]

    def numbers(self, column: int) -> list[float | None]:
        """The number that each row shows, before any `Cell.unit`, or None where it shows none."""
        for row in self.rows:
            if row.cell(column).fault:
                raise InputError(f"{self.place(row, column)}: {row.cell(column).fault}")
        return read_numbers(self.cells(column), self.usual_mark, lambda i: self.place(self.rows[i], column))


def _without_margin(rows: Sequence[SheetRow]) -> list[SheetRow]:
    """Drop the empty columns to the left of the table."""
    if any(row.cell(0).text for row in rows):
        return list(rows)
    margin = min(next(i for i, cell in enumerate(row.cells) if cell.text) for row in rows)
    return [SheetRow(row.number, row.cells[margin:]) for row in rows]


def _check_headings(sheet: Sheet) -> None:
    """Refuse a value under no heading. Only the labels, left of the first heading, may stand under none."""
    first = next(i for i, heading in enumerate(sheet.header) if heading)
    for row in sheet.rows:
        for column, cell in enumerate(row.cells[first:], first):
            if cell.text and (column >= len(sheet.header) or not sheet.header[column]):
                raise InputError(
                    f"{sheet.source}, row {row.number}: it has a value under no heading; name each column, and if "
                    "commas are decimal marks, put semicolons between the cells"
                )


def _warn_of_hashes(sheet: Sheet) -> None:
    """Warn where only some rows start with #, as their writer may have meant to leave them out."""
    marked = [row.number for row in sheet.rows if row.texts[0].startswith("#") and row.has_number]
    if 0 < len(marked) < len(sheet.rows):
        warn(f"{sheet.source}: rows that start with # are read too ({listing(marked)}); delete them to leave them out")


def read_sheet(path: decoding.PathLike, is_name: Callable[[str], bool], sheet_name: str | None = None) -> Sheet:
    """Read a CSV file or a workbook, as its content shows. `is_name` knows the headings that are looked for."""
    data = decoding.read_bytes(path)
    source = str(path)
    usual_mark = None
    if decoding.is_workbook(data):
        source, rows = read_workbook(data, path, sheet_name)
    elif sheet_name is not None:
        raise InputError(f"{path}: it is no .xlsx workbook, so it has no sheet {shown(sheet_name)}; name none")
    else:
        rows, usual_mark = read_delimited(decoding.decode(data, path), path)
    if not rows:
        raise InputError(f"{source}: it is empty; give a header and rows of values")
    headings, body = split_off_header(_without_margin(rows), is_name, source)
    if not body:
        raise InputError(f"{source}: it has no rows below its header; add the values")
    sheet = Sheet(source, headings or [""] * max(len(row.cells) for row in body), body, usual_mark)
    if headings:
        _check_headings(sheet)
    _warn_of_hashes(sheet)
    return sheet
