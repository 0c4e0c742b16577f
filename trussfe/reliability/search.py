"""The design points of a series system: for each mode, the points of G = 0 that lie nearest to the origin."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from trussfe.reliability.margins import LimitStates

Array = np.ndarray
FARTHEST = 15.0
"""The largest β that is looked for."""
_NEGLIGIBLE = 1e-5
"""The share of the likeliest point's probability below which a design point is dropped."""
_MOST_ITERATIONS = 100
_MOST_HALVINGS = 12
_CONVERGED = 1e-3
"""The length of a step at which the iteration has converged."""
_NEARLY_FAILED = 0.1
"""The largest margin of a stuck search that counts as a failure. With more, it is on a ridge of the utilisation."""
_ALIKE = 0.98
"""The cosine between the directions of two points above which they count as one."""
_RANDOM_STARTS = 1024
_STARTS_DEVIATION = 0.6
"""The starts' standard deviation over the smallest β. About one in twenty then passes a plane as far away."""
_STARTS_FOLLOWED = 3
"""The number of random starts that are followed for each mode, in each round."""
_ROUNDS = 3


class TangentPlane(NamedTuple):
    """A mode's tangent plane, beyond which `direction` · u > `beta`."""

    mode: int
    beta: float
    direction: Array
    by_score: Array
    """The derivatives of ln(utilisation) by the scores, as a unit vector."""
    converged: bool

    @property
    def place(self) -> Array:
        return self.beta * self.direction


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->j", a, b)


def _length(a: Array) -> Array:
    return np.sqrt(_dot(a, a))


def beyond(points: Sequence[TangentPlane], u: Array) -> Array:
    """Return how far each column of `u` lies past each point's tangent plane, by point and column."""
    directions = np.array([point.direction for point in points]).reshape(len(points), len(u))
    return np.einsum("ki,ij->kj", directions, u) - np.array([point.beta for point in points])[:, None]


def _negligible_beta(points: Sequence[TangentPlane]) -> float:
    """The β past which a point is negligible beside these."""
    least = min((point.beta for point in points if point.converged), default=FARTHEST)
    return min(-float(special.ndtri(_NEGLIGIBLE * special.ndtr(-least))), FARTHEST)


def _stopped_at(u: Array, tangent: TangentPlane) -> TangentPlane:
    """Place a search that did not converge where it stands, since its tangent plane may lie anywhere."""
    beta = math.copysign(math.hypot(*u), tangent.beta)
    return tangent._replace(beta=beta, direction=u / beta if beta else tangent.direction, converged=False)


class _Searches:
    """Hasofer, Lind, Rackwitz and Fiessler's iteration with a line search, from many starts side by side."""

    def __init__(self, margins: LimitStates, modes: Array, starts: Array) -> None:
        self._margins = margins
        self._modes = modes
        self._u = starts.copy()
        self._margin = margins.of(modes, starts)
        self._keep(np.isfinite(self._margin))

    def _keep(self, which: Array) -> None:
        self._modes = self._modes[which]
        self._u = self._u[:, which]
        self._margin = self._margin[which]

    def _advance(self, moving: Array, steps: Array, steepness: Array) -> Array:
        """Halve each step until it lowers Zhang and Der Kiureghian's merit, u²/2 + c |G|. Say which never did."""
        penalty = 2 * np.maximum(_length(self._u), _length(self._u + steps)) / steepness
        merit = _dot(self._u, self._u) / 2 + penalty * abs(self._margin)
        waiting = moving.copy()
        for halvings in range(_MOST_HALVINGS):
            if not waiting.any():
                break
            tried = np.flatnonzero(waiting)
            u = self._u[:, tried] + steps[:, tried] / 2**halvings
            margin = self._margins.of(self._modes[tried], u)
            better = _dot(u, u) / 2 + penalty[tried] * abs(margin) < merit[tried]
            self._u[:, tried[better]] = u[:, better]
            self._margin[tried[better]] = margin[better]
            waiting[tried[better]] = False
        return waiting

    def run(self, known: Sequence[TangentPlane]) -> list[TangentPlane]:
        """Add the design points to those `known`. A search is given up where it is safe at a negligible distance."""
        found = list(known)
        for iteration in range(_MOST_ITERATIONS):
            if not len(self._modes):
                break
            horizon = _negligible_beta(found) + 1
            by_score = -self._margins.by_score(self._modes, self._u, self._margin)
            gradient = self._margins.space.by_u(by_score)
            steepness = np.maximum(_length(gradient), 1e-100)
            directions = gradient / steepness
            indices = _dot(directions, self._u) + self._margin / steepness
            steps = np.clip(indices, -FARTHEST, horizon) * directions - self._u

            settled = _length(steps) < _CONVERGED
            is_far = ((indices >= horizon) | (indices <= -FARTHEST)) & (_length(self._u) > horizon - 0.5)
            hopeless = is_far | ~np.isfinite(indices) | ~gradient.any(axis=0)
            moving = ~(settled | hopeless)
            stuck = moving if iteration == _MOST_ITERATIONS - 1 else self._advance(moving, steps, steepness)
            ended = (settled & ~hopeless) | (stuck & (self._margin < _NEARLY_FAILED))
            for i in np.flatnonzero(ended):
                shares = by_score[:, i] / math.hypot(*by_score[:, i])
                point = TangentPlane(int(self._modes[i]), float(indices[i]), directions[:, i], shares, converged=True)
                found.append(point if settled[i] else _stopped_at(self._u[:, i], point))
            self._keep(moving & ~stuck)
        return found


def _without_strength(margins: LimitStates) -> Iterator[TangentPlane]:
    """Yield the design point of each piece that can draw no strength, and so fails whether loaded or not."""
    trial = margins.trial
    for each, unit in zip(trial.inputs, np.eye(len(trial.inputs)), strict=True):
        if each.kind == "strength" and (probability := trial.factors[each].frozen().cdf(0.0)) > 0:
            direction = margins.space.by_u(-unit)
            yield TangentPlane(len(trial.modes) - 1, -float(special.ndtri(probability)), direction, -unit, True)


def _significant(points: Sequence[TangentPlane], margins: LimitStates) -> list[TangentPlane]:
    """Keep the significant points, by β and then by mode, without those that repeat a likelier one."""
    modes = margins.trial.modes
    last = _negligible_beta(points)

    def repeats(point: TangentPlane, other: TangentPlane) -> bool:
        is_member = point.mode < len(modes) - 1
        apart = point.converged and is_member and modes[point.mode].member != modes[other.mode].member
        return not apart and math.fsum(point.direction * other.direction) > _ALIKE

    kept: list[TangentPlane] = []
    for point in sorted(points, key=lambda each: (round(each.beta + 0.1 * (not each.converged), 5), each.mode)):
        if point.beta < last and not any(repeats(point, other) for other in kept):
            kept.append(point)
    return kept


def _from_random_starts(
    margins: LimitStates, points: Sequence[TangentPlane], generator: np.random.Generator
) -> _Searches:
    """Start searches at widely scattered frames that fail, and lie farthest short of their member's known planes."""
    modes = margins.trial.modes
    spread = max(1.0, _STARTS_DEVIATION * min((point.beta for point in points), default=FARTHEST / 2))
    u = spread * generator.standard_normal((len(margins.trial.inputs), _RANDOM_STARTS))
    u = u[:, np.argsort(_length(u))]
    past = beyond(points, u)
    chosen = []
    for mode, margin in enumerate(margins.of_all(u)):
        own = np.array([modes[point.mode].member == modes[mode].member for point in points], bool)
        farthest = past[own].max(axis=0, initial=-math.inf)
        unexplained = np.flatnonzero((margin < 0) & (farthest < 0))
        unexplained = unexplained[np.argsort(farthest[unexplained], kind="stable")]
        chosen += [(mode, start) for start in unexplained[:_STARTS_FOLLOWED]]
    numbers, columns = np.array(chosen, int).reshape(-1, 2).T
    return _Searches(margins, numbers, u[:, columns])


def design_points(margins: LimitStates) -> list[TangentPlane]:
    """Find each mode's design points, from the median frame and from random starts, whatever the user's seed."""
    modes = np.arange(len(margins.trial.modes))
    medians = np.zeros((len(margins.trial.inputs), len(modes)))
    points = _significant(_Searches(margins, modes, medians).run(list(_without_strength(margins))), margins)
    generator = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        before = len(points)
        points = _significant(_from_random_starts(margins, points, generator).run(points), margins)
        if len(points) == before:
            break
    return points
