"""Giving a truss another type."""

import warnings
from collections.abc import Iterator

from trussfe.editor import form
from trussfe.editor.document import Change, table_at, value_at
from trussfe.editor.fields import as_typed
from trussfe.errors import TrussError
from trussfe.model.entries import Data
from trussfe.trusses.truss import unloaded
from trussfe.trusses.truss_keys import TYPES_WITH, USUAL_PITCHES, TrussKeys

_OF_ONE_PATTERN = ("top_points", "bottom_points", "panels")
_USUAL_PITCH = 22.5


def _can_be_built(data: Data, keys: Data) -> bool:
    """Whether the truss can be built when `keys` replace those of `[truss]`. None removes a key."""
    truss = {key.casefold(): value for key, value in table_at(data, "truss").items()} | keys
    given = {key: value for key, value in truss.items() if value is not None}
    try:
        with warnings.catch_warnings(action="ignore"):
            unloaded({"materials": table_at(data, "materials"), "truss": given})
    except TrussError:
        return False
    return True


def set_type(data: Data, edit: Data) -> Iterator[Change]:
    """Change the type, dropping the keys that it lacks. The pitch stays, unless that type cannot be built with it."""
    new = TrussKeys.type.read(edit["type"], "truss")
    if new == form.truss_type(data):
        return
    lacking = [key.name for key, types in TYPES_WITH.items() if new not in types]
    keys: Data = {"type": new} | dict.fromkeys((*lacking, *_OF_ONE_PATTERN))
    repitched = keys | {"pitch": USUAL_PITCHES.get(new, _USUAL_PITCH), "slope": None}
    if not _can_be_built(data, keys) and _can_be_built(data, repitched):
        keys = repitched
    yield from (Change(("truss", name), value) for name, value in keys.items())


def what_else_changed(before: Data, after: Data) -> Iterator[str]:
    """A sentence on each key of `[truss]` that changed with the type."""
    for name in TrussKeys.KEYS:
        old = value_at(before, "truss", name)
        new = value_at(after, "truss", name)
        if name == "type" or old == new:
            continue
        if new is None:
            yield f"{name} = {as_typed(old)} was removed, as it does not suit this type."
        else:
            yield f"The {name} is now {as_typed(new)}°, as this type cannot be built with the one that it had."
