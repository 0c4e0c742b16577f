"""Bringing the warnings of a task in another process back to the caller."""

import os
import secrets
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from typing import Generic, NamedTuple, TypeVar

_Value = TypeVar("_Value")
_INTERPRETER = secrets.token_hex(8)


class CaughtWarning(NamedTuple):
    category: type[Warning]
    message: str


class Reply(NamedTuple, Generic[_Value]):
    value: _Value
    caught: list[CaughtWarning]


def this_process() -> str:
    """A name that differs on another machine, and after a fork."""
    return f"{_INTERPRETER}-{os.getpid()}"


class _Recorder:
    """The one hook for warnings that Python has, shared by the tasks that a worker runs on its threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._by_thread: dict[int, dict[CaughtWarning, None]] = {}
        self._hooked = ExitStack()

    def _hook(self) -> None:
        self._hooked.enter_context(warnings.catch_warnings())
        warnings.simplefilter("always")
        show = warnings.showwarning

        def record(message: Warning | str, category: type[Warning], *place: object) -> None:
            caught = self._by_thread.get(threading.get_ident())
            if caught is None:
                show(message, category, *place)  # type: ignore[arg-type]
                return
            # A class that was made inside a function cannot be sent.
            sendable = next(base for base in category.__mro__ if "<locals>" not in base.__qualname__)
            caught[CaughtWarning(sendable, str(message))] = None

        warnings.showwarning = record  # type: ignore[assignment]

    @contextmanager
    def recording(self) -> Iterator[dict[CaughtWarning, None]]:
        """Gather this thread's warnings, each once and in order."""
        thread = threading.get_ident()
        with self._lock:
            if not self._by_thread:
                self._hook()
            self._by_thread[thread] = {}
        try:
            yield self._by_thread[thread]
        finally:
            with self._lock:
                del self._by_thread[thread]
                if not self._by_thread:
                    self._hooked.close()


_RECORDER = _Recorder()


def call(caller: str, function: Callable[..., _Value], *arguments: object) -> Reply[_Value]:
    """Run a task for the process named `caller`. Within that process, warnings arrive by themselves."""
    if caller == this_process():
        return Reply(function(*arguments), [])
    with _RECORDER.recording() as caught:
        try:
            return Reply(function(*arguments), list(caught))
        except Exception as error:
            vars(error)["caught_warnings"] = list(caught)
            raise


def receive(future: Future[Reply[_Value]], repeated: set[CaughtWarning]) -> _Value:
    """The value of a `call`, after those of its warnings that are not yet among `repeated`."""
    try:
        reply = future.result()
    except Exception as error:
        _repeat(vars(error).pop("caught_warnings", []), repeated)
        raise
    _repeat(reply.caught, repeated)
    return reply.value


def _repeat(caught: list[CaughtWarning], repeated: set[CaughtWarning]) -> None:
    for warning in caught:
        if warning not in repeated:
            repeated.add(warning)
            warnings.warn(warning.message, warning.category, stacklevel=2)
