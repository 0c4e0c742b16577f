"""The errors and the warning that trussfe raises on purpose."""

import errno
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
"""The error numbers of a failed write that are no fault of the name that was given."""


class TrussError(Exception):
    """Base of every error that is the input's doing. The message names the place, the cause and the mend."""

    index: int | tuple[int, ...] | None = None
    """The index of the frame at fault, in a batch."""


class InputError(TrussError, ValueError):
    """The input is wrong. Commands exit with status 2."""


class OutputError(InputError):
    """The disk is full, or has failed. Commands exit with status 4."""


class UnstableError(TrussError):
    """The frame is a mechanism, or is loaded past its critical load. Commands exit with status 3."""

    movement: dict[str, list[float]] | None = None
    """The movement of each node of a mechanism along x and y, to no scale."""


class ConvergenceError(UnstableError):
    """A non-linear analysis found no equilibrium. Commands exit with status 3."""

    load_level: float = 0.0
    """The fraction of the load that the frame did carry."""


class TrussWarning(UserWarning):
    """The input is allowed, but may not be what was meant."""


_LISTENERS: ContextVar[tuple[list[str], ...]] = ContextVar("listeners", default=())


def warn(message: str) -> None:
    for messages in _LISTENERS.get():
        if message not in messages:
            messages.append(message)
    warnings.warn(message, TrussWarning, stacklevel=3)


@contextmanager
def listening(earlier: Iterable[str] = ()) -> Iterator[list[str]]:
    """Gather the warnings that are raised inside, each once and after the `earlier` ones, so that a result keeps them.

    They are raised as usual too. Python's filters decide only whether they are shown.
    """
    messages = list(dict.fromkeys(earlier))
    token = _LISTENERS.set((*_LISTENERS.get(), messages))
    try:
        yield messages
    finally:
        _LISTENERS.reset(token)


def heard() -> tuple[str, ...]:
    """The warnings that the innermost `listening` has gathered so far."""
    listeners = _LISTENERS.get()
    return tuple(listeners[-1]) if listeners else ()


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place`, such as a file's name, in front of any error raised inside."""
    try:
        yield
    except TrussError as error:
        if not str(error).startswith(f"{place}, "):
            error.args = (f"{place}, {error}",)
        raise


class DoubtfulValue(InputError):
    """A value is implausible as it stands, and plausible if read another way. No verdict is given on it."""
