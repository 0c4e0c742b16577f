"""Each fault gets exit status 2 and one line that names the file, the place, the cause and the mend."""

import contextlib
import json
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trussfe
from tests.frames import beam, frame, truss
from trussfe import limits

EXAMPLES = Path(trussfe.__file__).parent / "cli" / "examples"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("frame", 'end = "ridge"', 'end = "rige"', 'member "left_rafter": no node "rige"; did you mean "ridge"?'),
        ("frame", "projected = true", "projeted = true", 'load 1: no key "projeted"; did you mean "projected"?'),
        ("frame", "[supports]", "[suports]", 'did you mean "supports"?'),
        ("frame", 'name = "tie"', 'name = "left_rafter"', "defined twice"),
        ("frame", "left = [0, 0]", "left = [0, 0]\nleft = [1, 0]", "duplicate"),
        ("frame", '["3 m", "1.5 m"]', "[0, 0]", 'member "left_rafter": it has zero length'),
        ("frame", "projected = true", "to = 9000", "to: 9000 is off the member; give a length from 0 to 3354"),
        ("frame", "left = [0, 0]", "left = [nan, 0]", 'node "left": nan is not a usable number'),
        ("frame", 'q = "-1.6 kN/m"', "q = inf", "q: inf is not a usable number"),
        ("frame", "b = 70", "b = 0", 'section "rafter", b: 0 is not positive'),
        ("frame", "b = 70", "b = true", "is not a length"),
        ("frame", "left = [0, 0]", "left = [0, 0]\nlost = [9, 9]", 'node "lost": no member is attached'),
        ("frame", '"-1.6 kN/m"', '"-1.6 kN"', "is not that of a force per length"),
        ("frame", '"3 m"', '"3,000 m"', "ambiguous; write 3.000 or 3000"),
        ("frame", '"3 m"', "3 m", "text and units need quotes"),
        ("frame", '"C24"', '"C25"', 'no material "C25"; choose from'),
        ("frame", "hoist = 1.5", "hoits = 1.5", 'combination "ultimate": no load case "hoits"'),
        ("frame", "format = 1", "format = 2", "upgrade trussfe"),
        ("frame", "[supports]", "[analysis]\nshear_deformation = true\n[supports]", 'material "steel": shear'),
        ("frame", 'fy = "-2 kN"', "settlement = { y = -5 }", "no support fixes y there"),
        ("truss", 'span = "8 m"', "span = 8", "did you mean 8 m?"),
        ("truss", '"0.6 kN/m2"', "0.6", 'must carry its unit; did you mean "0.6 kN/m2"?'),
        ("truss", "spacing = 600", "spacing = 60", "did you mean 60 cm?"),
        ("truss", "pitch = 22.5", "pitch = 90", "truss, pitch: 90 is out of range"),
        ("truss", "pitch = 22.5", "pitch = 1", "lower than its chords are deep"),
        ("truss", "pitch = 22.5", "pitch = 22.5\ncantilever = 4500", "a support lies past the middle"),
        ("truss", "pitch = 22.5", "pitch = 22.5\npanels = 4", "a fink truss has none"),
        ("truss", '"fink"', '"fnk"', 'did you mean "fink"?'),
        ("truss", "service_class = 2", "gamma_Q = 0.15", "gamma_Q: 0.15 is out of range"),
        ("truss", "service_class = 2", "servise_class = 2", 'did you mean "service_class"?'),
    ],
)
def test_a_fault_is_named(file, old, new, words, cli, examples):
    path = examples / f"{file}.toml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    status, out, err = cli("solve", path.name, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"error: {path.name}")
    assert words in err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "it is empty"),
        (bytes(range(256)), "not text"),
        (b"[1, 2]", "not valid TOML"),
        (b'{"title": "a", "title": "b"}', "duplicate"),
        (b'{"a":' * 20 + b"1" + b"}" * 20, "nested past the limit"),
        (b"a = " + b"[" * 100_000, "nested past the limit"),
        (b"a." * 100_000 + b"a = 1", "nested past the limit"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_model(content, words, cli, tmp_path):
    (tmp_path / "model.toml").write_bytes(content)
    run = cli("solve", tmp_path / "model.toml")
    assert run.status == 2
    assert words in run.err


def test_limits(cli, tmp_path, monkeypatch):
    with open(tmp_path / "huge.toml", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 50 MB" in cli("solve", tmp_path / "huge.toml").err
    assert "cannot be read" in cli("solve", tmp_path / "missing.toml").err
    assert "limit of 20000000" in cli("calibrate", "--span", "6000..9000@5000", "--slope", "0.3..0.5@5000").err
    with pytest.raises(trussfe.InputError, match="limit of 500000"):
        trussfe.Model.from_dict({"sections": {}, "nodes": {}, "members": [{}] * 500_001})
    monkeypatch.setattr(limits, "MEMBERS", 1)
    with pytest.raises(trussfe.InputError, match="limit of 1 members"):
        beam(1).add_member("more", "a", "b", "s")


def test_unjoined_nodes_at_one_point_get_a_warning():
    nodes = {"a": (0, 0), "b": (5, 0), "c": (5, 0), "d": (9, 0)}
    with pytest.warns(trussfe.TrussWarning, match='"b" and "c" lie at the same point'):
        frame(nodes, ["ab", "cd"], {"a": "fixed", "d": "fixed"}).solve()


def test_a_mechanism_exits_3(cli, examples):
    path = examples / "frame.toml"
    path.write_text(path.read_text().replace('left = "pinned"', 'left = "roller"'))
    run = cli("solve", path)
    assert run.status == 3
    assert '"ridge" (x)' in run.err


def _places(data):
    for key, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(item, dict | list):
            yield from _places(item)


_ODD = st.sampled_from([None, True, 0, -1, 1e-300, 1e29, 10**400, float("nan"), "", "x", "1 kN", "1e999 m", [], {}])


@pytest.mark.slow
@pytest.mark.parametrize("file", ["frame", "truss"])
@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(place=st.integers(0, 1000), value=_ODD | st.lists(_ODD, max_size=3))
def test_no_odd_value_gives_a_traceback_or_a_nan(file, place, value):
    data = tomllib.loads((EXAMPLES / f"{file}.toml").read_text("utf-8"))
    places = list(_places(data))
    holder, key = places[place % len(places)]
    holder[key] = value
    with contextlib.suppress(trussfe.TrussError), warnings.catch_warnings():
        warnings.simplefilter("ignore", trussfe.TrussWarning)
        result = (trussfe.Truss if file == "truss" else trussfe.Model).from_dict(data).solve()
        assert "NaN" not in json.dumps(next(iter(result.values())).to_dict())


def test_a_frame_in_metres_is_not_checked_as_if_in_millimetres(cli, examples):
    path = examples / "frame.toml"
    path.write_text(path.read_text().replace('["3 m", "1.5 m"]', "[3, 1.5]").replace('"6 m"', "6"))
    solved, checked = cli("solve", path), cli("check", path)
    assert all(words in solved.err for words in ("220 deep, and the whole frame 6 across", "only 6 mm across"))
    assert (checked.status, "checks need N and mm" in checked.err) == (2, True)
    with pytest.raises(trussfe.InputError, match=r"did you mean 2\.7 m"):
        trussfe.design.check_section("C24", 45, 145, length=2.7)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: truss(roof={"dead": "0.6 N/m2"}), "not a likely load"),
        (lambda: truss(loads=[{"case": "snow", "node": "ridge", "fy": -30}]), 'did you mean "-30 kN"'),
        (lambda: trussfe.WTruss(e_chord=11), "e_chord: 11 is under a hundredth"),
        (lambda: trussfe.reliability.simulate(truss(), 2, strength={"mean": 36}), "is a factor"),
    ],
)
def test_a_number_in_an_unlikely_unit_gets_a_warning(make, words):
    with pytest.warns(trussfe.TrussWarning, match=words):
        make()


@pytest.mark.filterwarnings("error")
def test_pandas_columns_and_numpy_scalars_are_no_fault():
    frame = pd.DataFrame({"slope": ["1:4", "1:2"], "slip": ["A", "B"], "span": [7e3, 8e3]}, index=[5, 6])
    assert trussfe.WTruss(**frame).slope.tolist() == [0.25, 0.5]
    assert truss(span=np.float32(8000), overhang=frame.span / 14) == truss(overhang=[500, 8e3 / 14])
