"""The share of the spread of a family's coefficients that each of its keys explains."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.methods.calibration.truss_family import TrussFamily

_TRUSSES = 10_000
_CONSTANT = 1e-14


class VarianceShares(NamedTuple):
    """The share of the variance of k_mom that knowing one key removes, which is its first-order Sobol index."""

    shares: Mapping[str, Mapping[str, float]]
    """The shares by key and place. A place whose k_mom does not vary, such as a hinge, is left out."""

    @property
    def ranking(self) -> dict[str, float]:
        """The mean share of each key over the places, the greatest first."""
        means = {key: sum(own.values()) / max(len(own), 1) for key, own in self.shares.items()}
        return dict(sorted(means.items(), key=lambda item: -item[1]))

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.bay_tables").spread(self))


def explain_spread(family: TrussFamily, *, seed: int = 1984) -> VarianceShares:
    """Find the share of the spread that each key explains, for trusses drawn evenly. That shows what to key a table on.

    Two trusses that have one key in common, and nothing else, covary by the variance that this key causes.
    """
    rng = np.random.default_rng(seed)
    first, second = rng.random((2, _TRUSSES, len(family.free)))
    k_first = family.k_mom(family.at(first))
    k_second = np.ma.masked_invalid(family.k_mom(family.at(second)))
    variance = k_second.var(axis=1).filled(0.0)
    deviation = k_second - k_second.mean(axis=1, keepdims=True)
    shares = {}
    for axis, key in enumerate(family.free):
        mixed = first.copy()
        mixed[:, axis] = second[:, axis]
        change = np.ma.masked_invalid(family.k_mom(family.at(mixed)) - k_first)
        caused = (deviation * change).mean(axis=1).filled(0.0)
        shares[key] = {
            place: round(float(np.clip(caused[row] / variance[row], 0, 1)), 2)
            for row, place in enumerate(family.places)
            if variance[row] > _CONSTANT
        }
    return VarianceShares(shares)
