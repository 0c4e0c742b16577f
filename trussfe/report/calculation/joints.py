"""The section on the joints: their forces, and the governing check of each."""

from collections.abc import Iterator

from trussfe.design.kinds import CheckedPart
from trussfe.design.production.plate_list import joint_labels
from trussfe.design.results import Check
from trussfe.model.shown_units import KN, KNM, MM
from trussfe.report.analysis import governing, results
from trussfe.report.blocks import Block, PageSection, WorkedCheck, by_columns, fixed
from trussfe.report.design import verdict
from trussfe.report.design.findings import by_node, plate_size, results_about
from trussfe.report.design.labels import Labels
from trussfe.report.design.working import worked_check
from trussfe.solver.analysis import has_plate_springs
from trussfe.solver.results.result import Result, force_noise, leading_names

_PLATES = (
    "Forces, areas and resistances are those of one plate of the pair, in N and mm, where it is worst misplaced. A is "
    "the anchored area, W_p its plastic modulus, and l the length of the joint line."
)


def _worked_checks(check: Check, labels: Labels) -> Iterator[WorkedCheck]:
    numbers = joint_labels(check.plates)
    for plate in check.plates:
        size = f", {plate_size(plate)}" if plate.size else ""
        title = f"{numbers[plate.name]} {plate.name}{size}"
        yield worked_check(title, plate.items, labels, f"at {plate.items[0].member}")
    for node, items in by_node(check.model, results_about(check, CheckedPart.JOINT)).items():
        yield worked_check(f"Joint {node}", items, labels, f"at {items[0].member}")


def section(check: Check, labels: Labels) -> PageSection:
    blocks: list[Block] = [_PLATES] if check.plates else []
    plated = {plate.node for plate in check.plates}
    forces = verdict.joint_table(check)
    called = {piece.name: labels.piece(piece) for piece in labels.pieces}
    rows = [
        [node, called.get(piece, piece), labels.combination(combination), *figures]
        for node, piece, combination, *figures in forces.rows
        if node not in plated
    ]
    blocks.append(forces._replace(title="The design force on each piece, for the joints' designer", rows=rows))
    return PageSection("Joints", [*blocks, *_worked_checks(check, labels)])


def listing(result: Result) -> PageSection:
    names = leading_names(result)
    worst = sorted(governing.worst_joints(result, names), key=lambda each: (each.node, each.member))
    forces = [each.joint.force for each in worst]
    noise = max(force_noise(result[name]) for name in names)
    columns = {
        "node": [each.node for each in worst],
        "member": [each.member for each in worst],
        "in": [each.combination for each in worst],
        "axial, kN": fixed((force.axial for force in forces), KN.size, 3, noise),
        "shear, kN": fixed((force.shear for force in forces), KN.size, 3, noise),
        "moment, kNm": fixed((force.rotation for force in forces), KNM.size, 3, noise * results.METRE),
        "axial slip, mm": fixed((each.joint.slip.axial for each in worst), MM.size, 3, noise / KN.size),
    }
    if has_plate_springs(result.model):  # Their slips belong to whole pieces, and not to members' ends.
        del columns["axial slip, mm"]
    title = "The largest force of each joint on its member, in local axes"
    return PageSection("Joint forces", [by_columns(title, columns, "lll")])
