"""Holding Ctrl-C back while numba or LLVM is at work.

Python raises KeyboardInterrupt in the next Python code that the main thread runs. After a kernel, that is the helper
with which numba makes an array or a named tuple of the result, and numba goes on with a null pointer if it fails. While
compiling, it may be a callback from LLVM, where the interrupt would be lost.
"""

import _signal  # The wrappers of `signal` would take longer than a small kernel.
import threading
from collections.abc import Callable
from typing import TypeVar

_Value = TypeVar("_Value")
_held_back: list[object] = []
"""The frames in which an interrupt came."""


def _hold_back(number: int, frame: object) -> None:
    _held_back.append(frame)


def _is_main_thread() -> bool:
    """Whether the caller is the main thread, which alone is ever interrupted."""
    return threading.get_ident() == threading.main_thread().ident


def shielded(function: Callable[..., _Value], *arguments: object) -> _Value:
    """Call a function, and pass a Ctrl-C that comes meanwhile to its usual handler afterwards."""
    handler = _signal.getsignal(_signal.SIGINT)
    if handler is _hold_back or not callable(handler) or not _is_main_thread():
        return function(*arguments)
    _signal.signal(_signal.SIGINT, _hold_back)
    try:
        return function(*arguments)
    finally:
        try:
            _signal.signal(_signal.SIGINT, handler)
            if _held_back:
                handler(_signal.SIGINT, _held_back[-1])
        finally:
            _held_back.clear()


def stop_if_interrupted() -> None:
    """Raise a Ctrl-C that is held back. Long work calls this wherever it is safe to stop."""
    if _held_back and _is_main_thread():
        raise KeyboardInterrupt
