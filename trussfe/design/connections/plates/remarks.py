"""The verdict's remarks on the plates: assumptions, omissions, less safe settings and warnings."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.design.analysis import SolvedCombinations
from trussfe.design.checks.protocol import Findings
from trussfe.design.connections.plates import forces, rules
from trussfe.design.connections.plates.kinds import ANCHORAGE, COVER, HANDLING, INSIDE, STEEL
from trussfe.design.connections.plates.layout import PlateLayout
from trussfe.design.problem import GAMMA_M_ACCIDENTAL
from trussfe.design.results import PlateDesign
from trussfe.errors import UnstableError
from trussfe.fabrication.junctions import Junction
from trussfe.model import editing, entries
from trussfe.model.parts import RIGID
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition


def _stands_with_hinges(layout: PlateLayout, splices: Sequence[Junction]) -> bool:
    model = layout.problem.model.copy()
    for junction in splices:
        name, end = forces.ends_at(model, junction.pieces[0], junction.node)[0]
        member = model.members[name]
        joint = member.joints[end]
        hinge = joint._replace(stiffness=(*joint.stiffness[:2], 0.0))
        editing.put_member(model, name, member._replace(end_joint=hinge) if end else member._replace(start_joint=hinge))
    try:
        Superposition(model, pack_frame(model))
    except UnstableError:
        return False
    return True


def _is_slightly_bent(layout: PlateLayout, junction: Junction, ultimate: SolvedCombinations) -> bool:
    problem = layout.problem
    combinations, solution = ultimate
    name, end = forces.ends_at(problem.model, junction.pieces[0], junction.node)[0]
    moments = solution.weights @ solution.at_members[:, solution.frame.member_index[name], 0, 3 * end + 2]
    timber = problem.timbers[name]
    k_mod = np.array([problem.code.k_mod(each.duration) for each in combinations])
    gamma_M = np.where([each.is_accidental for each in combinations], GAMMA_M_ACCIDENTAL, problem.settings.gamma_M)
    strength = k_mod * timber.fm / gamma_M
    return bool(np.all(6 * np.abs(moments) / (timber.b * timber.h**2) <= rules.SLIGHT_BENDING * strength))


def _weak_rigid_splices(layout: PlateLayout, designs: Sequence[PlateDesign], ultimate: SolvedCombinations) -> list[str]:
    """Find the splices that the frame takes as rigid, and that meet neither condition for that (5.4.2, recalled)."""
    model = layout.problem.model
    used = {
        each.name: max(i.utilisation for i in each.items if i.check in (ANCHORAGE, STEEL))
        for each in designs
        if each.size
    }
    weak = []
    for name, junction in ((joint.name, joint.junction) for joint in layout.joints):
        ends = [forces.ends_at(model, piece, junction.node)[0] for piece in junction.pieces]
        is_rigid = all(model.members[member].joints[end].stiffness[2] == RIGID for member, end in ends)
        if junction.is_splice and is_rigid and rules.RIGID_SPLICE * used[name] > 1:
            weak.append(junction)
    stands = bool(weak) and _stands_with_hinges(layout, weak)
    return [each.node for each in weak if not (stands and _is_slightly_bent(layout, each, ultimate))]


def _undersized_timber(layout: PlateLayout) -> Iterator[str]:
    model = layout.problem.model
    for piece in {piece.name: piece for joint in layout.joints for piece in joint.junction.pieces}.values():
        section = model.sections[piece.section]
        too_thin = (section.b or 0.0) / section.plies < rules.LEAST_SIZES["thickness"]
        if too_thin or piece.depth < rules.LEAST_SIZES["chord" if piece.is_chord else "web"]:
            yield piece.name


def _unplated_links(layout: PlateLayout) -> Iterator[str]:
    """The fictitious bars that stand for a wedge or a joint, and not for the way from the timber to a support."""
    model = layout.problem.model
    bare_supports = model.supports.keys() - layout.timber.meetings.keys()
    for name, member in model.members.items():
        if member.role == "fictitious" and bare_supports.isdisjoint((member.start, member.end)):
            yield name


def _less_safe(layout: PlateLayout) -> Iterator[str]:
    keys = layout.keys
    national = layout.problem.settings.national
    source = "the code" if national.annex.is_eurocode else "the annex"
    for name, key in (("gamma_M", AnnexKeys.gamma_M_anchorage), ("gamma_M_steel", AnnexKeys.gamma_M_plate_steel)):
        if (given := getattr(keys, name)) and given < national.get(key):
            yield f"plates, {name} = {given:g} ({source} has {national.get(key):g})"
    if keys.misplacement < type(keys).misplacement.default:
        yield f"plates, misplacement = {keys.misplacement:g} (EN 14250 has {type(keys).misplacement.default:g})"
    if keys.contact:
        yield "plates, contact = true (the gaps must average 1.5 mm at most, and never pass 3 mm)"


def _springs_assumption(kser: float, replaced: Sequence[str]) -> str:
    return (
        f"The plates give their joints' stiffness, in place of the file's {', '.join(replaced[:-1])}"
        f"{' and ' * (len(replaced) > 1)}{replaced[-1]} there. Each anchorage is a spring of 2 kser A and 2 kser I_p "
        f"at its centroid (recalled), with kser = {kser:g} N/mm³ in service and 2/3 of it at the ultimate limit state."
    )


def remarks(
    layout: PlateLayout, designs: Sequence[PlateDesign], ultimate: SolvedCombinations, replaced: Sequence[str]
) -> Findings:
    """Collect the verdict's remarks on the plates. `replaced` names what their springs take the place of."""
    keys = layout.keys
    declared = layout.declared
    made = {item.check for design in designs for item in design.items} | {INSIDE}
    recalled = [kind.recalled for kind in (ANCHORAGE, STEEL, HANDLING, COVER, INSIDE) if kind in made]
    if keys.contact:
        recalled.append(rules.RECALLED_CONTACT)
    assumptions = [
        f"Nail plates {keys.name + ' ' if keys.name else ''}have the values of [plates], with γ_M "
        f"{declared.gamma_anchorage:g} for the anchorage and {declared.gamma_steel:g} for the steel. Each may lie "
        f"{keys.misplacement:g} mm from its place.",
        f"These rules for the plates are recalled, and must be held against the standard: {'; '.join(recalled)}.",
    ]
    not_checked = []
    if keys.kser:
        assumptions.append(_springs_assumption(keys.kser, replaced))
    if layout.skipped:
        not_checked.append(
            f"The joints at {entries.listing(layout.skipped, len(layout.skipped))}, which have no plates."
        )
    if any(joint.plies > 1 for joint in layout.joints):
        not_checked.append("The nails or bolts between the plies, which are taken to share every force equally.")
    warnings = [f'plates, "{design.name}": {design.reason}' for design in designs if design.reason]
    warnings += layout.timber.faults
    if links := list(_unplated_links(layout)):
        linked = f"heel wedge or joint that {entries.listing(links, len(links))} stand{'s' * (len(links) == 1)} for"
        not_checked.append(f"The {linked}, which has no plates.")
        warnings.append(f"plates: the {linked} has no plates, and is not checked; design it and its plates by hand")
    if not keys.kser and (splices := _weak_rigid_splices(layout, designs, ultimate)):
        warnings.append(
            f"plates: the splice {entries.listing(splices)} is rigid in the frame, but is too weak to be taken so "
            "(5.4.2, recalled); fix a larger plate there, or move the splice to where the moment is small"
        )
    if slight := list(_undersized_timber(layout)):
        warnings.append(
            f"plates: {entries.listing(slight)} is smaller than EN 14250 allows (recalled); use timber at least 35 mm "
            "thick, with chords 68 and webs 58 deep"
        )
    return Findings(
        assumptions=assumptions, not_checked=not_checked, less_safe=list(_less_safe(layout)), warnings=warnings
    )
