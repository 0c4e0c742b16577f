"""The forces that a joint's plates put on its pieces, from the frame's results."""

from typing import NamedTuple

import numpy as np

from trussfe.fabrication.junctions import Junction
from trussfe.fabrication.pieces import Piece
from trussfe.model.frame import Model
from trussfe.solver.arrays import Frame

Array = np.ndarray


class PieceEnd(NamedTuple):
    """A member of a piece at a node, and which of its ends is there: 0 or 1."""

    member: str
    end: int


def ends_at(model: Model, piece: Piece, node: str) -> list[PieceEnd]:
    """Two where the piece runs through."""
    members = ((name, model.members[name]) for name in piece.members)
    return [PieceEnd(name, int(own.end == node)) for name, own in members if node in (own.start, own.end)]


def host_of(model: Model, junction: Junction) -> int:
    """The piece that a reaction, a load on the node or a fictitious bar acts on. The plates carry none of that to it."""

    def rank(number: int) -> tuple[bool, ...]:
        piece = junction.pieces[number]
        bears = junction.node in model.supports and piece.role == "bottom"
        return bears, junction.node in piece.nodes[1:-1], piece.role == "top", piece.is_chord

    return max(range(len(junction.pieces)), key=rank)


def influence(model: Model, frame: Frame, at_members: Array, junction: Junction) -> Array:
    """By piece, field and column. The fields are x, y, the moment about the marked corner, and the shear on each side."""
    found = np.zeros((len(junction.pieces), 5, len(at_members)))
    for fields, piece in zip(found, junction.pieces, strict=True):
        for side, (name, end) in enumerate(ends_at(model, piece, junction.node)):
            axial, shear, moment = at_members[:, frame.member_index[name], 0, 3 * end : 3 * end + 3].T
            tips = [complex(*tip) for tip in model.ends(name)]
            force = (axial + 1j * shear) * (tips[1] - tips[0]) / abs(tips[1] - tips[0])
            joint = model.members[name].joints[end]
            acts_at = tips[end] if joint.arm == "node" else complex(*model.nodes[junction.node])
            fields[:3] += force.real, force.imag, moment + ((acts_at - junction.mark).conjugate() * force).imag
            fields[3 + side] = shear
    host = host_of(model, junction)
    found[host, :3] -= found[:, :3].sum(axis=0)
    return found
