"""Removing the entries that only served a part or a value that an edit took away."""

from collections.abc import Iterator

from trussfe.editor.document import Change, Document, is_truss, list_at, table_at, value_at
from trussfe.editor.form import SETTINGS
from trussfe.errors import TrussError
from trussfe.model.entries import Data
from trussfe.model.frame import as_model
from trussfe.model.frame_keys import NodeLoadKeys


def case_of(load: object) -> str:
    return str(value_at(load, "case") or NodeLoadKeys.case.written)


def _emptied_cases(before: Data, after: Document) -> set[str]:
    """The cases that have lost their last load. Those that `[roof]`, `[site]` or `[truss]` fill have not."""
    data = after.data()
    emptied = set(map(case_of, list_at(before, "loads"))) - set(map(case_of, list_at(data, "loads")))
    if not emptied or not (is_truss(data) or any(value_at(data, table) is not None for table in ("roof", "site"))):
        return emptied
    try:
        return emptied - set(as_model(after.source("loads", "cases", "combinations")).cases)
    except TrussError:
        return set()


def of_cases(before: Data, after: Document, is_removal: bool) -> Iterator[Change]:
    """Remove the kinds and factors of cases that have no load left. A case that was only renamed keeps its factors."""
    data = after.data()
    emptied = _emptied_cases(before, after)
    for name, factors in table_at(data, "combinations").items():
        named = set(factors) if isinstance(factors, dict) else set()
        if not is_removal:
            emptied -= named
        elif named and named <= emptied:
            yield Change(("combinations", name), None)
        else:
            yield from (Change(("combinations", name, case), None) for case in named & emptied)
    yield from (Change(("cases", case), None) for case in emptied)


def of_members(before: Data, after: Data) -> Iterator[Change]:
    """Remove the design settings of members that are gone."""
    left = [value_at(member, "name") for member in list_at(after, "members")]
    for member in list_at(before, "members"):
        if (name := value_at(member, "name")) not in left:
            yield Change(("design", "members", str(name)), None)


def empty_tables(before: Data, after: Data) -> Iterator[Change]:
    """Remove the tables that have lost their last key. Even an empty `[roof]` would add the timber's weight."""
    for table in (*SETTINGS, "loads", "cases", "combinations"):
        if value_at(after, table) in ({}, []) and value_at(before, table):
            yield Change((table,), None)
