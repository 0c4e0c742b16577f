"""A design table of moment coefficients: what it holds, how it is read, and its file."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.methods.calibration.stored import Stored, read_number, read_row, shipped_data
from trussfe.methods.calibration.w_family import FAMILIES, RATIOS, WTrussFamily, has_slip_class, outside_ranges
from trussfe.methods.calibration.waste import Record, design_values
from trussfe.methods.calibration.widening import OUTWARDS
from trussfe.methods.coefficients.eccentricity import PRINTED_K_M
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.model import document, entries, units
from trussfe.model.arithmetic import Value
from trussfe.model.entries import Data, GivenData
from trussfe.model.quantities import FRACTION
from trussfe.trusses.slips import slip_class
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_keys import NUMBERS
from trussfe.trusses.w_truss import WTruss, single

CONNECTIONS = ("central", "eccentric")
BOUNDS = ("lower", "upper")
UNSEARCHED = (
    "This table was only sampled, and never searched for its worst truss, so how far the frame may lie outside it is "
    "unknown. Calibrate it again."
)
_KIND = "k_mom table"


class Safety(NamedTuple):
    """The table's moment over the frame's, in size, on trusses that the table was not fitted to.

    It covers the sections where the frame's moment is at least a quarter of the largest in the bay.
    """

    trusses: int
    sections: int
    unsafe_share: float
    ratios: Mapping[str, float]
    """The ratio by percentile: "0", "1", "5", "50", "95" and "100"."""
    worst: GivenData
    """The truss and the section of the least ratio."""


@dataclass(frozen=True, eq=False)
class DesignTable(Stored):
    """The envelope of k_mom over a family of W-trusses, by slope, slip class and connection.

    All values are computed.
    """

    slopes: tuple[float, ...]
    slips: tuple[str, ...]
    family: Mapping[str, tuple[float, float]]
    """The least and greatest value of each parameter that the table was fitted to."""
    safety: Safety | None
    _bounds: np.ndarray
    """The bounds on k_mom, by slip, connection, bound, coefficient and slope."""
    _k_m: np.ndarray
    """The factors k_M, by slip, factor and slope."""
    search: Record | None = None
    """The record of the search for a truss outside the bounds. A table that an earlier release saved has had none."""

    def _slip(self, slip: str) -> int:
        return self.slips.index(entries.keyword(slip_class(slip), self.slips, "table", "calibrated slip class"))

    def _between_slopes(self, values: np.ndarray, slope: ArrayLike) -> np.ndarray:
        wanted = units.slope(slope, "slope") if np.ndim(slope) == 0 else np.asarray(slope, float)
        if not np.all((wanted >= self.slopes[0] * (1 - 1e-9)) & (wanted <= self.slopes[-1] * (1 + 1e-9))):
            raise InputError(
                f"slope: the table covers {self.slopes[0]:.4g} to {self.slopes[-1]:.4g}, and does not extrapolate; "
                "calibrate one for this slope, or use the frame"
            )
        weights = np.array([np.interp(wanted, self.slopes, one) for one in np.eye(len(self.slopes))])
        return np.tensordot(values, weights, axes=1)

    def _range(self, slope: ArrayLike, slip: str, eccentricity: float | np.ndarray) -> np.ndarray:
        central, eccentric = self._between_slopes(self._bounds[self._slip(slip)], slope)
        return central + (eccentric - central) * eccentricity

    def bounds(self, slope: ArrayLike, slip: str = "A", eccentricity: float = 0.0) -> dict[str, tuple[Value, Value]]:
        """The least and the greatest of each coefficient, linear in `slope` and in `eccentricity` from 0 to 1."""
        lower, upper = self._range(slope, slip, FRACTION.read(eccentricity, "eccentricity"))
        return dict(zip(COEFFICIENTS, zip(lower, upper, strict=True), strict=True))

    def coefficients(self, slope: ArrayLike, slip: str = "A", eccentricity: float = 0.0) -> dict[str, Value]:
        """The design values: in a bay the greatest, and at a node whichever bound is larger in size."""
        values = design_values(*self._range(slope, slip, FRACTION.read(eccentricity, "eccentricity")))
        return dict(zip(COEFFICIENTS, values if values.ndim > 1 else values.tolist(), strict=True))

    def eccentricity_factors(self, slope: ArrayLike, slip: str = "A") -> dict[str, Value]:
        """The family's median k_M."""
        values = self._between_slopes(self._k_m[self._slip(slip)], slope)
        return dict(zip(PRINTED_K_M, values if values.ndim > 1 else values.tolist(), strict=True))

    def outside(self, truss: WTruss) -> list[str]:
        """List how one truss lies outside the family, in which case the table's safety is unknown."""
        return list(outside_family(self, truss).values())

    def to_dict(self) -> Data:
        data = {"format": document.FORMAT, "kind": _KIND, "slopes": list(self.slopes)}
        data |= {"family": {name: list(pair) for name, pair in self.family.items()}}
        data |= {"safety": self.safety._asdict()} if self.safety else {}
        data |= {"search": self.search.to_dict()} if self.search else {}
        k_mom = _named(self._bounds, [self.slips, CONNECTIONS, BOUNDS, COEFFICIENTS])
        return data | {"k_mom": k_mom, "k_M": _named(self._k_m, [self.slips, PRINTED_K_M])}

    @classmethod
    def from_dict(cls, data: GivenData) -> DesignTable:
        if entries.mapping(data, "top level").get("kind") != _KIND:
            raise InputError("top level: it is not a k_mom table; make one with `trussfe table --output FILE`")
        needed = ("format", "kind", "slopes", "family", "k_mom", "k_M")
        keys = entries.table(data, (*needed, "safety", "search"), "top level", needed)
        document.check_format(keys["format"])

        slopes = read_row(keys["slopes"], "slopes", None)
        slips = [slip_class(slip, "k_mom") for slip in entries.mapping(keys["k_mom"], "k_mom")]
        bounds = _read_array(keys["k_mom"], "k_mom", [slips, CONNECTIONS, BOUNDS, COEFFICIENTS], len(slopes))
        if not bounds.size or (np.diff([0, *slopes]) <= 0).any() or (bounds[:, :, 0] > bounds[:, :, 1]).any():
            raise InputError("k_mom: its slopes or bounds are missing or out of order; calibrate the table again")
        family = entries.table(keys["family"], (*NUMBERS, *RATIOS), "family")
        pairs = {name: read_row(pair, f"family, {name}", 2) for name, pair in family.items()}
        ranges = {name: (least, greatest) for name, (least, greatest) in pairs.items()}
        safety = _read_safety(keys["safety"]) if "safety" in keys else None
        k_m = _read_array(keys["k_M"], "k_M", [slips, PRINTED_K_M], len(slopes))
        search = Record.from_dict(keys["search"]) if "search" in keys else None
        return cls(tuple(slopes), tuple(slips), ranges, safety, bounds, k_m, search)

    @staticmethod
    @cache
    def default(family: str = "default") -> DesignTable:
        """The table that ships for the "default" or the "wide" family, which `calibrate_table(family)` reproduces."""
        return DesignTable.from_dict(shipped_data(f"{entries.keyword(family, FAMILIES, 'family')}_table"))

    def __eq__(self, other: object) -> bool:
        """Compare two tables without their searches' records, as the path that a search takes depends on round-off."""
        return isinstance(other, DesignTable) and self.to_dict() | {"search": 0} == other.to_dict() | {"search": 0}

    def __repr__(self) -> str:
        return f"<DesignTable: slopes {self.slopes[0]:.3g} to {self.slopes[-1]:.3g}, slips {', '.join(self.slips)}>"

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.papers").design_table(self))


def outside_family(table: DesignTable, truss: WTruss) -> dict[str, str]:
    """Word how each parameter of one truss lies outside the table's family."""
    return outside_ranges(
        single(truss, "a comparison with the table's family"), table.family, "the table was fitted to"
    )


def family_of(table: DesignTable) -> WTrussFamily:
    """The family of trusses that the table claims to hold."""
    axes = {"slope": (table.slopes[0], table.slopes[-1]), "connection_eccentricity": (0.0, 1.0)}
    return WTrussFamily({**table.family, **axes}, table.slips)


def bounds_of(table: DesignTable, g: WGeometry) -> np.ndarray:
    """Return k_mom by bound, coefficient and truss, each truss with its own slope, slip and eccentricity."""
    found = np.full((len(BOUNDS), len(COEFFICIENTS), len(g.slope)), np.nan)
    for slip in table.slips:
        if (own := has_slip_class(g, slip)).all():
            return table._range(g.slope, slip, g.connection_eccentricity)
        if own.any():
            found[..., own] = table._range(g.slope[own], slip, g.connection_eccentricity[own])
    if np.isnan(found).any():
        raise InputError(f"slip: the table has the classes {entries.listing(table.slips)}; give one, or use the frame")
    return found


def widened(table: DesignTable, amounts: np.ndarray) -> DesignTable:
    """Widen a table by amounts that are by slip, bound, coefficient and slope."""
    outwards = OUTWARDS[:, None, None]
    return replace(table, _bounds=(table._bounds + (outwards * amounts)[:, None]).round(10) + 0.0)


def _named(values: np.ndarray, axes: Sequence[Collection[str]]) -> object:
    """An array as tables within tables. `axes` has the names along each axis but the last."""
    if not axes:
        return values.tolist()
    return {name: _named(part, axes[1:]) for name, part in zip(axes[0], values, strict=True)}


def _read_array(given: object, place: str, axes: Sequence[Collection[str]], length: int) -> np.ndarray:
    """Read an array from tables within tables, as `_named` writes them."""
    if not axes:
        return np.array(read_row(given, place, length))
    table = entries.table(given, axes[0], place, axes[0])
    return np.array([_read_array(table[name], f"{place}, {name}", axes[1:], length) for name in axes[0]])


def _read_safety(given: object) -> Safety:
    keys = entries.table(given, Safety._fields, "safety", Safety._fields)
    ratios = {p: read_number(v, "safety, ratios") for p, v in entries.mapping(keys["ratios"], "safety").items()}
    trusses = entries.count(keys["trusses"], "safety, trusses", 0, 10**12)
    sections = entries.count(keys["sections"], "safety, sections", 0, 10**12)
    share = FRACTION.read(keys["unsafe_share"], "safety, unsafe_share")
    return Safety(trusses, sections, share, ratios, entries.mapping(keys["worst"], "safety, worst"))
