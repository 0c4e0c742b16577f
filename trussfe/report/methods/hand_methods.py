"""The hand methods of trussfe as a page to print, and worked for one truss."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from trussfe import disk
from trussfe.methods.calibration.w_family import FAMILIES, range_text, scales_of
from trussfe.methods.coefficients.w_truss import COEFFICIENTS
from trussfe.methods.hand import formula, three_moment
from trussfe.methods.hand.bay_statics import NODES, NodeMoments
from trussfe.methods.hand.hand_methods import CREDIT, LABELS, HandMethod
from trussfe.model.shown_units import KNM
from trussfe.report.blocks import Block, Equations, PageSection, Table
from trussfe.report.methods import hand_equations
from trussfe.report.methods.hand_equations import Step
from trussfe.report.methods.papers import record_blocks
from trussfe.trusses.w_frame import WGeometry
from trussfe.trusses.w_truss import WTruss, single

_HOW = {
    "formula": "Work out the terms. A node's moment is the sum of each term times its factor in that node's column.",
    "three-moment": "Work out the constants. Then work the other steps twice, in order, with each letter's latest "
    "value. Every M, C and θ but M_o starts at zero. Δ is the most that the second pass changes any node's moment.",
}
_BOUNDS = (
    "The frame's moment lies within ± (μ W + λ Δ) of that. W is q l² for bays 1 and 2, and p l² for bays 3 and 4, with "
    "l the bay's length on plan. Bays 1 and 3 start over the support, and the middle bay's ends are alike."
)
_IN_THE_BAYS = (
    "Between end moments A and B, the moment at the share x of a bay is A (1 − x) + B x + W x (1 − x) / 2. It is "
    "greatest at u = 1/2 + (B − A) / W, or at the nearer end if that is outside the bay, and zero at "
    "u ± (u² + 2 A / W)^0.5. Use both lower bounds, and then both upper ones."
)
_GREEK = {"psi": "ψ", "theta": "θ"}


class MethodPage(NamedTuple):
    title: str
    opening: list[str]
    steps: tuple[Step, ...]
    closing: list[Block]


def _numbers(method: HandMethod) -> Table:
    letters = [*(formula.terms(single(WTruss(), "")) if method.name == "formula" else ()), "μ", "λ"]
    columns = np.hstack([method.fit.coefficients, method.fit.margins])
    rows = [
        [letter, *(np.format_float_positional(value, trim="-") if value else "" for value in values)]
        for letter, values in zip(letters, columns.T, strict=True)
    ]
    title = "Factors and margins" if method.name == "formula" else "Margins"
    return Table(title, ["", *NodeMoments._fields], [row for row in rows if any(row[1:])])


def page(method: HandMethod) -> MethodPage:
    family = FAMILIES[method.family]
    ranges = ", ".join(f"{name.replace('_', ' ')} {range_text(limits)}" for name, limits in family.ranges.items())
    three_moment_steps = (hand_equations.THREE_MOMENT_CONSTANTS, *hand_equations.THREE_MOMENT_PASS)
    return MethodPage(
        title=f"Chord moments of a W-truss by the {LABELS[method.name]}",
        opening=[f"{CREDIT} {hand_equations.LETTERS}", _HOW[method.name]],
        steps=hand_equations.FORMULA if method.name == "formula" else three_moment_steps,
        closing=[
            _BOUNDS,
            _numbers(method),
            _IN_THE_BAYS,
            f"It holds for symmetric, uniform loads in the {method.family} family only: {ranges}, and the slip classes "
            f"{', '.join(family.slips)}.",
            *(record_blocks(method.search) if method.search else ()),
        ],
    )


def page_blocks(method: HandMethod) -> Iterator[Block]:
    """A method's page as blocks for the terminal."""
    title, opening, steps, closing = page(method)
    yield from (title, *opening)
    for number, step in enumerate(steps, 1):
        yield f"{number}. {step.heading}"
        yield list(step.equations)
    yield from closing


def write_page(method: HandMethod, path: disk.PathLike) -> None:
    from trussfe.report.pages.assembler import assemble, numbered

    title, opening, steps, closing = page(method)
    of_steps = [PageSection(step.heading, [Equations(step.equations)]) for step in steps]
    sections = [PageSection("", opening), *of_steps, PageSection("The bounds", closing)]
    disk.write_text(path, assemble("method", title, numbered(sections)))


def _values(values: Mapping[str, float]) -> str:
    """Write values to five figures, each after its letter."""
    phrases = []
    for name, value in values.items():
        letter, underscore, index = name.partition("_")
        text = f"{value + 0.0:.5g}"
        figures = f"{float(text):.0f}" if abs(value) > 1e4 else text
        phrases.append(f"{_GREEK.get(letter, letter)}{underscore}{index} = {figures}")
    return ", ".join(phrases)


def _passes(g: WGeometry) -> Iterator[Block]:
    k = three_moment.constants(g)
    yield "Constants: " + _values({name: value for name, value in k._asdict().items() if "EA" not in name}) + "."
    first = three_moment.next_pass(g, k)
    for name, found in (("First", first), ("Second", three_moment.next_pass(g, k, first))):
        values = {letter: value for part in found for letter, value in part._asdict().items()}
        yield f"{name} pass: {_values(values)}."
    yield f"Δ = {three_moment.two_passes(g).change:.5g}."


def worked(method: HandMethod, g: WGeometry, frame: Mapping[str, float]) -> Iterator[Block]:
    """The steps' values in N and mm for one truss, and the bounds beside the `frame`'s moments."""
    if method.name == "formula":
        terms = formula.terms(g)
        yield f"The terms, in Nmm: {_values({**terms, 'Δ': formula.margin_term(terms)})}."
    else:
        yield from _passes(g)
    lower, upper = method.bounds(g) * scales_of(g)
    rows = []
    for row, place in enumerate(COEFFICIENTS):
        middle = f"{0.5 * (lower[row] + upper[row]) / KNM.size:.3f}" if row in NODES and not g.node_distance else ""
        rows.append([place, middle, *(f"{moment / KNM.size:.3f}" for moment in (lower[row], upper[row], frame[place]))])
    yield Table("Moments in kNm", ["place", "as worked", "least", "greatest", "frame"], rows)
