"""The section on the reactions."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.supports.check import anchorages
from trussfe.errors import ConvergenceError
from trussfe.model.shown_units import KN
from trussfe.report.analysis import results
from trussfe.report.blocks import PageSection, Table, by_columns
from trussfe.report.subject import Subject
from trussfe.solver.analysis import is_nonlinear, solve
from trussfe.solver.results.result import CaseResult, Envelope, Result, force_noise


def solved_cases(result: Result, analysis: DesignAnalysis | None) -> list[CaseResult]:
    """The results of those load cases that the frame can carry alone."""
    model = result.model
    solved = analysis.of_cases if analysis else partial(solve, model)
    if all(case in result for case in model.cases) or not is_nonlinear(model):
        own = result if model.cases[0] in result else solved(model.cases)
        return [own[case] for case in model.cases]
    found = []
    for case in model.cases:
        with suppress(ConvergenceError):
            found.append(solved([case])[case])
    return found


def _reactions_by_case(cases: Sequence[CaseResult]) -> Table:
    noise = max(map(force_noise, cases), default=0.0)
    columns = {"case": [case.name for case in cases for _ in case.reactions]}
    columns |= results.reaction_columns(cases, noise, noise * results.METRE)
    return by_columns("By load case", columns, "ll")


def uplift(envelope: Envelope, analysis: DesignAnalysis | None) -> str:
    lifting = []
    if analysis:
        for anchorage in anchorages(analysis.model, analysis.reacting):
            if anchorage.uplift:
                lifting.append(f'"{anchorage.node}" by {anchorage.uplift / KN.size:.3g} kN in {anchorage.combination}')
    else:
        for reaction in results.reaction_ranges(envelope):
            if reaction.lifts:
                least, _ = reaction.figures()
                lifting.append(f'"{reaction.node}" by {least.lstrip("-")} kN in {reaction.low.case}')
    return f"Uplift, which needs anchorage: {'; '.join(lifting)}." if lifting else "No support is in uplift."


def listing(subject: Subject) -> PageSection:
    envelope = subject.result.envelope()
    by_case = _reactions_by_case(solved_cases(subject.result, subject.analysis))
    return PageSection("Reactions", [by_case, results.reaction_table(envelope), uplift(envelope, subject.analysis)])
