from functools import partial
from typing import Annotated

import typer

from trussfe.cli import output
from trussfe.errors import located
from trussfe.model import entries
from trussfe.report.blocks import Table

_MOST_PICTURES = 60


def command(
    file: output.ModelFile,
    case: Annotated[list[str] | None, typer.Option(help="A case to draw; by default each one.")] = None,
    as_json: output.JsonFlag = False,
    plot: output.PlotFile = None,
) -> None:
    """List the load cases, and show how the snow and the wind were derived. The plot draws each case."""
    import trussfe
    from trussfe.model.frame import as_model
    from trussfe.report.analysis import roof_loads
    from trussfe.report.calculation.equilibrium import resultants

    output.check_outputs([file], plot)
    model = as_model(trussfe.load(file))
    with located(file):
        drawn = [entries.reference(name, model.cases, "--case", "load case") for name in case or model.cases]
    if plot:
        from trussfe.plot import pages, structure

        if len(drawn) > _MOST_PICTURES:
            output.note(f"warning: only the first {_MOST_PICTURES} cases are drawn; choose others with --case")
        untitled = pages.without_title(model)
        panels = [partial(structure, untitled, case=name) for name in drawn[:_MOST_PICTURES]]
        output.save_picture(pages.frame_page(model, panels, 2 if len(panels) < 9 else 4, 5.0), plot)
    kinds = {name: own.kind for name, own in model.case_kinds.items()}
    totals = {name: each[:2].tolist() for name, each in resultants(model).items()}
    if as_json:
        cases = {name: {"kind": kinds.get(name), "x": x, "y": y} for name, (x, y) in totals.items()}
        output.print_json({"cases": cases} | roof_loads.derivation_data(model))
        return
    rows = [
        [name, kinds.get(name, ""), *(f"{round(f / 1e3, 2) + 0.0:.2f}" for f in total)]
        for name, total in totals.items()
    ]
    header = ["case", "kind", "to the right", "upwards"]
    output.show(*roof_loads.derivation_blocks(model), Table("Each case's whole load, in kN", header, rows, "ll"))
