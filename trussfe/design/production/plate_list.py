"""The plates of one truss, counted for the press."""

from collections import Counter
from collections.abc import Sequence

from trussfe.design.connections.plates.keys import read_plates
from trussfe.design.results import PlateDesign
from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_STEEL = 7850e-9
"""The density of steel, in kg/mm3."""


def joint_labels(plates: Sequence[PlateDesign]) -> dict[str, str]:
    """Return the label that drawings and lists give each joint, by its name."""
    return {plate.name: f"J{number}" for number, plate in enumerate(plates, 1)}


def plate_counts(plates: Sequence[PlateDesign]) -> dict[Pair, int]:
    """Count the plates by size, on both faces of every ply."""
    counts: Counter[Pair] = Counter()
    for plate in plates:
        if plate.size:
            counts[plate.size] += plate.number
    return dict(sorted(counts.items()))


def plate_area(plates: Sequence[PlateDesign]) -> float:
    """Return the area of all the plates, in mm2."""
    return sum(width * length * number for (width, length), number in plate_counts(plates).items())


def plate_weight(model: Model, plates: Sequence[PlateDesign]) -> float:
    """Return the mass of all the plates, in kg. The teeth are bent from the sheet, so they take nothing from it."""
    return _STEEL * read_plates(model.plates).thickness * plate_area(plates) if plates else 0.0
