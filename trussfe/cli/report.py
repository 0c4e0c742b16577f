from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.cli.reading import load_for_verdict
from trussfe.errors import located


def command(
    file: output.ModelFile,
    target: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default FILE with the ending .html.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Write the whole listing: every load, force and check.")] = False,
) -> None:
    """Write the calculations for a checker as one HTML file, which prints on A4."""
    import trussfe

    source = load_for_verdict(file)
    target = target or file.with_suffix(".html")
    output.check_outputs([file], None, target)
    output.start_matplotlib()
    with located(file):
        trussfe.write_report(source, target, full=full)
    output.note(f"wrote {target}")
