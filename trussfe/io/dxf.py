"""A model as a DXF drawing, through ezdxf."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from trussfe import disk
from trussfe.fabrication.outline import outlines
from trussfe.io.dxf_file import require_ezdxf
from trussfe.model.frame import Model
from trussfe.model.parts import Pair

if TYPE_CHECKING:
    from ezdxf.document import Drawing
    from ezdxf.layouts.layout import Modelspace

DECORATION = "trussfe-"
"""The start of the names of layers that hold no centre lines."""
_MILLIMETRES = 4
_GREY = 8


def new_drawing() -> Drawing:
    require_ezdxf()
    from ezdxf.filemanagement import new

    return new("R2010", units=_MILLIMETRES)


def extent(model: Model) -> float:
    return float(np.ptp(list(model.nodes.values()), axis=0).max())


def _literal(text: str) -> str:
    """The text with all that starts a code in a drawing escaped, and with spaces for control characters."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text)
    text = re.sub(r"\\(?=[UMum]\+)", r"\\U+005C", text)  # \U+ and \M+ give a character by its number.
    text = text.replace("%%", "%%%%%%")  # %% starts a code, and %%% is one per cent sign.
    return text.replace("^", "^ ")  # A caret makes the next letter a control character, unless a space follows it.


def add_text(space: Modelspace, text: str, place: complex, height: float, layer: str) -> None:
    label = space.add_text(_literal(text), height=height, dxfattribs={"layer": layer})
    label.set_placement((place.real, place.imag))


def add_support(space: Modelspace, point: Pair, size: float, layer: str) -> None:
    x, y = point
    triangle = [(x, y), (x - size, y - 2 * size), (x + size, y - 2 * size)]
    space.add_lwpolyline(triangle, close=True, dxfattribs={"layer": layer})


def write_dxf(model: Model, path: disk.PathLike) -> None:
    """Write centre lines from node to node on a layer for each section, the timber's outline, and names, in mm."""
    drawing = new_drawing()
    space = drawing.modelspace()
    layers: dict[str, str] = {}
    for number, section in enumerate(model.sections):
        name = re.sub(r'[<>/\\":;?*|=`,^\x00-\x1f]', "_", section)[:200]
        layers[section] = f"{name}_{number}" if name in drawing.layers else name
        drawing.layers.add(layers[section], color=1 + number % 6)
    for name in ("timber", "names", "supports"):
        drawing.layers.add(DECORATION + name, color=_GREY)
    size = 0.012 * extent(model)
    for name, member in model.members.items():
        start, end = model.ends(name)
        space.add_line(start, end, {"layer": layers[member.section]})
        add_text(space, name, (complex(*start) + complex(*end)) / 2, 0.6 * size, DECORATION + "names")
    for corners in outlines(model).values():
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": DECORATION + "timber"})
    for node in model.supports:
        add_support(space, model.nodes[node], size, DECORATION + "supports")
    with disk.replacing(path) as scratch:
        drawing.saveas(scratch)
