"""The limit checks that every design gets."""

from trussfe.design.checks.bracing import BracingCheck
from trussfe.design.checks.floor.check import FloorCheck
from trussfe.design.checks.members import MemberCheck
from trussfe.design.checks.protocol import LimitCheck
from trussfe.design.checks.serviceability import DeflectionCheck
from trussfe.design.checks.snap_through import SnapThroughCheck
from trussfe.design.checks.struts import StrutCheck
from trussfe.design.checks.supports.check import SupportCheck
from trussfe.design.problem import DesignProblem

_LIMIT_CHECKS = (MemberCheck, SupportCheck, BracingCheck, DeflectionCheck, SnapThroughCheck, StrutCheck, FloorCheck)


def limit_checks(problem: DesignProblem) -> list[LimitCheck]:
    return [check(problem) for check in _LIMIT_CHECKS]
