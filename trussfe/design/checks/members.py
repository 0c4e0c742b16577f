"""The check of the members' strength and stability, with buckling lengths from the frame where it can sway."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from trussfe.actions.families import SERVICE, ULTIMATE
from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks.buckling_lengths import Stability
from trussfe.design.checks.buckling_search import BucklingSearch
from trussfe.design.checks.cross_sections import CrossSections, member_measure, sampled_forces
from trussfe.design.checks.protocol import Findings, LimitCheck, SampledState, SampledUtilisation, worst_of_each
from trussfe.design.codes.protocol import BUCKLING_IN_PLANE, SLENDERNESS
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult
from trussfe.model.arithmetic import maximum
from trussfe.model.frame import Model
from trussfe.solver.anchorages import in_limit_state, linked
from trussfe.solver.nonlinear.open_joints import BRACING_SHARE
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure


class _SwayingFrame(NamedTuple):
    """The buckling lengths and their search, for a frame in which they differ between combinations."""

    lengths: list[float]
    search: BucklingSearch | None


def _with_springs(structure: Model, analysis: DesignAnalysis) -> Model:
    return linked(structure, in_limit_state(analysis.loaded.anchorages, ULTIMATE))


def _check_structure(problem: DesignProblem, structure: Model, solved: SolvedCombinations) -> Findings:
    """Check the members in some combinations, in all of which `structure` carries the load."""
    by_bays = CrossSections(problem, solved).worst()
    critical = {result.combination for result in by_bays if result.check.needs_buckling_length}
    if not critical:
        return Findings(by_bays)
    # The other combinations' point loads would only cut the members finer.
    of_critical = [each.factors for each in solved.combinations if each.name in critical]
    if problem.settings.buckling_lengths == "bay" and Stability(problem, structure, of_critical).bays_are_safe():
        return Findings(by_bays)

    lengths = Stability(problem, structure, [each.factors for each in solved.combinations]).lengths()
    results = [
        each for each in CrossSections(problem, solved, lengths.for_strength).worst() if each.check != SLENDERNESS
    ]
    if any(result.check == SLENDERNESS for result in by_bays):
        of_slenderness = CrossSections(problem, solved, lengths.for_slenderness).worst()
        results += [each for each in of_slenderness if each.check == SLENDERNESS]
    where_worst = {result.member: result.values["l"] for result in results if result.check == BUCKLING_IN_PLANE}
    by_bay = {name: timber.in_plane for name, timber in problem.timbers.items()}
    return Findings(results, list((by_bay | where_worst).values()))


class MemberCheck(LimitCheck):
    """The check of each member's strength, column buckling and lateral buckling."""

    def __init__(self, problem: DesignProblem, swaying: _SwayingFrame | None = None) -> None:
        super().__init__(problem)
        self._swaying = swaying
        self._latest: tuple[DesignAnalysis, Findings] | None = None

    def measures(self, structure: SearchedStructure) -> Iterator[Measure]:
        if structure.state == SERVICE:
            return
        lengths = np.array(self._swaying.lengths) if self._swaying else None
        yield member_measure(self.problem.as_searched(structure), structure.linear, lengths)
        if self._swaying and self._swaying.search:
            yield self._swaying.search.measure(self.problem.as_searched(structure))

    def refined(self, analysis: DesignAnalysis) -> LimitCheck:
        """Let the search know of buckling lengths that differ between combinations."""
        found = self._of_every_structure(analysis)
        if not found.buckling_lengths:
            return self
        names = {result.combination for result in found.results if result.check == BUCKLING_IN_PLANE}
        governing = [each.factors for each in analysis.ultimate.combinations if each.name in names]
        structure = _with_springs(analysis.loaded.arranged, analysis)
        search = BucklingSearch(self.problem, structure, governing) if governing else None
        return MemberCheck(self.problem, _SwayingFrame(list(found.buckling_lengths), search))

    def _of_every_structure(self, analysis: DesignAnalysis) -> Findings:
        if self._latest and self._latest[0] is analysis:
            return self._latest[1]
        ultimate = analysis.ultimate
        results: list[CheckResult] = []
        lengths = self._swaying.lengths if self._swaying else []
        for structure, rows in analysis.loaded.active_structures(ultimate.solution, BRACING_SHARE):
            for problem, own in self.problem.for_structure(structure).situations(ultimate.combinations, rows):
                found = _check_structure(problem, _with_springs(structure, analysis), ultimate.rows(own))
                results += found.results
                lengths = list(found.buckling_lengths) or lengths
        self._latest = analysis, Findings(results, lengths)
        return self._latest[1]

    def findings(self, analysis: DesignAnalysis) -> Findings:
        found = self._of_every_structure(analysis)
        return found._replace(results=worst_of_each(found.results))

    def samples(self, state: SampledState) -> Iterable[SampledUtilisation]:
        if state.combination.state != ULTIMATE:
            return
        problem = self.problem.in_situation(state.combination.is_accidental)
        k_mod = problem.code.k_mod(state.combination.duration)
        for name, timber in problem.timbers.items():
            resistance = problem.code.resistance(timber, k_mod)
            for forces in sampled_forces(problem, name, state.answer):
                formulas = problem.code.member_formulas(resistance, forces)
                kinds = frozenset(formula.check for formula in formulas)
                yield SampledUtilisation(name, kinds, reduce(maximum, (formula.utilisation for formula in formulas)))
