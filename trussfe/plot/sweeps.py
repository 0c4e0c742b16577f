"""The outputs of a batch against one of its inputs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from trussfe.model import entries
from trussfe.plot import canvas
from trussfe.plot.canvas import INK

if TYPE_CHECKING:
    from trussfe.solver.batch.labelled import Sweep

_MOST_FRAMES = 100_000
_MOST_DOTS = 5000
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)), (0, (3, 4)))
_MARKERS = "os^Dv<>p"
_Setting = tuple[float | str, ...]
"""The values of the inputs that do not run along the chart."""


def _frames_by_setting(others: dict[str, np.ndarray], count: int) -> dict[_Setting, list[int]]:
    columns = [values.tolist() for values in others.values()]
    frames: dict[_Setting, list[int]] = {}
    for frame in range(count):
        setting = tuple(column[frame] for column in columns)
        frames.setdefault(setting, []).append(frame)
    return frames


def _lines(ax: Axes, along: np.ndarray, values: np.ndarray, groups: Iterable[list[int]], colour: str) -> None:
    is_text = along.dtype.kind == "U"
    for dashes, marker, group in zip(_DASHES, _MARKERS, groups, strict=False):
        frames = np.array(group)
        if not is_text:
            frames = frames[np.argsort(along[frames])]
        is_sparse = len(frames) < 12
        ax.plot(along[frames], values[frames], color=colour, ls=dashes, marker=marker if is_sparse else "", ms=3)


def _phrase(name: str, value: float | str) -> str:
    return f"{name} {value:.4g}" if isinstance(value, float) else f"{name} {value}"


def sweep(result: Sweep, x: str, outputs: Sequence[str] | None = None, ax: Axes | None = None) -> Axes:
    """Draw `outputs` (by default all) against the input `x`: a line for each value of the others, or dots if many."""
    inputs = result.inputs
    ax = canvas.axes(ax)
    x = entries.reference(x, inputs, "plot", "input")
    names = [outputs] if isinstance(outputs, str) else outputs or list(result)
    count = inputs[x].size
    picked = np.unique(np.linspace(0, count - 1, min(count, _MOST_FRAMES)).astype(int))
    picked_inputs = {name: values.flat[picked] for name, values in inputs.items()}
    along = picked_inputs.pop(x)
    others = {name: values for name, values in picked_inputs.items() if len(np.unique(values)) > 1}
    groups = _frames_by_setting(others, len(picked))
    as_lines = len(groups) <= len(_DASHES) and len(groups) < len(picked)
    for number, name in enumerate(names):
        values = np.asarray(result[name]).flat[picked]
        colour = f"C{number % 10}"
        ax.plot([], [], color=colour, label=canvas.literal(name) + " ")
        if as_lines:
            _lines(ax, along, values, groups.values(), colour)
        else:
            step = 1 + len(picked) // _MOST_DOTS
            ax.plot(along[::step], values[::step], ".", color=colour, ms=4)
    if as_lines and others:
        for dashes, setting in zip(_DASHES, groups, strict=False):
            text = ", ".join(map(_phrase, others, setting))
            ax.plot([], [], color=INK, ls=dashes, lw=1, label=canvas.literal(text))
    canvas.chart(ax, x, "")
    canvas.legend(ax)
    return ax
