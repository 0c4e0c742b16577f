"""Gauss points on every piece of every member, and calculus on values at them."""

import numpy as np
from numpy.polynomial import legendre

from trussfe.solver.element.piecewise import Piecewise

Array = np.ndarray
POINTS = 12
TERMS = POINTS + 3
"""The number of a deflection's coefficients: three integrals of what the points can hold."""
_nodes, _weights = legendre.leggauss(POINTS)
T = (_nodes + 1) / 2
WEIGHTS = _weights / 2
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_nodes, POINTS - 1))
_INTEGRAL = legendre.legvander(_nodes, POINTS) @ legendre.legint(_TO_LEGENDRE, lbnd=-1) / 2
_POWERS = T[:, None] ** np.arange(TERMS + 1)  # A mode of vibration has a fourth integral.


class Quadrature:
    """The Gauss points of a frame. Arrays of values have the piece as first axis, and the Gauss point as second."""

    def __init__(self, pieces: Piecewise) -> None:
        self.first, self.bounds = pieces.first, pieces.bounds
        self.member = np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))
        self.size = np.diff(self.bounds, axis=1)
        self.x = self.bounds[:, :1] + self.size * T
        self.weights = self.size * WEIGHTS
        self.lengths = self.bounds[self.first[1:] - 1, 1]

    def by_member(self, values: Array) -> Array:
        return values if len(values) == len(self.lengths) else np.add.reduceat(values, self.first[:-1], axis=0)

    def before(self, values: Array) -> Array:
        """The sum over the earlier pieces of the same member."""
        sums = np.zeros_like(values)
        for m in (np.diff(self.first) > 1).nonzero()[0]:
            sums[self.first[m] + 1 : self.first[m + 1]] = values[self.first[m] : self.first[m + 1] - 1].cumsum(axis=0)
        return sums

    def integral(self, values: Array) -> Array:
        """Integrate from each member's start. `values` has a third axis."""
        return self.size[:, :, None] * (_INTEGRAL @ values) + self.before(self.weights[:, None] @ values)

    def values(self, coefficients: Array) -> Array:
        """Evaluate coefficients by piece, column and power, to values by piece, point and column."""
        return _POWERS[:, : coefficients.shape[2]] @ coefficients.transpose(0, 2, 1)

    def piece_at(self, member: int, at: float) -> int:
        """The piece that starts at a place or holds it. A member's very end is in its last piece."""
        starts = self.bounds[self.first[member] + 1 : self.first[member + 1], 0]
        return int(self.first[member] + np.searchsorted(starts, at, "right"))

    def between_points(self, values: Array, piece: int, at: float) -> Array:
        """The values at any place of a piece, from those at its Gauss points."""
        t = (at - self.bounds[piece, 0]) / self.size[piece, 0]
        return legendre.legvander(2 * t - 1, POINTS - 1)[0] @ _TO_LEGENDRE @ values[piece]

    def slopes(self, coefficients: Array) -> Array:
        return self.values(coefficients[:, :, 1:] * np.arange(1, coefficients.shape[2])) / self.size[:, :, None]

    def coefficients(self, values: Array) -> Array:
        return np.pad(np.linalg.solve(_POWERS[:, :POINTS], values.T).T, ((0, 0), (0, TERMS - POINTS)))

    def antiderivative(self, coefficients: Array) -> Array:
        """Integrate from each member's start, in coefficients by piece and power. The highest power must be unused."""
        raised = np.zeros_like(coefficients)
        raised[:, 1:] = self.size * coefficients[:, :-1] / np.arange(1, coefficients.shape[1])
        raised[:, 0] = self.before(raised.sum(axis=1))
        return raised
