"""Writing CSV files that are safe to open in a spreadsheet."""

import codecs
import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

from trussfe import disk


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value + 0.0)
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") else value


def write_rows(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)


def _mark_as_utf8(path: Path) -> None:
    """Add a byte-order mark, or Excel takes a code page. ASCII needs none, and programs read it best without."""
    with open(path, "rb") as file:
        is_ascii = all(line.isascii() for line in file)
    if not is_ascii:
        path.write_bytes(codecs.BOM_UTF8 + path.read_bytes())


def write_csv(
    path: disk.PathLike,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    inputs: Iterable[disk.PathLike | None] = (),
) -> None:
    with disk.replacing(path, inputs) as scratch:
        with open(scratch, "w", encoding="utf-8", newline="") as file:
            write_rows(file, header, rows)
        _mark_as_utf8(scratch)
