"""A program as machine code for one frame, which Python can call in about a microsecond.

The vector lanes are free here, so they carry the directions of a derivative: the frame's own arithmetic is done once,
and all that depends on the weights of a sweep is done for several sets of weights at a time.
"""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.core.ccallback import CFunc

from trussfe.compiler import native
from trussfe.compiler.instructions import DONE, OTHER_BRANCH, UNTRUSTED, Op
from trussfe.compiler.interrupts import shielded
from trussfe.compiler.machine import quintic_peak
from trussfe.compiler.operations import COMPARISONS, GUARDS, REGISTER_BYTES, WORD, arithmetic, comparison
from trussfe.compiler.program import Program

Doubles = ctypes.Array[ctypes.c_double]
Run = Callable[[bytes, Doubles], int]
"""A function that fills in the outputs from the inputs as packed doubles, and returns the frame's status."""
_MOST_LANES = 16
_DOUBLE = ir.DoubleType()
_ONE = ir.VectorType(_DOUBLE, 1)
_INDEX = ir.IntType(32)
_LIBRARY = {Op.SIN: "sin", Op.COS: "cos", Op.ATAN: "atan", Op.EXP: "exp", Op.LOG: "log"}


def _lanes(directions: int) -> int:
    return max(directions, 1) if directions <= 2 else min(_MOST_LANES, -(-directions // 4) * 4)


def row_length(directions: int) -> int:
    """The doubles to each output: one for each direction, filled up to whole vectors."""
    lanes = _lanes(directions)
    return -(-max(directions, 1) // lanes) * lanes


def _peak(op: int, c0: float, c1: float, c2: float, c3: float, c4: float, c5: float) -> float:
    table = np.zeros((7, 6))
    for power, coefficient in enumerate((c0, c1, c2, c3, c4, c5)):
        table[0, power] = coefficient
    return quintic_peak(op, table, np.zeros(8))


@cache
def _compiled_peak() -> CFunc:
    return shielded(numba.cfunc(numba.float64(numba.int64, *[numba.float64] * 6), error_model="numpy"), _peak)


class _Writer:
    """The writer of `int run(inputs, outputs)`. The program's inputs from number `inputs` on are the weights."""

    def __init__(self, program: Program, inputs: int, directions: int) -> None:
        self.module = ir.Module()
        self._inputs = inputs
        self._wide = ir.VectorType(_DOUBLE, _lanes(directions))
        self._row = row_length(directions)
        self._function = ir.Function(self.module, ir.FunctionType(_INDEX, [_DOUBLE.as_pointer()] * 2), "run")
        entry, loop = (self._function.append_basic_block() for _ in range(2))
        self._builder = builder = ir.IRBuilder(entry)
        builder.branch(loop)
        builder.position_at_end(loop)
        self._first = builder.phi(WORD)
        self._first.add_incoming(WORD(0), entry)
        self._registers = {i * REGISTER_BYTES: _ONE([value]) for i, value in enumerate(program.constants.tolist())}
        self._staged: list[ir.Value] = []
        self._passed = ir.IntType(1)(1)

        last_guard = max(np.flatnonzero(np.isin(program.code[:, 0], list(GUARDS))), default=-1)
        for number, (op, target, *operands) in enumerate(program.code.tolist()):
            self._write(op, target, operands)
            if number == last_guard:
                self._leave_unless_passed(OTHER_BRANCH)
        self._leave_unless_passed(UNTRUSTED)

        following = builder.add(self._first, WORD(self._wide.count))
        self._first.add_incoming(following, builder.block)
        done = self._function.append_basic_block()
        builder.cbranch(builder.icmp_signed("<", following, WORD(self._row)), loop, done)
        ir.IRBuilder(done).ret(_INDEX(DONE))

    def _leave_unless_passed(self, status: int) -> None:
        with self._builder.if_then(self._builder.not_(self._passed), likely=False):
            self._builder.ret(_INDEX(status))
        self._passed = ir.IntType(1)(1)

    def _spread(self, value: ir.Value) -> ir.Value:
        if value.type == self._wide:
            return value
        return self._builder.shuffle_vector(
            value, value, ir.VectorType(_INDEX, self._wide.count)([0] * self._wide.count)
        )

    def _single(self, number: ir.Value) -> ir.Value:
        return self._builder.insert_element(_ONE(None), number, _INDEX(0))

    def _load(self, number: int) -> ir.Value:
        builder = self._builder
        if number < self._inputs:
            return self._single(builder.load(builder.gep(self._function.args[0], [WORD(number)]), align=1))
        # Each direction has the weight one in its own lane.
        lane = builder.sitofp(builder.sub(WORD(number - self._inputs), self._first), _DOUBLE)
        lanes = self._wide([float(each) for each in range(self._wide.count)])
        return builder.uitofp(builder.fcmp_ordered("==", self._spread(self._single(lane)), lanes), self._wide)

    def _store(self, row: int, value: ir.Value) -> None:
        builder = self._builder
        address = builder.gep(self._function.args[1], [builder.add(self._first, WORD(row * self._row))])
        builder.store(self._spread(value), builder.bitcast(address, self._wide.as_pointer()), align=8)

    def _call(self, op: Op, values: Sequence[ir.Value]) -> ir.Value:
        builder = self._builder
        numbers = [builder.extract_element(value, _INDEX(0)) for value in values]
        if op in _LIBRARY:
            function = cgutils.get_or_insert_function(self.module, ir.FunctionType(_DOUBLE, [_DOUBLE]), _LIBRARY[op])
            return self._single(builder.call(function, numbers))
        signature = ir.FunctionType(_DOUBLE, [WORD, *[_DOUBLE] * 6])
        function = builder.inttoptr(WORD(_compiled_peak().address), signature.as_pointer())
        return self._single(builder.call(function, [WORD(int(op)), *numbers]))

    def _write(self, op: Op, target: int, operands: Sequence[int]) -> None:
        builder = self._builder
        if op == Op.LOAD:
            self._registers[target] = self._load(operands[0])
            return
        values = [self._registers[operand] for operand in operands[: _operand_count(op)]]
        if op == Op.STORE:
            self._store(target, values[0])
        elif op in COMPARISONS:
            holds = builder.extract_element(comparison(builder, op, *values), _INDEX(0))
            self._passed = builder.and_(self._passed, holds)
        elif op == Op.STAGE:
            self._staged = values
        elif op > Op.STORE:
            self._registers[target] = self._call(op, values if op in _LIBRARY else self._staged + values)
        else:
            if any(value.type != _ONE for value in values):
                values = [self._spread(value) for value in values]
            self._registers[target] = arithmetic(builder, op, *(values * 4)[:4])


def _operand_count(op: Op) -> int:
    if op in (Op.SQRT, Op.ABS, Op.NEG, Op.STORE) or op in _LIBRARY:
        return 1
    if op in (Op.DOT, Op.CROSS):
        return 4
    return 3 if Op.SELECT <= op <= Op.MUL_MUL or op >= Op.STAGE else 2


class SingleFrameProgram:
    """A program for one frame. Its `run` starts on the batch machine, and is machine code after `compile`."""

    def __init__(self, program: Program, inputs: int, directions: int) -> None:
        self.program = program
        self.run: Run = self._on_the_machine
        self._inputs = inputs
        self._directions = directions
        self._engine: object = None

    def _on_the_machine(self, packed: bytes, out: Doubles) -> int:
        row = row_length(self._directions)
        inputs = [*np.frombuffer(packed).reshape(-1, 1), *np.eye(self._directions, row)]
        return int(self.program.run(inputs, np.ctypeslib.as_array(out).reshape(-1, row))[0])

    def compile(self) -> None:
        if self._engine is None and len(self.program.code) <= native.MOST_INSTRUCTIONS:
            engine = native.engine_for(str(_Writer(self.program, self._inputs, self._directions).module))
            # With no argument types, ctypes passes both as pointers without a conversion, in half the time.
            function = ctypes.PYFUNCTYPE(ctypes.c_int)(engine.get_function_address("run"))
            function.argtypes = None  # type: ignore[assignment]
            function.engine = self._engine = engine  # type: ignore[attr-defined]  # The code lives as long as this.
            self.run = function
