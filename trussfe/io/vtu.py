"""A model, or its results, as a VTU file for ParaView."""

from xml.sax.saxutils import escape

import numpy as np

from trussfe import disk
from trussfe.model.frame import Model
from trussfe.solver.element.beam import turned
from trussfe.solver.results.result import Result, solution_of

_POINTS = 9
"""The number of points on each stretch of a member between its loads."""


def _in_xml(name: str) -> str:
    """Escape a name, as meshio writes names into the XML as they are."""
    return escape(name, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode()


def _write(
    model: Model,
    path: disk.PathLike,
    points: np.ndarray,
    lines: np.ndarray,
    member_of_line: np.ndarray,
    point_arrays: dict[str, np.ndarray],
) -> None:
    import meshio

    section_numbers = {name: number for number, name in enumerate(model.sections)}
    section_of_member = np.array([section_numbers[member.section] for member in model.members.values()])
    mesh = meshio.Mesh(
        points=np.pad(points, ((0, 0), (0, 1))),
        cells=[("line", lines)],
        point_data={_in_xml(name): values for name, values in point_arrays.items()},
        cell_data={"member": [member_of_line], "section": [section_of_member[member_of_line]]},
    )
    with disk.replacing(path) as scratch:
        meshio.vtu.write(str(scratch), mesh)


def write_mesh(model: Model, path: disk.PathLike) -> None:
    """Write a line for each member, from node to node."""
    index = {name: i for i, name in enumerate(model.nodes)}
    lines = np.array([(index[member.start], index[member.end]) for member in model.members.values()])
    _write(model, path, np.array(list(model.nodes.values())), lines, np.arange(len(lines)), {})


def write_vtu(result: Result, path: disk.PathLike) -> None:
    """Write each result as "NAME displacement", N, V and M. Each member has points of its own, so jumps show."""
    model = result.model
    solution = solution_of(result)
    first_piece, bounds, coefficients = solution.pieces
    member_of_piece = np.repeat(np.arange(len(first_piece) - 1), np.diff(first_piece))
    ends = np.array([model.ends(name) for name in model.members])[member_of_piece]
    axis = ends[:, 1] - ends[:, 0]
    direction = axis / np.linalg.norm(axis, axis=1, keepdims=True)
    fraction = np.linspace(0, 1, _POINTS)
    distance = bounds[:, :1] * (1 - fraction) + bounds[:, 1:] * fraction
    points = ends[:, :1] + distance[:, :, None] * direction[:, None]
    cos, sin = direction.repeat(_POINTS, axis=0).T
    powers = fraction ** np.arange(coefficients.shape[3])[:, None]
    arrays = {}
    for name, weights in zip(result, solution.weights, strict=True):
        polynomials = np.einsum("c,pcft->fpt", weights, coefficients)
        axial, shear, moment, along, _, across = (polynomials @ powers).reshape(6, -1)
        moved_x, moved_y = turned(cos, -sin, along, across)
        arrays[f"{name} displacement"] = np.stack([moved_x, moved_y, np.zeros_like(moved_x)], axis=1)
        arrays[f"{name} N"] = axial
        arrays[f"{name} V"] = shear
        arrays[f"{name} M"] = moment
    starts = np.arange(len(member_of_piece) * _POINTS).reshape(-1, _POINTS)[:, :-1].ravel()
    lines = np.stack([starts, starts + 1], axis=1)
    _write(model, path, points.reshape(-1, 2), lines, member_of_piece.repeat(_POINTS - 1), arrays)
