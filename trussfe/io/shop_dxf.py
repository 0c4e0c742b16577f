"""The factory's drawing as DXF, at full size and on the truss's axes."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from trussfe import disk
from trussfe.design.production.order import Order
from trussfe.design.production.plate_list import joint_labels
from trussfe.fabrication.dimensions import caption, dimensions
from trussfe.fabrication.outline import outlines
from trussfe.fabrication.pieces import pieces_of
from trussfe.fabrication.polygons import Edge, Point
from trussfe.io.dxf import add_support, add_text, extent, new_drawing

if TYPE_CHECKING:
    from ezdxf.layouts.layout import Modelspace

_COLOURS = {
    "timber": 32,
    "plates": 5,
    "plates-failing": 1,
    "marks": 6,
    "labels": 7,
    "supports": 8,
    "dimensions": 7,
    "verdict": 7,
}
"""The colour of each layer."""
_LINE_SPACING = 1.7


def _dimension(space: Modelspace, dimension: Edge, height: float) -> None:
    start, stop = ((end.real, end.imag) for end in dimension)
    style = {"dimtxt": height, "dimtsz": height / 3, "dimgap": height / 3, "dimdec": 0, "dimlfac": 1, "dimtad": 1}
    angle = 0 if dimension.is_level else 90
    space.add_linear_dim(
        start, start, stop, angle=angle, dimstyle="Standard", override=style, dxfattribs={"layer": "dimensions"}
    ).render()


def _timber(space: Modelspace, order: Order, height: float) -> None:
    shapes = outlines(order.model)
    labels = order.timber.labels
    for piece in pieces_of(order.model):
        if piece.name in shapes:
            space.add_lwpolyline(shapes[piece.name], close=True, dxfattribs={"layer": "timber"})
        if piece.name in labels:
            start, end = order.model.ends(max(piece.members, key=order.model.length))
            place = (complex(*start) + complex(*end)) / 2
            add_text(space, caption(piece, labels[piece.name]), place, height, "labels")


def _plates(space: Modelspace, order: Order, height: float) -> list[str]:
    """Draw the plates, and return each one's setting-out as a line of text."""
    labels = joint_labels(order.plates)
    lines = []
    for plate in order.plates:
        label = labels[plate.name] + (" FAILS" if plate.reason else "")
        mark = complex(*plate.mark)
        if plate.size is None:
            add_text(space, label, mark, height / 2, "plates-failing")
            lines.append(f"{label}: no plate")
            continue
        layer = "plates-failing" if plate.reason else "plates"
        space.add_lwpolyline(plate.outline, close=True, dxfattribs={"layer": layer})
        space.add_circle(plate.mark, 4, {"layer": "marks"})
        space.add_lwpolyline([(p.real, p.imag) for p in plate.setting_out], dxfattribs={"layer": "marks"})
        add_text(space, label, plate.setting_out[-1], height / 2, "labels")
        width, length = plate.size
        along, across = (round(offset) for offset in plate.offset)
        lines.append(
            f"{label}: {plate.number} of {width:g}x{length:g} at {plate.angle:.1f}°, along {along}, across {across}"
        )
    return lines


def _paragraphs(space: Modelspace, texts: list[str], corner: Point, height: float, layer: str) -> Point:
    """Write paragraphs, and return where the next line would start."""
    for line in (line for text in texts for line in textwrap.wrap(text, 110)):
        add_text(space, line, corner, height, layer)
        corner -= 1j * _LINE_SPACING * height
    return corner


def write(order: Order, path: disk.PathLike) -> None:
    model = order.model
    drawing = new_drawing()
    for layer, colour in _COLOURS.items():
        drawing.layers.add(layer, color=colour)
    space = drawing.modelspace()
    height = 0.01 * extent(model)
    _timber(space, order, height)
    setting_out = _plates(space, order, height)
    for node in model.supports:
        add_support(space, model.nodes[node], height, "supports")
    found = dimensions(model, outlines(model))
    for dimension in found:
        _dimension(space, dimension, height)
    ends = [end for dimension in found for end in dimension] or [0j]
    corner = complex(min(end.real for end in ends), min(end.imag for end in ends) - 4 * height)
    said = [model.title, order.verdict, *(f"Warning: {text}" for text in order.cautions), *order.timber.notes]
    corner = _paragraphs(space, said, corner, height, "verdict")
    _paragraphs(space, setting_out, corner - 1j * height, height, "labels")
    with disk.replacing(path) as scratch:
        drawing.saveas(scratch)
