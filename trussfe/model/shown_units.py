"""The units in which pictures and tables show figures. The figures themselves are in N and mm."""

from typing import NamedTuple


class Unit(NamedTuple):
    symbol: str
    size: float
    """The size of the unit, in N and mm."""


MM = Unit("mm", 1.0)
KN = Unit("kN", 1e3)
KNM = Unit("kNm", 1e6)
OF_FIELD = {"N": KN, "V": KN, "M": KNM}
SHOWN_IN = {"": Unit("", 1.0), "mm": MM, "N": KN, "Nmm": KNM}
"""The unit to show a figure in, by the unit that it carries."""
