"""The hand methods' results as tables and paragraphs."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from trussfe.methods.calibration.design_table import CONNECTIONS, UNSEARCHED, DesignTable
from trussfe.methods.calibration.w_family import range_text
from trussfe.methods.calibration.waste import Ratio, Record
from trussfe.methods.calibration.worst_case import rounded_up
from trussfe.methods.coefficients.w_truss import CAVEAT, COEFFICIENTS
from trussfe.methods.comparison import Comparison
from trussfe.model.shown_units import KNM
from trussfe.report.blocks import Block, Table, by_columns, in_words


def _eccentricity_factors(table: DesignTable) -> Table:
    rows = []
    for slip, slope in product(table.slips, table.slopes):
        factors = table.eccentricity_factors(slope, slip)
        rows.append([slip, f"1:{1 / slope:.3g}", *(f"{factor:.2f}" for factor in factors.values())])
    return Table("k_M, the family's median", ["slip", "slope", *factors], rows, "ll")


def _bounds(table: DesignTable, connection: int) -> Table:
    """The table of bounds for one kind of connection, rounded outwards."""
    rows = []
    for slip, slope in product(table.slips, table.slopes):
        lower, upper = np.transpose(list(table.bounds(slope, slip, connection).values()))
        rows.append([slip, f"1:{1 / slope:.3g}", "least", *(f"{k:.3f}" for k in 0.0 - rounded_up(-lower, 3))])
        rows.append(["", "", "greatest", *(f"{k:.3f}" for k in rounded_up(upper, 3))])
    title = f"Design k_mom for {CONNECTIONS[connection]} connections, computed"
    return Table(title, ["slip", "slope", "bound", *COEFFICIENTS], rows, "lll")


def record_blocks(record: Record, prefix: str = "", baseline: Mapping[str, Ratio] | None = None) -> list[Block]:
    """The outcome of a search against a pair of bounds, and their waste, with that of one envelope under it."""
    worst = {name.replace("_", " "): value for name, value in record.worst.items()}
    where = f"{worst.pop('bound', '')} bound at {worst.pop('place', '')}"
    labels = {"sections": "any section", "top": "sizing the top chord", "bottom": "sizing the bottom chord"}
    rows = []
    for name, waste in ((prefix, record.waste), ("one envelope, ", baseline)):
        if waste:
            rows.append([f"{name}median", *(f"{ratio.median:.3f}" for ratio in waste.values())])
            rows.append([f"{name}95 %", *(f"{ratio.p95:.3f}" for ratio in waste.values())])
    return [
        f"A search of {record.tried} trusses found none outside the bounds. The nearest lay {record.reserve:g} of "
        f"k_mom inside the {where}: {in_words(worst)}.",
        Table("Waste: design moment over frame moment", ["", *(labels[key] for key in record.waste)], rows),
    ]


def design_table(table: DesignTable) -> Iterator[Block]:
    for connection in range(len(CONNECTIONS)):
        yield _bounds(table, connection)
    yield "Sagging is positive. A chord must carry both bounds. Interpolate each linearly in rise over run."
    yield (
        "The bounds are for joints that have slipped, and for uniform, symmetric loads within the family's range. "
        "Slip's moment does not grow with the load, so a factored q must lie in that range too. Tight joints, which "
        "trussfe check also designs for, can give greater moments: a table for the slip class none has those. "
        "Self-weight, one-sided snow, wind, and attic and point loads are still to be added."
    )
    yield _eccentricity_factors(table)
    ranges = [f"{name} {range_text(limits)}" for name, limits in table.family.items()]
    yield f"The family: {', '.join(ranges)}. {CAVEAT}"
    if table.search:
        yield from record_blocks(table.search)
        return
    if safety := table.safety:
        title = f"Table moment over frame moment, on {safety.trusses} trusses that it was not fitted to"
        ratios = [f"{ratio:.3f}" for ratio in safety.ratios.values()]
        yield Table(title, ["percentile", *safety.ratios], [["ratio", *ratios]])
        yield (
            f"In that test it is unsafe in size at {safety.unsafe_share:.3%} of {safety.sections} sections. The worst "
            f"in the test: {in_words(dict(safety.worst))}."
        )
    yield UNSEARCHED


def _pair(bounds: tuple[float, float]) -> str:
    lower, upper = bounds
    return f"{lower / KNM.size:.3f} to {upper / KNM.size:6.3f}"


def comparison(found: Comparison) -> Iterator[Block]:
    columns = {
        found.LABELS[method]: [f"{moments[place] / KNM.size:.3f}" if place in moments else "" for place in COEFFICIENTS]
        for method, moments in found.moments.items()
    }
    yield by_columns("Moments in the left half, in kNm; sagging is positive", {"place": COEFFICIENTS, **columns})
    bounds = {
        found.LABELS[method]: [_pair(pairs[place]) if place in pairs else "" for place in COEFFICIENTS]
        for method, pairs in ({"riberholt": found.bounds} | found.own_bounds).items()
    }
    yield by_columns("The bounds, in kNm", {"place": COEFFICIENTS, "frame": columns["frame"], **bounds})
    yield list(found.notes)
