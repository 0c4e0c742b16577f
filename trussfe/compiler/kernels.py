"""How kernels are compiled."""

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

from trussfe.compiler import forks
from trussfe.compiler.kernel_cache import KernelCache

Kernel = Callable[..., Any]
"""Numba settles its types at each call."""
_Function = TypeVar("_Function", bound=Callable[..., object])
_FORMULA_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _Announcer(event.Listener):
    """Says once why the first run is slow. Loading from the cache raises no compile event."""

    said = False

    def on_start(self, started: event.Event) -> None:
        if not self.said and (started.data["dispatcher"].py_func.__module__ or "").startswith("trussfe."):
            self.said = True
            print("trussfe: compiling its kernels for this machine; later runs use the cache.", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
forks.make_safe()


def kernel(function: Callable[..., object], **options: object) -> Kernel:
    """Compile on first use, without the interpreter lock. From a read-only install the cache goes to the user's."""
    options |= {"nogil": True, **_FORMULA_OPTIONS}
    compiled = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError, OSError):  # No folder at all is writable.
            compiled._cache = KernelCache(function, options)  # Numba has no public way to set one.
    return compiled


def formula(function: _Function) -> _Function:
    """A plain function that kernels can call too."""
    return register_jitable(**_FORMULA_OPTIONS)(function)


def plain(compiled: Kernel) -> Kernel:
    """A kernel as plain Python, which the batch solver runs on variables to record its arithmetic."""
    return getattr(compiled, "py_func", compiled)
