"""The forces that a joint's plates put on its pieces, from the frame's results."""

from typing import NamedTuple

import numpy as np

from trussfe.fabrication.junctions import Junction
from trussfe.fabrication.pieces import Piece
from trussfe.model.frame import Model
from trussfe.solver.anchorages import MemberEnd
from trussfe.solver.linear.arrays import Frame

Array = np.ndarray


def ends_at(model: Model, piece: Piece, node: str) -> list[MemberEnd]:
    """Return the member ends of a piece at a node. There are two where the piece runs through."""
    members = ((name, model.members[name]) for name in piece.members)
    return [MemberEnd(name, int(own.end == node)) for name, own in members if node in (own.start, own.end)]


def host_of(model: Model, junction: Junction) -> int:
    """Find the piece that a reaction, a load on the node or a fictitious bar acts on directly."""

    def rank(number: int) -> tuple[bool, ...]:
        piece = junction.pieces[number]
        bears = junction.node in model.supports and piece.role == "bottom"
        return bears, junction.node in piece.nodes[1:-1], piece.role == "top", piece.is_chord

    return max(range(len(junction.pieces)), key=rank)


def influence(model: Model, frame: Frame, at_members: Array, junction: Junction) -> Array:
    """Return the influence coefficients of the plates' forces on the pieces, by piece, field and column.

    The fields are x, y, the moment about the mark, and the shear on each side.
    """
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


class JointPart(NamedTuple):
    """The part of a joint that one pair of plates makes."""

    name: str
    """The node's name, and then the web's if the plates are that web's own."""
    junction: Junction
    whole: Junction
    pieces: list[int]
    """The numbers of the part's pieces in the whole joint."""
    carried: Array
    """The share of the force of each piece of the joint (column) that these plates put on each of theirs (row)."""

    @classmethod
    def all_of(cls, whole: Junction) -> "JointPart":
        count = len(whole.pieces)
        return cls(whole.node, whole, whole, list(range(count)), np.eye(count))

    def influence(self, model: Model, frame: Frame, at_members: Array) -> Array:
        of_whole = influence(model, frame, at_members, self.whole)
        found = of_whole[self.pieces]
        found[:, :3] = np.tensordot(self.carried, of_whole[:, :3], axes=1)
        arm = self.whole.mark - self.junction.mark
        found[:, 2] += arm.real * found[:, 1] - arm.imag * found[:, 0]
        for fields, number in zip(found, self.pieces, strict=True):
            piece = self.whole.pieces[number]
            if self.whole.node not in piece.nodes[1:-1]:  # Towards its end, it has the force of any other plates.
                fields[4] = _across(piece, of_whole[number] - fields)
        return found


def _across(piece: Piece, fields: Array) -> Array:
    return piece.grain.real * fields[1] - piece.grain.imag * fields[0]


def parts_of(whole: Junction) -> list[JointPart]:
    """Divide a joint so that each shallow web has its own plates, which pass its force to its chord by statics."""
    webs = whole.shallow_webs()
    count = len(whole.pieces)
    rest = [number for number in range(count) if number not in webs]
    if not webs or count < 3 or not whole.hangs_together(rest):
        return []
    each = np.eye(count)
    parts = []
    if len(rest) > 1:
        carried = np.array([each[piece] + sum(each[web] for web in webs if webs[web] == piece) for piece in rest])
        parts.append(JointPart(whole.node, whole.of_only(rest), whole, rest, carried))
    for web, chord in webs.items():
        name = f"{whole.node}, {whole.pieces[web].name}"
        parts.append(JointPart(name, whole.of_web(chord, web), whole, [chord, web], np.array([-each[web], each[web]])))
    return parts
