"""The things that a check leaves out."""

from collections.abc import Iterator, Sequence

from trussfe.actions.patterns import MOST_SPANS
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.checks.supports.bearings import without_birdsmouth
from trussfe.design.codes.protocol import Bearing
from trussfe.design.problem import DesignProblem
from trussfe.design.remarks.usual_loads import absent_loads, has_room
from trussfe.design.results import OfThisSpan, SupportFixing
from trussfe.model import editing, entries


def _of_supports(
    problem: DesignProblem, on_timber: Sequence[Bearing], anchorages: Sequence[SupportFixing]
) -> Iterator[str]:
    for each in anchorages:
        if each.uplift:
            yield OfThisSpan(f'Anchorage of "{each.node}" against {each.uplift / 1e3:.3g} kN of uplift.')
        held = [f"{each.thrust / 1e3:.3g} kN sideways"] if each.thrust else []
        held += [f"a moment of {each.moment / 1e6:.3g} kNm"] if each.moment else []
        if held:
            yield OfThisSpan(f'The fixing of "{each.node}" against {" and ".join(held)}.')
    bearing = {on.node for on in on_timber}
    others = [node for node in problem.model.supports if node not in bearing]
    members = [problem.model.members[name] for name in problem.timbers]
    under_timber = {node for member in members for node in (member.start, member.end)}
    unknown = [node for node in others if node in under_timber and problem.model.supports[node].stiffness[1] != 0]
    if unknown:
        yield f'Bearing at {entries.listing(unknown, len(unknown))}, for want of "bearing" in [design].'
    if uncut := without_birdsmouth(problem):
        yield (
            f"The birdsmouth or seat of the sloping timber at {entries.listing(uncut, len(uncut))}, for want of "
            '"birdsmouth" in the support\'s table.'
        )
    if rest := [node for node in others if node not in unknown]:
        yield f"Bearing at {entries.listing(rest, len(rest))}, where no checked timber rests on a support."


def _axial_forces(problem: DesignProblem, analysis: DesignAnalysis) -> str:
    """Describe the range of axial force in each member that is skipped, for whoever designs it."""
    envelope = analysis.result.envelope()
    ranges = ((name, envelope.min(name, "N").value, envelope.max(name, "N").value) for name in problem.skipped)
    return "; ".join(f'"{name}" {least / 1e3:z.1f} to {most / 1e3:z.1f}' for name, least, most in ranges)


def not_checked(problem: DesignProblem, analysis: DesignAnalysis, found: Findings) -> Iterator[str]:
    settings = problem.settings
    fasteners = [problem.own(name).fastener or settings.fastener for name in problem.timbers]
    if all(fastener and fastener.number for fastener in fasteners):
        yield "Fasteners' spacing, edge distances and gussets."
    elif not problem.model.plates:
        yield "The joints' strength: their forces, and any fasteners needed, are listed only."
    yield from _of_supports(problem, found.bearings, found.fixings)
    spread = next(iter(found.spreads), None)
    if spread and not settings.spread_limit and abs(spread.final) >= 0.05:
        yield OfThisSpan(
            f'The spread of the supports, {abs(spread.final):.1f} mm finally, for want of "spread_limit" in [design].'
        )
    if problem.fictitious:
        yield f"The members {entries.listing(problem.fictitious, len(problem.fictitious))}, whose role is fictitious."
    if problem.skipped:
        yield f"The members {entries.listing(problem.skipped, len(problem.skipped))}, which the settings skip."
        yield OfThisSpan(
            f"Their design axial forces, in kN and positive in tension: {_axial_forces(problem, analysis)}."
        )
    if not_placed := analysis.loaded.loadings.not_placed:
        yield f"{entries.listing(not_placed)} on only some spans, as there are over {MOST_SPANS}."
    if absent := list(absent_loads(problem)):
        yield f"Loads that the file lacks: {'; '.join(absent)}."
    yield from editing.derivation_of(problem.model).not_checked
    if settings.accidental:
        yield f"Accidental situations other than {entries.listing(settings.accidental, len(settings.accidental))}."
    else:
        yield 'Accidental situations, such as exceptional snow, for want of "accidental" in [design].'
    yield "The bracing itself, the battens, and the supporting walls."
    notches = "other notches" if any(on.birdsmouth for on in found.bearings) else "notches"
    yield f"Tension across the grain, {notches} and holes, and loads out of the plane."
    if not settings.floor and has_room(problem):
        yield 'The floor\'s vibration, for want of "floor" in [design].'
    vibration = "other vibration" if settings.floor else "vibration"
    yield f"Horizontal deflection, {vibration}, fire, and handling and erection."
    yield from problem.code.not_checked
