"""A design check as tables and paragraphs."""

from collections.abc import Iterable, Iterator

from trussfe.actions.annex import EUROCODE
from trussfe.actions.national import recalled_sentence
from trussfe.design.outcome import Check, Item, Spread
from trussfe.model.shown_units import KN, KNM
from trussfe.report.tables import Block, Table, by_columns, fixed, with_legend

_HEADER = ["member", "check", "clause", "combination", "at, mm", "utilisation"]
_JOINT_NOISE = 1e-3
"""In N or Nmm."""


def _value(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{round(value, 4) + 0.0:.4g}"


def _values(item: Item) -> str:
    return ", ".join(f"{name}={_value(value)}" for name, value in item.values.items())


def _row(check: Check, item: Item) -> list[str]:
    # Never round a failure down to 1.00.
    shown = f"{max(item.utilisation, 1.01):.2f} FAILS" if item.utilisation > 1 else f"{item.utilisation:.2f}"
    return [
        item.member + _called(check, item.member),
        item.check,
        item.clause,
        item.combination,
        f"{item.at:.0f}",
        shown,
    ]


def _spread(spread: Spread) -> str:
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


def headline(check: Check) -> str:
    """The outcome, with all that casts doubt on it."""
    worst = check.governing
    outcome = "PASSED, in all that was checked" if check.passed else "FAILED"
    member = f'"{worst.member}"{_called(check, worst.member)}'
    sentences = [
        f"{outcome}: utilisation {worst.utilisation:.3f}, for {worst.check} of {member} in {worst.combination}."
    ]
    if check.recalled:
        sentences.append(recalled_sentence(check.annex, check.recalled))
    elif check.annex != EUROCODE:
        sentences.append(f"The annex is {check.annex}.")
    if check.less_safe:
        sentences.append(f"It rests on settings less safe than the code's: {'; '.join(check.less_safe)}.")
    sentences += [f"Warning: {text}." for text in check.warnings]
    return " ".join(sentences)


def _verdict(check: Check) -> Iterator[str]:
    worst = check.governing
    yield headline(check)
    yield f"{check.code}, {worst.clause}: {worst.expression}, with {_values(worst)}."
    for item in check.items:
        if item.check == "slenderness" and item.utilisation > 1:
            yield (
                f'Member "{item.member}" is too slender: its slenderness of {item.values["λ"]:.0f} is past the '
                f"code's limit of {item.values['limit']:.0f}; brace it, or make it thicker."
            )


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
        "along the chord, kN/m": [shown(bay.line_load) for bay in bays],
        "its deflection limit, mm": [shown(bay.deflection_limit) for bay in bays],
    }
    return by_columns("Bracing forces, by Brüninghoff's proposal", columns, "ll")


def _every_check(check: Check) -> Iterator[Table]:
    order = {name: place for place, name in enumerate(check.model.members)}
    items = sorted(check.items, key=lambda item: order[item.member])
    rows = [[*_row(check, item), _values(item)] for item in items]
    yield Table("Every check, in N, mm and MPa", [*_HEADER, "values"], rows, "llllrrl")
    formulas = {(item.check, item.clause, item.expression) for item in items}
    yield Table("Formulas", ["check", "clause", "utilisation"], sorted(formulas), "lll")


def check_tables(check: Check, details: bool = False) -> Iterator[Table]:
    """With `details`, every check with its values, and the joints and bracing."""
    worst = list(check.by_member().values())
    failed = [item for item in check.items if item.utilisation > 1 and item not in worst]
    yield Table("The worst check of each member", _HEADER, [_row(check, item) for item in worst], "llll")
    yield Table("Other checks that fail", _HEADER, [_row(check, item) for item in failed], "llll")
    if details:
        yield from _every_check(check)
    if details or any(joint.needed for joint in check.joints):
        yield joint_table(check)
        yield bracing_table(check)


def scope(assumptions: Iterable[str], not_checked: Iterable[str]) -> list[Block]:
    return ["Assumed:", list(assumptions), "Not checked:", list(not_checked)]


def conclusion(check: Check) -> Iterator[Block]:
    if check.spread is not None:
        yield _spread(check.spread)
    yield from scope(check.assumptions, check.not_checked)
    yield from _verdict(check)


def summary(check: Check, details: bool = False) -> list[Block]:
    return [*with_legend(check_tables(check, details), check.combinations), *conclusion(check)]
