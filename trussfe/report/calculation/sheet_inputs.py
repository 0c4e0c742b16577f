"""The calculation sheet's first sections: the structure and its loads."""

from collections.abc import Iterator, Sequence
from functools import partial

from trussfe import plot
from trussfe.model.frame import Model
from trussfe.report.analysis import inputs
from trussfe.report.blocks import Block, in_words
from trussfe.report.pages import html
from trussfe.solver.analysis import is_nonlinear
from trussfe.solver.results.result import Result, solved_plan
from trussfe.trusses.truss import Truss

_MOST_CASES = 16


def _assumptions(model: Model) -> Iterator[str]:
    analysis = model.analysis
    shear = "with" if analysis.shear_deformation else "without"
    order = "second" if analysis.order == 2 else "first"
    yield f"A plane frame of linear elastic beams, {shear} shear deformation, by {order}-order theory."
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


def without_title(model: Model) -> Model:
    untitled = model.copy()
    untitled.title = ""
    return untitled


def structure(source: object, model: Model) -> Iterator[Block]:
    """`source` is what `model` was made from."""
    yield from html.pictures(model, [partial(plot.timber, model)], "The timber to scale, with dimensions in mm")
    if isinstance(source, Truss):
        for name, keys in source.to_dict().items():
            if name in ("truss", "roof"):
                yield f"[{name}] {in_words(keys)}."
    yield list(_assumptions(model))
    named = partial(plot.structure, without_title(model), loads=False, names=True)
    yield from html.pictures(model, [named], "The frame with its names")
    yield from inputs.model_tables(model)


def loads(model: Model, result: Result, shown: Sequence[str]) -> Iterator[Block]:
    untitled = without_title(model)
    panels = [partial(plot.structure, untitled, case=case) for case in model.cases[:_MOST_CASES]]
    yield from html.pictures(model, panels, "Loads", columns=2)
    yield inputs.load_table(model)
    plan = solved_plan(result)
    combined = [name for name in shown if name in plan.states]
    # A variant's name says what it holds.
    plain = [name for name in combined if name in model.own_combinations or name not in plan.variants]
    yield inputs.combination_table({name: plan.factors[name] for name in plain})
    if len(combined) < len(plan.states):
        yield "The other combinations, and their other variants, govern nothing in this report."
