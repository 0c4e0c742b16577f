"""The kinds of connection that a design may have."""

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.connections.fasteners.connection import FastenedJoints
from trussfe.design.connections.joint_laws import JointsWithLaws
from trussfe.design.connections.protocol import Connection
from trussfe.design.problem import DesignProblem


class _NoPlates(Connection):
    def findings(self, analysis: DesignAnalysis) -> Findings:
        return Findings(not_checked=["Nail plates: their anchorage and their steel."])


def _nail_plates(problem: DesignProblem) -> Connection:
    if not problem.model.plates:
        return _NoPlates(problem)
    from trussfe.design.connections.plates.connection import NailPlates  # Its kernels would slow every start.

    return NailPlates(problem)


_CONNECTIONS = (FastenedJoints, JointsWithLaws, _nail_plates)


def connections_of(problem: DesignProblem) -> list[Connection]:
    return [connection(problem) for connection in _CONNECTIONS]
