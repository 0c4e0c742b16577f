"""The limit of small-displacement theory, against the two-bar's closed form and OpenSeesPy's corotational beams."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import trussfe
from tests.frames import ROOF, beam, frame, truss
from trussfe.solver import analysis
from trussfe.solver.diagnostics import shape_change
from trussfe.solver.nonlinear.flattening import growths
from trussfe.solver.plan import plan_of
from trussfe.trusses.spec import TYPES

DATA = Path(__file__).parents[1] / "data" / "verdicts"
HINGE = {"hinge": True}
SNAP = 2 * 5e7 * 0.05**3 / 27**0.5
TIMBER = {"E": 11000, "A": 45 * 145, "I": 45 * 145**3 / 12}


def solution(model, names=None):
    return analysis.solve_plan(plan_of(model, names), analysis.checked_frame(model)[0])[1]


def ratios(model, names=None):
    return [change.ratio if change else 0.0 for change in shape_change.change_of_shape(solution(model, names), model)]


def two_bar(load, order=1, nodes=(), members=(), supports=()):
    nodes = {"a": (0, 0), "b": (2000, 100), "c": (4000, 0), **dict(nodes)}
    members = [("a", "b", HINGE, HINGE), ("b", "c", HINGE, HINGE), *members]
    model = frame(nodes, members, {"a": "pinned", "c": "pinned", **dict(supports)}, A=5e7, I=1e12)
    model.add_node_load("b", fy=-load)
    model.set_analysis(order=order)
    return model


def test_the_two_bar_past_its_snap_through_load():
    model = trussfe.load(DATA / "snap-two-bar.toml")
    (change,) = shape_change.change_of_shape(solution(model), model)
    assert change.ratio > 2
    assert change.ratio == approx(change.values["ΔN"] / change.values["N"] / change.values["limit"])
    assert "snap through" in shape_change.shape_warning(change)


@pytest.mark.filterwarnings("ignore:.*change of shape")
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("share", [0.1, 0.3, 0.45, 0.6, 0.8, 0.95])
def test_a_two_bar_is_flagged_before_its_force_is_a_tenth_too_low(share, order):
    def force(drop):
        return 5e7 * (1 - np.hypot(2000, 100 - drop) / np.hypot(2000, 100))

    drop = brentq(lambda d: 2 * force(d) * (100 - d) / np.hypot(2000, 100 - d) - share * SNAP, 0, 42)
    model = two_bar(share * SNAP, order)
    case = model.solve()["load"]
    error = force(drop) / -case.members["ab"].start.N - 1
    (ratio,) = ratios(model)
    assert ratio > 1 if error > 0.1 else ratio < 1 or error > 0.02
    assert share < 0.3 or ratio * shape_change.LIMITS[order] == approx(-case.displacements["b"].y / 100, rel=0.01)


def test_a_light_two_bar_is_found_beside_a_heavy_column():
    model = two_bar(SNAP, 1, {"d": (5000, 0), "e": (5000, 500)}, [("d", "e")], {"d": "fixed"})
    model.add_node_load("e", fy=-3e6)
    assert ratios(model) == approx(ratios(two_bar(SNAP)))


def test_only_what_is_closed_props_a_two_bar():
    def propped(joint, support="pinned"):
        return ratios(two_bar(SNAP, 1, {"d": (2000, 1100)}, [("b", "d", joint, HINGE)], {"d": support}))[0]

    assert propped(HINGE) < 0.1
    assert propped(HINGE | {"contact": True}) == approx(ratios(two_bar(SNAP))[0], rel=1e-3)
    assert propped(HINGE, {"type": "pinned", "lift_off": True, "angle": 180}) > 2


def test_a_rise_made_of_steps_counts():
    nodes = {"a": (0, 0), "p": (0, 100), "b": (2000, 100), "q": (4000, 100), "c": (4000, 0)}
    members = [("a", "p"), ("p", "b", None, HINGE), ("b", "q"), ("q", "c")]
    stepped = frame(nodes, members, {"a": "pinned", "c": "pinned"}, A=5e7, I=1e14)
    stepped.add_node_load("b", fy=-SNAP)
    assert ratios(stepped) == approx(ratios(two_bar(SNAP)), rel=0.02)


def test_hanging_only_helps():
    tied = beam(6000, "pinned", "pinned", **TIMBER)
    tied.add_line_load("ab", -3)
    assert ratios(tied) == ratios(two_bar(-3 * SNAP)) == [0]


def chain(points, supports, parts=1, turned=False, hinges=(), q=-1.0):
    """Members through `points`, each cut into `parts` and loaded on plan."""
    cuts = np.arange((len(points) - 1) * parts + 1) / parts
    places = zip(*(np.interp(cuts, np.arange(len(points)), axis) for axis in np.transpose(points)), strict=True)
    nodes = {f"n{i}": place for i, place in enumerate(places)}
    members = [(f"n{i}", f"n{i + 1}", HINGE if cuts[i] in hinges else None, None) for i in range(len(nodes) - 1)]
    members = [(b, a, last, first) for a, b, first, last in members[::-1]] if turned else members
    model = frame(nodes, members, dict(zip(("n0", f"n{len(nodes) - 1}"), supports, strict=True)), **TIMBER)
    for name in model.members:
        model.add_line_load(name, q, projected=True)
    return model


def test_the_ratio_ignores_how_the_frame_is_drawn():
    points = np.array([(0, 0), (1500, 180), (3500, 200), (5000, 0)])
    expected = ratios(chain(points, ("pinned", "fixed"), q=-8))
    assert expected[0] > 0.5
    assert ratios(chain(points, ("pinned", "fixed"), 3, q=-8)) == approx(expected, rel=2e-3)
    assert ratios(chain(points, ("pinned", "fixed"), turned=True, q=-8)) == approx(expected)
    assert ratios(chain(points * [-1, 1], ("pinned", "fixed"), q=-8)) == approx(expected)


def corotational_path(model, node, drop, steps=120):
    """Load factors and the largest compression, up to the first limit point, under the model's loads on nodes."""
    ops = pytest.importorskip("openseespy.opensees", exc_type=(ImportError, RuntimeError))
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags = {name: i for i, name in enumerate(model.nodes, 1)}
    for name, point in model.nodes.items():
        ops.node(tags[name], *point)
    for name, support in model.supports.items():
        ops.fix(tags[name], *(int(k > 0) for k in support.stiffness))
    ops.geomTransf("Corotational", 1)
    for i, member in enumerate(model.members.values(), 1):
        ops.element("elasticBeamColumn", i, tags[member.start], tags[member.end], TIMBER["A"], 11000, TIMBER["I"], 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for load in model.loads:
        ops.load(tags[load.node], *load.force)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-8, 30)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", tags[node], 2, -drop / steps)
    ops.analysis("Static")
    path = [(0.0, 0.0)]
    while len(path) < steps and ops.analyze(1) == 0 and ops.getLoadFactor(1) > path[-1][0]:
        path.append((ops.getLoadFactor(1), -min(ops.basicForce(i + 1)[0] for i in range(len(model.members)))))
    return path[1:], len(path) < steps


def arch(rise, support, crown_only=False):
    x = np.linspace(0, 1, 13)
    nodes = {f"n{i}": (6000 * t, 4 * rise * t * (1 - t)) for i, t in enumerate(x)}
    model = frame(nodes, list(itertools.pairwise(nodes)), {"n0": support, "n12": support}, **TIMBER)
    for node in ["n6"] if crown_only else nodes:
        model.add_node_load(node, fy=-1000)
    return model, "n6", rise


def scissor(top, bottom):
    nodes = {"a": (0, 0), "p": (2000, top / 2), "r": (4000, top), "q": (6000, top / 2), "c": (8000, 0)}
    nodes |= {"b": (4000, bottom)}
    model = frame(
        nodes, ["ap", "pr", "rq", "qc", "ab", "bc", "pb", "qb", "rb"], {"a": "pinned", "c": "pinned"}, **TIMBER
    )
    for node in "prq":
        model.add_node_load(node, fy=-1000)
    return model, "r", top


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*change of shape", "ignore:.*has no result")
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    "case",
    [
        lambda: arch(100, "pinned"),
        lambda: arch(170, "pinned"),
        lambda: arch(170, "pinned", crown_only=True),
        lambda: arch(250, "fixed"),
        lambda: scissor(300, 200),
    ],
)
def test_against_corotational_beams(case, order):
    model, node, rise = case()
    path, snaps = corotational_path(model, node, rise)
    assert snaps
    model.set_analysis(order=order)
    found = []
    for i, (factor, compression) in enumerate(path[::-4][::-1]):
        model.add_combination(f"c{i}", load=factor)
        try:
            result = model.solve()[f"c{i}"]
        except trussfe.ConvergenceError:
            found.append(np.inf)
            break
        found += ratios(model, [f"c{i}"])
        assert found[-1] > 1 or compression < -1.1 * min(member.start.N for member in result.members.values())
    assert found == sorted(found)
    assert found[0] < 1 < found[-1]


@pytest.mark.parametrize("type", TYPES)
@pytest.mark.parametrize("play", [False, True])
def test_ordinary_trusses_are_not_flagged(type, play):
    joint = {"clearance": {"axial": 1, "shear": 1}, "stiffness": {"axial": 4e4, "shear": 2e4}}
    keys = {"slip": "none", "heel_joint": joint, "web_joint": joint | HINGE} if play else {"slip": "D"}
    if type == "parallel-chord":
        keys.pop("heel_joint", None)
    model = truss(type, roof=ROOF | {"snow": "2.5 kN/m2"}, **keys).model()
    permanent = {"self_weight": 1.35, "dead": 1.35, "ceiling": 1.35} | ({} if play else {"slip": 1})
    for name in ("snow", "snow_right" if "snow_right" in model.cases else "dead"):
        model.add_combination(f"with {name}", permanent | {name: 1.5})
    found = solution(model, [name for name in model.combinations if name.startswith("with")])
    assert max(growth.share for growth in growths(found, model, np.arange(2))) < shape_change.LIMITS[1]


@pytest.mark.parametrize("name", ["raised-tie", "pattern-load", "sway-one-way", "three-supports", "attic"])
def test_ordinary_frames_are_not_flagged(name):
    model = trussfe.load(DATA / f"{name}.toml")
    assert max(ratios(model if isinstance(model, trussfe.Model) else model.model())) < 1


def collar_roof():
    nodes = {"a": (0, 0), "p": (2400, 1700), "r": (3600, 2550), "q": (4800, 1700), "c": (7200, 0)}
    members = ["ap", ("p", "r", None, HINGE), "rq", "qc", ("p", "q", HINGE, HINGE)]
    model = frame(nodes, members, {"a": "pinned", "c": "pinned"}, **TIMBER)
    for name, q in (("ap", -2), ("pr", -2), ("rq", -1), ("qc", -1)):
        model.add_line_load(name, q, projected=True)
    return model


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    "make",
    [
        collar_roof,
        lambda: chain([(0, 0), (0, 2500), (4000, 2500), (4000, 0)], ("pinned", "pinned"), q=-2.5),
        lambda: chain([(0, 0), (0, 2200), (2500, 3000), (5000, 2200), (5000, 0)], ("pinned", "pinned"), hinges=[2]),
        lambda: chain([(0, 0), (0, 2500), (1500, 2500), (1500, 2400)], ("fixed", {"spring": {"x": 1e-6}}), q=-1),
        lambda: chain([(0, 0), (3500, 2000)], ("pinned", "roller"), 2, q=-2),
    ],
)
def test_portals_cantilevers_and_rafters_near_their_strength_are_not_flagged(make, order):
    model = make()
    model.set_analysis(order=order)
    assert max(ratios(model)) < 1
