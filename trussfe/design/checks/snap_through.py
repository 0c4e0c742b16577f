"""The check that a frame changes its shape so little that the analysis holds, and it cannot snap through."""

from trussfe.actions.families import ULTIMATE
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings, LimitCheck, worst_of_each
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.results import CheckResult
from trussfe.solver.analysis import solve_plan
from trussfe.solver.anchorages import in_limit_state, linked
from trussfe.solver.diagnostics.shape_change import change_of_shape
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.plan import Plan

CHANGE_OF_SHAPE = CheckKind("change of shape", CheckedPart.FRAME)


class SnapThroughCheck(LimitCheck):
    def findings(self, analysis: DesignAnalysis) -> Findings:
        combinations, solution = analysis.ultimate
        anchorages = in_limit_state(analysis.loaded.anchorages, ULTIMATE)
        whole = linked(analysis.loaded.arranged, anchorages)
        if anchorages:
            solution = solve_plan(Plan.of(whole, combinations), pack_frame(whole)).solution
        held_by = {each.link: each.ends[0].member for each in anchorages}
        results = []
        for combination, change in zip(combinations, change_of_shape(solution, whole), strict=True):
            if change and change.ratio > 1:
                member = held_by.get(change.member, change.member)
                working = change.ratio, change.expression, change.values
                results.append(CheckResult(CHANGE_OF_SHAPE, member, 0.0, combination.name, "5.1", *working))
        return Findings(worst_of_each(results))
