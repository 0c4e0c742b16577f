"""Charts of scatter: tests against predictions, and simulations."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, FAINT, GREEN, INK, RED

if TYPE_CHECKING:
    from trussfe.reliability.outcome import Simulation

_MOST_BARS = 10


def measured_against_predicted(
    measured: ArrayLike, predicted: ArrayLike, ax: Axes | None = None, *, unit: str = "mm"
) -> Axes:
    """Draw a dot for each measured and predicted value, with the line of agreement and ±15 % about it."""
    ax = canvas.axes(ax, (5, 5))
    x = np.ravel(predicted)
    y = np.ravel(measured)
    top = 1.1 * max(np.nanmax(y), np.nanmax(x))
    ax.fill_between([0, top], [0, 0.85 * top], [0, 1.15 * top], color=FAINT, alpha=0.3, lw=0, label="±15 %")
    ax.plot([0, top], [0, top], color=INK, lw=0.8)
    ax.plot(x, y, "o", color=BLUE, ms=3.5, alpha=0.7)
    ax.set(xlim=(0, top), ylim=(0, top), aspect="equal")
    canvas.chart(ax, f"predicted, {unit}", f"measured, {unit}")
    canvas.legend(ax, at=(0, 1))
    return ax


def _importance(result: Simulation, ax: Axes | None) -> Axes:
    if not result.importance:
        raise InputError("plot: no design point was found, so there are no importance factors; leave out the plot")
    ax = canvas.axes(ax)
    names = list(result.importance)[:_MOST_BARS]
    sizes = [result.importance[name] for name in names]
    ax.barh(range(len(names)), sizes, color=[RED if size > 0 else BLUE for size in sizes], alpha=0.7)
    ax.set_yticks(range(len(names)), map(canvas.literal, names))
    ax.axvline(0, color=INK, lw=0.8)
    ax.set(xlim=(-1, 1), ylim=(len(names) - 0.4, -0.6))
    canvas.chart(ax, "importance factor" if result.method == "form" else "correlation", "")
    return ax


def simulation(result: Simulation, output: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the histogram of a simulation's output, with its 5 % and 95 % fractiles, or the inputs' "importance".

    By default it is that of the "load_factor". The method "form" has only the importance.
    """
    if output == "importance" or (output is None and result.method == "form"):
        return _importance(result, ax)
    if result.method == "form":
        raise InputError('plot: the method "form" gives no distributions; plot "importance", or use plain sampling')
    output = "load_factor" if output is None else output
    spread = result.distributions[entries.reference(output, result.distributions, "plot", "output")]
    ax = canvas.axes(ax)
    if not np.isfinite(spread.mean):
        raise InputError(f'plot: "{output}" has no finite values; choose another output')
    counts, edges = spread.histogram(60)
    ax.stairs(counts / result.samples, edges, fill=True, color=BLUE, alpha=0.6)
    for share in (0.05, 0.95):
        fractile = spread.quantile(share)
        ax.axvline(fractile, color=GREEN, lw=1, ls="--", label=f"{share:.0%}: {fractile:.4g}")
    if output == "load_factor":
        ax.axvline(1, color=RED, lw=1.2, label="failure")
    canvas.chart(ax, output, "share of samples")
    canvas.legend(ax, "upper right")
    return ax
