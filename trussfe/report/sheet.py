"""The calculation sheet: one HTML file that needs nothing else."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from trussfe import disk
from trussfe._version import __version__
from trussfe.actions.families import EQUILIBRIUM, SERVICE, ULTIMATE
from trussfe.design.checking import Checker
from trussfe.design.doubtful import refuse_doubtful
from trussfe.design.outcome import Check, cited_by
from trussfe.design.study import Study
from trussfe.design.supports import anchorages
from trussfe.errors import ConvergenceError, InputError, warn
from trussfe.model.checks import warn_of_units
from trussfe.model.frame import Model, as_model
from trussfe.model.parts import NODE_DIRECTIONS
from trussfe.plot import charts, diagrams, frames, pages
from trussfe.report import design, html, tables
from trussfe.report.equilibrium import equilibrium
from trussfe.report.tables import Table, fixed, in_words
from trussfe.solver.analysis import is_nonlinear, solve
from trussfe.solver.result import CaseResult, Envelope, Result
from trussfe.trusses.truss import Truss

_MOST_MEMBERS = 2000
_MOST_CASES = 16
_FEW_COMBINATIONS = 30
"""Up to this many are all printed, and beyond it only those that govern something."""


def _pictures(model: Model, panels: Sequence[pages.Draw], description: str, columns: int = 1) -> list[Any]:
    """A picture for each row, so that pages can break between them."""
    rows = (panels[i : i + columns] for i in range(0, len(panels), columns))
    width = 8.0 if columns == 1 else 4.6
    return [
        html.picture(pages.frame_page(model, row, columns, width), description) | {"share": len(row) / columns}
        for row in rows
    ]


def _assumptions(model: Model) -> list[str]:
    a = model.analysis
    return [
        (
            f"A plane frame of linear elastic beams, {'with' if a.shear_deformation else 'without'} shear "
            f"deformation, by {'second' if a.order == 2 else 'first'}-order theory."
        ),
        *[f"Imperfections: a bow of {a.bow:g} of each compressed bay, and a sway of {a.sway:g}."]
        * bool(a.bow or a.sway),
        "Each combination is solved whole." if is_nonlinear(model) else "Combinations are sums of the load cases.",
        (
            "Prescribed slip follows Riberholt's Annex A. One marked follow is play, which the force in each "
            "combination takes up."
        ),
        (
            "x is to the right and y up. N is positive in tension, and M with tension under a member drawn left to "
            "right. A reaction acts on the structure."
        ),
    ]


def _input(source: Any, model: Model) -> Iterator[Any]:
    yield from _pictures(model, [partial(frames.timber, model)], "The timber to scale, with dimensions in mm")
    if isinstance(source, Truss):
        for name, keys in source.to_dict().items():
            if name in ("truss", "roof"):
                yield f"[{name}] {in_words(keys)}."
    yield _assumptions(model)
    untitled = model.copy()
    untitled.title = ""
    yield from _pictures(
        model, [partial(frames.structure, untitled, loads=False, names=True)], "The frame with its names"
    )
    yield from tables.model_tables(model)


def _loads(model: Model, result: Result, shown: Sequence[str]) -> Iterator[Any]:
    untitled = model.copy()
    untitled.title = ""
    yield from _pictures(
        model, [partial(frames.structure, untitled, case=case) for case in model.cases[:_MOST_CASES]], "Loads", 2
    )
    yield tables.load_table(model)
    plan = result._plan
    combined = [name for name in shown if name in plan.states]
    # A variant's name says what it holds.
    plain = [name for name in combined if name in model.own_combinations or not name.endswith(")")]
    yield tables.combination_table({name: plan.factors[name] for name in plain})
    if len(combined) < len(plan.states):
        yield "The other combinations, and their other variants, govern nothing in this report."


def _cases(result: Result) -> list[CaseResult]:
    """Those that the frame can carry alone."""
    model = result.model
    if all(case in result for case in model.cases) or not is_nonlinear(model):
        own = result if model.cases[0] in result else solve(model, model.cases)
        return [own[case] for case in model.cases]
    found = []
    for case in model.cases:
        with suppress(ConvergenceError):
            found.append(solve(model, [case])[case])
    return found


def _uplift(envelope: Envelope, study: Study | None) -> str:
    if study:
        lifted = [each for each in anchorages(study.model, study.reacting) if each.uplift]
        lifting = [f'"{each.node}" by {each.uplift / 1e3:.3g} kN in {each.combination}' for each in lifted]
    else:
        rows = tables.reaction_table(envelope).rows
        lifting = [f'"{row[0]}" by {row[2].lstrip("-")} kN in {row[3]}' for row in rows if row[-1]]
    return f"Uplift, which needs anchorage: {'; '.join(lifting)}." if lifting else "No support is in uplift."


def _reactions(result: Result, study: Study | None) -> Iterator[Any]:
    cases = _cases(result)
    rows = [(case.name, node, reaction) for case in cases for node, reaction in case.reactions.items()]
    noise = max((case._force_noise for case in cases), default=0.0)
    columns = [
        fixed((row[2][i] for row in rows), unit, noise=noise * unit / 1e3) for i, unit in enumerate((1e3, 1e3, 1e6))
    ]
    yield Table(
        "By load case",
        ["case", "node", "x, kN", "y, kN", "rz, kNm"],
        [[*r[:2], *c] for r, *c in zip(rows, *columns, strict=True)],
        "ll",
    )
    envelope = result.envelope()
    yield tables.reaction_table(envelope)
    yield _uplift(envelope, study)


def _joint_forces(result: Result, names: Sequence[str]) -> Table:
    model, rows = result.model, list[Any]()
    for member, ends in model.members.items():
        for end, node in zip(("start_joint", "end_joint"), ends[:2], strict=True):
            found = {name: getattr(result[name].members[member], end) for name in names}
            name = max(found, key=lambda each: round(found[each].force.axial ** 2 + found[each].force.shear ** 2, 3))
            rows.append((node, member, name, *found[name].force, found[name].slip.axial))
    noise = max(result[name]._force_noise for name in names)
    columns = [
        fixed((row[3 + i] for row in rows), unit, 3, noise * unit / 1e3) for i, unit in enumerate((1e3, 1e3, 1e6, 1))
    ]
    header = ["node", "member", "in", "axial, kN", "shear, kN", "moment, kNm", "axial slip, mm"]
    return Table(
        "The largest force of each joint on its member, in local axes",
        header,
        sorted([*r[:3], *c] for r, *c in zip(rows, *columns, strict=True)),
        "lll",
    )


def _governing(result: Result, found: Check | None) -> list[str]:
    """The results that the report prints figures of."""
    if len(result) <= _FEW_COMBINATIONS or not result._plan.states:
        return list(result)
    model = result.model
    envelope = result.envelope()
    cited = {
        side(name, field).case for name in model.members for field in "NVM" for side in (envelope.min, envelope.max)
    }
    cited |= {each.case for node in model.supports for way in NODE_DIRECTIONS for each in envelope.reaction(node, way)}
    cited |= {_heaviest(result).name, _softest(result).name, *result._in_state(EQUILIBRIUM)}
    cited |= {row[2] for row in _joint_forces(result, result._leading()).rows}
    if found:
        cited.update(cited_by(found.items, found.joints, found.bracing, [found.spread] if found.spread else []))
    return [name for name in result if name in cited or name not in result._plan.states]


def _heaviest(result: Result) -> CaseResult:
    return max(map(result.__getitem__, result._leading()), key=lambda case: abs(case.end_states[..., 0]).sum().round(3))


def _softest(result: Result) -> CaseResult:
    service = result._in_state(SERVICE) or result._in_state(ULTIMATE) or list(result)
    return max(map(result.__getitem__, service), key=lambda case: abs(case.end_states[..., 3::2]).max().round(9))


def _results(result: Result, study: Study | None, shown: Sequence[str]) -> Iterator[tuple[str, list[Any]]]:
    model = result.model
    strength = result._leading()
    envelope = result.envelope()
    heaviest = _heaviest(result)
    softest = _softest(result)
    yield "Reactions", list(_reactions(result, study))
    forces = _pictures(model, [partial(diagrams.diagram, heaviest, field) for field in "NVM"], "Forces")
    yield "Diagrams", [*forces, tables.case_tables(heaviest)[2]]
    if len(strength) > 1:
        drawn = _pictures(model, [partial(diagrams.envelope, envelope, field) for field in "NVM"], "Envelopes")
        yield "Envelopes", [*drawn, *tables.envelope_tables(envelope)[1:]]
    shapes: list[pages.Draw] = [
        partial(diagrams.deflected, softest),
        *[partial(charts.load_path, softest)] * is_nonlinear(model),
    ]
    yield (
        "Deflections",
        [
            *_pictures(model, shapes, "The deflected shape"),
            tables.case_tables(softest)[1],
            tables.summary_table(result, shown),
        ],
    )
    yield "Joint forces", [_joint_forces(result, strength)]
    yield "Equilibrium", equilibrium(result, shown)


def _study(source: Any) -> tuple[Study | None, Check | str]:
    """The check with its analysis; or why there is none, with the analysis if the kinds of load are known."""
    refuse_doubtful(source)
    try:
        checker = Checker(source)
        return checker.study, checker.check()
    except InputError as error:
        model = as_model(source)
        reason = f"No design check was made ({error})."
        return Study(model) if model.loads and model.case_kinds.keys() >= set(model.cases) else None, reason


def _design(found: Check, tags: tables.Tags) -> list[Any]:
    if not found.passed:
        warn(f"the design check fails, with a utilisation of {found.utilisation:.3f}; the report says where")
    picture = _pictures(found.model, [partial(diagrams.utilisation, found)], "Utilisation")
    return [*picture, *tags.put_in(design.check_tables(found, details=True)), *design.conclusion(found)]


def write_report(source: Any, path: disk.PathLike) -> None:
    """Solve a model or a truss, check it if it can be checked, and write the calculation sheet for printing on A4."""
    model = as_model(source)
    disk.check_output(path)
    warn_of_units(model)
    if len(model.members) > _MOST_MEMBERS:
        raise InputError(f"report: it has a limit of {_MOST_MEMBERS} members; use CSV or VTU for a frame this large")
    study, outcome = _study(source)
    found = outcome if isinstance(outcome, Check) else None
    result = study.result if study else model.solve()
    shown = _governing(result, found)
    sections = [("Structure", list(_input(source, model))), ("Loads", list(_loads(model, result, shown)))]
    sections += _results(result, study, shown)
    tags = tables.Tags(shown)
    sections = [(heading, tags.put_in(blocks)) for heading, blocks in sections]
    sections[1][1].extend(tags.legend())
    blocks = _design(found, tags) if found else [outcome]
    page = html.render(
        "sheet.html",
        title=model.title or "Calculation sheet",
        version=__version__,
        verdict=design.verdict(found)[0] if found else blocks[0],
        failed=bool(found and not found.passed),
        sections=[*sections, ("Design", blocks)],
    )
    disk.write_text(path, page)
    if not found:
        warn(f"the report holds forces only, and does not say whether the timber is strong enough. {outcome}")
