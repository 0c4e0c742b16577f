"""Whole figures, for the commands and the report."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from trussfe.model.frame import Model
from trussfe.plot import canvas, charts, diagrams, frames

Draw = Callable[..., Any]


@canvas.own_style()
def frame_page(model: Model, panels: Sequence[Draw], columns: int = 2, width: float = 7.0) -> Figure:
    """Pictures of one frame in a grid. Each of `panels` takes `ax`."""
    across, up = np.ptp(list(model.nodes.values()) or [(0, 0)], axis=0)
    margin, columns = 0.2 * (max(across, up) or 1.0), min(columns, len(panels))
    height = float(np.clip(width * (up + margin) / (across + margin), 1.2, 0.8 * width)) + 0.3
    page, axes = canvas.figure(-(-len(panels) // columns), columns, (width, height))
    for ax in axes[len(panels) :]:
        ax.remove()
    for draw, ax in zip(panels, axes, strict=False):
        draw(ax=ax)
    return page


def result_page(result: Any, names: Sequence[str], nonlinear: bool) -> Figure:
    """The loads, then N, V, M and the deflected shape of one result, or the envelopes of several."""
    model = result.model
    acting = {case for name in names for case in result._plan.factors[name]}
    cases = [case for case in model.cases if case in acting]
    panels: list[Draw] = [partial(frames.structure, model, case=case) for case in cases[:8]]
    softest = max((result[name] for name in names), key=lambda case: np.abs(case.end_states[..., 3::2]).max())
    if len(names) == 1:
        panels += [partial(diagrams.diagram, softest, field) for field in "NVM"]
    else:
        panels += [partial(diagrams.envelope, result.envelope(names), field) for field in "NVM"]
    panels.append(partial(diagrams.deflected, softest))
    return frame_page(model, panels + [partial(charts.load_path, softest)] * nonlinear)


@canvas.own_style()
def coefficient_page(result: Any, x: str, heading: str = "computed") -> Figure:
    """Moment coefficients against an input, with a panel for each bay."""
    bays = list(dict.fromkeys(name.rpartition("_")[0] for name in result))
    page, axes = canvas.figure(-(-len(bays) // 2), 2, (6.2, 3.2))
    for ax in axes[len(bays) :]:
        ax.remove()
    for bay, ax in zip(bays, axes, strict=False):
        charts.sweep(result, x, [name for name in result if name.rpartition("_")[0] == bay], ax)
        ax.set_ylabel("k_mom")
        canvas.title(ax, bay)
    page.suptitle(canvas.literal(f"Moment coefficients, {heading}"))
    return page


@canvas.own_style()
def study_page(study: Any) -> Figure:
    """A study's panels side by side: the top chord above, and the bottom chord below."""
    first = next(iter(study.panels.values()))
    chords = [[name for name in first if name[:4] in bays] for bays in (("bay1", "bay2"), ("bay3", "bay4"))]
    groups = chords if chords[0] else [[name for name in first if name != study.x]]
    page, axes = canvas.figure(len(groups), len(study.panels), (4.2 if len(study.panels) > 1 else 7, 3.4))
    for row, names in enumerate(groups):
        own = axes[row * len(study.panels) : (row + 1) * len(study.panels)]
        for ax, (panel, columns) in zip(own, study.panels.items(), strict=True):
            ax.sharey(own[0])  # Before drawing, or the first panel's limits would cut the others' curves.
            charts.curves(
                ax, columns[study.x], {name: columns[name] for name in names}, ax is own[-1], study.x == "pitch"
            )
            canvas.chart(
                ax,
                study.x.replace("_", " ") + (", degrees" if study.x == "pitch" else ", mm"),
                "k_mom" if chords[0] else "M",
            )
            canvas.title(ax, panel)
    page.suptitle(
        f"{study.title}\nComputed after Riberholt's figure {study.figure}; not the paper's values", fontsize=11
    )
    return page


@canvas.own_style()
def table_page(table: Any) -> Figure:
    page, axes = canvas.figure(len(table.slips), 2, (6.2, 3.6))
    for i, ax in enumerate(axes):
        charts.design_table(table, table.slips[i // 2], ("central", "eccentric")[i % 2], ax=ax)
    return page


@canvas.own_style()
def chart_page(draw: Draw, size: tuple[float, float] = (9, 4.2)) -> Figure:
    page, (ax,) = canvas.figure(1, 1, size)
    draw(ax=ax)
    return page
