"""The analysis behind a verdict and its report: the combinations that govern, solved."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from trussfe.actions.combining import Combination, Combiner
from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.errors import InputError
from trussfe.model.frame import Model
from trussfe.solver.analysis import checked_frame, review, solve, solve_plan
from trussfe.solver.anchorages import Anchorage
from trussfe.solver.plan import Plan
from trussfe.solver.results.result import Result
from trussfe.solver.results.solution import Analysed, Solution
from trussfe.solver.search.loaded_frame import LoadedFrame
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import Proven, SearchedStructure, select

_NEARLY_LIFTED = 0.05
"""A support with less than this share of the largest reaction may lift, once the frame is solved as non-linear."""
_NO_LOADS = "loads: there is nothing to check; add loads, with the kind of each case under [cases]"


class SolvedCombinations(NamedTuple):
    """Combinations, with a row of the solution for each."""

    combinations: Sequence[Combination]
    solution: Solution

    def rows(self, rows: Sequence[int]) -> "SolvedCombinations":
        return SolvedCombinations([self.combinations[row] for row in rows], self.solution.rows(rows))

    def in_states(self, *states: str) -> "SolvedCombinations":
        return self.rows([row for row, each in enumerate(self.combinations) if each.state in states])


class SearchOptions(NamedTuple):
    """How far a search for the governing combinations goes."""

    listing: bool = False
    """Whether the listed combinations are all solved as well."""
    thorough: bool = False
    """Whether every combination is tried on the formulas that have no bound."""


class DesignAnalysis(NamedTuple):
    """A frame, solved for the combinations that govern its design."""

    model: Model
    loaded: LoadedFrame
    result: Result
    ultimate: SolvedCombinations
    service: SolvedCombinations
    reacting: SolvedCombinations
    """The ultimate combinations and those of static equilibrium, which count for the reactions."""
    searched: bool
    """Whether a search found the combinations, as they were too many to solve all."""
    proven: Proven

    def solve(self, combinations: Sequence[Combination]) -> Solution:
        """Solve further combinations on the same frame."""
        return _solve(self.loaded, Plan.of(self.loaded.arranged, combinations)).solution

    def of_cases(self, cases: Sequence[str]) -> Result:
        """Solve each load case by itself, with the connections' springs as they are in service."""
        if not self.loaded.anchorages:
            return solve(self.model, cases)
        plan = Plan(self.model, {case: {case: 1.0} for case in cases}, {})
        return Result(self.model, *_solve(self.loaded, plan), plan)


def _solve(loaded: LoadedFrame, plan: Plan) -> Analysed:
    linear = loaded.loadings.linear
    return solve_plan(plan._replace(anchorages=loaded.anchorages), linear.frame, linear)


def analyse(
    model: Model,
    measures: Callable[[SearchedStructure], Sequence[Measure]] = lambda structure: (),
    anchorages: Sequence[Anchorage] | None = None,
    options: SearchOptions = SearchOptions(),  # noqa: B008
    earlier: DesignAnalysis | None = None,
) -> DesignAnalysis:
    """Solve a frame for the combinations that govern its envelopes and the `measures`.

    `anchorages` are the connections' springs, if the caller has designed any connections. `earlier` is an analysis of
    the same frame with the same monotonic measures, which are then not searched again.
    """
    combiner = Combiner(model)
    _, size = checked_frame(model, with_plates=anchorages is not None)
    if not model.loads:
        raise InputError(_NO_LOADS)
    loaded = LoadedFrame(combiner, anchorages or (), options.thorough)
    loaded.loadings.shortfall = earlier.loaded.loadings.shortfall if earlier else 0.0
    margin = _NEARLY_LIFTED if loaded.nonlinear else 0.0
    selections, searched, proven = select(loaded, measures, options.listing, margin, earlier.proven if earlier else {})
    combinations = list({each.name: each for each in map(combiner.combination, selections)}.values())
    if not any(each.state == ULTIMATE for each in combinations):
        raise InputError(_NO_LOADS)

    plan = Plan.of(loaded.arranged, combinations)
    names, solution, paths = _solve(loaded, plan)
    review(solution, size)
    solved = SolvedCombinations(combinations, solution)
    return DesignAnalysis(
        model=model,
        loaded=loaded,
        result=Result(model, names, solution, paths, plan),
        ultimate=solved.in_states(ULTIMATE),
        service=solved.in_states(SERVICE),
        reacting=solved.in_states(ULTIMATE, EQUILIBRIUM),
        searched=searched,
        proven=proven,
    )
