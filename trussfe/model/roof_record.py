"""The record that a model keeps of the `[roof]` and `[site]` that its loads were made from."""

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


class LoadDerivation(NamedTuple):
    """The derivation of a roof's loads, for the report and the verdict."""

    snow: Snow | None = None
    wind: Wind | None = None
    not_checked: tuple[str, ...] = ()
    """The sentences that the verdict must say of these loads."""
    person: Sequence[str] = ()
    """A sentence on each person's case."""
    annex_values: Sequence[AnnexValue[object]] = ()
    """The annex's values that the loads were made with."""
    kinds: Mapping[str, str] = {}
    """The kind that each case was made with, which `[cases]` may have replaced."""
    two_readings: tuple[str, ...] = ()
    """A message on each load whose kind is unclear. No verdict is given on them."""
    spacing: float | None = None
    is_girder: bool = False
    """Whether the truss carries other trusses."""


class Conversion(NamedTuple):
    """The facts of a truss file that its members and loads do not show, which its frame file keeps as `[converted]`."""

    spacing: float | None = None
    girder: bool = False
    doubtful: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def as_doubts(self) -> list[Doubt]:
        mend = "correct the truss file and convert it again, or correct this frame and delete that doubt"
        return [
            *(Doubt(f"converted, doubtful: {text} ({mend})", True) for text in self.doubtful),
            *(Doubt(f"converted: {text}", False) for text in self.warnings),
        ]


class RoofRecord(NamedTuple):
    """The `[roof]` and `[site]` that a frame keeps, so that it can be saved without what they made."""

    tables: Data
    loads: range
    """The numbers of the loads that the tables made."""
    own_cases: Mapping[str, Case | None]
    """The earlier kind of each case that the tables made or changed."""
    generated_combinations: bool
    """Whether the model generated combinations before."""
    parts: int
    """The number of members and supports when the loads were made."""
    doubts: tuple[Doubt, ...] = ()
    """The doubts and the warnings that the tables raised, which lapse when those are changed."""
