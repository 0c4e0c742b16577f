"""Rounds of estimate, descent and whole check. Only a design that has passed the whole check can be the best."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.compiler.tape import Untraceable
from trussfe.design.checking import check
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check, CheckResult
from trussfe.design.sizing.optimisation.choices import Choices
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.design.sizing.optimisation.descent import GAIN, Descent, DesignLimits
from trussfe.design.sizing.optimisation.estimate import Estimate
from trussfe.design.sizing.optimisation.points import STEP
from trussfe.design.sizing.plated_search import Shortfall, is_of_plates
from trussfe.errors import TrussError
from trussfe.fabrication.cutting import cut_timber
from trussfe.model.frame import Model, as_model
from trussfe.trusses.truss import Truss

Array = np.ndarray
_MOST_ROUNDS = 10
_CAUTION = 0.005
"""Each design that fails against the estimate's word lowers the estimate's limit by this."""
_FIRST_COMBINATIONS = 8
"""The most that govern the first design, or that one design fails in, to be recorded."""
_MOST_COMBINATIONS = 20


class Tried(NamedTuple):
    """A design that has had the whole check."""

    design: Array
    source: Model | Truss
    check: Check
    timber_cost: float
    cost: float

    @property
    def rank(self) -> tuple[Shortfall, float]:
        """One that passes comes first, and then the cheapest. Of those that fail, the nearest comes first."""
        return Shortfall.of(self.check), self.cost


def _worst_items(found: Check) -> list[CheckResult]:
    """Each member's worst in strength and its worst in service, the highest first."""
    worst: dict[tuple[str, bool], CheckResult] = {}
    for item in found.items:
        if item.combination in found.combinations and not is_of_plates(found, item):
            worst.setdefault((item.member, item.check.in_service), item)
    return list(worst.values())


def _governing_combinations(found: Check) -> list[str]:
    worst = _worst_items(found)
    leading = list(dict.fromkeys(item.combination for item in worst))
    in_service = [item.combination for item in worst if item.check.in_service]
    return in_service[:1] + leading[:_FIRST_COMBINATIONS]


def _failing_combinations(found: Check) -> list[str]:
    names = dict.fromkeys(item.combination for item in _worst_items(found) if item.utilisation > 1)
    return list(names)[:_FIRST_COMBINATIONS]


def _cutting_faults(model: Model) -> int:
    return len(cut_timber(model).faults)


class Rounds:
    """`known` is the check of the choices' source, if that has been made and its sizes are in stock."""

    def __init__(self, choices: Choices, costs: Costs, known: Check | None = None) -> None:
        self._choices = choices
        self._costs = costs
        self._bounds = DesignLimits.of(choices)
        self._limit = 1.0
        self.notes: list[str] = []
        self.best = self._try(choices.start, known)
        self._seen = {choices.start.tobytes()}
        self._faults = _cutting_faults(self.best.check.model)
        self._search()

    @property
    def checked(self) -> int:
        return len(self._seen)

    def _try(self, design: Array, known: Check | None = None) -> Tried:
        source = self._choices.build(design.tolist())
        found = known or check(source)
        problem = DesignProblem(as_model(source))
        return Tried(design, source, found, self._costs.of_timber(problem), self._costs.of(problem, found))

    def _estimate_at(self, tried: Tried, old: Estimate | None) -> Estimate:
        """The old recording serves again, unless the design fails in a combination that it lacks."""
        failing = _failing_combinations(tried.check)
        if old and set(failing).issubset(old.combinations):
            old.agree_with(tried.design, tried.check)
            return old
        names = dict.fromkeys([*failing, *(old.combinations if old else _governing_combinations(tried.check))])
        return Estimate(self._choices, tried.design, tried.check, list(names)[:_MOST_COMBINATIONS])

    def _unforeseen_nodes(self, found: Check, estimate: Estimate) -> Iterator[str]:
        """Where it fails in what the estimate knows nothing of, as in a nail plate."""
        yield from (plate.node for plate in found.plates if plate.utilisation > 1)
        for item in found.items:
            if item.utilisation > 1 and not (estimate.covers(item) or is_of_plates(found, item)):
                member = found.model.members[item.member]
                yield from (member.start, member.end)

    def _draw_back(self, design: Array, nodes: list[str]) -> None:
        """Bar a design that fails at these nodes: deepen the timber there, or else halve the way that points moved."""
        choices = self._choices
        least, most = self._bounds
        safe = self.best.design if self.best.check.passed else most
        if thinner := [i for i in choices.sizes_at(nodes) if design[i] < safe[i]]:
            for i in thinner:
                least[i] = min(size for size in choices.stocks[i] if size > design[i])
            return
        for i in range(choices.sizes, len(design)):
            halfway = STEP * round(0.5 * (design[i] + self.best.design[i]) / STEP)
            if design[i] < self.best.design[i]:
                least[i] = max(least[i], halfway)
            elif design[i] > self.best.design[i]:
                most[i] = min(most[i], halfway)
        if choices.has_widths and design[i := choices.sizes - 1] < safe[i]:
            least[i] = min(size for size in choices.stocks[i] if size > design[i])

    def _whole_check(self, design: Array) -> Tried | None:
        """None for a design that cannot be built or cut, or that does not stand."""
        try:
            tried = self._try(design)
            return tried if _cutting_faults(tried.check.model) <= self._faults else None
        except TrussError:
            return None

    def _search(self) -> None:
        latest = self.best
        estimate = None
        is_fresh = True
        for _ in range(_MOST_ROUNDS if len(latest.design) else 0):
            if is_fresh or estimate is None:
                try:
                    estimate = self._estimate_at(latest, estimate)
                except (Untraceable, TrussError):
                    self.notes.append("The search ended early, as this frame's arithmetic could not be recorded.")
                    return
                if nodes := list(self._unforeseen_nodes(latest.check, estimate)):
                    self._draw_back(latest.design, nodes)
            proposed = Descent(self._choices, estimate, self._bounds, self._limit).best_from(latest.design)
            no_gain = proposed.excess > 0 or proposed.cost > (1 - GAIN) * self.best.timber_cost
            if proposed.design.tobytes() in self._seen or (self.best.check.passed and no_gain):
                return
            self._seen.add(proposed.design.tobytes())
            tried = self._whole_check(proposed.design)
            is_fresh = tried is not None
            if tried is None:
                self._draw_back(proposed.design, [])
                continue
            if any(item.utilisation > 1 and estimate.covers(item) for item in tried.check.items):
                self._limit -= _CAUTION
            self.best = min(self.best, tried, key=lambda each: each.rank)
            latest = tried
