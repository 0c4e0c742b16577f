"""Charts: sweeps, design tables, load paths, comparisons and simulations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.plot import canvas
from trussfe.plot.canvas import BLUE, FAINT, GREEN, INK, RED
from trussfe.plot.diagrams import one_case

if TYPE_CHECKING:
    from trussfe.methods.comparison import Comparison
    from trussfe.methods.table import DesignTable
    from trussfe.reliability.outcome import Simulation
    from trussfe.solver.batch.labelled import Sweep

_MOST_CURVES, _MOST_POINTS = 8, 5000
_DASHES: tuple[Any, ...] = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)), (0, (3, 4)))
_MARKERS = "os^Dv<>p"


def _legend(ax: Axes, **style: Any) -> None:
    ax.legend(**({"fontsize": 7.5, "frameon": False, "loc": "upper left", "bbox_to_anchor": (1, 1)} | style))


def sweep(result: Sweep, x: str, outputs: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """`outputs` (by default all) against the input `x`: a line for each value of the other inputs, or dots if many."""
    inputs, ax = result.inputs, canvas.axes(ax)
    x = entries.reference(x, inputs, "plot", "input")
    pick = np.unique(np.linspace(0, inputs[x].size - 1, min(inputs[x].size, 100_000)).astype(int))
    along = inputs[x].flat[pick]
    others = {name: v.flat[pick] for name, v in inputs.items() if name != x and len(np.unique(v.flat[pick])) > 1}
    keys = list(zip(*(values.tolist() for values in others.values()), strict=True)) or [()] * len(pick)
    groups = list(dict.fromkeys(keys))
    lined = len(groups) <= _MOST_CURVES and len(groups) < len(pick)
    for number, name in enumerate([outputs] if isinstance(outputs, str) else outputs or list(result)):
        values, colour = np.asarray(result[name]).flat[pick], f"C{number % 10}"
        ax.plot([], [], color=colour, label=canvas.literal(name) + " ")
        if not lined:
            step = 1 + len(pick) // _MOST_POINTS
            ax.plot(along[::step], values[::step], ".", color=colour, ms=4)
            continue
        for dashes, marker, group in zip(_DASHES, _MARKERS, groups, strict=False):
            own = np.flatnonzero([key == group for key in keys])
            own = own if along.dtype.kind == "U" else own[np.argsort(along[own])]
            ax.plot(along[own], values[own], color=colour, ls=dashes, marker=marker if len(own) < 12 else "", ms=3)
    for dashes, group in zip(_DASHES, groups if lined and others else [], strict=False):
        text = ", ".join(
            f"{name} {v:.4g}" if isinstance(v, float) else f"{name} {v}" for name, v in zip(others, group, strict=True)
        )
        ax.plot([], [], color=INK, ls=dashes, lw=1, label=canvas.literal(text))
    canvas.chart(ax, x, "")
    _legend(ax)
    return ax


def _by_size(x: Any, values: Any) -> tuple[Any, Any]:
    """A design value jumps from one bound to the other. Its line keeps its size, and never passes through zero."""
    points = [(x[0], values[0])]
    for (a, first), (b, last) in pairwise(zip(x, values, strict=True)):
        if first * last < 0:
            size = np.sign(first) * (abs(first) + abs(last)) / 2
            points += [((a + b) / 2, value) for value in (size, np.nan, -size)]
        points.append((b, last))
    return tuple(np.transpose(points))


def curves(ax: Axes, x: Any, columns: Mapping[str, Any], legend: bool = True, design: bool = False) -> None:
    """Named curves. Moment coefficients take their colour from the bay, and their dashes from the place."""
    for name, values in columns.items():
        style: dict[str, Any] = {}
        if name.startswith("bay"):
            style = {
                "color": f"C{int(name[3]) - 1}",
                "ls": {"max": "-", "left": "--", "right": ":"}[name[5:]],
                "marker": ".",
            }
        ax.plot(*(_by_size(x, values) if design else (x, values)), label=name, **style)
    ax.axhline(0, color=INK, lw=0.6)
    if legend:
        _legend(ax)


def design_table(table: DesignTable, slip: str = "A", connection: str = "central", ax: Axes | None = None) -> Axes:
    """A table's design values against the roof's pitch, as in Riberholt's figures 4.1 and 4.2."""
    ax, slopes = canvas.axes(ax), np.array(table.slopes)
    eccentric = entries.keyword(connection, ("central", "eccentric"), "plot", "connection") == "eccentric"
    curves(ax, np.degrees(np.arctan(slopes)), table.coefficients(slopes, slip, float(eccentric)), design=True)
    canvas.chart(ax, "pitch, degrees", "k_mom")
    canvas.title(ax, f"Slip {slip}, {connection} (computed)")
    return ax


def load_path(result: Any, node: str | None = None, direction: str = "y", ax: Axes | None = None) -> Axes:
    """The load level against a node's displacement: by default that of the node that moves most in `direction`."""
    case, ax = one_case(result), canvas.axes(ax)
    i = NODE_DIRECTIONS.index(entries.keyword(direction, NODE_DIRECTIONS, "plot", "direction"))
    levels, moves = case.load_path
    node = list(moves)[np.abs(case.displacement_array[:, i]).argmax()] if node is None else node
    ax.plot(moves[node][i], levels, color=BLUE, marker="o", ms=3)
    ax.xaxis.set_inverted(bool(case.displacements[node][i] < 0))
    canvas.chart(ax, f"{NODE_DIRECTIONS[i]} of {node}, {'rad' if i == 2 else 'mm'}", "load level")
    canvas.title(ax, f"{case.name}: load path")
    return ax


def comparison(result: Comparison, ax: Axes | None = None) -> Axes:
    """The moments of each method side by side, with the bounds of Riberholt's."""
    ax, width = canvas.axes(ax, (9, 4)), 0.8 / len(result.moments)
    places = list(result.moments["frame"])
    for i, (method, moments) in enumerate(result.moments.items()):
        x = np.arange(len(places)) + (i + 0.5) * width - 0.4
        colour = {"frame": INK, "riberholt": BLUE, "kallsner": RED}.get(method, "#e9a79e")
        ax.bar(
            x, [moments.get(place, np.nan) / 1e6 for place in places], width, color=colour, label=result.LABELS[method]
        )
        if method == "riberholt" and result.bounds:
            lower, upper = np.transpose([result.bounds.get(place, (np.nan, np.nan)) for place in places]) / 1e6
            middle, reach = (lower + upper) / 2, (upper - lower) / 2
            ax.errorbar(x, middle, reach, fmt="none", ecolor=INK, elinewidth=0.8, capsize=2.5, label="its bounds")
    ax.set_xticks(range(len(places)), [place.replace("_", "\n") for place in places], fontsize=8)
    ax.axhline(0, color=INK, lw=0.6)
    canvas.chart(ax, "", "M, kNm (sagging positive)")
    _legend(ax, loc="lower left", bbox_to_anchor=(0, 1), ncols=5)
    return ax


def measured_against_predicted(measured: Any, predicted: Any, ax: Axes | None = None, *, unit: str = "mm") -> Axes:
    """A dot for each pair, with the line of agreement and ±15 % about it."""
    ax, top = canvas.axes(ax, (5, 5)), 1.1 * max(np.nanmax(measured), np.nanmax(predicted))
    ax.fill_between([0, top], [0, 0.85 * top], [0, 1.15 * top], color=FAINT, alpha=0.3, lw=0, label="±15 %")
    ax.plot([0, top], [0, top], color=INK, lw=0.8)
    ax.plot(np.ravel(predicted), np.ravel(measured), "o", color=BLUE, ms=3.5, alpha=0.7)
    ax.set(xlim=(0, top), ylim=(0, top), aspect="equal")
    canvas.chart(ax, f"predicted, {unit}", f"measured, {unit}")
    _legend(ax, bbox_to_anchor=(0, 1))
    return ax


def simulation(result: Simulation, output: str = "load_factor", ax: Axes | None = None) -> Axes:
    """The histogram of an output of a simulation, with its 5 % and 95 % fractiles."""
    spread, ax = (
        result.distributions[entries.reference(output, result.distributions, "plot", "output")],
        canvas.axes(ax),
    )
    if not np.isfinite(spread.mean):
        raise InputError(f'plot: "{output}" has no finite values; choose another output')
    counts, edges = spread.histogram(60)
    ax.stairs(counts / result.samples, edges, fill=True, color=BLUE, alpha=0.6)
    for share in (0.05, 0.95):
        ax.axvline(
            spread.quantile(share), color=GREEN, lw=1, ls="--", label=f"{share:.0%}: {spread.quantile(share):.4g}"
        )
    if output == "load_factor":
        ax.axvline(1, color=RED, lw=1.2, label="failure")
    canvas.chart(ax, output, "share of samples")
    _legend(ax, loc="upper right")
    return ax
