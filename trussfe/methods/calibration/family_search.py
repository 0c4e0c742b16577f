"""The search of a `TrussFamily` against a pair of bounds, and the evidence that goes with a table or a formula."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods.calibration import waste, worst_case
from trussfe.methods.calibration.spread import VarianceShares, explain_spread
from trussfe.methods.calibration.truss_family import Batch, TrussFamily, one_of
from trussfe.methods.calibration.varied import Setting
from trussfe.methods.coefficients.w_truss import PLACES

Array = np.ndarray
Bounds = Callable[[Batch], Array]
"""The low and the high k_mom, each by place and truss."""
Progress = Callable[[int, int], None]
SIDES = ("low", "high")
OUTWARDS = np.array([-1.0, 1.0])
_WASTE_TRUSSES = 4000
_HINGE = 1e-9


class Tabulated(NamedTuple):
    """The coefficients that a pair of bounds must hold."""

    names: Sequence[str]
    reach: Bounds
    """The frame's least and greatest value of each, by side, name and truss."""


def k_mom_of(family: TrussFamily) -> Tabulated:
    return Tabulated(family.places, lambda batch: np.stack([family.k_mom(batch)] * len(SIDES)))


class Excess(NamedTuple):
    values: Array
    """How far the frame was found outside the bounds, by side and place. It is -inf at a place that no truss has."""
    tried: int
    worst: dict[str, Setting]
    reserve: float
    """How far inside the bounds the worst lay. Hinges are passed over, as their moment is always zero."""


class Evidence(NamedTuple):
    search: waste.Record
    baseline: Mapping[str, waste.Ratio]
    """The waste of one envelope for the whole family."""
    spread: VarianceShares


def check_loads(family: TrussFamily, rng: np.random.Generator) -> None:
    """k_mom is a moment over a load, so it has no bound where that load passes through zero."""
    batch = family.at(worst_case.spread(200, len(family.free), rng))
    loads = family.figures(["q_top", "q_bottom"], batch)
    for name, load in loads.items():
        if np.nanmin(load) <= 0 <= np.nanmax(load) and np.nan_to_num(load).any():
            raise InputError(f"vary: {name} reaches zero, where k_mom has no bound; keep that load to one side of zero")
    if not np.nan_to_num(list(loads.values())).any():
        raise InputError("roof: neither chord has a load, so there is no k_mom; give one")


def _excess_of_frame(part: TrussFamily, of: Tabulated, bounds: Bounds, rng: np.random.Generator, starts: int) -> Excess:
    def measure(points: Array) -> Array:
        batch = part.at(points)
        return (OUTWARDS[:, None, None] * (of.reach(batch) - bounds(batch))).reshape(-1, len(points))

    found = worst_case.greatest(measure, len(part.free), rng, starts, repeats=True)
    trusses = part.at(found.points)
    k = of.reach(trusses).reshape(len(found.points), -1).diagonal()
    telling = np.where(np.abs(k) > _HINGE, found.values, -np.inf)
    row = int(telling.argmax())
    side, place = divmod(row, len(of.names))
    worst = one_of(trusses, row) | {"place": of.names[place], "bound": SIDES[side]}
    return Excess(found.values.reshape(2, -1), found.tried, worst, -float(telling[row]))


def excess(family: TrussFamily, of: Tabulated, bounds: Bounds, rng: np.random.Generator, starts: int = 4) -> Excess:
    """Each combination of words is searched by itself."""
    found = [_excess_of_frame(part, of, bounds, rng, starts) for part in family.parts(family.words)]
    nearest = min(found, key=lambda each: each.reserve)
    values = np.max([each.values for each in found], axis=0)
    return nearest._replace(values=values, tried=sum(each.tried for each in found))


def envelope(family: TrussFamily, rng: np.random.Generator, of: Tabulated) -> Array:
    """The least and the greatest coefficients by a quick search. They are NaN at a place that no truss has."""
    reach = excess(family, of, lambda batch: np.zeros((2, 1, 1)), rng, starts=2).values
    return np.where(np.isfinite(reach), OUTWARDS[:, None] * reach, np.nan)


def sampled_envelope(family: TrussFamily, rng: np.random.Generator, of: Tabulated) -> Array:
    """The same as `envelope`, from the corners and random trusses alone."""
    parts = family.parts(family.words)
    batches = (part.at(worst_case.spread(200, len(part.free), rng)) for part in parts)
    least, greatest = np.concatenate([of.reach(batch) for batch in batches], axis=-1)
    return np.array([np.fmin.reduce(least, axis=-1), np.fmax.reduce(greatest, axis=-1)])


def _waste(family: TrussFamily, bounds: Array, batch: Batch) -> dict[str, waste.Ratio]:
    """Under uplift a bay's peak is its `min`."""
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
    with np.errstate(invalid="ignore"):  # A bay that a truss lacks gives 0 / 0, and is passed over.
        return waste.waste(low, high, np.nan_to_num(frame[rows]), scales[rows], chords)


def evidence(family: TrussFamily, bounds: Bounds, last: Excess, seed: int) -> Evidence:
    """`last` is the search that found no truss outside the bounds."""
    rng = np.random.default_rng(seed)
    batch = family.at(rng.random((_WASTE_TRUSSES, len(family.free))))
    record = waste.Record(last.tried, round(last.reserve, 7), last.worst, _waste(family, bounds(batch), batch))
    baseline = _waste(family, envelope(family, rng, k_mom_of(family))[:, :, None], batch)
    return Evidence(record, baseline, explain_spread(family, seed=seed))
