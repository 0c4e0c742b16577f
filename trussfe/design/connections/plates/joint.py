"""A joint and its forces, made ready for the kernels."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.connections.plates import rules
from trussfe.design.connections.plates.keys import PlatesKeys
from trussfe.design.connections.plates.utilisations import HANDLING_ROWS, JointOutline, PlateLoads
from trussfe.fabrication.junctions import Junction
from trussfe.fabrication.pieces import Piece
from trussfe.fabrication.plate import Plate
from trussfe.fabrication.polygons import Line, Point, cut_by, dot, edges

Array = np.ndarray


class PieceForces(NamedTuple):
    """The forces that both plates of one ply put on each piece, by piece and row, on the truss's axes."""

    forces: Array
    moments: Array
    """The moments about the marked corner."""
    shears: Array
    """The greater shear force in the piece beside the joint."""
    k_mod: Array
    is_accidental: Array
    rows: Array
    """The number of each row's combination."""


def _is_side(line: Line, piece: Piece) -> bool:
    return abs(dot(line.normal, piece.grain)) < 1e-6


def _anchored(outline: list[Point], piece: Piece, thickness: float) -> list[Point]:
    """Cut the end and edge margins from a piece's outline.

    A sloping cut is both an end and an edge, so it takes the wider margin (this project's choice).
    """
    kept = outline
    for edge in edges(outline):
        line = edge.line
        along_grain = abs(dot(line.normal, piece.grain))
        margin = rules.END_MARGIN * thickness * along_grain
        if along_grain < 1 - 1e-6:
            margin = max(margin, rules.EDGE_MARGIN)
        kept = cut_by(kept, line._replace(point=line.point - margin * line.normal))
    return kept


def _padded(polygons: Sequence[Sequence[Point]]) -> tuple[Array, Array]:
    counts = np.array([len(corners) for corners in polygons])
    padded = np.zeros((len(polygons), counts.max()), complex)
    for row, corners in zip(padded, polygons, strict=True):
        row[: len(corners)] = corners
    return padded, counts


def _loaded_edge(junction: Junction, number: int) -> Line:
    """Find the side of a piece that other pieces end on."""
    piece = junction.pieces[number]
    sides = [each.edge for each in junction.contacts if each.own == number and _is_side(each.edge.line, piece)]
    return max(sides, key=lambda edge: edge.length).line if sides else Line(0j, 0j)


def _spliced_in_contact(junction: Junction, given: PieceForces) -> PieceForces:
    """A compressed splice's plates take N/2 + 3|M|/2h and M/2 (recalled), and N/2 alone, each with the whole shear."""
    edge = junction.contacts[0].edge
    own = junction.contacts[0].own
    normal = edge.line.normal
    arm = (edge.start + edge.stop) / 2 - junction.mark
    force = given.forces[own]
    N = (force / normal).real
    M = given.moments[own] - (arm.conjugate() * force).imag
    compressed = N < 0
    bent = np.where(compressed, N / 2 + 1.5 * np.abs(M) / min(piece.depth for piece in junction.pieces), N)
    forces = np.concatenate([force + (bent - N) * normal, force + np.where(compressed, -N / 2, 0.0) * normal])
    moments = np.concatenate([np.where(compressed, M / 2, M), np.where(compressed, 0.0, M)])
    moments += (arm.conjugate() * forces).imag
    signs = np.array([[1.0], [-1.0]]) * (1 if own == 0 else -1)
    return PieceForces(signs * forces, signs * moments, *(np.concatenate([each] * 2, axis=-1) for each in given[2:]))


def in_contact(junction: Junction, given: PieceForces) -> PieceForces:
    """Timber takes half the compression square to the joint line (recalled), where a piece's end bears on one side."""
    if junction.is_splice:
        return _spliced_in_contact(junction, given)
    forces = given.forces.copy()
    moments = given.moments.copy()
    for own, other, edge in junction.contacts:
        line = edge.line
        bears = not _is_side(line, junction.pieces[own]) and _is_side(line, junction.pieces[other])
        is_mitre = len(junction.pieces) == 2 and own == 0 and not _is_side(line, junction.pieces[own])
        if (bears or is_mitre) and junction.main_contact(own) == (own, other, edge):
            borne = 0.5 * np.minimum((given.forces[own] / line.normal).real, 0.0) * line.normal
            arm = (edge.start + edge.stop) / 2 - junction.mark
            for piece, sign in ((own, -1), (other, 1)):
                forces[piece] += sign * borne
                moments[piece] += sign * (arm.conjugate() * borne).imag
    return given._replace(forces=forces, moments=moments)


class PlatedJoint:
    """The geometry of a joint, in the arrays that the kernels take.

    `thicknesses` are those of one ply of each piece. Every piece must touch another.
    """

    def __init__(self, junction: Junction, keys: PlatesKeys, thicknesses: Sequence[float], handling: float) -> None:
        self.junction = junction
        self.groups = list(junction.groups())
        self._handling = handling
        self._contact = keys.contact
        mark = junction.mark
        pieces = junction.pieces
        numbers = range(len(pieces))
        outlines = [[corner - mark for corner in outline] for outline in junction.outlines]
        anchored = [_anchored(outline, piece, keys.thickness) for outline, piece in zip(outlines, pieces, strict=True)]
        lines, ends = _padded([[end - mark for part in junction.joint_line(g) for end in part] for g in self.groups])
        contacts = [contact.edge for contact in map(junction.main_contact, numbers) if contact]
        loaded_edges = [_loaded_edge(junction, number) for number in numbers]
        self._shape = JointOutline(
            *_padded(outlines),
            *_padded(anchored),
            grains=np.array([piece.grain for piece in pieces]),
            depths=np.array([float(piece.depth) for piece in pieces]),
            thicknesses=np.array(thicknesses, float),
            least_overlaps=np.array([rules.least_overlap(piece.depth) for piece in pieces]),
            contacts=np.array(contacts) - mark,
            loaded_edges=np.array(loaded_edges) - [mark, 0],
            lines=lines.reshape(len(lines), -1, 2),
            line_parts=ends // 2,
            limits=np.array(junction.limits, complex).reshape(-1, 2) - [mark, 0],
            others=np.zeros((0, 4), complex),
            is_splice=junction.is_splice,
        )

    def shape(self, angle: float, others: Sequence[Plate] = ()) -> JointOutline:
        """Return the joint's outline on the axes of a plate at `angle`. `others` are the plates of other joints."""
        turn = cmath.rect(1.0, -math.radians(angle))
        taken = np.array([plate.outline for plate in others], complex).reshape(-1, 4) - self.junction.mark
        shape = self._shape._replace(others=taken)
        return JointOutline._make(part * turn if np.iscomplexobj(part) else part for part in shape)

    def carried(self, given: PieceForces) -> PieceForces:
        """Return the forces that the plates carry, after any that the timber takes in contact."""
        return in_contact(self.junction, given) if self._contact else given

    def loads(self, angle: float, carried: PieceForces) -> PlateLoads:
        """Return the loads of one plate, with the handling force's rows after the combinations'."""
        forces = carried.forces * cmath.rect(0.5, -math.radians(angle))
        moments = 0.5 * carried.moments
        in_group = np.array([[piece in group for piece in range(len(forces))] for group in self.groups], float)
        pulled = (carried.forces * self._shape.loaded_edges[:, 1:].conjugate()).real > 1e-6
        handled = 0.5 * self._handling * np.exp(2j * np.pi * np.arange(HANDLING_ROWS) / HANDLING_ROWS)

        def with_handling(rows: Array, more: Array) -> Array:
            return np.hstack([rows, np.broadcast_to(more, (len(rows), HANDLING_ROWS))]).copy(order="C")

        nothing = np.zeros(1)
        return PlateLoads(
            on_pieces=with_handling(forces, handled),
            piece_moments=with_handling(moments, nothing),
            on_groups=with_handling(in_group @ forces, handled),
            group_moments=with_handling(in_group @ moments, nothing),
            splitting_shears=with_handling(np.where(pulled, carried.shears, 0.0), nothing),
            k_mod=np.concatenate([carried.k_mod, np.full(HANDLING_ROWS, rules.HANDLING_K_MOD)]),
            is_accidental=np.concatenate([carried.is_accidental, np.zeros(HANDLING_ROWS, bool)]),
        )
