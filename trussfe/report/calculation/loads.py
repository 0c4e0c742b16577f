"""The section on the loads."""

from collections.abc import Iterator, Sequence
from functools import partial

from trussfe import plot
from trussfe.actions.roof_keys import RoofKeys
from trussfe.model import editing, parts
from trussfe.model.frame import Model, as_model
from trussfe.model.shown_units import KN, KNM
from trussfe.plot.pages import without_title
from trussfe.report.analysis import inputs, roof_loads
from trussfe.report.blocks import Block, PageSection, Table
from trussfe.report.calculation.reactions import solved_cases
from trussfe.report.pages import html
from trussfe.report.subject import Subject
from trussfe.solver.analysis import is_nonlinear
from trussfe.solver.results.result import solved_plan
from trussfe.trusses.truss import Truss

_MOST_CASES = 16
_MOST_ROWS = 40
_MOST_NAMED = 8
_AREA_LOADS = {
    "dead": "roof covering",
    "ceiling": "ceiling",
    "imposed": "imposed on the roof",
    "attic": "attic",
    "floor": "floor boards",
    "partitions": "partitions",
    "loft": "loft",
    "linings": "linings",
}
_CHORDS = {
    "the top chord": ["top"],
    "the bottom chord": ["bottom"],
    "the webs": ["web"],
    "both chords": ["top", "bottom"],
}
_WAYS = {"y": ("upwards", "downwards"), "x": ("to the right", "to the left")}


def _directed(value: float, unit: str, direction: str, axis: complex = 1) -> str:
    """A load's size and direction in words. `axis` runs along the loaded member."""
    if direction in _WAYS:
        return f"{abs(value):.3g} {unit} {_WAYS[direction][value < 0]}"
    lie, way = ("along", axis) if direction == "axial" else ("square to", 1j * axis)
    towards = _WAYS["y"][value * way.imag < 0] if abs(way.imag) > 1e-6 * abs(way) else _WAYS["x"][value * way.real < 0]
    return f"{abs(value):.3g} {unit} {lie} the timber, {towards}"


def _line_load(load: parts.LineLoad, axis: complex) -> str:
    first, last = load.q
    text = _directed(first, "kN/m", load.direction, axis)
    if last != first:
        text = f"from {text} to {_directed(last, 'kN/m', load.direction, axis)}"
    if load.projected:
        text += ", per height" if load.direction == "x" else ", on plan"
    if load.start or load.stop is not None:
        text += f", from {load.start:.0f} mm to " + ("the end" if load.stop is None else f"{load.stop:.0f} mm")
    return text


def _in_words(model: Model, load: parts.Load) -> str:
    if isinstance(load, parts.LineLoad | parts.MemberPointLoad):
        start, end = model.ends(load.member)
        axis = complex(*end) - complex(*start)
        if isinstance(load, parts.LineLoad):
            return _line_load(load, axis)
        moment = f" and {load.moment / KNM.size:+.3g} kNm" if load.moment else ""
        force = _directed(load.force / KN.size, "kN", load.direction, axis)
        return f"{force}{moment}, at {load.at:.0f} mm"
    if isinstance(load, parts.NodeLoad):
        *forces, turning = load.force
        terms = [_directed(force / KN.size, "kN", way) for force, way in zip(forces, "xy", strict=True) if force]
        return " and ".join(terms + [f"{turning / KNM.size:+.3g} kNm"] * bool(turning)) or "none"
    if isinstance(load, parts.Strain):
        return f"a strain of {load.strain:.3g}, and a curvature of {load.curvature:.3g} /mm"
    along, across, turned = load.slip if isinstance(load, parts.Slip) else load.settlement
    if isinstance(load, parts.Slip):
        sizes = {"mm along": along, "mm across": across, "rad": turned}
        return "joint slip of " + (", ".join(f"{abs(v):.3g} {unit}" for unit, v in sizes.items() if v) or "none")
    return f"a settlement of {along:.3g} mm in x, {across:.3g} mm in y and {turned:.3g} rad"


def _whole_chord(model: Model, targets: list[str]) -> str | None:
    for called, roles in _CHORDS.items():
        if sorted(targets) == sorted(name for name, member in model.members.items() if member.role in roles):
            return called
    return None


def _listed(targets: list[str]) -> str:
    more = len(targets) - _MOST_NAMED
    return ", ".join(targets[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _load_table(model: Model) -> Iterator[Block]:
    """The table of loads, without the snow and the wind that the derivation gives."""
    derivation = editing.derivation_of(model)
    derived = {*(derivation.snow.shape_factors if derivation.snow else ())}
    derived |= {case.name for case in (derivation.wind.cases if derivation.wind else ())}
    targets: dict[tuple[str, str, bool], list[str]] = {}
    for load in model.loads:
        if load.case not in derived or not isinstance(load, parts.LineLoad):
            target = load.node if isinstance(load, parts.NodeLoad | parts.Settlement) else load.member
            targets.setdefault((load.case, _in_words(model, load), isinstance(load, parts.Slip)), []).append(target)
    rows = []
    for (case, text, is_slip), on in targets.items():
        names = list(dict.fromkeys(on)) if is_slip else on
        rows.append([case, text, _whole_chord(model, names) or _listed(names)])
    yield Table("Characteristic loads on one frame", ["case", "load", "on"], rows[:_MOST_ROWS], "lll")
    if len(rows) > _MOST_ROWS:
        yield f"{len(rows) - _MOST_ROWS} more rows are in the whole listing."
    if derived:
        yield "The line loads of the cases below follow from their tables. The whole listing has each."


def _area_loads(subject: Subject) -> Iterator[str]:
    source = subject.source if isinstance(subject.source, Truss) else as_model(subject.source)
    roof = RoofKeys.read(source.to_dict().get("roof", {}), "roof")
    given = {called: getattr(roof, key) for key, called in _AREA_LOADS.items()}
    if loads := [f"{called} {load * 1e3:.3g}" for called, load in given.items() if load and isinstance(load, float)]:
        yield f"Loads by area, in kN/m²: {'; '.join(loads)}."


def _reactions_by_action(subject: Subject) -> Table:
    """The vertical reactions of each action. The cases of snow, and those of wind, share a row."""
    model = subject.model
    forces: dict[str, list[list[float]]] = {}
    for case in solved_cases(subject.result, subject.analysis):
        kind = model.case_kinds[case.name].kind if case.name in model.case_kinds else ""
        row = [case.reactions[node].y / KN.size for node in model.supports]
        forces.setdefault(kind if kind in ("snow", "wind") else case.name, []).append(row)
    rows = []
    for name, own in forces.items():
        ranges = [(round(min(each), 2) + 0.0, round(max(each), 2) + 0.0) for each in zip(*own, strict=True)]
        if any(low or high for low, high in ranges):
            rows.append([name, *(f"{low:.2f}" + (f" to {high:.2f}" if high != low else "") for low, high in ranges)])
    title = "Characteristic vertical reactions in kN, with each load where it is drawn. Uplift is negative"
    return Table(title, ["action", *model.supports], rows)


def section(subject: Subject) -> PageSection:
    model = subject.model
    blocks = [*_area_loads(subject), *_load_table(model), *roof_loads.derivation_blocks(model)]
    if not is_nonlinear(model) and len(model.supports) <= _MOST_NAMED:
        blocks.append(_reactions_by_action(subject))
    return PageSection("Loads", blocks)


def listing(subject: Subject, shown: Sequence[str]) -> PageSection:
    model = subject.model
    untitled = without_title(model)
    panels = [partial(plot.structure, untitled, case=case) for case in model.cases[:_MOST_CASES]]
    blocks: list[Block] = [*html.pictures(model, panels, "Loads", columns=2), inputs.load_table(model)]
    plan = solved_plan(subject.result)
    combined = [name for name in shown if name in plan.states]
    # A variant's name says what it holds.
    plain = [name for name in combined if name in model.own_combinations or name not in plan.variants]
    blocks.append(inputs.combination_table({name: plan.factors[name] for name in plain}))
    if len(combined) < len(plan.states):
        blocks.append("The other combinations, and their other variants, govern nothing in this report.")
    return PageSection("Loads", blocks)
