"""The failures that keep every size in stock from passing, and the keys that can cure them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.kinds import WIDER_TIMBER, CheckedPart
from trussfe.design.results import NO_FIT, NO_FIT_UTILISATION, Check, CheckResult, node_of, ratio
from trussfe.design.sizing.plated_search import CheckedCandidates, Shortfall

_RESTRAINTS = {"top": "batten_spacing", "bottom": "ceiling_bracing", "web": "web_bracing"}


class Obstacle(NamedTuple):
    """A check that fails in every design that was checked, up to the largest in stock."""

    check: str
    places: tuple[str, ...]
    """The members, the supports, or the joints of plates at which it fails."""
    utilisation: float
    """The least utilisation that any of those designs reaches, at the worst of these places."""
    mend: str

    @property
    def sentence(self) -> str:
        at_best = NO_FIT if self.utilisation == NO_FIT_UTILISATION else f"{ratio(self.utilisation)} at best"
        return f"No size in stock cures {self.check} at {', '.join(self.places)} ({at_best}). Try {self.mend}."


class _Fault(NamedTuple):
    check: str
    place: str
    mend: str


def _mend(found: Check, item: CheckResult) -> str:
    if item.check.is_sideways:
        key = _RESTRAINTS.get(found.model.members[item.member].role or "")
        where = f'"{key}" in [design]' if key else 'the member\'s "bracing" in [design.members]'
        return f"closer restraints, with {where}, or {WIDER_TIMBER}"
    return item.check.cure


def _faults(found: Check) -> dict[_Fault, float]:
    """Return the failed checks with their utilisations. A joint's plate counts as one, as its governing rule varies."""
    mend = 'other plates, with "sizes" in [plates]'
    faults = {_Fault("the plates", plate.name, mend): plate.utilisation for plate in found.plates}
    for item in reversed(found.items):
        if item.check.part is not CheckedPart.PLATE:
            place = node_of(found.model, item) if item.check.part is CheckedPart.BEARING else item.member
            faults[_Fault(item.check, place, _mend(found, item))] = item.utilisation
    return {fault: utilisation for fault, utilisation in faults.items() if utilisation > 1}


def _faults_in_all(checks: Sequence[Check]) -> dict[_Fault, float]:
    first, *rest = map(_faults, checks)
    shared = (fault for fault in first if all(fault in other for other in rest))
    return {fault: min(each[fault] for each in (first, *rest)) for fault in shared}


def _larger_candidates(steps: np.ndarray, index: int) -> Iterator[int]:
    """Yield the candidates with every size one, two, four and so on steps larger, up to the largest in stock."""
    largest = steps.max(axis=0)
    for power in range(int(largest.max()).bit_length() + 1):
        wanted = np.minimum(steps[index] + 2**power, largest)
        yield int((steps == wanted).all(axis=1).argmax())


def diagnose(trials: CheckedCandidates, nearest: int) -> tuple[int, tuple[Obstacle, ...]]:
    """Find the candidate to show and the obstacles, where no candidate was found to pass.

    If the `nearest` fails most in something that larger timber cures, one that fails least besides them is shown.
    """
    trials.check(nearest)
    for index in _larger_candidates(trials.search.stock_steps, nearest):
        if trials.passes(index):
            return index, ()
    checks = {index: found for index, found in trials.checks.items() if found}
    if nearest not in checks or len(checks) < 2:
        return nearest, ()
    lasting = _faults_in_all(list(checks.values()))

    def curable(index: int) -> float:
        return max((used for fault, used in _faults(checks[index]).items() if fault not in lasting), default=1.0)

    if lasting and curable(nearest) >= checks[nearest].utilisation:
        nearest = min(checks, key=lambda index: (curable(index), Shortfall.of(checks[index])))
    alike: dict[tuple[str, str], dict[str, float]] = {}
    for (check, place, mend), utilisation in lasting.items():
        alike.setdefault((check, mend), {})[place] = utilisation
    obstacles = [Obstacle(check, tuple(sorted(at)), max(at.values()), mend) for (check, mend), at in alike.items()]
    return nearest, tuple(sorted(obstacles, key=lambda each: -each.utilisation))


def still_failing(obstacles: Sequence[Obstacle], found: Check) -> tuple[Obstacle, ...]:
    """The obstacles that another design, such as one with moved panel points, has not cleared."""
    failing = {fault.check for fault in _faults(found)}
    return tuple(each for each in obstacles if each.check in failing)
