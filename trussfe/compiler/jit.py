"""The hand-over of kernels to numba. Only this import loads it."""

import os
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property

import numba
from llvmlite.binding import ffi
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.extending import register_jitable

from trussfe.compiler import interrupts
from trussfe.compiler.kernel_cache import KernelCache

_FORMULA_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_LLVM_LOCK = getattr(ffi.lib, "_lock", None) or threading.RLock()  # llvmlite offers no public way to its lock.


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


def _wait_for_the_compiler() -> None:
    """Take the compiler's locks, in the order in which numba takes them."""
    global_compiler_lock.acquire()
    _LLVM_LOCK.__enter__()


def _release_the_compiler() -> None:
    _LLVM_LOCK.__exit__(None, None, None)
    global_compiler_lock.release()


def _renew_property_locks() -> None:
    """Python 3.11 locks a cached property for all instances while it is computed, and some of ours call kernels."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("trussfe.") and module]
    classes = [value for module in modules for value in vars(module).values() if isinstance(value, type)]
    for owner in classes:
        for attribute in vars(owner).values():
            if isinstance(attribute, cached_property):
                vars(attribute)["lock"] = threading.RLock()


event.register("numba:compile", _Announcer())
event.register("numba:run_pass", _Stopper())
if hasattr(os, "register_at_fork"):
    # A fork waits for any compilation. The child has none of the other threads, so it must inherit no held lock.
    os.register_at_fork(
        before=_wait_for_the_compiler, after_in_parent=_release_the_compiler, after_in_child=_release_the_compiler
    )
    if sys.version_info < (3, 12):
        os.register_at_fork(after_in_child=_renew_property_locks)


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
