"""A linear formula with a margin, fitted so that no truss of a family lies outside it.

k_mom = Σ coefficient × term ± Σ margin × scale, with coefficients and margins of its own at each place.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import worst_case

Array = np.ndarray
_ROUNDS = 6
_CLEAN_SEARCHES = 2
"""So many in a row must find no truss outside the bounds."""
_FIGURES = 4
_TOLERANCE = 1e-6


class Sample(NamedTuple):
    frame: Array
    """k_mom, by place and truss. It is NaN where there is no truss."""
    terms: Array
    """By place, term and truss."""
    scales: Array
    """What the margin is made of, by place, scale and truss. None is negative, and the first is 1."""


class LinearFit(NamedTuple):
    coefficients: Array
    """By place and term."""
    margins: Array
    """By place and scale."""

    def bounds(self, terms: Array, scales: Array) -> tuple[Array, Array]:
        middle = np.einsum("pt,pt...->p...", self.coefficients, terms)
        margin = np.einsum("ps,ps...->p...", self.margins, scales)
        return middle - margin, middle + margin

    def excess(self, sample: Sample) -> Array:
        """How far the frame lies below the lower bound at each place, and then above the upper one."""
        lower, upper = self.bounds(sample.terms, sample.scales)
        return np.vstack([lower - sample.frame, sample.frame - upper])


def _narrowest(frame: Array, terms: Array, scales: Array, costs: Array) -> tuple[Array, Array]:
    """One place's coefficients and margins: the linear programme for the least margin that holds every truss.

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


def printable(coefficients: Array) -> Array:
    return np.array([float(f"{value:.{_FIGURES}g}") for value in coefficients])


def _fit_to(sample: Sample, used: Array, costs: Array) -> LinearFit:
    fit = LinearFit(np.zeros(used.shape), np.zeros(costs.shape))
    for place, own in enumerate(used):
        there = np.isfinite(sample.frame[place])
        terms = sample.terms[place, own][:, there]
        coefficients, margins = _narrowest(
            sample.frame[place, there], terms, sample.scales[place][:, there], costs[place]
        )
        fit.coefficients[place, own] = printable(coefficients)
        fit.margins[place] = worst_case.rounded_up(margins)
    return fit


def _misfit(products: Array, own: Array) -> float:
    """The rms error of least squares. `products` are the means of the terms and the frame, each times each."""
    kept = np.flatnonzero(own)
    explained = products[-1, kept] @ np.linalg.lstsq(products[np.ix_(kept, kept)], products[kept, -1], rcond=1e-12)[0]
    return max(products[-1, -1] - explained, 0.0) ** 0.5


def thinned(sample: Sample, weights: Array, most: int) -> Array:
    """Which terms each place uses, if there may be `most` in all: the one that is missed least is dropped, in turn."""
    places, terms, _ = sample.terms.shape
    used = np.ones((places, terms), bool)
    columns = np.concatenate([sample.terms, sample.frame[:, None]], axis=1)
    columns[:, :-1] /= np.abs(sample.terms).max(axis=2, keepdims=True) + 1e-300
    products = columns @ columns.transpose(0, 2, 1) / columns.shape[2]

    def losses(place: int) -> Array:
        now = _misfit(products[place], used[place])
        without = [_misfit(products[place], used[place] & (np.arange(terms) != term)) for term in range(terms)]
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
    """`sample_at` takes points of the unit cube. `used` says which terms each place has; by default, all.

    The worst trusses that a search finds join those fitted to, and the margin is then widened until none is outside.
    """
    points = worst_case.spread(4000, parameters, rng)
    usual = sample_at(rng.random((1000, parameters)))
    costs = np.nanmedian(usual.scales, axis=2) + 1e-9
    if used is None:
        used = np.ones(usual.terms.shape[:2], bool)

    def search(fit: LinearFit) -> worst_case.Worst:
        return worst_case.greatest(lambda at: fit.excess(sample_at(at)), parameters, rng, starts)

    for _ in range(_ROUNDS):
        fit = _fit_to(sample_at(points), used, costs)
        worst = search(fit)
        points = np.vstack([points, np.unique(worst.peaks, axis=0)])
        if (worst.values.reshape(2, -1) < 0.01 * fit.margins[:, 0] + 1e-5).all():
            break
    # A fit leaves many trusses on its bounds, and a search can miss a narrow peak among them.
    fit = fit._replace(margins=worst_case.rounded_up(1.02 * fit.margins))
    clean = 0
    while clean < _CLEAN_SEARCHES:
        excess = search(fit).values.reshape(2, -1).max(axis=0)
        fit.margins[:, 0] = worst_case.rounded_up(fit.margins[:, 0] + worst_case.with_reserve(excess))
        clean = clean + 1 if (excess <= 0).all() else 0
    return fit
