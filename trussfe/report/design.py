"""Design results as tables and paragraphs."""

from typing import Any

from trussfe.design.outcome import Check, Item
from trussfe.report.tables import Table, fixed, with_legend


def _values(item: Item) -> str:
    return ", ".join(
        f"{name}={value:.0f}" if abs(value) >= 1e4 else f"{name}={round(value, 4) + 0.0:.4g}"
        for name, value in item.values.items()
    )


def _row(item: Item) -> list[str]:
    # Never round a failure down to 1.00.
    shown = f"{max(item.utilisation, 1.01):.2f} FAILS" if item.utilisation > 1 else f"{item.utilisation:.2f}"
    return [item.member, item.check, item.clause, item.combination, f"{item.at:.0f}", shown]


_HEADER = ["member", "check", "clause", "combination", "at, mm", "utilisation"]


def _cautions(check: Check) -> list[str]:
    found = (
        [f"It rests on settings less safe than the code's: {'; '.join(check.less_safe)}."] if check.less_safe else []
    )
    return found + [f"Warning: {text}." for text in check.warnings]


def _spread(check: Check) -> list[str]:
    if check.spread is None:
        return []
    left, right = check.spread.supports
    way = "apart" if check.spread.final >= 0 else "together"
    return [
        f'Spread: the supports "{left}" and "{right}" move {abs(check.spread.instantaneous):.1f} mm {way} at once, '
        f"and {abs(check.spread.final):.1f} mm finally, in {check.spread.combination}."
    ]


def verdict(check: Check) -> list[Any]:
    worst = check.governing
    outcome = "PASSED, in all that was checked" if check.passed else "FAILED"
    blocks: list[Any] = [
        (
            f'{outcome}: utilisation {worst.utilisation:.3f}, for {worst.check} of "{worst.member}" in '
            f"{worst.combination}."
        ),
        f"{check.code}, {worst.clause}: {worst.expression}, with {_values(worst)}.",
    ]
    blocks[0] += "".join(f" {text}" for text in _cautions(check))
    for item in (item for item in check.items if item.check == "slenderness" and item.utilisation > 1):
        blocks.append(
            f'Member "{item.member}" is too slender: its slenderness of {item.values["λ"]:.0f} is past the '
            f"code's limit of {item.values['limit']:.0f}; brace it, or make it thicker."
        )
    return blocks


def joint_table(check: Check) -> Table:
    joints: Any = check.joints
    columns = [
        fixed((joint[i] for joint in joints), unit, 3, noise=1e-3)
        for i, unit in ((3, 1e3), (4, 1e3), (5, 1e6), (6, 1e3))
    ]
    header = ["node", "piece", "combination", "along, kN", "across, kN", "M, kNm", "most tension, kN"]
    rows = [[*joint[:3], *cells] for joint, *cells in zip(joints, *columns, strict=True)]
    if any(joint.needed for joint in joints):
        header += ["F_d, N", "fasteners"]
        rows = [
            [*row, f"{j.capacity:.0f}" if j.capacity else "", str(j.needed or "")]
            for row, j in zip(rows, joints, strict=True)
        ]
    return Table("Joints: the design force on each piece of timber", header, rows, "lll")


def bracing_table(check: Check) -> Table:
    def shown(value: float | None, unit: float = 1.0) -> str:
        return "" if value is None else f"{value / unit:.3g}"

    rows = [
        [*b[:2], shown(b.compression, 1e3), shown(b.point_force, 1e3), shown(b.line_load), shown(b.deflection_limit)]
        for b in check.bracing
    ]
    header = [
        "bay",
        "combination",
        "compression, kN",
        "on a brace, kN",
        "along the chord, kN/m",
        "its deflection limit, mm",
    ]
    return Table("Bracing forces, by Brüninghoff's proposal", header, rows, "ll")


def _scope(found: Any) -> list[Any]:
    return ["Assumed:", list(found.assumptions), "Not checked:", list(found.not_checked)]


def check_tables(check: Check, details: bool = False) -> list[Any]:
    """With `details`, every check with its values, and the joints and bracing."""
    worst = list(check.by_member().values())
    failed = [item for item in check.items if item.utilisation > 1 and item not in worst]
    blocks = [
        Table("The worst check of each member", _HEADER, list(map(_row, worst)), "llll"),
        Table("Other checks that fail", _HEADER, list(map(_row, failed)), "llll"),
    ]
    if details:
        order = {name: i for i, name in enumerate(check.model.members)}
        items = sorted(check.items, key=lambda item: order[item.member])
        blocks.append(
            Table(
                "Every check, in N, mm and MPa",
                [*_HEADER, "values"],
                [[*_row(i), _values(i)] for i in items],
                "llllrrl",
            )
        )
        expressions = dict.fromkeys((item.check, item.clause, item.expression) for item in items)
        blocks.append(Table("Formulas", ["check", "clause", "utilisation"], sorted(expressions), "lll"))
    if details or any(joint.needed for joint in check.joints):
        blocks += [joint_table(check), bracing_table(check)]
    return blocks


def conclusion(check: Check) -> list[Any]:
    return [*_spread(check), *_scope(check), *verdict(check)]


def summary(check: Check, details: bool = False) -> list[Any]:
    return [*with_legend(check_tables(check, details), check.combinations), *conclusion(check)]


def sizing(found: Any) -> list[Any]:
    rows = [
        [name, "" if found.width is None else f"{found.width:g}", f"{depth:g}"] for name, depth in found.depths.items()
    ]
    title = f"The least timber of {found.candidates} candidates: {found.volume / 1e9:.4f} m3"
    return [
        Table(
            title if found.passed else f"None of {found.candidates} candidates passes; the nearest is",
            ["", "width", "depth"],
            rows,
        )
    ]


def spans(table: Any) -> list[Any]:
    blocks: list[Any] = []
    for dead, snow in dict.fromkeys((cell.dead, cell.snow) for cell in table.cells):
        rows: dict[str, dict[str, str]] = {}
        for cell in (cell for cell in table.cells if (cell.dead, cell.snow) == (dead, snow)):
            span = "none" if cell.span is None else f"{'≥' * cell.at_limit}{cell.span / 1e3:.2f}"
            span += f" (not {cell.shorter_fails / 1e3:.2f})" if cell.shorter_fails else ""
            rows.setdefault("/".join(f"{depth:g}" for depth in cell[:3]), {})[f"{cell.pitch:.4g}°"] = span
        title = f"Greatest span in m, with {dead:g} kN/m2 of roof and {snow:g} kN/m2 of snow on the ground"
        blocks.append(
            Table(
                title,
                ["top/bottom/web", *next(iter(rows.values()))],
                [[size, *row.values()] for size, row in rows.items()],
            )
        )
    if reasons := list(dict.fromkeys(cell.governs for cell in table.cells if cell.span is None)):
        blocks += ["Where none passes, the nearest fails in:", reasons[:10]]
    if any(cell.shorter_fails for cell in table.cells):
        blocks.append("In brackets is a shorter span that fails, as slip or an overhang can make one do.")
    return [*blocks, *_scope(table)]
