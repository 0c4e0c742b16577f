"""What the saw needs: like pieces, with their lengths and the cuts at their ends. Sizes are in mm."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.pieces import Piece
from trussfe.fabrication.polygons import Point, area, edges
from trussfe.model import entries
from trussfe.model.frame import Model

_LETTERS = {"top": "T", "bottom": "B", "web": "W", None: "P"}
_ROLE_NAMES = {"top": "top chord", "bottom": "bottom chord", "web": "web", None: "piece"}
_LEAST_HEIGHT = 0.05
"""The least depth, in mm, that an edge must cross to be a cut."""
_M3 = 1e9


class Cut(NamedTuple):
    """One pass of the saw, with the piece laid level."""

    angle: float
    """The angle off square, in degrees. It is positive if the piece gets longer towards its upper edge."""
    height: float
    """The part of the piece's depth that the cut crosses."""


class CutShape(NamedTuple):
    """A piece's length and the cuts at its ends, which run from the lower edge to the upper."""

    length: float
    """The length from point to point, along the grain."""
    left: tuple[Cut, ...]
    right: tuple[Cut, ...]


class Batch(NamedTuple):
    """Pieces that are alike, though some may lie turned over in the truss."""

    label: str
    pieces: tuple[str, ...]
    number: int
    """The number of pieces, counting every ply."""
    called: str
    material: str
    thickness: float
    """The thickness of one ply."""
    depth: float
    shape: CutShape
    volume: float
    """The volume of all the pieces as cut, in mm3."""
    weight: float | None
    """The weight of all the pieces, in kg, if the material has a density."""

    def to_dict(self) -> dict[str, object]:
        """Return the batch as plain data, with its angles in radians."""
        own = {name: value for name, value in self._asdict().items() if name != "shape"}
        for end, cuts in (("left", self.shape.left), ("right", self.shape.right)):
            own[end] = [{"angle": math.radians(cut.angle), "height": cut.height} for cut in cuts]
        return own | {"length": self.shape.length}


class CuttingList(NamedTuple):
    batches: tuple[Batch, ...]
    faults: tuple[str, ...]
    """The pieces that have no room or are shaved along their length, and heel wedges, which have no outline."""
    notes: tuple[str, ...]
    """What the list leaves out."""

    @property
    def labels(self) -> dict[str, str]:
        """The label of each piece, by its name."""
        return {name: batch.label for batch in self.batches for name in batch.pieces}

    @property
    def volume(self) -> float:
        """The volume of the timber as cut, in mm3."""
        return sum(batch.volume for batch in self.batches)

    @property
    def uncut_volume(self) -> float:
        """The volume of the square-ended lengths that the pieces are cut from, in mm3."""
        return sum(each.number * each.shape.length * each.thickness * each.depth for each in self.batches)

    @property
    def weight(self) -> float | None:
        """The weight of the timber as cut, in kg, if every material has a density."""
        weights = [batch.weight for batch in self.batches if batch.weight is not None]
        return sum(weights) if len(weights) == len(self.batches) else None


def _shape(piece: Piece, outline: Sequence[Point]) -> CutShape:
    """Find a piece's cuts, with the piece laid level by the least turn. The foot of an upright one goes to the left."""
    grain = piece.grain
    is_forwards = grain.real > 0 if abs(grain.real) > 1e-9 else grain.imag > 0
    level = [(corner - piece.start) / (grain if is_forwards else -grain) for corner in outline]
    left: list[Cut] = []
    right: list[Cut] = []
    for edge in sorted(edges(level), key=lambda edge: edge.start.imag + edge.stop.imag):
        run = edge.stop - edge.start
        if abs(run.imag) < _LEAST_HEIGHT:
            continue
        # An outline runs anticlockwise: up the right end, and down the left.
        cut = Cut(math.degrees(math.atan2(run.real, abs(run.imag))), abs(run.imag))
        (right if run.imag > 0 else left).append(cut)
    places = [corner.real for corner in level]
    return CutShape(max(places) - min(places), tuple(left), tuple(right))


def _canonical_shape(shape: CutShape) -> CutShape:
    """A form of a shape that is the same however it is turned over or end for end."""

    def rounded(cuts: Sequence[Cut], sign: int) -> tuple[Cut, ...]:
        return tuple(Cut(round(sign * cut.angle, 2), round(cut.height, 2)) for cut in cuts[::sign])

    ends = [(shape.left, shape.right), (shape.right, shape.left)]
    length = round(shape.length, 2)
    return min(CutShape(length, rounded(one, sign), rounded(other, sign)) for one, other in ends for sign in (1, -1))


def _trade_name(model: Model, pieces: Sequence[Piece]) -> str:
    """The trade's name that pieces share, without its side; or else their role."""
    names = {model.members[member].called or "" for piece in pieces for member in piece.members}
    if len(names) > 1:
        names = {name.removeprefix("left ").removeprefix("right ") for name in names}
    return (len(names) == 1 and names.pop()) or _ROLE_NAMES[pieces[0].role]


def _batch(model: Model, label: str, pieces: Sequence[Piece], outline: Sequence[Point]) -> Batch:
    """Make a batch of like pieces, from the `outline` of the first."""
    first = pieces[0]
    section = model.sections[first.section]
    width = section.b or 0.0
    volume = len(pieces) * area(outline) * width
    density = model.material_of(first.members[0]).density
    return Batch(
        label=label,
        pieces=tuple(piece.name for piece in pieces),
        number=len(pieces) * section.plies,
        called=_trade_name(model, pieces),
        material=section.material,
        thickness=width / section.plies,
        depth=first.depth,
        shape=_shape(first, outline),
        volume=volume,
        weight=None if density is None else density * volume / _M3,
    )


def _fictitious(model: Model) -> list[str]:
    return [name for name, member in model.members.items() if member.role == "fictitious"]


def _wedges(model: Model) -> Iterator[str]:
    for name in _fictitious(model):
        if name.startswith("wedge_bar"):
            yield f'the heel wedge that "{name}" stands for is not drawn, listed or plated; detail it by hand'


def _notes(model: Model, not_sawn: Sequence[str]) -> Iterator[str]:
    if (plies := max((model.sections[member.section].plies for member in model.members.values()), default=1)) > 1:
        yield f"The numbers and the weight count all {plies} plies, but not the nails or bolts between them."
    if not_sawn:
        yield f"The list leaves out {entries.listing(not_sawn, len(not_sawn))}, for want of a section with b and h."
    if bars := _fictitious(model):
        yield f"The list has no timber for the fictitious {entries.listing(bars)}."
    for node, support in model.supports.items():
        if support.birdsmouth:
            yield f'The birdsmouth at "{node}", {support.birdsmouth:g} mm deep, is neither drawn nor listed.'


def cutting_list(model: Model) -> CuttingList:
    """List one truss with all its plies: top chords, bottom chords and then webs, each with the longest first."""
    timber = cut_timber(model)
    not_sawn = [name for name, piece in timber.pieces.items() if model.sections[piece.section].b is None]
    alike: dict[object, list[Piece]] = defaultdict(list)
    shapes = {name: _shape(timber.pieces[name], corners) for name, corners in timber.outlines.items() if corners}
    for name in sorted(shapes, key=lambda name: -round(shapes[name].length, 2)):
        piece = timber.pieces[name]
        if name not in not_sawn:
            alike[piece.role, model.sections[piece.section], _canonical_shape(shapes[name])].append(piece)

    batches = []
    counts: Counter[str] = Counter()
    for pieces in sorted(alike.values(), key=lambda pieces: list(_LETTERS).index(pieces[0].role)):
        letter = _LETTERS[pieces[0].role]
        counts[letter] += 1
        batches.append(_batch(model, f"{letter}{counts[letter]}", pieces, timber.outlines[pieces[0].name]))
    return CuttingList(tuple(batches), (*timber.faults, *_wedges(model)), tuple(_notes(model, not_sawn)))
