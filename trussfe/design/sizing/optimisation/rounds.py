"""Sequential approximate optimisation: rounds of surrogate model, descent and whole check.

Only a design that has passed the whole check can be the best.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.compiler.tape import Untraceable
from trussfe.design.checking import check
from trussfe.design.kinds import CheckedPart
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check, CheckResult
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.design.sizing.optimisation.descent import GAIN, Descent, VariableBounds
from trussfe.design.sizing.optimisation.design_space import DesignSpace
from trussfe.design.sizing.optimisation.points import STEP
from trussfe.design.sizing.optimisation.surrogate import SurrogateModel
from trussfe.design.sizing.plated_search import Shortfall
from trussfe.errors import TrussError
from trussfe.fabrication.cutting import cut_timber
from trussfe.model.frame import Model, as_model
from trussfe.trusses.truss import Truss

Array = np.ndarray
_MOST_ROUNDS = 10
_CAUTION = 0.005
"""The amount by which the surrogate's limit is lowered for each design that fails against its prediction."""
_FIRST_COMBINATIONS = 8
"""The most combinations to record of those that govern the first design, or that one design fails in."""
_MOST_COMBINATIONS = 20


class CheckedDesign(NamedTuple):
    """A design that has had the whole check."""

    design: Array
    source: Model | Truss
    check: Check
    timber_cost: float
    cost: float

    @property
    def rank(self) -> tuple[Shortfall, float]:
        """The key that sorts designs that pass by their cost, and after them those that fail by their shortfall."""
        return Shortfall.of(self.check), self.cost


def _worst_items(found: Check) -> list[CheckResult]:
    """Return each member's worst result in strength and its worst in service, the highest first."""
    worst: dict[tuple[str, bool], CheckResult] = {}
    for item in found.items:
        if item.combination in found.combinations and item.check.part is not CheckedPart.PLATE:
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
    """The rounds of one optimisation, and the `best` design that they find.

    `known` is the check of the design space's source, if that has been made and its sizes are in stock.
    """

    def __init__(self, space: DesignSpace, costs: Costs, known: Check | None = None) -> None:
        self._space = space
        self._costs = costs
        self._bounds = VariableBounds.of(space)
        self._limit = 1.0
        self.notes: list[str] = []
        self.best = self._try(space.start, known)
        self._seen = {space.start.tobytes()}
        self._faults = _cutting_faults(self.best.check.model)

    @property
    def checked(self) -> int:
        return len(self._seen)

    def _try(self, design: Array, known: Check | None = None) -> CheckedDesign:
        source = self._space.build(design.tolist())
        found = known or check(source)
        problem = DesignProblem(as_model(source))
        return CheckedDesign(design, source, found, self._costs.of_timber(problem), self._costs.of(problem, found))

    def _surrogate_at(self, tried: CheckedDesign, old: SurrogateModel | None) -> SurrogateModel:
        """Fit the surrogate to a design. The old one serves again, unless it lacks a combination that fails there."""
        failing = _failing_combinations(tried.check)
        if old and set(failing).issubset(old.combinations):
            old.calibrate(tried.design, tried.check)
            return old
        names = dict.fromkeys([*failing, *(old.combinations if old else _governing_combinations(tried.check))])
        return SurrogateModel(self._space, tried.design, tried.check, list(names)[:_MOST_COMBINATIONS])

    def _unmodelled_failures(self, found: Check, surrogate: SurrogateModel) -> Iterator[str]:
        """Yield the nodes where a design fails in a check that the surrogate lacks, as in a nail plate."""
        yield from (plate.node for plate in found.plates if plate.utilisation > 1)
        for item in found.items:
            if item.utilisation > 1 and item.check.part is not CheckedPart.PLATE and not surrogate.covers(item):
                member = found.model.members[item.member]
                yield from (member.start, member.end)

    def _tighten_bounds(self, design: Array, nodes: list[str]) -> None:
        """Bar a design that fails at these nodes: deepen the timber there, or else halve the way that points moved."""
        space = self._space
        least, most = self._bounds
        safe = self.best.design if self.best.check.passed else most
        if thinner := [i for i in space.sizes_at(nodes) if design[i] < safe[i]]:
            for i in thinner:
                least[i] = min(size for size in space.stocks[i] if size > design[i])
            return
        for i in range(space.sizes, len(design)):
            halfway = STEP * round(0.5 * (design[i] + self.best.design[i]) / STEP)
            if design[i] < self.best.design[i]:
                least[i] = max(least[i], halfway)
            elif design[i] > self.best.design[i]:
                most[i] = min(most[i], halfway)
        if space.has_widths and design[i := space.sizes - 1] < safe[i]:
            least[i] = min(size for size in space.stocks[i] if size > design[i])

    def _whole_check(self, design: Array) -> CheckedDesign | None:
        """Check a design. One that cannot be built or cut, or that does not stand, gives None."""
        try:
            tried = self._try(design)
            return tried if _cutting_faults(tried.check.model) <= self._faults else None
        except TrussError:
            return None

    def run(self) -> None:
        """Propose and check designs until none promises a gain."""
        latest = self.best
        surrogate = None
        is_fresh = True
        for _ in range(_MOST_ROUNDS if len(latest.design) else 0):
            if is_fresh or surrogate is None:
                try:
                    surrogate = self._surrogate_at(latest, surrogate)
                except (Untraceable, TrussError):
                    self.notes.append("The search ended early, as this frame's arithmetic could not be recorded.")
                    return
                if nodes := list(self._unmodelled_failures(latest.check, surrogate)):
                    self._tighten_bounds(latest.design, nodes)
            proposed = Descent(self._space, surrogate, self._bounds, self._limit).best_from(latest.design)
            no_gain = proposed.excess > 0 or proposed.cost > (1 - GAIN) * self.best.timber_cost
            if proposed.design.tobytes() in self._seen or (self.best.check.passed and no_gain):
                return
            self._seen.add(proposed.design.tobytes())
            tried = self._whole_check(proposed.design)
            is_fresh = tried is not None
            if tried is None:
                self._tighten_bounds(proposed.design, [])
                continue
            if any(item.utilisation > 1 and surrogate.covers(item) for item in tried.check.items):
                self._limit -= _CAUTION
            self.best = min(self.best, tried, key=lambda each: each.rank)
            latest = tried
