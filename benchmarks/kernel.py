"""The batch kernel under the microscope: its instructions, its share of the machine's peak, and its memory."""

import re
import time
import tracemalloc
from collections import Counter

import numpy as np

import trussfe
from benchmarks import problems, racing
from trussfe.compiler import native
from trussfe.compiler.operations import REGISTER_BYTES, Op
from trussfe.solver.batch import runner

_FLOPS = dict.fromkeys((Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.SQRT), 1) | dict.fromkeys((Op.DOT, Op.CROSS), 3)
_FLOPS |= dict.fromkeys((Op.MUL_ADD, Op.MUL_SUB, Op.SUB_MUL, Op.MUL_MUL), 2)
_FRAMES = 1 << 14


def _best_seconds(code: native.NativeProgram, inputs: list[np.ndarray], outputs: int) -> float:
    out, status, laps = np.zeros((outputs, _FRAMES + 8)), np.zeros(_FRAMES, np.uint8), []
    targets = np.array([native.address_of(row) for row in out])
    for _ in range(200):
        start = time.perf_counter()
        code.run(inputs, targets, status)
        laps.append(time.perf_counter() - start)
    assert not status.any()
    return min(laps) / _FRAMES


def _peak_flops(chains: int, depth: int = 200) -> float:
    """Independent chains of fused multiply-adds that never leave the registers, compiled as the kernel is."""
    own = [(2 + i) * REGISTER_BYTES for i in range(chains)]
    code = [(Op.LOAD, r, i, 0, 0, 0) for i, r in enumerate(own)]
    code += [(Op.MUL_ADD, r, r, 0, REGISTER_BYTES, 0) for _ in range(depth) for r in own]
    code += [(Op.STORE, i, r, 0, 0, 0) for i, r in enumerate(own)]
    compiled = native.NativeProgram(np.array(code), np.array([0.5, 0.25]))
    return 2 * chains * depth / _best_seconds(compiled, [np.ones(1)] * chains, chains)


def anatomy() -> list[str]:
    truss = trussfe.WTruss(**problems.family(_FRAMES))
    trussfe.moment_coefficients(truss)
    ((program,),) = runner._programs.values()
    counts, compiled = Counter(program.code[:, 0].tolist()), native.NativeProgram(program.code, program.constants)
    flops = sum(_FLOPS.get(op, 0) * count for op, count in counts.items())
    inputs = [np.atleast_1d(value) for value in truss._values.values() if np.any(value)]
    # Too few chains wait on each other, and too many overflow the registers.
    seconds, peak = _best_seconds(compiled, inputs, 12), max(map(_peak_flops, (4, 5, 6, 8, 12)))
    arithmetic = re.findall(
        r"\b(v?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)[ps]d|f(?:add|sub|mul|div|ml[as]|sqrt))\s+(.*)",
        compiled.assembly(),
    )
    vector = [operands for name, operands in arithmetic if name.endswith("pd") or ".2d" in operands]
    widths = Counter(re.search(r"[xyz]mm|\.2d", operands)[0] for operands in vector)
    return [
        (
            f"a truss takes {len(program.code)} instructions: {flops} operations, of which {counts[Op.DIV]} divisions "
            f"and {counts[Op.SQRT]} roots"
        ),
        (
            f"of {len(arithmetic)} arithmetic instructions in its machine code, {len(vector)} are vector ones "
            f"({dict(widths)})"
        ),
        (
            f"one core: {seconds * 1e9:.0f} ns a truss, {flops / seconds / 1e9:.1f} GFlop/s, "
            f"{flops / seconds / peak:.0%} of the measured peak of {peak / 1e9:.1f}"
        ),
    ]


def working_megabytes(count: int) -> tuple[float, float]:
    """Beyond inputs and outputs: what Python and numpy allocate at most, and how much the whole process grows."""
    trussfe.moment_coefficients(trussfe.WTruss(**problems.family(1000)))
    trusses = problems.family(count)
    before = racing.peak_megabytes()
    tracemalloc.start()
    trussfe.moment_coefficients(trussfe.WTruss(**trusses))
    outputs = 12 * 8 * count / 1e6
    return tracemalloc.get_traced_memory()[1] / 1e6 - outputs, racing.peak_megabytes() - before - outputs
