"""The blocks that the terminal, notebooks and pages show: tables, paragraphs and lists, and the text of their cells."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple


class Table(NamedTuple):
    """A table of text. `align` has "l" or "r" for each column; those that it leaves out are "r"."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = "l"

    def is_text(self, column: int) -> bool:
        return self.align[column : column + 1] == "l"


class Picture(NamedTuple):
    source: str
    """An address that holds the image itself."""
    description: str
    share: float
    """The picture's share of the page's width."""


class Equations(NamedTuple):
    equations: Sequence[str]


class Working(NamedTuple):
    formula: str
    numbers: str
    """The formula with each symbol's value in its place. It is empty if the check has no formula."""
    given: str
    """The values that lie behind those in the formula."""


class WorkedCheck(NamedTuple):
    subject: str
    where: str
    """The check, its clause, its place and its combination."""
    working: Working
    utilisation: str
    fails: bool
    others: str
    """The subject's other checks."""


Block = Table | Picture | Equations | WorkedCheck | str | list[str]
"""A part of a page, in which a string is a paragraph. The terminal shows only tables, paragraphs and lists."""
_LONGEST_NAME = 48


class PageSection(NamedTuple):
    """A section of a page to print. Its heading may be empty."""

    heading: str
    blocks: Sequence[Block]
    side_by_side: bool = False


def fixed(values: Iterable[float], unit: float = 1.0, digits: int = 4, noise: float = 0.0) -> list[str]:
    """Write numbers with the same decimals, the largest to about `digits` figures. What lies within `noise` is zero."""
    scaled = [0.0 if abs(value) <= noise else value / unit for value in values]
    largest = max((abs(value) for value in scaled if math.isfinite(value)), default=0.0)
    decimals = max(0, digits - 1 - math.floor(math.log10(largest))) if largest else 0
    if decimals > 9:
        return [f"{value:.{digits - 1}e}" for value in scaled]
    return [f"{round(value, decimals) + 0.0:.{decimals}f}" for value in scaled]


class CombinationTags:
    """Numbers that stand in tables for those of the combinations' `names` that are too long for a column."""

    def __init__(self, names: Iterable[str]) -> None:
        self._long = {name for name in names if len(name) > _LONGEST_NAME}
        self._tags: dict[str, str] = {}

    def _tag(self, cell: str) -> str:
        if cell not in self._long:
            return cell
        return self._tags.setdefault(cell, f"[{len(self._tags) + 1}]")

    def _tagged(self, table: Table) -> Table:
        return table._replace(rows=[list(map(self._tag, row)) for row in table.rows])

    def put_in(self, blocks: Iterable[Block]) -> list[Block]:
        return [self._tagged(block) if isinstance(block, Table) else block for block in blocks]

    def legend(self) -> list[Block]:
        if not self._tags:
            return []
        return ["Combinations:", [f"{tag} {name}" for name, tag in self._tags.items()]]


def with_legend(blocks: Iterable[Block], names: Iterable[str]) -> list[Block]:
    tags = CombinationTags(names)
    return [*tags.put_in(blocks), *tags.legend()]


def by_columns(title: str, columns: Mapping[str, Sequence[str]], align: str = "l") -> Table:
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), align)


def in_words(keys: object) -> str:
    """A part of a file as a phrase: `hinge, offset (0, 25)`."""
    if isinstance(keys, dict):
        phrases = (key if value is True else f"{key} {_nested(value)}" for key, value in keys.items())
        return ", ".join(phrases)
    if isinstance(keys, list | tuple):
        return ", ".join(map(_nested, keys))
    if isinstance(keys, bool):
        return str(keys).lower()
    return f"{keys:.5g}" if isinstance(keys, float) else str(keys)


def _nested(value: object) -> str:
    return f"({in_words(value)})" if isinstance(value, dict | list | tuple) else in_words(value)


def as_warnings(texts: Iterable[str]) -> list[str]:
    """A sentence for each warning."""
    return [f"Warning: {text.removesuffix('.')}." for text in texts]
