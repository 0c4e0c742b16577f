"""The arrays behind a result, with fields and extremes worked out when first asked for."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe import limits
from trussfe.compiler import allowance
from trussfe.compiler.extremes import extremes
from trussfe.errors import InputError
from trussfe.solver.element.piecewise import Piecewise, end_states
from trussfe.solver.linear.arrays import Frame

Array = np.ndarray
FORCES, MOVEMENTS = range(2)
"""The kinds of field: the first three of `span.FIELDS`, and the last three."""
_AT_ONCE = 100_000
"""The most pairs of member and result for which compiled code finds all extremes in one go."""


class Overload(NamedTuple):
    """A joint that has slipped past the end of its law, in one of the three directions of one end of a member."""

    member: str
    end: int
    direction: int
    result: str
    slip: float
    """The slip beyond any clearance."""
    last_slip: float

    @property
    def ratio(self) -> float:
        return self.slip / self.last_slip


class LoadSteps(NamedTuple):
    """The load steps of one non-linear result."""

    levels: Array
    """Fractions of the load."""
    displacements: Array
    """The x, y and rz by level and node."""
    overloads: Sequence[Overload] = ()
    """The joints that are overloaded under the whole load."""


def worst_overloads(paths: Sequence[LoadSteps]) -> list[Overload]:
    """The overload of each joint and direction, from the result in which it slips most."""
    rising = sorted((each for path in paths for each in path.overloads), key=lambda each: each.ratio)
    return list({(each.member, each.end, each.direction): each for each in rising}.values())


class Analysed(NamedTuple):
    """The results that could be solved, with a row of the solution for each."""

    names: list[str]
    solution: "Solution"
    paths: list[LoadSteps] | None
    """The load steps of each result, if the frame is not linear."""


class Solution:
    """Load columns, and the `weights` that combine them into each result.

    A non-linear result is a column of its own.
    """

    def __init__(
        self,
        frame: Frame,
        at_nodes: Array,
        at_members: Array,
        weights: Array,
        pieces: Piecewise | Callable[[], Piecewise],
    ) -> None:
        self.frame = frame
        self.at_nodes = at_nodes
        self.at_members = at_members
        self.weights = weights
        self._pieces = pieces
        self._extremes: dict[int, dict[int, Array]] = {FORCES: {}, MOVEMENTS: {}}

    def __getstate__(self) -> dict[str, object]:
        """Pickle the pieces themselves, in place of the function that makes them."""
        return {**vars(self), "_pieces": self.pieces}

    @cached_property
    def pieces(self) -> Piecewise:
        return self._pieces if isinstance(self._pieces, Piecewise) else self._pieces()

    @cached_property
    def _by_kind(self) -> list[Array]:
        """The pieces' coefficients of the forces, and those of the movements."""
        return [half.copy() for half in np.split(self.pieces.coefficients, 2, axis=2)]

    @cached_property
    def _end_states(self) -> Array:
        return end_states(self.pieces.first, self.pieces.coefficients)

    def rows(self, results: Sequence[int]) -> "Solution":
        """The solution with only some of its results."""
        return Solution(self.frame, self.at_nodes, self.at_members, self.weights[list(results)], lambda: self.pieces)

    def combined(self, columns: Array, result: int) -> Array:
        """The weighted sum over the first axis, read-only."""
        values = (self.weights[result] @ columns.reshape(len(columns), -1)).reshape(columns.shape[1:])
        values.flags.writeable = False
        return values

    def extremes(self, result: int, kind: int) -> Array:
        """The largest value, its place, the smallest value and its place, by member and field of one kind.

        The `MOVEMENTS` are of a higher degree than the `FORCES`, and take most of the time.
        """
        known = self._extremes[kind]
        if result not in known:
            members = len(self.frame.ends)
            if (len(known) + 1) * members * 24 > limits.RESULT_VALUES:
                raise InputError("combinations: their extremes pass the memory limit; ask for fewer at once")
            at_once = len(self.weights) * members <= _AT_ONCE and not allowance.left
            chosen = range(len(self.weights)) if at_once else range(result, result + 1)
            first, bounds, _ = self.pieces
            found = extremes(first, bounds, self._by_kind[kind], self.weights[chosen.start : chosen.stop])
            known.update(zip(chosen, found, strict=True))
        return known[result]

    def end_states(self, result: int) -> Array:
        """The fields just inside each member's start, then just inside its end."""
        return self.combined(self._end_states, result)


def joined(first: Analysed, second: Analysed) -> Analysed:
    """Put in a row the results of one frame under the same loads with two stiffnesses."""
    one, other = first.solution, second.solution
    weights = np.zeros(np.add(one.weights.shape, other.weights.shape))
    weights[: len(one.weights), : len(one.at_nodes)] = one.weights
    weights[len(one.weights) :, len(one.at_nodes) :] = other.weights
    coefficients = np.concatenate([one.pieces.coefficients, other.pieces.coefficients], axis=1)
    solution = Solution(
        one.frame,
        np.concatenate([one.at_nodes, other.at_nodes]),
        np.concatenate([one.at_members, other.at_members]),
        weights,
        one.pieces._replace(coefficients=coefficients),
    )
    paths = first.paths + second.paths if first.paths and second.paths else None
    return Analysed(first.names + second.names, solution, paths)
