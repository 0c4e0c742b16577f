"""Prepared functions and their derivatives, against the single solver and closed forms."""

import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import trussfe
from tests.frames import beam, frame, random_frame
from trussfe.solver.batch import frames, paths

SIZES = {"width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95}
LOADS = {"dead": "0.6 kN/m2", "ceiling": "0.3 kN/m2", "snow": "1.5 kN/m2"}
FINK = trussfe.Truss(type="fink", span=8000, pitch=22.5, spacing=600, overhang=500, timber="C24", roof=LOADS, **SIZES)


def loaded_beam(length, q):
    model = beam(length, E=1e4, I=1e7)
    model.add_line_load("ab", q)
    return model


def two_loads(left, right):
    model = beam(3000.0, E=1e4, I=1e7)
    model.add_point_load("ab", at=1000, force=-left)
    model.add_point_load("ab", at=2000, force=-right)
    return model


@pytest.fixture(scope="module")
def fink():
    return trussfe.prepare(FINK, ["truss.span", "truss.top_depth"], {"M": "snow.members.top_1.max.M"})


def test_a_prepared_truss_agrees_with_the_single_solver(fink):
    for span, depth in (8000.0, 145.0), (6100, 170), (np.float32(9000), np.array(120)):
        single = FINK.replace(span=float(span), top_depth=float(depth)).solve()["snow"].members["top_1"].max("M")
        assert fink(span, depth) == {"M": pytest.approx(single.value, rel=1e-9)}


@pytest.mark.slow
def test_arrays_broadcast_and_match_numbers(fink):
    spans, depths = np.array([[7000.0], [9000.0]]), [120, 145, 170]
    values, slopes = fink(spans, depths)["M"], fink.gradient(spans, depths)["M"]
    assert slopes.shape == (2, 2, 3)
    for i, j in np.ndindex(2, 3):
        assert values[i, j] == pytest.approx(fink(spans[i, 0], depths[j])["M"], rel=1e-12)
        assert slopes[:, i, j] == pytest.approx(fink.gradient(spans[i, 0], depths[j])["M"], rel=1e-9)


@pytest.mark.parametrize("span", [-1.0, 0.0, math.nan, math.inf, 1e200])
def test_it_refuses_in_the_single_solvers_words(fink, span):
    with pytest.raises(trussfe.InputError) as single:
        FINK.replace(span=span).solve()
    for function in fink, fink.gradient:
        function(8000.0, 145.0)
        with pytest.raises(trussfe.InputError) as prepared:
            function(span, 145.0)
        assert str(prepared.value) == str(single.value)
        with pytest.raises(trussfe.InputError, match="index 1"):
            function([8000.0, span], 145.0)


@pytest.mark.parametrize("values", [(8000.0,), (8000.0, 145.0, 1.0), (True, 145.0), ("8 m", 145.0), (None, 145.0)])
def test_wrong_arguments_are_named(fink, values):
    with pytest.raises(trussfe.InputError, match=r"truss\.span"):
        fink(*values)


@pytest.mark.parametrize("inputs", [[], [3], None, ["truss.span", "truss.span"], ["truss.spam"]])
def test_wrong_inputs_are_refused(inputs):
    with pytest.raises(trussfe.InputError, match="span"):
        trussfe.prepare(FINK, inputs, "snow.members.top_1.max.M")(8000.0)


def test_a_mechanism_is_refused_after_sound_frames():
    nodes = {"a": (0, 0), "b": (1000, 500), "c": (2000, 0)}
    model = frame(nodes, [("a", "b", None, "hinge"), ("b", "c")], {"a": "pinned", "c": "pinned"}, E=1e4)
    model.add_node_load("b", fy=-10)
    solve = trussfe.prepare(model, "nodes.b.y", {"H": "load.reactions.a.x"})
    assert solve(500.0)["H"] == pytest.approx(10)
    assert solve.gradient(500.0)["H"] == pytest.approx([-10 / 500])
    for function in solve, solve.gradient:
        with pytest.raises(trussfe.UnstableError):
            function(0.0)


def test_a_member_too_short_for_its_frame_is_refused():
    nodes = {"a": (0, 0), "b": (100, 0), "c": (2000, 0)}
    model = frame(nodes, [("a", "b"), ("b", "c")], {"a": "fixed", "b": "fixed"}, E=1e4)
    model.add_node_load("c", fy=-1)
    solve = trussfe.prepare(model, "nodes.b.x", {"R": "load.reactions.b.y"})
    assert solve(100.0)["R"] == pytest.approx(1)
    with pytest.raises(trussfe.InputError, match="zero length"):
        solve(1.5e-6)


def test_each_branch_has_its_own_recording_before_and_after_it_is_compiled():
    built = []

    def build(length):
        built.append(length)
        return loaded_beam(length, -1.0 if length < 3000 else -2.0)

    solve = trussfe.prepare(build, ["length"], {"M": "load.members.ab.max.M"})
    for length in np.tile([2000.0, 4000.0], 60) + np.arange(120):
        assert solve(length)["M"] == pytest.approx((1 if length < 3000 else 2) * length**2 / 8)
    assert len(built) == 2


def test_threads_and_pickles_give_the_same(fink):
    spans = np.linspace(6000, 9000, 200).tolist()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda span: fink(span, 145.0), spans)) == [fink(span, 145.0) for span in spans]
    assert pickle.loads(pickle.dumps(fink))(7000.0, 145.0) == fink(7000.0, 145.0)


@pytest.mark.slow
def test_a_beams_derivatives_are_the_closed_forms():
    outputs = {"M": "load.members.ab.max.M", "w": "load.members.ab.min.deflection"}
    found = trussfe.prepare(loaded_beam, ["length", "q"], outputs).gradient(4000.0, -2.0)
    assert found["M"] == pytest.approx([2 * 4000 / 4, -(4000**2) / 8], rel=1e-12)
    assert found["w"] == pytest.approx(np.array([-2 * 4 * 4000**3, 4000**4]) * 5 / 384e11, rel=1e-12)


def test_the_functions_of_numpy_have_their_derivatives():
    def build(x):
        return loaded_beam(4.0, -(np.sin(x) + 2 * np.cos(x) + np.arctan(x) + np.exp(x) + np.log(x) + abs(-x) ** 1.5))

    x = 0.7
    slope = math.cos(x) - 2 * math.sin(x) + 1 / (1 + x * x) + math.exp(x) + 1 / x + 1.5 * x**0.5
    solve = trussfe.prepare(build, "x", {"M": "load.members.ab.max.M"})
    for _ in range(2):  # On the machine, and then compiled.
        assert solve.gradient(x)["M"] == pytest.approx([2 * slope], rel=1e-12)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:members .* lie on top")
@pytest.mark.parametrize("seed", range(4))
def test_derivatives_match_the_single_solvers_differences_on_random_frames(seed):
    data = random_frame(seed)
    point = {f"nodes.n{n}.{axis}": data["nodes"][f"n{n}"][i] for n in (1, 2) for i, axis in enumerate("xy")}
    point |= {"sections.chord.h": 150.0, "sections.web.I": 3e6, "materials.pine.E": 9000.0}
    for load in data["loads"]:  # Loads stay clear of the members' ends, which move.
        load |= {"at": 0.9 * load["at"]} if "at" in load else {}
    outputs = ["load.displacements.n2.y", "load.reactions.n0.rz", "load.members.m0.max.M"]
    outputs += ["load.members.m1.min.deflection"]
    if seed % 2:  # With more outputs than inputs, the sweep runs forwards.
        outputs += [f"load.members.m{m}.{place}.{f}" for m in (0, 1) for place in ("middle", "min") for f in "NV"]

    def single(path, factor):
        moved = copy.deepcopy(data)
        paths.set_number(moved, path, point[path] * factor)
        model = trussfe.Model.from_dict(moved)
        answer = frames.answers(model, ["load"], traced=False)["load"]
        return np.array([paths.reader(model, output)[1](answer) for output in outputs])

    solve = trussfe.prepare(trussfe.Model.from_dict(data), list(point), outputs)
    expected = np.transpose([(single(path, 1 + 1e-5) - single(path, 1 - 1e-5)) / 2e-5 for path in point])
    for _ in range(2):
        found = np.array(list(solve.gradient(*point.values()).values())) * list(point.values())
        assert (abs(found - expected) <= 1e-5 * abs(expected).max(axis=1, keepdims=True) + 1e-6).all()


def test_more_directions_than_lanes():
    def build(**forces):
        model = beam(2000.0, E=1e4, I=1e7)
        for i, force in enumerate(forces.values(), 1):
            model.add_point_load("ab", at=100 * i, force=force)
        return model

    solve = trussfe.prepare(build, [f"f{i}" for i in range(19)], {str(i): "load.reactions.b.y" for i in range(20)})
    for _ in range(2):
        assert solve.gradient(*[-1.0] * 19)["19"] == pytest.approx(-np.arange(1, 20) / 20)


def test_at_a_kink_the_derivatives_are_those_of_one_side():
    solve = trussfe.prepare(two_loads, ["left", "right"], {"M": "load.members.ab.max.M"})
    under_left = pytest.approx([2000 / 3, 1000 / 3])
    under_right = pytest.approx([1000 / 3, 2000 / 3])
    assert solve.gradient(101.0, 100.0)["M"] == under_left
    assert solve.gradient(100.0, 101.0)["M"] == under_right
    assert list(solve.gradient(100.0, 100.0)["M"]) in (under_left, under_right)


def test_a_load_that_is_skipped_at_zero_still_has_its_derivative():
    solve = trussfe.prepare(lambda q: loaded_beam(4000.0, q if q else 0.0), "q", {"R": "load.reactions.a.y"})
    assert solve.gradient(0.0)["R"] == pytest.approx([-2000])
    assert solve.gradient([0.0, -1.0])["R"][0] == pytest.approx([-2000, -2000])


def test_a_non_linear_frame_gets_differences_and_says_so():
    model = loaded_beam(4000.0, -1.0)
    model.set_analysis(order=2)
    solve = trussfe.prepare(model, "loads.0.q", {"M": "load.members.ab.max.M"})
    with pytest.warns(trussfe.TrussWarning) as said:
        found = solve.gradient(-1.0)["M"]
    assert found == pytest.approx([-2e6], rel=1e-6)
    assert any("differences" in str(each.message) for each in said)
