"""The check of what the supports carry: bearing, uplift and the forces that need anchorage."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks.cross_sections import DIRECTIONS, rough_strengths
from trussfe.design.checks.protocol import Findings, LimitCheck, SampledState, SampledUtilisation, worst_of_each
from trussfe.design.checks.supports.bearings import bearings, slope_on
from trussfe.design.checks.supports.birdsmouths import net_section, seat_pressure
from trussfe.design.codes.protocol import NOISE, Bearing, Formula, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult, SupportFixing, result_of
from trussfe.model.arithmetic import Value, maximum
from trussfe.model.frame import Model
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


def _bearing(problem: DesignProblem, on: Bearing, k_mod: Value, reaction: Sequence[Value]) -> Formula:
    """Check bearing for the part of the pressure that is across the grain, or all of it on a birdsmouth's seat."""
    force = maximum(pressure(problem.model.supports[on.node], reaction), 0.0)
    across_grain, _ = slope_on(problem, on.node, on.member)
    if on.birdsmouth is not None:
        return seat_pressure(problem, on, k_mod, force, across_grain)
    return problem.code.bearing(problem.timbers[on.member], k_mod, force * across_grain, on)


def _items_at(problem: DesignProblem, on: Bearing, ultimate: SolvedCombinations) -> Iterator[CheckResult]:
    k_mod = np.array([problem.code.k_mod(each.duration) for each in ultimate.combinations])
    solution = ultimate.solution
    found = [_bearing(problem, on, k_mod, list(reactions(solution, on.node)))]
    if on.birdsmouth is not None:
        forces = SectionForces(*(_forces_at(on, solution.frame, solution.pieces) @ solution.weights.T))
        found += [each for each in net_section(problem, on, k_mod, forces) if each.utilisation.max() > NOISE]
    for formula in found:
        row = int(formula.utilisation.round(10).argmax())
        yield result_of(formula, row, on.member, on.at, ultimate.combinations[row].name)


def _birdsmouth_measure(problem: DesignProblem, on: Bearing, linear: Superposition) -> Measure:
    """Return the search's measure of the formulas of one notched section."""
    strengths = rough_strengths(problem.timbers[on.member])

    def score(sites: Array, shares: Array, ranks: Array, places: Array) -> Array:
        found = net_section(problem, on, problem.k_mod_by_duration[ranks], SectionForces(*(shares * strengths).T))
        return np.array([each.utilisation for each in found])

    influence = _forces_at(on, linear.frame, linear.pieces()) / strengths[:, None]
    return Measure(influence[None], np.zeros(1, int), DIRECTIONS, score)


def _bearing_measure(problem: DesignProblem, linear: Superposition) -> Measure:
    """Return the search's measure of each support's pressure over k_mod."""
    by_column = linear.columns.at_nodes[:, :, 1].transpose(1, 2, 0)
    sites = [pressure(each, by_column[linear.frame.node_index[node]]) for node, each in problem.model.supports.items()]

    def score(sites: Array, pressures: Array, ranks: Array, places: Array) -> Array:
        return pressures.T / problem.k_mod_by_duration[ranks]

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
        ultimate = analysis.ultimate
        situations = list(self.problem.situations(ultimate.combinations, range(len(ultimate.combinations))))
        results = []
        for on in self._bearings:
            items = (each for own, rows in situations for each in _items_at(own, on, ultimate.rows(rows)))
            results += worst_of_each(items)
        return Findings(results, bearings=self._bearings, fixings=anchorages(analysis.model, analysis.reacting))

    def samples(self, state: SampledState) -> Iterator[SampledUtilisation]:
        combination, answer, _ = state
        problem = self.problem.in_situation(combination.is_accidental)
        k_mod = problem.code.k_mod(combination.duration)
        for on in self._bearings if combination.state == ULTIMATE else ():
            found = [_bearing(problem, on, k_mod, answer.reaction(on.node))]
            if on.birdsmouth is not None:
                at_notch = SectionForces(*(answer.at(on.member, field, on.at) for field in "NVM"))
                found += net_section(problem, on, k_mod, at_notch)
            yield from (SampledUtilisation(on.member, frozenset([each.check]), each.utilisation) for each in found)
