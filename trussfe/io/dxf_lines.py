"""The straight lines that a drawing shows in model space. Each block is read once, however often it is inserted."""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity, Insert, Line, LWPolyline, Polyline
from ezdxf.layouts import BaseLayout
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.xclip import XClip

from trussfe import limits
from trussfe.errors import InputError
from trussfe.io.dxf import DECORATION
from trussfe.io.dxf_clipping import shown_parts
from trussfe.io.lines import Lines, check_count

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 10: "yd", 14: "dm"}
"""The values of $INSUNITS that a truss might be drawn in."""
_INHERITED = "0"
"""The layer whose entities, in a block, take the layer of the block's insert."""


@dataclass
class _LineSet:
    """Lines in the coordinates of one block, or of model space."""

    ends: list[np.ndarray] = field(default_factory=list)
    """The ends of each line, as two rows of x, y and z."""
    layers: list[str] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)

    def add(self, start: Vec3, end: Vec3, layer: str) -> None:
        self.ends.append(np.array([start.xyz, end.xyz]))
        self.layers.append(layer)

    def extend(self, other: "_LineSet") -> None:
        self.ends += other.ends
        self.layers += other.layers
        self.dropped += other.dropped


def _add_polyline(line_set: _LineSet, polyline: LWPolyline | Polyline, layer: str) -> None:
    if isinstance(polyline, LWPolyline):
        points = list(polyline.vertices_in_wcs())
        bulges = [bulge for (bulge,) in polyline.get_points("b")]
    else:
        shown = [vertex for vertex in polyline.vertices if not vertex.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
        line_set.dropped["point of a spline's frame"] += len(polyline.vertices) - len(shown)
        points = [vertex.dxf.location for vertex in shown]
        bulges = [vertex.dxf.bulge for vertex in shown]
        if polyline.is_2d_polyline and points:
            elevation = Vec3(polyline.dxf.elevation).z or points[0].z
            points = [polyline.ocs().to_wcs(point.replace(z=elevation)) for point in points]
    if polyline.is_closed:
        points += points[:1]
    for (start, end), bulge in zip(pairwise(points), bulges, strict=False):
        if abs(bulge) > 1e-9:
            line_set.dropped["ARC in a polyline"] += 1
        else:
            line_set.add(start, end, layer)


def _grid(insert: Insert) -> tuple[int, int]:
    """The rows and columns of an array of inserts. With no spacing, its copies coincide."""
    rows = max(insert.dxf.row_count, 1) if insert.dxf.row_spacing else 1
    columns = max(insert.dxf.column_count, 1) if insert.dxf.column_spacing else 1
    return rows, columns


def _offsets(insert: Insert) -> np.ndarray:
    """Where each copy lies from the first. An array turns with its insert, but is not scaled."""
    angle = math.radians(insert.dxf.rotation)
    along_row = insert.ocs().to_wcs(Vec3.from_angle(angle, insert.dxf.column_spacing))
    along_column = insert.ocs().to_wcs(Vec3.from_angle(angle + math.pi / 2, insert.dxf.row_spacing))
    row, column = np.indices(_grid(insert)).reshape(2, -1)
    return np.outer(row, along_column.xyz) + np.outer(column, along_row.xyz)


def _clipped(line_set: _LineSet, insert: Insert) -> _LineSet:
    clip = XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return line_set
    path = clip.get_wcs_clipping_path()
    boundary = path.inner_polygon()
    check_count(len(boundary) * len(line_set.ends), "lines times sides of a clipping boundary", 10 * limits.MEMBERS)
    shown = _LineSet(dropped=line_set.dropped)
    for line, layer in zip(line_set.ends, line_set.layers, strict=True):
        parts = list(shown_parts(line, boundary, path.is_inverted_clip))
        if parts != [(0.0, 1.0)]:
            shown.dropped["clipped part of a line" if parts else "line that is clipped away"] += 1
        for part in parts:
            shown.ends.append(line[0] + np.outer(part, line[1] - line[0]))
            shown.layers.append(layer)
    return shown


class _Reader:
    def __init__(self, drawing: Drawing) -> None:
        self._spellings = {_INHERITED: _INHERITED}
        self._frozen = {self._spelt(layer.dxf.name) for layer in drawing.layers if layer.is_frozen()}
        self._off = {self._spelt(layer.dxf.name) for layer in drawing.layers if layer.is_off()}
        for layer in drawing.layers:
            self._spelt(layer.dxf.name)
        self._sizes: dict[str, int] = {}
        self._blocks: dict[str, _LineSet] = {}

    def _spelt(self, layer: str) -> str:
        """Return a layer's name as it was first spelt, since letter case does not tell layers apart."""
        name = decode_dxf_unicode(layer).strip() or _INHERITED
        return self._spellings.setdefault(name.casefold(), name)

    def _layer(self, entity: DXFEntity) -> str:
        return self._spelt(entity.dxf.layer) if entity.is_supported_dxf_attrib("layer") else _INHERITED

    def _skipped_layer(self, layer: str) -> str | None:
        """What to call an entity on this layer, if the layer is not read."""
        if layer in self._frozen or layer in self._off:
            return f'entity on the hidden layer "{layer}"'
        if layer.casefold().startswith(DECORATION):
            return f'entity on the layer "{layer}"'
        return None

    def _skipped(self, entity: DXFEntity, in_block: bool) -> str | None:
        """What to call an unread entity. A frozen layer hides its inserts whole; one that is off does not."""
        layer = self._layer(entity)
        if entity.is_supported_dxf_attrib("invisible") and entity.dxf.invisible:
            return f"invisible {entity.dxftype()}"
        inherits = in_block and layer == _INHERITED
        if not isinstance(entity, Insert):
            return None if inherits else self._skipped_layer(layer)
        name = decode_dxf_unicode(entity.dxf.name)
        if layer in self._frozen and not inherits:
            return f'block "{name}" on the frozen layer "{layer}"'
        block = entity.block()
        if block is None or block.block is None:
            return f'block "{name}", which the drawing does not define'
        if block.block.is_xref or block.block.is_xref_overlay:
            return f'external reference "{name}" (bind it to have it read)'
        return None

    def size(self, layout: BaseLayout, within: tuple[str, ...] = ()) -> int:
        """How many entities there would be with all blocks, arrays and polylines taken apart."""
        total = 0
        for entity in layout:
            if self._skipped(entity, bool(within)):
                continue
            if isinstance(entity, Insert):
                total += math.prod(_grid(entity)) * max(self._block_size(entity, within), 1)
            elif isinstance(entity, LWPolyline | Polyline):
                total += len(entity)
            else:
                total += 1
        check_count(total, "entities, with those of blocks and arrays")
        return total

    def _block_size(self, insert: Insert, within: tuple[str, ...]) -> int:
        name = insert.dxf.name.casefold()
        if name in within:
            raise InputError(f'block "{insert.dxf.name}": it contains itself; audit the drawing, or delete the block')
        if len(within) >= limits.NESTING:
            raise InputError(f"blocks: they are nested past the limit of {limits.NESTING} levels; explode them")
        block = insert.block()
        if name not in self._sizes and block is not None:
            self._sizes[name] = self.size(block, (*within, name))
        return self._sizes[name]

    def line_set(self, layout: BaseLayout, in_block: bool = False) -> _LineSet:
        line_set = _LineSet()
        for entity in layout:
            layer = self._layer(entity)
            if skipped := self._skipped(entity, in_block):
                line_set.dropped[skipped] += 1
            elif isinstance(entity, Line):
                line_set.add(entity.dxf.start, entity.dxf.end, layer)
            elif isinstance(entity, Insert):
                line_set.extend(self._inserted(entity, layer, in_block))
            elif isinstance(entity, Polyline) and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
                line_set.dropped["mesh of faces"] += 1
            elif isinstance(entity, LWPolyline | Polyline):
                _add_polyline(line_set, entity, layer)
            else:
                line_set.dropped[entity.dxftype()] += 1
        return line_set

    def _inserted(self, insert: Insert, layer: str, in_block: bool) -> _LineSet:
        name = insert.dxf.name.casefold()
        definition = insert.block()
        if name not in self._blocks and definition is not None:
            self._blocks[name] = self.line_set(definition, in_block=True)
        block = self._blocks[name]
        ends = np.array(block.ends).reshape(-1, 2, 3)
        layers = [layer if own == _INHERITED else own for own in block.layers]
        dropped = block.dropped.copy()
        inherits = in_block and layer == _INHERITED
        if not inherits and (skipped := self._skipped_layer(layer)):
            ends = ends[np.array([own != layer for own in layers], bool)]
            dropped[skipped] += layers.count(layer)
            layers = [own for own in layers if own != layer]
        offsets = _offsets(insert)
        matrix = np.array(list(insert.matrix44().rows()))
        first_copy = ends @ matrix[:3, :3] + matrix[3, :3]
        copies = (first_copy + offsets[:, None, None]).reshape(-1, 2, 3)
        dropped["ATTRIB"] += len(insert.attribs)
        dropped = Counter({what: count * len(offsets) for what, count in dropped.items()})
        return _clipped(_LineSet(list(copies), layers * len(offsets), dropped), insert)


def shown_lines(drawing: Drawing) -> Lines:
    reader = _Reader(drawing)
    reader.size(drawing.modelspace())
    line_set = reader.line_set(drawing.modelspace())
    for sheet in drawing.layouts:
        if sheet.is_any_paperspace:
            line_set.dropped["entity in paper space"] += sum(entity.dxftype() != "VIEWPORT" for entity in sheet)
    # Before R2000 a drawing has no unit, and ezdxf fills in one of its own.
    unit = _UNITS.get(drawing.header.get("$INSUNITS", 0)) if drawing.dxfversion > "AC1009" else None
    points = np.array(line_set.ends, float).reshape(-1, 3)
    pairs = np.arange(len(points)).reshape(-1, 2)
    return Lines(points, pairs, line_set.layers, +line_set.dropped, unit)
