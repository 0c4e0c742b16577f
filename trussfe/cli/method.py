from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import grids, output
from trussfe.errors import InputError, warn
from trussfe.model import entries


@grids.with_w_options
def command(
    name: Annotated[str, typer.Argument(metavar="formula|three-moment")],
    family: Annotated[
        str | None, typer.Option(metavar="default|wide", help="Without it, the narrowest that holds the truss.")
    ] = None,
    page: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the method as one A4 page of HTML.")] = None,
    worked: Annotated[bool, typer.Option("--worked", help="Work it for Riberholt's reference truss.")] = False,
    **options: str | None,
) -> None:
    """Print one of trussfe's own hand methods for a W-truss. Given a truss's parameters, work it for that truss."""
    from trussfe.methods.calibration.w_family import FAMILIES
    from trussfe.methods.coefficients.w_truss import frame_moments
    from trussfe.methods.hand import bounding, hand_methods
    from trussfe.report.methods import hand_methods as shown
    from trussfe.trusses.w_truss import geometry_of

    output.check_outputs([], None, page)
    name = entries.keyword(name, hand_methods.LABELS, "method")
    lists = grids.w_lists(options)
    truss = grids.w_grid(lists)
    if truss.shape:
        raise InputError("options: a method is worked for one truss; give each one value")
    g = geometry_of(truss)
    bounding.require_plain_loads(g)
    family = entries.keyword(family, FAMILIES, "--family") if family else bounding.narrowest_family(g)
    method = hand_methods.shipped(name, family)
    if page:
        shown.write_page(method, page)
    if worked or lists:
        for limit in FAMILIES[family].outside(g):
            warn(f"the truss is outside the {family} family, so the frame may lie outside the bounds ({limit})")
        frame = {place: float(moment) for place, moment in frame_moments(truss).items()}
        output.show(*shown.worked(method, g, frame))
    elif not page:
        output.show(*shown.page_blocks(method))
