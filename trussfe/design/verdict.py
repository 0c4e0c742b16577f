"""The verdict: the findings of every check, worst first, with what is assumed, left out and doubted."""

import math
from collections.abc import Sequence
from functools import partial

from trussfe.actions.combining import Combiner
from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings, LimitCheck
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks import annex_use, assumptions, likely_mistakes, omissions, search_limits
from trussfe.design.remarks.unconservative_settings import less_safe
from trussfe.design.results import Check, CheckResult, cited_by
from trussfe.errors import InputError, heard, warn


def _worst_first(result: CheckResult) -> tuple[float, bool]:
    """The order of results. Among those that differ only by round-off, one that fails comes first."""
    return -round(result.utilisation, 10), result.utilisation <= 1


def _combinations(combiner: Combiner, cited: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
    """The factors of the listed combinations and the user's own, and then of any other that is cited."""
    plain = (each for state in (ULTIMATE, ACCIDENTAL, SERVICE) for each in combiner.plain(state))
    return {combiner.name(each): each.family.factors(each.acting) for each in plain} | cited


def verdict(
    problem: DesignProblem,
    analysis: DesignAnalysis,
    checks: Sequence[LimitCheck],
    connections: Sequence[LimitCheck],
) -> Check:
    """Make every check in the combinations of the analysis, and gather what they find."""
    annex_use.note_use(problem)
    of_checks = Findings.joined(check.findings(analysis) for check in checks)
    of_connections = Findings.joined(connection.findings(analysis) for connection in connections)
    found = Findings.joined([of_checks, of_connections])
    results = sorted(found.results, key=_worst_first)
    if not results or not all(math.isfinite(result.utilisation) for result in results):
        raise InputError("loads: they stress nothing that can be checked; check their sizes and units")

    lifted = [each for each in found.fixings if each.uplift]
    solved = {each.name: each.factors for each in (*analysis.reacting.combinations, *analysis.service.combinations)}
    cited = cited_by(results, found.joints, found.bracing, lifted, found.spreads)
    factors = {name: solved[name] for name in cited if name in solved}

    unconservative = [*less_safe(problem), *found.less_safe]
    warnings = [
        *likely_mistakes.warnings(problem, analysis),
        *search_limits.warnings(analysis),
        *of_connections.warnings,
    ]
    for warning in warnings:
        warn(warning)
    national = problem.settings.national
    return Check(
        code=problem.code.name,
        model=problem.model,
        items=tuple(results),
        joints=tuple(found.joints),
        bracing=tuple(found.bracing),
        combinations=partial(_combinations, analysis.loaded.combiner, factors),  # type: ignore[arg-type]
        assumptions=(
            *assumptions.assumptions(problem, analysis, found, unconservative),
            *search_limits.assumptions(analysis, bool(found.buckling_lengths)),
            *found.assumptions,
        ),
        not_checked=(
            *of_connections.not_checked,
            *of_checks.not_checked,
            *omissions.not_checked(problem, analysis, found),
        ),
        less_safe=tuple(unconservative),
        warnings=tuple(dict.fromkeys([*heard(), *warnings, *of_checks.warnings])),
        uplift={each.node: each.uplift for each in lifted},
        spread=next(iter(found.spreads), None),
        annex=national.annex.label,
        recalled=national.recalled,
        plates=tuple(found.plates),
    )
