"""The factory's drawings: the timber as cut, with its plates."""

import cmath
import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from trussfe.design.production.plate_list import joint_labels
from trussfe.design.results import PlateDesign
from trussfe.errors import InputError
from trussfe.fabrication.cutting_list import cutting_list
from trussfe.fabrication.dimensions import caption, dimensions
from trussfe.fabrication.outline import outlines
from trussfe.fabrication.pieces import pieces_of
from trussfe.fabrication.polygons import Edge, Point, unit
from trussfe.model.frame import Model, as_model
from trussfe.model.parts import Pair
from trussfe.plot import canvas, symbols
from trussfe.plot.canvas import BLUE, FAINT, INK, RED, WOOD
from trussfe.plot.drawing import MOST_LABELS, Drawing
from trussfe.trusses.truss import Truss

_GRAIN = "#8a6d3b"
_TEXT = 6.5


def _pair(point: Point) -> Pair:
    return point.real, point.imag


def draw_timber(ax: Axes, shapes: Iterable[Sequence[Pair]]) -> None:
    """Draw the timber's outlines. Edges are not snapped to pixels, which would put a step in a spliced chord."""
    ax.add_collection(PolyCollection(list(shapes), facecolors=WOOD, ec=_GRAIN, lw=0.6, zorder=3.5, snap=False))


def _draw_plate(ax: Axes, plate: PlateDesign, strength: float = 0.35) -> None:
    colour = RED if plate.reason else BLUE
    if plate.outline:
        face = to_rgba(colour, strength)
        ax.add_collection(PolyCollection([plate.outline], facecolors=[face], edgecolors=colour, lw=0.6, zorder=5))


def _draw_supports(drawing: Drawing, shapes: Mapping[str, Sequence[Pair]]) -> None:
    """Draw the supports. One that carries a level chord stands under its timber."""
    level = [piece for piece in pieces_of(drawing.model) if piece.name in shapes and abs(piece.grain.imag) < 1e-6]
    for node, support in drawing.model.supports.items():
        x, y = drawing.model.nodes[node]
        underside = min((piece.start.imag - piece.depth / 2 for piece in level if node in piece.nodes), default=y)
        symbols.draw_support(drawing.ax, (x, underside), support, INK)


def _draw_dimension(drawing: Drawing, dimension: Edge) -> None:
    ends = np.array([_pair(end) for end in dimension])
    drawing.ax.plot(*ends.T, color=INK, lw=0.4, marker=(2, 0, -45), ms=5, mew=0.7)
    text = f"{dimension.length:.0f}"
    if not dimension.is_level:
        canvas.label(drawing.ax, ends.mean(axis=0), text, shift=(-5, 0), size=_TEXT, angle=90)
    elif dimension.length > 0.035 * drawing.size:
        canvas.label(drawing.ax, ends.mean(axis=0), text, shift=(0, 2), size=_TEXT)
    else:
        canvas.label(drawing.ax, ends.mean(axis=0), text, shift=(0, -3), size=_TEXT - 1)
    drawing.ax.update_datalim(ends + 0.015 * drawing.size)
    drawing.ax.update_datalim(ends - 0.015 * drawing.size)


def _label_pieces(drawing: Drawing) -> None:
    try:
        labels = cutting_list(drawing.model).labels
    except InputError:  # A frame that cannot be cut is still drawn.
        return
    for piece in [piece for piece in pieces_of(drawing.model) if piece.name in labels][:MOST_LABELS]:
        member = max(piece.members, key=lambda name: round(drawing.model.length(name)))
        across = drawing.axes_of(member).across
        across = across * (-1 if across[1] < 0 else 1) * (-1 if piece.role == "bottom" else 1)
        edge = drawing.middle(member) + across * piece.depth / 2
        text = caption(piece, labels[piece.name])
        canvas.label(drawing.ax, edge, text, shift=6 * across, size=_TEXT, angle=drawing.label_angle(member))


def beside_plates(model: Model, plates: Sequence[PlateDesign]) -> Iterator[tuple[list[PlateDesign], Pair, Pair]]:
    """Yield each node's plates, with the point and shift of their label: outside the truss, and clear of a support."""
    for node in list(dict.fromkeys(plate.node for plate in plates))[:MOST_LABELS]:
        own = [plate for plate in plates if plate.node == node]
        x, y = model.nodes[node]
        members = [member for member in model.members.values() if node in (member.start, member.end)]
        depth = max(model.sections[member.section].h or 0.0 for member in members)
        heights = [y - depth / 2, y + depth, *(corner[1] for plate in own for corner in plate.outline)]
        is_above = node in model.supports or any(member.role == "top" for member in members)
        yield (own, (x, max(heights)), (0, 4)) if is_above else (own, (x, min(heights)), (0, -4))


def _label_plates(drawing: Drawing, plates: Sequence[PlateDesign]) -> None:
    numbers = joint_labels(plates)
    for own, point, shift in beside_plates(drawing.model, plates):
        fails = any(plate.reason for plate in own)
        text = ", ".join(numbers[plate.name] + (" FAILS" if plate.reason else "") for plate in own)
        canvas.label(drawing.ax, point, text, RED if fails else BLUE, shift, size=_TEXT)


def dimensioned(model: Model | Truss, plates: Sequence[PlateDesign] = (), ax: Axes | None = None) -> Axes:
    """Draw the timber as cut, with labels, plates, supports and the main dimensions in mm. Failing plates are red."""
    drawing = Drawing(as_model(model), ax)
    shapes = outlines(drawing.model)
    draw_timber(drawing.ax, shapes.values())
    _draw_supports(drawing, shapes)
    for plate in plates:
        _draw_plate(drawing.ax, plate)
    for dimension in dimensions(drawing.model, shapes):
        _draw_dimension(drawing, dimension)
    _label_pieces(drawing)
    _label_plates(drawing, plates)
    drawing.ax.autoscale_view()
    return drawing.ax


def _draw_offset(ax: Axes, ends: Sequence[Point], line: Sequence[Point], text: str, outwards: Point) -> None:
    """Draw a dimension's `line`, with thin ones from the `ends` that it measures."""
    for end, foot in zip(ends, line, strict=True):
        ax.plot(*np.transpose([_pair(end), _pair(foot)]), color=INK, lw=0.35, ls=(0, (4, 2)), zorder=6)
    ax.plot(*np.transpose([_pair(foot) for foot in line]), color=INK, lw=0.6, marker="o", ms=1.5, zorder=6)
    canvas.label(ax, _pair(sum(line) / 2), text, shift=_pair(4 * outwards), size=7)


def _draw_setting_out(ax: Axes, plate: PlateDesign, size: Pair) -> list[Point]:
    """Draw a plate's two offsets and its direction, and return the points that the picture must hold."""
    width, length = size
    along, across = plate.offset
    mark, _, centre = plate.setting_out
    axis = cmath.rect(1.0, math.radians(plate.angle))
    clear = 0.12 * max(size)
    # Each dimension stands on the mark's side of the plate, where its thin lines are shortest.
    side = -math.copysign(max(width / 2, abs(across)) + clear, across)
    end = -math.copysign(max(length / 2, abs(along)) + clear, along)
    beside = [centre + axis * complex(x, side) for x in (-along, 0)]
    beyond = [centre + axis * complex(end, y) for y in (-across, 0)]
    _draw_offset(ax, (mark, centre), beside, f"{abs(along):.0f}", unit(1j * side * axis))
    _draw_offset(ax, (mark, centre), beyond, f"{abs(across):.0f}", unit(end * axis))
    arrow = {"arrowstyle": "->", "color": BLUE, "lw": 0.8, "shrinkA": 0}
    ax.annotate("", _pair(centre + 0.45 * length * axis), _pair(centre), arrowprops=arrow, zorder=6)
    ax.plot(*_pair(centre), marker=(4, 2, plate.angle), ms=7, mew=0.8, color=INK, zorder=7)
    return [*beside, *beyond, *(complex(*corner) for corner in plate.outline)]


def joint_detail(model: Model, plates: Sequence[PlateDesign], plate: PlateDesign, ax: Axes) -> None:
    """Draw one of the `plates` enlarged, with its mark and the two offsets from there to its centre."""
    draw_timber(ax, outlines(model).values())
    for each in plates:
        _draw_plate(ax, each, 0.25 if each is plate else 0.0)
    mark = complex(*plate.mark)
    ax.plot(*plate.mark, marker="o", ms=4.5, color=RED, mec="white", mew=0.5, zorder=10)
    heading = textwrap.shorten(f"{joint_labels(plates)[plate.name]}  {plate.name}", 28, placeholder="…")
    if plate.size:
        held = [mark, *_draw_setting_out(ax, plate, plate.size)]
        along, across = map(round, plate.offset)
        text = (
            f"{plate.size[0]:g}×{plate.size[1]:g} at {round(plate.angle, 1) + 0.0:g}°: along {along}, across {across}"
        )
    else:
        held = [mark - 150 - 150j, mark + 150 + 150j]
        text = "no plate fits"
    points = np.array([_pair(point) for point in held])
    x, y = (points.min(axis=0) + points.max(axis=0)) / 2
    half_width = float((np.ptp(points, axis=0) * (0.68, 0.85)).max())
    half_height = 0.75 * half_width
    ax.set(xlim=(x - half_width, x + half_width), ylim=(y - half_height, y + half_height), aspect="equal")
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_color(FAINT)
    title = f"{heading}{'  FAILS' if plate.reason else ''}\n{text}"
    ax.set_title(canvas.literal(title), fontsize=7.5, loc="left", color=RED if plate.reason else INK)
