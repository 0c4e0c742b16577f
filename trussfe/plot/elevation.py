"""The timber to scale, with its sizes and dimensions."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from trussfe.fabrication.outline import outlines
from trussfe.model.frame import Model, as_model
from trussfe.plot import canvas
from trussfe.plot.canvas import FAINT, INK, Point
from trussfe.plot.sheet import MOST_LABELS, Drawing
from trussfe.plot.shop import draw_timber

if TYPE_CHECKING:
    from trussfe.trusses.truss import Truss
    from trussfe.trusses.w_truss import WTruss

_CROWDED_CHAIN = 30
"""A chain of dimensions with this many marks is left out."""


def _member_to_label(sheet: Drawing, section: str) -> str:
    """The member of a section whose label lies farthest from the other members."""
    names = list(sheet.ends)
    ends = np.array(list(sheet.ends.values()))
    starts = ends[:, 0]
    reaches = ends[:, 1] - starts

    def room(index: int) -> float:
        label = sheet.middle(names[index]) + 0.03 * sheet.size * sheet.beside(names[index])
        offsets = label - starts
        nearest = np.clip((offsets * reaches).sum(axis=1) / (reaches**2).sum(axis=1), 0, 1)
        gaps = np.hypot(*(offsets - nearest[:, None] * reaches).T)
        least = np.delete(gaps, index).min(initial=sheet.size)
        return round(least / sheet.size, 6)

    own = [index for index, name in enumerate(names) if sheet.model.members[name].section == section]
    return names[max(own[:MOST_LABELS], key=room)]


def _label_sizes(sheet: Drawing) -> None:
    used = dict.fromkeys(member.section for member in sheet.model.members.values())
    for name in list(used)[:MOST_LABELS]:
        section = sheet.model.sections[name]
        if section.h is None:
            continue
        member = _member_to_label(sheet, name)
        across = sheet.beside(member)
        edge = sheet.middle(member) + across * section.h / 2
        canvas.label(sheet.ax, edge, f"{section.b:g}×{section.h:g} {section.material}", shift=4 * across)


def _draw_dimension(sheet: Drawing, first: Point, last: Point, shift: Point) -> None:
    ends = np.array([first, last])
    sheet.ax.plot(*ends.T, color=INK, lw=0.5, marker=(2, 0, -45), ms=6, mew=0.8)
    sheet.include(ends)
    length = math.dist(first, last)
    if length > 0.03 * sheet.size:
        text = f"{length:.0f}" if length >= 100 else f"{length:.3g}"
        canvas.label(sheet.ax, ends.mean(axis=0), text, shift=shift)


def _draw_dimensions(sheet: Drawing) -> None:
    """Dimension the bottom chord's nodes and the supports below the frame, and its height over them to the right."""
    model = sheet.model
    left, low = sheet.points.min(axis=0)
    right, high = sheet.points.max(axis=0)
    bottom_chord = [member for member in model.members.values() if member.role in ("bottom", None)]
    nodes_x = [model.nodes[node][0] for member in bottom_chord for node in (member.start, member.end)]
    supports_x = [model.nodes[node][0] for node in model.supports]
    chains = [sorted({round(x, 6) for x in marks}) for marks in ([left, *nodes_x, right], supports_x)]
    chains = [chain for chain in chains if len(chain) < _CROWDED_CHAIN]
    for row, chain in enumerate(chains):
        y = low - (0.07 + 0.04 * row) * sheet.size
        for first, last in pairwise(chain):
            _draw_dimension(sheet, (first, y), (last, y), shift=(0, 2))
    base = min((model.nodes[node][1] for node in model.supports), default=low)
    if high > base:
        x = right + 0.04 * sheet.size
        _draw_dimension(sheet, (x, base), (x, high), shift=(3, 0))


def timber(model: Model | Truss | WTruss, ax: Axes | None = None, *, dimensions: bool = True) -> Axes:
    """Draw the members with their depth to scale and their sizes, and the main dimensions in mm."""
    frame = as_model(model)
    sheet = Drawing(frame, ax)
    draw_timber(sheet.ax, outlines(frame).values())
    sheet.skeleton(INK, 0.5)
    sheet.lines(list(sheet.ends.values()), FAINT, 0.4, zorder=3.6, dashes="dashdot")
    if dimensions and frame.members:
        _label_sizes(sheet)
        _draw_dimensions(sheet)
    return sheet.ax
