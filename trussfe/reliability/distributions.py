"""Random factors on a model's values, drawn through standard normal scores so that they can be correlated."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from trussfe import limits
from trussfe.errors import InputError
from trussfe.model import units
from trussfe.model.keys import Choice, Either, Keys, Number, TableOf, optional

if TYPE_CHECKING:
    from scipy.stats.distributions import rv_frozen

KINDS = ("normal", "lognormal", "weibull", "gumbel")


class FactorKeys(Keys):
    distribution = optional(Choice(KINDS, "distribution"), "It is `normal`, `lognormal`, `weibull` or `gumbel`.")
    cov = optional(Number(least=0), "The coefficient of variation.")
    mean = optional(Number(positive=True), "The mean of the factor. Without it or a fractile, that is 1.")
    fractile = optional(Number(), "Which fractile the model's own value is, in place of a mean.")


_TRIED_SCORES = (-4.0, -1.0, 0.0, 1.0, 4.0)
_FAR_SCORE = 6.5
"""The normal score beyond which a probability is too near to one to keep its digits."""


class RandomFactor(NamedTuple):
    """A named distribution by its mean and coefficient of variation, or a frozen one of scipy.stats."""

    distribution: str | rv_frozen
    cov: float = 0.0
    mean: float = 1.0

    @property
    def varies(self) -> bool:
        return self.cov > 0 or not isinstance(self.distribution, str)

    def frozen(self) -> rv_frozen:
        from scipy import optimize, stats

        if not isinstance(self.distribution, str):
            return self.distribution
        if self.distribution == "gumbel":
            scale = self.mean * self.cov * math.sqrt(6) / math.pi
            return stats.gumbel_r(self.mean - np.euler_gamma * scale, scale)
        if self.distribution == "weibull":
            k = optimize.brentq(
                lambda k: special.gammaln(1 + 2 / k) - 2 * special.gammaln(1 + 1 / k) - math.log1p(self.cov**2),
                0.1,
                1e7,
            )
            return stats.weibull_min(k, scale=self.mean / special.gamma(1 + 1 / k))
        if self.distribution == "lognormal":
            return stats.lognorm(math.sqrt(math.log1p(self.cov**2)), scale=self.mean / math.hypot(1, self.cov))
        return stats.norm(self.mean, self.mean * self.cov)

    def describe(self) -> str:
        if not isinstance(self.distribution, str):
            return f"scipy's {self.distribution.dist.name}, mean {self.distribution.mean():.4g}"
        if self.varies:
            return f"{self.distribution}, mean {self.mean:.4g}, variation {self.cov:g}"
        return f"fixed at {self.mean:g}"


class FromScores:
    """The map from normal scores to the values of a frozen distribution that have the same probabilities."""

    def __init__(self, frozen: rv_frozen) -> None:
        self._frozen = frozen
        self._start = start = frozen.support()[0]
        low, self._median, high = frozen.ppf(special.ndtr([-1.0, 0.0, 1.0]))
        self._is_normal = frozen.dist.name == "norm"
        self._is_lognormal = frozen.dist.name == "lognorm" and low > start
        self._sigma = 0.5 * math.log((high - start) / (low - start)) if self._is_lognormal else high - self._median

    def __call__(self, z: np.ndarray) -> np.ndarray:
        if self._is_normal:
            return self._median + self._sigma * z
        if self._is_lognormal:
            return self._start + (self._median - self._start) * np.exp(self._sigma * z)
        values = self._frozen.ppf(np.minimum(special.ndtr(z), 1 - 2**-53))
        if (far := z > _FAR_SCORE).any():
            from_above = self._frozen.isf(special.ndtr(-z[far]))
            values[far] = np.where(np.isfinite(from_above), from_above, values[far])
        return values

    def slope(self, z: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The derivative of the `values` by their scores, φ(z) / f(x)."""
        if self._is_normal:
            return np.full_like(z, self._sigma)
        if self._is_lognormal:
            return (values - self._start) * self._sigma
        density = self._frozen.pdf(values)
        # There is none at the very end of a bounded distribution, where the value stands still.
        return np.where(density > 0, np.exp(-0.5 * z * z) / math.sqrt(2 * math.pi) / density, 0.0)


def usable(values: np.ndarray) -> np.ndarray:
    """Mark the factors that a frame can be solved with: those that are neither NaN nor boundless."""
    return np.abs(values) < limits.MAGNITUDE


def _check_frozen(frozen: rv_frozen, place: str) -> None:
    """Refuse parameters that make no distribution, which scipy accepts and answers with NaN."""
    from scipy import stats

    parameters = [
        np.asarray(each, object) for each in (*getattr(frozen, "args", ()), *getattr(frozen, "kwds", {}).values())
    ]
    if any(each.ndim for each in parameters):
        raise InputError(f"{place}: the distribution's parameters are arrays; give one number for each")
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(frozen.ppf(special.ndtr(_TRIED_SCORES)), float)
    except (TypeError, ValueError, ArithmeticError, RuntimeError):
        values = np.full(len(_TRIED_SCORES), math.nan)
    spreads = values[1] < values[3] or isinstance(frozen.dist, stats.rv_discrete)
    if not (usable(values).all() and spreads):
        shown = ", ".join(map(str, parameters))
        raise InputError(
            f"{place}: scipy's {frozen.dist.name}({shown}) is no distribution that can be drawn from; give finite "
            "parameters and a scale above zero, or a plain number for a factor that does not vary"
        )


def check_above_zero(factor: RandomFactor, place: str) -> None:
    """Refuse a factor whose typical value is not positive, on a property that all timber has."""
    middle = factor.mean if isinstance(factor.distribution, str) else float(factor.distribution.median())
    if not middle > 0:
        raise InputError(f"{place}: the factor is typically {middle:g}; give one above zero, such as 1")


def read_factor(given: object, place: str, default: Mapping[str, object]) -> RandomFactor:
    """Read a random factor from a number, which is fixed, a table that changes `default`, or scipy's distribution."""
    if hasattr(given, "ppf"):
        if not hasattr(given, "dist"):
            raise InputError(f"{place}: the distribution has no parameters; call it, as in scipy.stats.norm(1, 0.1)")
        _check_frozen(given, place)
        return RandomFactor(given)
    if not isinstance(given, Mapping):
        return RandomFactor("normal", 0.0, units.non_negative(given, units.NUMBER, place))
    own = FactorKeys.spelt(given, place)
    if "mean" in own and "fractile" in own:
        raise InputError(f'{place}: both "mean" and "fractile" place the distribution; remove one')
    kept = {key: value for key, value in default.items() if key != "fractile" or "mean" not in own}
    keys = FactorKeys.read(kept | own, place)
    cov = keys.cov or 0.0
    if cov > 2 or 0 < cov < 1e-4:
        raise InputError(f"{place}, cov: {cov:g} is out of range; give a coefficient of variation, such as 0.15")
    factor = RandomFactor(keys.distribution or "normal", cov, keys.mean or 1.0)
    share = keys.fractile
    if share is None or not cov:
        return factor
    if not (0 < share < 1 and factor.frozen().ppf(share) > 0):
        raise InputError(f"{place}, fractile: it gives no positive value; give a share such as 0.05, or a smaller cov")
    return factor._replace(mean=1 / float(factor.frozen().ppf(share)))


class FactorForm(Either[RandomFactor]):
    """The form of a key that holds a random factor. `usual` has the keys that a table need not repeat."""

    def __init__(self, usual: Mapping[str, object]) -> None:
        super().__init__(Number(least=0), TableOf(FactorKeys))
        self._usual = usual

    def read(self, given: object, place: str) -> RandomFactor:
        return read_factor(given, place, self._usual)

    def annotation(self) -> str:
        return f"{super().annotation()} | Distribution"
