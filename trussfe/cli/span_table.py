from functools import partial
from typing import Annotated, Any

import typer

from trussfe.cli import grids, output
from trussfe.cli.reading import load_for_verdict
from trussfe.errors import located
from trussfe.model import units

_Loads = Annotated[str | None, typer.Option(metavar="LOADS", help='With units, as "1 kN/m2,2 kN/m2".')]


def command(
    file: output.ModelFile,
    sizes: Annotated[str | None, typer.Option(help="Depths as top/bottom/web: 120/95/70,145/120/95.")] = None,
    pitch: Annotated[
        str | None, typer.Option(metavar="DEGREES", help="A list, 15,22.5,30, or a range, 15..35@5.")
    ] = None,
    dead: _Loads = None,
    snow: _Loads = None,
    step: Annotated[str, typer.Option(metavar="LENGTH", help="Between the spans tried.")] = "100",
    longest: Annotated[str, typer.Option(metavar="LENGTH", help="The longest span tried.")] = "20 m",
    as_json: output.JsonFlag = False,
    csv: output.CsvFile = None,
    threads: output.Threads = None,
) -> None:
    """Tabulate the greatest span that passes `trussfe check`. What is not given is the truss file's own."""
    import trussfe
    from trussfe.actions.roof_keys import AREA_LOAD
    from trussfe.design.implausible_values import undoubted
    from trussfe.report.design.sizes import span_tables

    output.check_outputs([file], None, csv)
    lists: dict[str, Any] = {}
    if sizes:
        lists["sizes"] = grids.values(sizes, lambda size: size.split("/"), "--sizes")
    if pitch:
        lists["pitches"] = grids.values(pitch, lambda value: units.quantity(value, units.ANGLE, "--pitch"), "--pitch")
    for key, text in (("dead", dead), ("snow", snow)):
        if text:
            loads = grids.values(text, partial(undoubted, AREA_LOAD, place=f"--{key}"), f"--{key}")
            lists[key] = [units.Measured(load, "MPa") for load in loads]
    truss: Any = load_for_verdict(file)
    with located(file), output.progress("cells") as progress:
        table = trussfe.design.span_table(
            truss, **lists, step=step, longest=longest, threads=threads, progress=progress
        )
    if csv:
        from trussfe.io.spreadsheets import write_csv

        write_csv(csv, table.cells[0]._fields, table.cells)
    if as_json:
        output.print_json(table.to_dict())
    else:
        output.show(*span_tables(table))
