"""Calibrating a design table over a family of trusses, and widening it until none lies outside it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np

from trussfe.errors import InputError, TrussError
from trussfe.methods.calibration import design_table, w_search, widening, worst_case
from trussfe.methods.calibration.design_table import BOUNDS, CONNECTIONS, DesignTable, Safety, bounds_of, family_of
from trussfe.methods.calibration.w_family import FAMILIES, RATIOS, described, frame_coefficients
from trussfe.methods.calibration.waste import Record, design_values, section_ratios
from trussfe.methods.coefficients.eccentricity import eccentricity_factors
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, moment_coefficients
from trussfe.model import entries, units
from trussfe.trusses.slips import slip_class
from trussfe.trusses.w_truss import PARAMETERS, SLIPS, WTruss, geometry_of, read_number, values_of

Columns = dict[str, np.ndarray]
"""Trusses by parameter."""
Family = Mapping[str, float | str | Sequence[float | str]]
"""A family as a user gives it: one value of each parameter, or its least and greatest."""


_DEFAULT_SLOPES = (1 / 4, 1 / 3.5, 1 / 3, 1 / 2.5, 1 / 2, 1 / 1.5, 1.0)
_AXES = ("slope", "slip", "connection_eccentricity")
_DEPTHS = {"span_to_top_depth": "top_depth", "span_to_bottom_depth": "bottom_depth"}
_ATTIC = ("q_attic", "attic_left", "attic_right")
_SHARES = {"x1_share": "x1", "x2_share": "x2"}
_FAMILY_KEYS = (*(name for name in PARAMETERS if name not in (*_AXES, *_ATTIC)), *RATIOS)
_FEWEST_LISTED = 8
_DECIMALS = 5
_LEAST_RESERVE = 2.5e-5
"""Half of the reserve that widening adds. A truss that comes nearer shows that the searches missed a peak."""


def _ranges(family: Family) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name, given in entries.table(family, _FAMILY_KEYS, "family").items():
        pair = entries.sequence(given, f"family, {name}", 2) if entries.is_sequence(given) else (given, given)
        low, high = sorted(
            units.positive(v, units.NUMBER, name) if name in RATIOS else read_number(name, v) for v in pair
        )
        if (other := (_DEPTHS | _SHARES).get(name)) in family:
            raise InputError(f'family: both "{name}" and "{other}" are given; remove one')
        ranges[name] = low, high
    return ranges


def _sampled(ranges: dict[str, tuple[float, float]], samples: int, rng: np.random.Generator) -> Columns:
    """The ranges' corners, and `samples` random trusses."""
    count = sum(low < high for low, high in ranges.values())
    shares = np.vstack([worst_case.corners(count, rng), rng.random((samples, count))])
    varied = iter(shares.T)
    columns = {
        name: low + (high - low) * (next(varied) if low < high else np.zeros(len(shares)))
        for name, (low, high) in ranges.items()
    }
    columns.setdefault("span", np.full(len(shares), WTruss.span))
    for ratio in _DEPTHS.keys() & columns.keys():
        columns[_DEPTHS[ratio]] = columns["span"] / columns.pop(ratio)
    for share in _SHARES.keys() & columns.keys():
        half = 0.5 * columns["span"] - columns.get("support_eccentricity", np.array(WTruss.support_eccentricity))
        columns[_SHARES[share]] = half * columns.pop(share)
    return columns


def _named_ranges(name: str) -> dict[str, tuple[float, float]]:
    """Return the ranges that vary in a named family. The others have the reference truss's values."""
    return {key: (low, high) for key, (low, high) in FAMILIES[name].ranges.items() if low < high and key not in _AXES}


def default_trusses(samples: int, rng: np.random.Generator, **ranges: tuple[float, float]) -> WTruss:
    """The default family's corners, and `samples` random trusses within it. `ranges` add to or replace its own."""
    return WTruss(**_sampled(_named_ranges("default") | ranges, samples, rng))


def _listed(family: WTruss) -> Columns:
    if np.any(family.q_attic != 0):
        raise InputError("family: a table covers uniform loads only; remove q_attic, which the 0.8 rule adds later")
    if math.prod(family.shape) < _FEWEST_LISTED:
        raise InputError(
            f"family: it has too few trusses to show its ranges; list at least {_FEWEST_LISTED}, or give ranges"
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
    shape = len(slips), len(CONNECTIONS), len(BOUNDS), len(COEFFICIENTS), len(slopes)
    bounds = np.empty(shape)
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
    bounds = widening.widened(bounds.reshape(*shape[:3], -1), 0.0, _DECIMALS).reshape(shape)
    values = described(geometry_of(trusses[0]))
    left_out = (*_AXES, *SLIPS, *_ATTIC, "x1", "x2", *(() if "q_top_right" in columns else ("q_top_right",)))
    family = {n: (float(f"{np.min(v):.6g}"), float(f"{np.max(v):.6g}")) for n, v in values.items() if n not in left_out}
    return DesignTable(tuple(slopes), tuple(slips), family, None, bounds, k_m.round(4))


def _widened_by_search(table: DesignTable, rng: np.random.Generator, starts: int) -> DesignTable:
    """Search each stretch between two slopes, and widen the table at both its ends."""
    amounts = np.zeros((len(table.slips), len(BOUNDS), len(COEFFICIENTS), len(table.slopes)))
    stretches = list(pairwise(table.slopes)) or [(table.slopes[0], table.slopes[0])]
    for (i, slip), (j, slopes) in product(enumerate(table.slips), enumerate(stretches)):
        cell = family_of(table).changed((slip,), slope=slopes)
        excess = w_search.worst_excess(partial(bounds_of, table), cell, rng.spawn(1)[0], starts).values
        needed = worst_case.rounded_up(widening.with_reserve(excess), 4).reshape(len(BOUNDS), -1, 1)
        amounts[i, ..., j : j + 2] = np.maximum(amounts[i, ..., j : j + 2], needed)
    return design_table.widened(table, amounts)


def _made_safe(table: DesignTable, rng: np.random.Generator) -> DesignTable:
    """Widen a table until one more search, of the whole family, finds no truss outside it."""

    def search(table: DesignTable) -> Record:
        return w_search.record_of(partial(bounds_of, table), family_of(table), rng.spawn(1)[0])

    table, record = widening.widen_until_safe(
        _widened_by_search(table, rng, starts=4),
        search,
        is_safe=lambda record: record.reserve > _LEAST_RESERVE,
        widen=lambda table, _: _widened_by_search(table, rng, starts=16),
    )
    return replace(table, search=record)


def _safety(table: DesignTable, samples: int, rng: np.random.Generator) -> Safety:
    """Compare the table with the frame on `samples` random trusses for each slip class."""
    family = family_of(table)
    points = w_search.usual_points(family, samples * len(table.slips), rng)
    g = family.geometry(points)
    frame = frame_coefficients(g)
    tabled = design_values(*bounds_of(table, g))
    ratio = section_ratios(tabled, frame)
    row, i = divmod(int(np.nanargmin(ratio)), len(points))
    found = {"ratio": ratio[row, i], "table": tabled[row, i], "frame": frame[row, i]}
    rounded = {name: float(f"{value:.5g}") for name, value in found.items()}
    worst = {"coefficient": COEFFICIENTS[row], **rounded, **family.truss_at(points[i])}
    every = ratio[~np.isnan(ratio)]
    percentiles = {str(p): round(float(np.percentile(every, p)), 4) for p in (0, 1, 5, 50, 95, 100)}
    return Safety(len(points), len(every), round(float(np.mean(every < 1)), 7), percentiles, worst)


def calibrate_table(
    family: Family | WTruss | str | None = None,
    *,
    slopes: Sequence[float | str] | None = None,
    slips: Sequence[str] | None = None,
    samples: int = 2000,
    seed: int = 1984,
) -> DesignTable:
    """Fit a design table to a family of W-trusses, and widen it until a search finds no truss outside its bounds.

    `family` is "default" or "wide", or a dict of (least, greatest) by parameter, in which "span_to_top_depth" and
    "span_to_bottom_depth" may stand for the depths; the rest are the reference truss's. Or it is a `WTruss` batch, and
    the family is then every truss within that batch's ranges. The table covers `slips`, every slope between the first
    and the last of `slopes`, and every connection. A batch whose slopes or slip classes vary gives their defaults.
    """
    if family is None or isinstance(family, str):
        family = entries.keyword(family or "default", FAMILIES, "family")
    samples = entries.count(samples, "samples", 10)
    rng = np.random.default_rng(entries.count(seed, "seed", 0, 2**53))
    if isinstance(family, WTruss) and isinstance(family.slip, tuple):
        raise InputError('family: a table is by slip class; give "slip" as classes, not as three numbers')
    if slopes is None and isinstance(family, WTruss) and np.ptp(family.slope) > 0:
        slopes = (1 / np.linspace(1 / np.min(family.slope), 1 / np.max(family.slope), 6)).tolist()
    elif slopes is None:
        slopes = _DEFAULT_SLOPES
    if slips is None and isinstance(family, WTruss) and np.ndim(family.slip):
        slips = np.unique(family.slip).tolist()
    elif slips is None:
        slips = FAMILIES[family if isinstance(family, str) else "default"].slips
    rising = sorted({read_number("slope", slope) for slope in entries.sequence(slopes, "slopes")})
    slips = list(dict.fromkeys(map(slip_class, [slips] if isinstance(slips, str) else slips)))
    if not (0 < len(rising) <= 200 and slips):
        raise InputError("slopes: a table needs 1 to 200 slopes and at least one slip class; give them as lists")
    if isinstance(family, WTruss):
        columns = _listed(family)
    else:
        columns = _sampled(_named_ranges(family) if isinstance(family, str) else _ranges(family), samples, rng)
    table = _made_safe(_fit(columns, rising, slips), rng)
    return replace(table, safety=_safety(table, samples, rng))
