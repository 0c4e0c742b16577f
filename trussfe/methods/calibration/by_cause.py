"""The part of a table or a formula that is for design: bounds on a family's coefficients by cause, and their waste."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from trussfe.errors import InputError, warn
from trussfe.methods.calibration import family_search, waste, worst_case
from trussfe.methods.calibration.family_search import SIDES, BoundedCoefficients, Bounds, Excess
from trussfe.methods.calibration.truss_family import Batch, TrussFamily
from trussfe.methods.coefficients import causes
from trussfe.methods.coefficients.causes import CAUSES, PLACES
from trussfe.methods.hand.bay_statics import peak
from trussfe.model import entries
from trussfe.model.entries import Data

Array = np.ndarray
CauseBounds = dict[str, dict[str, tuple[float, float]]]
"""The low and the high coefficient, by cause and by place, as in `["ceiling"]["top_1_left"]`."""
NOT_FOR_DESIGN = (
    "It has no coefficients by cause, so it does not cover load factors, tight joints, one-sided snow or self-weight, "
    "and its moments can be lower than those that trussfe check designs for."
)
STARTS = 2
"""The number of climbs for each bound. A single cause varies more smoothly over a family than their sum does."""
_T = TypeVar("_T")
_ROUND_OFF = 1e-7
_WASTE_TRUSSES = 1000


class CauseEntry(NamedTuple):
    """The bay, the cause and the place that one pair of bounds is for."""

    bay: str
    cause: str
    place: str

    @property
    def at(self) -> str:
        return f"{self.bay}_{self.place}"


class ByCause(NamedTuple):
    entries: Sequence[CauseEntry]
    values: Array
    """The bounds by cell, side and entry, or a formula's factors along one more axis. NaN marks what a cell lacks."""
    search: waste.Record
    baseline: Mapping[str, waste.Ratio]
    """The waste of one envelope for the whole family."""


def _every_entry(family: TrussFamily, own: Iterable[str] = CAUSES) -> list[CauseEntry]:
    return [CauseEntry(bay, cause, place) for bay in family.bays for cause in own for place in PLACES]


def _frame_range(family: TrussFamily, own: Sequence[str], batch: Batch) -> Array:
    """The frame's least and greatest coefficients, by each entry of the causes `own`, and by truss."""
    found = family.measured(causes.coefficients(own), batch)
    return found.reshape(-1, len(SIDES), found.shape[-1]).swapaxes(0, 1)


def entries_of(family: TrussFamily, rng: Generator) -> list[CauseEntry]:
    """List the entries that a family needs. There are none, with a warning, if its trusses are not all linear.

    A bay has `within` only if a bar or a support holds it between its ends. Statics gives the other bays' peaks.
    """
    if not family.is_linear:
        cause = "its joints, supports or analysis are not linear, or its timber creeps beside metal"
        warn(f"truss: {cause}, so moments do not add up. {NOT_FOR_DESIGN}")
        return []
    batch = family.at(worst_case.sample_points(100 * len(list(family.parts(family.words))), len(family.free), rng))
    needs = (family.measured(causes.NEEDS, batch) > _ROUND_OFF).any(axis=-1)
    needed = {(family.bays[bay], causes.NEEDS.names[name]) for bay, name in np.argwhere(needs)}
    return [entry for entry in _every_entry(family) if {(entry.bay, entry.cause), (entry.bay, entry.place)} <= needed]


def tabulated(family: TrussFamily, own: Sequence[CauseEntry]) -> BoundedCoefficients:
    present = [cause for cause in CAUSES if any(entry.cause == cause for entry in own)]
    row_of = {entry: row for row, entry in enumerate(_every_entry(family, present))}
    rows = [row_of[entry] for entry in own]
    return BoundedCoefficients(
        [f"{entry.at}_{entry.cause}" for entry in own], lambda at: _frame_range(family, present, at)[:, rows]
    )


def _hand_moments(own: Sequence[CauseEntry], bounds: Array, bay: str, case: Mapping[str, Array]) -> dict[str, Array]:
    """The size of a bay's design moment at each place, worked as the page says, under `causes.DESIGN_CASE`."""
    sums: dict[str, Array] = {}
    for row, entry in enumerate(own):
        if entry.bay == bay and entry.cause != causes.SLIP_EITHER_WAY:
            terms = np.nan_to_num(bounds[:, row]) * case.get(entry.cause, case["top"])
            sums[entry.place] = sums.get(entry.place, 0.0) + np.sort(terms, axis=0)
    if "within" not in sums:
        load = case["own"]
        divisor = np.where(load == 0, 1.0, load)
        low, high = load * peak(sums["left"] / divisor, sums["right"] / divisor)
        sums["within"] = np.array([np.where(load > 0, high, low)])
    sizes = {place: np.abs(moments).max(axis=0) for place, moments in sums.items()}
    return sizes | {"within": np.max(list(sizes.values()), axis=0)}


def _waste(family: TrussFamily, own: Sequence[CauseEntry], bounds: Array, batch: Batch) -> dict[str, waste.Ratio]:
    """Measure the waste at each bay's two ends and at its largest moment, which may lie outside the support."""
    hand = []
    frame = []
    for bay, measured in zip(family.bays, family.measured(causes.DESIGN_CASE, batch), strict=True):
        case = dict(zip(causes.DESIGN_CASE.names, np.nan_to_num(measured), strict=True))
        sizes = _hand_moments(own, bounds, bay, case)
        hand += [sizes["left"], sizes["within"], sizes["right"]]
        frame += [case["left"], np.maximum(case["within"], case["outside"]), case["right"]]
    chords = [bay.partition("_")[0] for bay in family.bays for _ in range(3)]
    return waste.waste(-np.array(hand), np.array(hand), np.array(frame), np.ones((len(frame), 1)), chords)


def with_evidence(
    family: TrussFamily, own: Sequence[CauseEntry], values: Array, bounds: Bounds, last: Excess, rng: Generator
) -> ByCause:
    """Put the bounds by cause together with their waste, and the `last` search, which found no truss outside."""
    batch = family.at(rng.random((_WASTE_TRUSSES, len(family.free))))
    record = last.record(_waste(family, own, bounds(batch), batch))
    envelope = family_search.sampled_envelope(family, rng, tabulated(family, own))
    return ByCause(own, values, record, _waste(family, own, envelope[:, :, None], batch))


def bounds_by_name(own: Sequence[CauseEntry], bounds: Array) -> CauseBounds:
    """Name bounds that are by side and entry."""
    found: CauseBounds = {}
    for entry, (low, high) in zip(own, bounds.T.tolist(), strict=True):
        if np.isfinite(low):
            found.setdefault(entry.cause, {})[entry.at] = low, high
    return found


def _write_cell(own: Sequence[CauseEntry], cell: Array) -> Data:
    """Write one cell's bounds by cause, side and place."""
    found: Data = {}
    for side, values in zip(SIDES, cell, strict=True):
        for entry, value in zip(own, values, strict=True):
            if np.isfinite(value).all():
                found.setdefault(entry.cause, {}).setdefault(side, {})[entry.at] = (value + 0.0).tolist()
    return found


def _read_cell(
    given: object, family: TrussFamily, read: Callable[[object, str], _T], place: str
) -> dict[CauseEntry, list[_T]]:
    places = {f"{bay}_{name}": (bay, name) for bay in family.bays for name in PLACES}
    found = {}
    for cause, sides in entries.table(given, CAUSES, place).items():
        both = entries.table(sides, SIDES, f"{place}, {cause}", SIDES)
        low = entries.table(both["low"], places, f"{place}, {cause}, low")
        high = entries.table(both["high"], low, f"{place}, {cause}, high", list(low))
        for name in low:
            bay, at = places[name]
            found[CauseEntry(bay, cause, at)] = [read(side[name], f"{place}, {cause}, {name}") for side in (low, high)]
    every_bay_has = (causes.CEILING, causes.SELF_WEIGHT, *causes.SLIPS)
    needed = [entry._replace(place=end) for entry in found for end in ("left", "right")]
    needed += [entry._replace(cause=cause) for entry in found for cause in every_bay_has]
    if not found or not found.keys() >= set(needed):
        raise InputError(f"{place}: a coefficient is missing; calibrate it again")
    return found


def write(found: ByCause | None, rows: Sequence[Data]) -> Data:
    """The keys of a file that hold the rows, with their coefficients by cause, and the evidence for those."""
    if found is None:
        return {"rows": rows}
    cells = [_write_cell(found.entries, cell) for cell in found.values]
    return {
        "rows": [row | {"causes": cell} for row, cell in zip(rows, cells, strict=True)],
        "by_cause": {"search": found.search.to_dict(), "baseline": waste.write_ratios(found.baseline)},
    }


def read(
    evidence: object,
    rows: Sequence[Mapping[str, object]],
    family: TrussFamily,
    read_value: Callable[[object, str], float | list[float]],
) -> ByCause | None:
    """Read the bounds by cause from a file's rows and its key `by_cause`. An older file has none."""
    if evidence is None and not any("causes" in row for row in rows):
        return None
    keys = entries.table(evidence or {}, ("search", "baseline"), "by_cause", ("search", "baseline"))
    search = waste.Record.from_dict(keys["search"], "by_cause, search")
    baseline = waste.read_ratios(keys["baseline"], "by_cause, baseline")
    cells = [
        _read_cell(row.get("causes", {}), family, read_value, f"row {number}, causes")
        for number, row in enumerate(rows, 1)
    ]
    own = [entry for entry in _every_entry(family) if any(entry in cell for cell in cells)]
    lacking = np.full(np.shape(next(iter(cells[0].values()))), np.nan)
    values = np.array([[cell.get(entry, lacking) for entry in own] for cell in cells])
    return ByCause(own, values.swapaxes(1, 2), search, baseline)
