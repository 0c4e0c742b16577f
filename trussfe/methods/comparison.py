"""The frame, Riberholt's method and Källsner's, side by side for one W-truss."""

import math
from dataclasses import dataclass, field
from typing import ClassVar

from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.methods.calibration.design_table import DesignTable
from trussfe.methods.coefficients.bays import bays_of, moments_in
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, frame_moments
from trussfe.methods.hand import hand_methods
from trussfe.methods.kallsner1984.frame import AtHeels, KallsnerTruss, framing_of
from trussfe.methods.kallsner1984.steps import kallsner
from trussfe.methods.riberholt1984 import simplified_method
from trussfe.methods.riberholt1984.estimate import Simplified, amounts
from trussfe.model.entries import Data
from trussfe.solver.batch.frames import answers
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import WTruss, single

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Comparison:
    """Moments in Nmm by method and place. A method leaves out the places that it gives nothing for."""

    moments: dict[str, dict[str, float]]
    notes: tuple[str, ...]
    """Remarks on where a method is outside its range, and where the models differ."""
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The least and the greatest moment of Riberholt's method, by place."""
    shortfall: dict[str, float] = field(default_factory=dict)
    """The amounts by which the frame lies outside those bounds, or above that method's moment in size, by place."""
    own_bounds: dict[str, dict[str, tuple[float, float]]] = field(default_factory=dict)
    """The least and the greatest moment of this project's "formula" and "three-moment" method, by place."""

    LABELS: ClassVar[dict[str, str]] = {
        "frame": "frame",
        "riberholt": "Riberholt's method",
        **hand_methods.LABELS,
        "kallsner": "Källsner's method",
        "kallsner_frame": "Källsner's frame",
    }

    def to_dict(self) -> Data:
        bounds = {place: list(pair) for place, pair in self.bounds.items()}
        own = {name: {place: list(pair) for place, pair in each.items()} for name, each in self.own_bounds.items()}
        found = {"moments": self.moments, "bounds": bounds, "own_bounds": own}
        return found | {"shortfall": self.shortfall, "notes": list(self.notes)}

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").show(late("report.methods.papers").comparison(self))


def kallsner_frame_moments(truss: KallsnerTruss) -> dict[str, float]:
    """The moments in the left half of Källsner's frame, at the places of the moment coefficients."""
    framing = framing_of(truss)
    answer = answers(truss.model(), ["load"], False)["load"]
    left_half = [bays_of(framing)[name] for name in ("top_1", "top_2", "bottom_1", "bottom_2")]
    moments = (moment for bay in left_half for moment in moments_in(framing, answer, bay))
    return dict(zip(COEFFICIENTS, moments, strict=True))


def _as_kallsner(g: WGeometry, wedge: AtHeels) -> KallsnerTruss:
    same = ("span", "width", "top_depth", "bottom_depth", "web_depth", "e_web", "support_eccentricity", "q_bottom")
    return KallsnerTruss(
        **{name: getattr(g, name) for name in same},
        pitch=math.degrees(math.atan(g.slope)),
        e_top=g.e_chord,
        e_bottom=g.e_chord,
        psi_top=0.5 - g.x2 / g.span,
        psi_bottom=0.5 - g.x1 / g.span,
        wedge=wedge,
        q_top=(g.q_top + g.q_top_right) / 2,
        q_top_asymmetric=(g.q_top - g.q_top_right) / 2,
    )


def _kallsner_notes(g: WGeometry, t: KallsnerTruss) -> list[str]:
    absent = {
        "joint slip": g.heel_slip or g.splice_slip or g.ridge_slip,
        "overhang": g.overhang,
        "eccentric ridge": g.ridge_eccentricity,
        "eccentric diagonals": g.connection_eccentricity,
        "attic load": g.q_attic,
        "node distance": g.node_distance,
    }
    heel = (
        "a fictitious bar over each support" if g.support_eccentricity else "no bar, as the supports are at the heels"
    )
    notes = [f"The models differ: the frame has rigid heels, and Källsner's has hinged heels and {heel}."]
    if missing := [name for name, value in absent.items() if value]:
        notes.append(f"Källsner's method and frame leave out this truss's {', '.join(missing)}.")
    if abs(t.psi_top - 1 / 4) > 0.02 or abs(t.psi_bottom - 1 / 3) > 0.02:
        notes.append("Källsner's method is outside its range: its formulas and constants are for bays of equal length.")
    if t.pitch < 14 - 1e-9:
        notes.append("Källsner's method is outside the range that it was checked in, which starts at a pitch of 14°.")
    return notes


def _shortfall(
    frame: dict[str, float], bounds: dict[str, tuple[float, float]], moments: dict[str, float]
) -> dict[str, float]:
    """Return how far the frame lies outside the `bounds` or above any `moments` in size, where not by round-off."""
    excess = {place: max(lower - frame[place], frame[place] - upper) for place, (lower, upper) in bounds.items()}
    excess |= {place: max(excess[place], abs(frame[place]) - abs(moment)) for place, moment in moments.items()}
    least = _ROUNDING * max(map(abs, frame.values()))
    return {place: amount for place, amount in excess.items() if amount > least}


def _riberholt_notes(frame: dict[str, float], hand: Simplified) -> list[str]:
    notes = [f"Riberholt's method is outside its range: {limit}." for limit in hand.outside]
    if short := _shortfall(frame, hand.bounds, hand.moments):
        notes.append(f"Riberholt's method falls short of this frame by {amounts(short)}.")
    else:
        notes.append("This frame lies within the bounds of Riberholt's method, and nowhere above its moments in size.")
    if turned := [place for place, moment in hand.moments.items() if moment * frame[place] < 0]:
        notes.append(f"Its moment has the opposite sign to the frame's at {', '.join(turned)}: design for both bounds.")
    if hand.section == "4.2":
        notes.append("Riberholt's section 4.2 applies.")
    elif hand.paper_bounds != hand.bounds and (short := _shortfall(frame, hand.paper_bounds, {})):
        notes.append(f"Without their margins, the paper's terms fall short of this frame by {amounts(short)}.")
    return [*notes, *hand.notes]


def compare(truss: WTruss, table: DesignTable | None = None, *, wedge: AtHeels = 0.0) -> Comparison:
    """Compare the frame with the hand methods. `table` is for Riberholt's, and `wedge` for the `KallsnerTruss`."""
    g = single(truss, "a comparison")
    attic = simplified_method.partial_strips(g, ())
    notes = []
    moments = {"frame": {name: float(value) for name, value in frame_moments(truss).items()}, "riberholt": {}}
    bounds = {}
    shortfall = {}
    try:
        found = simplified_method.by_table(truss, attic, table, section=None, way="interpolated")
    except InputError as error:
        notes.append(f"Riberholt's method is outside its range, and gives nothing ({error}).")
    else:
        moments["riberholt"] = found.moments
        bounds = found.bounds
        shortfall = _shortfall(moments["frame"], found.bounds, found.moments)
        notes += _riberholt_notes(moments["frame"], found)
    own_bounds = {}
    for method, label in hand_methods.LABELS.items() if min(g.bay_scales) > 0 else ():
        found = simplified_method.by_own_method(truss, attic, method)
        moments[method] = found.moments
        own_bounds[method] = found.bounds
        notes += [f"The {label} is outside its range: {limit}." for limit in found.outside[:1]]
        if short := _shortfall(moments["frame"], found.bounds, found.moments):
            notes.append(f"The {label} falls short of this frame by {amounts(short)}.")
    notes.append(hand_methods.CREDIT)
    own = _as_kallsner(g, wedge)
    moments |= {"kallsner": kallsner(own).moments, "kallsner_frame": kallsner_frame_moments(own)}
    return Comparison(moments, (*notes, *_kallsner_notes(g, own)), bounds, shortfall, own_bounds)
