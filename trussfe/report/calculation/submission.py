"""The report that goes to a checker: a first page that stands alone, and the calculations behind it."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from trussfe import plot
from trussfe._version import __version__
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import Check
from trussfe.errors import InputError
from trussfe.fabrication.pieces import Piece
from trussfe.model.frame import Model
from trussfe.model.parts import RIGID
from trussfe.plot import canvas
from trussfe.report.analysis import inputs, overview, results
from trussfe.report.blocks import Block, Picture, Table
from trussfe.report.calculation import actions, factors, front_page, governing, proofs
from trussfe.report.calculation.equilibrium import equilibrium
from trussfe.report.calculation.names import Names
from trussfe.report.calculation.proofs import Proof
from trussfe.report.calculation.sheet_inputs import without_title
from trussfe.report.calculation.subject import Subject
from trussfe.report.design import factory, verdict
from trussfe.report.pages import html
from trussfe.solver.analysis import is_nonlinear
from trussfe.solver.results.result import Envelope, Result

_CAPTIONS = {"N": "Axial force, kN (tension positive)", "M": "Moment, kNm (on the tension side)", "V": "Shear, kN"}
_COMBINATIONS = (
    "Only those that govern a check below are listed. G is all the permanent load. ULS is for strength, and SLS for "
    "deflection. The brackets say where a free load stands, and whether the joints are taken as tight, without slip."
)
_STRESSES = (
    "Formulas are in N, mm and MPa. In them σ_t or σ_c = N/(b h), σ_m = 6 M/(b h²), τ = 1.5 V/(b h), and each f is a "
    "design strength, k_mod f_k/γ_M, with k_h and k_sys where they apply. Each member is checked all along."
)
_PLATES = (
    "Forces, areas and resistances are those of one plate of the pair, in N and mm, where it is worst misplaced. A is "
    "the anchored area, W_p its plastic modulus, and l the length of the joint line."
)


class Chapter(NamedTuple):
    heading: str
    blocks: Sequence[Block]
    proofs: Sequence[Proof] = ()


def _end(model: Model, member: str, node: str, sprung: Collection[str]) -> str:
    if node in sprung:
        return "plates' springs"
    if node not in model.supports and sum(node in (each.start, each.end) for each in model.members.values()) == 1:
        return "free"
    own = model.members[member]
    rotation = own.joints[own.end == node].stiffness[2]
    return "rigid" if rotation == RIGID else "semi-rigid" if rotation else "hinged"


def _piece_row(model: Model, names: Names, piece: Piece, sprung: Collection[str]) -> list[str]:
    ends = (f"{piece.nodes[i]} ({_end(model, piece.members[i], piece.nodes[i], sprung)})" for i in (0, -1))
    return [names.piece(piece), front_page.size_of(model, piece.section), ", ".join(piece.members), *ends]


def _structure(subject: Subject, names: Names) -> Iterator[Block]:
    model = subject.result.model
    analysis = model.analysis
    named = partial(plot.structure, without_title(model), loads=False, names=True)
    yield html.drawn(model, [named], "The frame with its names", front_page.picture_width(model))
    shear = "with" if analysis.shear_deformation else "without"
    order = "second" if analysis.order == 2 else "first"
    text = f"A plane frame of elastic beams, {shear} shear deformation, by {order}-order theory."
    if is_nonlinear(model):
        text += " Each combination is solved whole."
    if analysis.bow or analysis.sway:
        text += f" Each compressed bay has a bow of {analysis.bow:g} of its length, and the sway is {analysis.sway:g}."
    yield text
    sprung = {each.node for each in subject.analysis.loaded.anchorages} if subject.analysis else set()
    rows = [_piece_row(model, names, piece, sprung) for piece in names.pieces]
    yield Table("", ["piece", "section", "members", "from", "to"], rows, "lllll")
    if subject.check:
        yield "The check assumes:"
        yield verdict.assumptions(subject.check)


def _draw_envelope(result: Result, whole: Envelope, field: str, ax: Axes) -> Axes:
    """Only the results that give a member its extreme are drawn."""
    extremes = (extreme(member, field) for member in result.model.members for extreme in (whole.min, whole.max))
    plot.envelope(result.envelope(dict.fromkeys(each.case for each in extremes)), field, ax)
    canvas.title(ax, _CAPTIONS[field])
    return ax


def _draw_deflected(result: Result, ax: Axes) -> Axes:
    plot.deflected(governing.softest(result), ax)
    canvas.title(ax, "Deflected shape, magnified")
    return ax


def _diagrams(result: Result, envelope: Envelope) -> Picture:
    panels = [partial(_draw_envelope, result, envelope, field) for field in _CAPTIONS]
    panels.append(partial(_draw_deflected, result))
    return html.drawn(result.model, panels, "Envelopes of the forces, and the deflected shape", 5.6)


def _forces(subject: Subject) -> Iterator[Block]:
    result = subject.result
    envelope = result.envelope()
    yield _diagrams(result, envelope)
    _, balance = equilibrium(result, [governing.heaviest(result).name, governing.softest(result).name])
    yield f"The diagrams are envelopes of the results that give each member's extremes. {balance}"
    yield overview.movement(result)
    if not subject.check:
        yield results.extreme_force_table(envelope)


def _joints(check: Check, names: Names) -> Chapter:
    blocks: list[Block] = [_PLATES] if check.plates else []
    plated = {plate.node for plate in check.plates}
    forces = verdict.joint_table(check)
    called = {piece.name: names.piece(piece) for piece in names.pieces}
    rows = [
        [node, called.get(piece, piece), names.combination(combination), *figures]
        for node, piece, combination, *figures in forces.rows
        if node not in plated
    ]
    blocks.append(forces._replace(title="The design force on each piece, for the joints' designer", rows=rows))
    return Chapter("Joints", blocks, list(proofs.of_joints(check, names)))


def _checks(check: Check, names: Names) -> Iterator[Chapter]:
    width = front_page.picture_width(check.model)
    picture = html.drawn(check.model, [partial(plot.utilisation, check)], "Utilisation", width)
    blocks: list[Block] = [picture, proofs.failure_table(check, names), _STRESSES]
    yield Chapter("Timber and bearings", blocks, list(proofs.of_timber(check, names)))
    yield _joints(check, names)
    movements: list[Block] = [proofs.deflection_table(check, names)]
    if check.spread:
        movements.append(verdict.spread_sentence(check.spread))
    has_floor = any(item.check.part is CheckedPart.FLOOR for item in check.items)
    heading = "Deflections and vibration" if has_floor else "Deflections"
    yield Chapter(heading, movements, list(proofs.of_the_whole(check, names)))


def _cutting(subject: Subject) -> list[Block]:
    try:
        return factory.blocks(subject.model, subject.check.plates if subject.check else ())
    except InputError as error:
        return [f"There is no cutting list ({error})."]


def _chapters(subject: Subject) -> Iterator[Chapter]:
    names = Names(subject.model)
    yield Chapter("Structure", list(_structure(subject, names)))
    yield Chapter("Loads", list(actions.blocks(subject)))
    if not (subject.check and subject.problem):
        own = subject.model.own_combinations
        yield Chapter("Forces", [inputs.combination_table(own), *_forces(subject)])
        return
    checks = list(_checks(subject.check, names))  # First, as they number the combinations.
    yield Chapter("Annex, factors and strengths", list(factors.blocks(subject.problem)))
    yield Chapter("Governing combinations", [_COMBINATIONS, names.combination_table()])
    yield Chapter("Forces", list(_forces(subject)))
    yield from checks
    yield Chapter("Cutting list", _cutting(subject))


def _recalled_rules(check: Check) -> list[str]:
    """A sentence, if any check has such a rule."""
    items = [*check.items, *(item for plate in check.plates for item in plate.items)]
    checks = sorted({item.check for item in items if item.check.recalled})
    sentence = f"Rules of these checks are recalled, so hold them against the standard: {'; '.join(checks)}."
    return [sentence] if checks else []


def page(subject: Subject) -> str:
    check = subject.check
    return html.render(
        "submission.html",
        title=subject.model.title or "Structural calculations",
        project=subject.model.project,
        version=__version__,
        description=front_page.description(subject),
        drawing=front_page.drawing(subject),
        verdict=verdict.outcome(check) if check else subject.why_unchecked,
        doubts=[*verdict.doubts(check), *_recalled_rules(check)] if check else [],
        utilisations=[front_page.utilisations(check)] if check else [],
        typed=html.like_symbols(subject.model.to_dict()),
        checked=check is not None,
        failed=check is not None and not check.passed,
        sections=list(front_page.sections(subject)),
        chapters=list(_chapters(subject)),
    )
