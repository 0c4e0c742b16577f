from functools import partial
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.cli.reading import load_for_verdict
from trussfe.cli.status import Status
from trussfe.errors import located


def command(
    file: output.ModelFile,
    details: Annotated[
        bool, typer.Option("--details", help="Print every check with its values, the joints and the bracing.")
    ] = False,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
) -> None:
    """Check the timber by the code that the file's [design] table names, by default Eurocode 5. Exits 1 if it fails."""
    import trussfe
    from trussfe.report.design import verdict

    output.check_outputs([file], plot)
    source = load_for_verdict(file)
    with located(file):
        found = trussfe.design.check(source)
    if plot:
        from trussfe.plot import pages, utilisation

        output.save_picture(pages.frame_page(found.model, [partial(utilisation, found)], width=10), plot)
    if as_json:
        output.print_json(found.to_dict())
    elif details:
        output.show(*verdict.summary(found, details))
    else:
        output.show(*verdict.brief(found), "For the combinations, and every check with its values, add --details.")
    raise typer.Exit(Status.DONE if found.passed else Status.CHECK_FAILED)
