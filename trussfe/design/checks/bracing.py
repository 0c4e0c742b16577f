"""The forces on the bracing of compressed members."""

import math

import numpy as np

from trussfe.actions.families import SERVICE
from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks.protocol import Findings, LimitCheck
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Bracing
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure

Array = np.ndarray
_DEFLECTION = 500
"""The bracing along a chord may deflect by its length over this, under either code. The Eurocode's is recalled."""


def mean_compressions(frame: Frame, at_members: Array) -> dict[str, Array]:
    """Return each member's mean compression, by column."""
    mean = (at_members[:, :, 0, 0] - at_members[:, :, 0, 3]) / 2
    return {name: mean[:, index] for name, index in frame.member_index.items()}


def _compressions(problem: DesignProblem, frame: Frame, at_members: Array) -> dict[str, Array]:
    of_all = mean_compressions(frame, at_members)
    return {name: of_all[name] for name in problem.timbers}


def _slope(problem: DesignProblem, member: str) -> float:
    """Return the angle at which a member rises to the right, rounded so that the members of one chord share it."""
    cos, sin = problem.direction(member)
    return round(math.atan2(sin * math.copysign(1, cos), abs(cos)), 2)


def _top_chords(problem: DesignProblem) -> list[list[str]]:
    """List the members of each top chord, without its overhang. A chord's members adjoin, and have one slope."""
    members = problem.model.members
    by_slope: dict[float, list[list[str]]] = {}
    for name in problem.timbers:
        if members[name].role == "top" and not problem.bay_of[name].free_ends:
            chords = by_slope.setdefault(_slope(problem, name), [])
            nodes = members[name].start, members[name].end
            neighbours = {other for node in nodes for other, _ in problem.topology.links_from(node)}
            joined = [each for chord in chords if not neighbours.isdisjoint(chord) for each in chord]
            chords[:] = [*filter(neighbours.isdisjoint, chords), [*joined, name]]
    return [chord for chords in by_slope.values() for chord in chords]


def _mean_compression(problem: DesignProblem, chord: list[str], compressions: dict[str, Array]) -> Array:
    return np.average([compressions[name] for name in chord], axis=0, weights=list(map(problem.model.length, chord)))


def _measure(problem: DesignProblem, linear: Superposition) -> Measure:
    compressions = _compressions(problem, linear.frame, linear.columns.at_members)
    sites = np.array(
        [*compressions.values(), *(_mean_compression(problem, chord, compressions) for chord in _top_chords(problem))]
    )
    return Measure(sites[:, None], np.arange(len(sites)), np.ones((1, 1)))


def _bracing_forces(problem: DesignProblem, ultimate: SolvedCombinations) -> list[Bracing]:
    combinations, solution = ultimate
    compressions = _compressions(
        problem, solution.frame, np.tensordot(solution.weights, solution.at_members[:, :, :1], 1)
    )
    chord_of = {name: chord for chord in _top_chords(problem) for name in chord}
    noise = 1e-6 * np.abs(list(compressions.values())).max()
    found = []
    for bay in problem.bays:
        names = [name for name, _ in bay.members if name in problem.timbers]
        name = max(names, key=lambda each: compressions[each].max(), default="")
        if not name or compressions[name].max() <= noise:
            continue
        line_load = deflection_limit = None
        if name in chord_of:
            length = sum(map(problem.model.length, chord_of[name]))
            mean = max(float(_mean_compression(problem, chord_of[name], compressions).max()), 0.0)
            line_load = problem.settings.braced_trusses * problem.code.bracing_load(mean, length)
            deflection_limit = length / _DEFLECTION
        row = int(compressions[name].round(6).argmax())
        compression = float(compressions[name][row])
        timber = problem.timbers[name]
        spacing = min(timber.out_of_plane, problem.unbraced[name].length)
        force, stiffness = problem.code.restraint(timber, compression, spacing)
        found.append(Bracing(name, combinations[row].name, compression, force, line_load, deflection_limit))
        found[-1].stiffness = stiffness
    return found


class BracingCheck(LimitCheck):
    def measures(self, structure: SearchedStructure) -> list[Measure]:
        return [] if structure.state == SERVICE else [_measure(self.problem.as_searched(structure), structure.linear)]

    def findings(self, analysis: DesignAnalysis) -> Findings:
        return Findings(bracing=_bracing_forces(self.problem, analysis.ultimate))
