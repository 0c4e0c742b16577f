"""A model file as text, and changes to it that keep its comments, order and units."""

import json
import re
from collections.abc import Iterable, Mapping, MutableMapping, MutableSequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import tomlkit
import tomlkit.items
from tomlkit.exceptions import TOMLKitError

from trussfe import data_files
from trussfe.actions.annex import annex_in, is_path
from trussfe.errors import InputError
from trussfe.io.files import source_of
from trussfe.model import entries, units
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.trusses.truss import Truss

KeyPath = tuple[str | int, ...]
"""The path to a value: keys of tables, and places in lists."""
_WITH_UNIT = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+) *(?!e\d)(?P<unit>[^\W\d_][^\s\d+-]*[234]?)", re.IGNORECASE)
_BY_USERS_NAMES = ("nodes", "supports", "sections", "materials", "cases", "combinations")


class Change(NamedTuple):
    """A new value for a path in the file. None removes the value. A place just past a list's end adds to it."""

    path: KeyPath
    value: object


class Document(NamedTuple):
    text: str
    path: Path
    annex_file: str | None = None
    """The annex file that the saved file names. No other is read."""

    def data(self) -> Data:
        return data_files.parse_data(self.text, self.path.name)

    def source(self, *without: str) -> Model | Truss:
        """The truss or the frame, if need be `without` some of its tables."""
        data = {key: value for key, value in self.data().items() if key.casefold() not in without}
        annex = annex_in(data)
        if is_path(annex) and annex != self.annex_file:
            raise InputError("site, annex: the editor opens only the annex file that the saved file names; save first")
        return source_of(data, self.path.parent)

    def changed(self, changes: Iterable[Change]) -> "Document":
        is_json = data_files.is_json(self.text, self.path)
        try:
            tree = self.data() if is_json else tomlkit.parse(self.text)
            for change in changes:
                if change.value is None and isinstance(value_at(tree, *change.path), tomlkit.items.Table):
                    tree = _without_table(tree, change)
                else:
                    _apply(tree, change, is_json)
            text = data_files.to_json(tree) + "\n" if is_json else tomlkit.dumps(tree)
        except TOMLKitError as error:
            raise InputError(f"{self.path.name}: the form cannot change it ({error}); change its text") from None
        return self._replace(text=text)


def _spelling(table: Mapping[str, object], key: str, path: KeyPath) -> str:
    """A key as the file spells it, which may be with capitals. A user's own name is taken as it is."""
    if key in table or (len(path) == 1 and path[0] in _BY_USERS_NAMES):
        return key
    return next((own for own in table if own.casefold() == key.casefold()), key)


def value_at(data: object, *path: str | int) -> object:
    """The value at a path in the file's data, or None if there is none."""
    for depth, step in enumerate(path):
        if isinstance(data, Mapping) and isinstance(step, str):
            data = data.get(_spelling(data, step, path[:depth]))
        elif isinstance(data, list) and isinstance(step, int) and 0 <= step < len(data):
            data = data[step]
        else:
            return None
    return data


def table_at(data: object, *path: str | int) -> Data:
    found = value_at(data, *path)
    return found if isinstance(found, dict) else {}


def list_at(data: object, *path: str | int) -> list[object]:
    found = value_at(data, *path)
    return found if isinstance(found, list) else []


def is_truss(data: Data) -> bool:
    return value_at(data, "truss") is not None


def _inline(value: object) -> object:
    return tomlkit.value(data_files.inline(value))


def _put_in_list(items: MutableSequence[object], place: int, value: object, is_json: bool) -> None:
    if value is None:
        del items[place]
        return
    if not is_json:
        value = tomlkit.item(value) if isinstance(items, tomlkit.items.AoT) else _inline(value)
    if place == len(items):
        items.append(value)
    else:
        items[place] = value


def _apply(tree: object, change: Change, is_json: bool) -> None:
    *way, last = change.path
    holder = value_at(tree, *way)
    if holder is None and change.value is None:
        return
    if holder is None and isinstance(tree, MutableMapping) and len(way) == 1:
        tree[way[0]] = {last: change.value} if isinstance(last, str) else [change.value]
    elif isinstance(holder, MutableSequence) and isinstance(last, int) and 0 <= last <= len(holder):
        _put_in_list(holder, last, change.value, is_json)
    elif isinstance(holder, MutableMapping) and isinstance(last, str):
        key = _spelling(holder, last, tuple(way))
        if change.value is None:
            holder.pop(key, None)
        elif holder.get(key) != change.value or isinstance(change.value, bool):
            holder[key] = change.value if is_json else _inline(change.value)
    else:
        raise InputError(f"{', '.join(map(str, way))}: the form cannot change it as it is written; change its text")


def _without_table(tree: Mapping[str, object], removal: Change) -> tomlkit.TOMLDocument:
    """Remove a table, but keep the comments at its end, which may well speak of the next table."""
    before = tomlkit.dumps(tree).splitlines(keepends=True)
    _apply(tree, removal, is_json=False)
    head = tomlkit.dumps(tree).splitlines(keepends=True)
    tail: list[str] = []
    while head and before and head[-1] == before[-1]:
        before.pop()
        tail.insert(0, head.pop())
    removed = before[len(head) :]
    comments = list(takewhile(lambda line: line.strip()[:1] in ("", "#"), reversed(removed)))
    kept = reversed(comments) if any(map(str.strip, comments)) else ()
    return tomlkit.parse("".join([*head, *kept, *tail]))


def unit_of(written: object) -> str:
    """The unit of a plain number with a unit, such as "8 m", and otherwise an empty string."""
    found = _WITH_UNIT.fullmatch(written.strip()) if isinstance(written, str) else None
    return found["unit"] if found else ""


def in_unit_of(written: object, value: float, kind: units.Kind = units.LENGTH) -> float | str:
    """Write a value in mm or degrees in the unit of the one that it replaces, and as that one if it is no different."""
    value = round(value, 4) + 0.0
    if not isinstance(written, str):
        return json.loads(f"{value:.12g}")
    if abs(units.quantity(written, kind, "") - value) < 1e-4:
        return written
    unit = unit_of(written) or ("mm" if kind is units.LENGTH else "deg")
    digits = f"{value / units.quantity(f'1 {unit}', kind, entries.shown(written)):.7g}"
    # Three decimals could be read as a group of thousands.
    return f"{digits}0 {unit}" if len(digits.partition(".")[2]) == 3 else f"{digits} {unit}"
