"""National annexes as tables, and as data."""

from collections import Counter
from collections.abc import Iterable, Iterator

from trussfe.actions.annex import Annex, AnnexValue
from trussfe.actions.annex_keys import STANDINGS, AnnexKeys
from trussfe.model.entries import Data
from trussfe.report.blocks import Block, Table


def _entries(annex: Annex) -> Iterator[AnnexValue[object]]:
    for name in AnnexKeys.KEYS:
        yield from annex.values.get(name, ())


def list_table(annexes: Iterable[Annex]) -> Table:
    standings = STANDINGS[1:]
    rows = []
    for annex in annexes:
        counts = Counter(each.standing for each in _entries(annex) if not each.inherited)
        rows.append([annex.name, annex.title, *(str(counts[standing]) for standing in standings)])
    return Table("The annexes, and how many of their values have each standing", ["annex", "", *standings], rows, "ll")


def annex_blocks(annex: Annex) -> Iterator[Block]:
    rows = []
    for each in _entries(annex):
        source = f"EN: {each.source}" if each.inherited else each.source
        rows.append([each.name, each.written, each.conditions, each.standing, source])
    yield Table(f"{annex.label}: {annex.title}", ["key", "value", "when", "standing", "source"], rows, "lllll")
    if notes := [f"{each.name}: {each.note}" for each in _entries(annex) if each.note]:
        yield "Notes:"
        yield notes
    yield "Of a key's values, the last whose condition is met holds. All are second-hand, unless you have checked them."


def annex_data(annex: Annex) -> Data:
    """An annex as data for JSON. Values are in N, mm and MPa, but altitudes are in m."""
    values = [
        {field: getattr(each, field) for field in ("name", "value", "standing", "source", "note", "inherited")}
        | {"when": vars(each.when)}
        for each in _entries(annex)
    ]
    return {"name": annex.name, "title": annex.title, "values": values}
