"""Axes, colours, labels and picture files."""

import io
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trussfe import disk
from trussfe.errors import InputError

INK, FAINT, WOOD, BLUE, RED, GREEN = "#22303c", "#aab4bc", "#ecd5a7", "#1f6fb2", "#c8402f", "#2e8b57"
_ENDINGS = (".png", ".svg", ".pdf")


@contextmanager
def own_style() -> Iterator[None]:
    """matplotlib's defaults in place of the user's style, for the whole figures that trussfe makes and saves."""
    defaults = matplotlib.rcParamsDefault
    with matplotlib.rc_context():
        matplotlib.rcParams.update({key: defaults[key] for key in defaults if key != "backend"})
        yield


def axes(ax: Axes | None, size: tuple[float, float] = (7, 4.2)) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def figure(rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A figure that pyplot knows nothing of, with axes of `size` inches each."""
    page = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    return page, list(page.subplots(rows, columns, squeeze=False).flat)


def literal(text: object) -> str:
    """Users' text for a label, so that dollar signs do not start a formula."""
    return str(text).replace("$", r"\$")


def title(ax: Axes, text: str) -> None:
    ax.set_title(literal(textwrap.fill(text, 90)), fontsize=10, loc="left", color=INK)


def label(ax: Axes, point: Any, text: str, colour: str = INK, shift: Any = (0, 0), **style: Any) -> None:
    """Text beside a point, on the side that `shift` points to, and that many points away."""
    across = "left" if shift[0] > 1.5 else "right" if shift[0] < -1.5 else "center"
    up = "bottom" if shift[1] > 1.5 else "top" if shift[1] < -1.5 else "center"
    options: dict[str, Any] = {"fontsize": 7.5, "ha": across, "va": up, "zorder": 9, "annotation_clip": False} | style
    box = {"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.92}
    ax.annotate(literal(text), point, tuple(shift), textcoords="offset points", color=colour, bbox=box, **options)


def chart(ax: Axes, x: str, y: str) -> None:
    ax.set(xlabel=literal(x), ylabel=literal(y))
    ax.grid(color="#e3e7ea", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def check_picture(path: disk.PathLike, inputs: Iterable[disk.PathLike | None] = ()) -> None:
    if Path(path).suffix.lower() not in _ENDINGS:
        raise InputError(f"{path}: its ending names no picture format; end it in .png, .svg or .pdf")
    disk.check_output(path, inputs)


@own_style()
def save(page: Figure, path: disk.PathLike, inputs: Iterable[disk.PathLike | None] = ()) -> None:
    check_picture(path)
    with disk.replacing(path, inputs) as scratch:
        page.savefig(scratch, dpi=140, bbox_inches="tight")


@own_style()
def svg(page: Figure) -> str:
    text = io.StringIO()
    page.savefig(text, format="svg", bbox_inches="tight", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return text.getvalue()
