"""Nail plates, by EN 1995-1-1, 8.8: their rules, their check and their choice."""

from collections.abc import Sequence
from typing import NamedTuple

FITS = ("plate inside the truss", "plate overlap", "plate cover")
"""The checks of a plate's place alone. They stand in a verdict only if they fail."""
HOPELESS = 99.0
"""It stands for the utilisation of what cannot be made, or holds nothing. People are told so in words."""
NO_FIT = "no fit"
UNCUT = "timber cut"
"""The check that a piece fails if its neighbours shave it, or leave it no room."""


class Remarks(NamedTuple):
    """What the verdict says of the plates. The defaults are for a model that has none."""

    assumptions: Sequence[str] = ()
    not_checked: Sequence[str] = ("Nail plates: their anchorage and their steel.",)
    less_safe: Sequence[str] = ()
    warnings: Sequence[str] = ()
