"""The loads, forces and shapes that the page draws over the timber. They are in N and mm."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.design.analysis import analyse
from trussfe.design.checking import read_problem, solve_design
from trussfe.editor.document import Document
from trussfe.errors import InputError
from trussfe.methods.coefficients.bays import bay_coefficients, bays_of
from trussfe.methods.coefficients.w_truss import PLACES
from trussfe.model import parts
from trussfe.model.entries import Data
from trussfe.model.frame import Model, as_model
from trussfe.report.analysis.governing import most_deflected, most_loaded
from trussfe.solver.analysis import has_plate_springs
from trussfe.solver.nonlinear.buckling import buckle
from trussfe.solver.results.envelope import bands
from trussfe.solver.results.result import CaseResult, Result
from trussfe.solver.vibration.modes import modes
from trussfe.trusses.truss import Truss, unloaded

_POINTS = 13
"""The number of points drawn on each stretch between loads."""
_MODES = 3


def _axes(model: Model, member: str) -> dict[str, complex]:
    """The member's start, and the directions that a load on it may have."""
    start, end = (complex(*point) for point in model.ends(member))
    along = (end - start) / abs(end - start)
    return {"start": start, "x": 1, "y": 1j, "axial": along, "perpendicular": 1j * along}


def _pair(point: complex) -> parts.Pair:
    return point.real, point.imag


def _arrows(model: Model, case: str) -> Iterator[Data]:
    for load in (load for load in model.loads if load.case == case):
        if isinstance(load, parts.NodeLoad):
            x, y, moment = load.force
            yield {"at": model.nodes[load.node], "force": (x, y), "moment": moment}
        elif isinstance(load, parts.MemberPointLoad):
            axes = _axes(model, load.member)
            at = _pair(axes["start"] + load.at * axes["axial"])
            yield {"at": at, "force": _pair(load.force * axes[load.direction]), "moment": load.moment}
        elif isinstance(load, parts.LineLoad):
            axes = _axes(model, load.member)
            stop = model.length(load.member) if load.stop is None else load.stop
            at, to = (_pair(axes["start"] + x * axes["axial"]) for x in (load.start, stop))
            direction = _pair(axes[load.direction])
            yield {"at": at, "to": to, "q": load.q, "direction": direction, "member": load.member}
        elif isinstance(load, parts.Slip):
            at = model.ends(load.member)[parts.ENDS.index(load.end)]
            yield {"at": at, "note": "slip"}
        elif isinstance(load, parts.Settlement):
            yield {"at": model.nodes[load.node], "note": "settles"}
        else:
            yield {"at": np.mean(model.ends(load.member), axis=0).tolist(), "note": "strain"}


def _loads(model: Model, name: str) -> Data:
    if not model.cases:
        raise InputError("loads: there are none; add some")
    if name not in model.cases:
        name = next((case for case in model.cases if case not in ("self_weight", "slip")), model.cases[0])
    return {"names": model.cases, "name": name, "loads": list(_arrows(model, name))}


def _solved(model: Model, name: str) -> tuple[Result, list[str]]:
    """The results that the check designs for, or the load case that `name` asks for, and all the names on offer.

    A frame whose cases have no kinds is solved as it is written.
    """
    if not model.loads or not model.case_kinds.keys() >= set(model.cases):
        result = model.solve()
        return result, list(result)
    analysis = solve_design(read_problem(model)).analysis if has_plate_springs(model) else analyse(model)
    result = analysis.of_cases([name]) if name in model.cases else analysis.result
    return result, [*model.cases, *analysis.result]


def _forces(result: Result, names: list[str], field: str, name: str) -> Data:
    """The force diagrams of one result, or of the envelope if `name` names no result."""
    is_one = name in list(result)
    envelope = result.envelope(name) if is_one else result.envelope()
    diagrams = [
        {
            "member": member,
            "x": band.x.tolist(),
            "low": band.low.tolist(),
            "high": band.high.tolist(),
            "min": envelope.min(member, field)._asdict(),
            "max": envelope.max(member, field)._asdict(),
        }
        for member, band in bands(envelope, field, _POINTS).items()
    ]
    reactions = {node: [each.value for each in envelope.reaction(node, "y")] for node in result.model.supports}
    return {"names": ["", *names], "name": name if is_one else "", "diagrams": diagrams, "reactions": reactions}


def _shape(model: Model, case: CaseResult) -> list[Data]:
    """Points along each member, and how far each moves."""
    lines = []
    for member in model.members:
        x, states = case.members[member].diagram(_POINTS)
        axes = _axes(model, member)
        points = axes["start"] + x * axes["axial"]
        moves = states.u * axes["axial"] + states.deflection * axes["perpendicular"]
        lines.append({"member": member, "points": list(map(_pair, points)), "moves": list(map(_pair, moves))})
    return lines


def _mode(model: Model, shapes: Sequence[CaseResult], captions: list[str], number: int) -> Data:
    number = min(number, len(shapes) - 1)
    return {"modes": captions, "mode": number, "shape": _shape(model, shapes[number])}


def _buckling(model: Model, name: str, number: int) -> Data:
    result = model.solve()
    name = name if name in list(result) else most_loaded(result).name
    found = buckle(model, [name], modes=_MODES)[name]
    chosen = {"names": list(result), "name": name}
    if not found.factors:
        return chosen | {"note": "Nothing buckles, as no member is in compression."}
    captions = [f"Mode {i}: load factor {factor:.2f}" for i, factor in enumerate(found.factors, 1)]
    return chosen | _mode(model, found.modes, captions, number)


def _coefficients(truss: Model | Truss) -> Data:
    if not isinstance(truss, Truss):
        raise InputError("k_mom: it is given by bay, which needs a truss file")
    found = bay_coefficients(truss)
    framing = unloaded(truss.to_dict())
    bays = []
    for name, bay in bays_of(framing).items():
        ends = [(x, framing.layout.lines[bay.chord].height(x)) for x in (bay.start, bay.stop)]
        values = [float(found[f"{name}_{place}"]) for place in PLACES]
        bays.append({"name": name, "chord": bay.chord, "ends": ends, "values": values})
    return {"bays": bays}


def viewed(document: Document, request: Data) -> Data:
    source = document.source()
    model = as_model(source)
    view = request["view"]
    name = request["name"]
    if view == "loads":
        return _loads(model, name)
    if view == "k_mom":
        return _coefficients(source)
    if view == "buckling":
        return _buckling(model, name, request["mode"])
    if view == "vibration":
        found = modes(model, _MODES)
        captions = [f"Mode {i}: {frequency:.1f} Hz" for i, frequency in enumerate(found.frequencies, 1)]
        return _mode(model, found.modes, captions, request["mode"])
    result, names = _solved(model, name)
    if view == "deflection":
        case = result[name] if name in list(result) else most_deflected(result)
        return {"names": names, "name": case.name, "shape": _shape(model, case)}
    return _forces(result, names, view, name)
