"""The report's first page, which stands alone."""

from collections.abc import Iterator
from functools import partial

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.supports.check import anchorages, reactions
from trussfe.design.kinds import CheckedPart
from trussfe.design.problem import DesignProblem
from trussfe.design.production.plate_list import joint_labels
from trussfe.design.results import Check
from trussfe.model.shown_units import KN, KNM
from trussfe.plot import shop
from trussfe.report.analysis import results
from trussfe.report.blocks import Block, PageSection, Table, by_columns
from trussfe.report.calculation.reactions import uplift
from trussfe.report.design import verdict
from trussfe.report.design.findings import flagged_ratio, plate_size, results_about
from trussfe.report.design.labels import size_of
from trussfe.report.pages import html
from trussfe.report.subject import Subject
from trussfe.solver.search.governing import pressure
from trussfe.trusses.spec import read_spec
from trussfe.trusses.truss import Truss

_ROLES = {"top": "top chord", "bottom": "bottom chord", "web": "webs", None: "members"}


def _plate_sizes(check: Check) -> str:
    labels = joint_labels(check.plates)
    joints: dict[str, list[str]] = {}
    for plate in check.plates:
        joints.setdefault(plate_size(plate), []).append(labels[plate.name])
    return "; ".join(f"{size} at {', '.join(own)}" for size, own in joints.items())


def _description(subject: Subject) -> str:
    model = subject.model
    kind = "Plane frame"
    if isinstance(subject.source, Truss):
        spec = read_spec(subject.source.to_dict()["truss"])
        centres = f", at {spec.spacing:g} mm centres" if spec.spacing else ""
        kind = f"{spec.type.capitalize()} truss of {spec.span:g} mm span{centres}"
    parts = []
    for role, called in _ROLES.items():
        sizes = dict.fromkeys(size_of(model, each.section) for each in model.members.values() if each.role == role)
        if sizes:
            parts.append(f"{called} {' and '.join(sizes)}")
    sentences = [f"{kind}: {'; '.join(parts)}."]
    if check := subject.check:
        if check.plates:
            sentences.append(f"Nail plates, on both faces: {_plate_sizes(check)}.")
        sentences.append(f"Checked by {check.code}, with the annex {check.annex}.")
    return " ".join(sentences)


def _utilisations(check: Check) -> Table:
    groups = {
        "timber": results_about(check, CheckedPart.TIMBER),
        "bearings": results_about(check, CheckedPart.BEARING),
        "nail plates": [plate.items[0] for plate in check.plates],
        "fasteners": results_about(check, CheckedPart.JOINT),
        "deflection": results_about(check, CheckedPart.DEFLECTION),
    }
    for item in results_about(check, CheckedPart.FLOOR, CheckedPart.FRAME):
        groups.setdefault(item.check, []).append(item)
    columns = {name: [flagged_ratio(max(item.utilisation for item in own))] for name, own in groups.items() if own}
    return by_columns("", {"": ["Greatest utilisation"], **columns})


def _design_reactions(analysis: DesignAnalysis) -> Table:
    def shown(value: float, unit: float) -> str:
        return f"{value / unit:.3g}" if value else "none"

    held = anchorages(analysis.model, analysis.reacting)
    supports = analysis.model.supports
    down = [pressure(supports[node], reactions(analysis.reacting.solution, node)[:2]).max() for node in supports]
    columns = {
        "support": list(supports),
        "at x, mm": [f"{analysis.model.nodes[node][0]:.0f}" for node in supports],
        "downwards, kN": [f"{max(force, 0.0) / KN.size:.2f}" for force in down],
        "uplift, kN": [shown(each.uplift, KN.size) for each in held],
        "sideways, kN": [shown(each.thrust, KN.size) for each in held],
    }
    if any(each.moment for each in held):
        columns["moment, kNm"] = [shown(each.moment, KNM.size) for each in held]
    return by_columns("", columns)


def _reactions(subject: Subject) -> PageSection:
    envelope = subject.result.envelope()
    analysis = subject.analysis
    if analysis is None:
        return PageSection("Reactions", [results.reaction_table(envelope), uplift(envelope, None)])
    blocks: list[Block] = [_design_reactions(analysis)]
    if any(support.angle for support in analysis.model.supports.values()):
        blocks.append("On an inclined support, downwards and uplift are square to its face.")
    return PageSection("Greatest design reactions, on one frame", [*blocks, uplift(envelope, analysis)])


def _bracing(check: Check, problem: DesignProblem) -> Iterator[str]:
    model = problem.model
    settings = problem.settings
    roles = {model.members[name].role for name in problem.timbers}
    yield "Every support, and every joint at which the timber is held in its plane, must be held sideways too."
    if "top" in roles:
        yield f"Top chord: battens at most {settings.batten_spacing:g} mm apart."
    if "bottom" in roles:
        spacing = settings.ceiling_bracing
        where = f"at most {spacing:g} mm apart" if spacing else "at each panel point"
        yield f"Bottom chord: restraints {where}."
    if "web" in roles:
        spacing = settings.web_bracing
        yield f"Webs: restraints at most {spacing:g} mm apart." if spacing else "Webs: held at their ends."
    if own := [f"{name} {spacing:g} mm" for name in problem.timbers if (spacing := problem.own(name).bracing)]:
        yield f"These have restraints of their own, at most so far apart: {', '.join(own)}."
    if check.bracing:
        force = max(each.point_force for each in check.bracing)
        yield f"A single restraint takes up to {force / KN.size:.3g} kN, by {problem.code.bracing_rule}."
    if stiffnesses := [each.stiffness for each in check.bracing if each.stiffness]:
        yield f"It needs a stiffness of up to {max(stiffnesses):.0f} N/mm."
    if along := [each for each in check.bracing if each.line_load and each.deflection_limit]:
        load = max(each.line_load or 0.0 for each in along)
        limit = min(each.deflection_limit or 0.0 for each in along)
        trusses = "each truss that it holds" if settings.braced_trusses == 1 else f"{settings.braced_trusses} trusses"
        yield f"The bracing in the roof's plane takes {load:.3g} kN/m from {trusses}, and may deflect {limit:.3g} mm."


def _recalled_rules(check: Check) -> list[str]:
    """A sentence that names the checks whose rules are recalled, if there are any."""
    items = [*check.items, *(item for plate in check.plates for item in plate.items)]
    checks = sorted({item.check for item in items if item.check.recalled})
    sentence = f"Rules of these checks are recalled, so hold them against the standard: {'; '.join(checks)}."
    return [sentence] if checks else []


def opening(subject: Subject) -> dict[str, object]:
    """The values that the report's layout sets on its first page."""
    check = subject.check
    dimensioned = partial(shop.dimensioned, subject.model, check.plates if check else ())
    sections = [_reactions(subject)]
    if check and subject.problem:
        sections.append(PageSection("Bracing that the check relies on", [" ".join(_bracing(check, subject.problem))]))
        sections.append(PageSection("Not checked", [list(check.not_checked)]))
    return {
        "project": subject.model.project,
        "description": _description(subject),
        "drawing": html.drawn(subject.model, [dimensioned], "The timber to scale, with dimensions in mm"),
        "verdict": verdict.outcome(check) if check else subject.why_unchecked,
        "caveats": [*verdict.caveats(check), *_recalled_rules(check)] if check else [],
        "utilisations": [_utilisations(check)] if check else [],
        "checked": check is not None,
        "failed": subject.fails,
        "front_sections": sections,
    }
