"""Each piece's, bearing's and joint's governing check, and the deflections."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trussfe.design.production.plate_list import joint_labels
from trussfe.design.results import Check, CheckResult
from trussfe.report.blocks import Table
from trussfe.report.calculation.names import Names
from trussfe.report.calculation.working import Working, working
from trussfe.report.design.findings import by_node, findings, used, worst_of_each_check


class Proof(NamedTuple):
    subject: str
    where: str
    """The check, its clause, its place and its combination."""
    working: Working
    utilisation: str
    fails: bool
    others: str
    """The subject's other checks."""


def _proof(subject: str, items: Sequence[CheckResult], names: Names, place: str = "") -> Proof:
    """The worst of `items` is the first."""
    worst, *rest = worst_of_each_check(items)
    place = place or f"{worst.at:.0f} mm along {worst.member}"
    combination = f", in {names.combination(worst.combination)}" if worst.combination else ""
    where = f"{worst.check} ({worst.clause}), {place}{combination}"
    others = ", ".join(
        f"{item.check} {used(item.utilisation)}" for item in rest if not item.check.is_of_place or item.utilisation > 1
    )
    return Proof(subject, where, working(worst), used(worst.utilisation), worst.utilisation > 1, others)


def of_timber(check: Check, names: Names) -> Iterator[Proof]:
    found = findings(check)
    for piece in names.pieces:
        if items := [item for item in found.timber if item.member in piece.members]:
            yield _proof(names.piece(piece), items, names)
    for node, items in by_node(check.model, found.bearings).items():
        yield _proof(f"Support {node}", items, names, f"on {items[0].member}")


def of_joints(check: Check, names: Names) -> Iterator[Proof]:
    labels = joint_labels(check.plates)
    for plate in check.plates:
        size = f", {plate.size[0]:g}×{plate.size[1]:g}" if plate.size else ""
        yield _proof(f"{labels[plate.name]} {plate.name}{size}", plate.items, names, f"at {plate.items[0].member}")
    for node, items in by_node(check.model, findings(check).fasteners).items():
        yield _proof(f"Joint {node}", items, names, f"at {items[0].member}")


def of_the_whole(check: Check, names: Names) -> Iterator[Proof]:
    for item in worst_of_each_check(findings(check).others):
        yield _proof(item.check.capitalize(), [item], names, f"at {item.member}")


def deflection_table(check: Check, names: Names) -> Table:
    """Each piece's worst, at once and finally. Of the webs, it is the worst of all."""
    piece_of = {member: piece for piece in names.pieces for member in piece.members}
    groups: dict[str | None, list[CheckResult]] = {
        None if piece.role == "web" else piece.name: [] for piece in names.pieces
    }
    for item in findings(check).deflections:
        piece = piece_of[item.member]
        groups[None if piece.role == "web" else piece.name].append(item)
    rows = []
    for item in (item for own in groups.values() for item in worst_of_each_check(own)):
        (_, w), (what, length), (_, n) = item.values.items()
        place = names.piece(piece_of[item.member]), item.member
        stage = item.check.brief
        limit = f"{what} {length:.0f}/{n:g} = {length / n:.2f}"
        rows.append([*place, stage, names.combination(item.combination), f"{w:.2f}", limit, used(item.utilisation)])
    header = ["piece", "in", "deflection", "combination", "w, mm", "limit, mm", "utilisation"]
    return Table("The worst of each piece, with any webs taken together", header, rows, "llll")


def failure_table(check: Check, names: Names) -> Table:
    rows = [
        [item.member, item.check, item.clause, names.combination(item.combination), used(item.utilisation)]
        for item in check.items
        if item.utilisation > 1
    ]
    return Table("Every check that fails", ["member", "check", "clause", "combination", "utilisation"], rows, "llll")
