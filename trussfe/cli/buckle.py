from functools import partial
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.errors import InputError, located
from trussfe.report.tables import Table


def command(
    file: output.ModelFile,
    case: output.Cases = None,
    modes: Annotated[int, typer.Option(min=1, max=20, help="How many modes to find.")] = 3,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
) -> None:
    """Find the factors on the load at which the frame buckles in its plane.

    The plot shows the lowest result's modes.
    """
    import trussfe
    from trussfe.model.frame import as_model

    output.check_outputs([file], plot)
    model = as_model(trussfe.load(file))
    with located(file):
        found = trussfe.buckle(model, case or None, modes=modes)
    buckling = [name for name in found if found[name].factors]
    leading = [name for name in buckling if name not in model.cases] or buckling
    lowest = min(leading, key=lambda name: found[name].factors[0], default=None)
    if plot:
        from trussfe.plot.diagrams import deflected
        from trussfe.plot.pages import frame_page

        if lowest is None:
            raise InputError("--plot: nothing is in compression, so there is no mode to draw; check the loads' signs")
        panels = [partial(deflected, mode) for mode in found[lowest].modes]
        output.save_picture(frame_page(model, panels), plot)
    if as_json:
        output.print_json({"results": {name: each.to_dict() for name, each in found.items()}})
        return
    rows = [[name, *([f"{f:.4g}" for f in each.factors] + ["none"] * modes)[:modes]] for name, each in found.items()]
    output.show(Table("Buckling factors, in the plane", ["result", *(f"mode {i + 1}" for i in range(modes))], rows))
    if lowest:
        lengths = found[lowest].effective_lengths
        rows = [
            [m, f"{model.length(m):.5g}", f"{length:.5g}", f"{length / model.length(m):.2f}"]
            for m, length in lengths.items()
        ]
        output.show(
            Table(f"{lowest}: compressed members, in mm", ["member", "length", "effective length", "ratio"], rows)
        )
        if found[lowest].factors[0] < 1:
            output.note(f'warning: the load of "{lowest}" is past the critical one')
