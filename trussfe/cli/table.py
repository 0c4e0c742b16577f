from __future__ import annotations

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe import disk
from trussfe.cli import grids, output, reading, rows
from trussfe.errors import InputError, located, warn

if TYPE_CHECKING:
    from trussfe.methods import BayFormula, BayTable
    from trussfe.report.methods.bay_tables import Calibrated

_Ratio = Annotated[str | None, typer.Option(metavar="RANGE", help="The span over that depth, in place of the depth.")]
_Vary = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=RANGE", help='What varies in the file, as "span=6 m..9 m" or "slip=A,B"; may repeat.'),
]
_By = Annotated[str | None, typer.Option(metavar="KEY,KEY", help="The varied keys that the table has cells for.")]
_Terms = Annotated[
    list[str] | None,
    typer.Option("--term", metavar="TERM", help='Fit a formula with this term, as "overhang^2 / l^2"; may repeat.'),
]
_For = Annotated[
    Path | None, typer.Option("--for", metavar="FILE", help="Give this truss file's bounds, or say how it is outside.")
]
_Page = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a page to print: .html.")]


def _load_table(file: Path) -> Calibrated:
    from trussfe.data_files import read_data
    from trussfe.methods import BayFormula, BayTable, DesignTable
    from trussfe.methods.calibration import bay_formula, bay_table

    data = read_data(file)
    with located(file):
        if data.get("kind") == bay_table.KIND:
            return BayTable.from_dict(data)
        if data.get("kind") == bay_formula.KIND:
            return BayFormula.from_dict(data)
        if "truss" in data and "kind" not in data:
            raise InputError('top level: it is not a k_mom table; for a truss file, add --vary "span=6 m..9 m" or so')
        return DesignTable.from_dict(data)


class _SingleSolveReporter:
    """A reporter of the trusses that are solved one at a time: once they are more than a few, then now and again."""

    _FEW = 20
    _PAUSE = 5.0
    """The least time between two reports, in seconds."""

    def __init__(self) -> None:
        self._count = 0
        self._told = 0.0

    def __call__(self) -> None:
        self._count += 1
        if self._count == self._FEW:
            output.note(
                "some of these trusses are solved one at a time, so this may take minutes. Mostly their joints do not "
                "take up all their slip; a narrower range, more load or no slip avoids that."
            )
        elif self._count > self._FEW and time.monotonic() - self._told > self._PAUSE:
            output.note(f"solved one at a time so far: {self._count}")
        else:
            return
        self._told = time.monotonic()


def _calibrate(file: Path, vary: list[str], by: str, terms: list[str], seed: int) -> BayTable | BayFormula:
    from trussfe.methods import BayFormula, BayTable, TrussFamily
    from trussfe.methods.calibration.varied import read_setting, written

    lists = grids.varied(vary, read_setting, counts=True)
    keys = [key.strip() for key in by.split(",") if key.strip()]
    truss = reading.truss_file(file)
    with located(file), output.progress("searching") as progress:
        family = TrussFamily(truss, {key: [written(key, value) for value in own] for key, own in lists.items()})
        family.on_single = _SingleSolveReporter()
        if terms:
            return BayFormula.fit(family, terms, keys, seed=seed, progress=progress)
        return BayTable.calibrate(family, keys, seed=seed, progress=progress)


def _write(table: Calibrated, plot: Path | None, save: Path | None, csv: Path | None, page: Path | None) -> None:
    from trussfe.methods import DesignTable
    from trussfe.report.methods import bay_tables

    if plot:
        from trussfe.plot import design_table, pages

        if isinstance(table, DesignTable):
            output.save_picture(pages.table_page(table), plot)
        else:
            output.save_picture(pages.chart_page(partial(design_table, table)), plot)
    if save:
        table.save(save)
    if page:
        disk.write_text(page, bay_tables.page(table))
        output.note(f"wrote {page}")
    if csv:
        rows.write_csv(csv, *bay_tables.csv_rows(table))


def _show_bounds(table: Calibrated, file: Path, as_json: bool) -> None:
    from trussfe.methods import DesignTable
    from trussfe.report.methods import bay_tables, by_cause

    if isinstance(table, DesignTable):
        raise InputError("--for: this table is for W-trusses, which have no file; use `trussfe compare`")
    truss = reading.truss_file(file)
    with located(file):
        bounds = table.bounds(truss)
        causes = table.bounds_by_cause(truss) if table.causes else {}
    if not causes:
        warn(f"table: {bay_tables.NO_CAUSES}")
    if as_json:
        of_causes = {cause: bay_tables.by_side(own) for cause, own in causes.items()}
        output.print_json(bay_tables.by_side(bounds) | {"causes": of_causes})
        return
    output.show(bay_tables.one_cell(f"k_mom for {file}, which is of the family", bounds))
    if table.causes:
        output.show(bay_tables.FOR_COMPARING, by_cause.COVERED, by_cause.STILL_TO_ADD)
        output.show(*by_cause.steps(table.family, table.causes), *by_cause.bounds_tables([({}, causes)]))


@grids.with_w_options
def command(
    file: Annotated[
        Path | None, typer.Argument(help="A truss file to calibrate for, or a saved table or formula to show.")
    ] = None,
    vary: _Vary = None,
    by: _By = None,
    terms: _Terms = None,
    for_truss: _For = None,
    family: Annotated[
        str | None, typer.Option(metavar="NAME", help="A named family of W-trusses: default or wide.")
    ] = None,
    trusses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The family as a CSV file or .xlsx workbook.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save it: .json or .toml.")
    ] = None,
    csv: rows.Csv = None,
    page: _Page = None,
    span_to_top_depth: _Ratio = None,
    span_to_bottom_depth: _Ratio = None,
    samples: Annotated[int, typer.Option(min=10, help="Random W-trusses to fit to, and to test on.")] = 2000,
    seed: Annotated[int, typer.Option(min=0)] = 1984,
    sheet: reading.SheetName = None,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
    **options: str | None,
) -> None:
    """Calibrate a k_mom design table or a formula, and search its family for a truss that breaks it.

    With a truss file, --vary makes the family, and --by says what the table is keyed on. With --term it is a formula.

    Without a file it is for W-trusses. --slope and --slip are the table's rows. The other parameters' least and
    greatest values make the family. With none of those, this reproduces the table that ships with trussfe.
    """
    import trussfe
    from trussfe.data_files import data_ending
    from trussfe.model.units import NUMBER, positive
    from trussfe.report.methods import bay_tables

    output.check_outputs([file, trusses, for_truss], plot, save, rows.as_file(csv), page)
    if save:
        data_ending(save)
    if page and page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{page}: the page is HTML; end it in .html, and print it from a browser")
    if csv == Path("-") and (as_json or for_truss):
        raise InputError(f"{'--json' if as_json else '--for'} and --csv -: both would print; give --csv a file")
    lists = grids.w_lists(options)
    ratios = {"span_to_top_depth": span_to_top_depth, "span_to_bottom_depth": span_to_bottom_depth}
    for name, text in ratios.items():
        if text:
            lists[name] = grids.values(text, partial(positive, kind=NUMBER, place=name), name)
    if (vary or by or terms) and not (file and vary):
        raise InputError('--vary, --by and --term: they need a truss file and a range, as in --vary "span=6 m..9 m"')
    if vary and (lists or trusses or family):
        raise InputError(f"{file}: the W-truss's options do not apply to a truss file; give each range with --vary")
    if file and (lists or trusses or family):
        raise InputError(f"{file}: a saved table is only shown; leave it out to calibrate, and save with --output")
    slopes = lists.pop("slope", None)
    slips = lists.pop("slip", None)
    if trusses and lists:
        raise InputError("--trusses: the file is the family; give no other parameter than --slope and --slip")
    if family and (lists or trusses):
        raise InputError("--family: it names the whole family; give no other parameter than --slope and --slip")

    table: Calibrated
    if file and vary:
        table = _calibrate(file, vary, by or "", terms or [], seed)
    elif file:
        table = _load_table(file)
    else:
        ranges = {name: (min(values), max(values)) for name, values in lists.items()}
        given = trussfe.read_trusses(trusses, sheet=sheet) if trusses else ranges or family
        table = trussfe.methods.calibrate_table(given, slopes=slopes, slips=slips, samples=samples, seed=seed)
    _write(table, plot, save, csv, page)
    if for_truss:
        _show_bounds(table, for_truss, as_json)
    elif as_json:
        output.print_json(table.to_dict())
    elif csv != Path("-"):
        output.show(*bay_tables.blocks(table))
