"""Axes, colours, labels and picture files."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from trussfe import disk
from trussfe.errors import InputError

Point = tuple[float, float] | np.ndarray
Inches = tuple[float, float]
"""A width and a height, in inches."""

INK = "#22303c"
FAINT = "#aab4bc"
WOOD = "#ecd5a7"
BLUE = "#1f6fb2"
RED = "#c8402f"
GREEN = "#2e8b57"
_ENDINGS = (".png", ".svg", ".pdf")
_POINTS_PER_INCH = 72


@contextmanager
def own_style() -> Iterator[None]:
    """Use matplotlib's defaults in place of the user's style, for the whole figures that trussfe makes and saves."""
    defaults = matplotlib.rcParamsDefault
    with matplotlib.rc_context():
        matplotlib.rcParams.update({key: defaults[key] for key in defaults if key != "backend"})
        yield


def axes(ax: Axes | None, size: Inches = (7, 4.2)) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def figure(rows: int, columns: int, size: Inches) -> tuple[Figure, list[Axes]]:
    """Make a figure outside pyplot, with axes of `size` inches each."""
    width, height = size
    page = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return page, list(page.subplots(rows, columns, squeeze=False).flat)


def literal(text: object) -> str:
    """Escape users' text for a label, so that dollar signs do not start a formula."""
    return str(text).replace("$", r"\$")


def title(ax: Axes, text: str) -> None:
    ax.set_title(literal(textwrap.fill(text, 90)), fontsize=10, loc="left", color=INK)


def _edge(shift: float, low: str, high: str) -> str:
    """The edge of a label that faces the point from which it is shifted."""
    if abs(shift) <= 1.5:
        return "center"
    return low if shift > 0 else high


def label(
    ax: Axes,
    point: Point,
    text: str,
    colour: str = INK,
    shift: Point = (0, 0),
    *,
    size: float = 7.5,
    angle: float | None = None,
) -> None:
    """Write text beside a point, moved by `shift` in points. Text at an `angle` is centred."""
    x, y = point
    right, up = shift
    ax.annotate(
        literal(text),
        (x, y),
        (right, up),
        textcoords="offset points",
        color=colour,
        bbox={"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.92},
        fontsize=size,
        rotation=angle,
        ha=_edge(right, "left", "right") if angle is None else "center",
        va=_edge(up, "bottom", "top") if angle is None else "center",
        zorder=9,
        annotation_clip=False,
    )


def legend(
    ax: Axes,
    corner: Literal["upper left", "upper right", "lower left"] = "upper left",
    at: tuple[float, float] = (1, 1),
    columns: int = 1,
) -> None:
    """Add a legend with its `corner` `at` these shares of the axes: by default outside them, to the right."""
    ax.legend(fontsize=7.5, frameon=False, loc=corner, bbox_to_anchor=at, ncols=columns)


def chart(ax: Axes, x: str, y: str) -> None:
    ax.set(xlabel=literal(x), ylabel=literal(y))
    ax.grid(color="#e3e7ea", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def check_picture(path: disk.PathLike) -> None:
    if Path(path).suffix.lower() not in _ENDINGS:
        raise InputError(f"{path}: its ending names no picture format; end it in .png, .svg or .pdf")
    disk.check_output(path)


@own_style()
def save(page: Figure, path: disk.PathLike) -> None:
    check_picture(path)
    with disk.replacing(path) as scratch:
        page.savefig(scratch, dpi=140, bbox_inches="tight")


def _tight_box(page: Figure) -> Bbox:
    """The box that savefig's "tight" gives for a page of fixed layout, found without its trial drawing."""
    page.set_dpi(_POINTS_PER_INCH)
    measuring = RendererSVG(1, 1, io.StringIO())
    return page.get_tightbbox(measuring).padded(matplotlib.rcParams["savefig.pad_inches"])


@own_style()
def svg(page: Figure) -> str:
    matplotlib.rcParams["svg.hashsalt"] = "trussfe"  # Or the names within it would be random.
    text = io.StringIO()
    area = "tight" if page.get_layout_engine() else _tight_box(page)
    page.savefig(text, format="svg", bbox_inches=area, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return text.getvalue()
