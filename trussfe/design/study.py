"""The one analysis behind a verdict and its report: a set of combinations, solved, and the structure in each."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from trussfe.actions.combining import Choice, Combination, Combiner
from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.errors import InputError
from trussfe.model.frame import Model
from trussfe.solver import analysis, governing, standing
from trussfe.solver.arrays import pack_frame
from trussfe.solver.governing import Loadings
from trussfe.solver.plan import Plan
from trussfe.solver.result import Result
from trussfe.solver.search import Measure
from trussfe.solver.solution import Solution, Steps
from trussfe.solver.standing import Opening
from trussfe.solver.superposition import Superposition

Measures = Callable[["Study", str, Model, Superposition], list[Measure]]
"""For a limit state, a structure and its linear solution: what the combinations must be the worst for."""
_NEARLY_LIFTED = 0.05


class Solved(NamedTuple):
    """Combinations, with a row of the solution for each."""

    combinations: Sequence[Combination]
    solution: Solution

    def rows(self, rows: Sequence[int]) -> "Solved":
        return Solved([self.combinations[row] for row in rows], self.solution.rows(rows))


class _Analysed(NamedTuple):
    solved: Solved
    paths: list[Steps] | None
    """Each row's load steps, if the frame is not linear."""


def _no_measures(study: "Study", state: str, model: Model, linear: Superposition) -> list[Measure]:
    return []


class Study:
    """With `listing`, the listed combinations are all solved even where a search finds those that govern."""

    def __init__(self, model: Model, measures: Measures = _no_measures, listing: bool = False) -> None:
        self.model = model
        self.combiner = Combiner(model)
        self.loadings = Loadings(self.combiner)
        self.arranged = self.loadings.model
        self.nonlinear = analysis.is_nonlinear(model)
        self.searched = False
        self._possible = standing.possible_openings(model)
        self._standing: dict[tuple[Opening, ...], Model] = {(): self.arranged}
        self._frame, size = analysis.checked_frame(model)

        listing = listing or self.nonlinear
        choices = self._choose(ULTIMATE, measures, listing)
        if not choices or not model.loads:
            raise InputError("loads: there is nothing to check; add loads, with the kind of each case under [cases]")
        choices += self.loadings.lifting(_NEARLY_LIFTED if self.nonlinear else 0.0)
        choices += self._choose(SERVICE, measures, listing)
        if model.analysis.sway:
            choices = [choice._replace(lean_reversed=other_way) for other_way in (False, True) for choice in choices]
        by_name = {each.name: each for each in map(self.combiner.combination, choices)}
        every, paths = self._solve(self.arranged, list(by_name.values()))
        analysis.review(every.solution, size)
        plan = Plan.of(self.arranged, every.combinations)
        self.result = Result(model, list(by_name), every.solution, paths, plan)

        def of(*states: str) -> Solved:
            return every.rows([row for row, each in enumerate(every.combinations) if each.state in states])

        self.ultimate = of(ULTIMATE)
        self.service = of(SERVICE)
        self.reacting = of(ULTIMATE, EQUILIBRIUM)

    def _choose(self, state: str, measures: Measures, listing: bool) -> list[Choice]:
        loadings = self.loadings
        if (every := loadings.every(state, governing.FEW)) is not None:
            return every
        self.searched = True
        structures = [(self.arranged, loadings.linear)]
        if self.nonlinear and self.loosest is not self.arranged:
            structures.append((self.loosest, Superposition(self.loosest, pack_frame(self.loosest))))
        found = []
        for model, linear in structures:
            sought = loadings.envelopes(state, linear) + measures(self, state, model, linear)
            found += loadings.search(state, sought, linear)
        if self.nonlinear and self.combiner.arrangement.slips:
            found = [choice._replace(tight=tight) for tight in (False, True) for choice in found]
        return (loadings.plain(state) if listing else self.combiner.own_choices(state)) + found

    def _solve(self, model: Model, combinations: Sequence[Combination]) -> _Analysed:
        if model is self.arranged and not self.nonlinear:
            solution = self.loadings.linear.solution([each.factors for each in combinations])
            return _Analysed(Solved(combinations, solution), None)
        frame = self._frame if model is self.arranged else pack_frame(model)
        _, solution, paths = analysis.carry_out(Plan.of(model, combinations), frame)
        return _Analysed(Solved(combinations, solution), paths)

    def solve(self, model: Model, combinations: Sequence[Combination]) -> Solved:
        """Further combinations. `model` is `arranged`, or that with other stiffnesses."""
        return self._solve(model, combinations).solved

    def _with(self, opened: tuple[Opening, ...]) -> Model:
        if opened not in self._standing:
            self._standing[opened] = standing.standing(self.arranged, opened)
        return self._standing[opened]

    @property
    def loosest(self) -> Model:
        """The structure with as many of its gaps open, and supports lifted, as it can stand with."""
        return self._with(self._possible)

    def structures(self, solved: Solved, bracing_share: float = 0.0) -> Iterator[tuple[Model, list[int]]]:
        """Each way that the structure stands, with the rows in which it does."""
        giving = standing.joints_that_give(self.model)
        may_open = giving or self._possible
        rows_of: dict[tuple[Opening, ...], list[int]] = {}
        for row in range(len(solved.combinations)):
            opened = standing.openings(self.model, giving, solved.solution, row, bracing_share) if may_open else ()
            rows_of.setdefault(opened, []).append(row)
        for opened, rows in rows_of.items():
            yield self._with(opened), rows
