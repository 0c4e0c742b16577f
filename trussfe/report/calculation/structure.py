"""The section on the structure: its frame, its pieces, and what the analysis assumes."""

from collections.abc import Collection, Iterator
from functools import partial

from trussfe import plot
from trussfe.fabrication.pieces import Piece
from trussfe.model.frame import Model
from trussfe.model.parts import RIGID
from trussfe.plot.pages import without_title
from trussfe.report.analysis import inputs
from trussfe.report.blocks import Block, PageSection, Table, in_words
from trussfe.report.design import verdict
from trussfe.report.design.labels import Labels, size_of
from trussfe.report.pages import html
from trussfe.report.subject import Subject
from trussfe.solver.analysis import is_nonlinear
from trussfe.trusses.truss import Truss


def _end_joint(model: Model, member: str, node: str, sprung: Collection[str]) -> str:
    if node in sprung:
        return "plates' springs"
    if node not in model.supports and sum(node in (each.start, each.end) for each in model.members.values()) == 1:
        return "free"
    own = model.members[member]
    rotation = own.joints[own.end == node].stiffness[2]
    return "rigid" if rotation == RIGID else "semi-rigid" if rotation else "hinged"


def _piece_row(model: Model, labels: Labels, piece: Piece, sprung: Collection[str]) -> list[str]:
    ends = (f"{piece.nodes[i]} ({_end_joint(model, piece.members[i], piece.nodes[i], sprung)})" for i in (0, -1))
    return [labels.piece(piece), size_of(model, piece.section), ", ".join(piece.members), *ends]


def _theory(model: Model) -> str:
    shear = "with" if model.analysis.shear_deformation else "without"
    order = "second" if model.analysis.order == 2 else "first"
    return f"{shear} shear deformation, by {order}-order theory"


def section(subject: Subject, labels: Labels) -> PageSection:
    model = subject.result.model
    analysis = model.analysis
    named = partial(plot.structure, without_title(model), loads=False, names=True)
    picture = html.drawn(model, [named], "The frame with its names")
    text = f"A plane frame of elastic beams, {_theory(model)}."
    if is_nonlinear(model):
        text += " Each combination is solved whole."
    if analysis.bow or analysis.sway:
        text += f" Each compressed bay has a bow of {analysis.bow:g} of its length, and the sway is {analysis.sway:g}."
    sprung = {each.node for each in subject.analysis.loaded.anchorages} if subject.analysis else set()
    rows = [_piece_row(model, labels, piece, sprung) for piece in labels.pieces]
    blocks: list[Block] = [picture, text, Table("", ["piece", "section", "members", "from", "to"], rows, "lllll")]
    if subject.check:
        blocks += ["The check assumes:", verdict.assumptions(subject.check)]
    return PageSection("Structure", blocks)


def _assumptions(model: Model) -> Iterator[str]:
    analysis = model.analysis
    yield f"A plane frame of linear elastic beams, {_theory(model)}."
    if analysis.bow or analysis.sway:
        yield f"Imperfections: a bow of {analysis.bow:g} of each compressed bay, and a sway of {analysis.sway:g}."
    yield "Each combination is solved whole." if is_nonlinear(model) else "Combinations are sums of the load cases."
    yield (
        "Prescribed slip follows Riberholt's Annex A. One marked follow is play, which the force in each "
        "combination takes up."
    )
    yield (
        "x is to the right and y up. N is positive in tension, and M with tension under a member drawn left to "
        "right. A reaction acts on the structure."
    )


def listing(subject: Subject) -> PageSection:
    model = subject.model
    timber = html.pictures(model, [partial(plot.timber, model)], "The timber to scale, with dimensions in mm")
    tables = subject.source.to_dict() if isinstance(subject.source, Truss) else {}
    given = [f"[{name}] {in_words(keys)}." for name, keys in tables.items() if name in ("truss", "roof")]
    named = partial(plot.structure, without_title(model), loads=False, names=True)
    frame = html.pictures(model, [named], "The frame with its names")
    return PageSection("Structure", [*timber, *given, list(_assumptions(model)), *frame, *inputs.model_tables(model)])
