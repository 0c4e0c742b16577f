"""Exact extremes of polynomials on 0 ≤ t ≤ 1."""

import numpy as np

from trussfe.compiler.kernels import formula, light_kernel

Array = np.ndarray
_TIE = 1e-11


@formula
def value_at(table: Array, row: int, degree: int, t: float) -> float:
    total = 0.0
    for power in range(degree, -1, -1):
        total = total * t + table[row, power]
    return total


@formula
def _root(table: Array, row: int, degree: int, low: float, high: float, rising: bool) -> float:
    """The root of a row that is monotonic from `low` to `high`: Newton's method, held inside a shrinking bracket."""
    t = 0.5 * (low + high)
    for _ in range(80):
        value = value_at(table, row, degree, t)
        if (value > 0) == rising:
            high = t
        else:
            low = t
        step = value / value_at(table, row + 1, degree - 1, t)
        if value == 0 or abs(step) < 1e-15 or high - low < 1e-15:
            break
        t = t - step if low < t - step < high else 0.5 * (low + high)
    return t


@formula
def turning_points(table: Array, degree: int, points: Array) -> int:
    """Put 0, the turning points of `table[0]` and 1 in `points`. Each derivative's roots bracket those of the last."""
    for row in range(1, degree + 1):
        for power in range(degree - row + 1):
            table[row, power] = (power + 1) * table[row - 1, power + 1]
    points[0] = 0.0
    points[1] = 1.0
    count = 2
    for row in range(degree - 1, 0, -1):
        low = 0.0
        found = 1
        for i in range(1, count):
            high = points[i]
            rising = value_at(table, row, degree - row, high) > 0
            if (value_at(table, row, degree - row, low) > 0) != rising:
                points[found] = _root(table, row, degree - row, low, high, rising)
                found += 1
            low = high
        points[found] = 1.0
        count = found + 1
    return count


@light_kernel(
    lambda first, bounds, coefficients, weights: (
        len(weights) * (coefficients.size // 2 + 50 * coefficients[:, 0, :, 0].size)
    )
)
def extremes(first: Array, bounds: Array, coefficients: Array, weights: Array) -> Array:
    """The largest value, its place, the smallest value and its place, by row of `weights`, member and field.

    Of places whose values differ only by round-off, the first counts.
    """
    _, columns, fields, terms = coefficients.shape
    out = np.zeros((len(weights), len(first) - 1, fields, 4))
    table = np.zeros((terms + 1, terms))
    points = np.zeros(terms + 2)
    for r in range(len(weights)):
        for m in range(len(first) - 1):
            for field in range(fields):
                best = out[r, m, field]
                best[0] = -np.inf
                best[2] = np.inf
                for p in range(first[m], first[m + 1]):
                    degree = 0
                    tie = 0.0
                    for power in range(terms):
                        total = 0.0
                        for c in range(columns):
                            if weights[r, c] != 0:
                                total += weights[r, c] * coefficients[p, c, field, power]
                        table[0, power] = total
                        tie += _TIE * abs(total)
                        if total != 0:
                            degree = power
                    for i in range(turning_points(table, degree, points)):
                        t = points[i]
                        value = value_at(table, 0, degree, t)
                        place = bounds[p, 0] * (1 - t) + bounds[p, 1] * t
                        if value > best[0]:
                            if value > best[0] + tie:
                                best[1] = place
                            best[0] = value
                        if value < best[2]:
                            if value < best[2] - tie:
                                best[3] = place
                            best[2] = value
    return out
