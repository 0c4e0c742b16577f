"""The check of what the supports carry: bearing, uplift and the forces that need anchorage."""

from collections.abc import Iterator

import numpy as np

from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks.cross_sections import DIRECTIONS, rough_strengths
from trussfe.design.checks.protocol import Findings, LimitCheck, SampledState, SampledUtilisation
from trussfe.design.checks.supports import formulas
from trussfe.design.checks.supports.bearings import Bearing, bearings
from trussfe.design.codes.protocol import NOISE, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult, SupportFixing, result_of
from trussfe.model.frame import Model
from trussfe.model.parts import DURATIONS
from trussfe.solver.element.piecewise import Piecewise
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.results.solution import Solution
from trussfe.solver.search.governing import pressure
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure

Array = np.ndarray


def reactions(solution: Solution, node: str) -> Array:
    """Return a support's reactions, by direction and combination."""
    return (solution.weights @ solution.at_nodes[:, solution.frame.node_index[node], 1]).T


def _forces_at(on: Bearing, frame: Frame, pieces: Piecewise) -> Array:
    """Return N, V and M just inside the member's end on the support, by field and column."""
    m = frame.member_index[on.member]
    if on.at == 0:
        return pieces.coefficients[pieces.first[m], :, :3, 0].T
    return pieces.coefficients[pieces.first[m + 1] - 1, :, :3].sum(axis=2).T


def _bearing_results(
    problem: DesignProblem, on_timber: list[Bearing], ultimate: SolvedCombinations
) -> Iterator[CheckResult]:
    """The worst of each check at each support, over the design situations."""
    by_situation = list(problem.situations(ultimate.combinations, range(len(ultimate.combinations))))
    for on in on_timber:
        items = [item for own, rows in by_situation for item in _items_at(own, on, ultimate.rows(rows))]
        for check in dict.fromkeys(item.check for item in items):
            yield max((item for item in items if item.check == check), key=lambda item: item.utilisation)


def _items_at(problem: DesignProblem, on: Bearing, ultimate: SolvedCombinations) -> Iterator[CheckResult]:
    k_mod = np.array([problem.code.k_mod(each.duration) for each in ultimate.combinations])
    solution = ultimate.solution
    found = [formulas.bearing(problem, on, k_mod, list(reactions(solution, on.node)))]
    if on.birdsmouth is not None:
        forces = SectionForces(*(_forces_at(on, solution.frame, solution.pieces) @ solution.weights.T))
        found += [each for each in formulas.notched(problem, on, k_mod, forces) if each.utilisation.max() > NOISE]
    for formula in found:
        row = int(formula.utilisation.round(10).argmax())
        yield result_of(formula, row, on.member, on.at, ultimate.combinations[row].name)


def _birdsmouth_measure(problem: DesignProblem, on: Bearing, linear: Superposition) -> Measure:
    """Return the search's measure of the formulas of one notched section."""
    strengths = rough_strengths(problem.timbers[on.member])
    k_mod = np.array([problem.code.k_mod(duration) for duration in DURATIONS])

    def score(sites: Array, shares: Array, ranks: Array, places: Array) -> Array:
        found = formulas.notched(problem, on, k_mod[ranks], SectionForces(*(shares * strengths).T))
        return np.array([each.utilisation for each in found])

    influence = _forces_at(on, linear.frame, linear.pieces()) / strengths[:, None]
    return Measure(influence[None], np.zeros(1, int), DIRECTIONS, score)


def _bearing_measure(problem: DesignProblem, linear: Superposition) -> Measure:
    """Return the search's measure of each support's pressure over k_mod."""
    by_column = linear.columns.at_nodes[:, :, 1].transpose(1, 2, 0)
    sites = [pressure(each, by_column[linear.frame.node_index[node]]) for node, each in problem.model.supports.items()]
    k_mod = np.array([problem.code.k_mod(duration) for duration in DURATIONS])

    def score(sites: Array, pressures: Array, ranks: Array, places: Array) -> Array:
        return pressures.T / k_mod[ranks]

    return Measure(np.array(sites)[:, None], np.arange(len(sites)), np.ones((1, 1)), score)


def _above(noise: float, size: float) -> float:
    return float(size) if size > noise else 0.0


def anchorages(model: Model, reacting: SolvedCombinations) -> list[SupportFixing]:
    by_node = {node: reactions(reacting.solution, node) for node in model.supports}
    noise = 1e-6 * max(np.abs(reaction[:2]).max() for reaction in by_node.values())
    reach = max(map(model.length, model.members))
    found = []
    for node, support in model.supports.items():
        x, y, moment = by_node[node]
        pulls = -pressure(support, (x, y))
        row = int(pulls.round(6).argmax())
        uplift = _above(noise, pulls[row])
        thrust = _above(noise, np.abs(pressure(support, (-y, x))).max())
        turning = _above(noise * reach, np.abs(moment).max())
        found.append(SupportFixing(node, uplift, reacting.combinations[row].name, thrust, turning))
    return found


class SupportCheck(LimitCheck):
    def __init__(self, problem: DesignProblem) -> None:
        super().__init__(problem)
        self._bearings = bearings(problem)

    def measures(self, structure: SearchedStructure) -> Iterator[Measure]:
        if structure.state == SERVICE:
            return
        problem = self.problem.in_situation(structure.state == ACCIDENTAL)
        yield _bearing_measure(self.problem.as_searched(structure), structure.linear)
        yield from (_birdsmouth_measure(problem, on, structure.linear) for on in self._bearings if on.birdsmouth)

    def findings(self, analysis: DesignAnalysis) -> Findings:
        results = list(_bearing_results(self.problem, self._bearings, analysis.ultimate))
        return Findings(results, bearings=self._bearings, fixings=anchorages(analysis.model, analysis.reacting))

    def samples(self, state: SampledState) -> Iterator[SampledUtilisation]:
        combination, answer, _ = state
        problem = self.problem.in_situation(combination.is_accidental)
        k_mod = problem.code.k_mod(combination.duration)
        for on in self._bearings if combination.state == ULTIMATE else ():
            found = [formulas.bearing(problem, on, k_mod, answer.reaction(on.node))]
            if on.birdsmouth is not None:
                at_notch = SectionForces(*(answer.at(on.member, field, on.at) for field in "NVM"))
                found += formulas.notched(problem, on, k_mod, at_notch)
            yield from (SampledUtilisation(on.member, frozenset([each.check]), each.utilisation) for each in found)
