"""The groups of members that must have one depth: a piece, a spliced chord, or a piece and its mirror image."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations
from typing import NamedTuple, TypeVar

from trussfe.fabrication.pieces import Piece, pieces_of
from trussfe.fabrication.polygons import Point, cross
from trussfe.model.frame import Model

T = TypeVar("T", bound=Hashable)
SAME_PLACE = 1.0
"""The distance in mm within which two places count as one, since typed places are rounded."""
_IN_LINE = 2e-3


def connected_groups(items: Iterable[T], links: Iterable[Iterable[T]]) -> list[list[T]]:
    """Divide the items into the groups that the links connect, in order. A link's other entries are passed over."""
    leader = {item: item for item in items}
    for link in links:
        leaders = [leader[item] for item in link if item in leader]
        leader = {item: leaders[0] if own in leaders else own for item, own in leader.items()}
    sets: dict[T, list[T]] = {}
    for item, own in leader.items():
        sets.setdefault(own, []).append(item)
    return list(sets.values())


class StraightRun(NamedTuple):
    """A straight length of timber, with any splices."""

    members: tuple[str, ...]
    ends: tuple[Point, Point]


def _are_spliced(one: Piece, other: Piece) -> bool:
    """Whether two pieces of a chord meet in line, so that they must have one depth.

    A step in a chord's depth would leave the roof or the ceiling uneven, or else the centre lines apart.
    """
    meet = not set(one.nodes).isdisjoint(other.nodes)
    return meet and one.is_chord and one.role == other.role and abs(cross(one.grain, other.grain)) < _IN_LINE


def runs_of(model: Model) -> list[StraightRun]:
    pieces = pieces_of(model)
    runs = []
    for own in connected_groups(pieces, (pair for pair in combinations(pieces, 2) if _are_spliced(*pair))):
        tips = [tip for piece in own for tip in (piece.start, piece.end)]
        ends = max(combinations(tips, 2), key=lambda pair: abs(pair[0] - pair[1]))
        runs.append(StraightRun(tuple(name for piece in own for name in piece.members), ends))
    return runs


def _mirrored(point: Point, axis: float) -> Point:
    return complex(2 * axis - point.real, point.imag)


def _image_of(run: StraightRun, runs: Iterable[StraightRun], axis: float) -> StraightRun | None:
    for other in runs:
        if all(min(abs(_mirrored(end, axis) - own) for own in other.ends) < SAME_PLACE for end in run.ends):
            return other
    return None


def axis_of_symmetry(model: Model) -> float | None:
    """Find the place on plan about which timber and supports are symmetric. Loads and splices need not be."""
    runs = runs_of(model)
    places = [end.real for run in runs for end in run.ends]
    axis = 0.5 * (min(places) + max(places))
    supports = [complex(*model.nodes[node]) for node in model.supports]
    if any(min(abs(_mirrored(each, axis) - other) for other in supports) >= SAME_PLACE for each in supports):
        return None
    return axis if all(_image_of(run, runs, axis) for run in runs) else None


def of_one_depth(model: Model, family_of: Mapping[str, str], links: Iterable[Iterable[str]]) -> list[list[str]]:
    """Group the members in `family_of` that must have one depth.

    Each group is within one family: a role of a truss, or a section of a frame.
    """
    runs = runs_of(model)
    together = [*links, *(run.members for run in runs)]
    for piece in {member.piece for member in model.members.values() if member.piece}:
        together.append([name for name, member in model.members.items() if member.piece == piece])
    if (axis := axis_of_symmetry(model)) is not None:
        together += [run.members + image.members for run in runs if (image := _image_of(run, runs, axis))]
    within_families = (
        [name for name in link if family_of.get(name) == family]
        for link in together
        for family in set(family_of.values())
    )
    return connected_groups(family_of, within_families)
