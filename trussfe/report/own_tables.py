"""Tables and formulas for any truss, as blocks. Any table, the W-truss's too, as CSV and as a page to print."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe._version import __version__
from trussfe.methods.bay_figures import FIGURES
from trussfe.methods.bay_formula import BayFormula
from trussfe.methods.bay_table import DECIMALS, BayTable, Row
from trussfe.methods.bays import LOADS, loaded
from trussfe.methods.coefficients import PLACES
from trussfe.methods.family_search import Evidence
from trussfe.methods.spread import Spread
from trussfe.methods.table import CONNECTIONS, DesignTable
from trussfe.methods.truss_family import TrussFamily, described
from trussfe.methods.varied import path_of, shown
from trussfe.methods.worst_case import rounded_up
from trussfe.report import methods
from trussfe.report.tables import Block, Table, in_words

Calibrated = DesignTable | BayTable | BayFormula
_K_MOM = (
    "M = k_mom q l², sagging positive, for a bay of length l on plan under the load q per length on plan. An outer "
    "bay starts over the support. Its moments are those at its left end, at its peak (max) and at its right end."
)
_BOTH_BOUNDS = "The frame's k_mom lies between low and high, and a chord must carry both."
_INTERPOLATION = "Interpolate each bound linearly between the values of a number, and never extrapolate."
_W_BAYS = "Bays 1 and 2 are the top chord's, from the left heel. Bay 3 is the bottom chord's first, and 4 the middle."


class Sheet(NamedTuple):
    header: list[str]
    rows: list[list[object]]


class _Page(NamedTuple):
    title: str
    before: list[Block]
    tables: list[Table]
    after: list[Block]


def _bounds_rows(table: DesignTable | BayTable) -> list[Row]:
    if isinstance(table, BayTable):
        return table.rows
    rows = []
    for slip, (eccentricity, connection), slope in product(table.slips, enumerate(CONNECTIONS), table.slopes):
        bounds = table.bounds(slope, slip, eccentricity)
        low = {place: float(pair[0]) for place, pair in bounds.items()}
        high = {place: float(pair[1]) for place, pair in bounds.items()}
        rows.append(Row({"slip": slip, "connection": connection, "slope": slope}, low, high))
    return rows


def _pair(low: float, high: float) -> list[str]:
    """Rounded outwards."""
    less, more = rounded_up(np.array([-low, high]), DECIMALS)
    return [f"{0.0 - less:.{DECIMALS}f}", f"{more:.{DECIMALS}f}"]


def _bays(places: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(place.rpartition("_")[0] for place in places))


def _bay_cells(row: Row, bay: str) -> list[str]:
    return [cell for place in PLACES for cell in _pair(row.low[f"{bay}_{place}"], row.high[f"{bay}_{place}"])]


_BOUND_COLUMNS = [f"{place} {side}" for place in PLACES for side in ("low", "high")]


def one_cell(title: str, bounds: Mapping[str, tuple[float, float]]) -> Table:
    low = {place: pair[0] for place, pair in bounds.items()}
    high = {place: pair[1] for place, pair in bounds.items()}
    return _by_bay(title, Row({}, low, high))


def _by_bay(title: str, row: Row) -> Table:
    return Table(title, ["bay", *_BOUND_COLUMNS], [[bay, *_bay_cells(row, bay)] for bay in _bays(list(row.low))])


def _bounds_tables(rows: Sequence[Row]) -> list[Table]:
    """One for each bay, so that the cells to interpolate between stand together."""
    keys = list(rows[0].keys)
    if not keys:
        return [_by_bay("k_mom", rows[0])]
    tables = []
    for bay in _bays([place for row in rows for place in row.low]):
        cells = [[*map(shown, row.keys.values()), *_bay_cells(row, bay)] for row in rows if f"{bay}_max" in row.low]
        tables.append(Table(f"k_mom in {bay}", [*keys, *_BOUND_COLUMNS], cells, "l" * len(keys)))
    return tables


def _family(family: TrussFamily) -> Iterator[Block]:
    data = family.truss.to_dict()
    paths = {path_of(key).casefold() for key in family.keys}
    if paths & {"truss.pitch", "truss.slope"}:
        paths |= {"truss.pitch", "truss.slope"}
    yield "The family, in N, mm, MPa and degrees where no unit is given:"
    lines = [f"{key}: {each.extent}" for key, each in family.keys.items()]
    for table in ("truss", "roof", "materials"):
        fixed = {key: value for key, value in data.get(table, {}).items() if f"{table}.{key.casefold()}" not in paths}
        if fixed:
            lines.append(f"The rest of [{table}]: {in_words(fixed)}")
    loads = dict(zip(LOADS, loaded(data, {}).loads.values(), strict=True))
    if of_file := {name: load for name, load in loads.items() if name not in paths}:
        lines.append(f"The uniform loads follow from the file. For its own truss they are {described(of_file)} N/mm.")
    yield [*lines, "Self-weight, wind, drifted snow, and attic and point loads are left out."]


def _ranking(found: Spread) -> str:
    means = ", ".join(f"{key} {share:.0%}" for key, share in found.ranking.items())
    return (
        f"The share of the spread that each key explains, as a mean over the places: {means}. "
        "The rest comes of keys acting together. Key a table on those with the largest shares."
    )


def spread(found: Spread) -> Iterator[Block]:
    keys = list(found.ranking)
    rows = [[place, *(f"{found.shares[key].get(place, 0):.0%}" for key in keys)] for place in found.shares[keys[0]]]
    yield Table("The share of the variance of k_mom that each key explains", ["place", *keys], rows)
    yield _ranking(found)


def _evidence(evidence: Evidence, name: str) -> Iterator[Block]:
    """The record of the search, with the baseline's waste under its own."""
    for block in methods.record_blocks(evidence.search):
        if isinstance(block, Table):
            rows = [[f"this {name}, {label}", *cells] for label, *cells in block.rows]
            for label, ratios in zip(("median", "95 %"), zip(*evidence.baseline.values(), strict=True), strict=True):
                rows.append([f"one envelope, {label}", *(f"{ratio:.3f}" for ratio in ratios)])
            yield block._replace(rows=rows)
        else:
            yield block


def _formula(formula: BayFormula) -> Iterator[Block]:
    letters = [f"t{number}" for number in range(1, len(formula.terms) + 1)]
    yield f"k_mom = c0 + {' + '.join(f'c{letter[1:]} {letter}' for letter in letters)} ± margin, where:"
    terms = [f"{letter} = {term}" for letter, term in zip(letters, formula.terms, strict=True)]
    yield [*terms, *(f"{name}: {FIGURES[name]}" for name in formula.figures if name in FIGURES)]


def _factor_tables(formula: BayFormula) -> list[Table]:
    header = ["place", *(f"c{number}" for number in range(len(formula.terms) + 1)), "margin"]
    tables = []
    for row in formula.rows:
        cells = [[place, *map(shown, factors), f"{row.margin[place]:.5f}"] for place, factors in row.factors.items()]
        tables.append(Table(f"The factors for {described(row.keys) or 'the family'}", header, cells))
    return tables


def _narrow(block: Block) -> Block:
    """With headings that can break, so that fifteen columns fit the page."""
    if isinstance(block, Table):
        return block._replace(header=[name.replace("_", " ") for name in block.header])
    return block


def _page(found: Calibrated) -> _Page:
    if isinstance(found, DesignTable):
        tables = [_narrow(block) for block in methods.design_table(found)]
        return _Page("Moment coefficients for W-trusses", [f"{_K_MOM} {_W_BAYS}"], [], tables)
    title = f"Moment coefficients: {found.family.truss.to_dict().get('title') or 'a family of trusses'}"
    before = [*_family(found.family), f"{_K_MOM} {_BOTH_BOUNDS}"]
    if isinstance(found, BayFormula):
        return _Page(
            title, [*before, *_formula(found), *_factor_tables(found)], [], [*_evidence(found.evidence, "formula")]
        )
    if set(found.by) - set(found.family.words):
        before.append(_INTERPOLATION)
    return _Page(title, before, _bounds_tables(found.rows), [*_evidence(found.evidence, "table")])


def blocks(found: BayTable | BayFormula) -> list[Block]:
    parts = _page(found)
    return [*parts.before, *parts.tables, *spread(found.evidence.spread), *parts.after]


def page(found: Calibrated) -> str:
    """HTML that prints on A4."""
    from trussfe.report import html

    parts = _page(found)
    if not isinstance(found, DesignTable):
        parts.after.append(_ranking(found.evidence.spread))
    return html.render("page.html", version=__version__, **parts._asdict())


def sheet(found: Calibrated) -> Sheet:
    """For CSV. A table has a row for each cell, and a formula one for each cell and place."""
    rows: list[list[object]] = []
    if isinstance(found, BayFormula):
        for own in found.rows:
            rows += [[*own.keys.values(), place, *factors, own.margin[place]] for place, factors in own.factors.items()]
        return Sheet([*found.by, "place", "constant", *found.terms, "margin"], rows)
    cells = _bounds_rows(found)
    places = list(dict.fromkeys(place for row in cells for place in row.low))
    for row in cells:
        rows.append([*row.keys.values(), *(side.get(place, "") for place in places for side in (row.low, row.high))])
    return Sheet([*cells[0].keys, *(f"{place}_{side}" for place in places for side in ("low", "high"))], rows)
