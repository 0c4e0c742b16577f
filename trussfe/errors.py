"""The errors and the warning that trussfe raises on purpose."""

import errno
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
"""A write that fails with one of these is no fault of the name that was given."""


class TrussError(Exception):
    """Base of every error that is the input's doing. The message names the place, the cause and the mend."""

    index: int | tuple[int, ...] | None = None
    """In a batch, the index of the frame at fault."""


class InputError(TrussError, ValueError):
    """The input is wrong. Commands exit with status 2."""


class OutputError(InputError):
    """The disk is full, or has failed. Commands exit with status 4."""


class UnstableError(TrussError):
    """The frame is a mechanism, or is loaded past its critical load. Commands exit with status 3."""

    movement: dict[str, list[float]] | None = None
    """Of a mechanism: how each node moves along x and y, to no scale."""


class ConvergenceError(UnstableError):
    """A non-linear analysis found no equilibrium. Commands exit with status 3."""

    load_level: float = 0.0
    """The fraction of the load that the frame did carry."""


class TrussWarning(UserWarning):
    """The input is allowed, but may not be what was meant."""


def warn(message: str) -> None:
    warnings.warn(message, TrussWarning, stacklevel=3)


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
