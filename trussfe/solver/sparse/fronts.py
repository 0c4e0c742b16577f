"""Multifrontal Cholesky factorisation over a nested dissection, for large frames.

A front is a part's own unknowns and its boundary: the later unknowns that the part is coupled to. Its columns of the
factor are one dense panel, and what it adds to its boundary waits on a stack for the part around it.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address
from scipy.sparse import csr_array

from trussfe import limits
from trussfe.compiler.kernels import formula, kernel
from trussfe.errors import InputError
from trussfe.solver.parallel.blas import serial_blas
from trussfe.solver.parallel.workers import side_by_side, thread_count
from trussfe.solver.sparse.dissection import Dissection

Array = np.ndarray
_Compressed = tuple[Array, Array, Array]
"""A lower triangle by columns: where each column starts, and the rows and values of its entries."""
_L, _R, _T, _N = b"LRTN"


class _Plan(NamedTuple):
    """The storage of each front: its part, its boundary in `bounds`, and where its panel and its updates lie."""

    parts: Array
    starts: Array
    bounds: Array
    panel_at: Array
    packed_at: Array
    square_at: Array


def _routine(library: str, name: str, arguments: int) -> types.ExternalFunction:
    """Bind a routine of scipy's by name, so that kernels which call it can be cached. Arguments are addresses."""
    binding.add_symbol(f"trussfe_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(f"trussfe_{name}", types.void(*[types.int64] * arguments))


_dpotrf = _routine("lapack", "dpotrf", 5)
_dtrsm = _routine("blas", "dtrsm", 11)
_dsyrk = _routine("blas", "dsyrk", 10)


@kernel
def _by_column(rank: Array, rows: Array, columns: Array, values: Array) -> tuple[Array, Array, Array]:
    """The lower triangle in the new order, as compressed columns in which repeats add up."""
    first = np.zeros(len(rank) + 2, np.int64)
    for i in range(len(rows)):
        first[min(rank[rows[i]], rank[columns[i]]) + 2] += 1
    for j in range(len(rank)):
        first[j + 2] += first[j + 1]
    new_rows = np.empty(len(rows), np.int32)
    new_values = np.empty(len(rows))
    for i in range(len(rows)):
        a, b = rank[rows[i]], rank[columns[i]]
        place = first[min(a, b) + 1]
        new_rows[place] = max(a, b)
        new_values[place] = values[i]
        first[min(a, b) + 1] = place + 1
    return first, new_rows, new_values


@kernel
def _boundaries(parts: Array, first: Array, rows: Array, found: Array) -> Array:
    """Fill `found` with each front's boundary, unsorted, and return where each starts: nothing if it is too short."""
    starts = np.zeros(len(parts) + 1, np.int64)
    seen = np.zeros(len(first), np.int64)
    waiting = np.zeros(len(parts), np.int64)
    depth = 0
    filled = 0
    for f in range(len(parts)):
        if filled + len(first) > len(found):
            return starts[:0]
        coupled = rows[first[parts[f, 1]] : first[parts[f, 2]]]
        while True:
            for row in coupled:
                if row >= parts[f, 2] and seen[row] <= f:
                    found[filled] = row
                    seen[row] = f + 1
                    filled += 1
            if depth == 0 or parts[waiting[depth - 1], 1] < parts[f, 0]:
                break
            depth -= 1
            coupled = found[starts[waiting[depth]] : starts[waiting[depth] + 1]]
        waiting[depth] = f
        depth += 1
        starts[f + 1] = filled
    return starts


@formula
def _extend(inner: Array, update: Array, place: Array, own: int, size: int, target: Array, into_panel: bool) -> None:
    """Add a half's packed `update` to the front's panel, or to the front's own square update."""
    at = 0
    count = len(inner)
    for j in range(count):
        k = place[inner[j]]
        if (k < own) == into_panel:
            base = k * size if into_panel else (k - own) * (size - own) - own
            rows = inner[j:]
            added = update[at:]
            for i in range(len(rows)):
                target[np.uint64(base + place[np.uint64(rows[i])])] += added[i]
        at += count - j


@formula
def _dense(panel: Array, update: Array, own: int, size: int, scalars: Array) -> bool:
    """Factorise a panel, and form its update. `scalars` is room for BLAS's arguments, which must outlive the calls."""
    words = scalars[3:5].view(np.int32)
    letters = scalars[5:].view(np.uint8)
    scalars[0] = 1.0
    scalars[1] = -1.0
    scalars[2] = 0.0
    words[0] = own
    words[1] = size - own
    words[2] = size
    letters[0] = _L
    letters[1] = _R
    letters[2] = _T
    letters[3] = _N

    # BLAS takes the address of each argument.
    one = np.int64(scalars.ctypes.data)
    minus_one = one + 8
    zero = one + 16
    n = one + 24
    b = one + 28
    stride = one + 32
    info = one + 36
    lower = one + 40
    right = one + 41
    transposed = one + 42
    plain = one + 43
    a = np.int64(panel.ctypes.data)

    _dpotrf(lower, n, a, stride, info)
    if words[3] == 0 and size > own:
        _dtrsm(right, lower, transposed, plain, b, n, one, a, stride, a + 8 * own, stride)
        _dsyrk(lower, plain, b, n, minus_one, a + 8 * own, stride, zero, np.int64(update.ctypes.data), b)
    return words[3] == 0


@kernel
def _eliminate(
    plan: _Plan, matrix: _Compressed, panels: Array, stack: Array, scalars: Array, low: int, high: int
) -> bool:
    """Fill the zeroed `panels` of the fronts from `low` to `high`. Returns whether all pivots are positive."""
    parts, starts, bounds, panel_at, packed_at, square_at = plan
    first, rows, values = matrix
    place = np.zeros(len(first), np.int64)
    waiting = np.zeros(len(parts), np.int64)
    depth = 0
    for f in range(high):
        below = depth
        while below and parts[waiting[below - 1], 1] >= parts[f, 0]:
            below -= 1
        if f >= low:
            start = parts[f, 1]
            own = parts[f, 2] - parts[f, 1]
            bound = bounds[starts[f] : starts[f + 1]]
            b = len(bound)
            size = own + len(bound)
            panel = panels[panel_at[f] :]
            update = stack[square_at[f] :]
            for i in range(size):
                place[start + i if i < own else bound[i - own]] = i
            for j in range(own):
                for i in range(first[start + j], first[start + j + 1]):
                    panel[j * size + place[rows[i]]] += values[i]
            for into_panel in (True, False):
                for half in waiting[below:depth]:
                    inner = bounds[starts[half] : starts[half + 1]]
                    target = panel if into_panel else update
                    _extend(inner, stack[packed_at[half] :], place, own, size, target, into_panel)
                if into_panel and not _dense(panel, update, own, size, scalars):
                    return False
            for j in range(b):
                source = update[j * b + j :]
                packed = stack[packed_at[f] + j * b - j * (j - 1) // 2 :]
                for i in range(b - j):
                    packed[i] = source[i]
        waiting[below] = f
        depth = below + 1
    return True


@partial(kernel, fastmath={"reassoc", "contract"})
def _substitute(parts: Array, starts: Array, bounds: Array, panels: Array, x: Array, sweeps: int) -> Array:
    """Turn `x` into L⁻¹ x by one sweep forwards, or into K⁻¹ x by a second sweep backwards."""
    own = np.zeros(x.shape[1])
    at = 0
    for step in range(sweeps * len(parts)):
        forward = step < len(parts)
        f = step if forward else 2 * len(parts) - 1 - step
        start = parts[f, 1]
        n = parts[f, 2] - parts[f, 1]
        bound = bounds[starts[f] : starts[f + 1]]
        size = n + len(bound)
        at -= 0 if forward else n * size
        for r in range(len(x)):
            for i in range(size):
                own[i] = x[r, start + i if i < n else bound[i - n]]
            for k in range(n):
                j = k if forward else n - 1 - k
                column = panels[at + j * size + j + 1 :]
                rest = own[j + 1 : size]
                value = own[j]
                if forward:
                    own[j] = value = value / panels[at + j * size + j]
                    for i in range(len(rest)):
                        rest[i] -= value * column[i]
                else:
                    for i in range(len(rest)):
                        value -= rest[i] * column[i]
                    own[j] = value / panels[at + j * size + j]
            for i in range(size if forward else n):
                x[r, start + i if i < n else bound[i - n]] = own[i]
        at += n * size if forward else 0
    return x


def _middle(parts: Array) -> int:
    """A front near the middle such that those before it and those from it on, but for the last, are independent."""
    earliest = np.minimum.accumulate(parts[-2::-1, 0])[::-1]
    options = np.append(0, 1 + (earliest[1:] >= parts[: len(earliest) - 1, 2]).nonzero()[0])
    return int(options[np.abs(2 * options - len(parts)).argmin()])


@kernel
def _stack_places(parts: Array, widths: Array, middle: int) -> tuple[Array, Array, int]:
    """Find where each front's packed and square update lie on the stack, and the stack's size.

    From `middle` on, the stack starts afresh above all that went before.
    """
    packed_at = np.zeros(len(parts), np.int64)
    square_at = np.zeros(len(parts), np.int64)
    waiting = np.zeros(len(parts) + 1, np.int64)  # By depth: where that front's own unknowns start.
    top = np.zeros(len(parts) + 1, np.int64)  # By depth: where its packed update ends.
    depth = 0
    most = 0
    for f in range(len(parts)):
        if f == middle or f == len(parts) - 1:
            top[depth] = most
        square_at[f] = top[depth]
        while depth and waiting[depth] >= parts[f, 0]:
            depth -= 1
        packed_at[f] = top[depth]
        depth += 1
        waiting[depth] = parts[f, 1]
        top[depth] = packed_at[f] + widths[f] * (widths[f] + 1) // 2
        most = max(most, square_at[f] + widths[f] * widths[f])
    return packed_at, square_at, most


def _plan(parts: Array, matrix: _Compressed, middle: int) -> tuple[_Plan, int]:
    """Plan the fronts' storage, and find the stack's size."""
    starts = parts[:0, 0]
    room = 4 * len(matrix[0])
    while not len(starts):
        bounds = np.empty(room := 4 * room, np.int32)
        starts = _boundaries(parts, *matrix[:2], bounds)
    widths = np.diff(starts)
    counts = parts[:, 2] - parts[:, 1]
    shape = (len(parts), len(matrix[0]))
    by_front = csr_array((np.zeros(starts[-1], bool), bounds[: starts[-1]], starts), shape=shape)
    by_front.sort_indices()
    packed_at, square_at, most = _stack_places(parts, widths, middle)
    panel_at = np.append(0, np.cumsum(counts * (counts + widths)))
    return _Plan(parts, starts, by_front.indices.astype(np.int32), panel_at, packed_at, square_at), most


class CholeskyFactor(NamedTuple):
    """The factor of K = L Lᵀ in the dissection's `order`. Its methods take one right-hand side to a row."""

    plan: _Plan
    panels: Array
    order: Array
    rank: Array

    def _swept(self, loads: Array, sweeps: int) -> Array:
        x = loads.take(self.order, 1)
        shares = np.array_split(x, min(len(x), thread_count(None)))
        side_by_side(partial(_substitute, *self.plan[:3], self.panels, share, sweeps) for share in shares)
        return x

    def solve(self, loads: Array) -> Array:
        return self._swept(loads, 2).take(self.rank, 1)

    def work(self, loads: Array) -> float:
        """The work Σ pᵀ K⁻¹ p, which is Σ |L⁻¹ p|² and so takes half as long as solving."""
        return float(np.square(self._swept(loads, 1)).sum())


def factorise(dissection: Dissection, rows: Array, columns: Array, values: Array) -> CholeskyFactor | None:
    """Factorise a matrix from its lower triangle, or return None if it is not positive definite."""
    order, parts = dissection
    rank = np.empty_like(dissection.order)
    rank[order] = np.arange(len(order))
    matrix = _by_column(rank, rows, columns, values)
    middle = _middle(parts)
    last = len(parts) - 1
    plan, room = _plan(parts, matrix, middle)
    if plan.panel_at[-1] + room > limits.RESULT_VALUES:
        raise InputError("members: they link far parts so densely that the frame passes the memory limit; split it")
    panels = np.zeros(plan.panel_at[-1])
    stack = np.empty(room)

    left, right, root = (
        partial(_eliminate, plan, matrix, panels, stack, np.zeros(6), *fronts)
        for fronts in pairwise((0, middle, last, last + 1))
    )
    with serial_blas():
        definite = all(side_by_side([left, right])) and root()
    return CholeskyFactor(plan, panels, order, rank) if definite else None
