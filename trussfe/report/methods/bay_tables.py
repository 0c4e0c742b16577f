"""Tables and formulas for any truss, as blocks. Any table, the W-truss's too, as CSV and as a page to print."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.methods.calibration.bay_formula import BayFormula
from trussfe.methods.calibration.bay_table import BayTable, TableRow
from trussfe.methods.calibration.by_cause import NOT_FOR_DESIGN, ByCause
from trussfe.methods.calibration.design_table import CONNECTIONS, DesignTable
from trussfe.methods.calibration.family_search import SIDES
from trussfe.methods.calibration.spread import VarianceShares
from trussfe.methods.calibration.truss_family import TrussFamily, described
from trussfe.methods.calibration.varied import path_of, shown
from trussfe.methods.coefficients.bay_figures import FIGURES
from trussfe.methods.coefficients.bays import LOADS, loaded
from trussfe.methods.coefficients.causes import WASTE_FACTOR
from trussfe.model import editing
from trussfe.report.blocks import Block, PageSection, Table, in_words
from trussfe.report.methods import by_cause, papers
from trussfe.report.methods.by_cause import Bounds, bounds_table, by_bay
from trussfe.trusses.truss_keys import TrussKeys

Calibrated = DesignTable | BayTable | BayFormula
_K_MOM = (
    "M = k_mom q l², sagging positive, for a bay of length l on plan under the load q per length on plan. An outer "
    "bay starts over the support. Its moments are those at its left end, at its peak (max) and at its right end."
)
_BOTH_BOUNDS = (
    "Under uplift the peak is the least moment, which is covered only where there is a place min. The frame's k_mom "
    "lies between low and high, under q_top and q_bottom with no load factors, and with slipped joints."
)
FOR_COMPARING = "These k_mom are for comparing trusses. For design, use the coefficients by cause."
NO_CAUSES = (
    f"Do not design from this alone. {NOT_FOR_DESIGN} Wind, drifted snow, attic and point loads, and the stiffness of "
    "nail plates are left out too. For design, calibrate it again with this release, for a truss that is linear."
)
_INTERPOLATION = "Interpolate each bound linearly between the values of a number, and never extrapolate."
_W_BAYS = "Bays 1 and 2 are the top chord's, from the left heel. Bay 3 is the bottom chord's first, and 4 the middle."


class _Part(NamedTuple):
    """Tables of coefficients, with the text that stands before and after them."""

    before: list[Block]
    tables: list[Table]
    after: list[Block]


def by_side(bounds: Bounds) -> dict[str, dict[str, float]]:
    """The "low" and the "high" bound of each place."""
    return {side: {place: float(pair[i]) for place, pair in bounds.items()} for i, side in enumerate(SIDES)}


def _bounds_rows(table: DesignTable | BayTable) -> list[TableRow]:
    if isinstance(table, BayTable):
        return table.rows
    rows = []
    for slip, (eccentricity, connection), slope in product(table.slips, enumerate(CONNECTIONS), table.slopes):
        bounds = table.bounds(slope, slip, eccentricity)
        rows.append(TableRow({"slip": slip, "connection": connection, "slope": slope}, **by_side(bounds)))
    return rows


def one_cell(title: str, bounds: Bounds) -> Table:
    return bounds_table(title, ["bay"], [([bay], own) for bay, own in by_bay(bounds).items()])


def _bounds_tables(table: BayTable) -> list[Table]:
    """A table of bounds for each bay, so that the cells to interpolate between stand together."""
    rows: dict[str, list[tuple[list[str], Bounds]]] = {}
    for keys, low, high in table.rows:
        bounds = {name: (low[name], high[name]) for name in low}
        if not keys:
            return [one_cell("k_mom", bounds)]
        for bay, own in by_bay(bounds).items():
            rows.setdefault(bay, []).append((list(map(shown, keys.values())), own))
    return [bounds_table(f"k_mom in {bay}", table.by, own) for bay, own in rows.items()]


def _family(family: TrussFamily) -> Iterator[Block]:
    data = family.truss.to_dict()
    data["truss"].setdefault("slip", TrussKeys.slip.written)  # The page's steps need it.
    paths = {path_of(key).casefold() for key in family.keys}
    if paths & {"truss.pitch", "truss.slope"}:
        paths |= {"truss.pitch", "truss.slope"}
    yield "The family, in N, mm, MPa and degrees where no unit is given:"
    lines = [f"{key}: {each.extent}" for key, each in family.keys.items()]
    for table in ("truss", "roof", "materials", "analysis"):
        fixed = {key: value for key, value in data.get(table, {}).items() if f"{table}.{key.casefold()}" not in paths}
        if fixed:
            lines.append(f"The rest of [{table}]: {in_words(fixed)}")
    loads = dict(zip(LOADS, loaded(data, {}).loads.values(), strict=True))
    if of_file := {name: load for name, load in loads.items() if name not in paths}:
        lines.append(
            "Unless they are varied, q_top is the left slope's roofing and snow per length on plan, and q_bottom is "
            f"the ceiling, with no load factors. The file's own truss has {described(of_file)} N/mm."
        )
    yield lines
    for doubt in editing.noted_doubts(family.truss.model()):
        yield f"Warning: {doubt.text}"


def _ranking(found: VarianceShares) -> str:
    means = ", ".join(f"{key} {share:.0%}" for key, share in found.ranking.items())
    return (
        f"The share of the spread that each key explains, as a mean over the places: {means}. "
        "The rest comes of keys acting together. Key a table on those with the largest shares."
    )


def spread(found: VarianceShares) -> Iterator[Block]:
    keys = list(found.ranking)
    rows = [[place, *(f"{found.shares[key].get(place, 0):.0%}" for key in keys)] for place in found.shares[keys[0]]]
    yield Table("The share of the variance of k_mom that each key explains", ["place", *keys], rows)
    yield _ranking(found)


def _formula(formula: BayFormula, template: str) -> Iterator[Block]:
    """The formula and its terms. `template` is a sentence with a place for the sum of the terms."""
    letters = [f"t{number}" for number in range(1, len(formula.terms) + 1)]
    yield template.format(" + ".join(["c0", *(f"c{letter[1:]} {letter}" for letter in letters)]))
    terms = [f"{letter} = {term}" for letter, term in zip(letters, formula.terms, strict=True)]
    yield [*terms, *(f"{name}: {FIGURES[name]}" for name in formula.figures if name in FIGURES)]


def _factor_tables(formula: BayFormula) -> list[Table]:
    header = ["place", *(f"c{number}" for number in range(len(formula.terms) + 1)), "margin"]
    tables = []
    for row in formula.rows:
        cells = [[place, *map(shown, factors), f"{row.margin[place]:.5f}"] for place, factors in row.factors.items()]
        tables.append(Table(f"The factors for {described(row.keys) or 'the family'}", header, cells))
    return tables


def _narrow(table: Table) -> Table:
    """Let a table's headings break, so that fifteen columns fit the page."""
    return table._replace(header=[name.replace("_", " ") for name in table.header])


def _interpolation(table: BayTable) -> list[Block]:
    return [_INTERPOLATION] if set(table.by) - set(table.family.words) else []


def _k_mom_part(found: BayTable | BayFormula) -> _Part:
    """The bounds on k_mom under the family's own loads."""
    search, baseline, _ = found.evidence
    before: list[Block] = [FOR_COMPARING if found.causes else NO_CAUSES, f"{_K_MOM} {_BOTH_BOUNDS}"]
    if isinstance(found, BayFormula):
        before += [*_formula(found, "k_mom = {} ± margin, where:"), *_factor_tables(found)]
        return _Part(before, [], papers.record_blocks(search, "this formula, ", baseline))
    before += _interpolation(found)
    return _Part(before, _bounds_tables(found), papers.record_blocks(search, "this table, ", baseline))


def _design_part(found: BayTable | BayFormula, causes: ByCause) -> _Part:
    before: list[Block] = [by_cause.COVERED, by_cause.STILL_TO_ADD, *by_cause.steps(found.family, causes)]
    if isinstance(found, BayFormula):
        before += _formula(found, "Each k = {}. In a term, q is q_top or q_bottom, with no load factor.")
    else:
        before += _interpolation(found)
    after = [
        *papers.record_blocks(causes.search, "by cause, ", causes.baseline),
        f"That waste is for q_top, q_bottom and self-weight, all times {WASTE_FACTOR:g}, with joints slipped or tight.",
    ]
    return _Part(before, by_cause.tables(found, causes), after)


def blocks(found: Calibrated) -> list[Block]:
    if isinstance(found, DesignTable):
        return list(papers.design_table(found))
    k_mom = _k_mom_part(found)
    every = [*_family(found.family), *k_mom.before, *k_mom.tables, *spread(found.evidence.spread), *k_mom.after]
    if found.causes:
        design = _design_part(found, found.causes)
        every += [*design.before, *design.tables, *design.after]
    return every


def page(found: Calibrated) -> str:
    """The page to print on A4, as HTML. A table or a formula with coefficients by cause has those alone."""
    from trussfe.report.pages.assembler import assemble

    if isinstance(found, DesignTable):
        title = "Moment coefficients for W-trusses"
        before: list[Block] = [f"{_K_MOM} {_W_BAYS}"]
        tables = []
        after = [_narrow(block) if isinstance(block, Table) else block for block in papers.design_table(found)]
    else:
        title = f"Moment coefficients: {found.family.truss.to_dict().get('title') or 'a family of trusses'}"
        part = _design_part(found, found.causes) if found.causes else _k_mom_part(found)
        before = [*_family(found.family), *part.before]
        tables = [_narrow(table) for table in part.tables]
        after = [*part.after, _ranking(found.evidence.spread)]
    sections = [PageSection("", before), PageSection("", tables, side_by_side=True), PageSection("", after)]
    return assemble("tables", title, sections)


def _cause_columns(causes: ByCause | None, cell: int) -> dict[str, np.ndarray]:
    """A cell's coefficients by cause, or its factors, by names such as `top_1_left_ceiling_low`."""
    if causes is None:
        return {}
    return {
        f"{entry.at}_{entry.cause}_{side}": value
        for entry, both in zip(causes.entries, causes.values[cell].swapaxes(0, 1), strict=True)
        for side, value in zip(SIDES, both + 0.0, strict=True)
    }


def csv_rows(found: Calibrated) -> tuple[list[str], list[list[object]]]:
    """The header and rows for CSV. A table has a row for each cell, and a formula one for each cell and place."""
    rows: list[list[object]] = []
    if isinstance(found, BayFormula):
        for number, own in enumerate(found.rows):
            rows += [[*own.keys.values(), place, *factors, own.margin[place]] for place, factors in own.factors.items()]
            for name, factors in _cause_columns(found.causes, number).items():
                if np.isfinite(factors).all():
                    rows.append([*own.keys.values(), name, *factors.tolist(), 0.0])
        return [*found.by, "place", "constant", *found.terms, "margin"], rows
    cells = _bounds_rows(found)
    places = list(dict.fromkeys(place for row in cells for place in row.low))
    causes = found.causes if isinstance(found, BayTable) else None
    for number, row in enumerate(cells):
        k_mom = [side.get(place, "") for place in places for side in (row.low, row.high)]
        of_causes = [float(k) if np.isfinite(k) else "" for k in _cause_columns(causes, number).values()]
        rows.append([*row.keys.values(), *k_mom, *of_causes])
    header = [*cells[0].keys, *(f"{place}_{side}" for place in places for side in SIDES), *_cause_columns(causes, 0)]
    return header, rows
