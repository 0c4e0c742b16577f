"""Factorisation of a symmetric stiffness matrix: banded where it is narrow, by SuperLU where it is not."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from trussfe.compiler import allowance
from trussfe.compiler.kernels import kernel
from trussfe.solver.sparse import dense

if TYPE_CHECKING:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import SuperLU

Array = np.ndarray
Solve = Callable[[Array], Array]
"""A solver that takes and gives one right-hand side to a row."""

_SMALL = 200
_FEW_OPERATIONS = 5_000_000
_BAND_VALUES = 60_000_000
TRUSTED_GROWTH = 1e10
"""The condition number, relative to the nodes' scale, up to which one step of refinement gives full accuracy."""


@kernel
def _band(size: int, rows: Array, columns: Array, values: Array) -> Array:
    """LAPACK's lower band storage, transposed."""
    width = 0
    for i in range(len(rows)):
        width = max(width, abs(rows[i] - columns[i]))
    band = np.zeros((size, width + 1))
    for i in range(len(rows)):
        band[min(rows[i], columns[i]), abs(rows[i] - columns[i])] += values[i]
    return band


@kernel
def _cholesky(band: Array) -> bool:
    size, width = band.shape
    for j in range(size):
        if not band[j, 0] > 0:
            return False
        band[j, 0] = np.sqrt(band[j, 0])
        reach = min(width, size - j)
        inverse = 1 / band[j, 0]
        for i in range(1, reach):
            band[j, i] *= inverse
        for i in range(1, reach):
            factor = band[j, i]
            if factor != 0:
                for k in range(reach - i):
                    band[j + i, k] -= factor * band[j, i + k]
    return True


@partial(kernel, fastmath={"reassoc", "contract"})
def _substitute(band: Array, x: Array) -> Array:
    size, width = band.shape
    for j in range(size):
        column = band[j, 1 : min(width, size - j)]
        for r in range(len(x)):
            value = x[r, j] / band[j, 0]
            rest = x[r, j + 1 :]
            x[r, j] = value
            for i in range(len(column)):
                rest[i] -= value * column[i]
    for j in range(size - 1, -1, -1):
        column = band[j, 1 : min(width, size - j)]
        for r in range(len(x)):
            value = x[r, j]
            rest = x[r, j + 1 :]
            for i in range(len(column)):
                value -= rest[i] * column[i]
            x[r, j] = value / band[j, 0]
    return x


def symmetric(size: int, rows: Array, columns: Array, values: Array) -> csc_array:
    """The whole sparse matrix, from entries of its lower triangle."""
    from scipy.sparse import coo_array

    lower = coo_array((np.where(rows == columns, 0.5 * values, values), (rows, columns)), shape=(size, size)).tocsc()
    return lower + lower.T


def _symmetric_lu(matrix: csc_array) -> SuperLU | None:
    """Factorise as L D Lᵀ, with D on the diagonal of U. None if a pivot is zero."""
    from scipy.sparse.linalg import splu

    try:
        lu = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return None
    return lu if (lu.perm_r == lu.perm_c).all() else None


def _superlu(matrix: csc_array) -> Solve | None:
    lu = _symmetric_lu(matrix)
    if lu is None or not (lu.U.diagonal() > 0).all():
        return None
    return lambda b: lu.solve(b.T).T


def negative_eigenvalues(matrix: csc_array) -> int | None:
    """Count a sparse symmetric matrix's negative eigenvalues, by its negative pivots. None if a pivot is zero."""
    lu = _symmetric_lu(matrix)
    return None if lu is None else int((lu.U.diagonal() < 0).sum())


def narrow_order(size: int, rows: Array, columns: Array) -> Array:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    graph = coo_array((np.ones(len(rows), bool), (rows, columns)), shape=(size, size)).tocsr()
    return reverse_cuthill_mckee(graph).astype(np.int64)


def factorise(
    size: int, rows: Array, columns: Array, values: Array, ordering: Callable[[], Array] | None = None
) -> Solve | None:
    """A solver for the matrix whose lower triangle is given, or None if it is not positive definite.

    `ordering` gives a `narrow_order` that the caller keeps.
    """
    if allowance.left and allowance.covers(dense.steps(size)):
        return dense.factorise(size, rows, columns, values)
    if size <= _SMALL and ordering is None:
        band = _band(size, rows, columns, values)
        return (lambda b: _substitute(band, b.copy())) if _cholesky(band) else None

    order = narrow_order(size, rows, columns) if ordering is None else ordering()
    rank = np.empty(size, np.int64)
    rank[order] = np.arange(size)
    new_rows, new_columns = rank[rows], rank[columns]
    width = int(np.abs(new_rows - new_columns).max()) + 1
    if size * width > _BAND_VALUES or width > 1000:
        return _superlu(symmetric(size, rows, columns, values))
    band = _band(size, new_rows, new_columns, values)
    if size * width * width < _FEW_OPERATIONS:
        definite = _cholesky(band)
    else:
        from scipy.linalg.lapack import dpbtrf

        factor, failed = dpbtrf(band.T, lower=1, overwrite_ab=1)
        band = factor.T
        definite = not failed
    return (lambda b: _substitute(band, b.take(order, 1)).take(rank, 1)) if definite else None


@lru_cache(maxsize=8)
def probes(size: int) -> Array:
    """Fixed random loads.

    The work they do estimates the inverse of the smallest eigenvalue, and so finds a mechanism.
    """
    return np.random.default_rng(1984).standard_normal((4, size))
