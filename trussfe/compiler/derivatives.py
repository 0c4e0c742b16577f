"""Exact derivatives of recorded arithmetic, which are themselves recorded on the same tape.

One sweep gives a weighted sum of the Jacobian's columns (forwards) or of its rows (backwards). Where a step chooses
between two values, the derivative is that of the value chosen.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from operator import mul

from trussfe.compiler.instructions import Op
from trussfe.compiler.program import needed_for
from trussfe.compiler.tape import CONSTANT, Symbol, Tape, trust
from trussfe.model.arithmetic import Value, cos, maximum, sin, where_positive

_ROUND_OFF = 1e-9
_TINY = 1e-150


def _result(tape: Tape, index: int) -> Value:
    """Return the variable of a recorded step. Nothing here branches on a value, so it carries none."""
    step = tape.steps[index]
    return step[1] if step[0] == CONSTANT else Symbol(tape, index, False, math.nan)


def _partials(tape: Tape, op: Op, result: Value, arguments: Sequence[Value]) -> Sequence[Value]:
    """The partial derivatives of a smooth step, by argument."""
    a, b = arguments[0], arguments[-1]
    if op == Op.PEAK:  # A peak's own movement changes its value only to the second order.
        place = tape.operate(Op.PEAK_PLACE, math.nan, *arguments)
        return [place**power for power in range(len(arguments))]
    rules: dict[Op, Callable[[], list[Value]]] = {
        Op.ADD: lambda: [1.0, 1.0],
        Op.SUB: lambda: [1.0, -1.0],
        Op.NEG: lambda: [-1.0],
        Op.MUL: lambda: [b, a],
        Op.DIV: lambda: [1 / b, -result * (1 / b)],
        Op.SQRT: lambda: [where_positive(result, 0.5 / result, 0.0)],
        Op.ABS: lambda: [where_positive(-a, -1.0, 1.0)],
        Op.SIN: lambda: [cos(a)],
        Op.COS: lambda: [-sin(a)],
        Op.ATAN: lambda: [1 / (1 + a * a)],
        Op.EXP: lambda: [result],
        Op.LOG: lambda: [1 / a],
    }
    return rules[op]()


def _links(tape: Tape, index: int) -> Iterator[tuple[int, Callable[[Value], Value]]]:
    """Yield each argument of a step, with a function that multiplies a change by that partial derivative."""
    op, *steps = tape.steps[index]
    if op in (CONSTANT, Op.LOAD):
        return
    arguments = [_result(tape, step) for step in steps]
    if op in (Op.MAXIMUM, Op.MINIMUM, Op.SELECT):
        a, b = arguments[-2:]
        test = arguments[0] if op == Op.SELECT else a - b if op == Op.MAXIMUM else b - a
        # A choice, not a product with zero, as the value not chosen may have no finite derivative.
        yield steps[-2], lambda change: where_positive(test, change, 0.0)
        yield steps[-1], lambda change: where_positive(test, 0.0, change)
        return
    for step, derivative in zip(steps, _partials(tape, op, _result(tape, index), arguments), strict=True):
        yield step, partial(mul, derivative)


def _changes(tape: Tape, inputs: Sequence[Value], steps: Sequence[int], weights: Sequence[Value]) -> list[Value]:
    changes = {tape.index(each): weight for each, weight in zip(inputs, weights, strict=True)}
    for index in sorted(needed_for(tape.steps, steps)):
        if terms := [carry(changes[argument]) for argument, carry in _links(tape, index) if argument in changes]:
            changes[index] = sum(terms)
    return [changes.get(step, 0.0) for step in steps]


def forwards(tape: Tape, inputs: Sequence[Value], outputs: Sequence[Value], weights: Sequence[Value]) -> list[Value]:
    """The change of each output, where each input changes by its weight."""
    return _changes(tape, inputs, [tape.index(each) for each in outputs], weights)


def backwards(tape: Tape, inputs: Sequence[Value], outputs: Sequence[Value], weights: Sequence[Value]) -> list[Value]:
    """The derivative of the outputs' weighted sum, by each input."""
    effects: dict[int, Value] = {}
    for output, weight in zip(outputs, weights, strict=True):
        step = tape.index(output)
        effects[step] = effects.get(step, 0.0) + weight
    for index in range(max(effects), -1, -1):
        if index in effects:
            for argument, carry in _links(tape, index):
                effects[argument] = effects.get(argument, 0.0) + carry(effects[index])
    return [effects.get(tape.index(each), 0.0) for each in inputs]


def distrust_edges(tape: Tape, inputs: Sequence[Value], direction: Sequence[Value]) -> None:
    """Distrust a frame on the very edge of its branch, if a move in `direction` would part the sides of that guard.

    Code may skip a load that is exactly zero. Its recording then has the right values, but no trace of that load.
    """
    sides = [side for step in tape.steps if step[0] in (Op.EQUAL, Op.AT_MOST) for side in step[1:]]
    changes = _changes(tape, inputs, sides, direction)
    partings = []
    for a, b, change_a, change_b in zip(sides[::2], sides[1::2], changes[::2], changes[1::2], strict=True):
        parting = abs(change_a - change_b) - _ROUND_OFF * abs(change_a)
        partings.append(where_positive(abs(_result(tape, a) - _result(tape, b)), 0.0, parting))
    trust(reduce(maximum, partings, 0.0), _TINY)
