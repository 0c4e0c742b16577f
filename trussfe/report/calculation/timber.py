"""The section on the timber and the bearings: the governing check of each piece and support."""

from collections.abc import Iterator
from functools import partial

from trussfe import plot
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import Check
from trussfe.report.blocks import PageSection, Table, WorkedCheck
from trussfe.report.design.findings import by_node, flagged_ratio, results_about
from trussfe.report.design.labels import Labels
from trussfe.report.design.working import worked_check
from trussfe.report.pages import html

_STRESSES = (
    "Formulas are in N, mm and MPa. In them σ_t or σ_c = N/(b h), σ_m = 6 M/(b h²), τ = 1.5 V/(b h), and each f is a "
    "design strength, k_mod f_k/γ_M, with k_h and k_sys where they apply. Each member is checked all along."
)


def _failure_table(check: Check, labels: Labels) -> Table:
    rows = [
        [item.member, item.check, item.clause, labels.combination(item.combination), flagged_ratio(item.utilisation)]
        for item in check.items
        if item.utilisation > 1
    ]
    return Table("Every check that fails", ["member", "check", "clause", "combination", "utilisation"], rows, "llll")


def _worked_checks(check: Check, labels: Labels) -> Iterator[WorkedCheck]:
    for piece in labels.pieces:
        if items := [item for item in results_about(check, CheckedPart.TIMBER) if item.member in piece.members]:
            yield worked_check(labels.piece(piece), items, labels)
    for node, items in by_node(check.model, results_about(check, CheckedPart.BEARING)).items():
        yield worked_check(f"Support {node}", items, labels, f"on {items[0].member}")


def section(check: Check, labels: Labels) -> PageSection:
    picture = html.drawn(check.model, [partial(plot.utilisation, check)], "Utilisation")
    failures = _failure_table(check, labels)
    return PageSection("Timber and bearings", [picture, failures, _STRESSES, *_worked_checks(check, labels)])
