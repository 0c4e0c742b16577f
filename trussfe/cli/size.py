from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import grids, output
from trussfe.cli.reading import load_for_verdict
from trussfe.cli.status import Status
from trussfe.errors import located
from trussfe.keywords import DesignKeywords
from trussfe.model.quantities import TIMBER_SIZE


def command(
    file: output.ModelFile,
    stock: Annotated[
        str | None, typer.Option(metavar="DEPTHS", help="The depths to choose from, as 95,120,145.")
    ] = None,
    widths: Annotated[str | None, typer.Option(help="The widths to choose from; by default the file's own.")] = None,
    pieces: Annotated[bool, typer.Option("--pieces", help="Give each piece of timber its own depth.")] = False,
    move: Annotated[bool, typer.Option("--move", help="Move a truss's panel points too.")] = False,
    types: Annotated[
        str | None, typer.Option(metavar="NAMES", help='Compare these types with the file\'s, as fan,howe, or "all".')
    ] = None,
    save: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save the file with these sizes.")
    ] = None,
    as_json: output.JsonFlag = False,
    threads: output.Threads = None,
) -> None:
    """Find the least timber that passes `trussfe check`. Exits 1, and says what fails, if nothing does.

    With `prices` in the file's design table, it finds the least cost.
    """
    import trussfe
    from trussfe.data_files import data_ending
    from trussfe.design.implausible_values import undoubted
    from trussfe.report.design import sizes, verdict

    output.check_outputs([file], None, save)
    if save:
        data_ending(save)
    source = load_for_verdict(file)
    settings: DesignKeywords = {}
    if stock:
        settings["stock"] = grids.values(stock, partial(undoubted, TIMBER_SIZE, place="--stock"), "--stock")
    if widths:
        settings["widths"] = grids.values(widths, partial(undoubted, TIMBER_SIZE, place="--widths"), "--widths")
    with located(file):
        found = trussfe.design.size(source, pieces=pieces, move=move, types=types or (), threads=threads, **settings)
    if save and found.passed:
        found.source.save(save)
    if as_json:
        output.print_json(found.to_dict())
    else:
        output.show(*sizes.sizing(found), *verdict.brief(found.check))
    raise typer.Exit(Status.DONE if found.passed else Status.CHECK_FAILED)
