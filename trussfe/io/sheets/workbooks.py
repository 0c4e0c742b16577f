"""The rows of one sheet of an .xlsx workbook."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from typing import TYPE_CHECKING

from trussfe import limits
from trussfe.disk import PathLike
from trussfe.errors import InputError, warn
from trussfe.io.sheets.cells import Cell, SheetRow, is_number, text_cell
from trussfe.io.sheets.number_formats import as_shown
from trussfe.model import entries

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell as SavedCell
    from openpyxl.cell import MergedCell
    from openpyxl.worksheet.worksheet import Worksheet

_NOT_CALCULATED = "its formula has no saved result; open the workbook in a spreadsheet, recalculate it and save it"
_A_DATE = "it is a date, which a spreadsheet makes of entries such as 1/3 or 8.4; format it as a number, and retype it"


def _open(data: bytes, path: PathLike, *, results: bool) -> Workbook:
    """Open a workbook with the saved results of its formulas, or with the formulas themselves."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f'{path}: a workbook needs openpyxl; install that, or trussfe with its "excel" extra, or save it as CSV'
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They tell of features that would be lost if it were saved again.
            if sum(part.file_size for part in archive.infolist()) <= limits.FILE_BYTES:
                return openpyxl.load_workbook(io.BytesIO(data), data_only=results, keep_links=False)
    except Exception:  # A damaged file raises whatever its parser meets.
        raise InputError(f"{path}: the workbook is damaged; save it again from a spreadsheet, or as CSV") from None
    raise InputError(f"{path}: unpacked, it is past the limit of {limits.FILE_BYTES} bytes; save the table alone")


def _is_too_large(sheet: Worksheet) -> bool:
    return bool(sheet.max_row * sheet.max_column > limits.WORKBOOK_CELLS)


def _has_data(sheet: Worksheet) -> bool:
    return _is_too_large(sheet) or any(value is not None for values in sheet.values for value in values)


def _has_numbers(sheet: Worksheet) -> bool:
    return _is_too_large(sheet) or any(
        is_number(str(value)) or str(value).startswith("=") for values in sheet.values for value in values
    )


def _choose_sheet(book: Workbook, name: str | None, path: PathLike) -> str:
    if name is not None:
        return entries.keyword(name, [sheet.title for sheet in book.worksheets], str(path), "sheet")
    titles = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible" and _has_data(sheet)]
    if not titles:
        raise InputError(f"{path}: it shows no sheet with data; give a header and rows of values")
    chosen = next((title for title in titles if _has_numbers(book[title])), titles[0])
    if others := [title for title in titles if title != chosen]:
        warn(
            f"{path}: the sheet {entries.shown(chosen)} is read, and not {entries.listing(others)}; --sheet chooses one"
        )
    return str(chosen)


def _cell(written: SavedCell | MergedCell, saved: SavedCell | MergedCell, calculated: bool) -> Cell:
    value = saved.value
    formula = str(written.value) if written.data_type == "f" else ""
    gives_empty_text = saved.data_type == "str"
    if formula and not gives_empty_text and (value is None or not calculated):
        return Cell(formula, fault=_NOT_CALCULATED)
    if isinstance(value, bool):
        return Cell(str(value).lower())
    if isinstance(value, int | float):
        letter = written.coordinate.rstrip("0123456789")
        own_column = rf"\$?{letter}\$?\d+"
        sums_column = re.search(rf"\({own_column}:{own_column}\)", formula) is not None
        return as_shown(value, saved.number_format)._replace(sums_column=sums_column)
    if isinstance(value, datetime.date):
        return Cell(f"{value:%Y-%m-%d}", fault=_A_DATE)
    if isinstance(value, datetime.time | datetime.timedelta):
        return Cell(str(value))
    return text_cell("" if value is None else str(value))


def _rows(written: Worksheet, saved: Worksheet) -> list[SheetRow]:
    results = [saved[cell.coordinate].value for cells in written.rows for cell in cells if cell.data_type == "f"]
    calculated = any(result != 0 for result in results)  # Some programs save 0 for every formula that they write.
    rows = (
        SheetRow(number, [_cell(cell, saved[cell.coordinate], calculated) for cell in cells])
        for number, cells in enumerate(written.rows, 1)
    )
    return [row for row in rows if row.texts]


def _warn_of_unseen(sheet: Worksheet, rows: Sequence[SheetRow], place: str) -> None:
    """Warn that what is hidden or struck out still counts, as it does in the spreadsheet's own formulas."""
    hidden_rows = [row.number for row in rows if sheet.row_dimensions[row.number].hidden]
    struck_rows = [row.number for row in rows if any(cell.value and cell.font.strike for cell in sheet[row.number])]
    hidden_columns = [
        letter
        for letter, columns in sheet.column_dimensions.items()
        if columns.hidden and columns.min
        if any(cell.text for row in rows for cell in row.cells[columns.min - 1 : columns.max])
    ]
    unseen: dict[str, Sequence[int | str]] = {
        "hidden rows": hidden_rows,
        "rows that are struck out": struck_rows,
        "hidden columns": hidden_columns,
    }
    for what, found in unseen.items():
        if found:
            warn(f"{place}: {what} are read too ({entries.listing(found)}); delete them to leave them out")


def read_workbook(data: bytes, path: PathLike, name: str | None) -> tuple[str, list[SheetRow]]:
    """Return the place and the rows of the sheet called `name`, or else of the first that is shown and has numbers."""
    book = _open(data, path, results=False)
    title = _choose_sheet(book, name, path)
    place = f"{path}, sheet {entries.shown(title)}"
    if _is_too_large(book[title]):
        raise InputError(
            f"{place}: it reaches over {book[title].dimensions}, past the limit of {limits.WORKBOOK_CELLS} cells; "
            "copy the table to a new sheet, or save it as CSV"
        )
    rows = _rows(book[title], _open(data, path, results=True)[title])
    _warn_of_unseen(book[title], rows, place)
    return place, rows
