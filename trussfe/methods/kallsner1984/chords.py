"""The three chords of Källsner's truss as continuous beams on rigid supports: his steps 2 and 6."""

from collections.abc import Sequence
from typing import NamedTuple

from trussfe.methods.hand.continuous import Beam, Force, Patch, support_moments
from trussfe.methods.kallsner1984.frame import KallsnerTruss, plan_bays


class OnChords(NamedTuple):
    """Upward forces on the two chords at one heel: X_u and X_l."""

    top: float
    bottom: float


class Chords(NamedTuple):
    """The three chords as beams, with each top chord measured from its own heel."""

    top_left: Beam
    top_right: Beam
    bottom: Beam

    def moments(self) -> dict[str, float]:
        """Return the moments at the `JOINTS`."""
        top_left = support_moments(*self.top_left)
        top_right = support_moments(*self.top_right)
        bottom = support_moments(*self.bottom)
        return {"M2": top_left[1], "M4": top_right[1], "M7": bottom[1], "M6": bottom[2]}


def _evenly_loaded(bays: list[float], q: float) -> Beam:
    return Beam(bays, [Patch(i, q, 0.0, length) for i, length in enumerate(bays)])


def under_line_loads(t: KallsnerTruss) -> Chords:
    bays = plan_bays(t)
    return Chords(
        top_left=_evenly_loaded(bays.top, t.q_top + t.q_top_asymmetric),
        top_right=_evenly_loaded(bays.top, t.q_top - t.q_top_asymmetric),
        bottom=_evenly_loaded(bays.bottom, t.q_bottom),
    )


def under_bars(t: KallsnerTruss, forces: Sequence[OnChords]) -> Chords:
    """Load the chords with the bars' `forces` at the left and the right heel."""
    bays = plan_bays(t)
    feet = t.support_eccentricity
    heads = t.bar_heads

    def top_chord(side: int) -> Beam:
        """Load a top chord with a plumb force that has the same moment about the heel as the leaning bar's."""
        plumb = -forces[side].top * feet[side] / heads[side] if heads[side] else 0.0
        return Beam(bays.top, [Force(0, plumb, heads[side])])

    left = Force(0, -forces[0].bottom, feet[0])
    right = Force(2, -forces[1].bottom, bays.bottom[2] - feet[1])
    return Chords(top_chord(0), top_chord(1), Beam(bays.bottom, [left, right]))
