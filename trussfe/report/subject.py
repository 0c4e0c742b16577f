"""The structure that a report is written about, with its results."""

from typing import NamedTuple

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check
from trussfe.model.frame import Model, Source
from trussfe.solver.results.result import Result


class Subject(NamedTuple):
    source: Source
    model: Model
    """The frame as it was checked: without the slips that the plates' own stiffness replaces."""
    result: Result
    analysis: DesignAnalysis | None
    """The analysis for design, if the kinds of load are known."""
    check: Check | None = None
    problem: DesignProblem | None = None
    """The design problem, if there is a check."""
    why_unchecked: str = ""

    @property
    def fails(self) -> bool:
        return self.check is not None and not self.check.passed
