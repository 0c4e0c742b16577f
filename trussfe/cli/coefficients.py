from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe.cli import grids, output, reading, rows
from trussfe.errors import located
from trussfe.report.blocks import Table

if TYPE_CHECKING:
    from trussfe.solver.batch.labelled import Sweep

_MOST_TRUSSES = 200
_ZEROS = "Places of zero moment, where a splice is bent least, in mm on plan from the left heel"


def _zeros_table(zeros: Sweep) -> Table:
    """The table of places of zero moment, with a row for each truss and chord."""
    import numpy as np

    varied = {name: values for name, values in zeros.inputs.items() if values.min() < values.max()}
    lines = []
    for index in range(min(math.prod(zeros.shape), _MOST_TRUSSES)):
        keys = [f"{values.flat[index]:.5g}" for values in varied.values()]
        for chord in ("top", "bottom"):
            places = [np.asarray(zeros[name]).flat[index] for name in zeros if name.startswith(chord)]
            lines.append([*keys, chord, ", ".join(f"{x:.0f}" for x in places if math.isfinite(x)) or "none"])
    return Table(_ZEROS, [*varied, "chord", "places"], lines, "r" * len(varied) + "ll")


def command(
    file: output.ModelFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='A number of [truss], q_top or q_bottom, as "pitch=15,20" or "span=6000..9000@7".',
        ),
    ] = None,
    zeros: Annotated[
        bool, typer.Option("--zeros", help="Give the places of zero moment for many trusses too, and in JSON and CSV.")
    ] = False,
    as_json: output.JsonFlag = False,
    csv: rows.Csv = None,
    plot: output.PlotFile = None,
    against: rows.Against = None,
    threads: output.Threads = None,
) -> None:
    """Compute moment coefficients by bay for a truss file, under its dead load, snow, ceiling load and slip."""
    import trussfe
    from trussfe.methods.calibration.varied import read_number
    from trussfe.methods.coefficients.zero_places import bay_zeros
    from trussfe.solver.batch.labelled import inputs_of

    output.check_outputs([file], plot, rows.as_file(csv))
    grid = grids.as_grid(grids.varied(vary, read_number))
    truss = reading.truss_file(file)
    with located(file), output.progress("solving") as progress:
        k = trussfe.bay_coefficients(truss, grid, threads=threads, progress=progress)
        places = bay_zeros(truss, grid, threads=threads) if zeros or not k.shape else None
    more = dict(places) if zeros and places else {}
    figures = rows.K_MOM._replace(places=tuple(dict.fromkeys(name.rpartition("_")[2] for name in k)))
    if rows.present(k, inputs_of(k), as_json, csv, plot, against, figures=figures, more=more) and places:
        output.show(_zeros_table(places))
