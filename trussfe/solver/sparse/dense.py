"""Cholesky's factorisation of a small matrix by numpy alone, for a command that has not loaded numba or scipy."""

from collections.abc import Callable
from functools import partial

import numpy as np

from trussfe.compiler import allowance

Array = np.ndarray


def steps(size: int) -> int:
    """The work of factorising, in the unit of `allowance`."""
    return 50 + size**2 // 100 + size**3 // 50_000


def _substitute(lower: Array, loads: Array) -> Array:
    allowance.covers(6 * len(lower))
    x = loads.T.copy()
    with np.errstate(all="ignore"):
        for j in range(len(x)):
            x[j] = (x[j] - lower[j, :j] @ x[:j]) / lower[j, j]
        for j in reversed(range(len(x))):
            x[j] = (x[j] - lower[j + 1 :, j] @ x[j + 1 :]) / lower[j, j]
    return x.T.copy()


def factorise(size: int, rows: Array, columns: Array, values: Array) -> Callable[[Array], Array] | None:
    """Return a solver for a small matrix, or None, as `factors.factorise` does."""
    in_lower = np.maximum(rows, columns) * size + np.minimum(rows, columns)
    matrix = np.bincount(in_lower, values, size * size).reshape(size, size)
    try:
        lower = np.linalg.cholesky(matrix)  # It reads only the lower triangle.
    except np.linalg.LinAlgError:
        return None
    return partial(_substitute, lower) if (lower.diagonal() > 0).all() else None
