"""The comparison with published figures, as tables and paragraphs."""

from collections.abc import Iterator

from trussfe.report.tables import Block, Table
from trussfe.validation import picardo
from trussfe.validation.figures import Figure
from trussfe.validation.suite import Validation

_HEADER = ["source", "figure", "published", "computed", "difference", "tolerance", "why", ""]
_ALIGN = "llrrrrrl"


def _row(figure: Figure, reasons: list[str], remark: str) -> list[str]:
    values = (figure.published, figure.computed, figure.difference, figure.tolerance)
    cells = [f"{round(value, 10) + 0.0:.3g}" for value in values]
    why = f"({reasons.index(figure.reason) + 1})"
    return [figure.source, figure.statement, *cells, why, remark]


def summary(found: Validation) -> Iterator[Block]:
    reasons = list(dict.fromkeys(figure.reason for figure in (*found.checks, *found.findings)))
    notes = list(dict.fromkeys(figure.finding for figure in found.findings))
    checks = [_row(figure, reasons, "passed" if figure.passed else "FAILED") for figure in found.checks]
    findings = [_row(figure, reasons, f"[{notes.index(figure.finding) + 1}]") for figure in found.findings]
    failed = sum(not figure.passed for figure in found.checks)
    yield Table("Checks", _HEADER, checks, _ALIGN)
    yield Table("Findings", _HEADER, findings, _ALIGN)
    yield [f"[{number}] {note}" for number, note in enumerate(notes, 1)]
    yield "Why each tolerance:"
    yield [f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]
    yield "Assumed for Picardo's trusses:"
    yield list(picardo.ASSUMPTIONS)
    yield f"Of {len(checks)} checks, {failed or 'none'} failed. There are {len(findings)} findings."
