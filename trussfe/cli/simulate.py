from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from trussfe.cli import output
from trussfe.cli.reading import load_for_verdict
from trussfe.errors import located

if TYPE_CHECKING:
    from trussfe.keywords import SimulationKeywords


def command(
    file: output.ModelFile,
    samples: Annotated[int, typer.Option("--samples", "-n", min=2)] = 100_000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    method: Annotated[
        str | None, typer.Option(help='"sampling", or "form" for rare failures. It replaces the file\'s.')
    ] = None,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
    threads: output.Threads = None,
) -> None:
    """Draw random frames as the file's [simulation] table says, and find how they scatter and how often they fail."""
    import trussfe
    from trussfe.reliability.settings import SimulationKeys
    from trussfe.report.research import reliability

    output.check_outputs([file], plot)
    source = load_for_verdict(file)
    settings: SimulationKeywords = (
        {} if method is None else {"method": SimulationKeys.KEYS["method"].form.read(method, "--method")}
    )
    with located(file), output.progress("samples") as progress:
        found = trussfe.reliability.simulate(source, samples, seed=seed, threads=threads, progress=progress, **settings)
    if plot:
        from trussfe.plot import pages, simulation

        shown = next(iter(found.distributions), "importance")
        output.save_picture(pages.chart_page(partial(simulation, found, shown)), plot)
    if as_json:
        output.print_json(found.to_dict())
    else:
        output.show(*reliability.simulation(found))
