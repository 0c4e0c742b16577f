"""A program as straight machine code, from numba's LLVM.

That takes about 0.2 s for a truss and then runs three times as fast as the machine, with the same answers to the last
bit, so it is kept for long runs.
"""

import ctypes
from collections.abc import Sequence

import numpy as np
from llvmlite import binding, ir
from numba import config
from numba.core.codegen import get_host_cpu_features
from numba.core.compiler_lock import global_compiler_lock

from trussfe.compiler.interrupts import shielded
from trussfe.compiler.machine import OTHER_BRANCH, UNTRUSTED
from trussfe.compiler.operations import COMPARISONS, REGISTER_BYTES, WORD, Op, arithmetic, comparison

LANES = 8
MOST_INSTRUCTIONS = 30_000
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_BYTES = ir.VectorType(ir.IntType(8), LANES)


def can_compile(code: np.ndarray) -> bool:
    return len(code) <= MOST_INSTRUCTIONS and code[:, 0].max(initial=0) <= Op.STORE


def _module(code: np.ndarray, constants: np.ndarray) -> ir.Module:
    """Write `void run(sources, targets, status, count)`, with arguments as `machine.run_program` has them."""
    module = ir.Module()
    signature = ir.FunctionType(ir.VoidType(), [WORD.as_pointer(), WORD.as_pointer(), WORD, WORD])
    function = ir.Function(module, signature, "run")
    sources, targets, status, count = function.args
    entry, loop, done = (function.append_basic_block() for _ in range(3))
    builder = ir.IRBuilder(entry)
    builder.branch(loop)
    builder.position_at_end(loop)
    first = builder.phi(WORD)

    def word(table: ir.Value, index: int) -> ir.Value:
        return builder.load(builder.gep(table, [WORD(index)]))

    def lanes_at(address: ir.Value, step: ir.Value, vector: ir.VectorType = _VECTOR) -> ir.Value:
        return builder.inttoptr(builder.add(address, builder.mul(first, step)), vector.as_pointer())

    registers = {i * REGISTER_BYTES: _VECTOR([value] * LANES) for i, value in enumerate(constants.tolist())}
    passed = dict.fromkeys((False, True), ir.VectorType(ir.IntType(1), LANES)([1] * LANES))
    for op, target, *operands in code.tolist():
        values = [registers.get(operand) for operand in operands]
        if op == Op.LOAD:
            address = lanes_at(word(sources, 2 * operands[0]), word(sources, 2 * operands[0] + 1))
            registers[target] = builder.load(address, align=8)
        elif op == Op.STORE:
            builder.store(values[0], lanes_at(word(targets, target), WORD(8)), align=8)
        elif op in COMPARISONS:
            passed[op == Op.TRUST] = builder.and_(passed[op == Op.TRUST], comparison(builder, op, *values[:2]))
        else:
            registers[target] = arithmetic(builder, op, *values)
    outcome = builder.select(passed[True], _BYTES(None), _BYTES([UNTRUSTED] * LANES))
    outcome = builder.select(passed[False], outcome, _BYTES([OTHER_BRANCH] * LANES))
    builder.store(outcome, lanes_at(status, WORD(1), _BYTES), align=1)
    following = builder.add(first, WORD(LANES))
    first.add_incoming(WORD(0), entry)
    first.add_incoming(following, loop)
    builder.cbranch(builder.icmp_signed("<", following, count), loop, done)
    builder.position_at_end(done)
    builder.ret_void()
    return module


def _target() -> binding.TargetMachine:
    """The processor that numba compiles for, so that both fuse the same multiplications."""
    cpu = binding.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(cpu=cpu, features=features, opt=1, jit=True)


def _compiled(source: str) -> binding.ExecutionEngine:
    with global_compiler_lock:
        engine = binding.create_mcjit_compiler(binding.parse_assembly(source), _target())
        engine.finalize_object()
    return engine


def engine_for(source: str) -> binding.ExecutionEngine:
    return shielded(_compiled, source)


class NativeProgram:
    def __init__(self, code: np.ndarray, constants: np.ndarray) -> None:
        self._source = str(_module(code, constants))
        self._engine = engine_for(self._source)
        self._function = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 4)(self._engine.get_function_address("run"))

    def assembly(self) -> str:
        return _target().emit_assembly(binding.parse_assembly(self._source))

    def run(self, inputs: Sequence[np.ndarray], targets: np.ndarray, status: np.ndarray) -> None:
        """Solve as many frames as `status` has, which must be a positive multiple of `LANES`."""
        held = [np.ascontiguousarray(each) if len(each) > 1 else each.repeat(LANES) for each in inputs]
        steps = [8 if len(each) > 1 else 0 for each in inputs]
        sources = np.array([(address_of(each), step) for each, step in zip(held, steps, strict=True)], np.int64)
        self._function(address_of(sources), address_of(targets), address_of(status), len(status))


def address_of(array: np.ndarray) -> int:
    return array.__array_interface__["data"][0]
