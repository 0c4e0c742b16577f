from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import grids, output
from trussfe.errors import InputError


@grids.with_w_options
def command(
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A saved design table, for Riberholt's method.")
    ] = None,
    wedge: Annotated[
        str, typer.Option(metavar="LENGTH", help="From the heel to the wedge's end, for Källsner's.")
    ] = "0",
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
    **options: str | None,
) -> None:
    """Put the frame, Riberholt's method and Källsner's side by side for one W-truss."""
    import trussfe
    from trussfe.report.methods import papers

    output.check_outputs([table], plot)
    truss = grids.w_grid(grids.w_lists(options))
    if truss.shape:
        raise InputError("options: compare takes one truss; give each one value, or use `trussfe calibrate` for many")
    found = trussfe.methods.compare(truss, trussfe.methods.DesignTable.load(table) if table else None, wedge=wedge)
    if plot:
        from trussfe.plot import comparison, pages

        output.save_picture(pages.chart_page(partial(comparison, found)), plot)
    if as_json:
        output.print_json(found.to_dict())
    else:
        output.show(*papers.comparison(found))
