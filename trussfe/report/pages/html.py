"""HTML from the templates, which escape all text."""

import base64
import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from trussfe.model.frame import Model
from trussfe.plot import canvas, pages
from trussfe.report.blocks import Picture

_SYMBOL = re.compile(r"\b([^\W\d_])_([A-Za-z0-9]+(?:,[a-z0-9]+)*)(?![A-Za-z0-9_])")


def _subscripts(text: str) -> Markup:
    """Set the one-letter subscript of a symbol such as M_T below the line."""
    return Markup(re.sub(r"\b([^\W\d_])_([A-Za-z0-9])(?![A-Za-z0-9])", r"\1<sub>\2</sub>", str(escape(text))))


def _symbols(text: str, typed: Collection[str] = ()) -> Markup:
    """Set a whole subscript, as in λ_rel,m or f_c90, below the line. Words that the user has `typed` stay."""

    def lowered(found: re.Match[str]) -> str:
        is_typed = found[0].partition(",")[0] in typed
        return found[0] if is_typed else f"{found[1]}<sub>{found[2]}</sub>"

    return Markup(_SYMBOL.sub(lowered, str(escape(text))))


def like_symbols(data: object) -> set[str]:
    """The words in a model's data that would be taken for symbols, such as a member's name T_1."""
    if isinstance(data, str):
        return {found[0].partition(",")[0] for found in _SYMBOL.finditer(data)}
    if isinstance(data, Mapping):
        return like_symbols(list(data.items()))
    return set().union(*map(like_symbols, data)) if isinstance(data, list | tuple) else set()


@cache
def _environment() -> Environment:
    loader = PackageLoader("trussfe.report")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["subscripts"] = _subscripts
    environment.filters["symbols"] = _symbols
    return environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(**values)


def picture(page: Figure, description: str, share: float = 1.0) -> Picture:
    """A figure as an image within the page. As an image, an SVG runs no script and shares no names with others."""
    encoded = base64.b64encode(canvas.svg(page).encode()).decode()
    return Picture(f"data:image/svg+xml;base64,{encoded}", description, share)


@canvas.own_style()
def drawn(model: Model, panels: Sequence[pages.Draw], description: str, width: float | None = None) -> Picture:
    """One picture of up to two columns, `width` inches wide. Fixed margins spare it an automatic layout's trials."""
    if width is None:  # A tall frame's picture is narrower, so that its labels keep their size.
        across, up = np.ptp(list(model.nodes.values()), axis=0)
        width = float(np.clip(3.0 * across / (up or 1.0), 4.6, 7.2))
    page = pages.frame_page(model, panels, width=width)
    page.set_layout_engine(None)
    page.subplots_adjust(left=0.01, right=0.99, bottom=0.01, top=0.94, wspace=0.03, hspace=0.12)
    return picture(page, description)


def pictures(model: Model, panels: Sequence[pages.Draw], description: str, columns: int = 1) -> list[Picture]:
    """A picture for each row of panels, so that pages can break between them."""
    width = 8.0 if columns == 1 else 4.6
    rows = [panels[first : first + columns] for first in range(0, len(panels), columns)]
    return [picture(pages.frame_page(model, row, columns, width), description, len(row) / columns) for row in rows]
