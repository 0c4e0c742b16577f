"""A linear formula with a margin, fitted so that no truss of a family lies outside it.

k_mom = Σ coefficient × term ± Σ margin × scale, with coefficients and margins of its own at each place.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import widening, worst_case

Array = np.ndarray
_ROUNDS = 6
_SAFE_SEARCHES = 2
"""The number of searches in a row that must find no truss outside the bounds."""
_FIGURES = 4
_TOLERANCE = 1e-6


class Sample(NamedTuple):
    frame: Array
    """The frame's k_mom, by place and truss. It is NaN where there is no truss."""
    terms: Array
    """The terms' values, by place, term and truss."""
    scales: Array
    """The values that the margin grows with, by place, scale and truss. None is negative, and the first is 1."""


class LinearFit(NamedTuple):
    coefficients: Array
    """The factors, by place and term."""
    margins: Array
    """The margins, by place and scale."""

    def bounds(self, terms: Array, scales: Array) -> tuple[Array, Array]:
        middle = np.einsum("pt,pt...->p...", self.coefficients, terms)
        margin = np.einsum("ps,ps...->p...", self.margins, scales)
        return middle - margin, middle + margin

    def widened(self, excess: Array) -> "LinearFit":
        """Widen the constant margin at each place to cover a search's excess over both bounds."""
        more = widening.with_reserve(excess.reshape(2, -1).max(axis=0))
        margins = self.margins.copy()
        margins[:, 0] = worst_case.rounded_up(margins[:, 0] + more)
        return self._replace(margins=margins)


def _minimax_fit(frame: Array, terms: Array, scales: Array, costs: Array) -> tuple[Array, Array]:
    """Fit one place's coefficients and margins, by the linear programme for the least margin that holds every truss.

    It starts from a few trusses, and takes in those that lie furthest outside until none does.
    """
    from scipy.optimize import linprog

    sizes = np.abs(terms).max(axis=1, initial=0) + 1e-300
    terms = terms / sizes[:, None]
    count = len(terms)
    held = np.arange(0, len(frame), max(1, len(frame) // 300))
    while True:
        solved = linprog(
            c=np.concatenate([np.zeros(count), costs]),
            A_ub=np.block([[terms[:, held].T, -scales[:, held].T], [-terms[:, held].T, -scales[:, held].T]]),
            b_ub=np.concatenate([frame[held], -frame[held]]),
            bounds=[(-1e3, 1e3)] * count + [(0, None)] * len(costs),
        )
        if not solved.success:
            raise InputError("terms: no formula can be fitted with them; remove those that repeat others")
        coefficients, margins = np.split(solved.x, [count])
        excess = np.abs(frame - coefficients @ terms) - margins @ scales
        outside = np.setdiff1d(np.argsort(-excess)[:100], held)
        if not (excess[outside] > _TOLERANCE).any():
            return coefficients / sizes, margins
        held = np.concatenate([held, outside])


def to_printed_figures(coefficients: Array) -> Array:
    return np.array([float(f"{value:.{_FIGURES}g}") for value in coefficients])


def _fit_to(sample: Sample, used: Array, costs: Array) -> LinearFit:
    fit = LinearFit(np.zeros(used.shape), np.zeros(costs.shape))
    for place, own in enumerate(used):
        there = np.isfinite(sample.frame[place])
        terms = sample.terms[place, own][:, there]
        coefficients, margins = _minimax_fit(
            sample.frame[place, there], terms, sample.scales[place][:, there], costs[place]
        )
        fit.coefficients[place, own] = to_printed_figures(coefficients)
        fit.margins[place] = worst_case.rounded_up(margins)
    return fit


def _rms_error(products: Array, own: Array) -> float:
    """The rms error of least squares. `products` are the means of the terms and the frame, each times each."""
    kept = np.flatnonzero(own)
    explained = products[-1, kept] @ np.linalg.lstsq(products[np.ix_(kept, kept)], products[kept, -1], rcond=1e-12)[0]
    return max(products[-1, -1] - explained, 0.0) ** 0.5


def select_terms(sample: Sample, weights: Array, most: int) -> Array:
    """Choose the terms of each place, `most` in all, by dropping in turn the one that is missed least."""
    places, terms, _ = sample.terms.shape
    used = np.ones((places, terms), bool)
    columns = np.concatenate([sample.terms, sample.frame[:, None]], axis=1)
    columns[:, :-1] /= np.abs(sample.terms).max(axis=2, keepdims=True) + 1e-300
    products = columns @ columns.transpose(0, 2, 1) / columns.shape[2]

    def losses(place: int) -> Array:
        now = _rms_error(products[place], used[place])
        without = [_rms_error(products[place], used[place] & (np.arange(terms) != term)) for term in range(terms)]
        return np.where(used[place], weights[place] * (np.array(without) - now), np.inf)

    loss = np.array([losses(place) for place in range(places)])
    while used.sum() > most:
        place, term = divmod(int(loss.argmin()), terms)
        used[place, term] = False
        loss[place] = losses(place)
    return used


def fit_bounds(
    sample_at: Callable[[Array], Sample],
    parameters: int,
    rng: np.random.Generator,
    used: Array | None = None,
    starts: int = 16,
) -> LinearFit:
    """Fit a formula and its margins to a family.

    `sample_at` takes points of the unit cube. `used` says which terms each place has; by default, all.

    The worst trusses that a search finds join those fitted to, and the margin is then widened until none is outside.
    """
    points = worst_case.sample_points(4000, parameters, rng)
    usual = sample_at(rng.random((1000, parameters)))
    costs = np.nanmedian(usual.scales, axis=2) + 1e-9
    if used is None:
        used = np.ones(usual.terms.shape[:2], bool)

    def search(fit: LinearFit) -> worst_case.WorstTrusses:
        def excess(at: Array) -> Array:
            sample = sample_at(at)
            return widening.excess_over(fit.bounds(sample.terms, sample.scales), sample.frame, sample.frame)

        return worst_case.greatest(excess, parameters, rng, starts)

    for _ in range(_ROUNDS):
        fit = _fit_to(sample_at(points), used, costs)
        worst = search(fit)
        points = np.vstack([points, np.unique(worst.peaks, axis=0)])
        if (worst.values.reshape(2, -1) < 0.01 * fit.margins[:, 0] + 1e-5).all():
            break
    # A fit leaves many trusses on its bounds, and a search can miss a narrow peak among them.
    fit = fit._replace(margins=worst_case.rounded_up(1.02 * fit.margins))
    fit, last = widening.widen_until_safe(
        fit,
        search,
        is_safe=lambda found: bool((found.values <= 0).all()),
        widen=lambda fit, found: fit.widened(found.values),
        safe_searches=_SAFE_SEARCHES,
    )
    return fit.widened(last.values)
