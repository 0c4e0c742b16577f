"""Centre lines from a mesh or a drawing, as a model that still needs its supports and loads."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trussfe import disk, limits
from trussfe.errors import InputError, located, warn
from trussfe.io.layers import named_role
from trussfe.io.lines import Lines, check_count, read_as
from trussfe.model import entries, units
from trussfe.model.frame import Model
from trussfe.model.keys import Number
from trussfe.model.parts import ROLES

MESHES = (".msh", ".inp", ".vtu", ".vtk")
_PLACEHOLDER: dict[str, float | str] = {"b": 45.0, "h": 145.0}
_PLACEHOLDER_CLASS = "C24"
_TOLERANCE = Number(units.LENGTH, positive=True, plausible=(1e-9, 100), unit_settles=True)
_LIKELY_SIZES = (1000.0, 60_000.0)
"""The range of a frame's likely size, in mm. A frame outside it is more often one in the wrong unit."""
_POSSIBLE_SIZES = (100.0, 1e6)
"""The range of a frame's size, in mm, where the user gave the unit."""

SectionKeys = Mapping[str, float | str]
"""The keywords of `Model.add_section`."""


class ImportedGeometry(NamedTuple):
    """A model, and the facts by which a user can tell that its file was read as meant."""

    model: Model
    unit: str
    width: float
    height: float
    """The height in mm, which is also the unit of `width`."""
    parts: int


def _read_lines(path: disk.PathLike, ending: str) -> Lines:
    from trussfe.io import abaqus, dxf_file, msh, vtk_legacy, vtk_xml

    if ending == ".dxf":
        dxf_file.require_ezdxf()
        from trussfe.io.dxf_lines import shown_lines

        with read_as("drawing", "DXF"):
            return shown_lines(dxf_file.open_drawing(path))
    reader = {".inp": abaqus, ".msh": msh, ".vtk": vtk_legacy, ".vtu": vtk_xml}[ending]
    with read_as("mesh", ending):
        return reader.read_lines(path)


def _group(name: str, groups: Collection[str], place: str) -> str:
    """The group that a user's `name` means. Its letter case is free where that leaves no doubt."""
    alike = [group for group in groups if group.casefold() == str(name).casefold()]
    return alike[0] if len(alike) == 1 else entries.reference(name, groups, place, "group or layer")


def _picked(lines: Lines, layers: Sequence[str]) -> Lines:
    wanted = {_group(name, dict.fromkeys(lines.groups), "layers") for name in layers}
    lines.dropped.update(f'line in "{group}"' for group in lines.groups if group not in wanted)
    return lines.only([line for line, group in enumerate(lines.groups) if group in wanted])


def _left_out(lines: Lines) -> str:
    return ", ".join(f"{count} × {what}" for what, count in lines.dropped.items())


def _in_plane(lines: Lines, unit: str, tolerance: float) -> Lines:
    """Keep the points' x and y alone, in mm."""
    scale = units.positive("3 ft" if unit == "yd" else f"1 {unit}", units.LENGTH, "unit")
    if not (np.abs(lines.points) < limits.MAGNITUDE / scale).all():
        raise InputError("coordinates: some are not finite; mend the file")
    points = lines.points * scale
    extent = np.ptp(points, axis=0)
    if extent[2] > min(tolerance, 1e-3 * extent.max()):
        raise InputError(
            f"coordinates: the lines are out of the x-y plane, by {extent[2]:g} mm in z; turn or flatten them"
        )
    return lines._replace(points=points[:, :2])


def _model(title: str, lines: Lines, sections: Mapping[str, SectionKeys], roles: Mapping[str, str]) -> Model:
    model = Model(title)
    groups = list(dict.fromkeys(lines.groups))
    sizes = {_group(name, groups, "sections"): keys for name, keys in sections.items()}
    if len(sizes) < len(sections):
        raise InputError("sections: two of them name the same group or layer; give each one size")
    role_of = {group: role for group in groups if (role := named_role(group))}
    role_of |= {_group(name, groups, "roles"): entries.keyword(roles[name], ROLES, "roles", "role") for name in roles}
    for name in groups:
        keys = dict(sizes.get(name, _PLACEHOLDER))
        material = keys.pop("material", _PLACEHOLDER_CLASS)
        model.add_section(name, material=str(material), **keys)
    for number, (x, y) in enumerate(lines.points.tolist(), 1):
        model.add_node(f"n{number}", x, y)
    for number, ((start, end), group) in enumerate(zip(lines.pairs.tolist(), lines.groups, strict=True), 1):
        model.add_member(f"m{number}", f"n{start + 1}", f"n{end + 1}", group, role=role_of.get(group))
    if unsized := [name for name in groups if name not in sizes]:
        warn(f"the sections {entries.listing(unsized)} have the placeholder size 45 × 145 in C24; give their real ones")
    return model


def read_with_facts(
    path: disk.PathLike,
    unit: str | None,
    tolerance: float | str,
    layers: Sequence[str] | None,
    sections: Mapping[str, SectionKeys],
    roles: Mapping[str, str] | None = None,
) -> ImportedGeometry:
    """Read a file as `read_geometry` does, and add its unit, its size and the number of its parts."""
    from trussfe.io import drawing_review, topology

    ending = Path(path).suffix.lower()
    is_drawing = ending == ".dxf"
    reach = _TOLERANCE.read_with_warnings(tolerance, "tolerance")
    if not (is_drawing or ending in MESHES):
        raise InputError(f"{path}: its ending names no format of lines; use {entries.listing((*MESHES, '.dxf'))}")
    disk.read_bytes(path)
    with located(path):
        lines = _read_lines(path, ending)
        if layers is not None:
            lines = _picked(lines, layers)
        if not lines.groups:
            held = f" (it holds {_left_out(lines)})" if lines.dropped else ""
            raise InputError(f"lines: there are none{held}; give 1 to {limits.MEMBERS} straight centre lines")
        check_count(len(lines.groups), "lines")
        if is_drawing and not (unit or lines.unit):
            raise InputError('units: the drawing does not say its unit; give one, such as --unit mm or unit="mm"')
        unit_read = unit or lines.unit or "mm"
        lines = _in_plane(topology.without_loose_points(lines), unit_read, reach)
        size = np.ptp(lines.points, axis=0).max()
        smallest, largest = _POSSIBLE_SIZES if unit else _LIKELY_SIZES
        if not smallest <= size <= largest:
            across = f"{size:g} mm" if size < smallest else f"{size / 1000:g} m"
            other = "m" if size < smallest else "mm"
            warn(f"{path} is {across} across, read in {unit_read}; if that is wrong, give its unit, as --unit {other}")
        if is_drawing:
            drawing_review.warn_of_outlines(lines)
            lines = topology.joined(lines, reach)
        lines = topology.without_loose_points(topology.without_repeats(lines))
        if is_drawing:
            drawing_review.warn_of_near_misses(lines, reach)
            drawing_review.warn_of_crossings(lines)
        if lines.dropped:
            warn(f"{path}: left out {_left_out(lines)}")
        parts = topology.separate_parts(lines)
        if parts > 1:
            warn(f"{path} has {parts} separate parts; join them, or pick the layers of one frame with --layer")
        width, height = np.ptp(lines.points, axis=0).tolist()
        return ImportedGeometry(_model(Path(path).stem, lines, sections, roles or {}), unit_read, width, height, parts)


def read_geometry(
    path: disk.PathLike,
    *,
    unit: str | None = None,
    tolerance: float | str = 1.0,
    layers: Sequence[str] | None = None,
    sections: Mapping[str, SectionKeys] | None = None,
    roles: Mapping[str, str] | None = None,
) -> Model:
    """Read the lines of a Gmsh, Abaqus or VTK mesh, or of a DXF drawing. Each group or layer becomes a section.

    `unit`, such as "m", is that of the coordinates: by default a drawing's own, and mm for a mesh. In a drawing, ends
    within `tolerance` are merged, and a line is split where another ends on it. `layers` picks groups or layers, and
    `sections` gives their sizes, as `{"top": {"b": 45, "h": 145, "material": "C24"}}`. `roles` gives their roles, as
    `{"S-01": "top"}`, where a name such as "top chord" or "webs" does not say it. All joints are rigid. Whatever
    is left out gives a warning, and so do an unlikely size and lines that make more than one frame.
    """
    return read_with_facts(path, unit, tolerance, layers, sections or {}, roles).model
