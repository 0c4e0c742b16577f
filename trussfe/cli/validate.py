from functools import partial

import typer

from trussfe.cli import output
from trussfe.cli.status import Status


def command(as_json: output.JsonFlag = False, plot: output.PlotFile = None) -> None:
    """Compute every published figure afresh. Exits 1 if a check fails. The plot is of Picardo's deflections."""
    from trussfe.report.research import validation
    from trussfe.validation import picardo, suite

    output.check_outputs([], plot)
    found = suite.validate()
    if plot:
        from trussfe.plot import measured_against_predicted, pages

        tests = picardo.predict_picardo()
        draw = partial(measured_against_predicted, tests.measured, tests.predicted)
        output.save_picture(pages.chart_page(draw, (5.5, 5.5)), plot)
    if as_json:
        output.print_json(found.to_dict())
    else:
        output.show(*validation.summary(found))
    raise typer.Exit(Status.DONE if found.passed else Status.CHECK_FAILED)
