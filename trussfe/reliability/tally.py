"""Summing up blocks of samples, so that no sample need be kept."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.reliability.outcome import SampleStatistics

Array = np.ndarray
_BINS = 4096


class Block(NamedTuple):
    """A block of solved samples, which run along the last axis of each array."""

    scores: Array
    """The standard normal scores that were drawn, by input."""
    measures: Array
    """The responses, of which the first is the load factor if there are any `utilisations`."""
    utilisations: Array
    """The utilisation of each place that can fail."""


class Bins(NamedTuple):
    """The bins of the histograms. Each array is by response."""

    start: Array
    width: Array
    median: Array
    has_load_factor: bool


class Tally(NamedTuple):
    """Sums over samples. The first five are by measure, and the sums are taken about the first block's median."""

    counts: Array
    sums: Array
    squares: Array
    least: Array
    most: Array
    weakest: Array
    """The number of samples in which each place has the largest utilisation."""
    failed: Array
    """The number of those samples that failed, by place."""
    scores: Array
    """The sum, the sum of squares and the sum of products with the response, for each input and then the response."""

    def plus(self, other: "Tally") -> "Tally":
        added = Tally(*map(np.add, self, other))
        return added._replace(least=np.fmin(self.least, other.least), most=np.fmax(self.most, other.most))


def _on_scale(measures: Array, has_load_factor: bool) -> Array:
    """Put the load factor in logarithms for its bins, as it has no upper bound where a load can be near zero."""
    return np.vstack([np.log(measures[:1]), measures[1:]]) if has_load_factor else measures


def _dot(a: Array, b: Array) -> float:
    return np.einsum("i,i", a, b)


def bins_for(first: Block) -> Bins:
    """Choose bins that span three times the range of most of the first block."""
    has_load_factor = len(first.utilisations) > 0
    measures = np.where(np.isnan(first.measures).all(axis=1, keepdims=True), 0.0, first.measures)
    low, high = np.nanquantile(_on_scale(measures, has_load_factor), [0.001, 0.999], axis=1)
    spread = np.maximum(high - low, 1e-9 * np.abs(high) + 1e-15)
    return Bins(low - spread, 3 * spread / _BINS, np.nanmedian(measures, axis=1), has_load_factor)


def tally(block: Block, bins: Bins) -> Tally:
    measures = block.measures
    counts = np.zeros((len(measures), _BINS + 2), np.int64)  # One more at either end takes all that lies beyond.
    sums = np.zeros(len(measures))
    squares = np.zeros(len(measures))
    for i, values in enumerate(_on_scale(measures, bins.has_load_factor)):
        known = ~np.isnan(values) if np.isnan(values.sum()) else slice(None)
        place = (values[known] - bins.start[i]) / bins.width[i]
        counts[i] = np.bincount(np.clip(place + 1, 0, _BINS + 1).astype(np.intp), minlength=_BINS + 2)
        about_median = measures[i, known] - bins.median[i]
        sums[i] = about_median.sum()
        squares[i] = _dot(about_median, about_median)

    weakest = failed = np.zeros(0, np.int64)
    response = np.log(np.maximum(measures[0], 1e-30))
    if bins.has_load_factor:
        governing = block.utilisations.argmax(axis=0)
        weakest = np.bincount(governing, minlength=len(block.utilisations))
        failed = np.bincount(governing[measures[0] < 1], minlength=len(block.utilisations))
        response = -response
    scores = np.array([(x.sum(), _dot(x, x), _dot(x, response)) for x in (*block.scores, response)])

    least = np.fmin.reduce(measures, axis=1)
    most = np.fmax.reduce(measures, axis=1)
    return Tally(counts, sums, squares, least, most, weakest, failed, scores)


def distributions(total: Tally, bins: Bins, units: Mapping[str, str]) -> dict[str, SampleStatistics]:
    """Return the distribution of each response, whose names and units are in `units`."""
    found = {}
    for i, (name, unit) in enumerate(units.items()):
        counts = total.counts[i]
        n = counts.sum() or math.nan
        mean = bins.median[i] + total.sums[i] / n
        variance = max(total.squares[i] - total.sums[i] * total.sums[i] / n, 0.0) / max(n - 1, 1)
        least = float(total.least[i])
        most = float(total.most[i])
        edges = bins.start[i] + bins.width[i] * np.arange(_BINS + 1)
        if i == 0 and bins.has_load_factor:
            edges = np.exp(edges)
        edges = np.clip([least, *edges, most], least, most)
        below = np.cumsum([0, *counts])
        found[name] = SampleStatistics(float(mean), math.sqrt(variance), least, most, edges, below, unit)
    return found


def importance(names: Sequence[str], total: Tally, samples: int) -> dict[str, float]:
    """Return each input's correlation with the response, the largest first."""
    means, squares, products = total.scores.T / samples
    deviations = np.sqrt(np.maximum(squares - means * means, 0.0))
    if deviations[-1] > 1e-6:
        covariances = products - means * means[-1]
        correlations = covariances[:-1] / (deviations[:-1] * deviations[-1])
    else:
        correlations = np.zeros(len(names))
    return dict(sorted(zip(names, correlations.tolist(), strict=True), key=lambda pair: -abs(pair[1])))
