"""The search for each member's worst section in each formula, with N, V and M taken at the same place."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.design.analysis import SolvedCombinations
from trussfe.design.codes.protocol import NOISE, Formula, MemberProperties, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.design.results import CheckResult, result_of
from trussfe.model.arithmetic import Value, clip, where_positive
from trussfe.solver.batch.frames import Answer, polynomial_at
from trussfe.solver.element.piecewise import Piecewise
from trussfe.solver.linear.arrays import Frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.results.members import evaluate
from trussfe.solver.search.measures import Measure

Array = np.ndarray
_COARSE = np.linspace(0, 1, 17)
_FINE = np.linspace(-1, 1, 17)
_CONTENDER = 0.9
"""A sampled peak within this of the member's best is refined too. Sampling misses a peak's height by far less."""
_AT_ONCE = 200_000
_TIED = 10
"""Utilisations that agree to so many decimals are equal, and the earlier combination governs."""
_PEAK_ZONE = 3
"""The reach of Riberholt's k_fm from a support, in depths. Assumed: he checks only the section over the support."""
DIRECTIONS = np.array([[1, 0, 1], [1, 0, -1], [-1, 0, 1], [-1, 0, -1], [0, 1, 0], [0, -1, 0]], float)
"""The directions in N, V and M in which a formula can grow: with tension or compression and |M|, or with |V|."""


def _near_support(problem: DesignProblem, x: Value, along: Value, depth: Value) -> Value:
    """Return the member's cosine `along` at places `x` on plan near a support that the frame runs past, else 0."""
    near: Value = 0.0
    if problem.settings.k_fm:
        members = problem.model.members
        for node in {node for node, *pair in problem.topology.junctions() if members[pair[0]].role != "top"}:
            if node in problem.model.supports:
                near = where_positive(_PEAK_ZONE * depth - abs(x - problem.model.nodes[node][0]), along, near)
    return near


def _values_in(figures: Value) -> Iterator[Value]:
    """Yield the values of nested named tuples."""
    for each in figures:
        yield from _values_in(each) if isinstance(each, tuple) else [each]


def _refilled(figures: Value, values: Iterator[Value]) -> Value:
    """The same named tuples, with other values."""
    return figures._make([_refilled(each, values) if isinstance(each, tuple) else next(values) for each in figures])


class _CheckedMembers:
    """The pieces of the members that are checked, and the formulas at any places on them.

    `k_mod` is by row: a combination or a duration. `in_plane` replaces the buckling lengths, by row and member.
    """

    def __init__(
        self, problem: DesignProblem, frame: Frame, pieces: Piecewise, k_mod: Array, in_plane: Array | None
    ) -> None:
        self._problem = problem
        self.names = list(problem.timbers)
        own = [range(pieces.first[m], pieces.first[m + 1]) for m in map(frame.member_index.__getitem__, self.names)]
        chosen = [piece for each in own for piece in each]
        self.member = np.repeat(np.arange(len(own)), [len(each) for each in own])
        self.forces = pieces.coefficients[chosen, :, :3]
        """The polynomials of N, V and M, by piece, column, field and power."""
        self.timber = MemberProperties(*np.array(list(problem.timbers.values()), float).T)
        """The members' properties, each an array by member."""
        self._bounds = pieces.bounds[chosen]
        self._start_on_plan = np.array([problem.model.ends(name)[0][0] for name in self.names])
        self._along = np.array([problem.direction(name)[0] for name in self.names])

        timber = self.timber if in_plane is None else self.timber._replace(in_plane=in_plane)
        self._resistance = problem.code.resistance(timber, k_mod[:, None])
        values = list(_values_in(self._resistance))
        table = np.empty((len(values), len(k_mod), len(own)))
        for by_row_and_member, value in zip(table, values, strict=True):
            by_row_and_member[:] = value
        self._table = table.reshape(len(values), -1)

    def place(self, piece: Array, t: Array) -> Array:
        return self._bounds[piece, 0] * (1 - t) + self._bounds[piece, 1] * t

    def formulas(self, row: Array, piece: Array, t: Array, forces: SectionForces) -> list[Formula]:
        """Work out the formulas at the places `t` of some pieces and rows. The arguments broadcast."""
        member = self.member[piece]
        resistance = _refilled(self._resistance, iter(self._table.take(row * len(self.names) + member, axis=1)))
        along = self._along[member]
        x = self._start_on_plan[member] + along * self.place(piece, t)
        near = _near_support(self._problem, x, along, self.timber.h[member])
        return self._problem.code.member_formulas(resistance, forces._replace(at_support=near))


def rough_strengths(timber: MemberProperties) -> Array:
    """Return rough strengths in N, V and M along the last axis. They only weigh the three for the search."""
    area = timber.b * timber.h
    return np.stack([0.5 * area * timber.fc0, area * timber.fv, area * timber.h / 6 * timber.fm], axis=-1)


def member_measure(problem: DesignProblem, linear: Superposition, in_plane: Array | None = None) -> Measure:
    """Return the search's measure of the members' formulas. `in_plane` replaces the buckling lengths."""
    members = _CheckedMembers(problem, linear.frame, linear.pieces(), problem.k_mod_by_duration, in_plane)
    strengths = rough_strengths(members.timber)[members.member]

    def score(pieces: Array, shares: Array, ranks: Array, places: Array) -> Array:
        forces = SectionForces(*(shares * strengths.take(pieces, axis=0)).T)
        found = (each.utilisation for each in members.formulas(ranks, pieces, places, forces))
        return np.array([each.max(axis=0) if each.ndim > 1 else each for each in found])

    return Measure(members.forces.swapaxes(1, 2) / strengths[:, :, None, None], members.member, DIRECTIONS, score)


class CrossSections:
    """The formulas of some ultimate combinations."""

    def __init__(self, problem: DesignProblem, solved: SolvedCombinations, in_plane: Array | None = None) -> None:
        """Prepare the formulas. `in_plane` replaces the buckling lengths, by combination and checked member."""
        self._combinations, solution = solved
        k_mod = np.array([problem.code.k_mod(each.duration) for each in self._combinations])
        self._members = _CheckedMembers(problem, solution.frame, solution.pieces, k_mod, in_plane)
        degree = np.abs(self._members.forces).max(axis=(0, 1, 2)).nonzero()[0].max(initial=0)
        self._forces = np.tensordot(solution.weights, self._members.forces[..., : degree + 1], (1, 1)).transpose(
            2, 0, 1, 3
        )

    def _at(self, row: Array, piece: Array, t: Array) -> list[Formula]:
        forces = SectionForces(*(evaluate(field[row, piece], t) for field in self._forces))
        return self._members.formulas(row, piece, t, forces)

    def _peaks(self) -> tuple[Array, Array, Array, Array]:
        """The formula, combination, piece and place of each sampled peak that may be its member's highest."""
        member = self._members.member
        rows = np.arange(len(self._combinations))
        pieces = np.arange(len(member))[:, None]
        blocks = np.array_split(rows, min(len(rows), 1 + rows.size * pieces.size * _COARSE.size // _AT_ONCE))
        found = [[each.utilisation for each in self._at(block[:, None, None], pieces, _COARSE)] for block in blocks]
        values = np.concatenate(found, axis=1).round(12)
        starts = np.searchsorted(member, np.arange(len(self._members.names)))
        best = np.maximum.reduceat(values.max(axis=(1, 3)), starts, axis=1)[:, None, member, None]
        peak = (values >= _CONTENDER * best) & (values > NOISE)
        peak[..., 1:] &= values[..., 1:] > values[..., :-1]
        peak[..., :-1] &= values[..., :-1] >= values[..., 1:]
        formula, row, piece, point = peak.nonzero()
        return formula, row, piece, _COARSE[point]

    def worst(self) -> list[CheckResult]:
        members = self._members
        formula, row, piece, t = self._peaks()
        if not len(t):
            return []
        group = formula * len(members.names) + members.member[piece]
        reach = _COARSE[1]
        margin = 1 - _CONTENDER
        for _ in range(4):  # Each pass narrows a peak's place eightfold, and the field of contenders threefold.
            each = np.arange(len(t))
            places = np.clip(t[:, None] + reach * _FINE, 0, 1)
            values = np.array([f.utilisation for f in self._at(row[:, None], piece[:, None], places)])[formula, each]
            t = places[each, values.argmax(axis=1)]
            heights = values.max(axis=1)
            best = np.zeros(group.max() + 1)
            np.maximum.at(best, group, heights)
            reach /= 8
            margin /= 3
            kept = ~(heights < (1 - margin) * best[group])
            formula, row, piece, t, group, heights = (v[kept] for v in (formula, row, piece, t, group, heights))
        order = np.lexsort((-heights.round(_TIED), group))
        chosen = order[np.unique(group[order], return_index=True)[1]]
        found = self._at(row[chosen], piece[chosen], t[chosen])
        x = members.place(piece[chosen], t[chosen])
        return [
            result_of(
                found[formula[c]], i, members.names[members.member[piece[c]]], x[i], self._combinations[row[c]].name
            )
            for i, c in enumerate(chosen)
        ]


def _peak_of_moment(moment: Sequence[Value]) -> Value:
    """The place where the parabola M = m0 + m1 t + m2 t² turns, kept within t from 0 to 1."""
    divisor = where_positive(abs(moment[2]), moment[2], 1.0)
    return clip(-0.5 * moment[1] / divisor, 0.0, 1.0)


def sampled_forces(problem: DesignProblem, member: str, answer: Answer) -> Iterator[SectionForces]:
    """Give the forces at both ends of each segment of a member, and at the crest of its moment."""
    (start_x, _), _ = problem.model.ends(member)
    cos, _ = problem.direction(member)
    pieces = zip(answer.pieces(member, "N"), answer.pieces(member, "V"), answer.pieces(member, "M"), strict=True)
    for (start, stop, normal), (_, _, shear), (_, _, moment) in pieces:
        for t in (0.0, _peak_of_moment(moment), 1.0):
            x = start_x + cos * (start + (stop - start) * t)
            yield SectionForces(
                N=polynomial_at(normal, t),
                V=polynomial_at(shear, t),
                M=polynomial_at(moment, t),
                at_support=_near_support(problem, x, cos, problem.timbers[member].h),
            )
