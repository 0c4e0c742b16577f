"""A command's exit status, and its message for an error."""

import os
import sys
from contextlib import suppress
from enum import IntEnum

from trussfe.errors import DISK_FAULTS, OutputError, TrussError, UnstableError

WARNINGS_SHOWN: dict[str, None] = {}
"""The warnings that the running command has printed, in order."""


class Status(IntEnum):
    DONE = 0
    CHECK_FAILED = 1
    BAD_INPUT = 2
    UNSTABLE = 3
    NOT_WRITTEN = 4
    UNEXPECTED = 5
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def _diagnosis(error: BaseException) -> tuple[Status, str]:
    if isinstance(error, BrokenPipeError):
        return Status.PIPE_CLOSED, ""
    if isinstance(error, KeyboardInterrupt):
        return Status.INTERRUPTED, ""
    if isinstance(error, OutputError):
        return Status.NOT_WRITTEN, str(error)
    if isinstance(error, UnstableError):
        return Status.UNSTABLE, str(error)
    if isinstance(error, TrussError):
        return Status.BAD_INPUT, str(error)
    if isinstance(error, MemoryError):
        return Status.BAD_INPUT, "the work does not fit in this machine's memory; ask for less at once"
    if isinstance(error, OSError) and error.errno in DISK_FAULTS:
        return Status.NOT_WRITTEN, f"the output cannot be written ({error.strerror}); make room, or send it elsewhere"
    return Status.UNEXPECTED, (
        f"trussfe stopped unexpectedly ({type(error).__name__}: {error}). This says nothing about the structure; "
        "run it again with --traceback, and report what that prints"
    )


def explain(error: BaseException, with_traceback: bool) -> Status:
    """Say what went wrong, if standard error can still be written."""
    status, message = _diagnosis(error)
    with suppress(OSError):
        if with_traceback:
            import traceback

            traceback.print_exception(error)
        if message:
            print(f"error: {message}", file=sys.stderr)
    return status


def drop_unwritable_output() -> None:
    """Discard output that cannot be written, or Python would fail on it at exit with a status of its own."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
