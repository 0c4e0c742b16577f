"""The hand methods' results as tables and paragraphs."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from trussfe.methods.coefficients import CAVEAT, COEFFICIENTS
from trussfe.methods.comparison import Comparison
from trussfe.methods.table import CONNECTIONS, DesignTable
from trussfe.model.shown_units import KNM
from trussfe.report.tables import Block, Table, in_words


def _by_slip_and_slope(
    table: DesignTable, title: str, values_at: Callable[[float, str], Mapping[str, float]], decimals: int
) -> Table:
    rows = []
    for slip in table.slips:
        for slope in table.slopes:
            cells = [f"{value:.{decimals}f}" for value in values_at(slope, slip).values()]
            rows.append([slip, f"1:{1 / slope:.3g}", *cells])
    names = values_at(table.slopes[0], table.slips[0])
    return Table(title, ["slip", "slope", *names], rows, "ll")


def _range(low: float, high: float) -> str:
    return f"{high:.5g}" if low == high else f"{low:.5g} to {high:.5g}"


def design_table(table: DesignTable) -> Iterator[Block]:
    for eccentricity, connection in enumerate(CONNECTIONS):
        title = f"Design k_mom for {connection} connections, computed"
        yield _by_slip_and_slope(table, title, partial(table.coefficients, eccentricity=eccentricity), 3)
    yield "Where a value changes sign between two slopes, interpolate its size."
    yield _by_slip_and_slope(table, "k_M, the family's median", table.eccentricity_factors, 2)
    ranges = [f"{name} {_range(low, high)}" for name, (low, high) in table.family.items()]
    yield f"The family: {', '.join(ranges)}. {CAVEAT}"
    if safety := table.safety:
        title = f"Table moment over frame moment, on {safety.trusses} trusses that it was not fitted to"
        ratios = [f"{ratio:.3f}" for ratio in safety.ratios.values()]
        yield Table(title, ["percentile", *safety.ratios], [["ratio", *ratios]])
        yield (
            f"In that test it is unsafe in size at {safety.unsafe_share:.3%} of {safety.sections} sections. It may be "
            "less safe near the family's corners. The worst in the test: "
            f"{in_words(dict(safety.worst))}."
        )


def comparison(found: Comparison) -> Iterator[Block]:
    columns = {}
    for method, moments in found.moments.items():
        columns[found.LABELS[method]] = moments
        if method == "riberholt" and found.bounds:
            columns["its least"] = {place: lower for place, (lower, _) in found.bounds.items()}
            columns["its greatest"] = {place: upper for place, (_, upper) in found.bounds.items()}
    rows = []
    for place in COEFFICIENTS:
        cells = [f"{moments[place] / KNM.size:.3f}" if place in moments else "" for moments in columns.values()]
        rows.append([place, *cells])
    yield Table("Moments in the left half, in kNm; sagging is positive", ["place", *columns], rows)
    yield list(found.notes)
