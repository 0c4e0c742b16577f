"""The limit checks' formulas at a few places in a few combinations, which the screen and the optimiser both record."""

from collections.abc import Iterable, Iterator

from trussfe.actions.combining import Combiner
from trussfe.actions.families import SERVICE, ULTIMATE
from trussfe.design.checks.catalogue import limit_checks
from trussfe.design.checks.protocol import SampledState, SampledUtilisation
from trussfe.design.problem import DesignProblem
from trussfe.solver.batch.frames import doubtful_answers
from trussfe.solver.plan import Plan


def sampled_states(problem: DesignProblem, names: Iterable[str], traced: bool, with_creep: bool) -> list[SampledState]:
    """Solve the named combinations, the ultimate ones first.

    If `with_creep`, each service combination comes once more at the end, with creep as a larger load.
    """
    combiner = Combiner(problem.model)
    named = list(filter(None, map(combiner.resolve, names)))
    at_once = [each for state in (ULTIMATE, SERVICE) for each in named if each.state == state]
    final = [
        each._replace(name=f"{each.name}, final", factors=problem.final(each.factors, combiner.arrangement))
        for each in named
        if with_creep and each.state == SERVICE
    ]
    answers = doubtful_answers(Plan.of(combiner.arrangement.model, at_once + final), traced) if at_once else {}
    return [SampledState(each, answers[each.name], is_final=each in final) for each in at_once + final]


def samples(
    problem: DesignProblem, states: Iterable[SampledState]
) -> Iterator[tuple[SampledState, list[SampledUtilisation]]]:
    """Give each state with the samples that the limit checks take in it."""
    checks = limit_checks(problem)
    for state in states:
        yield state, [sample for check in checks for sample in check.samples(state)]
