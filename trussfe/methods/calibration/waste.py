"""The waste of a pair of bounds, by which they overstate the frame's moments, and the record of their safety.

Arrays are by place and truss. The places are the left end, the peak and the right end of each bay in turn.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.model import entries, units
from trussfe.model.entries import Data

Array = np.ndarray


class Ratio(NamedTuple):
    """The design moment over the frame's, in size."""

    median: float
    p95: float
    """The 95th percentile."""


def write_ratios(ratios: Mapping[str, Ratio]) -> dict[str, dict[str, float]]:
    return {name: ratio._asdict() for name, ratio in ratios.items()}


def read_ratios(given: object, place: str) -> dict[str, Ratio]:
    found = {}
    for name, ratio in entries.table(given, ("sections", "top", "bottom"), place).items():
        own = entries.table(ratio, Ratio._fields, f"{place}, {name}", Ratio._fields)
        found[name] = Ratio._make(units.quantity(own[key], units.NUMBER, place) for key in Ratio._fields)
    return found


class Record(NamedTuple):
    """The result of the last search against a pair of bounds, and their waste on random trusses of the family."""

    tried: int
    """The number of trusses in that search."""
    reserve: float
    """The least distance from the frame's k_mom to a bound. It would be negative for a truss outside the bounds."""
    worst: Mapping[str, float | str]
    """The truss that came so near, with the "place" and the "bound"."""
    waste: Mapping[str, Ratio]
    """The waste at all "sections", and for the moment that sizes the "top" and the "bottom" chord."""

    def to_dict(self) -> Data:
        return self._asdict() | {"worst": dict(self.worst), "waste": write_ratios(self.waste)}

    @classmethod
    def from_dict(cls, given: object, place: str = "search") -> "Record":
        keys = entries.table(given, cls._fields, place, cls._fields)
        return cls(
            tried=entries.count(keys["tried"], f"{place}, tried", 0, 10**12),
            reserve=units.quantity(keys["reserve"], units.NUMBER, f"{place}, reserve"),
            worst=entries.mapping(keys["worst"], f"{place}, worst"),
            waste=read_ratios(keys["waste"], f"{place}, waste"),
        )


def design_values(lower: Array, upper: Array) -> Array:
    """Return the design values: in a bay the upper bound, and at a node whichever bound is larger in size."""
    takes_upper = upper > -lower
    takes_upper[1::3] = True
    return np.where(takes_upper, upper, lower)


def section_ratios(design: Array, frame: Array) -> Array:
    """Return |design / frame|, or NaN where the frame has under a quarter of its bay's largest and sizes nothing."""
    size = np.abs(frame)
    largest = size.reshape(len(size) // 3, 3, -1).max(axis=1).repeat(3, axis=0)
    return np.abs(design) / np.where(size >= 0.25 * largest, size, np.nan)


def _ratio(values: Array) -> Ratio:
    median, p95 = np.nanpercentile(values, [50, 95]).round(3).tolist()
    return Ratio(median, p95)


@np.errstate(invalid="ignore")  # A bay that a truss lacks gives 0 / 0, and is passed over.
def waste(lower: Array, upper: Array, frame: Array, scales: Array, chords: Sequence[str]) -> dict[str, Ratio]:
    """Measure the waste from k_mom, and each place's q90 l² and chord. A chord is sized by its largest moment."""
    design = design_values(lower, upper)
    found = {"sections": _ratio(section_ratios(design, frame))}
    for chord in dict.fromkeys(chords):
        rows = np.array(chords) == chord
        sizing = np.abs(design * scales)[rows].max(axis=0)
        found[chord] = _ratio(sizing / np.abs(frame * scales)[rows].max(axis=0))
    return found
