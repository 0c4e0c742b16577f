"""Solving a model whose numbers may be batch variables, and reading the answers in the same terms."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from trussfe.compiler.extremes import extremes
from trussfe.compiler.instructions import Op
from trussfe.compiler.kernels import plain
from trussfe.compiler.tape import Symbol, Untraceable, tape_of, trust, value_of
from trussfe.errors import InputError
from trussfe.model.arithmetic import Value, clip, maximum, where_positive
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver.batch import slips
from trussfe.solver.element.piecewise import Piecewise, integrate
from trussfe.solver.element.span import FIELDS
from trussfe.solver.linear import first_order
from trussfe.solver.linear.arrays import Frame, pack_frame
from trussfe.solver.linear.load_arrays import LoadArrays, pack_loads
from trussfe.solver.linear.superposition import SlipWork
from trussfe.solver.plan import Plan, named
from trussfe.solver.sparse import factors

_MOST_MEMBERS = 1000
_GROWTH = 1e9
"""The condition number past which the kernel, which does not refine, leaves a frame to the single solver."""
_TINY = 1e-150


class Segment(NamedTuple):
    """One field over part of a member, as a polynomial in t, which runs from 0 at `start` to 1 at `stop`."""

    start: Value
    stop: Value
    coefficients: Sequence[Value]


def _eliminate(
    size: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, scale: np.ndarray
) -> factors.Solve:
    """Factorise as LDLᵀ in order of least degree, touching no entry that is zero for the whole batch."""
    matrix: dict[int, dict[int, Value]] = {i: {} for i in range(size)}
    diagonal: list[Value] = [0.0] * size
    for i, j, value in zip(rows.tolist(), columns.tolist(), values, strict=True):
        if i == j:
            diagonal[i] += value
        elif isinstance(value, Symbol) or value != 0:
            matrix[i][j] = matrix[j][i] = matrix[i].get(j, 0.0) + value
    steps = []
    while matrix:
        pivot = min(matrix, key=lambda i: len(matrix[i]))
        row = matrix.pop(pivot)
        trust(scale[pivot] * (1 / _GROWTH), diagonal[pivot])
        inverse = 1 / diagonal[pivot]
        multipliers = {i: value * inverse for i, value in row.items()}
        for i, multiplier in multipliers.items():
            del matrix[i][pivot]
            diagonal[i] -= multiplier * row[i]
            for j in row:
                if j < i:
                    matrix[i][j] = matrix[j][i] = matrix[i].get(j, 0.0) - multiplier * row[j]
        steps.append((pivot, inverse, multipliers))

    def forward(x: list[Value]) -> list[Value]:
        for pivot, _, multipliers in steps:
            for i, multiplier in multipliers.items():
                x[i] -= multiplier * x[pivot]
        return x

    def solve(loads: np.ndarray) -> np.ndarray:
        solved = [forward(load) for load in loads.tolist()]
        for x in solved:
            for pivot, inverse, multipliers in reversed(steps):
                x[pivot] = reduce(lambda total, i: total - multipliers[i] * x[i], multipliers, x[pivot] * inverse)
        return np.array(solved, object).reshape(loads.shape)

    # A few sizes only, since each takes a register.
    probe = forward([(round(r) + 0.5) * s**0.5 for r, s in zip(factors.probes(size)[0].tolist(), scale, strict=True)])
    trust(sum(probe[pivot] * probe[pivot] * inverse for pivot, inverse, _ in steps), _GROWTH)
    return solve


def polynomial_at(c: Sequence[Value], t: Value) -> Value:
    return reduce(lambda total, coefficient: total * t + coefficient, reversed(c))


def polynomial_peak(c: Sequence[Value], low: Value = 0.0, high: Value = 1.0) -> Value:
    """The exact largest value for t from `low` to `high`, without a branch. Past a cubic, the range must be 0 to 1."""
    c = list(c)
    while len(c) > 1 and not isinstance(c[-1], Symbol) and c[-1] == 0:
        c.pop()
    if len(c) > 4:
        assert (low, high) == (0, 1)
        table = np.array([value_of(x) for x in c]).reshape(1, 1, 1, -1)
        value = float(extremes(np.arange(2), np.zeros((1, 2)), table, np.ones((1, 1)))[0, 0, 0, 0])
        tape = tape_of(c)
        return value if tape is None else tape.operate(Op.PEAK, value, *[*c, 0.0][:6])
    peak = maximum(polynomial_at(c, low), polynomial_at(c, high))
    if len(c) < 3:
        return peak
    top = c[1]
    bottom = -2 * c[2]
    if len(c) == 4:
        # Of the two forms of the root, take the one that does not cancel.
        root = maximum(c[2] * c[2] - 3 * c[1] * c[3], 0.0) ** 0.5
        top = where_positive(c[2], c[2] + root, c[1])
        bottom = where_positive(c[2], -3 * c[3], root - c[2])
    return maximum(peak, polynomial_at(c, clip(top / maximum(bottom, _TINY), low, high)))


class Answer:
    """One result of a frame. Its values are variables on the batch kernel, and floats from the single solver."""

    def __init__(
        self, frame: Frame, columns: Sequence[np.ndarray], pieces: Piecewise, weights: Sequence[Value], doubt: Value
    ) -> None:
        self.doubt = doubt
        """A value above zero in the frames where a slip would reverse its force, so the answer does not hold."""
        self._frame = frame
        self._pieces = pieces
        self._at_nodes, self._at_members = columns
        self._weights = [(c, w) for c, w in enumerate(weights) if isinstance(w, Symbol) or w != 0]

    def _sum(self, columns: np.ndarray) -> list[Value]:
        rows = columns.tolist()
        return [sum((w * rows[c][i] for c, w in self._weights), 0.0) for i in range(columns.shape[1])]

    def displacement(self, node: str) -> list[Value]:
        return self._sum(self._at_nodes[:, self._frame.node_index[node], 0])

    def reaction(self, node: str) -> list[Value]:
        return self._sum(self._at_nodes[:, self._frame.node_index[node], 1])

    def joint(self, member: str, slip: bool) -> list[Value]:
        """The forces, or the slips, in the six joint directions."""
        return self._sum(self._at_members[:, self._frame.member_index[member], int(slip)])

    def pieces(self, member: str, field: str) -> list[Segment]:
        first, bounds, coefficients = self._pieces
        m = self._frame.member_index[member]
        own = range(first[m], first[m + 1])
        return [
            Segment(a, b, self._sum(coefficients[p, :, FIELDS.index(field)]))
            for p, (a, b) in zip(own, bounds[own].tolist(), strict=True)
        ]

    def at(self, member: str, field: str, x: Value) -> Value:
        """The value just after `x`, or just inside the end."""
        pieces = self.pieces(member, field)
        start, stop, c = next((piece for piece in pieces[:-1] if x < piece.stop), pieces[-1])
        if isinstance(beyond := x - stop, float) and beyond == 0:
            return polynomial_at(c, 1.0)
        return polynomial_at(c, (x - start) / (stop - start))

    def length(self, member: str) -> Value:
        first, bounds, _ = self._pieces
        return bounds[first[self._frame.member_index[member] + 1] - 1].tolist()[1]

    def peak(self, member: str, field: str, sign: float = 1.0, start: Value = 0.0, stop: Value = None) -> Value:
        """The largest value between `start` and `stop`, or the smallest if `sign` is -1."""
        peaks = []
        for a, b, c in self.pieces(member, field):
            if start < b and (stop is None or a < stop):
                low = (start - a) / (b - a) if start > a else 0.0
                high = (stop - a) / (b - a) if stop is not None and stop < b else 1.0
                peaks.append(polynomial_peak([sign * x for x in c], low, high))
        if not peaks:
            raise InputError(f'member "{member}": the stretch asked for has no length; widen it')
        return sign * reduce(maximum, peaks)


def traced_columns(
    model: Model, columns: Sequence[Mapping[str, Value]]
) -> tuple[Frame, LoadArrays, first_order.LoadColumns, Piecewise]:
    """The linear solve, recorded: the frame, its loads, and the answers and pieces by load column."""
    if analysis.is_nonlinear(model):
        raise Untraceable("the frame is non-linear")
    if len(model.members) > _MOST_MEMBERS:
        raise Untraceable("")
    frame = pack_frame(model, object)
    loads = pack_loads(model, frame, columns)
    stiffness = first_order.member_stiffness(frame)
    solve = _eliminate(len(frame.free), *first_order.triplets(frame, stiffness), stiffness.scale.take(frame.free))
    solved = first_order.solve_columns(frame, loads, stiffness, solve, passes=1)
    pieces = Piecewise(*plain(integrate)(frame.members, loads.kinds, loads.values, solved.at_members))
    return frame, loads, solved, pieces


def _traced_weights(
    plan: Plan, frame: Frame, loads: LoadArrays, solved: first_order.LoadColumns
) -> Iterator[tuple[list[Value], Value]]:
    """Yield each result's weights on the columns, and the `doubt` of its answer."""
    work = SlipWork.of(frame, loads, solved) if loads.followers else None
    for row, on_cases in enumerate(plan.factors.values()):
        weights: list[Value] = [float(row == column) for column in range(len(plan.factors))]
        if work is None:
            yield weights, -1.0
            continue
        written = np.array([on_cases.get(each.case, 0.0) for each in loads.followers], object)
        shares, doubt = slips.taken_up(work.stiffness, work.by_column[row], written, work.noise[row])
        yield weights + shares, doubt


def doubtful_answers(plan: Plan, traced: bool) -> dict[str, Answer]:
    """The plan's results: recorded for the batch kernel if `traced`, and otherwise from the single solver."""
    if plan.k_def:
        return {name: found for each in plan.by_stiffness() for name, found in doubtful_answers(each, traced).items()}
    if traced:
        frame, loads, solved, pieces = traced_columns(plan.model, list(plan.factors.values()))
        columns = solved.at_nodes, solved.at_members
        rows = list(_traced_weights(plan, frame, loads, solved))
    else:
        frame, size = analysis.checked_frame(plan.model)
        solution = analysis.solve_plan(plan, frame).solution
        analysis.review(solution, size)
        pieces = solution.pieces
        columns = solution.at_nodes, solution.at_members
        rows = [(weights, -1.0) for weights in solution.weights.tolist()]
    return {name: Answer(frame, columns, pieces, *row) for name, row in zip(plan.factors, rows, strict=True)}


def answers(model: Model, names: Sequence[str], traced: bool) -> dict[str, Answer]:
    """The results called `names`. The frames of a batch that they do not hold for go to the single solver."""
    found = doubtful_answers(named(model, names), traced)
    for answer in found.values():
        trust(answer.doubt, _TINY)
    return found
