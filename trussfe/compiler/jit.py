"""The hand-over of kernels to numba. Only this import loads it."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress

import numba
from numba.core import event
from numba.core.dispatcher import Dispatcher
from numba.extending import register_jitable

from trussfe.compiler import forks, interrupts
from trussfe.compiler.kernel_cache import KernelCache

_FORMULA_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _Announcer(event.Listener):
    """A listener that says once why the first run is slow. Loading from the cache raises no compile event."""

    said = False

    def on_start(self, started: event.Event) -> None:
        if not self.said and (started.data["dispatcher"].py_func.__module__ or "").startswith("trussfe."):
            self.said = True
            print("trussfe: compiling its kernels for this machine; later runs use the cache.", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


class _Stopper(event.Listener):
    """A listener that heeds Ctrl-C between the compiler's passes, so that nobody waits for a whole kernel."""

    def on_start(self, started: event.Event) -> None:
        interrupts.stop_if_interrupted()

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
event.register("numba:run_pass", _Stopper())
forks.make_safe()


def dispatcher(function: Callable[..., object], own_options: Mapping[str, object]) -> Dispatcher:
    """Make a dispatcher that compiles on first use and frees the GIL. A read-only install uses the user's cache."""
    options = {**own_options, "nogil": True, **_FORMULA_OPTIONS}
    compiled = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        with suppress(RuntimeError, OSError):  # No folder at all is writable.
            compiled._cache = KernelCache(function, options)  # Numba has no public way to set one.
    return compiled


def register(formula: Callable[..., object]) -> None:
    """Let kernels call a formula."""
    register_jitable(**_FORMULA_OPTIONS)(formula)
