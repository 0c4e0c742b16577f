"""What a check leaves out, and what in the file looks like a mistake."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from trussfe.actions.doubts import doubtful_cases
from trussfe.actions.patterns import MOST_SPANS
from trussfe.design import supports
from trussfe.design.basis import Basis
from trussfe.design.bearings import Bearing
from trussfe.design.outcome import OfThisSpan, Spread
from trussfe.design.study import Study
from trussfe.design.supports import Anchorage
from trussfe.model import entries
from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, NodeLoad
from trussfe.model.timber import weight_per_length
from trussfe.solver.doubts import geometry_doubts
from trussfe.solver.governing import pressure

_NEAR_THE_WEIGHT = 0.95, 1.5
"""A line load within these multiples of a member's weight is taken to be that weight."""


def _weights(basis: Basis) -> dict[str, float]:
    model = basis.model
    timber = (name for name, member in model.members.items() if member.role != "fictitious")
    return {
        name: weight_per_length(model.material_of(name), model.sections[model.members[name].section]) for name in timber
    }


def _has_own_weight(basis: Basis) -> bool:
    """Whether a permanent case is the timber's weight on each member, or is named for it and is as heavy."""
    model = basis.model
    weights = _weights(basis)
    low, high = _NEAR_THE_WEIGHT
    matched: dict[str, set[str]] = defaultdict(set)
    totals: dict[str, float] = defaultdict(float)
    for load in model.loads:
        if model.case_kinds[load.case].kind != "permanent":
            continue
        if isinstance(load, NodeLoad):
            totals[load.case] -= load.force[1]
        elif isinstance(load, LineLoad) and load.direction == "y" and load.member in weights:
            q = -0.5 * (load.q[0] + load.q[1])
            totals[load.case] += q * ((load.stop or model.length(load.member)) - load.start)
            if low <= q / weights[load.member] <= high:
                matched[load.case].add(load.member)
    needed = low * sum(weight * model.length(name) for name, weight in weights.items())
    named = (case for case in totals if "weight" in case.casefold() or "self" in case.casefold())
    return any(totals[case] >= needed for case in named) or any(len(each) == len(weights) for each in matched.values())


def _has_floor_load(model: Model) -> bool:
    lines = (load for load in model.loads if isinstance(load, LineLoad) and any(load.q))
    kinds = {model.case_kinds[load.case].kind for load in lines if model.members[load.member].role == "bottom"}
    return not kinds.isdisjoint(("imposed", "storage"))


def _has_room(basis: Basis) -> bool:
    """Whether it is an attic truss: a level collar joins the top chords, above a bottom chord."""
    members = basis.model.members
    on_top = {node for member in members.values() if member.role == "top" for node in (member.start, member.end)}
    on_bottom = {node for member in members.values() if member.role == "bottom" for node in (member.start, member.end)}
    for bay in basis.bays:
        name = bay.members[0][0]
        joins_tops = {bay.nodes[0], bay.nodes[-1]} <= on_top - on_bottom
        if on_bottom and joins_tops and members[name].role != "top" and abs(basis.direction(name)[1]) < 0.01:
            return True
    return False


def _held_while_lifted(study: Study) -> Iterator[str]:
    combinations, solution = study.reacting
    for node, support in study.model.supports.items():
        if not support.lift_off:
            continue
        x, y, moment = supports.reactions(solution, node)
        noise = 1e-6 * np.abs(solution.at_nodes[:, :, 1, :2]).max()
        held = np.hypot(x, y) + np.abs(moment) / max(map(study.model.length, study.model.members))
        rows = np.flatnonzero((pressure(support, (x, y)) <= noise) & (held > 1e3 * noise))
        if len(rows):
            yield (
                f'support "{node}": it lifts off in {combinations[rows[0]].name}, yet still holds the frame sideways '
                "or against turning; make sure that its fixing can, or free those directions"
            )


def doubts(basis: Basis, study: Study) -> Iterator[str]:
    """Each is a warning."""
    yield from geometry_doubts(study.ultimate.solution.frame)
    yield from doubtful_cases(study.combiner)
    if not _has_own_weight(basis):
        weight = sum(each * basis.model.length(name) for name, each in _weights(basis).items())
        yield (
            f"loads: the timber's self-weight of {weight / 1e3:.3g} kN is not in them in full, as far as can be seen; "
            'add it as a permanent case named "self_weight"'
        )
    if _has_room(basis) and not _has_floor_load(basis.model):
        yield 'loads: the attic room has no imposed load on its floor; add one, as attic = "1.5 kN/m2" in [roof]'
    yield from _held_while_lifted(study)
    if basis.foreign_classes:
        yield (
            f"the class {entries.listing(basis.foreign_classes)} was not made for the factors of {basis.code.name}; "
            "check [design]"
        )


def _absent_loads(basis: Basis) -> Iterator[str]:
    model = basis.model
    kinds = {case.kind for case in model.case_kinds.values()}
    roles = {member.role for member in model.members.values()}
    if not _has_own_weight(basis):
        yield "the timber's self-weight"
    permanent = {name for name, case in model.case_kinds.items() if case.kind == "permanent"} - {"self_weight"}
    lines = (load for load in model.loads if isinstance(load, LineLoad) and load.case in permanent and any(load.q))
    covered = {model.members[load.member].role for load in lines}
    if "top" in roles - covered:
        yield "the roofing's weight"
    if "bottom" in roles - covered:
        yield "a ceiling"
    if "bottom" in roles and not _has_floor_load(model):
        yield "the imposed load on the attic's floor" if _has_room(basis) else "storage on the ceiling"
    if "snow" not in kinds:
        yield "snow"
    elif not any("drift" in case.casefold() for case in model.cases):
        yield "snow drift against walls, in valleys and by the national annex"
    if "wind" not in kinds:
        yield "wind"
    if "roof" not in kinds:
        yield "people on the roof"


def _of_supports(basis: Basis, on_timber: list[Bearing], anchorages: list[Anchorage]) -> Iterator[str]:
    for each in anchorages:
        if each.uplift:
            yield OfThisSpan(f'Anchorage of "{each.node}" against {each.uplift / 1e3:.3g} kN of uplift.')
        held = [f"{each.thrust / 1e3:.3g} kN sideways"] if each.thrust else []
        held += [f"a moment of {each.moment / 1e6:.3g} kNm"] if each.moment else []
        if held:
            yield OfThisSpan(f'The fixing of "{each.node}" against {" and ".join(held)}.')
    bearing = {on.node for on in on_timber}
    others = [node for node in basis.model.supports if node not in bearing]
    members = [basis.model.members[name] for name in basis.timbers]
    under_timber = {node for member in members for node in (member.start, member.end)}
    unknown = [node for node in others if node in under_timber and basis.model.supports[node].stiffness[1] != 0]
    if unknown:
        yield f'Bearing at {entries.listing(unknown, len(unknown))}, for want of "bearing" in [design].'
    if rest := [node for node in others if node not in unknown]:
        yield f"Bearing at {entries.listing(rest, len(rest))}, where no checked timber rests on a support."


def not_checked(
    basis: Basis, study: Study, on_timber: list[Bearing], anchorages: list[Anchorage], spread: Spread | None
) -> Iterator[str]:
    settings = basis.settings
    yield "Nail plates: their anchorage and their steel."
    fasteners = [basis.own(name).fastener or settings.fastener for name in basis.timbers]
    if all(fastener and fastener.number for fastener in fasteners):
        yield "Fasteners' spacing, edge distances and gussets."
    else:
        yield "The joints' strength: their forces, and any fasteners needed, are listed only."
    yield from _of_supports(basis, on_timber, anchorages)
    if spread and not settings.spread_limit and abs(spread.final) >= 0.05:
        yield OfThisSpan(
            f'The spread of the supports, {abs(spread.final):.1f} mm finally, for want of "spread_limit" in [design].'
        )
    if basis.fictitious:
        yield f"The members {entries.listing(basis.fictitious, len(basis.fictitious))}, whose role is fictitious."
    if basis.skipped:
        yield f"The members {entries.listing(basis.skipped, len(basis.skipped))}, which the settings skip."
    if study.loadings.not_placed:
        yield f"{entries.listing(study.loadings.not_placed)} on only some spans, as there are over {MOST_SPANS}."
    if absent := list(_absent_loads(basis)):
        yield f"Loads that the file lacks: {'; '.join(absent)}."
    yield "The bracing itself, the battens, and the supporting walls."
    yield "Tension across the grain, notches and holes, and loads out of the plane."
    yield "Horizontal deflection, vibration, fire, and handling and erection."
    if settings.code == "eurocode":
        yield "The lower limits of Eurocode 5's 9.2.1 for a truss that is loaded only at its nodes."
