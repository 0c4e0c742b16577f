"""The chords as continuous beams under partial and point loads: the Swedish rule (Riberholt's section 4.1)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from trussfe.methods.hand import continuous
from trussfe.methods.riberholt1984 import lattice
from trussfe.methods.riberholt1984.lattice import StripLoad
from trussfe.trusses.w_frame import WGeometry


class LoadedBay(NamedTuple):
    """A bay on plan, with its partial loads and the end moments that the 0.8 rule gives them."""

    length: float
    loads: list[continuous.BayLoad]
    left: float
    right: float

    def peak(self, left: float, right: float, q: float = 0.0) -> float:
        """The largest moment, by statics, for the given end moments and a further uniform load `q`."""
        loads = [*self.loads, continuous.Patch(0, q, 0.0, self.length)]
        return continuous.bay_summary([self.length], loads, [left, right], 0)[1]

    def trough(self, left: float, right: float) -> float:
        """The least moment, for the given end moments."""
        reversed_loads = [
            load._replace(q=-load.q) if isinstance(load, continuous.Patch) else load._replace(force=-load.force)
            for load in self.loads
        ]
        return -self._replace(loads=reversed_loads).peak(-left, -right)

    def at(self, x: float, left: float, right: float) -> float:
        return continuous.bay_moment([self.length], self.loads, [left, right], 0, x)


def beam_points(g: WGeometry) -> dict[str, list[float]]:
    """The supports of each beam. The top chord ends at the ridge."""
    points = lattice.panel_points(g, g.support_eccentricity)
    return points | {"top": points["top"][:3]}


def swedish_moments(lengths: Sequence[float], loads: Sequence[continuous.BayLoad]) -> list[float]:
    """The reduced moment over each support."""
    return [continuous.SWEDISH_FACTOR * moment for moment in continuous.support_moments(lengths, loads)]


def loaded_bays(g: WGeometry, strips: Sequence[StripLoad]) -> list[LoadedBay]:
    bays = []
    for chord, points in lattice.panel_points(g, g.support_eccentricity).items():
        lengths = [b - a for a, b in pairwise(beam_points(g)[chord])]
        parts = [found for strip in strips if strip.chord == chord for found in lattice.split(strip, points)]
        loads: list[continuous.BayLoad] = []
        for bay, part in parts:
            if bay >= len(lengths):
                continue
            start, stop = part.start - points[bay], part.stop - points[bay]
            if stop > start:
                loads.append(continuous.Patch(bay, part.force / (stop - start), start, stop))
            else:
                loads.append(continuous.Force(bay, part.force, start))
        over = swedish_moments(lengths, loads)
        for bay in (0, 1):
            own = [load._replace(bay=0) for load in loads if load.bay == bay]
            bays.append(LoadedBay(lengths[bay], own, over[bay], over[bay + 1]))
    return bays
