"""The jobs that `trussfe new --example` writes, each done whole."""

import math
import tomllib
from importlib import resources

import ezdxf
import pytest
from pytest import approx

import trussfe

JOBS = resources.files("trussfe.cli") / "examples" / "jobs"
NAMES = sorted(each.name.removesuffix(".toml") for each in JOBS.iterdir())
OUTSIDE_TABLES = "outside the wind tables"
pytestmark = pytest.mark.filterwarnings(f"ignore:.*{OUTSIDE_TABLES}")


def job(name):
    return trussfe.load(str(JOBS / f"{name}.toml"))


def total(model, case):
    return sum(model.solve()[case].reactions[node].y for node in model.supports)


def test_every_example_is_listed(cli):
    assert sorted(line.split()[0] for line in cli("new", "--list").out.splitlines()) == NAMES
    assert "room-in-roof" in cli("new", "-", "--example", "room-in-rof").err
    assert "give one of them" in cli("new", "-", "--example", "hip", "--type", "howe").err


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_an_example_solves_checks_sizes_sweeps_and_reports(name, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = tmp_path / f"{name}.toml"
    assert cli("new", "--example", name).status == 0
    assert len(file.read_text(encoding="utf-8").splitlines()) <= 45
    assert cli("solve", file, "--case", "wind_left_1").status == 0

    checked = cli("check", file, "--json")
    assert checked.status == 0
    assert [OUTSIDE_TABLES in text for text in checked.json["warnings"]] == ([True] if name == "hip" else [])
    assert (OUTSIDE_TABLES in checked.err) == (name == "hip")

    stock = "120,220" if name in ("room-in-roof", "raised-tie") else "120,170"
    assert cli("size", file, "--stock", stock, "--output", "sized.toml").status == 0

    source = trussfe.load(file)
    model = source if name == "drawn" else source.model()
    depth = "sections.top.h" if name == "drawn" else "truss.top_depth"
    rafter = next(each for each, member in model.members.items() if member.role == "top")
    moment = {"M": f"wind_left_1.members.{rafter}.max.M"}
    swept = trussfe.sweep(source, {depth: [model.sections[model.members[rafter].section].h, 245]}, moment)
    assert swept["M"][0] == approx(model.solve()["wind_left_1"].members[rafter].max("M").value, abs=1e-3)

    assert cli("report", file).status == 0
    assert tomllib.loads(file.read_text("utf-8"))["title"] in file.with_suffix(".html").read_text("utf-8")


def test_the_examples_loads_by_hand():
    lined = 2 * 1700 + 3200 + 2 * 900 * math.sqrt(2)
    assert total(job("room-in-roof").model(), "linings") == approx(0.2e-3 * 600 * lined)
    slope = 3200 + 450 / math.cos(math.radians(30))
    flat = 9000 - 2 * 1600 * math.sqrt(3)
    assert total(job("hip").model(), "dead") == approx(0.65e-3 * 600 * (2 * slope + flat))
    girder = job("girder").model()
    timber = 2 * 45 * (145 * 4000 * math.sqrt(3) + 195 * 6000 + 95 * 4000 * math.sqrt(3))
    assert total(girder, "self_weight") == approx(timber * 420e-9 * 9.81, rel=1e-3)
    assert total(girder, "ceiling") == approx(0.25e-3 * 600 * 6000 + 9 * 450)


@pytest.fixture
def drawing(tmp_path):
    """The example "drawn", with one line for each timber."""
    document = ezdxf.new(units=4)
    layers = {
        "Top Chords": [((0, 0), (2600, 1800)), ((2600, 1800), (6000, 0))],
        "S-02": [((0, 0), (2600, 300)), ((2600, 300), (6000, 0))],
        "WEBS": [((2600, 300), end) for end in ((1300, 900), (2600, 1800), (4300, 900))],
    }
    for layer, lines in layers.items():
        for line in lines:
            document.modelspace().add_line(*line, {"layer": layer})
    document.saveas(tmp_path / "roof.dxf")
    return tmp_path / "roof.dxf"


@pytest.mark.slow
def test_a_drawing_takes_the_roof_and_site_of_a_standard_truss(cli, drawing):
    file = drawing.with_suffix(".toml")
    sizes = [f"--section={each}" for each in ("Top Chords=45x120", "S-02=45x120", "WEBS=45x70")]
    converted = cli("convert", drawing, file, "--role", "s-02=bottom", *sizes)
    assert "Top Chords=top, S-02=bottom, WEBS=web" in converted.err
    left, right = (name for name, (_, y) in trussfe.load(file).nodes.items() if y == 0)
    tables = "[roof]" + (JOBS / "drawn.toml").read_text("utf-8").partition("\n[roof]")[2]
    file.write_text(f'{file.read_text("utf-8")}\n[supports]\n{left} = "pinned"\n{right} = "roller"\n{tables}', "utf-8")

    read, typed = trussfe.load(file), job("drawn")
    assert list(read.cases) == list(typed.cases)
    found, expected = read.solve(), typed.solve()
    for case in typed.cases:
        assert found[case].reactions[left].y == approx(expected[case].reactions["a"].y)
    assert cli("check", file).status == cli("report", file).status == 0
    assert cli("size", file, "--stock", "120,170").status == 0


@pytest.mark.parametrize(("role", "said"), [("top", "names no layer"), ("S-03=top", "S-02"), ("S-02=tpo", '"top"')])
def test_a_wrong_role_is_refused(cli, drawing, role, said):
    run = cli("convert", drawing, drawing.with_suffix(".toml"), "--role", role)
    assert run.status == 2
    assert said in run.err
