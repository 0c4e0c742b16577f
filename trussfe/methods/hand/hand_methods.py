"""The linear formula and the three-moment method, which are trussfe's own, as bounds on the frame."""

from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.methods.calibration import linear_fit, w_search, worst_case
from trussfe.methods.calibration.linear_fit import LinearFit, Sample
from trussfe.methods.calibration.stored import shipped_data
from trussfe.methods.calibration.w_family import FAMILIES, WTrussFamily, frame_coefficients, scales_of
from trussfe.methods.calibration.waste import Record, section_ratios
from trussfe.methods.hand import formula, three_moment
from trussfe.methods.hand.bay_statics import NODES, all_coefficients
from trussfe.model.entries import Data
from trussfe.trusses.w_frame import WGeometry

Array = np.ndarray
LABELS = {"formula": "linear formula", "three-moment": "three-moment method"}
CREDIT = "The linear formula and the three-moment method are trussfe's own, and not Riberholt's."


class _Parts(NamedTuple):
    """The parts of k_mom = known + Σ factor × term ± Σ margin × scale, at the seven nodes."""

    known: Array
    terms: Array
    scales: Array


def _parts(method: str, g: WGeometry) -> _Parts:
    ql2 = scales_of(g)[NODES]
    if method == "formula":
        by_letter = formula.terms(g)
        known = np.zeros_like(ql2)
        terms = np.array([np.broadcast_to(term, ql2.shape[1:]) for term in by_letter.values()])
        growing = formula.margin_term(by_letter)
    else:
        known, growing = three_moment.two_passes(g)
        terms = np.empty((0, *ql2.shape[1:]))
    return _Parts(known / ql2, terms / ql2[:, None], np.stack([np.ones_like(ql2), growing / ql2], axis=1))


class HandMethod(NamedTuple):
    name: str
    family: str
    fit: LinearFit
    """The fitted factors and margins. The three-moment method has only margins."""
    search: Record | None

    def bounds(self, g: WGeometry) -> Array:
        """Return k_mom by bound, coefficient and truss."""
        parts = _parts(self.name, g)
        fitted = self.fit.bounds(parts.terms, parts.scales)
        return np.array([all_coefficients(g, parts.known + side) for side in fitted])

    def to_dict(self) -> Data:
        numbers = {"factors": self.fit.coefficients.tolist(), "margins": self.fit.margins.tolist()}
        return numbers | ({"search": self.search.to_dict()} if self.search else {})


@cache
def shipped(name: str, family: str) -> HandMethod:
    """Read a method's numbers for a family, as `calibrated` gave them."""
    data = shipped_data("hand_methods")[name][family]
    fit = LinearFit(np.array(data["factors"]), np.array(data["margins"]))
    return HandMethod(name, family, fit, Record.from_dict(data["search"]))


def _weights(family: WTrussFamily, rng: np.random.Generator) -> Array:
    """Weigh an error at each node by the waste it adds: 1 / k_mom where the node counts, and a share of the peaks'."""
    frame = frame_coefficients(family.geometry(w_search.usual_points(family, 5000, rng)))
    weights = np.nan_to_num(section_ratios(np.ones_like(frame), frame)).mean(axis=1).reshape(4, 3)
    at_ends = weights + 0.5 * weights[:, 1:2]
    at_ends[3, 0] += at_ends[3, 2]  # The middle bay's ends are alike.
    return at_ends.ravel()[NODES]


def calibrated(name: str, family_name: str, seed: int = 1984) -> HandMethod:
    """Fit the method's numbers to a family, and widen its margins until a search finds no truss outside them."""
    family = FAMILIES[family_name]
    rng = np.random.default_rng(seed)
    axes = len(family.varied)

    def sample_at(points: Array) -> Sample:
        g = family.geometry(points)
        parts = _parts(name, g)
        return Sample(frame_coefficients(g)[NODES] - parts.known, parts.terms, parts.scales)

    used = None
    if name == "formula":
        sample = sample_at(worst_case.near_corners(10_000, axes, rng))
        margins = sample.scales[..., 0].size
        used = linear_fit.select_terms(sample, _weights(family, rng), formula.MOST_NUMBERS - margins)
    method = HandMethod(name, family_name, linear_fit.fit_bounds(sample_at, axes, rng, used, starts=64), None)
    return method._replace(search=w_search.record_of(method.bounds, family, rng))
