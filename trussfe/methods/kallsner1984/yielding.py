"""Källsner's constants for the yielding of the joints (his steps 3 and 7): as printed, and found again by the frame."""

import math
from typing import NamedTuple

from trussfe.methods.kallsner1984.chords import Chords, OnChords, under_bars, under_line_loads
from trussfe.methods.kallsner1984.frame import KallsnerTruss, framing_of, joint_moments
from trussfe.model import units
from trussfe.model.frame import Model


class YieldingConstants(NamedTuple):
    """The 14 numbers of steps 3 and 7, for M2 and M7; M4 and M6 mirror them.

    Those of step 3 multiply q_u1, q_u2 and q_l. Those of step 7 multiply X_u and X_l of the near and the far heel.
    """

    step3_top: tuple[float, ...]
    step3_bottom: tuple[float, ...]
    step7_top: tuple[float, ...]
    step7_bottom: tuple[float, ...]


PRINTED = YieldingConstants(
    (0.548, 0.208, 0.519), (0.276, 0.188, 0.290), (1.17, 0.97, 0.34, 0.45), (0.77, 0.80, 0.01, 0.08)
)


def kallsner_constants(truss: KallsnerTruss | None = None, *, eta: float | None = None) -> YieldingConstants:
    """The 14 constants from the frame: its joint moments less those of chords on rigid supports.

    By default they are for 14° and equal sections. Step 7 multiplies X η/ψ, the share of a force that a simply
    supported bay hands to the joint, so its constants are for a force on the joint. With `eta` they are for a force
    that far from the heel, as a fraction of the span. That includes the chord's continuity, and brings the method
    closer to the frame.
    """
    t = truss or KallsnerTruss(bottom_depth=150.0, web_depth=150.0)
    t = t.replace(support_eccentricity=0.0, wedge=0.0, q_top=0.0, q_top_asymmetric=0.0, q_bottom=0.0)
    propped = t if eta is None else t.replace(support_eccentricity=units.positive(eta, units.NUMBER, "eta") * t.span)

    step3 = []
    for name in ("q_top", "q_top_asymmetric", "q_bottom"):
        loaded = t.replace(**{name: 1.0})
        step3.append(_yielding(t, loaded.model(), under_line_loads(loaded), 1.0))

    step7 = []
    unloaded = OnChords(0.0, 0.0)
    for near in (True, False):
        for chord, psi, unit in (("top", t.psi_top, OnChords(1.0, 0.0)), ("bottom", t.psi_bottom, OnChords(0.0, 1.0))):
            share = eta or psi
            x = t.span * (share if near else 1 - share)
            framing = framing_of(t)
            segment = framing.segment_at(chord, x)
            framing.model.add_point_load(segment.name, framing.along(segment, x), 1.0)
            rigid = under_bars(propped, (unit, unloaded) if near else (unloaded, unit))
            step7.append(_yielding(t, framing.model, rigid, -t.span * psi / share))

    return YieldingConstants(
        step3_top=tuple(each["M2"] for each in step3),
        step3_bottom=tuple(each["M7"] for each in step3),
        step7_top=tuple(each["M2"] for each in step7),
        step7_bottom=tuple(each["M7"] for each in step7),
    )


def _yielding(t: KallsnerTruss, model: Model, rigid: Chords, scale: float) -> dict[str, float]:
    """Return the constants (M_frame - M_rigid) (sin α / h)², times `scale`."""
    frame = joint_moments(model.solve()["load"])
    beams = rigid.moments()
    sine = math.sin(math.radians(t.pitch))
    depths = {"M2": t.top_depth, "M7": t.bottom_depth}
    return {joint: (frame[joint] - beams[joint]) * sine**2 * scale / depth**2 for joint, depth in depths.items()}
