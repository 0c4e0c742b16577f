"""A published figure beside its computed value, and the data files that hold the published ones."""

import csv
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np


class Figure(NamedTuple):
    """A statement that something is small has 0 as `published`, and its bound as `tolerance`."""

    source: str
    statement: str
    published: float
    computed: float
    tolerance: float
    reason: str
    """For the tolerance."""
    finding: str | None = None
    """What is known to be wrong with the statement, or with the comparison. Such a figure is no check of trussfe."""

    @property
    def difference(self) -> float:
        return float(self.computed - self.published)

    @property
    def passed(self) -> bool:
        return abs(self.difference) <= self.tolerance

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"computed": float(self.computed), "difference": self.difference, "passed": self.passed}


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
