"""A published figure beside its computed value, and the data files that hold the published ones."""

import csv
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np


class Significance(StrEnum):
    """The kind of evidence that a comparison gives when it agrees."""

    OUTSIDE = "outside"
    WORDS = "words"
    INDEPENDENT = "independent"
    CHOICE = "choice"
    ITSELF = "itself"
    ARITHMETIC = "arithmetic"


class Tolerance(NamedTuple):
    size: float
    reason: str


def last_digit(unit: float) -> Tolerance:
    return Tolerance(unit, "one unit in the last printed digit")


CLOSED_FORM = Tolerance(1e-9, "a closed form")


class Figure(NamedTuple):
    """A published figure beside its computed value. If the paper calls it small, it is 0, within `tolerance`."""

    source: str
    statement: str
    published: float
    computed: float
    tolerance: float
    reason: str
    """The reason for the tolerance."""
    finding: str | None = None
    """The known fault of the statement, or of the comparison. Such a figure is no check of trussfe."""
    evidence: Significance = Significance.ITSELF
    hangs_on_q_bottom: bool = False
    """Whether `passed` would change with another likely value of that load, which Riberholt does not give."""

    @property
    def difference(self) -> float:
        return float(self.computed - self.published)

    @property
    def passed(self) -> bool:
        return abs(self.difference) <= self.tolerance

    def to_dict(self) -> dict[str, object]:
        return self._asdict() | {"evidence": self.evidence.value, "difference": self.difference, "passed": self.passed}


class Source(NamedTuple):
    """A place in a paper, and the kind of evidence that its figures are."""

    name: str
    evidence: Significance

    def figure(
        self, statement: str, published: float, computed: float, tolerance: Tolerance, finding: str | None = None
    ) -> Figure:
        size, reason = tolerance
        numbers = float(published), float(computed), float(size)
        return Figure(self.name, statement, *numbers, reason, finding, self.evidence)


def published_table(name: str) -> dict[str, np.ndarray]:
    """The columns of a file of validation_data: floats where they are numbers, with NaN for an empty cell."""
    here = Path(__file__).parent
    in_wheel = here / "data"
    in_checkout = here.parents[1] / "validation_data"
    folder = in_wheel if in_wheel.is_dir() else in_checkout
    with open(folder / f"{name}.csv", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    columns = {}
    for heading, cells in zip(header, zip(*rows, strict=True), strict=True):
        try:
            columns[heading] = np.array([float(cell or "nan") for cell in cells])
        except ValueError:
            columns[heading] = np.array(cells)
    return columns
