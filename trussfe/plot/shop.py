"""The factory's drawings: the timber as cut, with its plates."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from trussfe.design.outcome import PlateDesign
from trussfe.design.plate_list import joint_labels
from trussfe.errors import InputError
from trussfe.fabrication.cutting_list import cutting_list
from trussfe.fabrication.dimensions import Dimension, caption, dimensions
from trussfe.fabrication.outline import outlines
from trussfe.fabrication.pieces import pieces_of
from trussfe.fabrication.polygons import Point
from trussfe.model.frame import Model
from trussfe.model.parts import Pair
from trussfe.plot import canvas, symbols
from trussfe.plot.canvas import BLUE, INK, RED, WOOD
from trussfe.plot.sheet import MOST_LABELS, Sheet

_GRAIN = "#8a6d3b"
_TEXT = 6.5


def _pair(point: Point) -> Pair:
    return point.real, point.imag


def draw_timber(ax: Axes, shapes: Iterable[Sequence[Pair]]) -> None:
    ax.add_collection(PolyCollection(list(shapes), facecolors=WOOD, edgecolors=_GRAIN, linewidths=0.6, zorder=3.5))


def _draw_plate(ax: Axes, plate: PlateDesign, strength: float = 0.35) -> None:
    colour = RED if plate.reason else BLUE
    if plate.outline:
        face = to_rgba(colour, strength)
        ax.add_collection(PolyCollection([plate.outline], facecolors=[face], edgecolors=colour, lw=0.6, zorder=5))


def draw_supports(sheet: Sheet, shapes: Mapping[str, Sequence[Pair]]) -> None:
    """One that carries a level chord stands under its timber."""
    level = [piece for piece in pieces_of(sheet.model) if piece.name in shapes and abs(piece.grain.imag) < 1e-6]
    for node, support in sheet.model.supports.items():
        x, y = sheet.model.nodes[node]
        underside = min((piece.start.imag - piece.depth / 2 for piece in level if node in piece.nodes), default=y)
        symbols.draw_support(sheet.ax, (x, underside), support, INK)


def _draw_dimension(sheet: Sheet, dimension: Dimension) -> None:
    ends = np.array([_pair(end) for end in dimension])
    sheet.ax.plot(*ends.T, color=INK, lw=0.4, marker=(2, 0, -45), ms=5, mew=0.7)
    text = f"{dimension.length:.0f}"
    if not dimension.is_level:
        canvas.label(sheet.ax, ends.mean(axis=0), text, shift=(-5, 0), size=_TEXT, angle=90)
    elif dimension.length > 0.035 * sheet.size:
        canvas.label(sheet.ax, ends.mean(axis=0), text, shift=(0, 2), size=_TEXT)
    else:
        canvas.label(sheet.ax, ends.mean(axis=0), text, shift=(0, -3), size=_TEXT - 1)
    sheet.ax.update_datalim(ends + 0.015 * sheet.size)
    sheet.ax.update_datalim(ends - 0.015 * sheet.size)


def _label_pieces(sheet: Sheet) -> None:
    try:
        labels = cutting_list(sheet.model).labels
    except InputError:  # A frame that cannot be cut is still drawn.
        return
    for piece in [piece for piece in pieces_of(sheet.model) if piece.name in labels][:MOST_LABELS]:
        member = max(piece.members, key=lambda name: round(sheet.model.length(name)))
        across = sheet.axes_of(member).across
        across = across * (-1 if across[1] < 0 else 1) * (-1 if piece.role == "bottom" else 1)
        edge = sheet.middle(member) + across * piece.depth / 2
        text = caption(piece, labels[piece.name])
        canvas.label(sheet.ax, edge, text, shift=6 * across, size=_TEXT, angle=sheet.label_angle(member))


def _label_plates(sheet: Sheet, plates: Sequence[PlateDesign]) -> None:
    """Outside the truss, with one label for all the plates of a node."""
    numbers = joint_labels(plates)
    tops = {node for each in sheet.model.members.values() if each.role == "top" for node in (each.start, each.end)}
    for node in list(dict.fromkeys(plate.node for plate in plates))[:MOST_LABELS]:
        own = [plate for plate in plates if plate.node == node]
        heights = [y for plate in own for _, y in (*plate.outline, plate.mark)]
        is_above = node in tops or node in sheet.model.supports
        point = sheet.model.nodes[node][0], max(heights) if is_above else min(heights)
        fails = any(plate.reason for plate in own)
        text = ", ".join(numbers[plate.name] + (" FAILS" if plate.reason else "") for plate in own)
        canvas.label(sheet.ax, point, text, RED if fails else BLUE, (0, 7 if is_above else -5), size=_TEXT)


def dimensioned(model: Model, plates: Sequence[PlateDesign] = (), ax: Axes | None = None) -> Axes:
    """The timber as cut, with labels, plates, supports and the main dimensions in mm. Failing plates are red."""
    sheet = Sheet(model, ax)
    shapes = outlines(model)
    draw_timber(sheet.ax, shapes.values())
    draw_supports(sheet, shapes)
    for plate in plates:
        _draw_plate(sheet.ax, plate)
    for dimension in dimensions(model, shapes):
        _draw_dimension(sheet, dimension)
    _label_pieces(sheet)
    _label_plates(sheet, plates)
    sheet.ax.autoscale_view()
    return sheet.ax
