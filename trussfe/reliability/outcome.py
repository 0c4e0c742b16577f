"""The results of a simulation: distributions held as fine histograms, and the probability of failure."""

import math
from dataclasses import asdict, dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.model.entries import Data

SHARES = (0.01, 0.05, 0.5, 0.95, 0.99)
_TWO_SIDED_95 = 1.959964
_UNWEIGHTED = ("distributions", "weakest", "failed_at")


@dataclass(frozen=True, eq=False)
class SampleStatistics:
    """A response's distribution. Mean, deviation and range are the samples' own; fractiles come from 4096 bins."""

    mean: float
    deviation: float
    min: float
    max: float
    _edges: np.ndarray
    _below: np.ndarray
    """The number of samples below each edge."""
    unit: str = ""
    """The unit of all its figures: "mm", "Nmm", or "" for a ratio."""

    def quantile(self, share: float) -> float:
        if not 0 <= share <= 1:
            raise InputError(f"share: {share} is out of range; give 0 to 1")
        return float(np.interp(share * self._below[-1], self._below, self._edges))

    def histogram(self, bins: int = 50) -> tuple[np.ndarray, np.ndarray]:
        """Return a histogram's counts and edges, without the outermost ten-thousandth at either end."""
        low = self.quantile(1e-4)
        high = self.quantile(1 - 1e-4)
        edges = np.linspace(low, high, bins + 1) if low < high else np.linspace(low - 0.5, low + 0.5, bins + 1)
        return np.diff(np.interp(edges, self._edges, self._below)), edges

    def to_dict(self) -> Data:
        fractiles = {f"{share:g}": self.quantile(share) for share in SHARES}
        return {name: getattr(self, name) for name in ("mean", "deviation", "min", "max")} | {"fractiles": fractiles}

    def __repr__(self) -> str:
        return f"<Distribution: mean {self.mean:.4g}, deviation {self.deviation:.3g}>"


@dataclass(frozen=True, repr=False)
class DesignPoint:
    """The likeliest frame in which a `member` just fails in one `mode`. The tables are by input."""

    member: str
    mode: str
    index: float
    """Hasofer and Lind's β."""
    converged: bool
    factors: dict[str, float]
    """The factors on the model's own values."""
    values: dict[str, float]
    """E and the bending strength of each piece in MPa, before k_mod."""
    scores: dict[str, float]
    """The normal score of each factor, which is Φ⁻¹ of its fractile."""
    importance: dict[str, float]
    """The importance factors, largest first. Their squares add up to one. One that harms as it grows is positive."""

    def __repr__(self) -> str:
        return f"<DesignPoint: {self.member}, {self.mode}, β {self.index:.3f}>"


@dataclass(frozen=True, repr=False)
class Simulation:
    method: ClassVar[str] = "sampling"
    samples: int
    seed: int
    failures: int | None
    """The number of samples that failed, or None if no member has a strength."""
    distributions: dict[str, SampleStatistics]
    """The distributions: "load_factor" (at first failure), "deflection", "moment.BAY", "k_mom.BAY.max" and ".min"."""
    weakest: dict[str, float]
    """The share of all samples in which each member would fail first."""
    failed_at: dict[str, int]
    importance: dict[str, float]
    """The inputs' correlations with ln(utilisation), or with ln(deflection) without strengths; largest first."""
    assumptions: tuple[str, ...]
    design_points: tuple[DesignPoint, ...] = ()
    """The design points, the likeliest first. Only the method "form" has them."""

    @property
    def probability(self) -> float | None:
        """The probability of failure. It is None if none was seen, for then only `probability_interval` is known."""
        return self.failures / self.samples if self.failures else None

    @property
    def cov(self) -> float | None:
        """The coefficient of variation of the `probability`."""
        return math.sqrt(1 / self.failures - 1 / self.samples) if self.failures else None

    @property
    def probability_interval(self) -> tuple[float, float] | None:
        """The 95 % confidence interval, by Clopper and Pearson. It is one-sided if no sample failed, or all did."""
        k = self.failures
        n = self.samples
        if k is None:
            return None
        if k in (0, n):
            bound = -math.expm1(math.log(0.05) / n)
            return (0.0, bound) if k == 0 else (1 - bound, 1.0)
        lower = special.betaincinv(k, n - k + 1, 0.025)
        upper = special.betaincinv(k + 1, n - k, 0.975)
        return float(lower), float(upper)

    @property
    def index(self) -> float | None:
        """The reliability index β = -Φ⁻¹(p)."""
        return None if self.probability in (None, 1.0) else -float(special.ndtri(self.probability))

    @property
    def index_interval(self) -> tuple[float, float] | None:
        interval = self.probability_interval
        return interval and (-float(special.ndtri(interval[1])), -float(special.ndtri(interval[0])))

    def to_dict(self) -> Data:
        keys = ("samples", "seed", "failures", "probability", "probability_interval", "index", "index_interval")
        found = {key: getattr(self, key) for key in (*keys, "weakest", "failed_at", "importance", "assumptions")}
        return found | {"distributions": {name: each.to_dict() for name, each in self.distributions.items()}}

    def __repr__(self) -> str:
        return f"<Simulation: {self.failures} failures in {self.samples} samples>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.research.reliability").simulation(self))


@dataclass(frozen=True, repr=False, kw_only=True)
class WeightedSimulation(Simulation):
    """A simulation by importance sampling.

    The samples were drawn where failure is likely, so `failures` over `samples` is no probability.

    `distributions`, `weakest` and `failed_at` are empty. `importance` is the design points' root mean square.
    """

    method: ClassVar[str] = "form"
    first_order_index: float | None
    """The reliability index of the series system, if each mode's limit were its tangent plane."""
    failure_shares: dict[str, float]
    """The share of the probability in which each member fails first."""
    effective_failures: float
    """The effective number of failures, (Σ w)² / Σ w² over the samples that failed."""
    warnings: tuple[str, ...]
    """The reasons not to trust the estimate."""
    _mean_weight: float
    """The samples' mean weight, with zero for each sample that stood."""
    _largest_weight: float

    @property
    def probability(self) -> float | None:
        return min(self._mean_weight, 1.0) if self.failures else None

    @property
    def cov(self) -> float | None:
        return math.sqrt(max(1 / self.effective_failures - 1 / self.samples, 0.0)) if self.failures else None

    @property
    def probability_interval(self) -> tuple[float, float] | None:
        """The 95 % confidence interval, with the estimate taken as lognormal. Without a failure it is a bound."""
        unweighted = super().probability_interval
        if self._largest_weight == 1 or unweighted is None:
            return unweighted
        if self.cov is None:
            return 0.0, min(unweighted[1] * self._largest_weight, 1.0)
        spread = math.exp(_TWO_SIDED_95 * self.cov)
        return min(self._mean_weight / spread, 1.0), min(self._mean_weight * spread, 1.0)

    def to_dict(self) -> Data:
        shared = {key: value for key, value in super().to_dict().items() if key not in _UNWEIGHTED}
        keys = ("method", "cov", "effective_failures", "first_order_index", "failure_shares", "warnings")
        own = {key: getattr(self, key) for key in keys}
        return shared | own | {"design_points": [asdict(point) for point in self.design_points]}

    def __repr__(self) -> str:
        estimate = f"probability {self.probability:.3g}" if self.failures else "no failure"
        return f"<Simulation: {estimate} from {len(self.design_points)} design points and {self.samples} samples>"
