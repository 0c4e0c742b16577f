"""The vibration of a room's floor, by EN 1995-1-1, 7.3.3. The floor hangs from the roof, so the whole frame is used."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.floor import limits as floor_limits
from trussfe.design.checks.floor import rules as rules
from trussfe.design.checks.floor.keys import FloorKeys
from trussfe.design.checks.floor.limits import Floor, Limits
from trussfe.design.checks.floor.response import FirstMode, first_mode, in_bending_only, with_shear, worst_sag
from trussfe.design.checks.floor.spans import FloorSpan, floor_spans
from trussfe.design.checks.protocol import Findings, LimitCheck
from trussfe.design.kinds import CheckedPart, CheckKind
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks.usual_loads import collars, has_room
from trussfe.design.results import CheckResult, OfThisSpan
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.bays import nodes_of
from trussfe.model.frame import Model
from trussfe.solver.analysis import is_nonlinear, solve_plan
from trussfe.solver.anchorages import Anchorage, linked
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.nonlinear import open_joints
from trussfe.solver.plan import Plan
from trussfe.solver.vibration.weights import weights_of, without_density

FLOOR_FREQUENCY = CheckKind("floor frequency", CheckedPart.FLOOR)
FLOOR_DEFLECTION = CheckKind("floor deflection", CheckedPart.FLOOR)
FLOOR_VELOCITY = CheckKind("floor velocity", CheckedPart.FLOOR)
_AT_REST = "permanent loads"
_UNDER_A_STEP = "1 kN on the floor"
_LEVEL = 0.05
"""The sine of the steepest slope that a floor may have."""


class FloorVibration(NamedTuple):
    findings: Findings = Findings()
    severity: float = 0.0
    """The largest utilisation, as if the rules applied at any frequency. It ranks floors that fail."""


def _under_collars(problem: DesignProblem) -> list[str]:
    """Find the room's floor: the bottom chord between the nearest members that stand on it beyond the collars."""
    model = problem.model
    above = [model.nodes[node][0] for bay in collars(problem) for node in bay.nodes]
    if not above:
        raise InputError('design, floor: no room is found, with a collar over a bottom chord; name its "members"')
    chord = {name: member for name, member in model.members.items() if member.role == "bottom"}
    on_chord = nodes_of(model, "bottom")
    others = (member for name, member in model.members.items() if name not in chord)
    feet = [model.nodes[node][0] for member in others for node in (member.start, member.end) if node in on_chord]
    left = max((x for x in feet if x <= min(above) + 1), default=-math.inf)
    right = min((x for x in feet if x >= max(above) - 1), default=math.inf)
    return [name for name in chord if left < sum(x for x, _ in model.ends(name)) / 2 < right]


def floor_members(problem: DesignProblem, keys: FloorKeys) -> list[str]:
    place = "design, floor, members"
    named = (entries.reference(name, problem.model.members, place, "member") for name in keys.members or ())
    floor = _under_collars(problem) if keys.members is None else list(dict.fromkeys(named))
    if not floor:
        raise InputError(f"{place}: the floor has none; name them")
    for name in floor:
        if abs(problem.direction(name)[1]) > _LEVEL:
            raise InputError(f'{place}: "{name}" is not level, so it is no floor; name those that are')
    return floor


def _spacing(model: Model, keys: FloorKeys) -> float:
    if keys.spacing is not None:
        return keys.spacing
    for key, given in model.to_dict().get("roof", {}).items():
        if key.casefold() == "spacing" and (spacing := FloorKeys.spacing.read(given, "roof")):
            return spacing
    raise InputError("design, floor: its mass per area needs the distance between trusses; add spacing = 600")


def _at_rest(model: Model) -> Model:
    """Return the structure as it stands under its permanent loads. A gap that they leave open restrains nothing."""
    if not is_nonlinear(model):
        return model
    factors = {case: 1.0 for case in model.cases if model.case_kinds[case].kind == "permanent"}
    if not factors:
        return open_joints.active_structure(model, open_joints.possible_openings(model))
    _, solution, _ = solve_plan(Plan(model, {_AT_REST: factors}, {}), pack_frame(model))
    return open_joints.active_structure(
        model, open_joints.openings(model, open_joints.joints_that_give(model), solution, 0)
    )


def _frequency_item(f1: float, limits: Limits, place: CheckResult) -> CheckResult:
    utilisation = math.nextafter(limits.least_frequency / f1, math.inf)  # It must be exceeded, not just reached.
    values = {"f1": f1, "f_least": limits.least_frequency}
    return CheckResult(FLOOR_FREQUENCY, place.member, place.at, _AT_REST, "7.3.3(1)", utilisation, "f_least/f1", values)


def _deflection_item(model: Model, span: FloorSpan, limits: Limits, k_amp: float | None) -> CheckResult:
    """Check the deflection under 1 kN.

    `k_amp` is the least that the deflection in bending alone is raised by, for shear and for slip in the joints.
    """
    sag = worst_sag(model, span.load_positions())
    w = sag.deflection
    values = {"share": limits.share, "w": w, "a": limits.a, "l": span.length}
    if k_amp:
        w = max(w, k_amp * worst_sag(in_bending_only(model), span.load_positions()).deflection)
        values |= {"w": w, "k_amp": k_amp}
    utilisation = limits.share * w / limits.a
    return CheckResult(
        FLOOR_DEFLECTION, sag.member, sag.at, _UNDER_A_STEP, "7.3.3(2)", utilisation, "share*w/a", values
    )


def _velocity_item(f1: float, m: float, limits: Limits, place: CheckResult, floor: Floor) -> CheckResult:
    """Check the velocity under a unit impulse. The result's values are in m and kg, as the code's formulas are."""
    l = floor.length / 1e3
    B = floor.keys.width / 1e3
    EI_b = floor.keys.stiffness_across / 1e3
    EI_l = rules.stiffness_along(f1, l, m)
    n40 = rules.modes_to_40(f1, l, B, EI_l, EI_b)
    v = rules.velocity(n40, m, B, l)
    utilisation = v / rules.velocity_limit(limits.b, f1, limits.damping)
    values = {"v": v, "b": limits.b, "f1": f1, "ζ": limits.damping, "n40": n40, "m": m, "B": B, "l": l}
    values |= {"EI_l": EI_l, "EI_b": EI_b}
    return CheckResult(
        FLOOR_VELOCITY, place.member, place.at, _AT_REST, "7.3.3(2)", utilisation, "v/b^(f1*ζ - 1)", values
    )


def _assumptions(floor: list[str], cases: list[str], mode: FirstMode, limits: Limits) -> Iterator[str]:
    added = f" and that of {entries.listing(cases, len(cases))}" if cases else " alone"
    yield (
        f"The floor is {entries.listing(floor, len(floor))}. It vibrates with the whole frame, which has its mean "
        f"stiffness in bending and in shear, and its own mass{added}. The velocity's values are in m and kg."
    )
    yield (
        f"The floor's limits: f1 over {limits.least_frequency:g} Hz, a = {limits.a:.3g} mm/kN and b = {limits.b:.4g} "
        f"in its longest span, with ζ = {limits.damping:g}. One truss takes {limits.share:.0%} of the 1 kN."
    )
    if mode.passed_over:
        yield "The floor's f1 is that of the lowest mode that moves it up and down. A sway of the roof does not count."


def _left_out(mode: FirstMode) -> Iterator[str]:
    if mode.frequency <= rules.LEAST_FREQUENCY:
        yield OfThisSpan("The floor's deflection under 1 kN and its velocity, as the rules do not apply at its f1.")
    if mode.passed_over:
        lower = ", ".join(f"{frequency:.3g}" for frequency in mode.passed_over)
        yield OfThisSpan(f"Vibration at {lower} Hz, which sways the frame or hardly moves the floor.")


def check_floor(problem: DesignProblem, anchorages: Sequence[Anchorage] = ()) -> FloorVibration:
    """Check the floor's vibration, if the settings ask for it. `anchorages` are the nail plates' springs in service."""
    keys = problem.settings.floor
    if keys is None:
        return FloorVibration()
    members = floor_members(problem, keys)
    spacing = _spacing(problem.model, keys)
    national = problem.settings.national
    weights = weights_of(problem.model)
    if weights.massless:
        raise InputError(
            f"{without_density(problem.model, weights.massless)}, which the floor's vibration needs; add it"
        )
    model = _at_rest(with_shear(linked(problem.model, anchorages)))
    mode = first_mode(model, pack_frame(model), weights, members)

    spans = floor_spans(model, members)
    floors = [Floor(keys, span.length, spacing) for span in spans]
    by_span = [floor_limits.limits_of(each, national) for each in floors]
    k_amp = national.use(AnnexKeys.floor_k_amp)
    deflections = [_deflection_item(model, *each, k_amp) for each in zip(spans, by_span, strict=True)]
    deflection = max(deflections, key=lambda item: round(item.utilisation, 9))
    # The longest span sets f1, and has the strictest limits.
    floor, limits = max(zip(floors, by_span, strict=True), key=lambda each: each[0].length)
    whole_length = sum(span.length for span in spans)
    mass_per_area = mode.mass / (whole_length * spacing / 1e6)
    if has_room(problem):  # The roof carries the floor, so the whole room moves in its first mode.
        floor = floor._replace(length=whole_length)

    frequency = _frequency_item(mode.frequency, limits, deflection)
    every = frequency, deflection, _velocity_item(mode.frequency, mass_per_area, limits, deflection, floor)
    rules_apply = mode.frequency > rules.LEAST_FREQUENCY
    warnings = weights.doubts.copy()
    if not rules_apply:
        warnings.append(
            f"the floor's f1 of {mode.frequency:.3g} Hz is not over {rules.LEAST_FREQUENCY:g} Hz, so the rules of "
            "7.3.3 do not apply; stiffen it, or have it specially investigated"
        )
    findings = Findings(
        results=every if rules_apply else (frequency,),
        assumptions=tuple(_assumptions(members, weights.cases, mode, limits)),
        not_checked=tuple(_left_out(mode)),
        less_safe=tuple(floor_limits.less_safe(limits, floor, national)),
        warnings=tuple(warnings),
    )
    return FloorVibration(findings, severity=max(item.utilisation for item in every))


class FloorCheck(LimitCheck):
    """The results of a floor's check, with its remarks for the verdict."""

    def findings(self, analysis: DesignAnalysis) -> Findings:
        return check_floor(self.problem, analysis.loaded.anchorages).findings
