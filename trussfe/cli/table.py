from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import grids, output, reading
from trussfe.errors import InputError

_Ratio = Annotated[str | None, typer.Option(metavar="RANGE", help="The span over that depth, in place of the depth.")]


@grids.with_w_options
def command(
    file: Annotated[Path | None, typer.Argument(help="A saved table to show, instead of calibrating one.")] = None,
    trusses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The family as a CSV file or .xlsx workbook.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save it: .json or .toml.")
    ] = None,
    span_to_top_depth: _Ratio = None,
    span_to_bottom_depth: _Ratio = None,
    samples: Annotated[int, typer.Option(min=10, help="Random trusses to fit to, and as many to test on.")] = 2000,
    seed: Annotated[int, typer.Option(min=0)] = 1984,
    sheet: reading.SheetName = None,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
    **options: str | None,
) -> None:
    """Calibrate a k_mom design table, and test it on trusses that it has not seen.

    --slope and --slip are the table's rows. The other parameters' least and greatest values make the family. With
    none of those, this reproduces the table that ships with trussfe.
    """
    import trussfe
    from trussfe.model.units import NUMBER
    from trussfe.report import methods

    output.check_outputs([file, trusses], plot, save)
    lists = grids.w_lists(options)
    ratios = {"span_to_top_depth": span_to_top_depth, "span_to_bottom_depth": span_to_bottom_depth}
    lists |= {name: grids.quantities(text, NUMBER, name) for name, text in ratios.items() if text}
    if file and (lists or trusses):
        raise InputError(f"{file}: a saved table is only shown; leave it out to calibrate, and save with --output")
    slopes = lists.pop("slope", None)
    slips = lists.pop("slip", None)
    if trusses and lists:
        raise InputError("--trusses: the file is the family; give no other parameter than --slope and --slip")
    if file:
        table = trussfe.methods.DesignTable.load(file)
    else:
        ranges = {name: (min(values), max(values)) for name, values in lists.items()}
        family = trussfe.read_trusses(trusses, sheet=sheet) if trusses else ranges or None
        table = trussfe.methods.calibrate_table(family, slopes=slopes, slips=slips, samples=samples, seed=seed)
    if save:
        table.save(save)
    if plot:
        from trussfe.plot.pages import table_page

        output.save_picture(table_page(table), plot)
    if as_json:
        output.print_json(table.to_dict())
    else:
        output.show(*methods.design_table(table))
