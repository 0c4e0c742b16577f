"""The first-order reliability method, "form": importance sampling about the design points, and its result."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from threading import Event
from typing import NamedTuple

import numpy as np
from scipy import special

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.reliability.outcome import DesignPoint, WeightedSimulation
from trussfe.reliability.sampling import Sampler
from trussfe.reliability.search import FARTHEST, TangentPlane, beyond
from trussfe.reliability.trial import FailureModeJob
from trussfe.solver import analysis

Array = np.ndarray
_DEFENSIVE = 0.1
"""The share of samples that are drawn as in plain sampling. No weight can pass one over this."""
_EVEN = 0.1
"""The share that all points have equal parts of. The rest goes by their probabilities."""
_UNFORESEEN = 1.0
"""The standard deviations by which an unforeseen failure falls short of every tangent plane."""
_PLAIN = 'use method = "sampling"'
_FEWEST_EFFECTIVE = 100
_MOST_UNFORESEEN = 0.05


def check(trial: FailureModeJob) -> None:
    place = "simulation, method"
    if not trial.timbers:
        raise InputError(
            f'{place}: "form" looks for failure, and no member has a strength class; give one, or {_PLAIN}'
        )
    if analysis.is_nonlinear(trial.model):
        raise InputError(
            f'{place}: "form" needs the derivatives of a linear frame, and this one has second-order theory, '
            f"non-linear joints or supports that lift; remove those, or {_PLAIN}"
        )
    for each in trial.inputs:
        if not hasattr(trial.factors[each].frozen().dist, "pdf"):
            raise InputError(f'{place}: "form" needs continuous distributions; give one for {each}, or {_PLAIN}')


class WeightSums(NamedTuple):
    """The sums of the weights of the samples that failed."""

    failures: int
    by_mode: Array
    squares: float
    unforeseen: float
    first_order: float
    """The sum of the weights of the samples past any tangent plane, whether they failed or not."""

    def plus(self, other: "WeightSums") -> "WeightSums":
        return WeightSums._make(map(operator.add, self, other))


class ImportanceSampler:
    """A sampler from a mixture of unit normal distributions, one about each design point.

    Where the median frame fails or there are no points, it is plain sampling.
    """

    def __init__(self, sampler: Sampler, points: Sequence[TangentPlane]) -> None:
        self.sampler = sampler
        self.points = points
        self._centres = np.zeros((len(sampler.trial.inputs), 1))
        self._shares = np.ones(1)
        self._indices = np.array([point.beta for point in points])
        if points and self._indices.min() > 0:
            likelihoods = special.ndtr(-self._indices)
            shares = (1 - _DEFENSIVE - _EVEN) * likelihoods / likelihoods.sum() + _EVEN / len(points)
            self._centres = np.column_stack([self._centres, *(point.place for point in points)])
            self._shares = np.array([_DEFENSIVE, *shares])
        self.largest_weight = 1 / float(self._shares[0])

    def _weights(self, past: Array) -> Array:
        """Return φ(u) / Σ share φ(u - centre). For a centre β α, φ(u - β α) / φ(u) = exp(β α·u - β²/2)."""
        if len(self._shares) == 1:
            return np.ones(past.shape[1])
        index = self._indices[:, None]
        ratios = np.exp(index * (past + index) - index * index / 2)
        return 1 / (self._shares[0] + np.einsum("k,kj->j", self._shares[1:], ratios))

    def draw(self, number: int, stop: Event | None = None) -> WeightSums:
        """Draw and sum up the block of samples that has this number."""
        generator = self.sampler.generator(number)
        count = self.sampler.size_of(number)
        u = generator.standard_normal((len(self._centres), count))
        u += self._centres[:, generator.choice(len(self._shares), count, p=self._shares)]
        past = beyond(self.points, u)
        weights = self._weights(past)
        farthest = past.max(axis=0, initial=-math.inf)

        utilisations = self.sampler.solve(u, number, stop).utilisations
        failed = utilisations.max(axis=0) > 1
        return WeightSums(
            failures=int(failed.sum()),
            by_mode=np.bincount(utilisations.argmax(axis=0)[failed], weights[failed], len(utilisations)),
            squares=float(np.square(weights[failed]).sum()),
            unforeseen=float(weights[failed & (farthest < -_UNFORESEEN)].sum()),
            first_order=float(weights[farthest > 0].sum()),
        )

    def __call__(self, numbers: range, stop: Event | None = None) -> list[WeightSums]:
        """Draw and sum up some blocks, as one worker's task."""
        return [self.draw(number, stop) for number in numbers if not (stop and stop.is_set())]


def _largest_first(values: Mapping[str, float]) -> dict[str, float]:
    return dict(sorted(values.items(), key=lambda pair: -round(abs(pair[1]), 9)))


def _in_megapascals(trial: FailureModeJob, factors: Mapping[str, float]) -> dict[str, float]:
    """E and the bending strength of each piece that is of one material."""
    found: dict[str, set[float]] = {}
    for member, timber in trial.timbers.items():
        piece = trial.piece_of[member]
        for name, value in ((f"E.{piece}", trial.model.material_of(member).E), (f"strength.{piece}", timber.fm)):
            found.setdefault(name, set()).add(value)
    return {name: factor * min(found[name]) for name, factor in factors.items() if len(found.get(name, ())) == 1}


def _design_point(point: TangentPlane, trial: FailureModeJob) -> DesignPoint:
    names = [str(each) for each in trial.inputs]
    z = trial.space.scores(point.place[:, None])
    factors = {name: float(values[0]) for name, values in zip(names, trial.space.factors(z), strict=True)}
    return DesignPoint(
        member=trial.modes[point.mode].member,
        mode=trial.modes[point.mode].way,
        index=point.beta,
        converged=point.converged,
        factors=factors,
        values=_in_megapascals(trial, factors),
        scores=dict(zip(names, z[:, 0].tolist(), strict=True)),
        importance=_largest_first(dict(zip(names, point.by_score.tolist(), strict=True))),
    )


def _importance(points: Sequence[TangentPlane], trial: FailureModeJob) -> dict[str, float]:
    """Return the importance factors' root mean square over the design points, each counted by its probability."""
    if not points:
        return {}
    likelihoods = special.ndtr([-point.beta for point in points])
    factors = np.array([point.by_score for point in points])
    sizes = np.sqrt(np.average(factors * factors, axis=0, weights=likelihoods))
    signed = np.copysign(sizes, np.average(factors, axis=0, weights=likelihoods))
    return _largest_first(dict(zip(map(str, trial.inputs), signed.tolist(), strict=True)))


def _failure_shares(sums: WeightSums, trial: FailureModeJob) -> dict[str, float]:
    shares: dict[str, float] = {}
    for mode, weight in zip(trial.modes, sums.by_mode.tolist(), strict=True):
        if weight:
            shares[mode.member] = shares.get(mode.member, 0.0) + weight / float(sums.by_mode.sum())
    return _largest_first(shares)


def _warnings(points: Sequence[DesignPoint], sums: WeightSums, effective: float) -> Iterator[str]:
    if not points:
        yield f"no design point was found with β below {FARTHEST:g}, so the samples are those of plain sampling"
    if unsettled := list(dict.fromkeys(point.member for point in points if not point.converged)):
        yield (
            f"the search for a design point did not converge for {entries.listing(unsettled, 4)}; do not rely on "
            "their first-order figures, and compare the estimate with that of another seed"
        )
    if (points or sums.failures) and effective < _FEWEST_EFFECTIVE:
        yield (
            f"the estimate rests on {effective:.0f} effective failures, so neither it nor its interval can be "
            "trusted; draw more samples"
        )
    total = sums.by_mode.sum()
    if points and sums.unforeseen > _MOST_UNFORESEEN * total:
        yield (
            f"{sums.unforeseen / total:.0%} of the estimate comes from failures far from every design point, "
            "so the true probability may be larger; draw more samples, or compare with plain sampling"
        )


def outcome(
    trial: FailureModeJob, weighted: ImportanceSampler, sums: WeightSums, assumptions: tuple[str, ...]
) -> WeightedSimulation:
    sampler = weighted.sampler
    points = weighted.points
    design_points = tuple(_design_point(point, trial) for point in points)
    total = float(sums.by_mode.sum())
    effective = total * total / sums.squares if sums.failures else 0.0
    first_order = sums.first_order / sampler.samples
    return WeightedSimulation(
        samples=sampler.samples,
        seed=sampler.seed,
        failures=sums.failures,
        distributions={},
        weakest={},
        failed_at={},
        importance=_importance(points, trial),
        assumptions=assumptions,
        design_points=design_points,
        first_order_index=-float(special.ndtri(first_order)) if 0 < first_order < 1 else None,
        failure_shares=_failure_shares(sums, trial),
        effective_failures=effective,
        warnings=tuple(_warnings(design_points, sums, effective)),
        _mean_weight=total / sampler.samples,
        _largest_weight=weighted.largest_weight,
    )
