"""Källsner's W-truss (CIB-W18/17-14-3): its description and its frame model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.model.keys import Number
from trussfe.solver.results.result import CaseResult, Result, solved_model
from trussfe.trusses import wedge
from trussfe.trusses.framing import Framing
from trussfe.trusses.roof import Roof
from trussfe.trusses.spec import read_spec

JOINTS = ("M2", "M4", "M7", "M6")
"""The moments at the left and right T-joint, and at the left and right K-joint."""
AtHeels = float | str | Sequence[float | str]
"""A length for both heels, or for the left and the right one."""
_KINDS = {
    **dict.fromkeys(("span", "width", "top_depth", "bottom_depth", "web_depth"), units.LENGTH),
    **dict.fromkeys(("e_top", "e_bottom", "e_web"), units.STRESS),
    "pitch": units.ANGLE,
}
_AT_HEEL = Number(units.LENGTH, least=0, plausible=(5, 10_000), unit_settles=True)
_LINE_LOADS = ("q_top", "q_top_asymmetric", "q_bottom")


def _pair(given: AtHeels, name: str) -> tuple[float, float]:
    left, right = entries.sequence(given, name, 2) if entries.is_sequence(given) else (given, given)
    return _AT_HEEL.read_with_warnings(left, name), _AT_HEEL.read_with_warnings(right, name)


@dataclass(frozen=True, kw_only=True)
class KallsnerTruss:
    """A symmetric W-truss with hinged chords and a fictitious bar at each support. The paper states no sizes.

    Loads are downwards and per length on plan. A length at the heels is one value, or (left, right).
    """

    span: Value = 9000.0
    pitch: Value = 14.0
    width: Value = 50.0
    top_depth: Value = 150.0
    bottom_depth: Value = 125.0
    web_depth: Value = 75.0
    e_top: Value = 8400.0
    e_bottom: Value = 8400.0
    e_web: Value = 8400.0
    psi_top: Value = 1 / 4
    """The distance on plan from the heel to the T-joint, over the span: ψ_u."""
    psi_bottom: Value = 1 / 3
    support_eccentricity: Value = 0.0
    wedge: Value = 0.0
    """The length along the top chord from the heel to the wedge's end. With 0, the bar is plumb over the support."""
    wedge_depth: Value = None
    """The wedge's depth square to the top chord, which is by default that chord's depth."""
    q_top: Value = 1.61
    q_top_asymmetric: Value = 0.0
    """The load that is added on the left slope, and taken off on the right."""
    q_bottom: Value = 0.4

    def __post_init__(self) -> None:
        own = self.__dict__
        own.update({name: units.positive(own[name], kind, name) for name, kind in _KINDS.items()})
        own.update({name: units.quantity(own[name], units.LINE_LOAD, name) for name in _LINE_LOADS})
        own.update({name: units.slope(own[name], name) for name in ("psi_top", "psi_bottom")})
        own.update({name: _pair(own[name], name) for name in ("support_eccentricity", "wedge")})
        if self.wedge_depth is not None:
            own["wedge_depth"] = units.positive(self.wedge_depth, units.LENGTH, "wedge_depth")
        if not (0 < self.psi_top < 0.5 and 0 < self.psi_bottom < 0.5 and self.pitch <= 80):
            raise InputError("psi_top, psi_bottom, pitch: one is out of range; give 0 to 0.5, and up to 80 degrees")
        if (
            max(self.bar_heads) >= self.psi_top * self.span
            or max(self.support_eccentricity) >= self.psi_bottom * self.span
        ):
            raise InputError("support_eccentricity, wedge: the bar passes the first panel point; make them smaller")

    def replace(self, **changes: AtHeels | None) -> "KallsnerTruss":
        return replace(self, **changes)

    @property
    def bar_heads(self) -> tuple[float, float]:
        """The distance ξ L on plan from each heel to the head of its bar, by the rules of 14° and 50 mm."""
        sizes = self.wedge_depth or self.top_depth, self.top_depth, self.bottom_depth
        slope = math.tan(math.radians(self.pitch))
        left, right = (
            wedge.bar_head(slope, foot, length, *sizes) if length else foot
            for foot, length in zip(self.support_eccentricity, self.wedge, strict=True)
        )
        return left, right

    def model(self) -> Model:
        """The frame, with its loads in the one case "load"."""
        framing = framing_of(self)
        roof = Roof(framing, {})
        left = self.q_top + self.q_top_asymmetric
        right = self.q_top - self.q_top_asymmetric
        roof.on_slopes("load", "permanent", (-left, -right), projected=True)
        roof.on_ceiling("load", "permanent", self.q_bottom)
        return framing.model

    def solve(self) -> Result:
        return self.model().solve()


class PlanBays(NamedTuple):
    """Lengths on plan: those of a top chord from its heel, and those of the bottom chord."""

    top: list[float]
    bottom: list[float]


def plan_bays(t: KallsnerTruss) -> PlanBays:
    top = t.psi_top * t.span
    bottom = t.psi_bottom * t.span
    return PlanBays([top, t.span / 2 - top], [bottom, t.span - 2 * bottom, bottom])


def framing_of(t: KallsnerTruss) -> Framing:
    """The frame without loads."""
    model = Model("Källsner's W-truss")
    bays = plan_bays(t)
    keys = {name: f"{getattr(t, name)!r} mm" for name, kind in _KINDS.items() if kind is units.LENGTH}
    for role in ("top", "bottom", "web"):
        model.add_material(role, getattr(t, f"e_{role}"))
        keys[f"{role}_timber"] = role
    layout = {
        "top_points": [bays.top[0], t.span - bays.top[0]],
        "bottom_points": [bays.bottom[0], t.span - bays.bottom[0]],
        "support_eccentricity": t.support_eccentricity,
    }
    fixed = {"type": "fink", "pitch": t.pitch, "slip": "none", "splices": [], "heel_joint": "hinge"}
    spec = read_spec(keys | fixed | {key: [f"{x!r} mm" for x in places] for key, places in layout.items()})
    left, right = (
        head if foot > 1e-5 * t.span else 0.0 for head, foot in zip(t.bar_heads, t.support_eccentricity, strict=True)
    )
    return Framing(model, spec, (left, right))


def joint_moments(case: CaseResult) -> dict[str, float]:
    ending = {
        member.end: name for name, member in solved_model(case).members.items() if member.role in ("top", "bottom")
    }
    return {
        joint: case.members[ending[node]].end.M for joint, node in zip(JOINTS, ("t1", "t3", "b1", "b2"), strict=True)
    }
