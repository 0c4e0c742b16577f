"""The force that each spring, gap and contact gives for a movement."""

from typing import NamedTuple

import numpy as np

from trussfe.model.fasteners import nail_slip
from trussfe.model.parts import Law

Array = np.ndarray
_NAIL_TOE = 1e-4
"""The fraction of the capacity below which the nail law, which starts infinitely stiff, is a straight line."""
_NEARLY_ALL = 0.99
"""The share of its intercept at which Foschi's curve, which may only approach it, counts as ended (assumed)."""


def curve(law: Law, slip: Array) -> tuple[Array, Array]:
    """The force and the tangent stiffness at `slip`, which is not negative."""
    if law.type == "foschi":
        first, intercept, final = law.values
        rise = -np.expm1(-first * slip / intercept)
        line = intercept + final * slip
        return line * rise, final * rise + line * (1 - rise) * first / intercept
    if law.type == "nail":
        d, capacity = law.values
        toe = nail_slip(_NAIL_TOE * capacity, d, capacity)
        reach = np.maximum(slip, toe)
        secant = capacity * (reach / nail_slip(capacity, d, capacity)) ** (2 / 3) / reach
        return secant * slip, np.where(slip > toe, 2 / 3, 1.0) * secant
    slips, forces = np.array([0.0, 0.0, *law.values]).reshape(-1, 2).T
    slopes = np.append(np.diff(forces) / np.diff(slips), 0.0)
    return np.interp(slip, slips, forces), slopes[np.searchsorted(slips, slip, "right") - 1]


def working_stiffness(law: Law) -> float:
    """A law's linear stiffness: the first that is not zero, or a nail's secant at a third of its capacity."""
    if law.type == "nail":
        d, capacity = law.values
        return capacity / 3 / nail_slip(capacity / 3, d, capacity)
    slips = np.array([0.0, *law.values[::2]] if law.type == "multilinear" else [0.0])
    return float(next(slope for slope in curve(law, slips)[1] if slope > 0))


def last_slip(law: Law) -> float:
    """The slip at which a law ends: at its last point, at the nails' capacity, or at Foschi's intercept."""
    if law.type == "multilinear":
        return law.values[-2]
    if law.type == "nail":
        d, capacity = law.values
        return nail_slip(capacity, d, capacity)
    first, intercept, _ = law.values
    without_hardening = -np.log(1 - _NEARLY_ALL) * intercept / first
    slips = np.linspace(0, without_hardening, 1000)
    return float(np.interp(_NEARLY_ALL * intercept, curve(law, slips)[0], slips))


def dead_travel(law: Law) -> float:
    """The slip before a law gives any force."""
    points = zip(law.values[::2], law.values[1::2], strict=True) if law.type == "multilinear" else ()
    return max((slip for slip, force in points if force == 0), default=0.0)


class JointRestraints(NamedTuple):
    """The restraints of unknowns that move freely from `low` to `high`, then meet a spring, a law or a `stop`."""

    low: Array
    high: Array
    stop: Array
    spring: Array
    laws: dict[Law, Array]

    def beyond_gaps(self, z: Array) -> Array:
        """The part of each movement that strains its spring or its law."""
        return z - np.minimum(np.maximum(z, self.low), self.high)

    def forces(self, z: Array) -> tuple[Array, Array]:
        """The resisting forces and their tangent stiffnesses. At the very edge of a gap, it counts as closed."""
        beyond = self.beyond_gaps(z)
        force = self.spring * beyond
        tangent = self.spring.copy()
        for law, own in self.laws.items():
            size, tangent[own] = curve(law, np.abs(beyond[own]))
            force[own] = np.copysign(size, beyond[own])
        return force, tangent * ((z <= self.low) | (z >= self.high))
