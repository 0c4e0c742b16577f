import math
from functools import partial
from typing import Annotated

import typer

from trussfe.cli import grids, output, rows
from trussfe.errors import InputError, located, warn
from trussfe.model import units


def _number(key: str, text: str) -> float:
    """By the key's own declaration. With a unit in brackets after the key, the number is plain."""
    from trussfe.io.declarations import form_at
    from trussfe.model.keys import Either, Number
    from trussfe.trusses.w_keys import NUMBERS

    place = f"--vary {key}"
    if key.endswith("]"):
        return units.slope(text, place)
    form = NUMBERS[key] if key in ("q_top", "q_bottom") else form_at(key if "." in key else f"truss.{key}")
    form = form.single if isinstance(form, Either) else form
    if not isinstance(form, Number):
        raise InputError(f"{place}: it is no number of a truss file; name one, such as span or pitch")
    if form.kind is units.AREA_LOAD:
        raise InputError(f'{place}: an area load must carry its unit; write the key as "{key} [kN/m2]"')
    value = form.read(text, place)
    for doubt in form.doubts(text, place, math.inf):
        warn(doubt.text)
    return float(value)


def command(
    file: output.ModelFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='A number of [truss], q_top or q_bottom, as "pitch=15,20" or "span=6000..9000@7".',
        ),
    ] = None,
    as_json: output.JsonFlag = False,
    csv: rows.Csv = None,
    plot: output.PlotFile = None,
    against: rows.Against = None,
    threads: output.Threads = None,
) -> None:
    """Compute moment coefficients by bay for a truss file, under its dead load, snow, ceiling load and slip."""
    import trussfe

    output.check_outputs([file], plot, rows.as_file(csv))
    lists = {}
    for item in vary or ():
        key, found, text = item.partition("=")
        if not found:
            raise InputError(f'--vary {item}: it has no values; write it as "pitch=15,20,25"')
        lists[key] = grids.values(text, partial(_number, key), f"--vary {key}")
    truss = trussfe.load(file)
    with located(file), output.progress("solving") as progress:
        k = trussfe.bay_coefficients(truss, grids.as_grid(lists), threads=threads, progress=progress)  # type: ignore[arg-type]
    rows.present(k, k._inputs, as_json, csv, plot, against)
