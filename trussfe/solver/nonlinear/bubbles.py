"""A member's internal modes: shapes that vanish at its ends, each of unit stiffness and coupled to no other."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.polynomial import legendre

from trussfe.solver.element.beam import EA, EI, SHEAR_COMPLIANCE
from trussfe.solver.nonlinear.quadrature import Quadrature

Array = np.ndarray
_DEGREE = 8
"""The degree of the curvature's polynomial. It gives a member's first three buckling loads to better than 0.1 %."""
_AT_BREAK = 4


def _enriched(grid: Quadrature, basis: Array, breaks: Mapping[int, Sequence[float]]) -> Array:
    """Add shapes that live on one side of each break, made orthonormal to the polynomials and to each other."""
    more = np.zeros((*basis.shape[:2], _AT_BREAK * max(map(len, breaks.values()), default=0)))
    for m, places in breaks.items():
        own = slice(grid.first[m], grid.first[m + 1])
        x = grid.x[own].ravel()
        root = np.sqrt(grid.weights[own].reshape(-1, 1))
        sides = [1 - x / a if 2 * a < grid.lengths[m] else (x - a) / (grid.lengths[m] - a) for a in places]
        shapes = root * np.array([(side > 0) * side**power for side in sides for power in range(_AT_BREAK)]).T
        shapes /= np.linalg.norm(shapes, axis=0)
        known = root * basis[own].reshape(len(x), -1)
        for _ in range(2):
            shapes -= known @ (known.T @ shapes)
        found, sizes, _ = np.linalg.svd(shapes, full_matrices=False)
        found = found[:, sizes > 1e-6] / root
        more[own, :, : found.shape[1]] = found.reshape(*grid.x[own].shape, -1)
    return np.concatenate([basis, more], axis=2)


def _basis(grid: Quadrature, breaks: Mapping[int, Sequence[float]]) -> Array:
    """Functions that are orthonormal along each member. The first is constant, and the second linear."""
    length = grid.lengths[grid.member, None, None]
    basis = legendre.legvander(2 * grid.x / length[:, 0] - 1, _DEGREE) * np.sqrt(
        (2 * np.arange(_DEGREE + 1) + 1) / length
    )
    return _enriched(grid, basis, breaks)


def bubble_strains(grid: Quadrature, members: Array, breaks: Mapping[int, Sequence[float]]) -> Array:
    """The axial strain at each Gauss point, of the modes in which a member only stretches."""
    return _basis(grid, breaks)[:, :, 1:] / np.sqrt(members[grid.member, EA, None, None])


def bubble_slopes(grid: Quadrature, members: Array, breaks: Mapping[int, Sequence[float]]) -> Array:
    """The slope of each mode at each Gauss point. `breaks` are places, by member, where a shape may change abruptly."""
    length = grid.lengths[grid.member, None, None]
    basis = _basis(grid, breaks)
    bending, shear = (members[grid.member, column, None, None] for column in (EI, SHEAR_COMPLIANCE))
    rotations = grid.integral(basis[:, :, 1:]) / np.sqrt(bending)
    if not shear.any():
        return rotations[:, :, 1:]
    # A linear curvature closes the member's shape only together with a constant shear strain.
    strain = length**0.5 / np.sqrt(12 * bending)
    closed = (rotations[:, :, :1] + strain) * np.sqrt(shear / (shear + strain**2 * length))
    return np.concatenate([rotations[:, :, 1:], closed, basis[:, :, 1:] * np.sqrt(shear)], axis=2)
