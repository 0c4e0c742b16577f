"""What a report is written about."""

from typing import NamedTuple

from trussfe.design.basis import Basis
from trussfe.design.outcome import Check
from trussfe.design.study import Study
from trussfe.model.frame import Model, Source
from trussfe.solver.result import Result


class Subject(NamedTuple):
    source: Source
    model: Model
    """As it was checked: without the slips that the plates' own stiffness replaces."""
    result: Result
    study: Study | None
    """If the kinds of load are known."""
    check: Check | None = None
    basis: Basis | None = None
    """That of the check."""
    why_unchecked: str = ""
