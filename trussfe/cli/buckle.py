from functools import partial
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.errors import InputError, located
from trussfe.report.blocks import Table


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
        from trussfe.plot import deflected
        from trussfe.plot.pages import frame_page

        if lowest is None:
            raise InputError("--plot: nothing is in compression, so there is no mode to draw; check the loads' signs")
        panels = [partial(deflected, mode) for mode in found[lowest].modes]
        output.save_picture(frame_page(model, panels), plot)
    if as_json:
        output.print_json({"results": {name: each.to_dict() for name, each in found.items()}})
        return
    rows = []
    for name, each in found.items():
        factors = [f"{factor:.4g}" for factor in each.factors[:modes]]
        missing = ["none"] * (modes - len(factors))
        rows.append([name, *factors, *missing])
    header = ["result", *(f"mode {number + 1}" for number in range(modes))]
    output.show(Table("Buckling factors, in the plane", header, rows))
    if lowest:
        rows = []
        for member, effective in found[lowest].effective_lengths.items():
            length = model.length(member)
            rows.append([member, f"{length:.5g}", f"{effective:.5g}", f"{effective / length:.2f}"])
        header = ["member", "length", "effective length", "ratio"]
        output.show(Table(f"{lowest}: compressed members, in mm", header, rows))
        if found[lowest].factors[0] < 1:
            output.note(f'warning: the load of "{lowest}" is past the critical one')
