"""Each check of one pair of plates where it is worst, with its numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.connections.plates import rating, rules
from trussfe.design.connections.plates.joint import JointForces, PlatedJoint
from trussfe.design.connections.plates.kinds import (
    ANCHORAGE,
    COVER,
    HANDLING,
    INSIDE,
    OVERLAP,
    SPLITTING,
    STEEL,
)
from trussfe.design.connections.plates.rating import HANDLING_ROWS, Ratings
from trussfe.design.connections.plates.rules import Declared
from trussfe.design.kinds import CheckKind
from trussfe.design.results import HOPELESS
from trussfe.fabrication.plate import Plate

Array = np.ndarray


class Finding(NamedTuple):
    check: CheckKind
    piece: int
    row: int | None
    """The number of its combination, if it has one."""
    clause: str
    utilisation: float
    expression: str
    values: dict[str, float]


class LoadedPlate:
    """A plate on a joint under some forces. Its forces and areas are those of one plate of the pair."""

    def __init__(
        self,
        declared: Declared,
        joint: PlatedJoint,
        plate: Plate,
        given: JointForces,
        misplacement: float,
        others: Sequence[Plate] = (),
    ) -> None:
        carried = joint.carried(given)
        self._declared = declared
        self._joint = joint
        self._misplacement = misplacement
        self._rows = carried.rows
        self._shape = joint.shape(plate.angle, others)
        self._loads = joint.loads(plate.angle, carried)
        self._stress = rating.stressed(declared, self._shape, self._loads)
        self._centre = plate.offset_from(joint.junction.mark)
        self._half = complex(plate.length, plate.width) / 2
        self.ratings: Ratings = rating.no_ratings(self._loads)
        where = self._centre, self._half, misplacement
        rating.rate(declared, self._shape, self._loads, self._stress, *where, np.inf, self.ratings)
        self._work, self._parts = rating.scratch()

    def by_combination(self) -> Array:
        """The utilisation of each piece's anchorage, each line's steel and each piece's splitting, by combination."""
        anchorage, steel, splitting = self.ratings
        every = np.vstack([anchorage.max(axis=0), steel.max(axis=0), splitting])[:, :-HANDLING_ROWS]
        return every.reshape(len(every), -1, self._rows.max() + 1).max(axis=1)

    def utilisation(self) -> float:
        fit = rating.fit_of(self._shape, self._centre, self._half, self._work)
        return float(max(fit.inside, fit.overlap, fit.cover, *(each.max() for each in self.ratings)))

    def _row(self, row: int) -> int | None:
        return int(self._rows[row]) if row < len(self._rows) else None

    def _anchorage(self, check: CheckKind, place: int, piece: int, row: int) -> Finding:
        there = rating.misplaced(self._centre, place, self._misplacement)
        area = rating.anchored_area(self._shape, piece, there, self._half, self._work)
        if not area.size:
            return Finding(check, piece, self._row(row), "8.8.5.1", HOPELESS, "no teeth in it", {"A": 0.0})
        force = complex(self._loads.on_pieces[piece, row])
        grain = complex(self._shape.grains[piece])
        k_mod = self._loads.k_mod[row]
        gamma_M = rating.partial_factor(self._loads, row, self._declared.gamma_anchorage)
        values = {
            "F": abs(force),
            "A": area.size,
            "f_ad": rating.design_anchorage(self._declared, force, grain, k_mod, gamma_M),
            "M": abs(rating.anchorage_moment(self._shape, self._loads, piece, row, area, there, self._half)),
            "W_p": area.plastic_modulus,
            "f_a00d": k_mod * self._declared.fa00 / gamma_M,
            "α": rules.folded_angle(force, 1),
            "β": rules.folded_angle(force, grain),
            "k_mod": k_mod,
        }
        expression = "√((F/(A f_ad))² + (M/(W_p f_a00d))²)"
        utilisation = self.ratings.anchorage[place, piece, row]
        return Finding(check, piece, self._row(row), "8.8.5.1", utilisation, expression, values)

    def _steel(self, check: CheckKind, place: int, group: int, row: int) -> Finding:
        there = rating.misplaced(self._centre, place, self._misplacement)
        parts = rating.covered_lines(self._shape, group, there, self._half, self._parts)
        force = self._loads.on_groups[group, row]
        moment = self._loads.group_moments[group, row]
        found = rating.steel_stress(parts, self._stress.steels[group], force, moment, self._row(row) is None)
        piece = self._joint.groups[group][-1]
        if not found.length:
            return Finding(check, piece, self._row(row), "8.8.5.2", HOPELESS, "no steel over its line", {"l": 0.0})
        gain = self._declared.gamma_steel / rating.partial_factor(self._loads, row, self._declared.gamma_steel)
        found = found._replace(utilisation=found.utilisation / gain, resistance=found.resistance * gain)
        values = {
            "F_x": abs(found.force.real),
            "R_x": found.resistance.real,
            "F_y": abs(found.force.imag),
            "R_y": found.resistance.imag,
            "l": found.length,
        }
        return Finding(check, piece, self._row(row), "8.8.5.2", found.utilisation, "√((F_x/R_x)² + (F_y/R_y)²)", values)

    def _splitting(self) -> Iterator[Finding]:
        piece, row = _worst(self.ratings.splitting)
        if utilisation := self.ratings.splitting[piece, row]:
            where = self._centre, self._half, self._misplacement
            characteristic, h_e, w_pl = rating.weakest_splitting(self._shape, piece, *where, self._work)
            b = self._shape.thicknesses[piece]
            h = self._shape.depths[piece]
            gamma_M = rating.partial_factor(self._loads, row, self._declared.gamma_timber)
            strength = self._loads.k_mod[row] * characteristic / gamma_M
            values = {"V": self._loads.splitting_shears[piece, row], "F_90d": strength, "h_e": h_e, "w_pl": w_pl}
            yield Finding(SPLITTING, piece, self._row(row), "8.1.4", utilisation, "V/F_90d", values | {"b": b, "h": h})

    def _fits(self) -> Iterator[Finding]:
        fit = rating.fit_of(self._shape, self._centre, self._half, self._work)
        if fit.inside:
            values = {"past": (fit.inside - 1) * 10}
            yield Finding(INSIDE, 0, None, "EN 14250", fit.inside, "1 + past/10", values)
        least = self._shape.least_overlaps[fit.piece]
        yield Finding(
            OVERLAP, fit.piece, None, "9.2.2", fit.overlap, "a_min/a", {"a_min": least, "a": least / fit.overlap}
        )
        if fit.cover:
            least = rules.SPLICE_COVER * self._shape.depths.max()
            yield Finding(COVER, 0, None, "9.2.2", fit.cover, "c_min/c", {"c_min": least, "c": least / fit.cover})

    def findings(self) -> list[Finding]:
        """The anchorage of each piece, and the worst of each other check."""
        anchorage, steel, _ = self.ratings
        loaded = len(self._rows)
        found = []
        for piece in range(anchorage.shape[1]):
            place, row = _worst(anchorage[:, piece, :loaded])
            found.append(self._anchorage(ANCHORAGE, place, piece, row))
        found.append(self._steel(STEEL, *_worst(steel[..., :loaded])))
        handled = []
        for describe, ratings in ((self._anchorage, anchorage), (self._steel, steel)):
            place, number, row = _worst(ratings[..., loaded:])
            handled.append(describe(HANDLING, place, number, loaded + row)._replace(clause="9.2.1(8)"))
        found.append(max(handled, key=lambda each: each.utilisation))
        return [_plain(each) for each in (*found, *self._splitting(), *self._fits())]


def _worst(ratings: Array) -> list[int]:
    """Of equals, the first."""
    return [int(i) for i in np.unravel_index(ratings.round(9).argmax(), ratings.shape)]


def _plain(finding: Finding) -> Finding:
    values = {symbol: float(value) for symbol, value in finding.values.items()}
    return finding._replace(utilisation=float(finding.utilisation), values=values)
