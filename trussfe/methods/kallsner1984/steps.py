"""Källsner's seven steps for the moments in a W-truss (CIB-W18/17-14-3). It solves no frame.

The scan's formulas of steps 4 and 5 are damaged; these are restored. Pairs are for the left and the right heel.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.methods.hand import continuous
from trussfe.methods.kallsner1984.chords import OnChords, under_bars, under_line_loads
from trussfe.methods.kallsner1984.frame import JOINTS, KallsnerTruss
from trussfe.methods.kallsner1984.yielding import PRINTED, YieldingConstants

Pair = tuple[float, float]


class KallsnerSteps(NamedTuple):
    """The values of Källsner's steps, in N and Nmm. Moments are sagging positive, by joint: M2, M4, M7 and M6."""

    step1_reactions: Pair
    step2_moments: dict[str, float]
    """The moments of the chords on rigid supports, under the line loads."""
    step3_moments: dict[str, float]
    """The moments that are added as the joints yield under the line loads."""
    step4_bar_forces: Pair
    """The vertical part X of each bar's compression from the line loads."""
    step5_shares: tuple[OnChords, OnChords]
    """The shares (X_u, X_l) in which each heel's reaction divides between the chords."""
    step6_forces: tuple[OnChords, OnChords]
    """The forces (X_u + X, X_l - X) on the chords at each heel."""
    step6_moments: dict[str, float]
    step7_moments: dict[str, float]
    """The moments that are added as the joints yield under step 6's forces."""
    joint_moments: dict[str, float]
    """The sum of steps 2, 3, 6 and 7."""
    moments: dict[str, float]
    """The moments in the left half, at the places of the moment coefficients."""
    moments_right: dict[str, float]
    """The moments in the right half, from its support inwards."""


class _Heel(NamedTuple):
    """The values of one heel that steps 4 and 5 need."""

    eta: float
    """The distance from the heel to the support, over the span: η."""
    top_place: float
    """The place of the bar's head in the top chord's first bay, ξ/ψ_u."""
    bottom_place: float
    """The place of the bar's foot in the bottom chord's first bay, η/ψ_l."""
    top_stiffness: float
    """The top chord's stiffness, E h³ cos α."""
    bottom_stiffness: float
    """The bottom chord's stiffness, E h³."""
    q_top: float


def _heel(t: KallsnerTruss, side: int) -> _Heel:
    eta = t.support_eccentricity[side] / t.span
    xi = t.bar_heads[side] / t.span
    return _Heel(
        eta=eta,
        top_place=xi / t.psi_top,
        bottom_place=eta / t.psi_bottom,
        top_stiffness=t.e_top * t.top_depth**3 * math.cos(math.radians(t.pitch)),
        bottom_stiffness=t.e_bottom * t.bottom_depth**3,
        q_top=t.q_top - t.q_top_asymmetric if side else t.q_top + t.q_top_asymmetric,
    )


def _reactions(t: KallsnerTruss) -> Pair:
    """Return the reactions at the supports (step 1)."""
    left, right = t.support_eccentricity
    total = (t.q_top + t.q_bottom) * t.span
    about_right_support = total * (t.span / 2 - right) + t.q_top_asymmetric * t.span**2 / 4
    first = about_right_support / (t.span - left - right)
    return first, total - first


def _bar_force(t: KallsnerTruss, heel: _Heel) -> float:
    """Return the force X that makes both chords deflect alike at the bar (step 4)."""
    if not heel.eta:
        # A support under the heel has no bar. Near the heel X grows without bound, while its moment X η stays finite.
        return 0.0

    def sag(q: float, psi: float, at: float) -> float:
        return q * t.span * psi**3 * (1 - 3 * at**2 + 2 * at**3)

    def give(psi: float, at: float) -> float:
        return psi * (1 - at) ** 2 * (1 - (1 + at) ** 2 / 8)

    top_sag = sag(heel.q_top, t.psi_top, heel.top_place) / heel.top_stiffness
    bottom_sag = sag(t.q_bottom, t.psi_bottom, heel.bottom_place) / heel.bottom_stiffness
    top_give = give(t.psi_top, heel.top_place) / heel.top_stiffness
    bottom_give = give(t.psi_bottom, heel.bottom_place) / heel.bottom_stiffness
    return (top_sag - bottom_sag) / (16 * heel.eta * (top_give + bottom_give))


def _shares(t: KallsnerTruss, heel: _Heel, reaction: float) -> OnChords:
    """Divide the reaction between the chords in the ratio X_u / X_l (step 5)."""
    a = heel.top_place
    b = heel.bottom_place
    top_give = (1 - a) ** 2 - t.psi_top * (1 - a**2) ** 2 / 2
    bottom_give = (1 - b) ** 2 - t.psi_bottom * (1 - b**2) ** 2 / (3.5 - 3 * t.psi_bottom)
    ratio = heel.top_stiffness / heel.bottom_stiffness * t.psi_bottom / t.psi_top * bottom_give / top_give
    return OnChords(top=reaction * ratio / (1 + ratio), bottom=reaction / (1 + ratio))


def _yielding(
    t: KallsnerTruss, top: Sequence[float], bottom: Sequence[float], left: Sequence[float], right: Sequence[float]
) -> dict[str, float]:
    """Return Σ c q (h / sin α)² (steps 3 and 7), from each chord's constants c and each half's loads q."""
    sine = math.sin(math.radians(t.pitch))

    def moment(constants: Sequence[float], loads: Sequence[float], depth: float) -> float:
        return sum(c * load for c, load in zip(constants, loads, strict=True)) * (depth / sine) ** 2

    return {
        "M2": moment(top, left, t.top_depth),
        "M4": moment(top, right, t.top_depth),
        "M7": moment(bottom, left, t.bottom_depth),
        "M6": moment(bottom, right, t.bottom_depth),
    }


def _joint_loads(t: KallsnerTruss, forces: OnChords, foot: float) -> list[float]:
    """Return step 7's load -X η / (ψ L) on each chord at one heel."""
    return [-forces.top * foot / (t.psi_top * t.span**2), -forces.bottom * foot / (t.psi_bottom * t.span**2)]


def _half(
    t: KallsnerTruss, forces: Sequence[OnChords], t_joint: float, k_joint: float, far_k_joint: float
) -> dict[str, float]:
    """The left half's moments, by statics from those at its joints."""
    lines = under_line_loads(t)
    bars = under_bars(t, forces)

    def two_bays(line: continuous.Beam, bar: continuous.Beam, over: list[float]) -> list[float]:
        loads = line.loads + bar.loads
        outer = continuous.bay_summary(line.bays, loads, over, 0, t.support_eccentricity[0])
        inner = continuous.bay_summary(line.bays, loads, over, 1)
        return [*outer, *inner]

    top = two_bays(lines.top_left, bars.top_left, [0.0, t_joint, 0.0])
    bottom = two_bays(lines.bottom, bars.bottom, [0.0, k_joint, far_k_joint, 0.0])
    return dict(zip(COEFFICIENTS, top + bottom, strict=True))


def kallsner(truss: KallsnerTruss, constants: YieldingConstants = PRINTED) -> KallsnerSteps:
    """Apply Källsner's method, with the printed constants or with those of `kallsner_constants`."""
    t = truss
    reactions = _reactions(t)
    step2 = under_line_loads(t).moments()

    left_loads = [t.q_top, t.q_top_asymmetric, t.q_bottom]
    right_loads = [t.q_top, -t.q_top_asymmetric, t.q_bottom]
    step3 = _yielding(t, constants.step3_top, constants.step3_bottom, left_loads, right_loads)

    heels = _heel(t, 0), _heel(t, 1)
    bar_forces = _bar_force(t, heels[0]), _bar_force(t, heels[1])
    shares = _shares(t, heels[0], reactions[0]), _shares(t, heels[1], reactions[1])

    left = OnChords(shares[0].top + bar_forces[0], shares[0].bottom - bar_forces[0])
    right = OnChords(shares[1].top + bar_forces[1], shares[1].bottom - bar_forces[1])
    step6 = under_bars(t, (left, right)).moments()

    from_left = _joint_loads(t, left, t.support_eccentricity[0])
    from_right = _joint_loads(t, right, t.support_eccentricity[1])
    step7 = _yielding(t, constants.step7_top, constants.step7_bottom, from_left + from_right, from_right + from_left)

    total = {joint: step2[joint] + step3[joint] + step6[joint] + step7[joint] for joint in JOINTS}
    mirrored = t.replace(
        support_eccentricity=t.support_eccentricity[::-1], wedge=t.wedge[::-1], q_top_asymmetric=-t.q_top_asymmetric
    )
    return KallsnerSteps(
        step1_reactions=reactions,
        step2_moments=step2,
        step3_moments=step3,
        step4_bar_forces=bar_forces,
        step5_shares=shares,
        step6_forces=(left, right),
        step6_moments=step6,
        step7_moments=step7,
        joint_moments=total,
        moments=_half(t, (left, right), total["M2"], total["M7"], total["M6"]),
        moments_right=_half(mirrored, (right, left), total["M4"], total["M6"], total["M7"]),
    )
