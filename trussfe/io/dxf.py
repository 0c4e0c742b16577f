"""DXF drawings in and out, through ezdxf."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from trussfe import disk, limits
from trussfe.errors import InputError
from trussfe.fabrication.outline import outlines
from trussfe.io.geometry import Lines
from trussfe.model.frame import Model

# Millimetres in each $INSUNITS that a truss might be drawn in.
_MILLIMETRES = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 10: 914.4, 14: 100.0}
_DECORATION = "trussfe-"
"""Layers whose names start so hold no centre lines."""


def _ezdxf() -> Any:
    try:
        import ezdxf
    except ImportError:
        raise InputError('DXF: it needs ezdxf; install that, or trussfe with its "cad" extra') from None
    return ezdxf


def _entities(source: Iterable[Any], layer: str = "0", depth: int = 0) -> Iterator[tuple[Any, str]]:
    """With polylines and blocks taken apart. What lies on layer 0 in a block takes the block's layer."""
    if depth > limits.NESTING:
        raise InputError(f"blocks: they are nested past the limit of {limits.NESTING} levels; explode them")
    for entity in source:
        own, kind = entity.dxf.get("layer", "0") if entity.is_supported_dxf_attrib("layer") else "0", entity.dxftype()
        own = layer if own == "0" else own
        yield entity, own
        if kind == "INSERT" and entity.mcount > 1:
            yield from _entities(entity.multi_insert(), own, depth + 1)
        elif kind in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            yield from _entities(entity.virtual_entities(), own, depth + 1)


def read_lines(path: disk.PathLike) -> Lines:
    ezdxf, points, groups = _ezdxf(), [], []
    dropped: Counter[str] = Counter()
    try:
        drawing = ezdxf.readfile(path)
        found = list(islice(_entities(drawing.modelspace()), limits.MEMBERS + 1))
    except InputError:
        raise
    except Exception as error:  # A damaged file raises whatever it happens to cause.
        raise InputError(
            f"drawing: it cannot be read as DXF ({str(error)[:80] or type(error).__name__}); export it again"
        ) from None
    if len(found) > limits.MEMBERS:
        raise InputError(
            f"drawing: it has more than the limit of {limits.MEMBERS} entities; export the centre lines alone"
        )
    hidden = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
    for entity, layer in (
        (entity, layer) for entity, layer in found if entity.dxftype() not in ("INSERT", "LWPOLYLINE", "POLYLINE")
    ):
        if layer.casefold() in hidden or layer.startswith(_DECORATION):
            dropped[f'entity on the {"hidden " * (layer.casefold() in hidden)}layer "{layer}"'] += 1
        elif entity.dxftype() == "LINE":
            points += [entity.dxf.start.xyz, entity.dxf.end.xyz]
            groups.append(layer)
        else:
            dropped[entity.dxftype()] += 1
    unit = _MILLIMETRES.get(drawing.header.get("$INSUNITS", 0)) if drawing.dxfversion > "AC1009" else None
    return Lines(np.array(points, float).reshape(-1, 3), np.arange(len(points)).reshape(-1, 2), groups, dropped, unit)


def write_dxf(model: Model, path: disk.PathLike) -> None:
    """Centre lines from node to node on a layer for each section, the timber's outline, and names, in mm."""
    drawing = _ezdxf().new("R2010", units=4)
    space, layers = drawing.modelspace(), dict[str, str]()
    for colour, section in enumerate(model.sections):
        name = re.sub(r'[<>/\\":;?*|=`,]', "_", section)[:200]
        layers[section] = f"{name}_{colour}" if name in drawing.layers else name
        drawing.layers.add(layers[section], color=1 + colour % 6)
    timber, names, supports = (
        {"layer": drawing.layers.add(_DECORATION + name, color=8).dxf.name} for name in ("timber", "names", "supports")
    )
    size = 0.012 * float(np.ptp(list(model.nodes.values()), axis=0).max())
    for name, member in model.members.items():
        space.add_line(model.nodes[member.start], model.nodes[member.end], {"layer": layers[member.section]})
        space.add_text(name.replace("%%", "%%%%%%"), height=0.6 * size, dxfattribs=names).set_placement(
            np.mean(model.ends(name), axis=0).tolist()
        )
    for corners in outlines(model).values():
        space.add_lwpolyline(corners, close=True, dxfattribs=timber)
    for x, y in map(model.nodes.__getitem__, model.supports):
        space.add_lwpolyline(
            [(x, y), (x - size, y - 2 * size), (x + size, y - 2 * size)], close=True, dxfattribs=supports
        )
    with disk.replacing(path) as scratch:
        drawing.saveas(scratch)
