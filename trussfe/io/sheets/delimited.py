"""The rows of a CSV file, whatever stands between its cells."""

import csv
import io
import re
from collections.abc import Sequence

from trussfe.disk import PathLike
from trussfe.errors import InputError
from trussfe.io.sheets.cells import SheetRow, is_label_heading, is_number, is_unit, text_cell

_ONE_COLUMN = "\0"
"""A delimiter that no text holds."""
_SAMPLE_LINES = 400
_WITH_DECIMAL_COMMA = re.compile(r"[+-]?\d[\d. ']*,\d+([eE][+-]?\d+)?")


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Whether a stray quote has drawn the lines below it into this cell."""
    lines_below = cell.split("\n")[1:]
    return any(is_number(part.strip()) for line in lines_below for part in line.split(delimiter))


def _split(text: str, delimiter: str, path: PathLike, *, on_trial: bool = False) -> list[SheetRow]:
    """The rows that are not empty."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter not in "\t ")
    rows = []
    number = 1
    try:
        for cells in reader:
            spans_lines = reader.line_num > number
            if spans_lines and not on_trial and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error("a cell runs on over the rows below")
            rows.append(SheetRow(number, [text_cell(cell) for cell in cells]))
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {number}: {error}; look for a quote that is not closed") from None
    return [row for row in rows if row.texts]


def _sample_rows(sample: str, delimiter: str, path: PathLike) -> list[SheetRow]:
    return [row for row in _split(sample, delimiter, path, on_trial=True) if not row.is_comment]


def _count_split(rows: Sequence[SheetRow]) -> int:
    return sum(len(row.cells) > 1 for row in rows)


def _commas_part_cells(rows: Sequence[SheetRow], lines: Sequence[str], path: PathLike) -> bool:
    """Whether commas part the cells. If not, the rows are one column, and any commas in it are decimal marks."""
    first = next((i for i, row in enumerate(rows) if row.cells[0].is_number), None)
    if first is None:
        return _count_split(rows[1:] or rows) > 0
    above, values = rows[:first], rows[first:]
    split = [row for row in values if len(row.cells) > 1]
    pairs = [row for row in split if _WITH_DECIMAL_COMMA.fullmatch(lines[row.number - 1].strip())]
    if not pairs:
        return bool(split)
    header = above[-1] if above else None
    counts_rows = len(values) > 2 and all(row.cells[0].text == str(i) for i, row in enumerate(values, 1))
    if counts_rows:
        return True
    if header is None or len(header.cells) == 1:
        return 2 * len(pairs) <= len(split)
    if len(pairs) < len(split) or len(header.cells) > 2:
        return True

    # Each row is like "31,2", under a header like "load, kN" or "no,load".
    left, right = (cell.text for cell in header.cells)
    if is_label_heading(left):
        return True
    if is_unit(right) and not is_unit(left):
        return False
    if ", " in lines[header.number - 1] or any(re.match(r"0\d", row.cells[1].text) for row in pairs):
        raise InputError(
            f"{path}, row {pairs[0].number}: its comma may be a decimal mark, or may part two cells; for one column "
            "take the comma out of the heading, and for two put semicolons between the cells"
        )
    return True


def _delimiter(text: str, path: PathLike) -> str:
    """Find the delimiter that splits the rows below any title."""
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    sample = "\n".join(lines)
    by_comma = _sample_rows(sample, ",", path)
    commas_throughout = _count_split(by_comma) == len(by_comma)
    for delimiter in "\t;|":
        rows = _sample_rows(sample, delimiter, path)
        split = _count_split(rows)
        splits_table = 2 * split > len(rows) or (split > 1 and len(rows[-1].cells) > 1)
        only_in_notes = commas_throughout and not any(row.has_number for row in rows)
        if splits_table and not (only_in_notes and split < len(rows)):
            return delimiter
    return "," if _commas_part_cells(by_comma, lines, path) else _ONE_COLUMN


def read_delimited(text: str, path: PathLike) -> tuple[list[SheetRow], str | None]:
    """The rows, and the decimal mark that the kind of file implies for a column that does not show its own."""
    if declared := re.match(r'"?sep=(.)"?(?=\n)', text):
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        delimiter = _delimiter(text, path)
    rows = _split(text, delimiter, path)
    has_points = delimiter == "," or (
        delimiter == _ONE_COLUMN and not any("," in row.texts[0] for row in rows if row.has_number)
    )
    return rows, "." if has_points else None
