from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import grids, output, reading, rows
from trussfe.errors import InputError
from trussfe.report.blocks import in_words


@grids.with_w_options
def command(
    trusses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file or .xlsx workbook of trusses, instead of a grid.")
    ] = None,
    sheet: reading.SheetName = None,
    attic_factor: Annotated[
        float | None, typer.Option(help="Take off the attic load's moment by equation 3.3: 0.8.")
    ] = None,
    zeros: Annotated[
        bool, typer.Option("--zeros", help="Give the places of zero moment instead, in mm from the left heel.")
    ] = False,
    as_json: output.JsonFlag = False,
    csv: rows.Csv = None,
    plot: output.PlotFile = None,
    against: rows.Against = None,
    threads: output.Threads = None,
    **options: str | None,
) -> None:
    """Compute Riberholt's moment coefficients: for his reference truss, or for every combination of the values given.

    Each value may be a list, "1:4,1:3", or a range with a count, "6000..12000@7" (11 values if it has none).
    """
    import numpy as np

    import trussfe
    from trussfe.io.truss_lists import read_truss_list
    from trussfe.methods.coefficients.w_truss import CAVEAT
    from trussfe.solver.batch.labelled import inputs_of
    from trussfe.trusses.w_truss import PARAMETERS, SLIPS, geometry_of, values_warned_of

    output.check_outputs([trusses], plot, rows.as_file(csv))
    lists = grids.w_lists(options)
    if trusses and any(len(values) > 1 for values in lists.values()):
        raise InputError("--trusses: the file lists the trusses; give the other options one value each")
    if sheet and not trusses:
        raise InputError("--sheet: it names a sheet of the list of trusses; give that with --trusses")
    if zeros and plot:
        raise InputError("--plot: it draws the coefficients; leave out --zeros")
    listed = read_truss_list(trusses, sheet) if trusses else None
    with values_warned_of():
        truss = listed.trusses.replace(**{k: v[0] for k, v in lists.items()}) if listed else grids.w_grid(lists)
    with output.progress("solving") as progress:
        k = trussfe.moment_coefficients(truss, attic_factor=attic_factor, threads=threads, progress=progress)
    if zeros:
        places = trussfe.methods.zero_moments(truss)
        k = trussfe.Sweep(list(places), np.array(list(places.values())), inputs_of(k))
    geometry = geometry_of(truss)._asdict()
    parameters = {}
    for name in PARAMETERS:
        if name != "slip":
            parameters[name] = geometry[name]
        elif isinstance(truss.slip, tuple):
            parameters |= {joint: geometry[joint] for joint in SLIPS}
        else:
            parameters[name] = truss.slip
    labels = listed.labels if listed else None
    if rows.present(k, parameters, as_json, csv, plot, against, labels, rows.ZEROS if zeros else rows.K_MOM):
        same = {name: value for name, value in parameters.items() if isinstance(value, float | str)}
        if same.get("q_attic") == 0:
            same = {name: value for name, value in same.items() if "attic" not in name}
        output.show(
            "Bays 1 and 2 are the top chord from the support to the ridge, and 3 and 4 the bottom chord from the "
            f"support to the middle. {CAVEAT}",
            f"In N, mm and MPa: {in_words(same)}.",
        )
