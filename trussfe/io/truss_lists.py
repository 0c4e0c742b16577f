"""A table of W-trusses: a column for each parameter that differs from the reference truss."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trussfe.decoding import PathLike, using_encoding
from trussfe.errors import InputError, located, warn
from trussfe.io.sheets.cells import split_heading
from trussfe.io.sheets.sheet import Sheet, read_sheet
from trussfe.io.sheets.summaries import refuse_named_summaries, warn_if_last_sums_up
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.model import entries, units
from trussfe.trusses.slips import SLIP_PLACES, slip_class
from trussfe.trusses.w_keys import SLIPS, WTrussKeys
from trussfe.trusses.w_truss import WTruss, read_number, values_warned_of, warn_of_value

_LABELS = ("name", "id", "truss", "description", "note", "notes", "comment", "comments", "remark", "remarks")
_COLUMNS = (*WTrussKeys.KEYS, *SLIPS, "pitch", *_LABELS, *COEFFICIENTS)
"""The known headings. The coefficients are passed over, so that what `trussfe calibrate --csv` wrote reads back."""
_TIME = re.compile(r"0\d:\d\d(:00)?|\d+:0\d(:00)?|\d+:\d\d:00( [AP]M)?")

Column = NDArray[np.float64 | np.str_]


class TrussList(NamedTuple):
    trusses: WTruss
    labels: dict[str, Column]
    """The columns that name or describe the trusses."""


def _key(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", split_heading(heading).name)


def _slope_of_pitch(given: float | str) -> float:
    pitch = units.positive(given, units.ANGLE, "pitch")
    if pitch >= 90:
        raise InputError(f"pitch: {pitch:g} degrees is no roof; make it less than 90")
    return math.tan(math.radians(pitch))


def _value(key: str, given: float | str) -> float | str:
    """Read a cell as the option of that name would."""
    if key == "slip":
        return slip_class(given)
    if key == "pitch":
        return _slope_of_pitch(given)
    return float(read_number(key, given))


def _given(sheet: Sheet, column: int, key: str) -> list[float | str]:
    """The cells as one would type them, each with the unit that it shows, or else with the heading's."""
    usual_unit = split_heading(sheet.header[column]).unit
    given: list[float | str] = []
    for row, number in zip(sheet.rows, sheet.numbers(column), strict=True):
        text = row.cell(column).text
        unit = row.cell(column).unit or usual_unit
        if number is not None and key != "slip":
            given.append(f"{number:.15g} {unit}" if unit else number)
        elif not text:
            raise InputError(
                f"{sheet.place(row, column)}: the cell is empty; fill it in, or remove the column to use the default"
            )
        elif _TIME.fullmatch(text):
            raise InputError(
                f"{sheet.place(row, column)}: a spreadsheet has turned a ratio into the time {text}; "
                "write it as a decimal number"
            )
        else:
            given.append(text)
    return given


def _read_column(sheet: Sheet, column: int, key: str) -> Column:
    given = _given(sheet, column, key)
    known: dict[float | str, float | str] = {}
    for row, each in zip(sheet.rows, given, strict=True):
        if each not in known:
            with located(f"{sheet.source}, row {row.number}"):
                known[each] = _value(key, each)
    values = np.array([known[each] for each in given])
    if key not in ("slip", "pitch"):
        # If any value is implausible, then the least or the greatest in size is.
        sizes = np.abs(values)
        least = int(np.argmin(np.where(sizes > 0, sizes, np.inf)))
        for i in sorted({least, int(np.argmax(sizes))}):
            warn_of_value(key, given[i], values[i], f"{sheet.source}, row {sheet.rows[i].number}, {key}")
    return values


def _batch(sheet: Sheet, columns: dict[str, Column]) -> WTruss:
    if not columns:
        raise InputError(f"{sheet.source}, header: no column is a parameter; add one such as span or slope")
    slips = tuple(columns[key] for key in SLIPS if key in columns)
    if slips and ("slip" in columns or len(slips) < len(SLIP_PLACES)):
        raise InputError(f'{sheet.source}, header: give either "slip", or all of {entries.listing(SLIPS)}')
    parameters = {key: column for key, column in columns.items() if key not in SLIPS}
    try:
        with values_warned_of():
            return WTruss(**parameters, slip=slips) if slips else WTruss(**parameters)
    except InputError as error:
        row = sheet.rows[error.index if isinstance(error.index, int) else 0]
        cause = str(error).removeprefix(f"index {error.index}, ")
        raise InputError(f"{sheet.source}, row {row.number}, {cause}") from None


def _warn_of_nameless(sheet: Sheet, names: Column) -> None:
    nameless = [row.number for row, name in zip(sheet.rows, names, strict=True) if not name]
    if 0 < len(nameless) < len(names):
        warn(f"{sheet.source}: rows without a name are read as trusses too ({entries.listing(nameless)})")


def read_truss_list(path: PathLike, sheet_name: str | None = None) -> TrussList:
    sheet = read_sheet(path, lambda heading: _key(heading) in _COLUMNS, sheet_name)
    if not any(sheet.header):
        raise InputError(f'{sheet.source}: it needs a header, such as "span,slope,slip", and a row for each truss')
    refuse_named_summaries(sheet)
    columns: dict[str, Column] = {}
    labels: dict[str, Column] = {}
    for column, heading in enumerate(sheet.header):
        if not heading and not any(sheet.texts(column)):
            continue
        key = entries.keyword(_key(heading), _COLUMNS, f"{sheet.source}, header", "column") if heading else "name"
        parameter = "slope" if key == "pitch" else key
        if parameter in columns:
            raise InputError(f"{sheet.source}, header: two columns give the {parameter}; remove one")
        if key in _LABELS:
            labels[key] = np.array(sheet.texts(column))
        elif key not in COEFFICIENTS:
            columns[parameter] = _read_column(sheet, column, key)
    if "name" in labels:
        _warn_of_nameless(sheet, labels["name"])
    labels = {key: labels[key] for key in _LABELS if key in labels}
    names = next((column.tolist() for column in labels.values()), [""] * len(sheet.rows))
    warn_if_last_sums_up(sheet, [column.tolist() for key, column in columns.items() if key != "slip"], names)
    return TrussList(_batch(sheet, columns), labels)


def read_trusses(path: PathLike, *, sheet: str | None = None, encoding: str | None = None) -> WTruss:
    """The trusses of a CSV file or an .xlsx workbook as one batch. A heading may give its column's unit: `span (m)`.

    `sheet` names a workbook's sheet, and `encoding` that of a CSV file whose words do not show it.
    """
    with using_encoding(encoding):
        return read_truss_list(path, sheet).trusses
