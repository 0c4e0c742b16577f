"""What a report is written about."""

from typing import NamedTuple

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check
from trussfe.model.frame import Model, Source
from trussfe.solver.results.result import Result


class Subject(NamedTuple):
    source: Source
    model: Model
    """As it was checked: without the slips that the plates' own stiffness replaces."""
    result: Result
    analysis: DesignAnalysis | None
    """If the kinds of load are known."""
    check: Check | None = None
    problem: DesignProblem | None = None
    """That of the check."""
    why_unchecked: str = ""
