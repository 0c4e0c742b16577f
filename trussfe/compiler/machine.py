"""The batch kernel: runs a program over blocks of frames, with the frames along the vector lanes."""

import math

import numpy as np

from trussfe.compiler.extremes import turning_points, value_at
from trussfe.compiler.instructions import OTHER_BRANCH, UNTRUSTED
from trussfe.compiler.kernels import formula, kernel
from trussfe.compiler.operations import ALL_LANES, LANES, REGISTER_BYTES, Op, copy_lanes, execute, peek, poke

Array = np.ndarray
_TRUST, _LOAD, _STORE, _SIN, _COS, _ATAN, _EXP, _LOG, _STAGE, _PEAK, _PLACE = (int(op) for op in Op if op >= Op.TRUST)


@formula
def _function(op: int | np.int64, x: float) -> float:
    if op == _SIN:
        return math.sin(x)
    if op == _COS:
        return math.cos(x)
    if op == _ATAN:
        return math.atan(x)
    return math.exp(x) if op == _EXP else math.log(x)


@formula
def quintic_peak(op: int | np.int64, table: Array, points: Array) -> float:
    """The largest value of the polynomial in `table[0]`, or its place. The other rows and `points` are room to work."""
    degree = 5 if table[0, 5] != 0 else 4
    largest = -np.inf
    place = 0.0
    for point in range(turning_points(table, degree, points)):
        value = value_at(table, 0, degree, points[point])
        if value > largest:
            largest = value
            place = points[point]
    return place if op == _PLACE else largest


@kernel
def run_program(code: Array, registers: Array, constants: Array, sources: Array, targets: Array, status: Array) -> None:
    """Run a program. `sources` holds each input's address and step in bytes, and `targets` each output's address."""
    base = (np.int64(registers.ctypes.data) + 63) // 64 * 64
    for i in range(len(constants)):
        for lane in range(LANES):
            poke(base + i * REGISTER_BYTES + 8 * lane, constants[i])
    staged = np.zeros((3, LANES))
    table = np.zeros((7, 6))
    points = np.zeros(8)
    for first in range(0, len(status), LANES):
        lanes = min(LANES, len(status) - first)
        on_branch = trusted = ALL_LANES
        for i in range(len(code)):
            op = np.int64(code[i, 0])
            target = base + code[i, 1]
            a, b, c = base + code[i, 2], base + code[i, 3], base + code[i, 4]
            if op < _TRUST:
                on_branch &= execute(op, target, a, b, c, base + code[i, 5])
                if on_branch == 0:
                    break
            elif op == _TRUST:
                trusted &= execute(_TRUST, target, a, b, c, c)
            elif op == _LOAD:
                address, step = sources[code[i, 2], 0], sources[code[i, 2], 1]
                if step == 8 and lanes == LANES:
                    copy_lanes(target, address + 8 * first)
                elif step == 0:
                    value = peek(address)
                    for lane in range(LANES):
                        poke(target + 8 * lane, value)
                else:
                    for lane in range(LANES):
                        poke(target + 8 * lane, peek(address + step * (first + min(lane, lanes - 1))))
            elif op == _STORE:
                address = targets[code[i, 1]] + 8 * first
                if lanes == LANES:
                    copy_lanes(address, a)
                else:
                    for lane in range(lanes):
                        poke(address + 8 * lane, peek(a + 8 * lane))
            elif op == _STAGE:
                for row in range(3):
                    copy_lanes(np.int64(staged.ctypes.data) + row * REGISTER_BYTES, base + code[i, 2 + row])
            elif op >= _PEAK:
                for lane in range(lanes):
                    for row in range(3):
                        table[0, row] = staged[row, lane]
                        table[0, 3 + row] = peek(base + code[i, 2 + row] + 8 * lane)
                    poke(target + 8 * lane, quintic_peak(op, table, points))
            else:
                for lane in range(lanes):
                    poke(target + 8 * lane, _function(op, peek(a + 8 * lane)))
        if on_branch & trusted != ALL_LANES:
            for lane in range(lanes):
                status[first + lane] = (
                    OTHER_BRANCH if not on_branch >> lane & 1 else (0 if trusted >> lane & 1 else UNTRUSTED)
                )
