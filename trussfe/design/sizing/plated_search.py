"""The search among candidates that have nail plates, with few whole checks.

The screen knows nothing of plates, so a whole check is the only test of them. These searches spend a bounded number of
checks. What they offer has passed one, but they can miss a candidate that is a little better.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.checking import check
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import Check
from trussfe.design.sizing.screening import SURELY_FAILS, PassingCandidate, ScreenedCandidates
from trussfe.errors import TrussError, warn

Array = np.ndarray
_LIGHTEST_FIRST = 6
"""The number of candidates that are checked by rising volume, before the hill climb starts."""
_MOST_IDLE_CLIMBS = 3
"""The climb ends once the sizes around this many candidates have brought no gain."""
_GAIN = 0.1
"""A climb gains if it takes this share off the utilisation's excess over 1."""
_MOST_CHECKS = 40
"""The climb ends once this many candidates have been checked."""
_FIRST_STRIDE = 4


class Shortfall(NamedTuple):
    """The measure of how far a design is from passing. A design that only needs other plates is the nearer."""

    timber_fails: bool
    excess: float
    """The timber's utilisation less 1, plus the whole design's less 1. Neither counts below 0."""

    @classmethod
    def of(cls, found: Check | None) -> "Shortfall":
        if found is None:
            return cls(True, math.inf)
        items = (item for item in found.items if item.check.part is not CheckedPart.PLATE)
        of_timber = max((item.utilisation for item in items), default=0.0)
        return cls(of_timber > 1, max(of_timber - 1, 0.0) + max(found.utilisation - 1, 0.0))


class CheckedCandidates:
    """The whole checks made so far. Their warnings are held back until a candidate is offered."""

    def __init__(self, search: ScreenedCandidates) -> None:
        self.search = search
        self.checks: dict[int, Check | None] = {}

    def may_pass(self, index: int) -> bool:
        try:
            return bool(self.search.bound[index] <= SURELY_FAILS) and not self.search.floor_fails(index)
        except TrussError:
            return False

    def is_likely(self, index: int) -> bool:
        """Whether the candidate's timber passes the screen with the file's own joints."""
        return bool(self.search.bound[index] * self.search.margin <= SURELY_FAILS)

    def check(self, index: int) -> Check | None:
        """Check a candidate once. One that cannot be built, or does not stand, gives None."""
        if index not in self.checks:
            with warnings.catch_warnings(action="ignore"):
                try:
                    self.checks[index] = check(self.search.candidate(index))
                except TrussError:
                    self.checks[index] = None
        return self.checks[index]

    def utilisation(self, index: int) -> float:
        found = self.check(index)
        return found.utilisation if found else math.inf

    def passes(self, index: int) -> bool:
        return self.utilisation(index) <= 1

    def offer(self, index: int) -> PassingCandidate | None:
        """Return a checked candidate as the result, and raise its warnings."""
        found = self.checks[index]
        if not found:
            return None
        for text in found.warnings:
            warn(text)
        return PassingCandidate(index, found)

    def nearest(self, among: Sequence[int]) -> int:
        """Find the checked candidate that is nearest to passing, or the screen's best if none was checked."""
        checked = [index for index in among if self.checks.get(index)]
        return min(checked, key=self.utilisation) if checked else among[int(self.search.bound[among].argmin())]


def longest_passing(trials: CheckedCandidates, longest_first: Sequence[int]) -> PassingCandidate | None:
    """Step down from the timber's own limit until a span passes, and then bisect the gap to one that fails."""
    spans = [index for index in longest_first if trials.search.bound[index] <= SURELY_FAILS]
    if not spans:
        return None
    failing = -1
    passing = next((place for place, index in enumerate(spans) if trials.is_likely(index)), 0)
    stride = _FIRST_STRIDE
    while not trials.passes(spans[passing]):
        if passing == len(spans) - 1:
            return None
        failing = passing
        passing = min(passing + stride, len(spans) - 1)
        stride *= 2
    while passing - failing > 1:
        middle = (passing + failing) // 2
        if trials.passes(spans[middle]):
            passing = middle
        else:
            failing = middle
    return trials.offer(spans[passing])


def _beside(steps: Array, index: int, step: int) -> list[int]:
    """List the candidates that have one size a `step` larger. `steps` are the candidates' indices in the stock."""
    apart = (steps - steps[index]) * step
    return np.flatnonzero((apart.sum(axis=1) == 1) & (apart >= 0).all(axis=1)).tolist()


def _around(steps: Array, index: int) -> Iterator[int]:
    """Yield the candidates that have one size a step smaller, and perhaps another a step larger."""
    for smaller in _beside(steps, index, -1):
        yield smaller
        yield from _beside(steps, smaller, 1)


def _hill_climb(trials: CheckedCandidates) -> int | None:
    """Find a candidate that passes by hill climbing: enlarge one size at a time of the nearest so far."""
    enlarged: set[int] = set()
    idle = 0
    while idle < _MOST_IDLE_CLIMBS and len(trials.checks) < _MOST_CHECKS and trials.checks.keys() - enlarged:
        best = min(map(trials.utilisation, trials.checks))
        nearest = min(trials.checks.keys() - enlarged, key=trials.utilisation)
        enlarged.add(nearest)
        for index in sorted(_beside(trials.search.stock_steps, nearest, 1), key=trials.search.volume.__getitem__):
            if trials.may_pass(index) and trials.passes(index):
                return index
        idle = 0 if min(map(trials.utilisation, trials.checks)) < best - _GAIN * (best - 1) else idle + 1
    return None


def _lighten(trials: CheckedCandidates, index: int) -> int:
    """Move from a candidate that passes to lighter neighbours, for as long as one of them passes."""
    volume = trials.search.volume.round()
    while True:
        around = _around(trials.search.stock_steps, index)
        lighter = sorted({each for each in around if volume[each] < volume[index]}, key=volume.__getitem__)
        passing = next((each for each in lighter if trials.may_pass(each) and trials.passes(each)), None)
        if passing is None:
            return index
        index = passing


def lightest_passing(trials: CheckedCandidates, lightest_first: Sequence[int]) -> PassingCandidate | None:
    """Start from the least timber that holds, deepen it until the plates hold too, and take back what can be spared."""
    found = None
    for index in filter(trials.may_pass, sorted(lightest_first, key=lambda index: not trials.is_likely(index))):
        if trials.passes(index):
            found = index
        if found is not None or len(trials.checks) >= _LIGHTEST_FIRST:
            break
    if found is None:
        found = _hill_climb(trials)
    return None if found is None else trials.offer(_lighten(trials, found))


def nearest_sizes(trials: CheckedCandidates, lightest_first: Sequence[int]) -> int:
    """Find the candidate to show where none passes.

    The climb follows the plates, so it may not have come to timber that holds. The strongest is then tried too.
    """

    def shortfall(index: int) -> Shortfall:
        return Shortfall.of(trials.check(index))

    nearest = min((index for index in lightest_first if index in trials.checks), key=shortfall)
    if shortfall(nearest).timber_fails:
        strongest = min(lightest_first, key=lambda index: round(trials.search.bound[index], 6))
        return min(nearest, strongest, key=shortfall)
    return nearest
