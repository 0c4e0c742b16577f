"""The cutting list and the plate list as tables and paragraphs."""

from collections.abc import Iterator, Sequence

from trussfe.design.connections.plates.keys import read_plates
from trussfe.design.production.plate_list import joint_labels, plate_area, plate_counts, plate_weight
from trussfe.design.results import PlateDesign
from trussfe.fabrication.cutting_list import Cut, CuttingList, cutting_list
from trussfe.model.frame import Model
from trussfe.model.parts import Pair
from trussfe.report.blocks import Block, Table
from trussfe.report.design.findings import flagged_ratio

_CUTS = (
    "Lengths are from point to point. With the piece laid level, each end's cuts run from its lower edge up, as the "
    "angle off square and, in brackets, the depth that it crosses. A positive angle makes the piece longer upwards."
)


def _signed(value: float, decimals: int) -> str:
    rounded = round(value, decimals)
    return f"{rounded:+.{decimals}f}" if rounded else "0"


def _cuts(cuts: Sequence[Cut]) -> str:
    return ", ".join(f"{_signed(cut.angle, 1)}° ({cut.height:.0f})" for cut in cuts)


def _size(size: Pair) -> str:
    return f"{size[0]:g}×{size[1]:g}"


def _timber_table(timber: CuttingList) -> Table:
    header = ["label", "number", "piece", "class", "section", "length", "left end", "right end"]
    rows = [
        [
            batch.label,
            str(batch.number),
            batch.called,
            batch.material,
            _size((batch.thickness, batch.depth)),
            f"{batch.shape.length:.0f}",
            _cuts(batch.shape.left),
            _cuts(batch.shape.right),
        ]
        for batch in timber.batches
    ]
    return Table("Cutting list for one truss, in mm", header, rows, "lrlllrll")


def _plate_row(label: str, plate: PlateDesign) -> list[str]:
    if plate.size is None:
        return [label, plate.name, "", "none", "", "", "", "FAILS"]
    offsets = [_signed(offset, 0) for offset in plate.offset]
    angle = f"{_signed(plate.angle, 1)}°"
    return [label, plate.name, str(plate.number), _size(plate.size), angle, *offsets, flagged_ratio(plate.utilisation)]


def _plate_blocks(model: Model, plates: Sequence[PlateDesign]) -> Iterator[Block]:
    keys = read_plates(model.plates)
    labels = joint_labels(plates)
    header = ["label", "joint", "number", "width×length", "direction", "along", "across", "utilisation"]
    rows = [_plate_row(labels[plate.name], plate) for plate in plates]
    yield Table(f"Plates {keys.name}".strip() + f", {keys.thickness:g} mm thick", header, rows, "llrl")
    counts = ", ".join(f"{number} of {_size(size)}" for size, number in plate_counts(plates).items())
    yield (
        f"Plates: {counts or 'none'}; {plate_area(plates) / 1e6:.3f} m² in all. Each joint has one on each face of "
        "each ply. The direction is that of the plate's length, anticlockwise from level. The offsets run from the "
        "joint's mark to the plate's centre: along that direction, and across it to the left. The tolerance is "
        f"{keys.misplacement:g} mm."
    )


def _totals(model: Model, timber: CuttingList, plates: Sequence[PlateDesign]) -> str:
    volumes = f"Timber: {timber.volume / 1e9:.4f} m³ as cut, from {timber.uncut_volume / 1e9:.4f} m³."
    if timber.weight is None:
        return f"{volumes} Its weight is unknown, for want of a density."
    steel = plate_weight(model, plates)
    of_plates = f", with {steel:.1f} kg of plates" if plates else ", without its joints"
    return f"{volumes} The truss weighs {timber.weight + steel:.1f} kg{of_plates}."


def lists(model: Model, timber: CuttingList, plates: Sequence[PlateDesign]) -> list[Block]:
    """The cutting list and the plate list, without the faults, which the caller must give."""
    of_timber = " ".join([_CUTS, _totals(model, timber, plates), *timber.notes])
    return [_timber_table(timber), of_timber, *(_plate_blocks(model, plates) if plates else ())]


def blocks(model: Model, plates: Sequence[PlateDesign] = ()) -> list[Block]:
    """The two lists, with a warning of any piece that cannot be made. Members that cross raise an InputError."""
    timber = cutting_list(model)
    return [*lists(model, timber, plates), *(f"Warning: {fault}." for fault in timber.faults)]
