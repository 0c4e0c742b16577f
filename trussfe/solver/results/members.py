"""The results along one member."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value
from trussfe.solver.element.span import FIELDS

if TYPE_CHECKING:
    from trussfe.solver.results.case_result import CaseResult


class State(NamedTuple):
    """What holds at a section of a member, in its local axes.

    N is positive in tension, M with tension on the local -y side, and V = dM/dx. `u` and `deflection` are the whole
    displacement along local x and y, and `rotation` is the section's own, in radians anticlockwise.
    """

    N: Value
    V: Value
    M: Value
    u: Value
    rotation: Value
    deflection: Value


class Local(NamedTuple):
    axial: float
    shear: float
    rotation: float


class JointResult(NamedTuple):
    """A joint's `force` on the member (`rotation` is the moment), and its `slip`: node side less member side."""

    force: Local
    slip: Local


class Extreme(NamedTuple):
    """A `value`, its place `at` along the member, and the `case` or combination that gives it."""

    value: float
    at: float
    case: str


def field_index(field: str) -> int:
    return FIELDS.index(entries.keyword(field, FIELDS, "result", "field"))


def kind_of(field: str) -> tuple[int, int]:
    """Whether a field is one of the `solution.FORCES` or of the `MOVEMENTS`, and which of the three."""
    return divmod(field_index(field), 3)


def evaluate(coefficients: np.ndarray, t: ArrayLike) -> np.ndarray:
    """Evaluate polynomials whose powers run along the last axis at `t`, which broadcasts against the others."""
    total = coefficients[..., -1] * np.ones_like(t)
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        total = total * t + coefficients[..., power]
    return total


class MemberResult:
    """One member in one case or combination. Places are lengths from the member's start."""

    __slots__ = ("_case", "_index")

    def __init__(self, case: CaseResult, index: int) -> None:
        self._case = case
        self._index = index

    @property
    def length(self) -> float:
        first, bounds, _ = self._case._solution.pieces
        return float(bounds[first[self._index + 1] - 1, 1])

    @property
    def start(self) -> State:
        """The state just inside the start."""
        return State(*self._case.end_states[self._index, 0].tolist())

    @property
    def end(self) -> State:
        """The state just inside the end."""
        return State(*self._case.end_states[self._index, 1].tolist())

    @property
    def start_joint(self) -> JointResult:
        return self._joint(slice(0, 3))

    @property
    def end_joint(self) -> JointResult:
        return self._joint(slice(3, 6))

    def at(self, x: ArrayLike, side: str = "after") -> State:
        """The state at `x`, a length or an array of them. At a point load, `side` is "before" or "after" it."""
        places = np.asarray(units.quantity(x, units.LENGTH, "result, at") if np.ndim(x) == 0 else x, float)
        bounds, coefficients = pieces_of(self)
        length = bounds[-1, 1]
        if not (np.abs(places - length / 2) <= length * (0.5 + 1e-6)).all():
            raise InputError(f"result, at: {entries.shown(x)} is off the member; give a length from 0 to {length:.9g}")
        after = entries.keyword(side, ("before", "after"), "result, at", "side") == "after"
        piece = np.searchsorted(bounds[1:, 0], places, "right" if after else "left")
        t = np.clip((places - bounds[piece, 0]) / (bounds[piece, 1] - bounds[piece, 0]), 0, 1)
        values = evaluate(np.moveaxis(coefficients[piece], -2, 0), t)
        return State(*(values if places.ndim else values.tolist()))

    def diagram(self, points: int = 25) -> tuple[np.ndarray, State]:
        """Places and states for drawing: `points` on each stretch between loads, so with both sides of every jump."""
        bounds, coefficients = pieces_of(self)
        t = np.linspace(0, 1, entries.count(points, "result, points", 2))
        values = evaluate(coefficients.transpose(1, 0, 2)[:, :, None], t)
        return (bounds[:, :1] * (1 - t) + bounds[:, 1:] * t).ravel(), State(*values.reshape(len(FIELDS), -1))

    def max(self, field: str) -> Extreme:
        """The exact largest value of a field of `State`, such as "M" or "deflection"."""
        return self._extreme(field, 0)

    def min(self, field: str) -> Extreme:
        return self._extreme(field, 2)

    def __repr__(self) -> str:
        ranges = ", ".join(f"{field} {self.min(field).value:.6g} to {self.max(field).value:.6g}" for field in "NVM")
        return f"<MemberResult {ranges}>"

    def _extreme(self, field: str, first: int) -> Extreme:
        kind, place = kind_of(field)
        found = self._case._solution.extremes(self._case._index, kind)[self._index, place]
        return Extreme(float(found[first]), float(found[first + 1]), self._case.name)

    def _joint(self, directions: slice) -> JointResult:
        force, slip = self._case._at_members[self._index, :2, directions].tolist()
        return JointResult(Local(*force), Local(*slip))


def pieces_of(member: MemberResult) -> tuple[np.ndarray, np.ndarray]:
    """The bounds of a member's pieces in mm, and their coefficients by piece, field and power."""
    case = member._case
    first, bounds, coefficients = case._solution.pieces
    own = slice(first[member._index], first[member._index + 1])
    return bounds[own], np.einsum("c,pcft->pft", case._solution.weights[case._index], coefficients[own])
