"""Whole figures, for the commands and the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trussfe.model.frame import Model
from trussfe.plot import canvas, diagrams, frames, methods, movement, sweeps
from trussfe.solver.results.case_result import largest_end_movement
from trussfe.solver.results.result import Result, has_load_paths, solved_plan

if TYPE_CHECKING:
    from trussfe.methods.calibration.design_table import DesignTable
    from trussfe.methods.riberholt1984.figures import ParameterStudy
    from trussfe.solver.batch.labelled import Sweep

Draw = Callable[..., Axes]
"""A plot function that lacks only `ax`."""
_MOST_CASES = 8


def _grid(panels: int, columns: int, size: canvas.Inches) -> tuple[Figure, list[Axes]]:
    page, axes = canvas.figure(math.ceil(panels / columns), columns, size)
    for spare in axes[panels:]:
        spare.remove()
    return page, axes[:panels]


@canvas.own_style()
def frame_page(model: Model, panels: Sequence[Draw], columns: int = 2, width: float = 7.0) -> Figure:
    """Pictures of one frame in a grid."""
    matplotlib.rcParams["axes.titley"] = 1.0  # These have no axis that a title would have to be moved clear of.
    across, up = np.ptp(list(model.nodes.values()) or [(0, 0)], axis=0)
    margin = 0.2 * (max(across, up) or 1.0)
    to_scale = width * (up + margin) / (across + margin)
    title_height = 0.3
    height = float(np.clip(to_scale, 1.2, 0.8 * width)) + title_height
    page, axes = _grid(len(panels), min(columns, len(panels)), (width, height))
    for draw, ax in zip(panels, axes, strict=True):
        draw(ax=ax)
    return page


def result_page(result: Result, names: Sequence[str]) -> Figure:
    """The loads, then N, V, M and the deflected shape of one result, or the envelopes of several."""
    model = result.model
    acting = {case for name in names for case in solved_plan(result).factors[name]}
    cases = [case for case in model.cases if case in acting]
    panels: list[Draw] = [partial(frames.structure, model, case=case) for case in cases[:_MOST_CASES]]
    softest = max((result[name] for name in names), key=largest_end_movement)
    if len(names) == 1:
        panels += [partial(diagrams.diagram, softest, field) for field in "NVM"]
    else:
        panels += [partial(diagrams.envelope, result.envelope(names), field) for field in "NVM"]
    panels.append(partial(movement.deflected, softest))
    if has_load_paths(result):
        panels.append(partial(movement.load_path, softest))
    return frame_page(model, panels)


@canvas.own_style()
def coefficient_page(result: Sweep, x: str) -> Figure:
    """Moment coefficients against an input, with a panel for each bay."""
    by_bay: dict[str, list[str]] = {}
    for name in result:
        bay, _, _ = name.rpartition("_")
        by_bay.setdefault(bay, []).append(name)
    page, axes = _grid(len(by_bay), 2, (6.2, 3.2))
    for (bay, names), ax in zip(by_bay.items(), axes, strict=True):
        sweeps.sweep(result, x, names, ax)
        ax.set_ylabel("k_mom")
        canvas.title(ax, bay)
    page.suptitle("Moment coefficients, computed")
    return page


@canvas.own_style()
def study_page(study: ParameterStudy) -> Figure:
    """A study's panels side by side: the top chord above, and the bottom chord below."""
    from trussfe.methods.coefficients.w_truss import COEFFICIENTS

    first = next(iter(study.panels.values()))
    if COEFFICIENTS[0] in first:
        top_chord = len(COEFFICIENTS) // 2
        rows = [list(COEFFICIENTS[:top_chord]), list(COEFFICIENTS[top_chord:])]
        y_label = "k_mom"
    else:
        rows = [[name for name in first if name != study.x]]
        y_label = "M"
    x_label = f"{study.x.replace('_', ' ')}, {study.x_unit}"
    across = len(study.panels)
    width = 4.2 if across > 1 else 7
    page, axes = canvas.figure(len(rows), across, (width, 3.4))
    for row, names in enumerate(rows):
        in_row = axes[row * across : (row + 1) * across]
        for ax, (panel, columns) in zip(in_row, study.panels.items(), strict=True):
            ax.sharey(in_row[0])  # Before drawing, or the first panel's limits would cut the others' curves.
            shown = {name: columns[name] for name in names}
            methods.curves(ax, columns[study.x], shown, design_values=study.x == "pitch")
            canvas.chart(ax, x_label, y_label)
            canvas.title(ax, panel)
        canvas.legend(in_row[-1])
    origin = f"Computed after Riberholt's figure {study.figure}; not the paper's values"
    page.suptitle(f"{study.title}\n{origin}", fontsize=11)
    return page


@canvas.own_style()
def table_page(table: DesignTable) -> Figure:
    page, axes = canvas.figure(len(table.slips), 2, (6.2, 3.6))
    for (slip, connection), ax in zip(product(table.slips, ("central", "eccentric")), axes, strict=True):
        methods.design_table(table, slip, connection, ax=ax)
    return page


@canvas.own_style()
def chart_page(draw: Draw, size: canvas.Inches = (9, 4.2)) -> Figure:
    page, (ax,) = canvas.figure(1, 1, size)
    draw(ax=ax)
    return page


def without_title(model: Model) -> Model:
    untitled = model.copy()
    untitled.title = ""
    return untitled
