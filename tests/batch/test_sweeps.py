import copy
import math

import numpy as np
import pytest

import trussfe
from tests.frames import assert_close, beam, leaves, random_frame, solved, truss


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_every_output_of_a_random_frame_equals_the_single_solvers(seed):
    data, rng, count = random_frame(seed), np.random.default_rng(seed), 9
    data["loads"] = [
        load | {key: 0.9 * load[key] for key in ("at", "from", "to") if key in load} for load in data["loads"]
    ]
    vary = {
        "nodes.n1.x": data["nodes"]["n1"][0] + rng.uniform(-30, 30, count),
        "sections.chord.h": rng.uniform(100, 200, count),
        "materials.pine.E": rng.uniform(7e3, 12e3, count),
        "members.m0.end_joint.stiffness.rotation": rng.uniform(1e8, 1e9, count),
        "supports.n1.angle": data["supports"]["n1"]["angle"] + rng.uniform(-20, 20, count),
        f"loads.{len(data['loads']) - 2}.fy": rng.normal(0, 1e3, count),
        f"loads.{len(data['loads']) - 1}.settlement.y": rng.normal(0, 1, count),
    }
    expected = []
    for x, h, e, spring, angle, force, settlement in zip(*vary.values(), strict=True):
        own = copy.deepcopy(data)
        own["nodes"]["n1"][0], own["sections"]["chord"]["h"], own["materials"]["pine"]["E"] = x, h, e
        own["members"][0]["end_joint"]["stiffness"]["rotation"], own["supports"]["n1"]["angle"] = spring, angle
        own["loads"][-2]["fy"], own["loads"][-1]["settlement"]["y"] = force, settlement
        expected.append({path: v for path, v in leaves({"load": solved(own).to_dict()}).items() if "_at." not in path})
    found = trussfe.sweep(trussfe.Model.from_dict(data), vary, list(expected[0]))
    assert_close(np.transpose(list(found.values())), [list(row.values()) for row in expected], 1e-7)


def test_a_truss_file_with_slips_that_follow_the_force():
    wind, output = np.linspace(-3, 1, 7), "storm.members.bottom_2a.max.M"
    keys = {"combinations": {"storm": {"dead": 1, "wind": 1}}}
    found = trussfe.sweep(
        truss(roof={"dead": "0.6 kN/m2", "wind": "1 kN/m2"}, **keys),
        {"roof.wind [kN/m2]": wind, "truss.pitch": [[20], [35]]},
        {"moment": output},
    )
    for (i, j), moment in np.ndenumerate(found["moment"]):
        own = truss(pitch=(20, 35)[i], roof={"dead": "0.6 kN/m2", "wind": f"{wind[j]} kN/m2"}, **keys)
        assert moment == pytest.approx(leaves(own.solve().to_dict()["results"])[output])


def loaded_beam(length, at):
    model = beam(length)
    model.add_point_load("ab", at, -1.0 if at < 3 else -2.0)
    return model


def test_a_function_that_branches():
    at = np.linspace(0.5, 9.5, 40)
    found = trussfe.sweep(loaded_beam, {"length": 10, "at": at}, "load.members.ab.max.M")
    assert found["load.members.ab.max.M"] == pytest.approx(np.where(at < 3, 1, 2) * at * (10 - at) / 10)


def test_a_function_that_needs_floats_is_solved_singly_and_says_so():
    with pytest.warns(trussfe.TrussWarning, match="one frame at a time"):
        found = trussfe.sweep(lambda x: loaded_beam(math.sqrt(x), 1), {"x": [4, 16]}, {"R": "load.reactions.b.y"})
    assert found["R"] == pytest.approx([0.5, 0.25])


def test_a_non_linear_model_is_solved_singly_and_says_so():
    model = beam(10, "fixed", None, ({"clearance": {"axial": 1}}, None))
    model.add_node_load("b", fx=1)
    with pytest.warns(trussfe.TrussWarning, match="non-linear"):
        found = trussfe.sweep(model, {"loads.0.fx": [-1e3, 2e3]}, {"x": "load.displacements.b.x"})
    assert found["x"] == pytest.approx([-2, 3])


def test_a_mechanism_in_the_batch_is_named_and_a_soft_frame_is_solved():
    model = beam(10, right={"spring": {"y": 1}})
    model.add_node_load("b", fy=-1e-12)
    springs = np.array([1, 1e-3, 1e-11, 5.0])
    found = trussfe.sweep(model, {"supports.b.spring.y": springs}, {"y": "load.displacements.b.y"})
    assert found["y"] * springs / 1e-12 == pytest.approx([-1] * 4)
    with pytest.raises(trussfe.UnstableError, match=r"index 2, .*mechanism"):
        trussfe.sweep(model, {"supports.b.spring.y": [1, 2, 0, 3]}, "load.displacements.b.y")


@pytest.mark.parametrize(
    ("vary", "output", "words"),
    [
        ({"nodes.bb.x": [1]}, "load.reactions.a.y", 'did you mean "b"'),
        ({"sections.s.depth": [1]}, "load.reactions.a.y", 'no key "depth"'),
        ({"nodes.b.x": [1]}, "load.members.ab.top.M", 'no place "top"'),
        ({"nodes.b.x": ["far"]}, "load.reactions.a.y", "not an array of numbers"),
        ({"nodes.b.x": [1, 2], "nodes.b.y": [1, 2, 3]}, "load.reactions.a.y", "do not broadcast"),
        ({"sections.s.A": [1, np.nan]}, "load.reactions.a.y", 'index 1, section "s", A: nan'),
        ({"nodes.b.x": [10, 0.5]}, "load.reactions.a.y", "index 1, load 1 .* off the member"),
    ],
)
def test_bad_sweeps(vary, output, words):
    with pytest.raises(trussfe.InputError, match=words):
        trussfe.sweep(loaded_beam(10, 1), vary, output)


def test_a_store_notices_a_changed_function(tmp_path):
    vary, output = {"at": [1.0, 2.0, 4.0]}, "load.reactions.a.y"
    trussfe.sweep(lambda at: loaded_beam(10, at), vary, output, store=tmp_path)
    trussfe.sweep(lambda at: loaded_beam(10, at), vary, output, store=tmp_path, progress=pytest.fail)
    with pytest.raises(trussfe.InputError, match="another batch"):
        trussfe.sweep(lambda at: loaded_beam(11 if at == 2 else 10, at), vary, output, store=tmp_path)


def test_a_frame_that_moves_too_far_gets_the_single_solvers_warning():
    model = beam(10, "fixed", None)
    model.add_node_load("b", fy=-1)
    with pytest.warns(trussfe.TrussWarning, match="farther than the frame is large"):
        trussfe.sweep(model, {"materials.m.E": [1, 1e-4]}, "load.displacements.b.y")
