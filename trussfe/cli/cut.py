from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.cli.reading import load_for_verdict
from trussfe.cli.status import Status
from trussfe.errors import InputError, located, warn


def command(
    file: output.ModelFile,
    as_json: output.JsonFlag = False,
    page: Annotated[
        Path | None, typer.Option("--page", metavar="FILE.html", help="Write the drawing, lists and joints for A4.")
    ] = None,
    csv: Annotated[Path | None, typer.Option("--csv", metavar="FILE.csv", help="Write the lists as CSV.")] = None,
    dxf: Annotated[Path | None, typer.Option("--dxf", metavar="FILE.dxf", help="Write the drawing as DXF.")] = None,
) -> None:
    """List the pieces and the plates for the factory. A file with loads is checked too. Exits 1 if it fails."""
    from trussfe.design.production.order import cut
    from trussfe.io.dxf_file import require_ezdxf
    from trussfe.report.design import factory

    targets = {ending: path for ending, path in {".html": page, ".csv": csv, ".dxf": dxf}.items() if path}
    output.check_outputs([file], None, *targets.values())
    for ending, path in targets.items():
        if path.suffix.lower() != ending:
            raise InputError(f"{path}: its ending does not suit its option; end it in {ending}")
    if dxf:
        require_ezdxf()
    if page:
        output.start_matplotlib()
    source = load_for_verdict(file)
    with located(file):
        order = cut(source)
    for path in targets.values():
        order.write(path)
        output.note(f"wrote {path}")
    if as_json:
        for fault in order.timber.faults:
            warn(fault)
        output.print_json(order.to_dict())
    else:
        warnings = (f"Warning: {caution}" for caution in order.cautions)
        output.show(*factory.lists(order.model, order.timber, order.plates), *warnings, order.verdict)
    raise typer.Exit(Status.CHECK_FAILED if order.fails else Status.DONE)
