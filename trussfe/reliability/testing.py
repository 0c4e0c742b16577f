"""Design by testing, after the Nordtest guide (SP Report 1994:60E, section 2.4.2 and 4.6.1)."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypedDict, Unpack

import numpy as np
from scipy import special

from trussfe.errors import InputError, warn
from trussfe.model import entries, units

METHODS = ("confidence", "eurocode")
DISTRIBUTIONS = ("normal", "lognormal")


class Characteristic(NamedTuple):
    characteristic: float
    mean: float
    n: int
    deviation: float
    variation: float
    """The coefficient of variation that was used: the known one, or the sample's."""
    k_n: float
    distribution: str
    stopped: int
    """The number of the `n` values that were only lower bounds."""


class _Options(TypedDict, total=False):
    distribution: str
    variation: float | None
    method: str
    fractile: float
    confidence: float
    stopped: Iterable[bool] | None


_KnownDeviation = Callable[[float], float]
"""A function from the mean to the standard deviation that is known to go with it."""


def _probability(value: float, name: str) -> float:
    if not 0 < units.quantity(value, units.NUMBER, name) < 1:
        raise InputError(f"{name}: {value} is out of range; give a share between 0 and 1, such as 0.05 or 0.75")
    return float(value)


def fractile_factor(
    n: float, *, known: bool = False, method: str = "confidence", fractile: float = 0.05, confidence: float = 0.75
) -> float:
    """Return the exact factor k_n in x_k = mean - k_n s. `n` may be infinite. `known` means that the variation is.

    "confidence" underestimates the `fractile` with that `confidence` (tables 2.1 and, for a fractile of 0.5, 2.3).
    "eurocode" gives the fractile of the next value, allowing for the sample's size (table 2.2).
    """
    method = entries.keyword(method, METHODS, "method")
    z = -float(special.ndtri(_probability(fractile, "fractile")))
    confidence = _probability(confidence, "confidence")
    if n == math.inf:
        return z + 0.0
    n = entries.count(n, "n", 1 if known else 2, 10**9)
    if method == "eurocode":
        return (z if known else float(special.stdtrit(n - 1, 1 - fractile))) * math.sqrt(1 + 1 / n)
    if known:
        return z + float(special.ndtri(confidence)) / math.sqrt(n)
    return float(special.nctdtrit(n - 1, z * math.sqrt(n), confidence)) / math.sqrt(n)


def _known_deviation(variation: float, lognormal: bool) -> _KnownDeviation:
    if lognormal:
        return lambda _: math.sqrt(math.log1p(variation**2))
    return lambda mean: variation * abs(mean)


def _censored_fit(x: np.ndarray, stopped: np.ndarray, known: _KnownDeviation | None) -> tuple[float, float]:
    """The likeliest mean and deviation, by expectation and maximisation."""
    mean = float(x.mean())
    deviation = float(x.std())
    for _ in range(100_000):
        if known:
            deviation = known(mean)
        z = (x - mean) / deviation
        # A stopped test would have failed at a score above z, whose expected value is the hazard.
        hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
        mean_score = np.where(stopped, hazard, z).mean()
        mean_square = np.where(stopped, 1 + z * hazard, z * z).mean()
        growth = 1.0 if known else math.sqrt(mean_square - mean_score * mean_score)
        mean += deviation * mean_score
        deviation *= growth
        if abs(mean_score) + abs(growth - 1) < 1e-12:
            break
    return mean, deviation


def _fit(x: np.ndarray, stopped: np.ndarray, known: _KnownDeviation | None) -> tuple[float, float]:
    """Return the mean and the standard deviation."""
    if not stopped.any():
        mean = float(x.mean())
        return mean, known(mean) if known else float(x.std(ddof=1))
    if known:
        return _censored_fit(x, stopped, known)
    failed = x[~stopped]
    if np.ptp(failed) == 0:
        raise InputError("values: the failures are all equal, so their scatter is unknown; give a known variation")
    mean, deviation = _censored_fit(x, stopped, None)
    return mean, deviation * math.sqrt(len(failed) / (len(failed) - 1))


def _values(given: Iterable[float], name: str) -> np.ndarray:
    return np.array([units.quantity(v, units.NUMBER, f"{name}, value {i + 1}") for i, v in enumerate(given)])


def _marks(stopped: Iterable[bool] | None, count: int) -> np.ndarray:
    if stopped is None:
        return np.zeros(count, bool)
    marks = np.array([entries.flag(mark, "stopped") for mark in stopped], bool)
    if len(marks) != count:
        raise InputError(f"stopped: it has {len(marks)} marks for {count} values; give one for each")
    return marks


def characteristic(
    values: Iterable[float],
    *,
    distribution: str = "normal",
    variation: float | None = None,
    method: str = "confidence",
    fractile: float = 0.05,
    confidence: float = 0.75,
    stopped: Iterable[bool] | None = None,
) -> Characteristic:
    """The characteristic value of test results (equations 2.4 and 2.5).

    Give `variation` only if it is known beforehand.

    `stopped` marks the tests that ended before failure, whose values are lower bounds. Mean and deviation are then the
    likeliest ones, and k_n is that for the number of failures alone, which is an approximation.
    """
    y = _values(values, "values")
    distribution = entries.keyword(distribution, DISTRIBUTIONS, "distribution")
    lognormal = distribution == "lognormal"
    marks = _marks(stopped, len(y))
    failures = int((~marks).sum())
    if variation is None and failures < 3:
        raise InputError(f"values: {failures} failures are too few; give at least 3, or a known variation")
    if failures < 1:
        raise InputError(f"values: {failures} failures are too few; give at least 1")
    if lognormal and y.min() <= 0:
        raise InputError(f"values, value {y.argmin() + 1}: {y.min():g} has no logarithm; use the normal distribution")

    known = None if variation is None else _known_deviation(_probability(variation, "variation"), lognormal)
    mean, deviation = _fit(np.log(y) if lognormal else y, marks, known)
    k_n = fractile_factor(failures, known=bool(known), method=method, fractile=fractile, confidence=confidence)
    value = mean - k_n * deviation
    if lognormal:
        value = math.exp(value)
        spread = math.sqrt(math.expm1(min(deviation**2, 700)))
        mean = math.exp(mean) * math.hypot(1, spread) if marks.any() else float(y.mean())
        deviation = spread * mean
    elif value <= 0 < y.min():
        warn("the characteristic value is not positive, as the results scatter widely; try the lognormal distribution")
    return Characteristic(
        characteristic=float(value),
        mean=float(mean),
        n=len(y),
        deviation=float(deviation),
        variation=float(deviation / abs(mean)) if mean else math.nan,
        k_n=k_n,
        distribution=distribution,
        stopped=len(y) - failures,
    )


def model_factor(measured: Iterable[float], calculated: Iterable[float], **options: Unpack[_Options]) -> Characteristic:
    """Return the characteristic value of the model factor D = measured / calculated (section 4.6.1).

    `options` are those of `characteristic`.
    """
    tests = _values(measured, "measured")
    model = _values(calculated, "calculated")
    if tests.shape != model.shape or not (model > 0).all():
        raise InputError("calculated: give one positive value for each measured one")
    return characteristic(tests / model, **options)
