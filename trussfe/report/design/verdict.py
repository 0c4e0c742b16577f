"""A design check as tables and paragraphs."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from trussfe.actions.annex import EUROCODE
from trussfe.actions.site_annex import recalled_sentence
from trussfe.design.codes.protocol import SLENDERNESS
from trussfe.design.connections.plates.kinds import UNCUT
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import NO_FIT_UTILISATION, Check, CheckResult, Spread, node_of, ratio
from trussfe.model.shown_units import KN, KNM
from trussfe.report.blocks import Block, Table, as_warnings, by_columns, fixed, with_legend
from trussfe.report.design.findings import flagged_ratio, plate_size, results_about

_HEADER = ["member", "check", "clause", "combination", "at, mm", "utilisation"]
_JOINT_NOISE = 1e-3
"""The size below which a joint's force is round-off, in N or Nmm."""


def _value(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{round(value, 4) + 0.0:.4g}"


def _values(item: CheckResult) -> str:
    return ", ".join(f"{name}={_value(value)}" for name, value in item.values.items())


def _row(check: Check, item: CheckResult) -> list[str]:
    member = item.member + _called(check, item.member)
    return [member, item.check, item.clause, item.combination, f"{item.at:.0f}", flagged_ratio(item.utilisation)]


def spread_sentence(spread: Spread) -> str:
    left, right = spread.supports
    way = "apart" if spread.final >= 0 else "together"
    return (
        f'Spread: the supports "{left}" and "{right}" move {abs(spread.instantaneous):.1f} mm {way} at once, '
        f"and {abs(spread.final):.1f} mm finally, in {spread.combination}."
    )


def _called(check: Check, member: str) -> str:
    """The trade's name, to follow a member's own."""
    called = check.model.members[member].called if member in check.model.members else None
    return f" ({called})" if called else ""


def _subject(check: Check, item: CheckResult) -> str:
    for plate in check.plates:
        if item in plate.items:
            return f'at the joint "{plate.name}"'
    if item.check.part is CheckedPart.BEARING:
        return f'at the support "{node_of(check.model, item)}"'
    return f'of "{item.member}"{_called(check, item.member)}'


def outcome(check: Check, exactly: bool = False) -> str:
    """The verdict as a sentence. Its utilisation is that of the tables, or `exactly` to three decimals."""
    worst = check.governing
    verdict = "PASSED, in all that was checked" if check.passed else "FAILED"
    if worst.check == UNCUT:
        return f'{verdict}: "{worst.member}" cannot be cut as it is analysed, for {worst.expression}.'
    if worst.utilisation == NO_FIT_UTILISATION:
        return f"{verdict}: the plates do not fit {_subject(check, worst)}."
    utilisation = f"{worst.utilisation:.3f}" if exactly else ratio(worst.utilisation)
    combination = f" in {worst.combination}" if worst.combination else ""
    return f"{verdict}: utilisation {utilisation}, for {worst.check} {_subject(check, worst)}{combination}."


def caveats(check: Check) -> list[str]:
    """A sentence for each thing that casts doubt on the outcome."""
    sentences = []
    if check.recalled:
        sentences.append(recalled_sentence(check.annex, check.recalled))
    elif check.annex != EUROCODE:
        sentences.append(f"The annex is {check.annex}.")
    if check.less_safe:
        sentences.append(f"It rests on settings less safe than the code's: {'; '.join(check.less_safe)}.")
    sentences += as_warnings(check.warnings)
    for item in check.items:
        if item.check == SLENDERNESS and item.utilisation > 1:
            sentences.append(
                f'Member "{item.member}" is too slender: its slenderness of {item.values["λ"]:.0f} is past the '
                f"code's limit of {item.values['limit']:.0f}; brace it, or make it thicker."
            )
    return sentences


def headline(check: Check) -> str:
    return " ".join([outcome(check, exactly=True), *caveats(check)])


def _run_of_cases(found: re.Match[str]) -> str:
    numbers = [int(name.rpartition("_")[2]) for name in found[0].split(", ")]
    is_unbroken = numbers == list(range(numbers[0], numbers[-1] + 1))
    return f"{found[1]}{numbers[0]} to {numbers[-1]}" if is_unbroken else found[0]


def assumptions(check: Check) -> list[str]:
    """The check's assumptions, with any run of numbered names shortened as in `wind_left_1 to 12`."""
    return [re.sub(r"\b(\w+_)\d+(?:, \1\d+\b){2,}", _run_of_cases, text) for text in check.assumptions]


def joint_table(check: Check) -> Table:
    joints = check.joints
    columns = {
        "node": [joint.node for joint in joints],
        "piece": [joint.piece for joint in joints],
        "combination": [joint.combination for joint in joints],
        "along, kN": fixed((joint.axial for joint in joints), KN.size, 3, _JOINT_NOISE),
        "across, kN": fixed((joint.shear for joint in joints), KN.size, 3, _JOINT_NOISE),
        "M, kNm": fixed((joint.moment for joint in joints), KNM.size, 3, _JOINT_NOISE),
        "most tension, kN": fixed((joint.most_tension for joint in joints), KN.size, 3, _JOINT_NOISE),
    }
    if any(joint.needed for joint in joints):
        columns["F_d, N"] = [f"{joint.capacity:.0f}" if joint.capacity else "" for joint in joints]
        columns["fasteners"] = [str(joint.needed or "") for joint in joints]
    return by_columns("Joints: the design force on each piece of timber", columns, "lll")


def bracing_table(check: Check) -> Table:
    def shown(value: float | None, unit: float = 1.0) -> str:
        return "" if value is None else f"{value / unit:.3g}"

    bays = check.bracing
    columns = {
        "bay": [bay.member for bay in bays],
        "combination": [bay.combination for bay in bays],
        "compression, kN": [shown(bay.compression, KN.size) for bay in bays],
        "on a brace, kN": [shown(bay.point_force, KN.size) for bay in bays],
        "its stiffness, N/mm": [f"{bay.stiffness:.0f}" if bay.stiffness else "" for bay in bays],
        "along the chord, kN/m": [shown(bay.line_load) for bay in bays],
        "its deflection limit, mm": [shown(bay.deflection_limit) for bay in bays],
    }
    return by_columns("Bracing forces", columns, "ll")


def check_tables(check: Check, details: bool = False) -> Iterator[Table]:
    """The worst check of each member and any others that fail; with `details`, every check, joint and brace."""
    worst = list(check.by_member().values())
    failed = [item for item in check.items if item.utilisation > 1 and item not in worst]
    yield Table("The worst check of each member", _HEADER, [_row(check, item) for item in worst], "llll")
    yield Table("Other checks that fail", _HEADER, [_row(check, item) for item in failed], "llll")
    if details:
        order = {name: place for place, name in enumerate(check.model.members)}
        items = sorted(check.items, key=lambda item: order[item.member])
        rows = [[*_row(check, item), _values(item)] for item in items]
        yield Table("Every check, in N, mm and MPa", [*_HEADER, "values"], rows, "llllrrl")
        formulas = {(item.check, item.clause, item.expression) for item in items}
        yield Table("Formulas", ["check", "clause", "utilisation"], sorted(formulas), "lll")
    if details or any(joint.needed for joint in check.joints):
        yield joint_table(check)
        yield bracing_table(check)


def scope(assumptions: Iterable[str], not_checked: Iterable[str]) -> list[Block]:
    return ["Assumed:", list(assumptions), "Not checked:", list(not_checked)]


def conclusion(check: Check) -> Iterator[Block]:
    if check.spread is not None:
        yield spread_sentence(check.spread)
    yield from scope(assumptions(check), check.not_checked)
    worst = check.governing
    given = f", with {_values(worst)}" if worst.values else ""
    yield f"{check.code}, {worst.clause}: {worst.expression}{given}."


def summary(check: Check, details: bool = False) -> list[Block]:
    tables = [*check_tables(check, details), plate_table(check)]
    return [headline(check), *with_legend(tables, check.combinations), *conclusion(check)]


def plate_table(check: Check) -> Table:
    rows = []
    for plate in check.plates:
        worst = plate.items[0]
        rows.append([plate.name, plate_size(plate), worst.check, worst.clause, flagged_ratio(worst.utilisation)])
    return Table("Nail plates, in mm", ["joint", "size", "check", "clause", "utilisation"], rows, "llll")


def _brief_table(check: Check) -> Table:
    """The table of each member's and support's worst check, and any other that fails or concerns the whole."""
    of_members = results_about(check, CheckedPart.TIMBER, CheckedPart.DEFLECTION, CheckedPart.JOINT)
    subjects = {name: name + _called(check, name) for name in check.model.members}
    grouped: dict[str, list[CheckResult]] = {subject: [] for subject in subjects.values()}
    for item in sorted(of_members, key=lambda item: -item.utilisation):
        grouped[subjects[item.member]].append(item)
    for item in results_about(check, CheckedPart.BEARING):
        grouped.setdefault(f"support {node_of(check.model, item)}", []).append(item)
    shown = [(name, item) for name, own in grouped.items() for item in own if item is own[0] or item.utilisation > 1]
    shown += [(subjects[item.member], item) for item in results_about(check, CheckedPart.FLOOR, CheckedPart.FRAME)]
    rows = [[name, item.check, item.clause, flagged_ratio(item.utilisation)] for name, item in shown]
    distinct = [row for row, _ in groupby(rows)]  # Two bays that meet on a support have the same bearing.
    return Table(f"Timber, by {check.code}", ["", "check", "clause", "utilisation"], distinct, "lll")


def brief(check: Check) -> list[Block]:
    """The check in brief, for the terminal: the verdict first, and no combination but its own."""
    blocks: list[Block] = [outcome(check)]
    if sentences := caveats(check):
        blocks.append(sentences)
    blocks += [_brief_table(check), plate_table(check)]
    if any(joint.needed for joint in check.joints):
        blocks += with_legend([joint_table(check)], check.combinations)
    return [*blocks, "Not checked:", list(check.not_checked), " ".join(["Assumed:", *assumptions(check)])]
