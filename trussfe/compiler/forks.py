"""Forking while another thread compiles. The child has none of the other threads, so it must inherit no held lock."""

import os
import sys
import threading
from functools import cached_property

from llvmlite.binding import ffi
from numba.core.compiler_lock import global_compiler_lock

# llvmlite offers no public way to its lock.
_LLVM_LOCK = getattr(ffi.lib, "_lock", None) or threading.RLock()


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


def make_safe() -> None:
    """Make every later fork wait for any compilation that is under way."""
    if not hasattr(os, "register_at_fork"):
        return
    os.register_at_fork(
        before=_wait_for_the_compiler, after_in_parent=_release_the_compiler, after_in_child=_release_the_compiler
    )
    if sys.version_info < (3, 12):
        os.register_at_fork(after_in_child=_renew_property_locks)
