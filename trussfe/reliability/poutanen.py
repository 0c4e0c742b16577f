"""Poutanen's strength of a rectangle under a normal force and a moment (CIB-W18/17-2-1), and his size effect.

Stresses are nominal: N/A, tension positive, and M/W. Timber is brittle in tension, where a defect fails at the stress
in the middle of the stressed area, and plastic in compression up to `n` times the yield strain.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from trussfe.errors import InputError
from trussfe.model import units
from trussfe.model.arithmetic import Value

_ROOT_2 = math.sqrt(2)


class Face(NamedTuple):
    """A straight limit: `axial` N/A + `bending` |M|/W ≤ 1."""

    axial: Value
    bending: Value


class _Stresses(NamedTuple):
    axial: float
    """The nominal axial stress, N/A."""
    bending: float
    """The nominal bending stress, M/W."""


@dataclass(frozen=True)
class Poutanen:
    """Poutanen's model, with strengths `ft` in tension and `fc` in compression. His comparison with tests has n 2.5."""

    ft: float = 1.0
    fc: float = 1.0
    n: float = 2.5

    def __post_init__(self) -> None:
        for name, kind in (("ft", units.STRESS), ("fc", units.STRESS), ("n", units.NUMBER)):
            self.__dict__[name] = units.positive(getattr(self, name), kind, name)
        if self.n < 1:
            raise InputError("n: the ultimate strain cannot be below the yield strain; give 1 or more")

    def _resultants(self, tension: float, compression: float) -> _Stresses:
        """Return N/A and M/W when the edges would have these stresses if elastic (equations 38 to 41)."""
        spread = tension + compression
        if compression <= self.fc:
            return _Stresses((tension - compression) / 2, spread / 2)
        if spread <= 0 or tension <= -self.fc:
            return _Stresses(-self.fc, 0.0)
        elastic = (tension + self.fc) / spread
        force = (tension + self.fc) * elastic / 2
        return _Stresses(force - self.fc, force * (3 - 2 * elastic))

    @cached_property
    def boundaries(self) -> tuple[float, float, float]:
        """The axial stress N/A at the ends of states 1, 2 and 3."""
        edge = _ROOT_2 * self.ft
        return edge / 2, self._resultants(edge, self.fc).axial, self._resultants(edge, self.n * self.fc).axial

    def state(self, axial: float) -> int:
        """Return the state: 1 all in tension, 2 elastic, 3 yields, then breaks in tension, 4 fails in compression."""
        return 1 + sum(axial < boundary for boundary in self.boundaries)

    def moment_capacity(self, axial: float) -> float:
        """The bending stress M/W at failure, under the axial stress N/A."""
        if not -self.fc < axial < self.ft:
            return 0.0
        state = self.state(axial)
        if state == 1:
            return math.sqrt(self.ft**2 - axial**2)

        # One edge is at its limit, and the other has the stress that gives this normal force.
        breaking = _ROOT_2 * self.ft
        crushing = self.n * self.fc
        if state == 4:
            tension = optimize.brentq(lambda t: self._resultants(t, crushing).axial - axial, -self.fc, breaking)
            return self._resultants(tension, crushing).bending
        compression = optimize.brentq(lambda c: self._resultants(breaking, c).axial - axial, -breaking, crushing)
        return self._resultants(breaking, compression).bending

    @property
    def bending_strength(self) -> float:
        return self.moment_capacity(0.0)

    def utilisation(self, axial: float, bending: float) -> float:
        """The stresses over those at failure, when both grow in proportion."""
        least = max(axial / self.ft, -axial / self.fc, abs(bending) / (3 * max(self.ft, self.fc)))
        if bending == 0:
            return abs(least)
        most = 20 * least + abs(bending) / min(self.ft, self.fc) * 3
        return optimize.brentq(lambda u: self.moment_capacity(axial / u) - abs(bending) / u, least, most)

    def faces(self, within: float = 0.005) -> list[Face]:
        """A convex polygon inside the curve by at most about `within`."""
        axial = np.unique([*np.linspace(-self.fc, self.ft, 400), *self.boundaries])
        points = np.array([(x, self.moment_capacity(x)) for x in axial])
        found = []
        first = 0
        while first < len(points) - 1:
            for last in range(len(points) - 1, first, -1):
                if abs(np.linalg.det(points[[first, last]])) > 1e-9 * self.ft * self.fc:
                    face = np.linalg.solve(points[[first, last]], np.ones(2))
                    if np.abs(points[first:last] @ face - 1).max() <= within:
                        break
            found.append(Face(float(face[0]), float(face[1])))
            first = last
        return found


def size_effect(times: float, variation: float) -> float:
    """The median strength of a piece with `times` as many defects, over the first's (equation 53).

    `variation` is the coefficient of variation of a defect's strength, taken as normal.
    """
    times = units.positive(times, units.NUMBER, "times")
    variation = units.positive(variation, units.NUMBER, "variation")
    factor = 1 + variation * float(special.ndtri(-math.expm1(math.log(0.5) / times)))
    if factor <= 0:
        raise InputError("times, variation: the normal model gives no strength so far out; use WeakestLink")
    return factor
