"""Calibrating a design table over a family of trusses, and testing it on others."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError, TrussError
from trussfe.methods.coefficients import COEFFICIENTS, moment_coefficients
from trussfe.methods.eccentricity import eccentricity_factors
from trussfe.methods.table import BOUNDS, CONNECTIONS, RATIOS, DesignTable, Safety, bounds_array, described, governing
from trussfe.model import entries, units
from trussfe.trusses.slips import slip_class
from trussfe.trusses.w_truss import PARAMETERS, SLIPS, WTruss, read_number, values_of

Columns = dict[str, np.ndarray]
"""Trusses by parameter."""
Family = Mapping[str, float | str | Sequence[float | str]]
"""One value of each parameter, or its least and greatest."""


class _Sets(NamedTuple):
    fitted: Columns
    unseen: Columns


# Assumed: it spans the trusses of Riberholt's sections 3.3.1 to 3.3.6, within the limits of his section 4.1.
DEFAULT_FAMILY = {
    "span": (8000, 12000),
    "span_to_top_depth": (53, 69),
    "span_to_bottom_depth": (64, 80),
    "overhang": (300, 600),
    "support_eccentricity": (0, 200),
    "e_chord": (7500, 9500),
    "q_top": (1.31, 1.61),
    "q_bottom": (0.3, 0.5),
}
_DEFAULT_SLOPES = (1 / 4, 1 / 3.5, 1 / 3, 1 / 2.5, 1 / 2, 1 / 1.5, 1.0)
_AXES = ("slope", "slip", "connection_eccentricity")
_DEPTHS = {"span_to_top_depth": "top_depth", "span_to_bottom_depth": "bottom_depth"}
_ATTIC = ("q_attic", "attic_left", "attic_right")
_FAMILY_KEYS = (*(name for name in PARAMETERS if name not in (*_AXES, *_ATTIC)), *_DEPTHS)
_MOST_RANGES = 12
"""With more ranges than this, only a sample of the corners is taken."""
_FEWEST_LISTED = 8
_DECIMALS = 5


def _ranges(family: Family) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name, given in entries.table(family, _FAMILY_KEYS, "family").items():
        pair = entries.sequence(given, f"family, {name}", 2) if entries.is_sequence(given) else (given, given)
        low, high = sorted(
            units.positive(v, units.NUMBER, name) if name in _DEPTHS else read_number(name, v) for v in pair
        )
        if _DEPTHS.get(name) in family:
            raise InputError(f'family: both "{name}" and "{_DEPTHS[name]}" are given; remove one')
        ranges[name] = low, high
    return ranges


def _within(ranges: dict[str, tuple[float, float]], shares: np.ndarray) -> Columns:
    varied = iter(shares.T)
    columns = {
        name: low + (high - low) * (next(varied) if low < high else np.zeros(len(shares)))
        for name, (low, high) in ranges.items()
    }
    columns.setdefault("span", np.full(len(shares), WTruss.span))
    for ratio in _DEPTHS.keys() & columns.keys():
        columns[_DEPTHS[ratio]] = columns["span"] / columns.pop(ratio)
    return columns


def _sampled(ranges: dict[str, tuple[float, float]], samples: int, rng: np.random.Generator) -> _Sets:
    """Trusses to fit, which include the ranges' corners, and as many others to test on."""
    count = sum(low < high for low, high in ranges.values())
    if count <= _MOST_RANGES:
        corners = np.array(list(product((0.0, 1.0), repeat=count)))
    else:
        corners = rng.integers(0, 2, (2**_MOST_RANGES, count))
    fitted = np.vstack([corners, rng.random((samples, count))])
    unseen = rng.random((samples, count))
    return _Sets(_within(ranges, fitted), _within(ranges, unseen))


def default_trusses(samples: int, rng: np.random.Generator, **ranges: tuple[float, float]) -> WTruss:
    """The default family's corners, and `samples` random trusses within it. `ranges` add to or replace its own."""
    return WTruss(**_sampled(_ranges(DEFAULT_FAMILY) | ranges, samples, rng).fitted)


def _listed(family: WTruss) -> Columns:
    if np.any(family.q_attic != 0):
        raise InputError("family: a table covers uniform loads only; remove q_attic, which the 0.8 rule adds later")
    if math.prod(family.shape) < _FEWEST_LISTED:
        raise InputError(
            f"family: it has too few trusses to test a table on; list at least {_FEWEST_LISTED}, or give ranges"
        )
    given = {name: value for name, value in values_of(family).items() if name in _FAMILY_KEYS}
    return {name: np.broadcast_to(value, family.shape).ravel() for name, value in given.items()}


def _stacked(values: Mapping[str, np.ndarray]) -> np.ndarray:
    stacked = np.array(list(values.values()))
    if not np.isfinite(stacked).all():
        raise InputError(
            "family: a truss without load on a chord has no coefficients; keep q_top and q_bottom above zero"
        )
    return stacked


def _fit(columns: Columns, slopes: Sequence[float], slips: Sequence[str]) -> DesignTable:
    if (columns.get("q_top", np.ones(1)) <= 0).any() or (columns.get("q_bottom", np.ones(1)) <= 0).any():
        raise InputError("family: its loads must act downwards; keep q_top and q_bottom above zero")
    bounds = np.empty((len(slips), len(CONNECTIONS), len(BOUNDS), len(COEFFICIENTS), len(slopes)))
    k_m = np.empty((len(slips), 4, len(slopes)))
    for (i, slip), (j, slope) in product(enumerate(slips), enumerate(slopes)):
        try:
            trusses = WTruss(**columns, slope=slope, slip=slip, connection_eccentricity=np.array([[0.0], [1.0]]))
        except TrussError as error:
            cause = str(error).removeprefix(f"index {error.index}, ")
            raise InputError(f"family: at slope {slope:.3g} it holds an impossible truss: {cause}") from None
        k = _stacked(moment_coefficients(trusses))
        bounds[i, :, 0, :, j] = k.min(axis=2).T
        bounds[i, :, 1, :, j] = k.max(axis=2).T
        k_m[i, :, j] = np.median(_stacked(eccentricity_factors(trusses[0])), axis=1)
    # Rounding outwards keeps the envelope whole, and the same on every machine.
    scaled = np.round(bounds * 10**_DECIMALS, 4)
    bounds = np.stack([np.floor(scaled[:, :, 0]), np.ceil(scaled[:, :, 1])], axis=2) / 10**_DECIMALS + 0.0
    values = described(trusses[0])
    left_out = (*_AXES, *SLIPS, *_ATTIC, "x1", "x2", *(() if "q_top_right" in columns else ("q_top_right",)))
    family = {n: (float(f"{np.min(v):.6g}"), float(f"{np.max(v):.6g}")) for n, v in values.items() if n not in left_out}
    assert family.keys() >= RATIOS.keys()
    return DesignTable(tuple(slopes), tuple(slips), family, None, bounds, k_m.round(4))


def _safety(table: DesignTable, columns: Columns, rng: np.random.Generator) -> Safety:
    """Each truss is tried in every slip class, at a slope and an eccentricity of its own."""
    count = len(columns["span"])
    ratios = []
    worst = []
    for slip in table.slips:
        slope = rng.uniform(table.slopes[0], table.slopes[-1], count)
        eccentricity = rng.uniform(-0.5, 1.5, count).clip(0, 1)
        own = columns | {"slope": slope, "connection_eccentricity": eccentricity}
        frame = _stacked(moment_coefficients(WTruss(**own, slip=slip)))
        tabled = governing(*bounds_array(table, slope, slip, eccentricity))
        largest_in_bay = np.abs(frame).reshape(4, 3, -1).max(axis=1).repeat(3, axis=0)
        ratio = np.abs(tabled) / np.where(np.abs(frame) >= 0.25 * largest_in_bay, np.abs(frame), np.nan)
        ratios.append(ratio[~np.isnan(ratio)])

        row, i = np.unravel_index(np.nanargmin(ratio), ratio.shape)
        found = {"ratio": ratio[row, i], "table": tabled[row, i], "frame": frame[row, i]}
        found |= {name: values[i] for name, values in own.items()}
        rounded = {name: float(f"{value:.5g}") for name, value in found.items()}
        worst.append({"coefficient": COEFFICIENTS[row], "slip": slip} | rounded)
    every = np.concatenate(ratios)
    percentiles = {str(p): round(float(np.percentile(every, p)), 4) for p in (0, 1, 5, 50, 95, 100)}
    share = round(float(np.mean(every < 1)), 7)
    return Safety(count * len(table.slips), len(every), share, percentiles, min(worst, key=lambda case: case["ratio"]))


def _default_slopes(family: Family | WTruss | None) -> Sequence[float]:
    if isinstance(family, WTruss) and np.ptp(family.slope) > 0:
        return (1 / np.linspace(1 / np.min(family.slope), 1 / np.max(family.slope), 6)).tolist()
    return _DEFAULT_SLOPES


def _default_slips(family: Family | WTruss | None) -> Sequence[str]:
    if isinstance(family, WTruss) and np.ndim(family.slip):
        return np.unique(family.slip).tolist()
    return ("A", "B", "C")


def calibrate_table(
    family: Family | WTruss | None = None,
    *,
    slopes: Sequence[float | str] | None = None,
    slips: Sequence[str] | None = None,
    samples: int = 2000,
    seed: int = 1984,
) -> DesignTable:
    """Fit a design table to a family of W-trusses, and test it on trusses that it has not seen.

    `family` is a dict of (least, greatest) by parameter, in which "span_to_top_depth" and "span_to_bottom_depth" may
    stand for the depths; the rest are the reference truss's. Or it is a `WTruss` batch, a quarter of which is held out
    for the test before the table is fitted to all. Every truss is taken at each of `slopes` and `slips`, with central
    and with eccentric connections. A batch whose slopes or slip classes vary gives the defaults of those.
    """
    rng = np.random.default_rng(entries.count(seed, "seed", 0, 2**53))
    if isinstance(family, WTruss) and isinstance(family.slip, tuple):
        raise InputError('family: a table is by slip class; give "slip" as classes, not as three numbers')
    if slopes is None:
        slopes = _default_slopes(family)
    if slips is None:
        slips = _default_slips(family)
    rising = sorted({read_number("slope", slope) for slope in entries.sequence(slopes, "slopes")})
    slips = list(dict.fromkeys(map(slip_class, [slips] if isinstance(slips, str) else slips)))
    if not (0 < len(rising) <= 200 and slips):
        raise InputError("slopes: a table needs 1 to 200 slopes and at least one slip class; give them as lists")
    if not isinstance(family, WTruss):
        ranges = _ranges(DEFAULT_FAMILY if family is None else family)
        fitted, unseen = _sampled(ranges, entries.count(samples, "samples", 10), rng)
        table = _fit(fitted, rising, slips)
        return replace(table, safety=_safety(table, unseen, rng))
    columns = _listed(family)
    held_out = rng.permutation(len(columns["span"])) % 4 == 0
    fitted = {name: values[~held_out] for name, values in columns.items()}
    unseen = {name: values[held_out] for name, values in columns.items()}
    table = _fit(columns, rising, slips)
    return replace(table, safety=_safety(_fit(fitted, rising, slips), unseen, rng))
