"""The protocol of a limit check. A new check subclasses `LimitCheck`, and joins the list in `catalogue`."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from trussfe.actions.combining import Combination
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.codes.protocol import Bearing
from trussfe.design.kinds import CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Bracing, CheckResult, JointDesign, PlateDesign, Spread, SupportFixing
from trussfe.model.arithmetic import Value
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure

if TYPE_CHECKING:
    from trussfe.solver.batch.frames import Answer


class Findings(NamedTuple):
    """A check's part of the verdict: its results, the figures that it hands on, and its remarks."""

    results: Sequence[CheckResult] = ()
    buckling_lengths: Sequence[float] = ()
    """The length of each checked member where it is worst, if the lengths come from the buckling analysis."""
    bearings: Sequence[Bearing] = ()
    fixings: Sequence[SupportFixing] = ()
    bracing: Sequence[Bracing] = ()
    spreads: Sequence[Spread] = ()
    joints: Sequence[JointDesign] = ()
    plates: Sequence[PlateDesign] = ()
    assumptions: Sequence[str] = ()
    not_checked: Sequence[str] = ()
    less_safe: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @classmethod
    def joined(cls, findings: Iterable["Findings"]) -> "Findings":
        return cls._make(list(chain.from_iterable(own)) for own in zip(*findings, strict=True))


class SampledState(NamedTuple):
    """The forces and movements of one combination, in a design that sizing tries. They may be batch variables."""

    combination: Combination
    answer: "Answer"
    is_final: bool = False
    """Whether it is a service combination with creep as a larger load."""


class SampledUtilisation(NamedTuple):
    """The greatest utilisation of some checks at one place on a member."""

    member: str
    kinds: frozenset[CheckKind]
    utilisation: Value


class LimitCheck:
    """A group of checks of a design problem. A subclass overrides the steps that it takes part in."""

    def __init__(self, problem: DesignProblem) -> None:
        self.problem = problem

    def measures(self, structure: SearchedStructure) -> Iterable[Measure]:
        """Give the figures that the search must find the worst combinations for."""
        return ()

    def refined(self, analysis: DesignAnalysis) -> "LimitCheck":
        """Return a check with better measures, if the analysis shows that the search needs them, or else this one."""
        return self

    def findings(self, analysis: DesignAnalysis) -> Findings:
        """Work out the checks in the combinations of the analysis."""
        raise NotImplementedError

    def samples(self, state: SampledState) -> Iterable[SampledUtilisation]:
        """Work out the formulas at a few places, for sizing. A sample is never above the true utilisation."""
        return ()


def worst_of_each(results: Iterable[CheckResult]) -> list[CheckResult]:
    """Keep the worst result of each check of each member, and of equals the first."""
    worst: dict[tuple[CheckKind, str], CheckResult] = {}
    for result in results:
        key = result.check, result.member
        if key not in worst or not result.utilisation <= worst[key].utilisation + 1e-10:
            worst[key] = result
    return list(worst.values())
