"""Checking that a plot was given the right kind of result."""

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.solver.results.result import CaseResult, Result


def refusal(given: object, wanted: str) -> InputError:
    return InputError(f"plot: {entries.shown(given)} is not {wanted}")


def one_case(result: CaseResult | Result) -> CaseResult:
    """Return a case's result, or the only case of a whole result."""
    if isinstance(result, CaseResult):
        return result
    if not isinstance(result, Result):
        raise refusal(result, "a result; solve it first")
    if len(result) > 1:
        raise InputError(f"plot: the result has several cases; pick one of {entries.listing(result)} with result[name]")
    return next(iter(result.values()))
