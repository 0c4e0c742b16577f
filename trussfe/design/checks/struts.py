"""The elastic critical loads that the codes' formulas leave out. Each is in a verdict only if it is exceeded."""

import math
from collections.abc import Iterator

import numpy as np

from trussfe.design.analysis import DesignAnalysis, SolvedCombinations
from trussfe.design.checks.bracing import mean_compressions
from trussfe.design.checks.protocol import Findings, LimitCheck, worst_of_each
from trussfe.design.kinds import WIDER_TIMBER, CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult
from trussfe.solver.nonlinear.open_joints import BRACING_SHARE

Array = np.ndarray
_SLACK_OR_STIFFER = "tension_only = true in a joint of that member, or a stiffer section"
TORSIONAL_BUCKLING = CheckKind("torsional buckling", CheckedPart.TIMBER, cure=WIDER_TIMBER)
SKIPPED_BUCKLES = CheckKind("buckling of a skipped member", CheckedPart.FRAME, cure=_SLACK_OR_STIFFER)


def _compressions(solved: SolvedCombinations) -> dict[str, Array]:
    """Return each member's mean compression, by combination."""
    solution = solved.solution
    return mean_compressions(solution.frame, np.tensordot(solution.weights, solution.at_members[:, :, :1], 1))


def _torsional_buckling(problem: DesignProblem, solved: SolvedCombinations) -> Iterator[CheckResult]:
    """Yield a result for each member that compression alone twists about its held edge."""
    compressions = _compressions(solved)
    k_mod = np.array([problem.code.k_mod(each.duration) for each in solved.combinations])
    for name, timber in problem.timbers.items():
        row = int((compressions[name] / k_mod).argmax())
        stress = float(compressions[name][row]) / (timber.b * timber.h)
        if not timber.twist_length or stress <= 0:
            continue
        resistance = problem.code.resistance(timber, float(k_mod[row]))
        critical = resistance.twisting.critical_compression
        utilisation = stress * resistance.gamma_M / (resistance.k_mod * critical)
        if utilisation > 1:
            values = {"σ_c": stress, "σ_crit": critical, "k_mod": resistance.k_mod, "γ_M": resistance.gamma_M}
            working = utilisation, "σ_c*γ_M/(k_mod*σ_crit)", values
            middle = problem.model.length(name) / 2
            yield CheckResult(TORSIONAL_BUCKLING, name, middle, solved.combinations[row].name, "theory", *working)


def _buckling_of_skipped(problem: DesignProblem, solved: SolvedCombinations) -> Iterator[CheckResult]:
    """Yield a result for each skipped member that cannot give the frame the thrust that the analysis counts on.

    An end that is no hinge counts as fixed, so the true critical load is never higher.
    """
    model = problem.model
    compressions = _compressions(solved)
    slight = BRACING_SHARE * np.abs(list(compressions.values())).max()
    for name in problem.skipped:
        member = model.members[name]
        row = int(compressions[name].argmax())
        N = float(compressions[name][row])
        if slight >= N or member.role == "fictitious":
            continue
        bay = problem.bay_of[name]
        is_hinged = all(_is_hinged(problem, node, end_member) for node, end_member in bay.ends)
        l = problem.own(name).buckling_length or (bay.length if is_hinged else bay.length / 2)
        EI = model.material_of(name).E * max(_inertia(problem, each) for each, _ in bay.members)
        critical = math.pi**2 * EI / l**2
        if critical < N:
            working = N / critical, "N/N_cr", {"N": N, "N_cr": critical, "l": l}
            middle = model.length(name) / 2
            yield CheckResult(SKIPPED_BUCKLES, name, middle, solved.combinations[row].name, "Euler", *working)


def _is_hinged(problem: DesignProblem, node: str, name: str) -> bool:
    member = problem.model.members[name]
    return not (member.start_joint if member.start == node else member.end_joint).turns_node


def _inertia(problem: DesignProblem, name: str) -> float:
    return problem.model.sections[problem.model.members[name].section].I


class StrutCheck(LimitCheck):
    """The check that no member twists about its held edge, and that no skipped member buckles."""

    def findings(self, analysis: DesignAnalysis) -> Findings:
        ultimate = analysis.ultimate
        situations = self.problem.situations(ultimate.combinations, range(len(ultimate.combinations)))
        twisted = [each for own, rows in situations for each in _torsional_buckling(own, ultimate.rows(rows))]
        buckled = list(_buckling_of_skipped(self.problem, ultimate))
        warnings = [
            f'member "{each.member}": it buckles in {each.combination}, so the forces in the frame are wrong; '
            f"try {_SLACK_OR_STIFFER}"
            for each in buckled
        ]
        return Findings(worst_of_each(twisted) + buckled, warnings=warnings)
