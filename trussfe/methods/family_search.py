"""The search of a `TrussFamily` against a pair of bounds, and the evidence that goes with a table or a formula."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.methods import waste, worst_case
from trussfe.methods.coefficients import PLACES
from trussfe.methods.spread import Spread, explain_spread
from trussfe.methods.truss_family import Batch, TrussFamily, one_of
from trussfe.methods.varied import Setting

Array = np.ndarray
Bounds = Callable[[Batch], Array]
"""The low and the high k_mom, each by place and truss."""
Progress = Callable[[int, int], None]
SIDES = ("low", "high")
OUTWARDS = np.array([-1.0, 1.0])
_WASTE_TRUSSES = 4000
_HINGE = 1e-9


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
    spread: Spread


def check_loads(family: TrussFamily, rng: np.random.Generator) -> None:
    """k_mom is a moment over a load, so it has no bound where that load passes through zero."""
    batch = family.at(worst_case.spread(200, len(family.free), rng))
    loads = family.figures(["q_top", "q_bottom"], batch)
    for name, load in loads.items():
        if np.nanmin(load) <= 0 <= np.nanmax(load) and np.nan_to_num(load).any():
            raise InputError(f"vary: {name} reaches zero, where k_mom has no bound; keep that load to one side of zero")
    if not np.nan_to_num(list(loads.values())).any():
        raise InputError("roof: neither chord has a load, so there is no k_mom; give one")


def _excess_of_frame(part: TrussFamily, bounds: Bounds, rng: np.random.Generator, starts: int) -> Excess:
    def measure(points: Array) -> Array:
        distinct, each = np.unique(points, axis=0, return_inverse=True)  # Most climbs share a few corners.
        batch = part.at(distinct)
        k = part.k_mom(batch)
        low, high = bounds(batch)
        return np.vstack([low - k, k - high])[:, each.ravel()]

    found = worst_case.greatest(measure, len(part.free), rng, starts)
    trusses = part.at(found.points)
    k = np.tile(part.k_mom(trusses), (len(SIDES), 1)).diagonal()
    telling = np.where(np.abs(k) > _HINGE, found.values, -np.inf)
    row = int(telling.argmax())
    side, place = divmod(row, len(part.places))
    worst = one_of(trusses, row) | {"place": part.places[place], "bound": SIDES[side]}
    return Excess(found.values.reshape(2, -1), found.tried, worst, -float(telling[row]))


def excess(family: TrussFamily, bounds: Bounds, rng: np.random.Generator, starts: int = 4) -> Excess:
    """Each combination of words is searched by itself."""
    found = [_excess_of_frame(part, bounds, rng, starts) for part in family.parts(family.words)]
    nearest = min(found, key=lambda each: each.reserve)
    values = np.max([each.values for each in found], axis=0)
    return nearest._replace(values=values, tried=sum(each.tried for each in found))


def envelope(family: TrussFamily, rng: np.random.Generator) -> Array:
    """The least and the greatest k_mom by a quick search, by place. They are NaN at a place that no truss has."""
    reach = excess(family, lambda batch: np.zeros((2, 1, 1)), rng, starts=2).values
    return np.where(np.isfinite(reach), OUTWARDS[:, None] * reach, np.nan)


def _waste(family: TrussFamily, bounds: Array, batch: Batch) -> dict[str, waste.Ratio]:
    frame = family.k_mom(batch)
    figures = family.figures(["q", "l"], batch)
    scales = np.nan_to_num(figures["q"] * figures["l"] ** 2).repeat(len(PLACES), axis=0)
    rows = np.isfinite(frame).any(axis=1)
    low, high = np.where(np.isnan(frame), 0.0, bounds)[:, rows]
    chords = [place.partition("_")[0] for place, there in zip(family.places, rows, strict=True) if there]
    with np.errstate(invalid="ignore"):  # A bay that a truss lacks gives 0 / 0, and is passed over.
        return waste.waste(low, high, np.nan_to_num(frame[rows]), scales[rows], chords)


def evidence(family: TrussFamily, bounds: Bounds, last: Excess, seed: int) -> Evidence:
    """`last` is the search that found no truss outside the bounds."""
    rng = np.random.default_rng(seed)
    batch = family.at(rng.random((_WASTE_TRUSSES, len(family.free))))
    record = waste.Record(last.tried, round(last.reserve, 7), last.worst, _waste(family, bounds(batch), batch))
    baseline = _waste(family, envelope(family, rng)[:, :, None], batch)
    return Evidence(record, baseline, explain_spread(family, seed=seed))
