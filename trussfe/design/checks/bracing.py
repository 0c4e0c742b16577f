"""The forces on the bracing of compressed members."""

import math
from collections import defaultdict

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


def _compressions(problem: DesignProblem, frame: Frame, at_members: Array) -> dict[str, Array]:
    """Return each member's mean compression, by column."""
    mean = (at_members[:, :, 0, 0] - at_members[:, :, 0, 3]) / 2
    return {name: mean[:, frame.member_index[name]] for name in problem.timbers}


def _top_chords(problem: DesignProblem) -> list[list[str]]:
    """The members of each slope, without its overhang."""
    slopes = defaultdict(list)
    for name in problem.timbers:
        if problem.model.members[name].role == "top" and not problem.bay_of[name].free_ends:
            cos, sin = problem.direction(name)
            rise_to_the_right = math.atan2(sin * math.copysign(1, cos), abs(cos))
            slopes[round(rise_to_the_right, 2)].append(name)
    return list(slopes.values())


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
        found.append(Bracing(name, combinations[row].name, compression, force, line_load, deflection_limit, stiffness))
    return found


class BracingCheck(LimitCheck):
    def measures(self, structure: SearchedStructure) -> list[Measure]:
        return [] if structure.state == SERVICE else [_measure(self.problem.as_searched(structure), structure.linear)]

    def findings(self, analysis: DesignAnalysis) -> Findings:
        return Findings(bracing=_bracing_forces(self.problem, analysis.ultimate))
