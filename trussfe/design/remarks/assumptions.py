"""The assumptions of a check, stated so that "passed" claims no more than was done."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from string import digits

from trussfe.actions.annex_keys import VARIABLE_KINDS
from trussfe.actions.factors import HOLDING_DOWN, WEATHER
from trussfe.actions.patterns import loaded_places
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.codes.protocol import Bearing
from trussfe.design.problem import GAMMA_M_ACCIDENTAL, DesignProblem
from trussfe.design.remarks import annex_use
from trussfe.design.remarks.unconservative_settings import WIDEST_SHARING
from trussfe.model import editing, entries
from trussfe.model.parts import RIGID, Strain


def _held_nodes(problem: DesignProblem) -> list[str]:
    """The nodes at which the runs end, but for free ends."""
    runs = [problem.unbraced[name] for name in problem.timbers]
    held = {node for run in runs for node in (run.nodes[0], run.nodes[-1]) if node not in run.free_ends}
    return [node for node in problem.model.nodes if node in held]


def _abridged(cases: Iterable[str]) -> str:
    """List the names of cases, with three or more that are numbered in a row as "wind_left_1 to 12"."""
    parts = []
    for stem, alike in groupby(cases, lambda case: case.rstrip(digits)):
        run = list(alike)
        counted = len(run) > 2 and run == [f"{stem}{number + 1}" for number in range(len(run))]
        parts += [f"{run[0]} to {len(run)}"] if counted else run
    return ", ".join(parts)


def _by_duration(analysis: DesignAnalysis) -> str:
    cases: dict[str, list[str]] = {}
    for name, case in analysis.loaded.combiner.kinds.items():
        if case.kind in (*VARIABLE_KINDS, "accidental"):
            cases.setdefault(analysis.loaded.combiner.factors.duration_of(case), []).append(name)
    return "; ".join(f"{duration} for {_abridged(names)}" for duration, names in cases.items())


def _of_strains(problem: DesignProblem) -> Iterator[str]:
    model = problem.model
    for case in dict.fromkeys(load.case for load in model.loads if isinstance(load, Strain)):
        kind = model.case_kinds[case].kind
        if kind == "climate":
            yield f'The strains of "{case}" may act or not, and creep does not relax the forces that they cause.'
        else:
            yield f'The strains of "{case}" combine and creep as {kind} load. If they come and go, use "climate".'


def _of_people(problem: DesignProblem, analysis: DesignAnalysis) -> Iterator[str]:
    combiner = analysis.loaded.combiner
    made = editing.derivation_of(problem.model).kinds
    if made.get("imposed") == "imposed" and combiner.kinds["imposed"].kind == "imposed":
        yield "The case \"imposed\" is taken as a floor's load, and not as a roof's."
    if problem.settings.roof_with_weather or not any(case.kind in WEATHER for case in combiner.kinds.values()):
        return
    if any(case.kind == "roof" and name not in combiner.in_loft for name, case in combiner.kinds.items()):
        yield "People on the roof act apart from snow and wind."
    if combiner.in_loft:
        yield f"People in the loft act with snow and wind: {', '.join(combiner.in_loft)}."


def _of_loads(problem: DesignProblem, analysis: DesignAnalysis) -> Iterator[str]:
    factors = problem.settings
    combiner = analysis.loaded.combiner
    yield (
        f"Service class {problem.settings.service_class}. Combinations by {factors.rule}, with γ_G {factors.gamma_G:g} "
        f"or {factors.gamma_G_favourable:g} on all permanent load at once, and γ_Q {factors.gamma_Q:g}."
    )
    if factors.rule == "6.10ab" and not factors.national.annex.is_eurocode:
        in_610a = "ψ0 of each variable load" if factors.variable_in_610a else "permanent load alone"
        yield f"6.10a has {in_610a}, and 6.10b has γ_G {factors.gamma_G * factors.xi:g}."
    if (factors.K_FI, factors.K_FI_variable) != (1, 1):
        yield f"K_FI is {factors.K_FI:g} on permanent load, and {factors.K_FI_variable:g} on variable load."
    if combiner.arrangement.permanent_parts:
        yield (
            f"For uplift, permanent load takes {combiner.on_overturning:g} where it overturns and {HOLDING_DOWN:g} "
            "where it holds. That rule is recalled."
        )
    yield from _of_people(problem, analysis)
    if durations := _by_duration(analysis):
        yield f"Load durations: {durations}."
    if exclusive := [_abridged(group) for group in combiner.families.groups if len(group) > 1]:
        yield f"These cases never act together: {'; '.join(exclusive)}."
    moving = analysis.loaded.loadings.moving
    if placed := [case for case in analysis.loaded.loadings.spans if case not in moving]:
        yield f"These cases stand on any of their spans, bays and cantilevers: {', '.join(placed)}."
    for case in moving:
        yield f'"{case}" stands at the worst of {len(analysis.loaded.loadings.spans[case])} places along its chord.'
    if moving and problem.code.k_c90_depends_on_loads:
        yield "A moving load beside a support does not lessen the gain in bearing. If it should, set k_c90 = 1."
    if whole := [case for case in combiner.kinds if case in problem.model.whole_cases]:  # noqa: SIM102
        if whole := [case for case in whole if len(loaded_places(problem.model, case)) > 1]:
            yield f"These cases act only as a whole: {', '.join(whole)}."
    yield from _of_strains(problem)
    if combiner.own:
        yield (
            f"The file's own combinations {entries.listing(combiner.own, 6)} are checked as well: for deflection if "
            'the name starts with "SLS", and otherwise for strength.'
        )
    if factors.accidental:
        yield (
            f"These combinations are accidental, so timber, joints and plates have γ_M = {GAMMA_M_ACCIDENTAL:.1f} in "
            f"them: {entries.listing(factors.accidental, len(factors.accidental))}."
        )
    if analysis.searched and analysis.loaded.nonlinear:
        yield "The combinations are too many to solve each, so linear analyses picked out those that govern."


def _of_braces_and_sharing(problem: DesignProblem) -> Iterator[str]:
    """The braces and the load sharing that the settings count on."""
    settings = problem.settings
    roles = {problem.model.members[name].role for name in problem.timbers}
    by_role = (("bottom", "the bottom chord", settings.ceiling_bracing), ("web", "the webs", settings.web_bracing))
    braced = [f"{called} every {spacing:g} mm" for role, called, spacing in by_role if spacing and role in roles]
    braced += [f'"{name}" every {spacing:g} mm' for name in problem.timbers if (spacing := problem.own(name).bracing)]
    if braced:
        yield f"Braces must be built that hold these sideways: {'; '.join(braced)}."
    if settings.k_sys > 1:
        yield (
            f"k_sys = {settings.k_sys:g} needs like trusses, evenly spaced at most {WIDEST_SHARING:g} mm apart, and "
            "battens or boards that run on over two spans or more, with staggered joints. These conditions are "
            "recalled."
        )


def _of_plies(problem: DesignProblem) -> Iterator[str]:
    model = problem.model
    if all(model.sections[model.members[name].section].plies == 1 for name in problem.timbers):
        return
    sideways = "as one piece" if problem.settings.plies_act_together else "each alone"
    yield f"Plies share the load equally, and buckle sideways {sideways}. What joins them is not checked."


def _of_structure(problem: DesignProblem, analysis: DesignAnalysis, by_analysis: bool) -> Iterator[str]:
    settings = problem.settings
    model = problem.model
    if not by_analysis:
        yield "Buckling lengths in the plane are the bays' lengths, twice that with a free end, or as given."
    elif settings.buckling_lengths == "analysis":
        yield "Buckling lengths in the plane come from each combination's buckling analysis, or are as given."
    else:
        yield (
            "The frame can sway, so buckling lengths in the plane are the longer of the bay's and the buckling "
            "analysis's."
        )
    yield f"These nodes are held out of the plane, and against twisting: {entries.listing(_held_nodes(problem), 30)}."
    if any(model.members[name].role == "top" for name in problem.timbers):
        yield f"Battens hold the top chord sideways every {settings.batten_spacing:g} mm."
    restrained = [name for name, timber in problem.timbers.items() if timber.twist_length and not timber.held_edge]
    if boarded := [name for name in restrained if name in problem.floor_members]:
        yield f"The floor's boards hold the upper edge of {entries.listing(boarded, len(boarded))} sideways."
    yield f"The forces on the bracing follow {problem.code.bracing_rule}."
    if analysis.loaded.has_gaps:
        yield "An open gap restrains nothing, nor does a contact or a support that has lifted or is barely pressed."
    if any(joint.tension_only for member in model.members.values() for joint in member.joints):
        yield "A tie that is slack or barely pulled restrains nothing. A slack one is checked for its own load only."
    if analysis.loaded.combiner.arrangement.slips:
        yield "Each combination is checked with all joints slipped, and with all tight."
    if analysis.loaded.combiner.creep_moves_force:
        yield "Metal does not creep, so each combination is checked at once, and after full creep of the timber."
    if model.analysis.sway:
        yield "Each combination is checked with the frame leaning either way."
    springs = (k for member in model.members.values() for joint in member.joints for k in joint.stiffness)
    if any(0 < k < RIGID for k in springs) and not analysis.loaded.anchorages:
        yield "Joints have the stiffness given, in both limit states."


def _of_bearings(on_timber: Sequence[Bearing]) -> Iterator[str]:
    lengths = {on.node: f"{on.length:g} mm" for on in on_timber if not on.birdsmouth}
    notched = [on for on in on_timber if on.birdsmouth]
    if len(set(lengths.values())) == 1 and not notched:
        yield f"Each support is {on_timber[0].length:g} mm long, and as wide as the timber."
    elif lengths:
        each = ", ".join(f'{length} at "{node}"' for node, length in lengths.items())
        yield f"The supports are as wide as the timber, and their lengths are {each}."
    for on in notched:
        yield f'"{on.member}" has a birdsmouth {on.birdsmouth:g} mm deep at "{on.node}". {on.length:.0f} mm of it bear.'
    if notched:
        yield "The rules for a birdsmouth, Eurocode 5's 6.2.2 and 6.5.2, are recalled: check them against the standard."


def assumptions(problem: DesignProblem, analysis: DesignAnalysis, found: Findings, lenient: list[str]) -> Iterator[str]:
    """Yield each assumption of the check as a sentence."""
    settings = problem.settings
    model = problem.model
    if lenient:
        yield f"Less safe than the code's values: {'; '.join(lenient)}."
    yield from annex_use.assumptions(problem)
    yield from _of_loads(problem, analysis)
    yield from _of_structure(problem, analysis, by_analysis=bool(found.buckling_lengths))
    yield from _of_braces_and_sharing(problem)
    yield from _of_plies(problem)
    of_part = " from the variable load" if settings.deflection_load == "variable" else ""
    if settings.deflection_wind:
        of_part += f", or 1/{settings.deflection_wind:g} where wind leads,"
    yield (
        f"Deflection limits: 1/{settings.deflection_instantaneous:g} at once{of_part} and "
        f"1/{settings.deflection_final:g} finally, joint slip included."
    )
    has_top = any(model.members[name].role == "top" for name in problem.timbers)
    if has_top and problem.code.k_c90_depends_on_loads:
        yield "At a heel the joint spreads the top chord's force. If that chord bears directly, set k_c90 = 1."
    for name in problem.materials:
        if own := model.materials.get(name):
            yield f'The strengths of "{name}" are the file\'s own: f_m {own.fm:g}, f_t0 {own.ft0:g}, f_c0 {own.fc0:g}.'
    if problem.foreign_classes:
        yield f"The class {entries.listing(problem.foreign_classes)} belongs to the other code, and is taken as it is."
    yield from _of_bearings(found.bearings)
    if settings.fastener or any(own.fastener for own in settings.members.values()):
        yield "Fasteners carry the whole joint force, and its moment as a square group as deep as the member."
    yield from problem.code.assumptions
