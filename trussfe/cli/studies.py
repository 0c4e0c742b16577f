from pathlib import Path
from typing import Annotated

import typer

from trussfe import disk
from trussfe.cli import output
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.report.blocks import Table


def command(
    folder: Annotated[Path, typer.Argument(help="Where to write a CSV table and a PNG chart of each figure.")] = Path(
        "studies"
    ),
    figure: Annotated[
        list[str] | None, typer.Option(metavar="NUMBER", help='Only this one, such as "3.4"; may repeat.')
    ] = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Compute Riberholt's figures 3.3 to 3.14, 4.1 and 4.2. The values are computed: the paper's own are lost."""
    output.start_matplotlib()
    import trussfe
    from trussfe.io.spreadsheets import write_csv
    from trussfe.methods.coefficients.w_truss import CAVEAT
    from trussfe.plot import canvas, pages

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}); choose another") from None
    disk.check_output(folder / "figure-3.3.csv")
    every = trussfe.methods.studies()
    chosen = [every[entries.reference(number, every, "--figure", "figure")] for number in figure or every]
    with output.progress("drawing") as progress:
        for done, study in enumerate(chosen, 1):
            rows = [{"origin": "computed"} | row for row in study.rows()]
            write_csv(folder / f"figure-{study.figure}.csv", list(rows[0]), [list(row.values()) for row in rows])
            canvas.save(pages.study_page(study), folder / f"figure-{study.figure}.png")
            progress(done, len(chosen))
    if as_json:
        output.print_json(
            {"figures": {s.figure: {"title": s.title, "origin": "computed", "rows": s.rows()} for s in chosen}}
        )
    else:
        listed = [[f"figure-{study.figure}", study.title] for study in chosen]
        output.show(
            Table(f"Computed, and written to {folder} as .csv and .png", ["file", "study"], listed, "ll"), CAVEAT
        )
