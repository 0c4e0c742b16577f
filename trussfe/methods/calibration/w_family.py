"""Families of W-trusses: the range of each parameter, as a unit cube for the search."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.methods.coefficients.w_truss import COEFFICIENTS, moment_coefficients
from trussfe.model.arithmetic import Value
from trussfe.trusses.slips import SLIP_CLASSES
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import SLIPS, WTruss, exist, values_of

Array = np.ndarray
Range = tuple[float, float]
CHORDS = ("top",) * 6 + ("bottom",) * 6
"""The chord of each of the twelve coefficients."""
RATIOS: dict[str, Callable[[WGeometry], Value]] = {
    "span_to_top_depth": lambda g: g.span / g.top_depth,
    "span_to_bottom_depth": lambda g: g.span / g.bottom_depth,
    "x1_share": lambda g: g.x1 / (0.5 * g.span - g.support_eccentricity),
    "x2_share": lambda g: g.x2 / (0.5 * g.span - g.support_eccentricity),
}
"""The ratios that describe a family besides the parameters themselves."""
_ROUND_OFF = 1e-5


def described(g: WGeometry) -> dict[str, Value]:
    return g._asdict() | {name: ratio(g) for name, ratio in RATIOS.items()}


def is_within(value: Value, limits: Range) -> Value:
    low, high = limits
    return (value >= low - _ROUND_OFF * abs(low)) & (value <= high + _ROUND_OFF * abs(high))


def range_text(limits: Range) -> str:
    low, high = limits
    return f"{low:.5g}" if low == high else f"{low:.5g} to {high:.5g}"


def outside_ranges(g: WGeometry, ranges: Mapping[str, Range], covered: str) -> dict[str, str]:
    """Word how each parameter of one truss lies outside its range. The words `covered` lead up to the range."""
    values = described(g)
    return {
        name: f"{name} is {values[name]:.5g}, and {covered} {range_text(limits)}"
        for name, limits in ranges.items()
        if not is_within(values[name], limits)
    }


def has_slip_class(g: WGeometry, name: str) -> Value:
    slips = SLIP_CLASSES[name]
    return (g.heel_slip == slips.heel) & (g.splice_slip == slips.splice) & (g.ridge_slip == slips.ridge)


class WTrussFamily(NamedTuple):
    """The W-trusses whose parameters and `RATIOS` are all in their ranges, with one of the slip classes."""

    ranges: Mapping[str, Range]
    slips: tuple[str, ...]

    @property
    def varied(self) -> list[str]:
        """The cube's axes. Where a depth has a ratio to the span, that is the axis."""
        names = [name for name, (low, high) in self.ranges.items() if low < high]
        names = [name for name in names if f"span_to_{name}" not in self.ranges]
        return names + ["slip"] * (len(self.slips) > 1)

    def _classes(self, points: Array) -> Array:
        share = points[:, -1] if len(self.slips) > 1 else np.zeros(len(points))
        return np.minimum(share * len(self.slips), len(self.slips) - 1).astype(int)

    def geometry(self, points: Array) -> WGeometry:
        shares = dict(zip(self.varied, points.T, strict=True))
        at_start = np.zeros(len(points))
        values = {name: low + (high - low) * shares.get(name, at_start) for name, (low, high) in self.ranges.items()}
        for depth in ("top_depth", "bottom_depth"):
            values[depth] = np.clip(values["span"] / values.pop(f"span_to_{depth}"), *self.ranges.get(depth, (0, None)))
        for distance in ("x1", "x2"):
            values[distance] = values.pop(f"{distance}_share") * (0.5 * values["span"] - values["support_eccentricity"])
        slips = np.array([SLIP_CLASSES[name] for name in self.slips])[self._classes(points)]
        values |= dict(zip(SLIPS, slips.T, strict=True))
        return WGeometry.of(values_of(WTruss()) | values)

    def truss_at(self, point: Array) -> dict[str, float | str]:
        """The keywords of `WTruss` for one point, of those that the family varies."""
        g = self.geometry(point[None])
        names = ["span", *(name.removeprefix("span_to_").removesuffix("_share") for name in self.varied)]
        values = {name: float(f"{getattr(g, name)[0]:.6g}") for name in names if name != "slip"}
        return {**values, "slip": self.slips[self._classes(point[None])[0]]}

    def changed(self, slips: tuple[str, ...] | None = None, **ranges: Range) -> "WTrussFamily":
        return WTrussFamily({**self.ranges, **ranges}, slips or self.slips)

    def _has_its_slip(self, g: WGeometry) -> Value:
        return np.any([has_slip_class(g, name) for name in self.slips], axis=0)

    def holds(self, g: WGeometry) -> Array:
        values = described(g)
        within = [is_within(values[name], limits) for name, limits in self.ranges.items()]
        return np.all(np.broadcast_arrays(self._has_its_slip(g), *within), axis=0)

    def outside(self, g: WGeometry) -> list[str]:
        """List how one truss lies outside the family."""
        found = list(outside_ranges(g, self.ranges, "the family has").values())
        if not self._has_its_slip(g):
            found.append(f"its slip is not that of the family's classes {', '.join(self.slips)}")
        return found


def scales_of(g: WGeometry) -> Array:
    """Return q90 l² for each of the twelve coefficients."""
    return np.repeat(np.broadcast_arrays(*g.bay_scales, *g)[:4], 3, axis=0)


def trusses_of(g: WGeometry, chosen: Array) -> WTruss:
    """Make a batch of the chosen trusses of a geometry."""
    values = {name: value[chosen] if np.ndim(value) else value for name, value in g._asdict().items()}
    slip = tuple(values.pop(name) for name in SLIPS)
    if not np.any(g.node_distance):
        del values["node_distance"]
    return WTruss(**values, slip=slip)


def frame_coefficients(g: WGeometry) -> Array:
    """Compute the frame's k_mom by coefficient and truss, with NaN for a truss that cannot be built."""
    real = exist(g)
    found = np.full((len(COEFFICIENTS), len(real)), np.nan)
    if real.any():
        found[:, real] = list(moment_coefficients(trusses_of(g, real)).values())
    return found


# Assumed: it spans the trusses of Riberholt's sections 3.3.1 to 3.3.6, within the limits of his section 4.1.
DEFAULT = WTrussFamily(
    {
        "span": (8000, 12000),
        "slope": (1 / 4, 1),
        "span_to_top_depth": (53, 69),
        "span_to_bottom_depth": (64, 80),
        "overhang": (300, 600),
        "support_eccentricity": (0, 200),
        "width": (50, 50),
        "web_depth": (75, 75),
        "e_chord": (7500, 9500),
        "e_web": (7200, 7200),
        "q_top": (1.31, 1.61),
        "q_bottom": (0.3, 0.5),
        "x1_share": (1 / 3, 1 / 3),
        "x2_share": (1 / 2, 1 / 2),
        "ridge_eccentricity": (1 / 6, 1 / 6),
        "connection_eccentricity": (0, 1),
    },
    ("A", "B", "C"),
)
# Assumed: the default family, today's thinner and stiffer timber, and Riberholt's own X2 = 1950 at a span of 8 m.
WIDE = DEFAULT.changed(
    ("none", "A", "B", "C"),
    span=(5000, 14000),
    span_to_top_depth=(45, 85),
    span_to_bottom_depth=(50, 90),
    overhang=(0, 700),
    width=(35, 50),
    web_depth=(70, 100),
    e_chord=(7500, 12000),
    e_web=(7000, 12000),
    q_top=(1.0, 2.5),
    q_bottom=(0.2, 0.6),
    x2_share=(0.48, 0.52),
    ridge_eccentricity=(0, 1 / 6),
)
FAMILIES = {"default": DEFAULT, "wide": WIDE}
"""The families that ship with trussfe, the narrowest first."""
