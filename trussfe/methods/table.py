"""A design table of moment coefficients: what it holds, how it is read, and its file."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from trussfe._lazy import late
from trussfe.disk import PathLike
from trussfe.errors import InputError, located
from trussfe.methods.coefficients import COEFFICIENTS
from trussfe.methods.eccentricity import PRINTED_K_M
from trussfe.model import document, entries, units
from trussfe.model.units import fraction
from trussfe.trusses.slips import slip_class
from trussfe.trusses.w_keys import NUMBERS
from trussfe.trusses.w_truss import WTruss

CONNECTIONS = ("central", "eccentric")
BOUNDS = ("lower", "upper")
# What describes a family besides the parameters themselves.
RATIOS = {
    "span_to_top_depth": lambda g: g.span / g.top_depth,
    "span_to_bottom_depth": lambda g: g.span / g.bottom_depth,
    "x1_share": lambda g: g.x1 / (0.5 * g.span - g.support_eccentricity),
    "x2_share": lambda g: g.x2 / (0.5 * g.span - g.support_eccentricity),
}
_KIND = "k_mom table"
_IS_PEAK = np.array([name.endswith("max") for name in COEFFICIENTS])


class Safety(NamedTuple):
    """The table's moment over the frame's, in size, on trusses that the table was not fitted to.

    It covers the sections where the frame's moment is at least a quarter of the largest in the bay.
    """

    trusses: int
    sections: int
    unsafe_share: float
    ratios: Mapping[str, float]
    """By percentile: "0", "1", "5", "50", "95" and "100"."""
    worst: Mapping[str, Any]
    """The truss and the section of the least ratio."""


def described(truss: WTruss) -> dict[str, Any]:
    g = truss._geometry()
    return g._asdict() | {name: ratio(g) for name, ratio in RATIOS.items()}


@dataclass(frozen=True, eq=False)
class DesignTable:
    """The envelope of k_mom over a family of W-trusses, by slope, slip class and connection.

    All values are computed.
    """

    slopes: tuple[float, ...]
    slips: tuple[str, ...]
    family: Mapping[str, tuple[float, float]]
    """The least and greatest value of each parameter that the table was fitted to."""
    safety: Safety | None
    _bounds: np.ndarray
    """By slip, connection, bound, coefficient and slope."""
    _k_m: np.ndarray
    """By slip, factor and slope."""

    def _slip(self, slip: str) -> int:
        return self.slips.index(entries.keyword(slip_class(slip), self.slips, "table", "calibrated slip class"))

    def _between_slopes(self, values: np.ndarray, slope: Any) -> np.ndarray:
        slope = units.slope(slope, "slope") if np.ndim(slope) == 0 else np.asarray(slope, float)
        if not np.all((slope >= self.slopes[0] * (1 - 1e-9)) & (slope <= self.slopes[-1] * (1 + 1e-9))):
            raise InputError(
                f"slope: the table covers {self.slopes[0]:.4g} to {self.slopes[-1]:.4g}, and does not extrapolate; "
                "calibrate one for this slope, or use the frame"
            )
        rows = [np.interp(slope, self.slopes, row) for row in values.reshape(-1, len(self.slopes))]
        return np.reshape(rows, (*values.shape[:-1], *np.shape(slope)))

    def _range(self, slope: Any, slip: str, eccentricity: Any) -> np.ndarray:
        central, eccentric = self._between_slopes(self._bounds[self._slip(slip)], slope)
        return central + (eccentric - central) * eccentricity

    def bounds(self, slope: Any, slip: str = "A", eccentricity: float = 0.0) -> dict[str, tuple[Any, Any]]:
        """The least and the greatest of each coefficient, linear in `slope` and in `eccentricity` from 0 to 1."""
        lower, upper = self._range(slope, slip, fraction(eccentricity, "eccentricity"))
        return dict(zip(COEFFICIENTS, zip(lower, upper, strict=True), strict=True))

    def coefficients(self, slope: Any, slip: str = "A", eccentricity: float = 0.0) -> dict[str, Any]:
        """The design values: in a bay the greatest, and at a node whichever bound is larger in size."""
        values = governing(*self._range(slope, slip, fraction(eccentricity, "eccentricity")))
        return dict(zip(COEFFICIENTS, values if values.ndim > 1 else values.tolist(), strict=True))

    def eccentricity_factors(self, slope: Any, slip: str = "A") -> dict[str, Any]:
        """The family's median k_M."""
        values = self._between_slopes(self._k_m[self._slip(slip)], slope)
        return dict(zip(PRINTED_K_M, values if values.ndim > 1 else values.tolist(), strict=True))

    def outside(self, truss: WTruss) -> list[str]:
        """How one truss lies outside the family, in which case the table's safety is unknown."""
        truss._single("a comparison with the table's family")
        values = described(truss)
        return [
            f"{name} is {values[name]:.4g}, and the table was fitted to {f'{low:.4g} to ' * (low != high)}{high:.4g}"
            for name, (low, high) in self.family.items()
            if not low - 1e-3 * abs(low) <= values[name] <= high + 1e-3 * abs(high)
        ]

    def to_dict(self) -> dict[str, Any]:
        def named(names: Any, values: np.ndarray, *deeper: Any) -> dict[str, Any]:
            return {
                n: named(deeper[0], v, *deeper[1:]) if deeper else v.tolist()
                for n, v in zip(names, values, strict=True)
            }

        data = {"format": document.FORMAT, "kind": _KIND, "slopes": list(self.slopes)}
        data |= {"family": {name: list(pair) for name, pair in self.family.items()}}
        data |= {"safety": self.safety._asdict()} if self.safety else {}
        k_mom = named(self.slips, self._bounds, CONNECTIONS, BOUNDS, COEFFICIENTS)
        return data | {"k_mom": k_mom, "k_M": named(self.slips, self._k_m, PRINTED_K_M)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> DesignTable:
        if entries.mapping(data, "top level").get("kind") != _KIND:
            raise InputError("top level: it is not a k_mom table; make one with `trussfe table --output FILE`")
        needed = ("format", "kind", "slopes", "family", "k_mom", "k_M")
        keys = entries.table(data, (*needed, "safety"), "top level", needed)
        document.check_format(keys["format"])

        def row(given: Any, place: str, length: int | None) -> list[float]:
            return [units.quantity(v, units.NUMBER, place) for v in entries.sequence(given, place, length)]

        def nested(given: Any, place: str, names: Any, *deeper: Any) -> list[Any]:
            own = entries.table(given, names, place, names)
            return [
                nested(own[n], f"{place}, {n}", *deeper) if deeper else row(own[n], f"{place}, {n}", len(slopes))
                for n in names
            ]

        slopes, slips = (
            row(keys["slopes"], "slopes", None),
            [slip_class(s, "k_mom") for s in entries.mapping(keys["k_mom"], "k_mom")],
        )
        bounds = np.array(nested(keys["k_mom"], "k_mom", slips, CONNECTIONS, BOUNDS, COEFFICIENTS))
        if not bounds.size or (np.diff([0, *slopes]) <= 0).any() or (bounds[:, :, 0] > bounds[:, :, 1]).any():
            raise InputError("k_mom: its slopes or bounds are missing or out of order; calibrate the table again")
        family = entries.table(keys["family"], (*NUMBERS, *RATIOS), "family")
        ranges: Any = {name: tuple(row(pair, f"family, {name}", 2)) for name, pair in family.items()}
        safety = _read_safety(keys["safety"]) if "safety" in keys else None
        return cls(
            tuple(slopes),
            tuple(slips),
            ranges,
            safety,
            bounds,
            np.array(nested(keys["k_M"], "k_M", slips, PRINTED_K_M)),
        )

    def save(self, path: PathLike) -> None:
        """Write it as JSON or TOML."""
        late("io.data").write_data(path, self.to_dict())

    @classmethod
    def load(cls, path: PathLike) -> DesignTable:
        data = late("io.data").read_data(path)
        with located(path):
            return cls.from_dict(data)

    @staticmethod
    @cache
    def default() -> DesignTable:
        """The table that ships with trussfe, which `calibrate_table()` reproduces."""
        return DesignTable.from_dict(
            json.loads((resources.files("trussfe.methods") / "default_table.json").read_text("utf-8"))
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DesignTable) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"<DesignTable: slopes {self.slopes[0]:.3g} to {self.slopes[-1]:.3g}, slips {', '.join(self.slips)}>"

    def _repr_html_(self) -> str:
        return late("report.notebook").show(late("report.methods").design_table(self))


def _read_safety(given: object) -> Safety:
    keys = entries.table(given, Safety._fields, "safety", Safety._fields)
    ratios = {
        p: units.quantity(v, units.NUMBER, "safety, ratios")
        for p, v in entries.mapping(keys["ratios"], "safety").items()
    }
    counts = (entries.count(keys[key], f"safety, {key}", 0, 10**12) for key in ("trusses", "sections"))
    share = fraction(keys["unsafe_share"], "safety, unsafe_share")
    return Safety(next(counts), next(counts), share, ratios, entries.mapping(keys["worst"], "safety, worst"))


def governing(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    is_peak = _IS_PEAK.reshape(-1, *[1] * (lower.ndim - 1))
    return np.where(is_peak | (upper > -lower), upper, lower)
