"""The plates' stiffness, against closed forms and against a frame of extra nodes and stiff bars."""

from pathlib import Path

import pytest

import trussfe
from tests.frames import designed
from tests.plates.m20h import M20H, fink
from trussfe.design import check
from trussfe.errors import InputError
from trussfe.model import editing
from trussfe.model.parts import RIGID_JOINT
from trussfe.solver.anchorages import in_limit_state

KSER = 4.0
E, B, H, L = 11_000, 45, 145, 4000
WIDTH, LENGTH = 127, 203
ANCHORED = LENGTH / 2 - 6
K = 2 * KSER * WIDTH * ANCHORED
K_R = K * (WIDTH**2 + ANCHORED**2) / 12
SNOW = "ULS 1.35 G + 1.5 snow"

pytestmark = pytest.mark.filterwarnings("ignore:loads. the timber's self-weight")


def spliced(joint="rigid", plies=1, **load):
    model = trussfe.Model()
    model.add_section("tie", b=B * plies, h=H, material="C24", plies=plies)
    for node, x in (("a", 0), ("s", L / 2), ("b", L)):
        model.add_node(node, x, 0)
    model.add_member("left", "a", "s", "tie", role="bottom", piece="left", end_joint=joint)
    model.add_member("right", "s", "b", "tie", role="bottom", piece="right")
    model.add_support("a", "fixed")
    model.add_case("G", "permanent")
    model.add_node_load("b", case="G", **load)
    model.set_plates(**M20H, kser=KSER, at={"s": {"size": [WIDTH, LENGTH], "angle": 0, "offset": [0, H / 2]}})
    return model


def tips(model):
    """The tip's displacement for a load factor of 1, in service and at the ultimate limit state."""
    result = designed(model).analysis.result
    return result["SLS G"].displacements["b"], [each / 1.35 for each in result["ULS 1.35 G"].displacements["b"]]


@pytest.mark.parametrize("plies", [1, 2])
def test_a_spliced_tie_lengthens_by_two_anchorages_in_series(plies):
    service, ultimate = tips(spliced(plies=plies, fx=5000))
    timber = 5000 * L / (E * B * H)
    assert plies * service.x == pytest.approx(timber + 2 * 5000 / K, rel=1e-3)
    assert plies * ultimate[0] == pytest.approx(timber + 2 * 5000 / (2 / 3 * K), rel=1e-3)


def test_a_splice_turns_by_two_anchorages_whatever_its_own_joint():
    service, ultimate = tips(spliced({"stiffness": {"rotation": 1e7}}, mz=2e5))
    timber = 2e5 * L / (E * B * H**3 / 12)
    assert service.rz == pytest.approx(timber + 2 * 2e5 / K_R, rel=1e-3)
    assert ultimate[2] == pytest.approx(timber + 2 * 2e5 / (2 / 3 * K_R), rel=1e-3)


def test_shear_turns_each_anchorage_about_its_own_centroid():
    service, _ = tips(spliced(fy=100))
    arm = 6 + ANCHORED / 2
    springs = 2 / K + ((L / 2 + arm) ** 2 + (L / 2 - arm) ** 2) / K_R
    assert service.y - 100 * L**3 / (E * B * H**3 / 4) == pytest.approx(100 * springs, rel=2e-4)


def test_anchorages_creep_twice_as_much_as_timber():
    model = spliced(fx=5000)
    model.add_support("b", "roller")
    k_def = 0.8
    expected = 5000 * L / (E * B * H) * (1 + k_def) + 2 * 5000 / K * (1 + 2 * k_def)
    assert check(model).spread.final == pytest.approx(expected, rel=1e-3)


def with_stiff_bars(model, anchorages):
    """A node at each centroid, and no offsets. At a heel the support is on the bottom chord."""
    model = model.copy()
    model.set_plates(kser=None)
    model.add_material("stiff", 1e7)
    model.add_section("bar", A=1e4, I=1e8, material="stiff")
    given = dict(model.members)
    homes = {}
    for number, each in enumerate(anchorages):
        x, y = model.nodes[each.node]
        role = given[each.ends[0].member].role
        is_taken = each.node in homes.values() or (each.node in model.supports and role != "bottom")
        own = homes.setdefault(each.ends[0], f"piece {number}" if is_taken else each.node)
        if own not in model.nodes:
            model.add_node(own, x, y)
        for name, end in each.ends:
            change = {"end": own, "end_joint": RIGID_JOINT} if end else {"start": own, "start_joint": RIGID_JOINT}
            editing.put_member(model, name, model.members[name]._replace(**change))
        if f"plate {each.plate}" not in model.nodes:
            model.add_node(f"plate {each.plate}", x + 70, y + 300)
        model.add_node(f"centroid {number}", each.centroid.real, each.centroid.imag)
        spring = {"stiffness": {"axial": each.stiffness, "shear": each.stiffness, "rotation": each.rotation}}
        model.add_member(f"arm {number}", own, f"centroid {number}", "bar")
        model.add_member(f"teeth {number}", f"centroid {number}", f"plate {each.plate}", "bar", start_joint=spring)
    return model


@pytest.fixture(scope="module")
def plated():
    return designed(fink({"kser": KSER}))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("state", "name"), [("ULS", SNOW), ("SLS", "SLS G + snow")])
def test_a_fink_is_the_frame_with_extra_nodes_and_stiff_bars(plated, state, name):
    ours = plated.analysis.result[name]
    theirs = trussfe.solve(
        with_stiff_bars(plated.problem.model, in_limit_state(plated.analysis.loaded.anchorages, state)), [name]
    )[name]
    for member in plated.problem.model.members:
        for end in ("start", "end"):
            found, expected = (getattr(each.members[member], end) for each in (ours, theirs))
            assert pytest.approx(expected.N, abs=5) == found.N
            assert pytest.approx(expected.M, abs=1000) == found.M
            assert found.deflection == pytest.approx(expected.deflection, abs=0.01)


@pytest.mark.slow
def test_the_plates_have_settled_and_replace_the_slip(plated):
    found = plated.verdict()
    assert found.passed
    assert "slip" not in found.model.cases
    assert any("in place of the file's slips, hinges and rigid joints" in text for text in found.assumptions)
    slipping = check(fink({"kser": KSER}, slip="D"))
    assert slipping.items == found.items

    # The springs are those of the plates that it reports.
    at = {each.name: {"size": each.size, "angle": each.angle, "offset": each.offset} for each in found.plates}
    fixed = check(fink({"kser": KSER, "at": at}))
    assert [each.utilisation for each in fixed.plates] == pytest.approx([each.utilisation for each in found.plates])


def test_the_manual_has_the_slips_that_the_plates_amount_to(plated):
    result = plated.analysis.result["SLS G + snow"]
    anchorages = plated.analysis.loaded.anchorages

    def slip(plate, N, pieces=2):
        return abs(N) * sum([1 / each.stiffness for each in anchorages if each.plate == plate][:pieces])

    members = result.members
    slips = slip("heel_left", members["top_1"].start.N), slip("splice_1", members["bottom_2a"].end.N)
    slips += (slip("ridge", members["top_2"].end.N, pieces=1),)
    cells = [f"{each:.2f} ({2.6 * each:.1f})" for each in slips] + [f"{-result.displacements['splice_1'].y:.1f}"]
    manual = (Path(__file__).parents[2] / "docs" / "plate-rules.md").read_text("utf-8")
    assert f"| kser = 4 N/mm³ | {' | '.join(cells)} |" in manual


def test_joint_forces_at_a_dropped_ridge_balance():
    checker = designed(fink({"kser": KSER}, ridge_eccentricity=0.3))
    members = checker.analysis.result[SNOW].members
    moments = [
        (members[name].end_joint if member.end == "ridge" else members[name].start_joint).force.rotation
        for name, member in checker.problem.model.members.items()
        if "ridge" in (member.start, member.end)
    ]
    assert abs(sum(moments)) < 1e-5 * max(map(abs, moments))


def test_second_order_theory_has_the_springs():
    model = spliced(fx=5000)
    model.set_analysis(order=2)
    service, ultimate = tips(model)
    assert service.x == pytest.approx(5000 * L / (E * B * H) + 2 * 5000 / K, rel=1e-3)
    assert ultimate[0] > 1.1 * service.x


def test_a_joint_with_a_clearance_is_refused():
    with pytest.raises(InputError, match='the end joint of "left" has a law, a clearance'):
        check(spliced({"clearance": {"axial": 1}}, fx=5000))


def test_solve_says_that_it_lacks_the_springs():
    with pytest.warns(UserWarning, match="not the plates' stiffness"):
        fink({"kser": KSER}).solve()


def test_the_report_has_only_the_plated_frame(tmp_path, cli):
    spliced(fx=5000).save(tmp_path / "tie.toml")
    run = cli("report", tmp_path / "tie.toml", "-o", tmp_path / "tie.html")
    assert "kser" not in run.err
    assert "s (plates&#39; springs)" in (tmp_path / "tie.html").read_text("utf-8")
    assert "kser" in cli("solve", tmp_path / "tie.toml").err


@pytest.mark.slow
def test_the_annex_gives_the_partial_factors():
    found = check(fink(site={"annex": "UK"}))
    assert any("γ_M 1.3 for the anchorage and 1.15 for the steel" in text for text in found.assumptions)
    assert {"gamma_M_anchorage", "gamma_M_plate_steel"} <= {text.split()[0] for text in found.recalled}
    own = check(fink({"gamma_M": 1.25, "gamma_M_steel": 1.2}, site={"annex": "UK"}))
    assert [text for text in own.less_safe if "plates" in text] == ["plates, gamma_M = 1.25 (the annex has 1.3)"]
    assert not any("anchorage" in text for text in own.recalled)
