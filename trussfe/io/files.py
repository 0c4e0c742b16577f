"""Model files: frame files and truss files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from trussfe import backups
from trussfe.actions.annex import with_file_named, with_file_read
from trussfe.data_files import read_data, write_data
from trussfe.decoding import using_encoding
from trussfe.disk import PathLike
from trussfe.errors import listening, located, warn
from trussfe.model.entries import Data
from trussfe.model.frame import Model, as_model

if TYPE_CHECKING:
    from trussfe.trusses.truss import Truss


def _keep_warnings(source: Model | Truss, warnings: list[str]) -> None:
    if warnings:
        from trussfe.trusses.truss import note_warnings

        note_warnings(source, warnings)


def source_of(data: Data, folder: Path) -> Model | Truss:
    """Build the model or the truss that the data of a file in `folder` describes."""
    with listening() as of_annex_file:
        data = with_file_read(data, folder)
    source: Model | Truss
    tables = {key.casefold() for key in data}
    if "truss" in tables or ("roof" in tables and not tables & {"nodes", "members"}):
        from trussfe.trusses.truss import Truss

        source = Truss.from_dict(data)
    else:
        source = Model.from_dict(data)
    _keep_warnings(source, of_annex_file)
    model = as_model(source)
    if model.design or model.plates:
        from trussfe.design.implausible_values import of_settings
        from trussfe.design.settings import read_settings

        read_settings(model)
        for doubt in of_settings(model):
            warn(doubt.text)
    if model.simulation:
        from trussfe.reliability.settings import read_variation

        with listening() as warnings:
            read_variation(model)
        _keep_warnings(source, warnings)
    return source


def load(path: PathLike, *, encoding: str | None = None) -> Model | Truss:
    """Read a frame file as a `Model`, or a truss file as a `Truss`. Both have `solve()`.

    `encoding`, such as "cp1250", is for a file that is not Unicode and whose words do not show its code page.
    """
    with using_encoding(encoding), listening() as warnings:
        data = read_data(path)
    with located(path):
        source = source_of(data, Path(path).parent)
    _keep_warnings(source, warnings)
    backups.note_origin(source, path)
    return source


def save(source: Model | Truss, path: PathLike) -> None:
    """Write a model as a frame file, or a truss as a truss file: TOML or JSON by the ending of `path`."""
    with backups.saving(source, path):
        write_data(path, with_file_named(source.to_dict(), Path(path).parent))
