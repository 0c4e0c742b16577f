"""Natural frequencies against closed forms and a published frame, and what counts as mass."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import trussfe
from tests.frames import ROOF, assert_close, random_frame, truss

G = 9806.65
EI = 11000 * 45 * 220**3 / 12
EA = 11000 * 45 * 220
MU = 420e-12 * 45 * 220


def joists(left="pinned", right="pinned", count=1, **material):
    model = trussfe.Model()
    model.add_material("m", **({"E": 11000, "G": 690, "density": 420} | material))
    model.add_section("s", b=45, h=220, material="m")
    for i in range(count):
        model.add_node(f"a{i}", 0, 1000 * i)
        model.add_node(f"b{i}", 4000, 1000 * i)
        model.add_member(f"j{i}", f"a{i}", f"b{i}", "s")
        for node, support in ((f"a{i}", left), (f"b{i}", right)):
            if support:
                model.add_support(node, **({"type": support} if isinstance(support, str) else support))
    return model


@pytest.mark.parametrize(
    ("left", "right", "printed"),
    [
        ("pinned", "roller", [11.8791, 47.5166]),
        ("fixed", None, [4.2319, 26.5209]),
        ("fixed", "fixed", [26.9287, 74.23]),
    ],
)
def test_a_joist_with_a_floor_on_it(left, right, printed):
    model = joists(left, right)
    model.add_case("floor", "permanent")
    model.add_line_load("j0", f"{-(30 - 1e6 * MU)} kg/m", case="floor")
    found = trussfe.modes(model, modes=2)
    assert found.frequencies == pytest.approx(printed, rel=2e-5)
    assert found.mass == pytest.approx(120)


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 7, 20])
def test_one_member_has_every_mode_across_and_along_it(count, shear):
    model = joists()
    model.set_analysis(shear_deformation=shear)
    k = np.arange(1, 21) * math.pi / 4000
    across = EI * k**4 / MU / (1 + shear * EI * k**2 / (690 * 45 * 220 * 5 / 6))
    exact = np.sqrt(np.sort([*across, *(EA * k**2 / MU)]))[:count] / (2 * math.pi)
    assert trussfe.modes(model, modes=count).frequencies == pytest.approx(exact, rel=5e-5)


def test_calfems_frame():
    """exd_beam2_m, as it comes out with forty elements to a member."""
    model = trussfe.Model()
    model.add_material("m", E=3e4, density=2500)
    model.add_section("column", A=1030, I=1.71e6, material="m")
    model.add_section("beam", A=764, I=8.01e5, material="m")
    for name, point in {"a": (0, 0), "b": (0, 3000), "c": (2000, 3000)}.items():
        model.add_node(name, *point)
    model.add_member("column", "a", "b", "column")
    model.add_member("beam", "b", "c", "beam")
    model.add_support("a", "fixed")
    model.add_support("c", "roller")
    assert trussfe.modes(model, 5).frequencies == pytest.approx([6.9817, 42.779, 65.849, 137.31, 198.48], rel=1e-4)


@pytest.mark.parametrize("count", [3, 40])
def test_a_frequency_comes_as_often_as_it_has_shapes(count):
    first = math.pi / 2 / 4000**2 * math.sqrt(EI / MU)
    expected = ([first] * count + [4 * first] * count)[:5]
    assert trussfe.modes(joists(count=count), 5).frequencies == pytest.approx(expected, rel=1e-5)


def test_a_very_soft_spring_hides_no_mode():
    found = trussfe.modes(joists("roller", {"fix": ["y"], "spring": {"x": 1e-6}})).frequencies
    first = math.pi / 2 / 4000**2 * math.sqrt(EI / MU)
    assert found == pytest.approx([math.sqrt(1e-6 / (4000 * MU)) / (2 * math.pi), first, 4 * first], rel=1e-4)


def test_a_mass_at_a_cantilevers_tip():
    model = joists("fixed", None)
    model.add_case("tank", "permanent")
    model.add_node_load("b0", fy=-2 * 4000 * MU * G, fx=1e3, case="tank")

    def determinant(x):
        return 1 + math.cos(x) * math.cosh(x) + 2 * x * (math.cos(x) * math.sinh(x) - math.sin(x) * math.cosh(x))

    exact = brentq(determinant, 0.5, 1.8) ** 2 / (2 * math.pi * 4000**2) * math.sqrt(EI / MU)
    assert trussfe.modes(model, 1).frequencies[0] == pytest.approx(exact, rel=1e-6)


def test_a_missing_density_is_an_error_or_is_named():
    model = joists(density=None)
    with pytest.raises(trussfe.InputError, match='material "m": it has no "density"'):
        trussfe.modes(model)
    model.add_case("tank", "permanent")
    model.add_point_load("j0", 1000, "-100 kg", case="tank")
    with pytest.warns(trussfe.TrussWarning) as said:
        found = trussfe.modes(model)
    assert "density" in str(said[0].message) and "only 2" in str(said[1].message)
    springs = np.array([3 * EI * 4000 / (1000 * 3000) ** 2, EA / 1000 + EA / 3000])
    assert found.frequencies == pytest.approx(np.sqrt(springs / 0.1) / (2 * math.pi), rel=1e-6)


def test_the_self_weight_counts_once(tmp_path):
    roof = truss("attic")
    expected = trussfe.modes(truss("attic", roof=ROOF | {"self_weight": False}))
    roof.model().save(tmp_path / "frame.toml")
    (tmp_path / "renamed.toml").write_text((tmp_path / "frame.toml").read_text().replace("self_weight", "timber"))
    for source in (roof, trussfe.load(tmp_path / "frame.toml"), trussfe.load(tmp_path / "renamed.toml")):
        assert trussfe.modes(source).frequencies == pytest.approx(expected.frequencies, rel=1e-9)
    result = roof.solve()
    permanent = [name for name, case in roof.model().case_kinds.items() if case.kind == "permanent"]
    weight = sum(reaction.y for name in permanent for reaction in result[name].reactions.values())
    assert expected.mass == pytest.approx(weight / 9.81, rel=1e-3)


@pytest.mark.parametrize(
    ("case", "times", "mass", "doubt"),
    [("dead", -1, 2, "as heavy as"), ("self_weight", -3, 1, "another name"), ("dead", 1, 1, "point up")],
)
def test_a_doubtful_weight_is_named(case, times, mass, doubt):
    model = joists()
    model.add_case(case, "permanent")
    model.add_line_load("j0", times * MU * G, case=case)
    with pytest.warns(trussfe.TrussWarning, match=doubt):
        assert trussfe.modes(model).mass == pytest.approx(mass * 4e6 * MU)


def test_gaps_are_closed_and_a_mechanism_is_refused():
    with pytest.warns(trussfe.TrussWarning, match="as closed"):
        lifting = trussfe.modes(joists(right={"type": "pinned", "lift_off": True}))
    assert lifting.frequencies == pytest.approx(trussfe.modes(joists()).frequencies)
    with pytest.raises(trussfe.UnstableError):
        trussfe.modes(joists(right=None))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_a_shape_is_the_deflection_under_its_own_inertia(seed):
    data = random_frame(seed)
    data["materials"]["pine"]["density"] = 450
    model = trussfe.Model.from_dict(data | {"loads": []})
    loaded = model.copy()
    model.add_case("tank", "permanent")
    model.add_point_load("m0", 500, -0.01 * G, case="tank")
    found = trussfe.modes(model, 2)
    mode, omega = found.modes[1], 2 * math.pi * found.frequencies[1]
    points, shares = np.polynomial.legendre.leggauss(4)
    for name, member in model.members.items():
        edges = np.linspace(0, model.length(name), 21)
        places = (edges[:-1, None] + edges[1] * (points + 1) / 2).ravel()
        masses = 450e-12 * model.sections[member.section].A * edges[1] * np.tile(shares, 20) / 2
        for at, mass in [*zip(places, masses, strict=True), *([(500, 0.01)] if name == "m0" else [])]:
            state = mode.members[name].at(at)
            loaded.add_point_load(name, at, omega**2 * mass * state.u, direction="axial")
            loaded.add_point_load(name, at, omega**2 * mass * state.deflection, direction="perpendicular")
    static = loaded.solve()["load"]
    assert_close(mode.displacement_array, static.displacement_array, 1e-3)
    assert_close(mode.end_states, static.end_states, 1e-3)
    assert_close(list(mode.reactions.values()), list(static.reactions.values()), 1e-3)


def test_the_command_and_the_notebook(cli, tmp_path):
    roof = truss("attic")
    roof.save(file := tmp_path / "attic.toml")
    found = trussfe.modes(roof, modes=4)
    run = cli("modes", str(file), "--modes", "4", "--json", "--plot", str(tmp_path / "modes.svg"))
    assert run.json["frequencies"] == pytest.approx(found.frequencies)
    assert (tmp_path / "modes.svg").exists()
    assert f"{found.frequencies[0]:.5g}" in cli("modes", str(file)).out
    assert f"{found.frequencies[3]:.5g}" in found._repr_html_()
