"""Kernels: loops that numba compiles when they are first needed, and that are plain Python too."""

import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from trussfe.compiler import allowance
from trussfe.compiler.interrupts import shielded

Kernel = Callable[..., Any]
"""A function whose types numba settles at each call."""
Steps = Callable[..., int]
"""A function from a kernel's arguments to the work of running it uncompiled, in the unit of `allowance`."""
_Function = TypeVar("_Function", bound=Callable[..., object])

_unregistered: list[Callable[..., object]] = []
"""The formulas that numba has not been told of."""
_HANDING_OVER = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_HANDING_OVER=threading.RLock()))


class _Kernel:
    """A stand-in for numba's dispatcher, which is made at first need."""

    def __init__(self, function: Kernel, steps: Steps | None, options: dict[str, object]) -> None:
        self.__wrapped__ = function
        self.__doc__ = function.__doc__
        self._steps = steps
        self._options = options
        self._dispatcher: Kernel | None = None

    def __call__(self, *arguments: object) -> object:
        if allowance.left and self._steps and allowance.covers(self._steps(*arguments)):
            with np.errstate(all="ignore"):  # As in compiled code.
                return self.__wrapped__(*arguments)
        return shielded(self._dispatcher or shielded(self.compiled), *arguments)

    def compiled(self) -> Kernel:
        from trussfe.compiler import jit

        with _HANDING_OVER:
            while _unregistered:
                jit.register(_unregistered[0])
                del _unregistered[0]
            self._dispatcher = self._dispatcher or jit.dispatcher(self.__wrapped__, self._options)
            return self._dispatcher

    @property
    def _numba_type_(self) -> object:
        """The type that numba asks for when one kernel calls another."""
        return self.compiled()._numba_type_  # type: ignore[attr-defined]


def kernel(function: Kernel, steps: Steps | None = None, **options: object) -> Kernel:
    """Make a kernel that compiles on first use. With `steps`, it runs uncompiled while the `allowance` covers them."""
    return _Kernel(function, steps, options)


def light_kernel(steps: Steps) -> Callable[[Kernel], Kernel]:
    """A kernel that a command may run uncompiled."""
    return partial(kernel, steps=steps)


def formula(function: _Function) -> _Function:
    """A plain function that kernels can call too."""
    _unregistered.append(function)
    return function


def plain(compiled: Kernel) -> Kernel:
    """A kernel as plain Python, which the batch solver runs on variables to record its arithmetic."""
    return getattr(compiled, "__wrapped__", compiled)
