"""The section on deflections and vibration."""

from collections.abc import Sequence
from functools import partial

from trussfe import plot
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import Check, CheckResult
from trussfe.plot.pages import Draw
from trussfe.report.analysis import governing, results
from trussfe.report.blocks import Block, PageSection, Table
from trussfe.report.design import verdict
from trussfe.report.design.findings import flagged_ratio, results_about, worst_of_each_check
from trussfe.report.design.labels import Labels
from trussfe.report.design.working import worked_check
from trussfe.report.pages import html
from trussfe.solver.analysis import is_nonlinear
from trussfe.solver.results.result import Result


def _deflection_table(check: Check, labels: Labels) -> Table:
    """The worst instantaneous and final deflection of each piece, with all the webs taken together."""
    piece_of = {member: piece for piece in labels.pieces for member in piece.members}
    groups: dict[str | None, list[CheckResult]] = {
        None if piece.role == "web" else piece.name: [] for piece in labels.pieces
    }
    for item in results_about(check, CheckedPart.DEFLECTION):
        piece = piece_of[item.member]
        groups[None if piece.role == "web" else piece.name].append(item)
    rows = []
    for item in (item for own in groups.values() for item in worst_of_each_check(own)):
        (_, w), (what, length), (_, n) = item.values.items()
        place = labels.piece(piece_of[item.member]), item.member
        stage = item.check.brief
        limit = f"{what} {length:.0f}/{n:g} = {length / n:.2f}"
        combination = labels.combination(item.combination)
        rows.append([*place, stage, combination, f"{w:.2f}", limit, flagged_ratio(item.utilisation)])
    header = ["piece", "in", "deflection", "combination", "w, mm", "limit, mm", "utilisation"]
    return Table("The worst of each piece, with any webs taken together", header, rows, "llll")


def section(check: Check, labels: Labels) -> PageSection:
    blocks: list[Block] = [_deflection_table(check, labels)]
    if check.spread:
        blocks.append(verdict.spread_sentence(check.spread))
    for item in worst_of_each_check(results_about(check, CheckedPart.FLOOR, CheckedPart.FRAME)):
        blocks.append(worked_check(item.check.capitalize(), [item], labels, f"at {item.member}"))
    has_floor = any(item.check.part is CheckedPart.FLOOR for item in check.items)
    return PageSection("Deflections and vibration" if has_floor else "Deflections", blocks)


def listing(result: Result, shown: Sequence[str]) -> PageSection:
    softest = governing.most_deflected(result)
    panels: list[Draw] = [partial(plot.deflected, softest)]
    if is_nonlinear(result.model):
        panels.append(partial(plot.load_path, softest))
    pictures = html.pictures(result.model, panels, "The deflected shape")
    tables = [results.displacement_table(softest), results.summary_table(result, shown)]
    return PageSection("Deflections", [*pictures, *tables])
