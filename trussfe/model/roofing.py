"""What a model remembers of the `[roof]` and `[site]` that its loads were made from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from trussfe.model.entries import Data
from trussfe.model.keys import Doubt
from trussfe.model.parts import Case

if TYPE_CHECKING:
    from trussfe.actions.annex import AnnexValue
    from trussfe.actions.snow import Snow
    from trussfe.actions.wind import Wind


class Derivation(NamedTuple):
    snow: Snow | None = None
    wind: Wind | None = None
    not_checked: tuple[str, ...] = ()
    """What the verdict must say of these loads."""
    person: Sequence[str] = ()
    """A sentence on each person's case."""
    annex_values: Sequence[AnnexValue[object]] = ()
    """Those that the loads were made with."""
    kinds: Mapping[str, str] = {}
    """The kind that each case was made with, which `[cases]` may have replaced."""
    two_readings: tuple[str, ...] = ()
    """A message on each load whose kind is unclear. No verdict is given on them."""
    spacing: float | None = None
    is_girder: bool = False
    """Whether it carries other trusses."""


class Roofing(NamedTuple):
    """Of a frame that keeps the two tables, and so is saved without what they made."""

    tables: Data
    loads: range
    """The numbers of the loads that they made."""
    own_cases: Mapping[str, Case | None]
    """What each case that they made or changed was before."""
    generated_combinations: bool
    """Whether the model generated combinations before."""
    parts: int
    """How many members and supports it had then."""
    doubts: tuple[Doubt, ...] = ()
    """The doubts and the warnings that they raised, which lapse when they are changed."""
