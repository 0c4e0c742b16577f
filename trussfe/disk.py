"""Writing files: the one place that writes output."""

import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trussfe.decoding import PathLike as PathLike
from trussfe.decoding import read_bytes as read_bytes
from trussfe.decoding import read_text as read_text
from trussfe.errors import InputError


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Path:
    """The file that writing to `path` would replace. Call it before long work, so that a bad name fails at once."""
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


@contextmanager
def replacing(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Iterator[Path]:
    """A scratch file with the same ending, which takes the place of `path` only once it is whole."""
    target = check_output(path, inputs)
    scratch = target.with_name(f".trussfe-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        yield scratch
        with open(scratch, "rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror}); choose another place") from None
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def write_text(path: PathLike, text: str, inputs: Iterable[PathLike | None] = ()) -> None:
    with replacing(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
