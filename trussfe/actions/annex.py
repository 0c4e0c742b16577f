"""National annexes: reading their files, and finding the value that holds on a site."""

from __future__ import annotations

import json
import math
import os
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar, cast

from trussfe.actions.annex_keys import CONDITIONS, STANDING, AnnexKeys, Conditions
from trussfe.data_files import read_data
from trussfe.errors import InputError, located
from trussfe.model import entries
from trussfe.model.arithmetic import Scalar
from trussfe.model.entries import Data, GivenData
from trussfe.model.keys import Doubt, Form, Key
from trussfe.model.keys.forms import Schema

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

EUROCODE = "EN"
CODES = (EUROCODE, "DK", "SE", "NO", "FI", "DE", "FR", "UK")
_FOLDER = Path(__file__).with_name("annexes")
_ENDINGS = (".toml", ".json")
_HEAD = ("format", "name", "title", "file")


class SiteFacts(NamedTuple):
    """The facts of a site that a value may depend on. An unknown altitude or snow load counts as high."""

    consequence_class: int = 2
    service_class: int = 2
    altitude: Scalar | None = None
    ground_snow: Scalar | None = None
    leader: str | None = None
    pitch: Scalar | None = None

    def meet(self, when: Conditions) -> bool:
        if when.consequence_class not in (None, self.consequence_class):
            return False
        if when.service_class not in (None, self.service_class) or when.leader not in (None, self.leader):
            return False
        if when.altitude_above is not None and self.altitude is not None and not self.altitude > when.altitude_above:
            return False
        if when.snow_from is not None and self.ground_snow is not None and self.ground_snow < when.snow_from - 1e-12:
            return False
        return when.pitch_below is None or (self.pitch is not None and bool(self.pitch < when.pitch_below))


class AnnexValue(NamedTuple, Generic[T_co]):
    """One value of an annex."""

    name: str
    value: T_co
    written: str
    """The value as the file has it."""
    standing: str
    source: str
    note: str
    when: Conditions
    conditions: str
    """The conditions as the file has them."""
    inherited: bool = False
    """Whether the value is EN's, for want of the annex's own."""
    doubts: tuple[Doubt, ...] = ()

    def __str__(self) -> str:
        return f"{self.name} = {self.written}" + (f" ({self.conditions})" if self.conditions else "")


class Annex(NamedTuple):
    """A national annex, built in or the user's own."""

    name: str
    title: str
    file: str
    """The path of the file, if the annex is the user's own."""
    values: Mapping[str, tuple[AnnexValue[object], ...]]
    """The values of each key. Of those whose conditions are met, the last one holds."""

    @property
    def label(self) -> str:
        return f"{self.name} (from {Path(self.file).name})" if self.file else self.name

    @property
    def is_eurocode(self) -> bool:
        return self is built_in(EUROCODE)

    @property
    def depends_on_snow(self) -> bool:
        return any("snow_from" in each.when for own in self.values.values() for each in own)

    def entry(self, key: Key[T], facts: SiteFacts) -> AnnexValue[T] | None:
        holding = (each for each in reversed(self.values.get(key.name, ())) if facts.meet(each.when))
        return cast("AnnexValue[T] | None", next(holding, None))


def _entry(name: str, given: object) -> AnnexValue[object]:
    """Read one value of an annex. A bare value is one that the user has checked."""
    known = ("value", "standing", "source", "note", "when")
    table = entries.table(given if isinstance(given, Mapping) else {"value": given}, known, name, ["value"])
    when = CONDITIONS.read(table.get("when", {}), f"{name}, when")
    if "leader" in when and not name.startswith("psi_0"):
        raise InputError(f'{name}, when: only ψ0 can depend on "leader"; remove it')
    if "pitch_below" in when and name != "drift":
        raise InputError(f'{name}, when: only the drift can depend on "pitch_below"; remove it')
    written = table["value"]
    key = AnnexKeys.KEYS[name]
    return AnnexValue(
        name=name,
        value=key.read(written, ""),
        doubts=(
            *key.form.doubts(written, name, math.inf),
            *CONDITIONS.doubts(table.get("when", {}), f"{name}, when", math.inf),
        ),
        written=written if isinstance(written, str) else json.dumps(written),
        standing=STANDING.read(table.get("standing", "checked"), f"{name}, standing"),
        source=entries.text(table.get("source", ""), f"{name}, source"),
        note=entries.text(table.get("note", ""), f"{name}, note"),
        when=when,
        conditions=", ".join(f"{key} {value}" for key, value in table.get("when", {}).items()),
    )


def _entries(name: str, given: object) -> tuple[AnnexValue[object], ...]:
    is_list = isinstance(given, list) and given and all(isinstance(each, Mapping) for each in given)
    found = tuple(_entry(name, each) for each in (cast("list[object]", given) if is_list else [given]))
    if any(not vars(each.when) for each in found[1:]):
        raise InputError(f'{name}: a value without "when" hides those before it; put it first, or remove them')
    return found


def _annex(data: GivenData, below: Annex | None) -> Annex:
    table = entries.table(data, (*_HEAD, *AnnexKeys.KEYS), "annex", ["name"])
    if table.get("format", 1) != 1:
        raise InputError("format: this trussfe reads annex files of format 1; upgrade trussfe")
    values = {name: _entries(name, given) for name, given in table.items() if name not in _HEAD}
    for name, own in below.values.items() if below else ():
        if name not in values or vars(values[name][0].when):
            values[name] = (*(each._replace(inherited=True) for each in own), *values.get(name, ()))
    name, title, file = (entries.text(table.get(key, ""), key) for key in ("name", "title", "file"))
    return Annex(name, title, file, values)


def text_of(code: str) -> str:
    return (_FOLDER / f"{code}.toml").read_text(encoding="utf-8")


@cache
def built_in(code: str) -> Annex:
    return _annex(tomllib.loads(text_of(code)), None if code == EUROCODE else built_in(EUROCODE))


@lru_cache(maxsize=16)
def _users_own(as_json: str) -> Annex:
    return _annex(json.loads(as_json), built_in(EUROCODE))


def _of_table(table: GivenData) -> Annex:
    return _users_own(json.dumps(dict(table), default=str))


def is_path(given: object) -> bool:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and given.lower().endswith(_ENDINGS))


def _file_as_table(path: Path, place: str) -> Data:
    try:
        table = read_data(path) | {"file": os.path.realpath(path)}
        with located(path):
            _of_table(table)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return table


class AnnexForm(Form[Annex]):
    """A country's code, a file's path, or a file's content as a table."""

    def read(self, given: object, place: str) -> Annex:
        if is_path(given):
            given = _file_as_table(Path(str(given)), place)
        if isinstance(given, Mapping):
            try:
                return _of_table(given)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
        code = given.strip().upper() if isinstance(given, str) else ""
        if code not in CODES:
            raise InputError(
                f"{place}: there is no annex {entries.shown(given)}; give one of {', '.join(CODES)}, or the path of "
                "your own .toml file, which `trussfe annex EN --output mine.toml` starts"
            )
        return built_in(code)

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        for own in self.read(given, place).values.values():
            yield from (doubt._replace(text=f"{place}, {doubt.text}") for entry in own for doubt in entry.doubts)

    def schema(self) -> Schema:
        return {"anyOf": [{"enum": list(CODES)}, {"type": ["string", "object"]}]}

    def annotation(self) -> str:
        return f"Literal[{', '.join(map(json.dumps, CODES))}] | str | Mapping[str, object]"


def _key_of(table: object, name: str) -> str | None:
    """Return a key as a table spells it, if the table has it."""
    keys = table if isinstance(table, Mapping) else ()
    return next((key for key in keys if str(key).casefold() == name), None)


def annex_in(data: GivenData) -> object:
    site = _key_of(data, "site")
    key = site and _key_of(data[site], "annex")
    return entries.mapping(data[site], site)[key] if site and key else None


def _with_annex(data: GivenData, annex: object) -> Data:
    site = _key_of(data, "site") or "site"
    table = entries.mapping(data[site], site)
    return {**data, site: {**table, _key_of(table, "annex"): annex}}


def with_file_read(data: GivenData, folder: Path = Path()) -> Data:
    """Return a model's data, with the content of its annex file in place of the path.

    The values then go wherever the model goes: to other processes, and into the keys of caches.
    """
    given = annex_in(data)
    if not is_path(given):
        return dict(data)
    return _with_annex(data, _file_as_table(folder / str(given), "site, annex"))


def with_file_named(data: GivenData, folder: Path) -> Data:
    """Return a model's data for saving in `folder`, with its annex file's path in place of the content.

    If the file has changed or gone since it was read, its content stays.
    """
    given = annex_in(data)
    if not isinstance(given, Mapping) or "file" not in given:
        return dict(data)
    file = given["file"]
    try:
        is_unchanged = _file_as_table(Path(file), "") == given
    except InputError:
        is_unchanged = False
    if not is_unchanged:
        return _with_annex(data, {key: value for key, value in given.items() if key != "file"})
    try:
        path = Path(os.path.relpath(file, os.path.realpath(folder)))
    except ValueError:  # It is on another drive.
        path = Path(file)
    return _with_annex(data, path.as_posix())
