"""The search of a `TrussFamily` against a pair of bounds, and the evidence that goes with a table or a formula."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import waste, worst_case
from trussfe.methods.calibration.spread import VarianceShares, explain_spread
from trussfe.methods.calibration.truss_family import Batch, TrussFamily, one_of
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.calibration.widening import OUTWARDS, excess_over, widen_until_safe
from trussfe.methods.coefficients.w_truss import PLACES

Array = np.ndarray
Bounds = Callable[[Batch], Array]
"""The low and the high k_mom, each by place and truss."""
Progress = Callable[[int, int], None]
SIDES = ("low", "high")
_WASTE_TRUSSES = 4000
_HINGE = 1e-9
_Numbers = TypeVar("_Numbers")


class BoundedCoefficients(NamedTuple):
    """The coefficients that a pair of bounds must hold."""

    names: Sequence[str]
    frame_range: Bounds
    """The frame's least and greatest value of each, by side, name and truss."""


def k_mom_of(family: TrussFamily) -> BoundedCoefficients:
    return BoundedCoefficients(family.places, lambda batch: np.stack([family.k_mom(batch)] * len(SIDES)))


class Excess(NamedTuple):
    values: Array
    """The frame's greatest excess over the bounds, by side and place. It is -inf at a place that no truss has."""
    tried: int
    worst: dict[str, Setting]
    reserve: float
    """The least distance of the frame inside the bounds. Hinges are passed over, as their moment is always zero."""

    def record(self, ratios: Mapping[str, waste.Ratio]) -> waste.Record:
        return waste.Record(self.tried, round(self.reserve, 7), self.worst, ratios)


class Evidence(NamedTuple):
    search: waste.Record
    baseline: Mapping[str, waste.Ratio]
    """The waste of one envelope for the whole family."""
    spread: VarianceShares


def check_loads(family: TrussFamily, rng: np.random.Generator) -> None:
    """Refuse a family whose load passes through zero, where k_mom, a moment over a load, has no bound."""
    batch = family.at(worst_case.sample_points(200, len(family.free), rng))
    loads = family.figures(["q_top", "q_bottom"], batch)
    for name, load in loads.items():
        if np.nanmin(load) <= 0 <= np.nanmax(load) and np.nan_to_num(load).any():
            raise InputError(f"vary: {name} reaches zero, where k_mom has no bound; keep that load to one side of zero")
    if not np.nan_to_num(list(loads.values())).any():
        raise InputError("roof: neither chord has a load, so there is no k_mom; give one")


def _excess_of_frame(
    part: TrussFamily, of: BoundedCoefficients, bounds: Bounds, rng: np.random.Generator, starts: int
) -> Excess:
    def measure(points: Array) -> Array:
        batch = part.at(points)
        return excess_over(bounds(batch), *of.frame_range(batch))

    found = worst_case.greatest(measure, len(part.free), rng, starts, repeats=True)
    trusses = part.at(found.points)
    k = of.frame_range(trusses).reshape(len(found.points), -1).diagonal()
    telling = np.where(np.abs(k) > _HINGE, found.values, -np.inf)
    row = int(telling.argmax())
    side, place = divmod(row, len(of.names))
    worst = one_of(trusses, row) | {"place": of.names[place], "bound": SIDES[side]}
    return Excess(found.values.reshape(2, -1), found.tried, worst, -float(telling[row]))


def excess(
    family: TrussFamily, of: BoundedCoefficients, bounds: Bounds, rng: np.random.Generator, starts: int = 4
) -> Excess:
    """Search for the frame's greatest excess over the bounds, with each combination of words by itself."""
    found = [_excess_of_frame(part, of, bounds, rng, starts) for part in family.parts(family.words)]
    nearest = min(found, key=lambda each: each.reserve)
    values = np.max([each.values for each in found], axis=0)
    return nearest._replace(values=values, tried=sum(each.tried for each in found))


def made_safe(
    family: TrussFamily,
    of: BoundedCoefficients,
    numbers: _Numbers,
    bounds: Callable[[_Numbers, Batch], Array],
    widen: Callable[[_Numbers, Array], _Numbers],
    rng: np.random.Generator,
    starts: int = 4,
) -> tuple[_Numbers, Excess]:
    """Widen a table's or a formula's numbers by the excess that is found, until they hold the whole family."""
    return widen_until_safe(
        numbers,
        search=lambda own: excess(family, of, partial(bounds, own), rng, starts),
        is_safe=lambda found: bool((found.values <= 0).all()),
        widen=lambda own, found: widen(own, found.values),
    )


def envelope(family: TrussFamily, rng: np.random.Generator, of: BoundedCoefficients) -> Array:
    """The least and the greatest coefficients by a quick search. They are NaN at a place that no truss has."""
    reach = excess(family, of, lambda batch: np.zeros((2, 1, 1)), rng, starts=2).values
    return np.where(np.isfinite(reach), OUTWARDS[:, None] * reach, np.nan)


def sampled_envelope(family: TrussFamily, rng: np.random.Generator, of: BoundedCoefficients) -> Array:
    """The least and the greatest coefficients at the corners and on random trusses, with no search."""
    parts = family.parts(family.words)
    batches = (part.at(worst_case.sample_points(200, len(part.free), rng)) for part in parts)
    least, greatest = np.concatenate([of.frame_range(batch) for batch in batches], axis=-1)
    return np.array([np.fmin.reduce(least, axis=-1), np.fmax.reduce(greatest, axis=-1)])


def _waste(family: TrussFamily, bounds: Array, batch: Batch) -> dict[str, waste.Ratio]:
    """Measure the waste at each bay's ends and peak, which under uplift is its `min`."""
    figures = family.figures(["q", "l"], batch)
    count = figures["l"].shape[-1]

    def at_three_places(k: Array) -> Array:
        by_bay = np.broadcast_to(k, (len(family.places), count)).reshape(len(family.bays), -1, count)
        left, peak, right, *least = by_bay.swapaxes(0, 1)
        peak = np.where(figures["q"] < 0, least[0], peak) if least else peak
        return np.stack([left, peak, right], axis=1).reshape(-1, count)

    frame = at_three_places(family.k_mom(batch))
    scales = np.nan_to_num(figures["q"] * figures["l"] ** 2).repeat(len(PLACES), axis=0)
    rows = np.isfinite(frame).any(axis=1)
    low, high = np.where(np.isnan(frame), 0.0, list(map(at_three_places, bounds)))[:, rows]
    chords = np.repeat([bay.partition("_")[0] for bay in family.bays], len(PLACES))[rows].tolist()
    return waste.waste(low, high, np.nan_to_num(frame[rows]), scales[rows], chords)


def evidence(family: TrussFamily, bounds: Bounds, last: Excess, seed: int) -> Evidence:
    """Collect the evidence for bounds: their waste, the spread, and the `last` search, which found no truss outside."""
    rng = np.random.default_rng(seed)
    batch = family.at(rng.random((_WASTE_TRUSSES, len(family.free))))
    record = last.record(_waste(family, bounds(batch), batch))
    baseline = _waste(family, envelope(family, rng, k_mom_of(family))[:, :, None], batch)
    return Evidence(record, baseline, explain_spread(family, seed=seed))
