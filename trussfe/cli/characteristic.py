from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from trussfe.cli import output, reading
from trussfe.errors import located
from trussfe.report.blocks import Table


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A CSV file or .xlsx workbook with a row for each test.")
    ],
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The results; needed if several columns hold numbers.")
    ] = None,
    calculated: Annotated[
        str | None, typer.Option(metavar="NAME", help="A column of calculated values, for the model factor D.")
    ] = None,
    stopped: Annotated[
        str | None, typer.Option(metavar="NAME", help='A column with "yes" for tests that ended before failure.')
    ] = None,
    distribution: Annotated[str, typer.Option(help='"normal" or "lognormal".')] = "normal",
    variation: Annotated[
        float | None, typer.Option(help="The coefficient of variation, if it is known beforehand.")
    ] = None,
    method: Annotated[str, typer.Option(help='"confidence", or "eurocode" for the factors of EN 1990.')] = "confidence",
    fractile: Annotated[float, typer.Option(help="0.5 gives a cautious mean, for stiffness.")] = 0.05,
    confidence: float = 0.75,
    sheet: reading.SheetName = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Derive a characteristic value from test results: by default the normal 5 % fractile at 75 % confidence."""
    from trussfe.io.measurements import NamedHeadings, read_measurements
    from trussfe.reliability import testing

    columns = NamedHeadings(column, calculated, stopped)
    tests = read_measurements(file, columns, sheet, positive=distribution.casefold() == "lognormal")
    derive = partial(testing.characteristic, tests.results)
    if tests.calculated:
        derive = partial(testing.model_factor, tests.results, tests.calculated)
    with located(tests.place):
        found = derive(
            distribution=distribution,
            variation=variation,
            method=method,
            fractile=fractile,
            confidence=confidence,
            stopped=tests.stopped,
        )
    if as_json:
        output.print_json(found._asdict())
        return
    what = (tests.heading or "the values") + (f" over {calculated}, the model factor D" if calculated else "")
    how = "by the Eurocode's factors" if method.casefold() == "eurocode" else f"at {confidence:.0%} confidence"
    rows = [
        [name, f"{v:.5g}" if isinstance(v, float) else str(v)]
        for name, v in found._asdict().items()
        if v or name != "stopped"
    ]
    output.show(Table(f"The {100 * fractile:g} % fractile of {what}, {how}", ["", "value"], rows))
