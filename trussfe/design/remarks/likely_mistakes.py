"""The warnings about what looks like a mistake in a checked file."""

from collections.abc import Iterator

import numpy as np

from trussfe.actions.coverage import doubled_load_warnings, unloaded_chord_warnings
from trussfe.actions.load_warnings import case_warnings
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.supports import check
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks.usual_loads import has_floor_load, has_own_weight, has_room, member_weights
from trussfe.model import creep, entries
from trussfe.solver.diagnostics.geometry import geometry_warnings
from trussfe.solver.search.governing import pressure


def _held_while_lifted(analysis: DesignAnalysis) -> Iterator[str]:
    combinations, solution = analysis.reacting
    for node, support in analysis.model.supports.items():
        if not support.lift_off:
            continue
        x, y, moment = check.reactions(solution, node)
        noise = 1e-6 * np.abs(solution.at_nodes[:, :, 1, :2]).max()
        held = np.hypot(x, y) + np.abs(moment) / max(map(analysis.model.length, analysis.model.members))
        rows = np.flatnonzero((pressure(support, (x, y)) <= noise) & (held > 1e3 * noise))
        if len(rows):
            yield (
                f'support "{node}": it lifts off in {combinations[rows[0]].name}, yet still holds the frame sideways '
                "or against turning; make sure that its fixing can, or free those directions"
            )


def warnings(problem: DesignProblem, analysis: DesignAnalysis) -> Iterator[str]:
    yield from geometry_warnings(analysis.ultimate.solution.frame)
    yield from case_warnings(analysis.loaded.combiner)
    yield from unloaded_chord_warnings(problem.model)
    yield from doubled_load_warnings(problem.model)
    if not has_own_weight(problem):
        weight = sum(each * problem.model.length(name) for name, each in member_weights(problem).items())
        yield (
            f"loads: the timber's self-weight of {weight / 1e3:.3g} kN is not in them in full, as far as can be seen; "
            'add it as a permanent case named "self_weight"'
        )
    if has_room(problem) and not has_floor_load(problem.model):
        yield 'loads: the attic room has no imposed load on its floor; add one, as attic = "1.5 kN/m2" in [roof]'
    yield from _held_while_lifted(analysis)
    if metal := [name for name in problem.timbers if not creep.creeps(problem.model.material_of(name))]:
        yield (
            f"the metal of {entries.listing(metal)} is checked by the rules for timber, which do not hold for it; "
            "set skip = true for those members in [design], and design them separately"
        )
    if problem.foreign_classes:
        yield (
            f"the class {entries.listing(problem.foreign_classes)} was not made for the factors of "
            f"{problem.code.name}; check [design]"
        )
