"""Measuring the simplified method's margins on the batch kernel."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.methods.calibration.w_calibration import default_trusses
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, bay_moments, frame_moments
from trussfe.methods.hand import continuous
from trussfe.methods.riberholt1984 import lattice
from trussfe.methods.riberholt1984.chord_beams import beam_points, swedish_moments
from trussfe.methods.riberholt1984.lattice import StripLoad
from trussfe.methods.riberholt1984.margins import SLIPS, SLOPE_BANDS, SUPPORT_BANDS, ZONES
from trussfe.methods.riberholt1984.simplified_method import over_support
from trussfe.model.arithmetic import Value
from trussfe.solver.batch import runner
from trussfe.solver.batch.frames import answers
from trussfe.trusses.w_frame import WGeometry, w_model
from trussfe.trusses.w_truss import WTruss, geometry_of

Array = np.ndarray
_ENDS = [i for i, name in enumerate(COEFFICIENTS) if not name.endswith("max")]
_OVER_SUPPORT = [COEFFICIENTS.index("bay1_left"), COEFFICIENTS.index("bay3_left")]
_MEMBERS = {
    "top": ("top_1_left", "top_2_left", "top_2_right", "top_1_right"),
    "bottom": ("bottom_3_left", "bottom_4", "bottom_3_right"),
}
_SHAPE = ("span", "slope", "support_eccentricity", "top_depth", "bottom_depth", "e_chord", "connection_eccentricity")
_STATIONS = np.linspace(1e-6, 1 - 1e-6, 21)
"""The places of the load, as shares of its bay."""
_RESERVE = 0.03
"""The share of its width that each range is widened by, for what lies between the trusses and stations tried."""
_DECIMALS = 6


class _UnitLoad(NamedTuple):
    """A batch job: the twelve moments from a unit load in one bay, and nothing else."""

    chord: str
    bay: int
    outputs: Sequence[str] = COEFFICIENTS

    @property
    def key(self) -> str:
        return repr(self)

    def __call__(self, values: Sequence[Value], traced: bool) -> Sequence[Value]:
        *shape, share = values
        truss = WTruss(q_top=0.0, q_bottom=0.0, overhang=0.0, slip="none", **dict(zip(_SHAPE, shape, strict=True)))
        g = geometry_of(truss)
        inset = g.support_eccentricity
        start, stop = lattice.panel_points(g, inset)[self.chord][self.bay : self.bay + 2]
        x = start + share * (stop - start)
        along = x - start if self.bay else x
        model = w_model(g, lean=True)
        model.add_point_load(_MEMBERS[self.chord][self.bay], along * (g.secant if self.chord == "top" else 1), -1.0)
        right_reaction = (x - inset) / (g.span - 2 * inset)
        model.add_point_load("bottom_3_left", inset, 1 - right_reaction)
        model.add_point_load("bottom_3_right", g.plan_bays[2], right_reaction)
        return bay_moments(g, answers(model, ["load"], traced)["load"])


def _moments(truss: WTruss) -> Array:
    return np.array(list(frame_moments(truss).values()))


def _influence(truss: WTruss, chord: str, bay: int) -> Array:
    """The frame's moments from a unit load, by place, station and truss."""
    inputs = [np.asarray(getattr(truss, name)) for name in _SHAPE]
    return runner.run(_UnitLoad(chord, bay), [*inputs, _STATIONS[:, None]], (len(_STATIONS), *truss.shape))


def _far_slope(truss: WTruss) -> Array:
    """The frame's moments from a unit line load on the far slope, by place and truss."""
    return _moments(truss.replace(q_top_right=truss.q_top + 1)) - _moments(truss)


def _range(values: Array) -> Array:
    """The least and the greatest for each index of the first axis."""
    flat = values.reshape(len(values), -1)
    return np.array([flat.min(axis=1), flat.max(axis=1)])


def _with_reserve(ranges: Array) -> Array:
    """Widen ranges by the reserve, and round them outwards. The bounds are on the last axis but one."""
    low, high = np.moveaxis(ranges, -2, 0) * 10**_DECIMALS
    reserve = _RESERVE * (high - low)
    return np.stack([np.floor(low - reserve), np.ceil(high + reserve)], axis=-2) / 10**_DECIMALS + 0.0


def _beyond_swedish_rule(truss: WTruss) -> Array:
    g = geometry_of(truss)
    ranges = []
    for chord, bay in ZONES:
        excess = _influence(truss, chord, bay)[_ENDS]
        lengths = [b - a for a, b in pairwise(beam_points(g)[chord])]
        if bay < len(lengths):
            over = swedish_moments(lengths, [continuous.Force(bay, 1.0, _STATIONS[:, None] * lengths[bay])])
            first = 0 if chord == "top" else 4
            for end, support in enumerate((0, 1, 1, 2), first):
                excess[end] -= over[support]
        ranges.append(_range(excess / g.span))
    return np.array([*ranges, _range(_far_slope(truss)[_ENDS] / g.span**2)])


def _swedish_rule(slopes: tuple[float, float], rng: np.random.Generator) -> Array:
    """Measure the 0.8 rule's margins: linear in the connection's eccentricity, and widened to hold those between."""
    truss = default_trusses(200, rng, slope=slopes)
    shares = np.linspace(0, 1, 5)
    found = np.array([_beyond_swedish_rule(truss.replace(connection_eccentricity=share)) for share in shares])
    off_line = found - np.linspace(found[0], found[-1], len(shares))
    widening = np.stack([off_line[:, :, 0].min(axis=0), off_line[:, :, 1].max(axis=0)], axis=1)
    return _with_reserve(found[[0, -1]] + widening)


def _section_4_2(insets: tuple[float, float], rng: np.random.Generator) -> tuple[Array, Array]:
    ranges = {"slope": (SLOPE_BANDS[0][0], SLOPE_BANDS[-1][1]), "connection_eccentricity": (0.0, 1.0)}
    truss = default_trusses(1000, rng, support_eccentricity=insets, **ranges)
    whole = np.broadcast_arrays(*geometry_of(truss))
    singles = [WGeometry(*values) for values in np.transpose(whole).tolist()]

    def hand(g: WGeometry, strips: Sequence[StripLoad]) -> Array:
        return np.array(list(over_support(g, lattice.normal_forces(g, strips, g.support_eccentricity)).values()))

    def at_node(g: WGeometry, chord: str, node: int) -> Array:
        x = lattice.panel_points(g, g.support_eccentricity)[chord][node]
        return hand(g, [StripLoad(chord, 1.0, x, x)]) - hand(g, [])

    def far_slope(g: WGeometry) -> Array:
        return hand(g, lattice.uniform_strips(g._replace(q_top_right=1.0))[1:2]) - hand(g, [])

    uniform = np.transpose([hand(g, lattice.uniform_strips(g)) for g in singles])
    scale = truss.q_top * truss.span**2
    by_slip = [_range((_moments(truss.replace(slip=slip))[_OVER_SUPPORT] - uniform) / scale) for slip in SLIPS]
    by_zone = []
    for chord, bay in ZONES:
        left, right = (np.transpose([at_node(g, chord, node) for g in singles])[:, None] for node in (bay, bay + 1))
        by_lever_rule = left + (right - left) * _STATIONS[:, None]
        by_zone.append(_range((_influence(truss, chord, bay)[_OVER_SUPPORT] - by_lever_rule) / truss.span))
    far = _far_slope(truss)[_OVER_SUPPORT] - np.transpose([far_slope(g) for g in singles])
    by_zone.append(_range(far / truss.span**2))
    return _with_reserve(np.array(by_slip)), _with_reserve(np.array(by_zone))


def measure(seed: int = 1984) -> dict[str, Array]:
    """The frame less the hand method, at the default family's corners and on random trusses within it.

    "swedish_rule" is by slope band, connection, zone, bound and end of a bay, over P L. A last zone stands for a line
    load on the far slope, over q L². "section_4_2" is by support band, slip class, bound and chord, over q_top L², and
    "section_4_2_loads" has zones for slip classes.
    """
    rng = np.random.default_rng(seed)
    uniform, loads = zip(*(_section_4_2(band, rng) for band in SUPPORT_BANDS), strict=True)
    return {
        "swedish_rule": np.array([_swedish_rule(band, rng) for band in SLOPE_BANDS]),
        "section_4_2": np.array(uniform),
        "section_4_2_loads": np.array(loads),
    }
