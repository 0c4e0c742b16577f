"""The least stock plate for a joint, with its direction and place."""

import cmath
import math
from collections.abc import Sequence
from itertools import groupby

from trussfe.design.connections.plates import utilisations
from trussfe.design.connections.plates.joint import PieceForces, PlatedJoint
from trussfe.design.connections.plates.keys import FixedPlateKeys, PlatesKeys
from trussfe.design.connections.plates.rules import DeclaredValues
from trussfe.design.connections.plates.search import best_place
from trussfe.errors import InputError
from trussfe.fabrication.junctions import Junction
from trussfe.fabrication.plate import Plate

_WORTH_REFINING = 1.6
"""A size whose best place on the grid scores more than this will not pass, and is refined only if none does."""


def _angles(junction: Junction) -> list[float]:
    """List the plate's directions to try: along and across each piece and each chord's joint line, chords first."""
    pieces = sorted(junction.pieces, key=lambda piece: not piece.is_chord)
    directions = [piece.grain for piece in pieces]
    directions += [each.edge.line.normal for each in junction.contacts if junction.pieces[each.own].is_chord]
    angles = (math.degrees(cmath.phase(direction)) + turn for direction in directions for turn in (0, 90))
    return list(dict.fromkeys(90 - round((90 - angle) % 180, 6) % 180 for angle in angles))


def choose(
    declared: DeclaredValues,
    keys: PlatesKeys,
    fixed: FixedPlateKeys,
    joint: PlatedJoint,
    given: PieceForces,
    others: Sequence[Plate],
    least_area: float = 0.0,
) -> Plate:
    """Choose the smallest plate that holds, placed for its least utilisation, or else the one that comes nearest."""
    junction = joint.junction
    sizes = [fixed.size] if fixed.size else sorted(keys.sizes, key=math.prod)
    if not sizes:
        raise InputError(
            f'plates, sizes: there is none to choose for "{junction.node}"; list the stock, as [[76, 127]]'
        )
    sizes = [size for size in sizes if math.prod(size) >= least_area] or sizes[-1:]
    angles = _angles(junction) if fixed.angle is None else [fixed.angle]

    def plate_at(size: tuple[float, float], angle: float, offset: complex) -> Plate:
        return Plate(*size, angle, junction.mark + offset * cmath.rect(1.0, math.radians(angle)))

    if fixed.offset is not None:
        return plate_at(sizes[0], angles[0], complex(*fixed.offset))
    carried = joint.carried(given)
    directions = []
    for angle in angles:
        shape = joint.shape(angle, others)
        loads = joint.loads(angle, carried)
        directions.append((angle, shape, loads, utilisations.directional_terms(declared, shape, loads)))

    best = plate_at(sizes[-1], angles[0], 0j)
    least = math.inf
    for cutoff in (_WORTH_REFINING, 1e9):
        for _, alike in groupby(sizes, key=math.prod):
            for width, length in alike:
                for angle, shape, loads, terms in directions:
                    half = complex(length, width) / 2
                    worth = min(cutoff, _WORTH_REFINING * least)
                    score, offset = best_place(declared, shape, loads, terms, half, keys.misplacement, worth)
                    if score < least - 1e-9:
                        least = score
                        best = plate_at((width, length), angle, offset)
            if least <= 1:
                return best
        if least < math.inf:
            break
    return best
