"""Which row is the header: what stands above it is a title, and every row below it is data."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from trussfe.errors import warn
from trussfe.io.sheets.cells import SheetRow, is_label_heading, is_unit, split_heading, text_cell
from trussfe.model.entries import listing, shown

_MOST_TITLE_ROWS = 50
_NO_RESULT = re.compile(r"#?(n[/.]?a\.?|nan|none|null|missing|broken|[-–—?*]+)|#\S+[!?]", re.IGNORECASE)
_MARKED_NUMBER = re.compile(r"[~≈<>≤≥(\[#*=+ -]*\d[\d., ]*(?![\d., ]*[^\W\d]{5}).{0,12}")
_WORD_AND_NUMBER = re.compile(r"[^\W\d]{1,12}[. ]+(\d+(?:[.,]\d+)?)(?: ?\D{1,6})?")


def _size(text: str) -> float:
    """The rough size of the first number in a text, for comparison."""
    digits = re.search(r"\d+([.,]\d+)?", text)
    return float(digits[0].replace(",", ".")) if digits else 0.0


def _stands_for_number(text: str, below: str) -> bool:
    """Whether text above the number `below` is a result too, as "n/a", ">30" and "ca. 21" are."""
    if _NO_RESULT.fullmatch(text) or _MARKED_NUMBER.fullmatch(text):
        return True
    worded = _WORD_AND_NUMBER.fullmatch(text)
    if worded is None:
        return False
    is_abbreviated = re.match(r"[^\W\d]+\.", text) is not None
    return is_abbreviated or _size(below) / 4 < _size(worded[1]) < _size(below) * 4


def _comes_before(label: str, following: str) -> bool:
    """Whether one label comes before another in a series, as "A" does before "B", and "T1" before "T2"."""
    if len(label) == len(following) == 1:
        return ord(label) + 1 == ord(following)
    return re.search(r"\d", label) is not None and re.sub(r"\d+", "0", label) == re.sub(r"\d+", "0", following)


def _is_like_data(row: SheetRow, data: SheetRow) -> bool:
    """Whether a row without a number belongs with the row of data below it."""
    if is_label_heading(row.texts[0]):
        return False
    results = [_stands_for_number(row.cell(i).text, cell.text) for i, cell in enumerate(data.cells) if cell.is_number]
    return _comes_before(row.texts[0], data.texts[0]) or (bool(results) and all(results))


def _is_like_heading(text: str) -> bool:
    """Whether a text is one word, words with a unit, or the name of a load or a strength, as no title is."""
    name, unit = split_heading(text)
    return " " not in name or is_unit(unit) or name.endswith((" load", " force", " strength"))


def _is_unit_row(row: SheetRow) -> bool:
    units = [text for text in row.texts if text.strip("[]()-–")]
    only_dashes = len(row.cells) > 1 and not units
    return only_dashes or (bool(units) and all(map(is_unit, units)))


def _block_start(rows: Sequence[SheetRow], index: int) -> int:
    """The first of the rows that lead up to this one without an empty row."""
    while index > 0 and rows[index - 1].number == rows[index].number - 1:
        index -= 1
    return index


def _header_by_layout(rows: Sequence[SheetRow], width: int) -> int | None:
    """The index of the header among the rows above the first numbers, if there is one."""
    is_data = [row.has_number and 2 * len(row.texts) > width for row in rows[:_MOST_TITLE_ROWS]]
    first_data = is_data.index(True) if any(is_data) else 1
    if first_data == 0:
        # Lines such as "Moisture, 12" may stand above the table, and apart from it.
        headers = (
            i
            for i in range(1, len(is_data) - 1)
            if not rows[i].has_number and len(rows[i].texts) >= width and is_data[i + 1]
            if (_block_start(rows, i) == i or len(rows[i].texts) > len(rows[0].texts)) and sum(is_data[i:]) > i
        )
        return next(headers, None)
    last = first_data - 1
    while last >= 0 and first_data < len(rows) and _is_like_data(rows[last], rows[last + 1]):
        last -= 1
    if last < 0:
        return None
    if last > 0 and _is_unit_row(rows[last]):
        last -= 1
    block = range(_block_start(rows, last), last + 1)
    if width == 1:
        # Of two lines of text, the upper may be a title, or the lower a failed test.
        return next((i for i in block if _is_like_heading(rows[i].texts[0])), last)
    headings = [i for i in block if not rows[i].is_comment] or [last]
    return max(headings, key=lambda i: min(len(rows[i].texts), width))


def _find_header(rows: Sequence[SheetRow], width: int, is_name: Callable[[str], bool]) -> int | None:
    wide = [i for i, row in enumerate(rows[:_MOST_TITLE_ROWS]) if 2 * len(row.texts) > width and not row.is_comment]
    named = [i for i in wide if any(map(is_name, rows[i].texts))]
    labelled = [i for i in wide if width > 1 and is_label_heading(rows[i].texts[0]) and not rows[i].has_number]
    for found in (named, labelled):
        if found:
            return next((i for i in found if not rows[i].has_number), found[0])
    return _header_by_layout(rows, width)


def _with_units(header: SheetRow, units: SheetRow) -> SheetRow:
    cells = []
    for column, heading in enumerate(header.cells):
        unit = units.cell(column).text.strip("[]()-– ")
        cells.append(text_cell(f"{heading.text} ({unit})") if unit else heading)
    return SheetRow(header.number, cells)


def _warn_of_left_out(rows: Sequence[SheetRow], why: str, place: str) -> None:
    if rows:
        numbers = listing(row.number for row in rows)
        which = f"row {numbers} is" if len(rows) == 1 else f"rows {numbers} are"
        warn(f"{place}: {which} left out, {why}: {shown(', '.join(rows[0].texts))}")


def _warn_of_gaps(rows: Sequence[SheetRow], place: str) -> None:
    """Warn of empty rows in a lone column, where a missing value looks like one."""
    gaps = [above.number + 1 for above, below in pairwise(rows) if below.number > above.number + 1]
    if 0 < len(gaps) < len(rows) - 1:
        warn(f"{place}: empty rows are passed over ({listing(gaps)}); see that no value is missing there")


def split_off_header(
    rows: Sequence[SheetRow], is_name: Callable[[str], bool], place: str
) -> tuple[list[str], list[SheetRow]]:
    """The headings, if any, and the data. Any row that is left out, and could be data, is named in a warning."""
    widths = Counter(len(row.texts) for row in reversed(rows[-50:]) if row.has_number)
    width = widths.most_common(1)[0][0] if widths else len(rows[-1].texts)
    at = _find_header(rows, width, is_name)
    headings: list[str] = []
    body = list(rows)
    if at is not None:
        header = rows[at]
        body = body[at + 1 :]
        if body and _is_unit_row(body[0]):
            header = _with_units(header, body.pop(0))
        headings = [cell.text.lstrip("# ") or cell.text for cell in header.cells]
        titles = [row for row in rows[:at] if not row.is_comment and (row.has_number or len(row.texts) >= width)]
        _warn_of_left_out(titles, f"above the header in row {header.number}", place)
    _warn_of_left_out([row for row in body if row.is_comment], "as a comment", place)
    if width == 1 and sum(map(bool, headings)) <= 1:
        _warn_of_gaps(rows[at or 0 :], place)
    return headings, [row for row in body if not row.is_comment]
