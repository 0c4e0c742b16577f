"""The search for the combinations that are worst for buckling in the plane, where each has lengths of its own.

An eigenproblem of the whole frame for each combination would be too slow. So the search has the frame's buckling
factor by the Rayleigh-Ritz method, on the lowest modes of the combinations that governed so far. What it finds then
gets the whole eigenproblem.
"""

from collections.abc import Sequence

import numpy as np

from trussfe.design.checks.buckling_lengths import Stability
from trussfe.design.codes.protocol import BUCKLING_IN_PLANE, MemberProperties, SectionForces
from trussfe.design.problem import DesignProblem
from trussfe.model.frame import Model
from trussfe.solver.linear.superposition import Factors
from trussfe.solver.search.measures import Measure

Array = np.ndarray
_SECTIONS = 32
"""The least number of steps in which a member is sampled."""


class BucklingSearch:
    """The utilisation of each member for buckling in the plane, under any weights on the load columns."""

    def __init__(self, problem: DesignProblem, model: Model, governing: Sequence[Factors]) -> None:
        self._stability = Stability(problem, model, governing, every_load=True)
        self._softening = self._stability.reduced_softening()
        self._forces = [self._at_sections(member) for member in self._stability.members]

    def _at_sections(self, member: int) -> Array:
        """Return N and M along a member, by field, column and section."""
        first, bounds, coefficients = self._stability.linear.pieces
        length = bounds[first[member + 1] - 1, 1]
        found = []
        for piece in range(first[member], first[member + 1]):
            steps = int(np.ceil(_SECTIONS * np.diff(bounds[piece])[0] / length))
            powers = np.linspace(0, 1, steps + 1) ** np.arange(coefficients.shape[-1])[:, None]
            found.append(coefficients[piece][:, [0, 2]] @ powers)
        return np.ascontiguousarray(np.concatenate(found, axis=2).swapaxes(0, 1))

    def _utilisations(self, problem: DesignProblem, weights: Array, k_mod: Array) -> Array:
        """Return the utilisations by member and row, and below them the lengths for any limit on slenderness."""
        forces = [weights @ each for each in self._forces]
        compression = np.array([np.maximum(-N.min(axis=1), 0.0) for N, _ in forces]).T
        inverse_factors = np.linalg.eigvalsh(np.tensordot(weights, self._softening, 1))[:, -1]
        lengths = self._stability.lengths_at(np.maximum(inverse_factors, 0.0), compression)
        timber = MemberProperties(*np.array(list(problem.timbers.values()), float).T)
        resistance = problem.code.resistance(timber._replace(in_plane=lengths.for_strength), k_mod[:, None])

        def in_plane(N: Array, M: Array) -> Array:
            formulas = problem.code.member_formulas(resistance, SectionForces(N, 0 * N, M))
            return next(each.utilisation for each in formulas if each.check == BUCKLING_IN_PLANE)

        # The formula is all but linear in N and M, which shows the section to work it out at.
        moment = np.array([np.abs(M).max(axis=1) for _, M in forces]).T
        of_compression = in_plane(-compression, 0 * moment)
        per_force = of_compression / (compression + 1e-30)
        per_moment = (in_plane(-compression, moment) - of_compression) / (moment + 1e-30)
        worst = np.empty((2, *compression.shape))
        rows = np.arange(len(weights))
        for m, (N, M) in enumerate(forces):
            linear = np.where(N < 0, per_moment[:, m, None] * np.abs(M) - per_force[:, m, None] * N, 0.0)
            section = linear.argmax(axis=1)
            worst[:, :, m] = N[rows, section], M[rows, section]
        if not problem.code.limits_slenderness:
            return in_plane(*worst).T
        return np.vstack([in_plane(*worst).T, np.where(compression > 0, lengths.for_slenderness, 0.0).T])

    def measure(self, problem: DesignProblem) -> Measure:
        """Return the search's measure of buckling in the plane.

        `problem` has the design situation's partial factors.
        """

        def score(sites: Array, weights: Array, ranks: Array, places: Array) -> Array:
            return self._utilisations(problem, weights, problem.k_mod_by_duration[ranks])

        moments = np.concatenate([M[:, [0, M.shape[1] // 2, -1]].T for _, M in self._forces])
        directions = np.vstack([self._softening[:, 0, 0], moments, -moments])
        columns = np.eye(len(self._softening))[None]
        return Measure(columns, np.zeros(1, int), directions, score, is_monotonic=False)
