"""Charts of the hand methods: moment coefficients, design tables and comparisons."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from trussfe.model import entries
from trussfe.model.shown_units import KNM
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, INK, RED

if TYPE_CHECKING:
    from trussfe.methods.comparison import Comparison
    from trussfe.methods.table import DesignTable


class _Pen(NamedTuple):
    colour: str | None = None
    dashes: str | None = None
    marker: str | None = None


_PENS = {
    f"bay{bay}_{place}": _Pen(f"C{bay - 1}", dashes, ".")
    for bay in (1, 2, 3, 4)
    for place, dashes in (("left", "--"), ("max", "-"), ("right", ":"))
}
"""A moment coefficient takes its colour from the bay, and its dashes from the place."""
_METHOD_COLOURS = {"formula": "#8fbfe3", "three-moment": "#e0b040", "frame": INK, "riberholt": BLUE, "kallsner": RED}
_PALE_RED = "#e9a79e"


def _by_size(x: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A design value jumps from one bound to the other. Its line keeps its size, and never passes through zero."""
    points = [(x[0], values[0])]
    for (x_before, before), (x_after, after) in pairwise(zip(x, values, strict=True)):
        if before * after < 0:
            middle = (x_before + x_after) / 2
            size = np.sign(before) * (abs(before) + abs(after)) / 2
            points += [(middle, size), (middle, np.nan), (middle, -size)]
        points.append((x_after, after))
    return np.transpose(points)


def curves(ax: Axes, x: np.ndarray, columns: Mapping[str, np.ndarray], design_values: bool) -> None:
    for name, values in columns.items():
        pen = _PENS.get(name, _Pen())
        line = _by_size(x, values) if design_values else (x, values)
        ax.plot(*line, label=name, color=pen.colour, ls=pen.dashes, marker=pen.marker)
    ax.axhline(0, color=INK, lw=0.6)


def design_table(table: DesignTable, slip: str = "A", connection: str = "central", ax: Axes | None = None) -> Axes:
    """A table's design values against the roof's pitch, as in Riberholt's figures 4.1 and 4.2."""
    ax = canvas.axes(ax)
    slopes = np.array(table.slopes)
    pitches = np.degrees(np.arctan(slopes))
    eccentric = entries.keyword(connection, ("central", "eccentric"), "plot", "connection") == "eccentric"
    curves(ax, pitches, table.coefficients(slopes, slip, float(eccentric)), design_values=True)
    canvas.legend(ax)
    canvas.chart(ax, "pitch, degrees", "k_mom")
    canvas.title(ax, f"Slip {slip}, {connection} (computed)")
    return ax


def comparison(result: Comparison, ax: Axes | None = None) -> Axes:
    """The moments of each method side by side, with the bounds of those that give them."""
    ax = canvas.axes(ax, (9, 4))
    width = 0.8 / len(result.moments)
    places = list(result.moments["frame"])
    every_bounds = {"riberholt": result.bounds} | result.own_bounds
    for number, (method, moments) in enumerate(result.moments.items()):
        x = np.arange(len(places)) + (number + 0.5) * width - 0.4
        heights = [moments.get(place, np.nan) / KNM.size for place in places]
        ax.bar(x, heights, width, color=_METHOD_COLOURS.get(method, _PALE_RED), label=result.LABELS[method])
        if own := every_bounds.get(method):
            bounds = [own.get(place, (np.nan, np.nan)) for place in places]
            lower, upper = np.transpose(bounds) / KNM.size
            middle = (lower + upper) / 2
            reach = (upper - lower) / 2
            label = "bounds" if method == "formula" else ""
            ax.errorbar(x, middle, reach, fmt="none", ecolor=INK, elinewidth=0.8, capsize=2, label=label)
    ax.set_xticks(range(len(places)), [place.replace("_", "\n") for place in places], fontsize=8)
    ax.axhline(0, color=INK, lw=0.6)
    canvas.chart(ax, "", f"M, {KNM.symbol} (sagging positive)")
    canvas.legend(ax, "lower left", at=(0, 1), columns=4)
    return ax
