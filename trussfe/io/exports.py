"""The export of results and models, in every format but that of a model file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from trussfe.disk import PathLike
from trussfe.errors import InputError
from trussfe.model import checks
from trussfe.model.frame import Model, as_model
from trussfe.solver.results.result import CaseResult, Result

if TYPE_CHECKING:
    from trussfe import Truss


def export(source: Result | Model | Truss, path: PathLike) -> None:
    """Write by the ending of `path`: a result as .csv or .vtu, and a model or truss as .dxf or .vtu."""
    from trussfe.io import dxf, results_csv, vtu

    ending = Path(path).suffix.lower()
    if isinstance(source, CaseResult):
        raise InputError("export: this is one case; give a whole result, such as trussfe.solve(model, [name])")
    if isinstance(source, Result) and ending == ".csv":
        results_csv.write_results(source, path)
    elif isinstance(source, Result) and ending == ".vtu":
        vtu.write_vtu(source, path)
    elif ending in (".dxf", ".vtu"):
        model = as_model(source)
        checks.check_whole(model)
        write = dxf.write_dxf if ending == ".dxf" else vtu.write_mesh
        write(model, path)
    else:
        raise InputError(
            f"{path}: its ending names no format for this; use .csv or .vtu for results, and .dxf or .vtu for a model"
        )
