"""A model as a DXF drawing, through ezdxf."""

import re

import numpy as np

from trussfe import disk
from trussfe.fabrication.outline import outlines
from trussfe.io.dxf_file import require_ezdxf
from trussfe.model.frame import Model

DECORATION = "trussfe-"
"""Layers whose names start so hold no centre lines."""
_MILLIMETRES = 4
_GREY = 8


def write_dxf(model: Model, path: disk.PathLike) -> None:
    """Centre lines from node to node on a layer for each section, the timber's outline, and names, in mm."""
    require_ezdxf()
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=_MILLIMETRES)
    space = drawing.modelspace()
    layers: dict[str, str] = {}
    for number, section in enumerate(model.sections):
        name = re.sub(r'[<>/\\":;?*|=`,]', "_", section)[:200]
        layers[section] = f"{name}_{number}" if name in drawing.layers else name
        drawing.layers.add(layers[section], color=1 + number % 6)
    for name in ("timber", "names", "supports"):
        drawing.layers.add(DECORATION + name, color=_GREY)
    size = 0.012 * float(np.ptp(list(model.nodes.values()), axis=0).max())
    for name, member in model.members.items():
        start, end = model.ends(name)
        space.add_line(start, end, {"layer": layers[member.section]})
        # In a drawing's text, %% starts a code, and %%% is one per cent sign.
        label = space.add_text(name.replace("%%", "%%%%%%"), height=0.6 * size)
        label.dxf.layer = DECORATION + "names"
        label.set_placement(np.mean([start, end], axis=0).tolist())
    for corners in outlines(model).values():
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": DECORATION + "timber"})
    for node in model.supports:
        x, y = model.nodes[node]
        triangle = [(x, y), (x - size, y - 2 * size), (x + size, y - 2 * size)]
        space.add_lwpolyline(triangle, close=True, dxfattribs={"layer": DECORATION + "supports"})
    with disk.replacing(path) as scratch:
        drawing.saveas(scratch)
