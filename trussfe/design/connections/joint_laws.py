"""Joints that follow a force-slip law, which may not slip past its end."""

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.connections.protocol import Connection
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.results import CheckResult
from trussfe.solver.results.result import overloads

JOINT_CAPACITY = CheckKind("joint capacity", CheckedPart.JOINT, cure='a stronger "law" in that joint')


class JointsWithLaws(Connection):
    def findings(self, analysis: DesignAnalysis) -> Findings:
        """Give a failing result for each joint that is past its capacity in any combination."""
        results = []
        for each in overloads(analysis.result):
            at = each.end * analysis.model.length(each.member)
            values = {"s": each.slip, "s_u": each.last_slip}
            clause = "the joint's law"
            results.append(
                CheckResult(JOINT_CAPACITY, each.member, at, each.result, clause, each.ratio, "s/s_u", values)
            )
        return Findings(results)
