"""A continuous beam on rigid supports by the three-moment equation, for the hand methods. Loads act downwards."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from trussfe.model.arithmetic import Value, clip, maximum
from trussfe.solver.batch.frames import polynomial_peak

SWEDISH_FACTOR = 0.8
"""Riberholt's reduction of the support moments from partial and point loads (sections 3.3.7 and 4.1)."""


class Patch(NamedTuple):
    """A uniform load `q` on part of a bay."""

    bay: int
    q: Value
    start: Value
    stop: Value

    def rotations(self, length: Value) -> tuple[Value, Value]:
        """The end rotations of the simply supported bay, times 6 EI."""

        def far(a: Value, b: Value) -> Value:
            return self.q * (b * b - a * a) * (2 * length * length - a * a - b * b) / (4 * length)

        return far(length - self.stop, length - self.start), far(self.start, self.stop)

    def moment(self, length: Value, x: Value) -> Value:
        reach = clip(x, self.start, self.stop)
        left = self.q * (self.stop - self.start) * (length - 0.5 * (self.start + self.stop)) / length
        return left * x - self.q * (reach - self.start) * (x - 0.5 * (self.start + reach))


class Force(NamedTuple):
    bay: int
    force: Value
    at: Value

    def rotations(self, length: Value) -> tuple[Value, Value]:
        common = self.force * self.at * (length - self.at) / length
        return common * (2 * length - self.at), common * (length + self.at)

    def moment(self, length: Value, x: Value) -> Value:
        return self.force * ((length - self.at) * x / length - maximum(x - self.at, 0.0))


BayLoad = Patch | Force


class Beam(NamedTuple):
    bays: list[Value]
    """The length of each bay."""
    loads: list[BayLoad]


def support_moments(bays: Sequence[Value], loads: Sequence[BayLoad]) -> list[Value]:
    """The moment over each support, sagging positive. Those over the two ends are zero."""
    pushes: list[Value] = [0.0] * (len(bays) + 1)
    for load in loads:
        left, right = load.rotations(bays[load.bay])
        pushes[load.bay] = pushes[load.bay] + left
        pushes[load.bay + 1] = pushes[load.bay + 1] + right
    # Each moment is `known` plus `carried` times the next one.
    terms: list[tuple[Value, Value]] = [(0.0, 0.0)]
    for i in range(1, len(bays)):
        known, carried = terms[-1]
        diagonal = 2 * (bays[i - 1] + bays[i]) + bays[i - 1] * carried
        terms.append((-(pushes[i] + bays[i - 1] * known) / diagonal, -bays[i] / diagonal))
    moments: list[Value] = [0.0]
    for known, carried in reversed(terms):
        moments.append(known + carried * moments[-1])
    return moments[::-1]


def bay_moment(bays: Sequence[Value], loads: Sequence[BayLoad], moments: Sequence[Value], bay: int, x: Value) -> Value:
    """The moment at `x` from the start of a bay, given the `moments` over the supports."""
    t = x / bays[bay]
    free = sum(load.moment(bays[bay], x) for load in loads if load.bay == bay)
    return moments[bay] * (1 - t) + moments[bay + 1] * t + free


def bay_summary(
    bays: Sequence[float], loads: Sequence[BayLoad], moments: Sequence[float], bay: int, start: float = 0.0
) -> tuple[float, float, float]:
    """The moment at `start`, the exact largest from there on, and that at the bay's end."""

    def at(x: float) -> float:
        return bay_moment(bays, loads, moments, bay, x)

    places = sorted({start, bays[bay], *(x for load in loads if load.bay == bay for x in load[2:] if x > start)})
    peaks = []
    for a, b in pairwise(places):  # Between these, the moment is a parabola.
        left = at(a)
        middle = at((a + b) / 2)
        right = at(b)
        peaks.append(polynomial_peak([left, 4 * middle - 3 * left - right, 2 * (left + right) - 4 * middle]))
    return at(start), max(peaks), at(bays[bay])
