"""Arithmetic that serves a number, a numpy array and a batch variable alike.

Code written with the operators, `abs`, `x ** 0.5` and these functions runs unchanged on the batch kernel. An `if` on a
variable works too, but each outcome costs a kernel of its own, so a choice that differs often between frames should use
`maximum`, `minimum` or `where_positive`.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

Scalar = float
"""A float, or the `Variable` that stands for one in a batch. Variables have a float's operators, but not `math`."""
Value = Any
"""A `Scalar` or an array of floats, for formulas that serve both.

Such a formula returns an array only if it is given one. A union cannot say that, so each caller would need a cast.
"""


class Variable:
    """Stands for a number that differs between the frames of a batch."""

    __slots__ = ()

    def apply(self, function: str, *arguments: Value) -> Value:
        raise NotImplementedError


def _generic(name: str, scalar: Callable[..., float], array: Callable[..., Any]) -> Callable[..., Value]:
    def function(*arguments: Value) -> Value:
        chosen = scalar
        for argument in arguments:
            if isinstance(argument, Variable):
                return argument.apply(name, *arguments)
            if isinstance(argument, np.ndarray):
                chosen = array
        return chosen(*arguments)

    return function


maximum = _generic("maximum", lambda a, b: a if a > b else b, np.maximum)
minimum = _generic("minimum", lambda a, b: a if a < b else b, np.minimum)
where_positive = _generic("select", lambda x, a, b: a if x > 0 else b, lambda x, a, b: np.where(x > 0, a, b))
sin = _generic("sin", math.sin, np.sin)
cos = _generic("cos", math.cos, np.cos)
atan = _generic("atan", math.atan, np.arctan)
exp = _generic("exp", math.exp, np.exp)
log = _generic("log", math.log, np.log)

DEGREE = math.pi / 180


def tan(angle: Value) -> Value:
    return sin(angle) / cos(angle)


def hypot(x: Value, y: Value) -> Value:
    return (x * x + y * y) ** 0.5


def clip(x: Value, low: Value, high: Value) -> Value:
    return minimum(maximum(x, low), high)


def on_curve(points: Sequence[tuple[float, float]], x: Value) -> Value:
    """Interpolate linearly between points. The first and last values hold beyond them."""
    y = points[0][1]
    for (x1, y1), (x2, y2) in pairwise(points):
        if y2 != y1:
            y = y + (y2 - y1) * clip((x - x1) / (x2 - x1), 0.0, 1.0)
    return y
