"""Every table of keys that a user can write, and the way from a dotted path to its key."""

from typing import Any

from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.site_keys import SiteKeys
from trussfe.design.connections.plates.keys import PlatesKeys
from trussfe.design.settings import DesignKeys
from trussfe.model.document import FrameFileKeys
from trussfe.model.keys import Form, Keys, TableOf
from trussfe.model.keys.tables import tables_in
from trussfe.reliability.settings import SimulationKeys
from trussfe.trusses.truss import TrussFileKeys

_SETTINGS: dict[str, type[Keys]] = {
    "roof": RoofKeys,
    "site": SiteKeys,
    "design": DesignKeys,
    "plates": PlatesKeys,
    "simulation": SimulationKeys,
}


def every_table() -> list[TableOf[Any]]:
    """Return every table of keys, each after the tables that it holds."""
    roots = (*_SETTINGS.values(), FrameFileKeys, TrussFileKeys)
    return list({table.keys: table for root in roots for table in tables_in(TableOf(root))}.values())


def form_at(path: str) -> Form[Any] | None:
    """Return the form of the key at a path into a truss file, such as "truss.overhang.0", if there is one."""
    first, *steps = path.split(".")
    settings = _SETTINGS.get(first.casefold())
    form = TableOf(settings) if settings else TableOf(TrussFileKeys).at(first)
    for step in steps:
        form = form and form.at(step)
    return form
