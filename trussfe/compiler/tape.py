"""Variables that record the arithmetic done on them.

Each also carries its value in one frame of the batch, so ordinary code may branch on it. The comparison is recorded as
a guard, and the frames that it does not hold for get a recording of their own.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from trussfe.compiler.instructions import Op
from trussfe.model import arithmetic
from trussfe.model.arithmetic import Value, Variable

CONSTANT = 0
"""The mark that stands on a tape in place of an `Op`, with the value as its argument."""
_FUNCTIONS = {"sin": Op.SIN, "cos": Op.COS, "atan": Op.ATAN, "exp": Op.EXP, "log": Op.LOG}
Step = tuple[Any, ...]
"""An `Op` and the indices of the steps that it works on, or `CONSTANT` and a value."""
_NUMBERS = (float, int)


class Untraceable(TypeError):
    """The signal that a branch cannot run on the batch kernel, so its frames are solved one at a time."""


class Tape:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._known: dict[Step, int] = {}

    def record(self, *step: float) -> int:
        """The index of a step. One that is already there is not added again."""
        index = self._known.setdefault(step, len(self.steps))
        if index == len(self.steps):
            self.steps.append(step)
        return index

    def input(self, number: int, value: float) -> Symbol:
        return Symbol(self, self.record(Op.LOAD, number), False, value)

    def index(self, x: Value) -> int:
        """The step whose result is `x`, sign and all."""
        if not isinstance(x, Symbol):
            return self.record(CONSTANT, float(x))
        return self.record(Op.NEG, x.step) if x.negated else x.step

    def operate(self, op: Op, value: float, *arguments: Value) -> Symbol:
        return Symbol(self, self.record(op, *map(self.index, arguments)), False, value)

    def require(self, op: Op, a: Value, b: Value) -> None:
        if op == Op.LESS and isinstance(a, Symbol) and not a.negated and self.steps[a.step][0] == Op.ABS:
            self.record(Op.ABS_LESS, self.steps[a.step][1], self.index(b))
        elif op != Op.TRUST and all(x.negated if isinstance(x, Symbol) else True for x in (a, b)):
            self.record(op, self.index(-b), self.index(-a))
        else:
            self.record(op, self.index(a), self.index(b))


def _safely(function: Callable[..., float], *arguments: float) -> float:
    try:
        return function(*arguments)
    except (ArithmeticError, ValueError):
        return math.nan


def value_of(x: Value) -> float:
    return x.value if isinstance(x, Symbol) else float(x)


class Symbol(Variable):
    """The result of a step, or its negative. Keeping the sign apart lets mirror images share their steps."""

    __slots__ = ("negated", "step", "tape", "value")

    def __init__(self, tape: Tape, step: int, negated: bool, value: float) -> None:
        self.tape = tape
        self.step = step
        self.negated = negated
        self.value = value

    def _constant(self, number: float) -> Symbol:
        return Symbol(self.tape, self.tape.record(CONSTANT, abs(float(number))), bool(number < 0), float(number))

    def __neg__(self) -> Symbol:
        return Symbol(self.tape, self.step, not self.negated, -self.value)

    def __pos__(self) -> Symbol:
        return self

    def __abs__(self) -> Symbol:
        return Symbol(self.tape, self.tape.record(Op.ABS, self.step), False, abs(self.value))

    def __add__(self, other: Value) -> Value:
        if type(other) is not Symbol:
            if not isinstance(other, _NUMBERS):
                return NotImplemented
            if other == 0:
                return self
            other = self._constant(other)
        a, b = (self, other) if self.step <= other.step else (other, self)
        if a.negated == b.negated:
            return Symbol(self.tape, self.tape.record(Op.ADD, a.step, b.step), a.negated, a.value + b.value)
        if a.step == b.step:
            return 0.0
        return Symbol(self.tape, self.tape.record(Op.SUB, a.step, b.step), a.negated, a.value + b.value)

    def __mul__(self, other: Value) -> Value:
        if type(other) is not Symbol:
            if not isinstance(other, _NUMBERS):
                return NotImplemented
            if other == 0:
                return 0.0
            if other == 1 or other == -1:
                return self if other == 1 else -self
            other = self._constant(other)
        a, b = (self.step, other.step) if self.step <= other.step else (other.step, self.step)
        return Symbol(
            self.tape, self.tape.record(Op.MUL, a, b), self.negated != other.negated, self.value * other.value
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __truediv__(self, other: Value) -> Value:
        if type(other) is not Symbol:
            if not isinstance(other, _NUMBERS):
                return NotImplemented
            if abs(math.frexp(other)[0]) == 0.5:  # The inverse of a power of two is exact.
                return self * (1 / other)
            other = self._constant(other)
        step = self.tape.record(Op.DIV, self.step, other.step)
        return Symbol(
            self.tape, step, self.negated != other.negated, _safely(operator.truediv, self.value, other.value)
        )

    def __rtruediv__(self, other: Value) -> Value:
        return 0.0 if other == 0 else self._constant(other) / self

    def __pow__(self, power: Value) -> Value:
        if isinstance(power, Symbol) or (power != 0.5 and power not in range(-8, 9)):
            return arithmetic.exp(power * arithmetic.log(self))
        if power == 0.5:
            return self.tape.operate(Op.SQRT, _safely(math.sqrt, self.value), self)
        product = math.prod([self] * abs(int(power)), start=1.0)
        return product if power >= 0 else 1 / product

    def __rpow__(self, base: float) -> Value:
        return arithmetic.exp(self * math.log(base))

    def _same(self, other: Value) -> bool:
        return type(other) is Symbol and self.step == other.step and self.negated == other.negated

    def _less(self, a: Value, b: Value) -> bool:
        if self._same(b if a is self else a):
            return False
        less = value_of(a) < value_of(b)
        self.tape.require(*((Op.LESS, a, b) if less else (Op.AT_MOST, b, a)))
        return less

    def __lt__(self, other: Value) -> bool:
        return self._less(self, other)

    def __gt__(self, other: Value) -> bool:
        return self._less(other, self)

    def __le__(self, other: Value) -> bool:
        return not self._less(other, self) and not math.isnan(self.value)

    def __ge__(self, other: Value) -> bool:
        return not self._less(self, other) and not math.isnan(self.value)

    def __eq__(self, other: Value) -> bool:
        if not isinstance(other, Symbol | float | int) or self._same(other):
            return self._same(other)
        equal = self.value == value_of(other)
        self.tape.require(Op.EQUAL if equal else Op.UNEQUAL, self, other)
        return equal

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        raise Untraceable("a swept value was turned into a plain float, as the functions of `math` do")

    def __format__(self, spec: str) -> str:
        if not spec:
            raise Untraceable("a swept value was turned into text")
        return format(self.value, spec)

    def __str__(self) -> str:
        return format(self)

    def __deepcopy__(self, _: object) -> Symbol:
        return self

    def apply(self, function: str, *arguments: Value) -> Value:
        values = [value_of(argument) for argument in arguments]
        if function in _FUNCTIONS:
            return self.tape.operate(_FUNCTIONS[function], _safely(getattr(math, function), *values), self)
        if function == "select":
            test, a, b = arguments
            value = arithmetic.where_positive(*values)
            return self.tape.operate(Op.SELECT, value, *arguments) if isinstance(test, Symbol) else a if test > 0 else b
        a, b = arguments
        larger = function == "maximum"
        value = getattr(arithmetic, function)(*values)
        if self._same(b if a is self else a):
            return self
        if all(x.negated if isinstance(x, Symbol) else True for x in arguments):
            return -self.tape.operate(Op.MINIMUM if larger else Op.MAXIMUM, -value, -a, -b)
        return self.tape.operate(Op.MAXIMUM if larger else Op.MINIMUM, value, a, b)

    # numpy's functions look for methods of their own name on an object.
    sin = arithmetic.sin
    cos = arithmetic.cos
    tan = arithmetic.tan
    arctan = arithmetic.atan
    exp, log, hypot = arithmetic.exp, arithmetic.log, arithmetic.hypot

    def sqrt(self) -> Value:
        return self**0.5

    def radians(self) -> Value:
        return self * arithmetic.DEGREE

    deg2rad = radians


def tape_of(values: Sequence[Value]) -> Tape | None:
    return next((value.tape for value in values if isinstance(value, Symbol)), None)


def trust(small: Value, large: Value) -> None:
    """Leave a frame to the single solver unless `small` < `large`."""
    tape = tape_of((small, large))
    if tape is not None:
        tape.require(Op.TRUST, small, large)
    elif not small < large:
        raise Untraceable("")
