"""The timber to scale, with its sizes and dimensions."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from trussfe.fabrication.dimensions import nodes_x
from trussfe.fabrication.outline import outlines
from trussfe.model.frame import Model, as_model
from trussfe.plot import canvas
from trussfe.plot.canvas import FAINT, INK, Point
from trussfe.plot.drawing import MOST_LABELS, Drawing
from trussfe.plot.shop import draw_timber

if TYPE_CHECKING:
    from trussfe.trusses.truss import Truss
    from trussfe.trusses.w_truss import WTruss

_CROWDED_CHAIN = 30
"""A chain of dimensions with this many marks is left out."""


def _member_to_label(drawing: Drawing, section: str) -> str:
    """The member of a section whose label lies farthest from the other members."""
    names = list(drawing.ends)
    ends = np.array(list(drawing.ends.values()))
    starts = ends[:, 0]
    reaches = ends[:, 1] - starts

    def room(index: int) -> float:
        label = drawing.middle(names[index]) + 0.03 * drawing.size * drawing.beside(names[index])
        offsets = label - starts
        nearest = np.clip((offsets * reaches).sum(axis=1) / (reaches**2).sum(axis=1), 0, 1)
        gaps = np.hypot(*(offsets - nearest[:, None] * reaches).T)
        least = np.delete(gaps, index).min(initial=drawing.size)
        return round(least / drawing.size, 6)

    own = [index for index, name in enumerate(names) if drawing.model.members[name].section == section]
    return names[max(own[:MOST_LABELS], key=room)]


def _label_sizes(drawing: Drawing) -> None:
    used = dict.fromkeys(member.section for member in drawing.model.members.values())
    for name in list(used)[:MOST_LABELS]:
        section = drawing.model.sections[name]
        if section.h is None:
            continue
        member = _member_to_label(drawing, name)
        across = drawing.beside(member)
        edge = drawing.middle(member) + across * section.h / 2
        canvas.label(drawing.ax, edge, f"{section.b:g}×{section.h:g} {section.material}", shift=4 * across)


def _draw_dimension(drawing: Drawing, first: Point, last: Point, shift: Point) -> None:
    ends = np.array([first, last])
    drawing.ax.plot(*ends.T, color=INK, lw=0.5, marker=(2, 0, -45), ms=6, mew=0.8)
    drawing.include(ends)
    length = math.dist(first, last)
    if length > 0.03 * drawing.size:
        text = f"{length:.0f}" if length >= 100 else f"{length:.3g}"
        canvas.label(drawing.ax, ends.mean(axis=0), text, shift=shift)


def _draw_dimensions(drawing: Drawing) -> None:
    """Dimension the bottom chord's nodes and the supports below the frame, and its height over them to the right."""
    model = drawing.model
    left, low = drawing.points.min(axis=0)
    right, high = drawing.points.max(axis=0)
    bottom_chord_x = nodes_x(model, ("bottom", None))
    supports_x = [model.nodes[node][0] for node in model.supports]
    chains = [sorted({round(x, 6) for x in marks}) for marks in ([left, *bottom_chord_x, right], supports_x)]
    chains = [chain for chain in chains if len(chain) < _CROWDED_CHAIN]
    for row, chain in enumerate(chains):
        y = low - (0.07 + 0.04 * row) * drawing.size
        for first, last in pairwise(chain):
            _draw_dimension(drawing, (first, y), (last, y), shift=(0, 2))
    base = min((model.nodes[node][1] for node in model.supports), default=low)
    if high > base:
        x = right + 0.04 * drawing.size
        _draw_dimension(drawing, (x, base), (x, high), shift=(3, 0))


def timber(model: Model | Truss | WTruss, ax: Axes | None = None, *, dimensions: bool = True) -> Axes:
    """Draw the members with their depth to scale and their sizes, and the main dimensions in mm."""
    frame = as_model(model)
    drawing = Drawing(frame, ax)
    draw_timber(drawing.ax, outlines(frame).values())
    drawing.skeleton(INK, 0.5)
    drawing.lines(list(drawing.ends.values()), FAINT, 0.4, zorder=3.6, dashes="dashdot")
    if dimensions and frame.members:
        _label_sizes(drawing)
        _draw_dimensions(drawing)
    return drawing.ax
