"""The calculation sheet's sections on the analysis: reactions, forces, deflections and equilibrium."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from trussfe import plot
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.supports.check import anchorages
from trussfe.errors import ConvergenceError
from trussfe.model.shown_units import KN, KNM, MM
from trussfe.plot.pages import Draw
from trussfe.report.analysis import results
from trussfe.report.blocks import Block, Table, by_columns, fixed
from trussfe.report.calculation import governing
from trussfe.report.calculation.equilibrium import equilibrium
from trussfe.report.pages import html
from trussfe.report.pages.html import PageSection
from trussfe.solver.analysis import has_plate_springs, is_nonlinear, solve
from trussfe.solver.results.result import CaseResult, Envelope, Result, force_noise, leading_names

_METRE = 1000.0
"""The lever arm that turns the round-off of a force into that of a moment."""


def solved_cases(result: Result, analysis: DesignAnalysis | None) -> list[CaseResult]:
    """Those that the frame can carry alone."""
    model = result.model
    solved = analysis.of_cases if analysis else partial(solve, model)
    if all(case in result for case in model.cases) or not is_nonlinear(model):
        own = result if model.cases[0] in result else solved(model.cases)
        return [own[case] for case in model.cases]
    found = []
    for case in model.cases:
        with suppress(ConvergenceError):
            found.append(solved([case])[case])
    return found


def _reactions_by_case(cases: Sequence[CaseResult]) -> Table:
    reactions = [reaction for case in cases for reaction in case.reactions.values()]
    noise = max(map(force_noise, cases), default=0.0)
    columns = {
        "case": [case.name for case in cases for _ in case.reactions],
        "node": [node for case in cases for node in case.reactions],
        "x, kN": fixed((reaction.x for reaction in reactions), KN.size, noise=noise),
        "y, kN": fixed((reaction.y for reaction in reactions), KN.size, noise=noise),
        "rz, kNm": fixed((reaction.rz for reaction in reactions), KNM.size, noise=noise * _METRE),
    }
    return by_columns("By load case", columns, "ll")


def uplift(envelope: Envelope, analysis: DesignAnalysis | None) -> str:
    lifting = []
    if analysis:
        for anchorage in anchorages(analysis.model, analysis.reacting):
            if anchorage.uplift:
                lifting.append(f'"{anchorage.node}" by {anchorage.uplift / KN.size:.3g} kN in {anchorage.combination}')
    else:
        for reaction in results.reaction_ranges(envelope):
            if reaction.lifts:
                least, _ = reaction.figures()
                lifting.append(f'"{reaction.node}" by {least.lstrip("-")} kN in {reaction.low.case}')
    return f"Uplift, which needs anchorage: {'; '.join(lifting)}." if lifting else "No support is in uplift."


def _joint_forces(result: Result, names: Sequence[str]) -> Table:
    worst = sorted(governing.worst_joints(result, names), key=lambda each: (each.node, each.member))
    forces = [each.joint.force for each in worst]
    noise = max(force_noise(result[name]) for name in names)
    columns = {
        "node": [each.node for each in worst],
        "member": [each.member for each in worst],
        "in": [each.combination for each in worst],
        "axial, kN": fixed((force.axial for force in forces), KN.size, 3, noise),
        "shear, kN": fixed((force.shear for force in forces), KN.size, 3, noise),
        "moment, kNm": fixed((force.rotation for force in forces), KNM.size, 3, noise * _METRE),
        "axial slip, mm": fixed((each.joint.slip.axial for each in worst), MM.size, 3, noise / KN.size),
    }
    if has_plate_springs(result.model):  # Their slips belong to whole pieces, and not to members' ends.
        del columns["axial slip, mm"]
    return by_columns("The largest force of each joint on its member, in local axes", columns, "lll")


def _diagrams(case: CaseResult) -> Iterator[Block]:
    yield from html.pictures(case.model, [partial(plot.diagram, case, field) for field in "NVM"], "Forces")
    yield results.force_table(case)


def _envelopes(result: Result, envelope: Envelope) -> Iterator[Block]:
    yield from html.pictures(result.model, [partial(plot.envelope, envelope, field) for field in "NVM"], "Envelopes")
    for field in "NVM":
        yield results.force_envelope_table(envelope, field)


def _deflections(result: Result, shown: Sequence[str]) -> Iterator[Block]:
    model = result.model
    softest = governing.softest(result)
    panels: list[Draw] = [partial(plot.deflected, softest)]
    if is_nonlinear(model):
        panels.append(partial(plot.load_path, softest))
    yield from html.pictures(model, panels, "The deflected shape")
    yield results.displacement_table(softest)
    yield results.summary_table(result, shown)


def sections(result: Result, analysis: DesignAnalysis | None, shown: Sequence[str]) -> Iterator[PageSection]:
    leading = leading_names(result)
    envelope = result.envelope()
    by_case = _reactions_by_case(solved_cases(result, analysis))
    yield PageSection("Reactions", [by_case, results.reaction_table(envelope), uplift(envelope, analysis)])
    yield PageSection("Diagrams", list(_diagrams(governing.heaviest(result))))
    if len(leading) > 1:
        yield PageSection("Envelopes", list(_envelopes(result, envelope)))
    yield PageSection("Deflections", list(_deflections(result, shown)))
    yield PageSection("Joint forces", [_joint_forces(result, leading)])
    yield PageSection("Equilibrium", equilibrium(result, shown))
