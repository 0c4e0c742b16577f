"""A design check, drawn on the frame."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from trussfe.plot import canvas
from trussfe.plot.canvas import FAINT, INK, RED
from trussfe.plot.given import refusal
from trussfe.plot.sheet import MOST_LABELS, Sheet

if TYPE_CHECKING:
    from trussfe.design.outcome import Check


def utilisation(check: Check, ax: Axes | None = None) -> Axes:
    """The members coloured by their largest utilisation; those that fail are red."""
    if not hasattr(check, "by_member"):
        raise refusal(check, "a design check; make one with trussfe.design.check")
    sheet = Sheet(check.model, ax)
    worst = {name: item.utilisation for name, item in check.by_member().items()}
    scale = ScalarMappable(Normalize(0, 1), colormaps["YlGnBu"].with_extremes(over=RED))
    colours = scale.to_rgba(np.minimum(list(worst.values()), 2))
    lines = [sheet.ends[name] for name in worst]
    sheet.skeleton(FAINT, 1.0)
    sheet.lines(lines, INK, 6.5, zorder=4)
    sheet.lines(lines, colours, 5, zorder=5)
    for name in sorted(worst, key=lambda name: worst[name])[-MOST_LABELS:]:
        colour = RED if worst[name] > 1 else INK
        canvas.label(sheet.ax, sheet.middle(name), f"{worst[name]:.2f}", colour, 6 * sheet.beside(name))
    sheet.ax.figure.colorbar(scale, cax=sheet.ax.inset_axes((1.01, 0.1, 0.015, 0.8)), extend="max")
    outcome = "passed" if check.passed else "FAILED"
    canvas.title(sheet.ax, f"Utilisation, at most {check.utilisation:.2f}: {outcome}")
    return sheet.ax
