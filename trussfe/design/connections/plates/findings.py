"""The checks of one pair of plates, each where it is worst and with its figures."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.design.connections.plates import rules, utilisations
from trussfe.design.connections.plates.joint import PieceForces, PlatedJoint
from trussfe.design.connections.plates.kinds import ANCHORAGE, COVER, HANDLING, INSIDE, OVERLAP, SPLITTING, STEEL
from trussfe.design.connections.plates.rules import DeclaredValues
from trussfe.design.connections.plates.utilisations import HANDLING_ROWS
from trussfe.design.kinds import CheckKind
from trussfe.design.results import NO_FIT_UTILISATION, CheckResult
from trussfe.fabrication.plate import Plate

Array = np.ndarray


class PlateResult(NamedTuple):
    """The result of one check of a plate, by the numbers of its piece and combination."""

    check: CheckKind
    piece: int
    row: int | None
    """The number of its combination, if it has one."""
    clause: str
    utilisation: float
    expression: str
    values: dict[str, float]

    def on_member(self, member: str, at: float = 0.0, combination: str = "") -> CheckResult:
        clause = f"{self.clause}, recalled" if self.check.recalled else self.clause
        values = {symbol: float(value) for symbol, value in self.values.items()}
        utilisation = float(self.utilisation)
        return CheckResult(self.check, member, at, combination, clause, utilisation, self.expression, values)


class LoadedPlate:
    """A plate on a joint under some forces. Its forces and areas are those of one plate of the pair."""

    def __init__(
        self,
        declared: DeclaredValues,
        joint: PlatedJoint,
        plate: Plate,
        given: PieceForces,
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
        self._terms = utilisations.directional_terms(declared, self._shape, self._loads)
        self._centre = plate.offset_from(joint.junction.mark)
        self._half = complex(plate.length, plate.width) / 2
        self._ratios = utilisations.zero_utilisations(self._loads)
        where = self._centre, self._half, misplacement
        utilisations.greatest_utilisation(declared, self._shape, self._loads, self._terms, *where, np.inf, self._ratios)
        self._work, self._parts = utilisations.work_arrays()

    def by_combination(self) -> Array:
        """The utilisation of each piece's anchorage, each line's steel and each piece's splitting, by combination."""
        anchorage, steel, splitting = self._ratios
        every = np.vstack([anchorage.max(axis=0), steel.max(axis=0), splitting])[:, :-HANDLING_ROWS]
        return every.reshape(len(every), -1, self._rows.max() + 1).max(axis=1)

    def utilisation(self) -> float:
        fit = utilisations.fit_of(self._shape, self._centre, self._half, self._work)
        return float(max(fit.inside, fit.overlap, fit.cover, *(each.max() for each in self._ratios)))

    def _row(self, row: int) -> int | None:
        return int(self._rows[row]) if row < len(self._rows) else None

    def _anchorage(self, check: CheckKind, place: int, piece: int, row: int) -> PlateResult:
        there = utilisations.misplaced(self._centre, place, self._misplacement)
        area = utilisations.anchored_area(self._shape, piece, there, self._half, self._work)
        if not area.size:
            return PlateResult(
                check, piece, self._row(row), "8.8.5.1", NO_FIT_UTILISATION, "no teeth in it", {"A": 0.0}
            )
        force = complex(self._loads.on_pieces[piece, row])
        grain = complex(self._shape.grains[piece])
        k_mod = self._loads.k_mod[row]
        gamma_M = utilisations.partial_factor(self._loads, row, self._declared.gamma_anchorage)
        values = {
            "F": abs(force),
            "A": area.size,
            "f_ad": utilisations.design_anchorage(self._declared, force, grain, k_mod, gamma_M),
            "M": abs(utilisations.anchorage_moment(self._shape, self._loads, piece, row, area, there, self._half)),
            "W_p": area.plastic_modulus,
            "f_a00d": k_mod * self._declared.fa00 / gamma_M,
            "α": rules.folded_angle(force, 1),
            "β": rules.folded_angle(force, grain),
            "k_mod": k_mod,
        }
        expression = "√((F/(A f_ad))² + (M/(W_p f_a00d))²)"
        utilisation = self._ratios.anchorage[place, piece, row]
        return PlateResult(check, piece, self._row(row), "8.8.5.1", utilisation, expression, values)

    def _steel(self, check: CheckKind, place: int, group: int, row: int) -> PlateResult:
        there = utilisations.misplaced(self._centre, place, self._misplacement)
        parts = utilisations.covered_lines(self._shape, group, there, self._half, self._parts)
        force = self._loads.on_groups[group, row]
        moment = self._loads.group_moments[group, row]
        found = utilisations.steel_stress(parts, self._terms.steels[group], force, moment, self._row(row) is None)
        piece = self._joint.groups[group][-1]
        if not found.length:
            return PlateResult(
                check, piece, self._row(row), "8.8.5.2", NO_FIT_UTILISATION, "no steel over its line", {"l": 0.0}
            )
        gain = self._declared.gamma_steel / utilisations.partial_factor(self._loads, row, self._declared.gamma_steel)
        found = found._replace(utilisation=found.utilisation / gain, resistance=found.resistance * gain)
        values = {
            "F_x": abs(found.force.real),
            "R_x": found.resistance.real,
            "F_y": abs(found.force.imag),
            "R_y": found.resistance.imag,
            "l": found.length,
        }
        return PlateResult(
            check, piece, self._row(row), "8.8.5.2", found.utilisation, "√((F_x/R_x)² + (F_y/R_y)²)", values
        )

    def _splitting(self) -> Iterator[PlateResult]:
        piece, row = _worst(self._ratios.splitting)
        if utilisation := self._ratios.splitting[piece, row]:
            where = self._centre, self._half, self._misplacement
            characteristic, h_e, w_pl = utilisations.weakest_splitting(self._shape, piece, *where, self._work)
            b = self._shape.thicknesses[piece]
            h = self._shape.depths[piece]
            gamma_M = utilisations.partial_factor(self._loads, row, self._declared.gamma_timber)
            strength = self._loads.k_mod[row] * characteristic / gamma_M
            values = {"V": self._loads.splitting_shears[piece, row], "F_90d": strength, "h_e": h_e, "w_pl": w_pl}
            yield PlateResult(
                SPLITTING, piece, self._row(row), "8.1.4", utilisation, "V/F_90d", values | {"b": b, "h": h}
            )

    def _fits(self) -> Iterator[PlateResult]:
        fit = utilisations.fit_of(self._shape, self._centre, self._half, self._work)
        if fit.inside:
            values = {"past": (fit.inside - 1) * 10}
            yield PlateResult(INSIDE, 0, None, "EN 14250", fit.inside, "1 + past/10", values)
        least = self._shape.least_overlaps[fit.piece]
        yield PlateResult(
            OVERLAP, fit.piece, None, "9.2.2", fit.overlap, "a_min/a", {"a_min": least, "a": least / fit.overlap}
        )
        if fit.cover:
            least = rules.SPLICE_COVER * self._shape.depths.max()
            yield PlateResult(COVER, 0, None, "9.2.2", fit.cover, "c_min/c", {"c_min": least, "c": least / fit.cover})

    def findings(self) -> list[PlateResult]:
        """The anchorage of each piece, and the worst of each other check."""
        anchorage, steel, _ = self._ratios
        loaded = len(self._rows)
        found = []
        for piece in range(anchorage.shape[1]):
            place, row = _worst(anchorage[:, piece, :loaded])
            found.append(self._anchorage(ANCHORAGE, place, piece, row))
        found.append(self._steel(STEEL, *_worst(steel[..., :loaded])))
        handled = []
        for describe, ratios in ((self._anchorage, anchorage), (self._steel, steel)):
            place, number, row = _worst(ratios[..., loaded:])
            handled.append(describe(HANDLING, place, number, loaded + row)._replace(clause="9.2.1(8)"))
        found.append(max(handled, key=lambda each: each.utilisation))
        return [*found, *self._splitting(), *self._fits()]


def _worst(ratios: Array) -> list[int]:
    """Return the indices of the greatest utilisation, or of the first among equals."""
    return [int(i) for i in np.unravel_index(ratios.round(9).argmax(), ratios.shape)]
