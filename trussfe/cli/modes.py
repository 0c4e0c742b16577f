from functools import partial
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.errors import located


def command(
    file: output.ModelFile,
    modes: Annotated[int, typer.Option(min=1, max=20, help="How many modes to find.")] = 3,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
) -> None:
    """Find the lowest natural frequencies in the plane, in Hz. The plot shows their shapes.

    The mass is the materials' density, with the permanent loads that are not self-weight.
    """
    import trussfe
    from trussfe.report.analysis.vibration import summary

    output.check_outputs([file], plot)
    source = trussfe.load(file)
    with located(file):
        found = trussfe.modes(source, modes=modes)
    if plot:
        from trussfe.plot import deflected, pages

        panels = [partial(deflected, mode) for mode in found.modes]
        output.save_picture(pages.frame_page(found.modes[0].model, panels), plot)
    if as_json:
        output.print_json(found.to_dict())
    else:
        output.show(*summary(found))
