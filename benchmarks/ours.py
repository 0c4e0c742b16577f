"""The problems in trussfe."""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

import trussfe
from benchmarks import problems
from trussfe.solver.batch.prepared import Prepared

_trusses = cache(problems.family)


def coefficients(count: int, threads: int) -> float:
    """With slip and the eccentric ridge, which the peer's truss goes without."""
    return trussfe.moment_coefficients(trussfe.WTruss(**_trusses(count)), threads=threads)["bay1_max"][-1]


def plain_moments(count: int) -> np.ndarray:
    """The peer's truss on the batch kernel: the moments at the right-hand ends of bays 1 to 3."""
    trusses = problems.family(count)
    k = trussfe.moment_coefficients(trussfe.WTruss(**trusses, slip="none", ridge_eccentricity=0))
    half = trusses["span"] / 2 - trusses["support_eccentricity"]
    scales = 1.61 * (half / 2) ** 2, 1.61 * (half / 2) ** 2, 0.4 * (2 * half / 3) ** 2
    return np.transpose([k[f"bay{bay}_right"] * scale for bay, scale in enumerate(scales, 1)])


def own_truss(count: int) -> float:
    """A frame file's numbers swept through the public interface."""
    trusses = _trusses(count)
    vary = {
        "nodes.ridge.y": 4000 * trusses["slope"],
        "sections.top.h": trusses["top_depth"],
        "sections.bottom.h": trusses["bottom_depth"],
    }
    outputs = [f"load.members.{name}.{place}.M" for name, place in product(problems.BAY_NAMES, ("start", "max", "end"))]
    return trussfe.sweep(trussfe.WTruss().model(), vary, outputs, threads=2)[outputs[0]][-1]


def _model(frame: problems.Frame, case_of: Callable[[int], str]) -> trussfe.Model:
    model, sections = trussfe.Model(), set()
    for i, point in enumerate(frame.nodes):
        model.add_node(f"n{i}", *point)
    model.add_support(f"n{frame.pinned}", "pinned")
    model.add_support(f"n{frame.roller}", "roller")
    for i, bar in enumerate(frame.bars):
        name, (first, last) = f"m{i}", ("hinge" if hinge else None for hinge in bar.hinges)
        section = problems.TIMBERS[i]
        if section not in sections:
            sections.add(section)
            model.add_material(section, bar.E)
            model.add_section(section, A=bar.A, I=bar.I, material=section)
        model.add_member(name, f"n{bar.start}", f"n{bar.end}", section, start_joint=first, end_joint=last)
        if bar.q:
            model.add_line_load(name, -bar.q, case=case_of(i))
    return model


def one_w(frame: problems.Frame) -> list[float]:
    forces = _model(frame, lambda _: "load").solve()["load"].end_states
    return [forces[i, 1, 2] for i in problems.BAYS]


@cache
def _prepared(places: tuple[str, ...]) -> Prepared:
    def build(**values: float) -> trussfe.Model:
        return _model(problems.plain_w(**values), lambda _: "load")

    outputs = [f"load.members.m{i}.{place}.M" for i in problems.BAYS for place in places]
    return trussfe.prepare(build, list(problems.TEN_INPUTS), outputs)


_TEN_VALUES = tuple(problems.TEN_INPUTS.values())


def prepared_w(places: tuple[str, ...]) -> list[float]:
    """From the ten numbers that describe the truss to the moments at those places of four bays."""
    return list(_prepared(places)(*_TEN_VALUES).values())


def prepared_gradient(places: tuple[str, ...]) -> list[np.ndarray]:
    """The moments, and then all their derivatives."""
    solve = _prepared(places)
    return [*solve(*_TEN_VALUES).values(), *solve.gradient(*_TEN_VALUES).values()]


def reference_w() -> np.ndarray:
    """From its parameters, with slip and arms."""
    return trussfe.WTruss().solve()["load"].end_states


def grid(bays: int, storeys: int) -> list[float]:
    model, (e, area, inertia), (width, height), row = (
        trussfe.Model(),
        problems.GRID_SECTION,
        problems.GRID_BAY,
        bays + 1,
    )
    model.add_material("timber", e)
    model.add_section("any", A=area, I=inertia, material="timber")
    names = [f"n{n}" for n in range(row * (storeys + 1))]
    for n, name in enumerate(names):
        j, i = divmod(n, row)
        model.add_node(name, i * width, j * height)
        if j == 0:
            model.add_support(name, "fixed")
            continue
        model.add_member(f"c{n}", names[n - row], name, "any")
        if i:
            model.add_member(f"b{n}", names[n - 1], name, "any")
            model.add_line_load(f"b{n}", problems.GRID_Q)
        else:
            model.add_node_load(name, fx=problems.GRID_PUSH)
    return list(model.solve()["load"].displacements[names[storeys * row]][:2])


def grid_from_arrays(bays: int, storeys: int) -> list[float]:
    e, area, inertia = problems.GRID_SECTION
    width, height = problems.GRID_BAY
    model = trussfe.Model()
    model.add_material("timber", e)
    model.add_section("any", A=area, I=inertia, material="timber")
    storey, bay = np.indices((storeys + 1, bays + 1))
    nodes = np.array([f"n{n}" for n in range(bay.size)], object).reshape(bay.shape)
    columns = [f"c{n}" for n in range(nodes[1:].size)]
    beams = [f"b{n}" for n in range(storeys * bays)]
    model.add_nodes(nodes.ravel(), width * bay.ravel(), height * storey.ravel())
    model.add_members(columns, nodes[:-1].ravel(), nodes[1:].ravel(), "any")
    model.add_members(beams, nodes[1:, :-1].ravel(), nodes[1:, 1:].ravel(), "any")
    model.add_line_loads(beams, problems.GRID_Q)
    for foot in nodes[0]:
        model.add_support(foot, "fixed")
    for left in nodes[1:, 0]:
        model.add_node_load(left, fx=problems.GRID_PUSH)
    return list(model.solve()["load"].displacements[nodes[-1, 0]][:2])


def envelope() -> list[float]:
    model = _model(problems.plain_w(), problems.case_of)
    for i, factors in enumerate(problems.combinations()):
        model.add_combination(i, factors)
    found = model.solve().envelope().to_dict()
    return [found[f"m{i}"]["max"]["M"]["value"] for i in problems.BAYS]


def second_order() -> float:
    model = trussfe.WTruss().model()
    model.set_analysis(order=2)
    return model.solve()["load"].members["top_1_left"].max("M").value


def nonlinear() -> float:
    """Foschi's law at the heels, the ridge and the splice, in place of their prescribed slips."""
    data = trussfe.WTruss().model().to_dict()
    members = {member["name"]: member for member in data["members"]}
    for load in [load for load in data["loads"] if "slip" in load]:
        law = {"type": "foschi", "stiffness": 4e4, "intercept": 2e4, "final_stiffness": 1e3}
        members[load["member"]].setdefault(f"{load['end']}_joint", {})["law"] = {"axial": law}
        data["loads"].remove(load)
    return trussfe.Model.from_dict(data).solve()["load"].members["top_1_left"].max("M").value


def roof(**more: object) -> trussfe.Truss:
    sizes = {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95}
    loads = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"} | more
    return trussfe.Truss(
        type="fink", span="8 m", pitch=22.5, spacing=600, overhang=500, timber="C24", **sizes, roof=loads
    )


def _windy_roof() -> trussfe.Truss:
    winds = [{"left": "0.3 kN/m2", "right": "-0.5 kN/m2"}, {"left": "-1 kN/m2", "right": "-1 kN/m2"}]
    return roof(wind=winds, attic="0.25 kN/m2")


def check() -> float:
    return trussfe.design.check(_windy_roof()).utilisation


def plates(**springs: float) -> float:
    """The manual's Fink, with its seven sizes of M20H."""
    anchorage = {"thickness": 1.0, "fa00": 2.97, "fa9090": 1.37, "k1": -0.0079, "k2": 0.0157, "alpha0": 60}
    steel = {"ft0": 171, "fc0": 88, "fv0": 83, "ft90": 158, "fc90": 99, "fv90": 43, "gamma0": -11, "kv": 1.5}
    sizes = [[76, 127], [102, 102], [102, 152], [102, 254], [127, 203], [127, 356], [152, 203]]
    table = anchorage | steel | springs | {"rho_k": 350, "sizes": sizes}
    return trussfe.design.check(roof().replace(plates=table)).utilisation


_fresh = iter(range(10**6))


def sizing() -> float:
    """Each call has another title, so that no program is left over from the last."""
    truss = _windy_roof().replace(title=str(next(_fresh)))
    return trussfe.design.size(truss, stock=list(range(70, 296, 25))).utilisation


def span_table() -> float:
    sizes = [(h, h - 25, 95) for h in (120, 145, 170, 195, 220)]
    loads = {"dead": ["0.3 kN/m2", "0.6 kN/m2"], "snow": [f"{s} kN/m2" for s in (1, 1.5, 2, 3)]}
    truss = roof().replace(title=str(next(_fresh)))
    return trussfe.design.span_table(truss, sizes=sizes, pitches=[15, 20, 25, 30, 35], **loads).cells[0].span


def simulation() -> float:
    return (
        trussfe.reliability.simulate(roof().replace(title=str(next(_fresh))), 1_000_000)
        .distributions["load_factor"]
        .mean
    )
