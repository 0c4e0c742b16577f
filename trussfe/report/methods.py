"""The hand methods' results as tables and paragraphs."""

from typing import Any

from trussfe.methods.coefficients import CAVEAT, COEFFICIENTS
from trussfe.methods.comparison import Comparison
from trussfe.methods.table import CONNECTIONS, DesignTable
from trussfe.report.tables import Table, in_words


def design_table(table: DesignTable) -> list[Any]:
    blocks: list[Any] = []
    keys = [(slip, slope) for slip in table.slips for slope in table.slopes]

    def rows(values: list[dict[str, float]], decimals: int) -> list[list[str]]:
        return [
            [slip, f"1:{1 / slope:.3g}", *(f"{v:.{decimals}f}" for v in row.values())]
            for (slip, slope), row in zip(keys, values, strict=True)
        ]

    for i, connection in enumerate(CONNECTIONS):
        values = [table.coefficients(slope, slip, i) for slip, slope in keys]
        blocks.append(
            Table(
                f"Design k_mom for {connection} connections, computed",
                ["slip", "slope", *COEFFICIENTS],
                rows(values, 3),
                "ll",
            )
        )
    blocks.append("Where a value changes sign between two slopes, interpolate its size.")
    factors = [table.eccentricity_factors(slope, slip) for slip, slope in keys]
    blocks.append(Table("k_M, the family's median", ["slip", "slope", *factors[0]], rows(factors, 2), "ll"))
    ranges = (f"{name} {f'{low:.5g} to ' * (low != high)}{high:.5g}" for name, (low, high) in table.family.items())
    blocks.append(f"The family: {', '.join(ranges)}. {CAVEAT}")
    if safety := table.safety:
        title = f"Table moment over frame moment, on {safety.trusses} trusses that it was not fitted to"
        blocks.append(
            Table(title, ["percentile", *safety.ratios], [["ratio", *(f"{r:.3f}" for r in safety.ratios.values())]])
        )
        blocks.append(
            f"In that test it is unsafe in size at {safety.unsafe_share:.3%} of {safety.sections} sections. It may be "
            "less safe near the family's corners. The worst in the test: "
            f"{in_words(dict(safety.worst))}."
        )
    return blocks


def comparison(found: Comparison) -> list[Any]:
    columns = {}
    for method, moments in found.moments.items():
        columns[found.LABELS[method]] = moments
        if method == "riberholt" and found.bounds:
            columns["its least"] = {place: lower for place, (lower, _) in found.bounds.items()}
            columns["its greatest"] = {place: upper for place, (_, upper) in found.bounds.items()}
    rows = [
        [place, *(f"{m[place] / 1e6:.3f}" if place in m else "" for m in columns.values())] for place in COEFFICIENTS
    ]
    return [
        Table("Moments in the left half, in kNm; sagging is positive", ["place", *columns], rows),
        list(found.notes),
    ]
