"""The check of the joints that have a law: none may slip past its end."""

from collections.abc import Iterator

from trussfe.design.results import CheckResult
from trussfe.solver.results.result import Result, overloads, solved_model

OVERLOAD = "joint capacity"


def overloaded_joints(result: Result) -> Iterator[CheckResult]:
    """A failing item for each joint that is past its capacity in any combination."""
    for each in overloads(result):
        at = each.end * solved_model(result).length(each.member)
        values = {"s": each.slip, "s_u": each.last_slip}
        yield CheckResult(OVERLOAD, each.member, at, each.result, "the joint's law", each.ratio, "s/s_u", values)
