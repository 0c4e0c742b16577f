"""The lines among VTK's cells, which its XML files and its older files share."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.io.lines import Lines, check_count
from trussfe.io.meshes import Mesh

GROUP_ARRAYS = ("section", "gmsh:physical", "CellEntityIds", "group")
"""The cell arrays that may give the groups, of which the first in a file counts."""
POLY_LINE = 4
_CHAINS = (3, POLY_LINE)
_CURVES = (21, 35, 68, 75)
"""Lines of higher order, which list their two ends first."""
_NAMES = {1: "vertex", 2: "vertex", 5: "triangle", 7: "polygon", 9: "quad", 10: "tetra", 22: "triangle6"}


class GridPart(NamedTuple):
    points: np.ndarray
    connectivity: np.ndarray
    offsets: np.ndarray
    """Where each cell starts in `connectivity`, and where the last ends."""
    types: np.ndarray
    cell_arrays: dict[str, np.ndarray]
    """The arrays of `GROUP_ARRAYS` that the piece has."""
    other_arrays: list[str]


def _add_cells(mesh: Mesh, piece: GridPart, numbers: list[int]) -> None:
    """Add a piece's lines to the mesh. `numbers` has the mesh's number for each of the piece's points."""
    sizes = np.diff(piece.offsets.astype(int))
    if len(sizes) != len(piece.types) or (sizes < 0).any() or sizes.sum() != len(piece.connectivity):
        raise ValueError("its cells do not match their offsets")
    if ((piece.connectivity < 0) | (piece.connectivity >= len(numbers))).any():
        raise ValueError("a cell names a point that is not there")
    chains = np.isin(piece.types, _CHAINS)
    curves = np.isin(piece.types, _CURVES)
    check_count(len(mesh.pairs) + int((sizes[chains] - 1).sum() + curves.sum()), "lines")
    for code, count in zip(*np.unique(piece.types[~(chains | curves)], return_counts=True), strict=True):
        mesh.dropped[f"{_NAMES.get(code, f'type {code}')} cell"] += int(count)
    tags = next((piece.cell_arrays[name] for name in GROUP_ARRAYS if name in piece.cell_arrays), None)
    if tags is not None and len(tags) != len(sizes):
        raise ValueError("its array of groups does not have one value for each cell")
    for cell in np.flatnonzero(chains | curves):
        nodes = [numbers[point] for point in piece.connectivity[piece.offsets[cell] : piece.offsets[cell + 1]]]
        groups = [] if tags is None else [f"group_{tags[cell]:.15g}"]
        if curves[cell]:
            mesh.add_line(nodes[0], nodes[1], len(nodes) - 2, groups)
        else:
            for start, end in pairwise(nodes):
                mesh.add_line(start, end, groups=groups)


def lines_of(pieces: Sequence[GridPart]) -> Lines:
    """Join the lines of a grid's pieces. A point at the place of an earlier piece's point is that point."""
    mesh = Mesh()
    earlier: dict[tuple[float, ...], int] = {}
    for piece in pieces:
        places = [tuple(point) for point in piece.points.tolist()]
        numbers = []
        for place in places:
            number = earlier.get(place, len(mesh.points))
            mesh.add_point(number, place)
            numbers.append(number)
        earlier.update(zip(places, numbers, strict=True))
        _add_cells(mesh, piece, numbers)
        for name in piece.other_arrays:
            mesh.dropped[f'data array "{name}"'] = 1
    return mesh.lines()
