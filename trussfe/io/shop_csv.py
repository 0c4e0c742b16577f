"""The factory's lists as one CSV table, in mm and degrees. Every row bears the verdict."""

from collections.abc import Iterator

from trussfe import disk
from trussfe.design.connections.plates.keys import read_plates
from trussfe.design.production.order import Order
from trussfe.design.production.plate_list import joint_labels, plate_weight
from trussfe.design.results import NO_FIT_UTILISATION
from trussfe.io.spreadsheets import write_csv

_Row = dict[str, str | float | None]
_FIRST = ("kind", "label", "name", "number", "material", "thickness", "width", "length")
_LAST = ("direction", "along", "across", "mark_x", "mark_y", "utilisation", "volume_m3", "weight_kg", "remark")


def _timber_rows(order: Order) -> Iterator[_Row]:
    for batch in order.timber.batches:
        row: _Row = {"kind": "timber", "label": batch.label, "name": batch.called, "number": batch.number}
        row |= {"material": batch.material, "thickness": batch.thickness, "width": batch.depth}
        row |= {"length": batch.shape.length, "volume_m3": batch.volume / 1e9, "weight_kg": batch.weight}
        for end, cuts in (("left", batch.shape.left), ("right", batch.shape.right)):
            for number, cut in enumerate(cuts, 1):
                row |= {f"{end}_angle_{number}": cut.angle, f"{end}_height_{number}": cut.height}
        yield row | {"remark": "; ".join(batch.pieces)}


def _plate_rows(order: Order) -> Iterator[_Row]:
    labels = joint_labels(order.plates)
    for plate in order.plates:
        row: _Row = {"kind": "plate", "label": labels[plate.name], "name": plate.name, "remark": plate.reason}
        if plate.size:
            keys = read_plates(order.model.plates)
            row |= {"number": plate.number, "material": keys.name, "thickness": keys.thickness}
            row |= {"width": plate.size[0], "length": plate.size[1], "direction": plate.angle}
            row |= {"along": plate.offset[0], "across": plate.offset[1]}
            row |= {"mark_x": plate.mark[0], "mark_y": plate.mark[1]}
            row |= {"utilisation": None if plate.utilisation == NO_FIT_UTILISATION else plate.utilisation}
            row |= {"weight_kg": plate_weight(order.model, [plate])}
        yield row


def _rows(order: Order) -> Iterator[_Row]:
    yield {"kind": "verdict", "name": order.model.title, "remark": order.verdict}
    for caution in order.cautions:
        yield {"kind": "warning", "remark": caution}
    for note in order.timber.notes:
        yield {"kind": "note", "remark": note}
    yield from _timber_rows(order)
    yield from _plate_rows(order)
    yield {"kind": "total", "volume_m3": order.timber.volume / 1e9, "weight_kg": order.weight}


def _cell(value: str | float | None) -> str | float | None:
    return round(value, 6) if isinstance(value, float) else value


def write(order: Order, path: disk.PathLike) -> None:
    ends = (cuts for batch in order.timber.batches for cuts in (batch.shape.left, batch.shape.right))
    numbers = range(1, max([2, *map(len, ends)]) + 1)
    of_cuts = [f"{end}_{what}_{n}" for end in ("left", "right") for n in numbers for what in ("angle", "height")]
    columns = [*_FIRST, *of_cuts, *_LAST]
    rows = [[order.status, *(_cell(row.get(column)) for column in columns)] for row in _rows(order)]
    write_csv(path, ["status", *columns], rows)
