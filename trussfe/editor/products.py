"""The jobs of the page's buttons: sizes, the report and the cutting list."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from trussfe.design.production.order import cut
from trussfe.design.results import ratio
from trussfe.design.sizing.least_timber import size
from trussfe.editor.document import Change, Document, in_unit_of, value_at
from trussfe.errors import InputError
from trussfe.model.entries import Data
from trussfe.model.frame import as_model
from trussfe.report.pages.calculations import write_report
from trussfe.trusses.truss import Truss


def sized(document: Document, request: Data) -> Data:
    """The file's text with the least timber that passes."""
    source = document.source()
    found = size(source)
    if not found.passed:
        worst = found.check.governing
        raise InputError(
            f"no size in stock passes; the nearest has {ratio(worst.utilisation)} for {worst.check} of {worst.member}"
        )
    sizes: dict[tuple[str, ...], float | None] = {}
    for name, depth in found.depths.items():
        if isinstance(source, Truss):
            sizes["truss", f"{name}_depth"] = depth
            sizes["truss", "width"] = found.width
        else:
            sizes["sections", name, "h"] = depth
            sizes["sections", name, "b"] = as_model(found.source).sections[name].b
    data = document.data()
    changes = [Change(path, in_unit_of(value_at(data, *path), mm)) for path, mm in sizes.items() if mm]
    depths = ", ".join(f"{name} {depth:g}" for name, depth in found.depths.items())
    return {"text": document.changed(changes).text, "note": f"The least depths that pass are {depths} mm."}


def _page(write: Callable[[Path], None], name: str) -> Data:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "page.html")
        write(path)
        return {"html": path.read_text("utf-8"), "name": name}


def report(document: Document, request: Data) -> Data:
    return _page(partial(write_report, document.source()), f"{document.path.stem}-report.html")


def cutting_list(document: Document, request: Data) -> Data:
    return _page(cut(document.source()).write, f"{document.path.stem}-cutting-list.html")
