"""Monte Carlo simulation, in blocks that are each seeded and summed up on their own."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any, NamedTuple, Unpack

import numpy as np

from trussfe import limits
from trussfe.errors import InputError
from trussfe.keywords import SimulationKeywords
from trussfe.model import entries
from trussfe.model.frame import Source, as_model
from trussfe.reliability.distributions import FromScores, check_above_zero, usable
from trussfe.reliability.outcome import Distribution, Simulation
from trussfe.reliability.settings import Variation, read_variation
from trussfe.reliability.trial import Trial
from trussfe.solver import analysis, workers
from trussfe.solver.batch import runner

Array = np.ndarray
_BLOCK, _BLOCK_VALUES, _BINS = 1 << 13, 1 << 20, 4096
_NO_STRENGTH = 1e9
"""The utilisation of a sample that has a piece with no strength."""


class _Tally(NamedTuple):
    """Sums over samples. The first five are by measure, and the sums are taken about the first block's median."""

    counts: Array
    sums: Array
    squares: Array
    least: Array
    most: Array
    weakest: Array
    failed: Array
    scores: Array
    """By input, and last for the response: the sum, the sum of squares, and that of products with the response."""

    def __add__(self, other: Any) -> "_Tally":
        added = _Tally(*map(np.add, self, other))
        return added._replace(least=np.fmin(self.least, other.least), most=np.fmax(self.most, other.most))


def _check_draws(name: str, values: Array, first: int) -> None:
    """`name` is that of an input, such as "load.snow" or "E.top_left"."""
    kind, _, owner = name.partition(".")
    good = usable(values)
    mend = "give a distribution whose values are all finite"
    if kind == "E" and good.all():
        good = values > 0
        mend = "give a distribution that stays above zero, such as the lognormal"
    if not good.all():
        sample = int(np.argmin(good))
        place = f"loads, {owner}" if kind == "load" else f"{kind}, {owner}"
        raise InputError(f"simulation, {place}: sample {first + sample} draws a factor of {values[sample]:.4g}; {mend}")


class _Sampler:
    def __init__(self, trial: Trial, correlation: float, samples: int, seed: int) -> None:
        self.trial, self.samples, self.seed, self._correlation = trial, samples, seed, correlation
        self._drawn = [FromScores(trial.factors[name].frozen()) for name in trial.inputs]
        self.names = ["load_factor"] * bool(trial.places) + trial.measures
        self.block = max(256, min(_BLOCK, _BLOCK_VALUES // (len(trial.inputs) + len(trial.outputs))))
        self.bins = np.zeros((3, 0))

    def draw(self, block: int, stop: Any = None) -> tuple[Array, Array, Array]:
        """The normal scores, the measures and the utilisations of a block."""
        trial, first = self.trial, block * self.block
        count, rho = min(self.block, self.samples - first), self._correlation
        z = np.random.default_rng([self.seed, block]).standard_normal((len(trial.inputs), count))
        for i, name in enumerate(trial.inputs):
            if name.startswith("strength.") and i and trial.inputs[i - 1] == f"E.{name[9:]}":
                z[i] = rho * z[i - 1] + math.sqrt(1 - rho * rho) * z[i]
        with np.errstate(all="ignore"):
            factors = [drawn(scores) for drawn, scores in zip(self._drawn, z, strict=True)]
        for name, values in zip(trial.inputs, factors, strict=True):
            _check_draws(name, values, first)
        out = np.zeros((1 + len(trial.outputs), count))
        # Sampling takes most of the time, so machine code would only cost memory.
        runner.solve_chunk(trial, factors, out[1:], first, (self.samples,), stop, compiling=False)
        measures, ratios = np.split(out, [1 + len(trial.measures)])
        if trial.places:
            measures[0] = 1 / np.clip(self._utilisation(factors, ratios, first), 1e-30, limits.MAGNITUDE)
        return z, measures[0 if trial.places else 1 :], ratios

    def _utilisation(self, factors: list[Array], ratios: Array, first: int) -> Array:
        """Each sample's largest. A sample survives only on numbers that say so."""
        largest = ratios.max(axis=0)
        if np.isnan(largest).any():
            place, sample = np.argwhere(np.isnan(ratios))[0]
            raise InputError(
                f"simulation: in sample {first + sample} the utilisation of {self.trial.places[place]} is not a "
                "number; check its strengths, and narrow the distributions"
            )
        for name, values in zip(self.trial.inputs, factors, strict=True):
            if name.startswith("strength.") and values.min() <= 0:
                # A piece with no strength fails even if it carries nothing. The last place is the whole frame.
                spared = (values <= 0) & (largest <= 1)
                ratios[-1, spared] = largest[spared] = _NO_STRENGTH
        return largest

    def binned(self, measures: Array) -> Array:
        """The load factor has no upper bound where a load can be near zero, so its bins are in logarithms."""
        return np.vstack([np.log(measures[:1]), measures[1:]]) if self.trial.places else measures

    def set_bins(self, measures: Array) -> None:
        """Three times as wide as most of the first block."""
        measures = np.where(np.isnan(measures).all(axis=1, keepdims=True), 0.0, measures)
        low, high = np.nanquantile(self.binned(measures), [0.001, 0.999], axis=1)
        spread = np.maximum(high - low, 1e-9 * np.abs(high) + 1e-15)
        self.bins = np.array([low - spread, 3 * spread / _BINS, np.nanmedian(measures, axis=1)])

    def tally(self, z: Array, measures: Array, ratios: Array) -> _Tally:
        counts, sums = np.zeros((len(measures), _BINS + 2), np.int64), np.zeros((2, len(measures)))
        for i, (values, start, width, middle) in enumerate(zip(self.binned(measures), *self.bins, strict=True)):
            known: Any = ~np.isnan(values) if np.isnan(values.sum()) else slice(None)
            place, about = (values[known] - start) / width, measures[i, known] - middle
            counts[i] = np.bincount(np.clip(place + 1, 0, _BINS + 1).astype(np.intp), minlength=_BINS + 2)
            sums[:, i] = about.sum(), np.einsum("i,i", about, about)
        weakest = failed = np.zeros(0, np.int64)
        if len(ratios):
            where = ratios.argmax(axis=0)
            weakest, failed = (np.bincount(each, minlength=len(ratios)) for each in (where, where[measures[0] < 1]))
        response = np.log(np.maximum(measures[0], 1e-30)) * (-1 if len(ratios) else 1)
        scores = np.array([(x.sum(), np.einsum("i,i", x, x), np.einsum("i,i", x, response)) for x in (*z, response)])
        extremes = np.fmin.reduce(measures, axis=1), np.fmax.reduce(measures, axis=1)
        return _Tally(counts, sums[0], sums[1], *extremes, weakest, failed, scores)

    def __call__(self, blocks: range, stop: Any = None) -> list[_Tally]:
        return [self.tally(*self.draw(block, stop)) for block in blocks if not (stop and stop.is_set())]


def _distributions(sampler: _Sampler, total: _Tally) -> Iterator[Distribution]:
    for name, start, width, middle, counts, first, second, least, most in zip(
        sampler.names, *sampler.bins, *total[:5], strict=True
    ):
        n, edges = counts.sum() or math.nan, start + width * np.arange(_BINS + 1)
        edges = np.clip([least, *(np.exp(edges) if name == "load_factor" else edges), most], least, most)
        mean, deviation = middle + first / n, math.sqrt(max(second - first * first / n, 0.0) / max(n - 1, 1))
        below = np.cumsum([0, *counts])
        unit = sampler.trial.units.get(name, "")
        yield Distribution(float(mean), float(deviation), float(least), float(most), edges, below, unit)


def _importance(names: list[str], scores: Array, samples: int) -> dict[str, float]:
    means, squares, products = scores.T / samples
    spreads = np.sqrt(np.maximum(squares - means * means, 0.0))
    found = (
        (products - means * means[-1])[:-1] / (spreads[:-1] * spreads[-1])
        if spreads[-1] > 1e-6
        else np.zeros(len(names))
    )
    return dict(sorted(zip(names, found.tolist(), strict=True), key=lambda pair: -abs(pair[1])))


def _assumptions(trial: Trial, v: Variation) -> Iterator[str]:
    yield (
        "Acting together: "
        + ", ".join(f"{f:g} {case} ({v.loads[case].describe()})" for case, f in v.combination.items())
        + "."
    )
    if absent := [case for case in trial.model.cases if case not in v.combination]:
        yield f'Left out: {", ".join(absent)}. Each needs a run of its own, with "combination" in [simulation].'
    for kind, factor in v.factors.items():
        if any(name.startswith(f"{kind}.") for name in trial.factors):
            yield f"Factor on each {'piece' if kind in ('E', 'strength') else 'joint'}'s {kind}: {factor.describe()}."
    if trial.places:
        yield (
            f"E and strength correlate by {v.correlation:g}. Strength model {v.strength_model}, k_mod {v.k_mod:g}, "
            f"{'with' if v.buckling else 'without'} buckling."
        )
        yield "Failure is that of the first member. Joints, bearing and lateral buckling are left out."
    if trial.unrated:
        yield f"These members have no strength class, and never fail: {entries.listing(trial.unrated, 8)}."
    yield "The default distributions are assumed, and those of variable loads are for one year."


def simulate(
    source: Source,
    samples: int = 100_000,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    executor: Any = None,
    chunk: int = 65_536,
    **settings: Unpack[SimulationKeywords],
) -> Simulation:
    """Draw `samples` frames from a truss or model. `settings` are keys of `[simulation]`, and take scipy distributions.

    The result depends on the `seed`, and not on `threads`, `executor` or `chunk`, the samples to a task.
    """
    model = as_model(source).copy()
    model.set_simulation(**settings)
    variation, samples = read_variation(model), entries.count(samples, "samples", 2, 10**12)
    for kind in ("E", "strength"):
        check_above_zero(variation.factors[kind], f"simulation, {kind}")
    analysis.superposed(model, analysis.checked_frame(model)[0], [variation.combination])
    trial = Trial(model, variation)
    if not trial.inputs or not any(variation.combination.values()) or not model.loads:
        raise InputError("simulation: nothing varies, or nothing acts; give a load, and a cov above zero")
    sampler = _Sampler(trial, variation.correlation, samples, entries.count(seed, "seed", 0, 2**53))
    pilot = sampler.draw(0)
    sampler.set_bins(pilot[1])
    total, done = sampler.tally(*pilot), 1
    blocks, step = (
        range(1, -(-samples // sampler.block)),
        max(1, entries.count(chunk, "chunk", 1, 10**9) // sampler.block),
    )
    tasks = ((blocks[i : i + step],) for i in range(0, len(blocks), step))
    with closing(workers.in_order(sampler, tasks, threads, executor)) as parts:
        for tallies in parts:
            total, done = sum(tallies, total), done + len(tallies)
            if progress:
                progress(min(done * sampler.block, samples), samples)

    def by_place(counts: Array, scale: Any) -> dict[str, Any]:
        return {trial.places[i]: scale(int(counts[i])) for i in np.argsort(-counts, kind="stable") if counts[i]}

    return Simulation(
        samples,
        sampler.seed,
        int(total.failed.sum()) if trial.places else None,
        dict(zip(sampler.names, _distributions(sampler, total), strict=True)),
        by_place(total.weakest, lambda count: count / samples),
        by_place(total.failed, int),
        _importance(trial.inputs, total.scores, samples),
        tuple(_assumptions(trial, variation)),
    )
