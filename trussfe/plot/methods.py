"""Charts of the hand methods: moment coefficients, design tables and comparisons."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from trussfe.model import entries
from trussfe.model.shown_units import KNM
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, INK, RED

if TYPE_CHECKING:
    from trussfe.methods.calibration.bay_formula import BayFormula
    from trussfe.methods.calibration.bay_table import BayTable
    from trussfe.methods.calibration.design_table import DesignTable
    from trussfe.methods.comparison import Comparison


_LINE_STYLES = {
    f"bay{bay}_{place}": (f"C{bay - 1}", dashes, ".")
    for bay in (1, 2, 3, 4)
    for place, dashes in (("left", "--"), ("max", "-"), ("right", ":"))
}
"""The line style of each moment coefficient: its colour shows the bay, and its dashes the place."""
_METHOD_COLOURS = {"formula": "#8fbfe3", "three-moment": "#e0b040", "frame": INK, "riberholt": BLUE, "kallsner": RED}
_MOST_BARS = 5
_PALE_RED = "#e9a79e"


def _broken_at_jumps(x: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Break a design value's line where it jumps from one bound to the other, so that it never passes through zero."""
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
        colour, dashes, marker = _LINE_STYLES.get(name, (None, None, None))
        line = _broken_at_jumps(x, values) if design_values else (x, values)
        ax.plot(*line, label=name, color=colour, ls=dashes, marker=marker)
    ax.axhline(0, color=INK, lw=0.6)


def _bounds_by_place(table: BayTable | BayFormula, ax: Axes | None) -> Axes:
    """Draw a bar from low to high at each place, for a few values of the first key. The others keep their first."""
    from trussfe.methods.calibration.bay_table import BayTable
    from trussfe.methods.calibration.truss_family import described

    ax = canvas.axes(ax, (9, 4.2))
    ax.use_sticky_edges = False
    family = table.family
    depends_on = table.by if isinstance(table, BayTable) else dict.fromkeys((*table.by, *family.free))
    key, *others = depends_on or family.free[:1]
    first = {name: each.values[0] for name, each in family.keys.items()}
    values = family.keys[key].values
    picked = np.unique(np.linspace(0, len(values) - 1, _MOST_BARS).round().astype(int))
    width = 0.8 / len(picked)
    for number, index in enumerate(picked):
        setting = {key: values[index]}
        bounds = table.bounds_at(first | setting)
        low, high = np.transpose(list(bounds.values()))
        x = np.array([family.places.index(place) for place in bounds]) + (number + 0.5) * width - 0.4
        colour = f"C{number}"
        ax.bar(x, high - low, width, low, color=colour, edgecolor=colour, label=canvas.literal(described(setting)))
    ax.set_xticks(range(len(family.places)), family.places, rotation=90, fontsize=8)
    ax.axhline(0, color=INK, lw=0.6)
    canvas.legend(ax)
    canvas.chart(ax, "", "k_mom, from low to high")
    held = {name: first[name] for name in others}
    canvas.title(ax, ", ".join(filter(None, ["k_mom with no load factors (computed)", described(held)])))
    return ax


def design_table(
    table: DesignTable | BayTable | BayFormula, slip: str = "A", connection: str = "central", ax: Axes | None = None
) -> Axes:
    """Draw a W-truss table's design values against the roof's pitch, as in Riberholt's figures 4.1 and 4.2.

    A `BayTable` or a `BayFormula` is drawn as its low and high k_mom at each place, with no `slip` or `connection`.
    """
    from trussfe.methods.calibration.design_table import DesignTable

    if not isinstance(table, DesignTable):
        return _bounds_by_place(table, ax)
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
    """Draw the moments of each method side by side, with the bounds of those that give them."""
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
