"""The vector code of each of the batch machine's instructions."""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import Signature
from numba.extending import intrinsic

from trussfe.compiler import jit  # noqa: F401  It makes forks safe while LLVM is at work.
from trussfe.compiler.instructions import Op

LANES = 32
"""The frames to a register. Each instruction works on them all; fewer cost more dispatch, and more leave the cache."""
REGISTER_BYTES = 8 * LANES
ALL_LANES = (1 << LANES) - 1
COMPARISONS = {Op.LESS: "<", Op.AT_MOST: "<=", Op.EQUAL: "==", Op.UNEQUAL: "!=", Op.ABS_LESS: "<", Op.TRUST: "<"}
GUARDS = frozenset(COMPARISONS) - {Op.TRUST}
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
WORD = ir.IntType(64)
Intrinsic = tuple[Signature, Callable[..., ir.Value | None]]
"""What numba asks of an intrinsic: its signature, and the function that writes its code."""


def _call(builder: ir.IRBuilder, name: str, *arguments: ir.Value) -> ir.Value:
    vector = arguments[0].type
    signature = ir.FunctionType(vector, [vector] * len(arguments))
    name = f"llvm.{name}.v{vector.count}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def comparison(builder: ir.IRBuilder, op: Op, a: ir.Value, b: ir.Value) -> ir.Value:
    return builder.fcmp_ordered(COMPARISONS[op], _call(builder, "fabs", a) if op == Op.ABS_LESS else a, b)


def arithmetic(builder: ir.IRBuilder, op: Op, a: ir.Value, b: ir.Value, c: ir.Value, d: ir.Value) -> ir.Value:
    mul, neg = builder.fmul, builder.fneg
    return {
        Op.ADD: lambda: builder.fadd(a, b),
        Op.SUB: lambda: builder.fsub(a, b),
        Op.MUL: lambda: mul(a, b),
        Op.DIV: lambda: builder.fdiv(a, b),
        Op.SQRT: lambda: _call(builder, "sqrt", a),
        Op.ABS: lambda: _call(builder, "fabs", a),
        Op.NEG: lambda: neg(a),
        Op.MAXIMUM: lambda: builder.select(builder.fcmp_ordered(">", a, b), a, b),
        Op.MINIMUM: lambda: builder.select(builder.fcmp_ordered("<", a, b), a, b),
        Op.SELECT: lambda: builder.select(builder.fcmp_ordered(">", a, a.type(None)), b, c),
        Op.MUL_ADD: lambda: _call(builder, "fmuladd", a, b, c),
        Op.MUL_SUB: lambda: _call(builder, "fmuladd", a, b, neg(c)),
        Op.SUB_MUL: lambda: _call(builder, "fmuladd", neg(a), b, c),
        Op.MUL_MUL: lambda: mul(mul(a, b), c),
        Op.DOT: lambda: _call(builder, "fmuladd", a, b, mul(c, d)),
        Op.CROSS: lambda: _call(builder, "fmuladd", a, b, neg(mul(c, d))),
    }[op]()


def _vector_at(builder: ir.IRBuilder, address: ir.Value) -> ir.Value:
    return builder.inttoptr(address, _VECTOR.as_pointer())


@intrinsic
def execute(
    _context: object, op: types.Type, target: types.Type, a: types.Type, b: types.Type, c: types.Type, d: types.Type
) -> Intrinsic:
    """Carry out an instruction up to TRUST on registers given by address, and return the lanes that pass it as bits."""

    def generate(
        _context: object, builder: ir.IRBuilder, _signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        done = builder.append_basic_block()
        passed = []

        def carry_out(each: Op) -> None:
            x, y, z, w = (builder.load(_vector_at(builder, address), align=64) for address in arguments[2:])
            if each in COMPARISONS:
                bits = builder.bitcast(comparison(builder, each, x, y), ir.IntType(LANES))
                passed.append((builder.zext(bits, WORD), builder.block))
            else:
                builder.store(arithmetic(builder, each, x, y, z, w), _vector_at(builder, arguments[1]), align=64)
                passed.append((WORD(ALL_LANES), builder.block))
            builder.branch(done)

        def choose(options: list[Op], bit: int) -> None:
            """Branch on the operation bit by bit: a jump table is far slower where indirect jumps go unpredicted."""
            low = [o for o in options if not o & bit]
            high = [o for o in options if o & bit]
            if len(options) == 1:
                carry_out(options[0])
            elif not low or not high:
                choose(options, bit // 2)
            else:
                blocks = builder.append_basic_block(), builder.append_basic_block()
                builder.cbranch(builder.icmp_unsigned("==", builder.and_(arguments[0], WORD(bit)), WORD(0)), *blocks)
                for block, half in zip(blocks, (low, high), strict=True):
                    builder.position_at_end(block)
                    choose(half, bit // 2)

        choose([each for each in Op if each <= Op.TRUST], 16)
        builder.position_at_end(done)
        lanes = builder.phi(WORD)
        for value, block in passed:
            lanes.add_incoming(value, block)
        return lanes

    return types.int64(*[types.int64] * 6), generate


@intrinsic
def copy_lanes(_context: object, target: types.Type, source: types.Type) -> Intrinsic:
    def generate(_context: object, builder: ir.IRBuilder, _signature: Signature, arguments: Sequence[ir.Value]) -> None:
        builder.store(
            builder.load(_vector_at(builder, arguments[1]), align=8), _vector_at(builder, arguments[0]), align=8
        )

    return types.void(types.int64, types.int64), generate


@intrinsic
def peek(_context: object, address: types.Type) -> Intrinsic:
    def generate(
        _context: object, builder: ir.IRBuilder, _signature: Signature, arguments: Sequence[ir.Value]
    ) -> ir.Value:
        return builder.load(builder.inttoptr(arguments[0], ir.DoubleType().as_pointer()))

    return types.float64(types.int64), generate


@intrinsic
def poke(_context: object, address: types.Type, value: types.Type) -> Intrinsic:
    def generate(_context: object, builder: ir.IRBuilder, _signature: Signature, arguments: Sequence[ir.Value]) -> None:
        builder.store(arguments[1], builder.inttoptr(arguments[0], ir.DoubleType().as_pointer()))

    return types.void(types.int64, types.float64), generate
