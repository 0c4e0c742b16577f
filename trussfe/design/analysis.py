"""The one analysis behind a verdict and its report: a set of combinations, solved, and the structure in each."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from trussfe.actions.combining import Combination, Combiner, Selection
from trussfe.actions.families import ACCIDENTAL, EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.errors import InputError
from trussfe.model import creep
from trussfe.model.frame import Model
from trussfe.solver import analysis
from trussfe.solver import anchorages as anchored
from trussfe.solver.anchorages import Anchorage
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.nonlinear import open_joints
from trussfe.solver.nonlinear.open_joints import Opening
from trussfe.solver.plan import Plan
from trussfe.solver.results.result import Result
from trussfe.solver.results.solution import LoadSteps, Solution, joined
from trussfe.solver.search import governing
from trussfe.solver.search.governing import Loadings
from trussfe.solver.search.measures import Measure

Measures = Callable[["DesignAnalysis", str, Model, Superposition], list[Measure]]
"""For a limit state, a structure and its linear solution: what the combinations must be the worst for."""
_NEARLY_LIFTED = 0.05
_AT_ULTIMATE = 2 / 3
"""K_u over K_ser (2.2.2, two sources)."""


class SolvedCombinations(NamedTuple):
    """Combinations, with a row of the solution for each."""

    combinations: Sequence[Combination]
    solution: Solution

    def rows(self, rows: Sequence[int]) -> "SolvedCombinations":
        return SolvedCombinations([self.combinations[row] for row in rows], self.solution.rows(rows))


class _Analysed(NamedTuple):
    solved: SolvedCombinations
    paths: list[LoadSteps] | None
    """Each row's load steps, if the frame is not linear."""


def _no_measures(analysis: "DesignAnalysis", state: str, model: Model, linear: Superposition) -> list[Measure]:
    return []


class DesignAnalysis:
    """With `listing`, the listed combinations are all solved even where a search finds those that govern.

    `anchorages` are the springs of nail plates, with K_ser, which take the place of the model's joints.
    `earlier` is a study of the same frame and measures, but for those of the plates. Only these are searched anew.
    A `thorough` study tries every combination on the plates, unless they are very many.
    """

    def __init__(
        self,
        model: Model,
        measures: Measures = _no_measures,
        listing: bool = False,
        anchorages: Sequence[Anchorage] | None = None,
        earlier: "DesignAnalysis | None" = None,
        thorough: bool = False,
    ) -> None:
        self.model = model
        self._anchorages = anchorages or ()
        self.combiner = Combiner(model)
        self.loadings = Loadings(self.combiner, thorough)
        self.arranged = self.loadings.model
        self.nonlinear = analysis.is_nonlinear(model)
        self.searched = False
        self._proven: dict[tuple[str, float, int], list[Selection]] = earlier._proven if earlier else {}
        """By limit state, creep and structure: the combinations that govern the monotonic measures."""
        self.loadings.shortfall = earlier.loadings.shortfall if earlier else 0.0
        self._possible = open_joints.possible_openings(model)
        self._standing: dict[tuple[Opening, ...], list[Model]] = {(): [self.arranged]}
        self._frame, size = analysis.checked_frame(model, with_plates=anchorages is not None)
        if anchorages:
            self.loadings.linear = self.linear(self.arranged, ULTIMATE)

        listing = listing or self.nonlinear
        choices = self._choose(ULTIMATE, measures, listing)
        if not choices or not model.loads:
            raise InputError("loads: there is nothing to check; add loads, with the kind of each case under [cases]")
        if self.combiner.families_of(ACCIDENTAL):
            choices += self._choose(ACCIDENTAL, measures, listing)
        choices += self.loadings.lifting(_NEARLY_LIFTED if self.nonlinear else 0.0)
        if self.combiner.creep_moves_force:
            choices += self._choose_after_creep(measures, listing)
        choices += self._choose(SERVICE, measures, listing)
        if model.analysis.sway:
            choices = [choice._replace(lean_reversed=other_way) for other_way in (False, True) for choice in choices]
        by_name = {each.name: each for each in map(self.combiner.combination, choices)}
        every, paths = self._solve(self.arranged, list(by_name.values()))
        names = [each.name for each in every.combinations]
        analysis.review(every.solution, size)
        plan = Plan.of(self.arranged, every.combinations)
        self.result = Result(model, names, every.solution, paths, plan)

        def of(*states: str) -> SolvedCombinations:
            return every.rows([row for row, each in enumerate(every.combinations) if each.state in states])

        self.ultimate = of(ULTIMATE)
        self.service = of(SERVICE)
        self.reacting = of(ULTIMATE, EQUILIBRIUM)

    def anchorages(self, state: str) -> list[Anchorage]:
        return [each.scaled(1.0 if state == SERVICE else _AT_ULTIMATE) for each in self._anchorages]

    def linear(self, model: Model, state: str, k_def: float = 0.0) -> Superposition:
        """The structure that a search runs on, after creep by `k_def`."""
        if k_def:
            model = creep.after_creep(model, k_def)
        if self._anchorages:
            softer = [each.scaled(1 / (1 + 2 * k_def)) for each in self.anchorages(state)]
            return anchored.AnchoredSuperposition(model, softer)
        return self.loadings.linear if model is self.arranged else Superposition(model, pack_frame(model))

    def _choose(self, state: str, measures: Measures, listing: bool, k_def: float = 0.0) -> list[Selection]:
        loadings = self.loadings
        if (every := loadings.every(state, governing.FEW)) is not None:
            return every
        self.searched = True
        structures = [(self.arranged, self.linear(self.arranged, state, k_def))]
        if self.nonlinear and self.loosest is not self.arranged:
            structures.append((self.loosest, self.linear(self.loosest, state, k_def)))
        found = []
        for number, (model, linear) in enumerate(structures):
            sought = loadings.envelopes(state, linear) + measures(self, state, model, linear)
            if (key := (state, k_def, number)) not in self._proven:
                self._proven[key] = loadings.search(state, [each for each in sought if each.is_monotonic], linear)
            found += self._proven[key]
            found += loadings.search(state, [each for each in sought if not each.is_monotonic], linear)
        if self.nonlinear and self.combiner.arrangement.slips:
            found = [choice._replace(tight=tight) for tight in (False, True) for choice in found]
        return (self.combiner.plain(state) if listing else self.combiner.own_choices(state)) + found

    def _choose_after_creep(self, measures: Measures, listing: bool) -> list[Selection]:
        k_def = self.combiner.factors.creep_factor
        states = [state for state in (ULTIMATE, ACCIDENTAL) if self.combiner.families_of(state)]
        choices = [choice for state in states for choice in self._choose(state, measures, listing, k_def)]
        crept = Loadings(Combiner(creep.after_creep(self.model, k_def)))
        choices += crept.lifting(_NEARLY_LIFTED if self.nonlinear else 0.0)
        return [choice._replace(after_creep=True) for choice in choices]

    def _solve_anchored(self, model: Model, combinations: Sequence[Combination], slipping: float) -> _Analysed:
        """Those in service come last, as they have a stiffness of their own."""
        ultimate = [each for each in combinations if each.state != SERVICE]
        service = [each for each in combinations if each.state == SERVICE]
        parts = [
            anchored.carry_out(Plan.of(model, own), [each.scaled(1 / slipping) for each in self.anchorages(state)])
            for state, own in ((ULTIMATE, ultimate), (SERVICE, service))
            if own
        ]
        _, solution, paths = reduce(joined, parts)
        return _Analysed(SolvedCombinations(ultimate + service, solution), paths)

    def _solve(self, model: Model, combinations: Sequence[Combination], slipping: float = 1.0) -> _Analysed:
        if self._anchorages:
            return self._solve_anchored(model, combinations, slipping)
        if model is self.arranged and not self.nonlinear and not any(each.k_def for each in combinations):
            solution = self.loadings.linear.solution([each.factors for each in combinations])
            return _Analysed(SolvedCombinations(combinations, solution), None)
        frame = self._frame if model is self.arranged else pack_frame(model)
        _, solution, paths = analysis.solve_plan(Plan.of(model, combinations), frame)
        return _Analysed(SolvedCombinations(combinations, solution), paths)

    def solve(self, model: Model, combinations: Sequence[Combination], slipping: float = 1.0) -> SolvedCombinations:
        """Further combinations of one limit state. `model` is `arranged`, or that with other stiffnesses.

        The anchorages slip `slipping` times as far as they do at once.
        """
        return self._solve(model, combinations, slipping).solved

    def of_cases(self, cases: Sequence[str]) -> Result:
        """Each by itself, with the plates' springs as they are in service."""
        if not self._anchorages:
            return analysis.solve(self.model, cases)
        plan = Plan(self.model, {case: {case: 1.0} for case in cases}, {})
        return Result(self.model, *anchored.carry_out(plan, self.anchorages(SERVICE)), plan)

    def _with(self, opened: tuple[Opening, ...]) -> list[Model]:
        if opened not in self._standing:
            self._standing[opened] = list(open_joints.active_structures(self.arranged, opened))
        return self._standing[opened]

    @property
    def loosest(self) -> Model:
        """The structure with as many of its gaps open, and supports lifted, as it can stand with."""
        return self.loose[0]

    @property
    def loose(self) -> list[Model]:
        """`loosest`, and the structures in which other joints' play has closed instead."""
        return self._with(self._possible)

    def structures(self, solved: SolvedCombinations, bracing_share: float = 0.0) -> Iterator[tuple[Model, list[int]]]:
        """Each way that the structure stands, with the rows in which it does."""
        giving = open_joints.joints_that_give(self.model)
        may_open = giving or self._possible
        rows_of: dict[tuple[Opening, ...], list[int]] = {}
        for row in range(len(solved.combinations)):
            opened = open_joints.openings(self.model, giving, solved.solution, row, bracing_share) if may_open else ()
            rows_of.setdefault(opened, []).append(row)
        for opened, rows in rows_of.items():
            yield from ((structure, rows) for structure in self._with(opened))
