"""The answer to an edit, and the way that every answer carries its errors and warnings."""

import json
import warnings
from collections.abc import Callable
from functools import lru_cache

from trussfe.editor import drawing, edits, form
from trussfe.editor.document import Document, is_truss, list_at, value_at
from trussfe.errors import DoubtfulValue, TrussError, TrussWarning, UnstableError
from trussfe.model.entries import Data
from trussfe.model.frame import as_model

Job = Callable[[Document, Data], Data]
"""A function from the document and the page's request to the answer."""


def answer(job: Job, document: Document, request: Data) -> Data:
    """Run a job, and add its errors and warnings to its answer. Python's warnings are shared, so use one thread."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TrussWarning)
        try:
            found = job(document, request)
        except UnstableError as error:
            found = {"error": str(error), "is_unstable": True, "movement": error.movement}
        except DoubtfulValue as error:
            found = {"error": str(error), "is_doubtful": True}
        except TrussError as error:
            found = {"error": str(error)}
    said = (str(each.message) for each in caught if issubclass(each.category, TrussWarning))
    return found | {"warnings": list(dict.fromkeys([*said, *found.get("warnings", ())]))}


def _handles(data: Data) -> list[Data]:
    shown = ("name", "x", "y", "axes", "is_support")
    return [{name: getattr(handle, name) for name in shown} for handle in edits.handles_of(data)]


@lru_cache(maxsize=1)
def _apply_cached(document: Document, edit: str) -> edits.EditedDocument:
    """Apply an edit once, though it comes twice: to be drawn, and to be checked."""
    with warnings.catch_warnings(action="ignore"):  # They would speak of the text before it.
        return edits.apply_edit(document, json.loads(edit))


def after_edit(document: Document, request: Data) -> edits.EditedDocument:
    """The document after the request's edit, if it has one."""
    if not request.get("edit"):
        return edits.EditedDocument(document)
    return _apply_cached(document, json.dumps(request["edit"]))


def edited(document: Document, request: Data) -> Data:
    """The text after the request's edit, if it has one, with its form and its drawing.

    A text that is no model comes back too, with its `fault`. An edit that cannot be made is an error.
    """
    document, note = after_edit(document, request)
    found: Data = {"text": document.text, "note": note}
    try:
        data = document.data()
    except TrussError as error:
        return found | {"fault": str(error)}
    groups = form.groups(data, **request.get("selected") or {})
    found |= {
        "title": str(value_at(data, "title") or ""),
        "is_truss": is_truss(data),
        "type": form.truss_type(data),
        "has_plates": value_at(data, "plates") is not None,
        "has_springs": value_at(data, "plates", "kser") is not None,
        "lengths": {table: len(list_at(data, table)) for table in ("loads", "members")},
        "form": [group._asdict() | {"fields": [field._asdict() for field in group.fields]} for group in groups],
    }
    try:
        return found | {"drawing": drawing.of_model(as_model(document.source())) | {"handles": _handles(data)}}
    except TrussError as error:
        if not is_truss(data):
            found["drawing"] = drawing.sketch(data) | {"handles": _handles(data)}
        return found | {"fault": str(error)}
