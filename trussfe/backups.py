"""The rules for which files an output may replace outright, and which must first be kept beside it.

A file may go only if nothing is lost with it: it is a result that trussfe wrote and nobody has changed, or the file
that the model being saved came from. Results are known by their checksums, which are listed in the user's cache folder.
Without that list every file is kept, which is the safe side.
"""

import filecmp
import hashlib
import itertools
import os
import re
import shutil
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_RESULTS_LISTED = 10_000
_LINE_BYTES = 65
_HEAD_BYTES = 400
_DESIGN_TABLE = re.compile(rb'kind"?\s*[:=]\s*"k_mom table"')
_Version = tuple[str, int, int]
"""One file as it was at one time: its path, its size and the time of its last change."""
_origins: dict[int, set[_Version]] = {}
"""The files that each living model was loaded from or saved to, by the model's id."""
_being_saved: ContextVar[int] = ContextVar("being_saved", default=0)


def _version(path: str | os.PathLike[str]) -> _Version:
    status = os.stat(path)
    return os.path.realpath(path), status.st_size, status.st_mtime_ns


def note_origin(model: object, path: str | os.PathLike[str]) -> None:
    """Record that the file at `path` now holds `model`, which may therefore be saved over it."""
    if id(model) not in _origins:
        _origins[id(model)] = set()
        weakref.finalize(model, _origins.pop, id(model), None)
    with suppress(OSError):
        _origins[id(model)].add(_version(path))


@contextmanager
def saving(model: object, path: str | os.PathLike[str]) -> Iterator[None]:
    """Mark what is written inside as `model`, on its way to `path`."""
    token = _being_saved.set(id(model))
    try:
        yield
    finally:
        _being_saved.reset(token)
    note_origin(model, path)


def _list_of_results() -> Path:
    named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    return Path(named or Path.home() / usual, "trussfe", "results.sha256")


def _checksum(file: Path) -> bytes:
    with open(file, "rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest().encode() + b"\n"


def _is_model_or_drawing(file: Path) -> bool:
    """Whether a file that trussfe has just written may be the only copy of someone's work."""
    ending = file.suffix.lower()
    if ending == ".vtu":
        return b"<PointData" not in file.read_bytes()
    if ending in (".toml", ".json"):
        with open(file, "rb") as opened:
            head = opened.read(_HEAD_BYTES)
        return not (head.startswith(b"<!DOCTYPE") or _DESIGN_TABLE.search(head))
    return ending == ".dxf"


def note_written(file: Path) -> None:
    """List a result, so that a later one may replace it. The oldest entries are dropped as the list grows."""
    with suppress(OSError, RuntimeError):  # There is no home folder, or it cannot be written.
        if _is_model_or_drawing(file):
            return
        listed = _list_of_results()
        listed.parent.mkdir(parents=True, exist_ok=True)
        with open(listed, "ab") as opened:
            opened.write(_checksum(file))
        kept_bytes = _RESULTS_LISTED * _LINE_BYTES
        if listed.stat().st_size > 2 * kept_bytes:
            listed.write_bytes(listed.read_bytes()[-kept_bytes:])


def _is_unchanged_result(file: Path) -> bool:
    try:
        return _checksum(file) in _list_of_results().read_bytes()
    except (OSError, RuntimeError):
        return False


def would_be_lost(old: Path, new: Path) -> bool:
    """Whether anything goes for good if the file `new` takes the place of `old`."""
    if not old.exists() or old.stat().st_size == 0:
        return False
    if _version(old) in _origins.get(_being_saved.get(), ()):
        return False
    filecmp.clear_cache()
    return not (filecmp.cmp(old, new, shallow=False) or _is_unchanged_result(old))


def keep(file: Path) -> Path:
    """Copy roof.toml to roof.backup-1.toml, or to the first such name that is free."""
    for number in itertools.count(1):
        backup = file.with_name(f"{file.stem}.backup-{number}{file.suffix}")
        with suppress(FileExistsError):
            backup.touch(mode=0o600, exist_ok=False)
            break
    try:
        shutil.copyfile(file, backup)
        with open(backup, "rb+") as opened:
            os.fsync(opened.fileno())
    except BaseException:
        backup.unlink()
        raise
    with suppress(OSError):  # Some network drives keep no modes or times.
        shutil.copystat(file, backup)
    return backup
