"""Writing files: the one place that writes output."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from trussfe import backups
from trussfe.decoding import PathLike as PathLike
from trussfe.decoding import read_bytes as read_bytes
from trussfe.decoding import read_text as read_text
from trussfe.errors import DISK_FAULTS, InputError, OutputError, warn


def target_of(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Path:
    """The file that writing to `path` would replace, unless that is no name for an output."""
    if os.fspath(path) == "-":
        raise InputError('"-": this output cannot be printed; name a file to write')
    target = Path(os.path.realpath(path))
    if os.path.exists(target):
        if not target.is_file():
            raise InputError(f"{path}: it is not a regular file; name a file to write")
        if any(source is not None and os.path.exists(source) and target.samefile(source) for source in inputs):
            raise InputError(f"{path}: writing it would overwrite the input; choose another name")
    if not os.path.isdir(target.parent):
        raise InputError(f"{path}: its folder does not exist; create it, or choose another")
    return target


def _not_written(path: PathLike, error: OSError) -> InputError:
    if error.errno in DISK_FAULTS:
        return OutputError(f"{path}: it cannot be written ({error.strerror}); make room, or choose another place")
    return InputError(f"{path}: it cannot be written ({error.strerror}); choose another place")


def _scratch_beside(target: Path, ending: str) -> Path:
    return target.with_name(f".trussfe-{os.urandom(6).hex()}{ending}")


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Path:
    """Return the file that writing to `path` would replace, after trying its folder.

    Call it before long work, so that a bad place fails at once.
    """
    target = target_of(path, inputs)
    scratch = _scratch_beside(target, "")
    try:
        with suppress(FileNotFoundError):
            target.stat()  # This refuses a name that is too long.
        try:
            scratch.touch()
        finally:
            with suppress(OSError):
                scratch.unlink()
    except OSError as error:
        raise _not_written(path, error) from None
    return target


def _is_same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    if sys.platform in ("darwin", "win32"):  # Their disks ignore letter case, as a rule.
        return str(first).casefold() == str(second).casefold()
    return first == second


def check_distinct(paths: Iterable[PathLike]) -> None:
    """Refuse two outputs that are one file, however they are spelt and whether or not it exists yet."""
    for first, second in combinations(paths, 2):
        if _is_same_file(Path(os.path.realpath(first)), Path(os.path.realpath(second))):
            raise InputError(f"{first} and {second}: two outputs would go to one file; give each a name of its own")


@contextmanager
def whole(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """Yield a scratch file with the same ending, which takes the place of `path` only once it is whole.

    It keeps no backup, so it is for trussfe's own working files. Outputs go through `replacing`.
    """
    target = target_of(path, inputs)
    scratch = _scratch_beside(target, Path(path).suffix)
    try:
        yield scratch
        with open(scratch, "rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(scratch, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _not_written(path, error) from None
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


@contextmanager
def replacing(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """Yield a scratch file as `whole` does, but keep an old file that would be lost, with a warning."""
    target = Path(os.path.realpath(path))
    backup = None
    with whole(path, inputs) as scratch:
        yield scratch
        if backups.would_be_lost(target, scratch):
            backup = backups.keep(target)
        backups.note_written(scratch)
    if backup:
        shown = backup if os.path.islink(path) else Path(path).with_name(backup.name)
        warn(f"{path} was replaced; the old file is kept as {shown}")


def write_text(path: PathLike, text: str, inputs: Iterable[PathLike | None] = ()) -> None:
    with replacing(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
