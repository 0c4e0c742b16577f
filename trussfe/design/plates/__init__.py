"""Nail plates, by EN 1995-1-1, 8.8: their rules, their check and their choice."""

from collections.abc import Sequence
from typing import NamedTuple

FITS = ("plate inside the truss", "plate overlap", "plate cover")
"""The checks of a plate's place alone. They stand in a verdict only if they fail."""


class Remarks(NamedTuple):
    """What the verdict says of the plates. The defaults are for a model that has none."""

    assumptions: Sequence[str] = ()
    not_checked: Sequence[str] = ("Nail plates: their anchorage and their steel.",)
    less_safe: Sequence[str] = ()
    warnings: Sequence[str] = ()
