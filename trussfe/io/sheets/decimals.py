"""The numbers of one column. Its own cells decide its decimal mark, and another column's never do."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import filterfalse

from trussfe.errors import InputError
from trussfe.io.sheets.cells import Cell
from trussfe.model.entries import shown

_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = {mark: re.compile(rf"[+–-]?[1-9]\d{{0,2}}([{mark} '’]\d{{3}})+") for mark in ".,"}
_AMBIGUOUS = re.compile(r"[+–-]?[1-9]\d{0,2}[.,]\d{3}")


def _is_ambiguous(cell: Cell) -> bool:
    """Whether a number's mark may group thousands, as in "1.234"."""
    return cell.value is None and _AMBIGUOUS.fullmatch(cell.digits) is not None


def _shown_mark(cell: Cell) -> str | None:
    """The decimal mark, if this number is text and can have only one."""
    marks = re.findall("[.,]", cell.digits)
    if not marks or cell.value is not None or _is_ambiguous(cell):
        return None
    last: str = marks[-1]
    return _OTHER_MARK[last] if marks.count(last) > 1 else last


def _read(cell: Cell, mark: str) -> float:
    if cell.value is not None:
        return cell.value
    digits, _, exponent = cell.digits.lower().replace("–", "-").partition("e")
    whole, _, fraction = digits.partition(mark)
    whole_is_sound = re.fullmatch(r"[+-]?\d*", whole) or _GROUPED[_OTHER_MARK[mark]].fullmatch(whole)
    if not whole_is_sound or not re.fullmatch(r"\d*", fraction):
        raise InputError(
            f'{shown(cell.text)} is not a number with "{mark}" as its decimal mark; use one mark throughout the column'
        )
    value = float(f"{re.sub(r'[^0-9+-]', '', whole)}.{fraction}e{exponent or 0}")
    if not math.isfinite(value):
        raise InputError(f"{shown(cell.text)} is too large; correct it")
    return value


def _read_ambiguous(cell: Cell, mark: str | None, typical: float | None) -> float:
    """Read a number by the column's mark, unless the size of the column's other numbers speaks against that."""
    if mark is not None:
        value = _read(cell, mark)
        other_reading = _read(cell, _OTHER_MARK[mark])
        if typical is None and mark in cell.digits:
            return value
        if typical is not None and abs(math.log(abs(value) / typical)) < abs(math.log(abs(other_reading) / typical)):
            return value
    as_decimal = cell.digits + "0"
    as_thousands = re.sub("[.,]", "", cell.digits)
    raise InputError(
        f"{shown(cell.text)} is ambiguous, as its mark may group thousands; write {as_decimal} or {as_thousands}"
    )


def read_numbers(cells: Sequence[Cell], usual_mark: str | None, place: Callable[[int], str]) -> list[float | None]:
    """The value of each cell, or None where it is no number. `place` names a cell by its index."""
    numbers = [cell for cell in dict.fromkeys(cells) if cell.is_number]
    marks = Counter(filter(None, map(_shown_mark, numbers)))
    mark = marks.most_common(1)[0][0] if marks else usual_mark
    values: dict[Cell, float] = {}
    try:
        for cell in filterfalse(_is_ambiguous, numbers):
            values[cell] = _read(cell, mark or ".")
        sizes = [abs(value) for value in values.values() if value]
        typical = statistics.median(sizes) if sizes else None
        for cell in filter(_is_ambiguous, numbers):
            values[cell] = _read_ambiguous(cell, mark, typical)
    except InputError as error:
        raise InputError(f"{place(cells.index(cell))}: {error}") from None
    return [values.get(cell) for cell in cells]
