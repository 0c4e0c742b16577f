"""Unjoined, nearly coincident and doubled geometry is named, and sound geometry is not."""

import cmath
from pathlib import Path

import numpy as np
import pytest

import trussfe
from tests.frames import frame, truss
from trussfe.methods import KallsnerTruss
from trussfe.model.frame import as_model
from trussfe.solver.diagnostics import proximity
from trussfe.solver.diagnostics.geometry import MOST_WARNINGS, geometry_warnings
from trussfe.solver.linear.arrays import pack_frame
from trussfe.trusses.spec import TYPES

DATA = Path(__file__).parents[1] / "data"
BEAM = {"a": (0, 0), "b": (8000, 0)}


def doubts(source):
    return geometry_warnings(pack_frame(as_model(source)))


def drawn(nodes, members):
    return frame(nodes, members, {next(iter(nodes)): "fixed"})


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("node-on-member", 'node "3" lies on member "m1" but is not joined'),
        ("member-twice", 'members "m1" and "m2" lie on top of each other over a length of 4000'),
    ],
)
def test_the_stored_cases(name, words):
    (found,) = doubts(trussfe.load(DATA / "verdicts" / f"{name}.toml"))
    assert words in found


@pytest.mark.parametrize("placing", [1, 1e-3 * cmath.exp(0.7j), -25j])
@pytest.mark.parametrize(
    ("nodes", "members", "expected"),
    [
        ({"c": (3000, -3), "d": (3000, -2000)}, ["cd"], ['"c" lies only']),
        ({"c": (3000, 3), "d": (3000, -900)}, ["cd", "ad", "db"], ['"c" lies only']),
        ({"c": (3000, -30), "d": (3000, -2000)}, ["cd"], []),
        ({"c": (3000, 900), "d": (5000, -900)}, ["cd"], []),
        ({"c": (8000, 0), "d": (8000, 900)}, ["cd"], ['"b" and "c" lie at the same point']),
        ({"c": (8002, 3), "d": (8000, 900)}, ["cd", "ad"], ['"b" and "c" lie only']),
        ({"c": (8002, 3), "d": (8000, 900)}, ["cd", "bc"], []),
        ({"c": (8001, 0), "d": (8002, 0), "e": (8003, 0), "f": (9000, 0)}, ["bc", "cd", "de", "ef"], []),
        ({}, ["ba"], ['"ab" and "ba" lie on top']),
        ({"c": (3000, 0)}, ["ac", "cb"], ['"ab" and "ac" lie on top', '"ab" and "cb" lie on top']),
        ({"c": (3000, 2)}, ["ca"], ['"ab" and "ca" lie on top']),
        ({"c": (7000, 0), "d": (9000, 0)}, ["cd"], ['"ab" and "cd" lie on top']),
        ({"c": (2000, 0), "d": (3000, 0)}, ["cd"], ['"ab" and "cd" lie on top']),
    ],
)
def test_each_kind_in_any_units_and_direction(nodes, members, expected, placing):
    moved = {name: (complex(*point) + 500j) * placing for name, point in (BEAM | nodes).items()}
    found = doubts(drawn({name: (z.real, z.imag) for name, z in moved.items()}, ["ab", *members]))
    assert len(found) == len(expected)
    assert all(words in doubt for words, doubt in zip(expected, sorted(found), strict=True))


def test_offsets_count():
    up, down = {"offset": [0, 200]}, {"offset": [0, -200]}
    assert doubts(drawn(BEAM, ["ab", ("b", "a", up, up)])) == []
    (found,) = doubts(drawn(BEAM | {"c": (3000, -200), "d": (3000, -2000)}, ["ab", ("c", "d", up, None)]))
    assert 'end at node "c" lies on member "ab"' in found
    (found,) = doubts(drawn(BEAM | {"c": (8000, 0), "d": (9000, 0)}, [("a", "b", up, up), ("c", "d", down, down)]))
    assert "at the same point" in found


def test_a_prop_just_short_of_a_finely_divided_beam():
    nodes = {f"n{i}": (20 * i, 0) for i in range(401)} | {"c": (3010, -3), "d": (3010, -2000)}
    (found,) = doubts(drawn(nodes, [*((f"n{i}", f"n{i + 1}") for i in range(400)), "cd"]))
    assert 'node "c" lies only 3 from member "n150n151"' in found


def test_the_number_of_messages_is_capped():
    nodes = {f"a{i}": (0, 0) for i in range(300)} | {f"b{i}": (1000, 10 * i) for i in range(300)}
    found = doubts(drawn(nodes, [(f"a{i}", f"b{i}") for i in range(300)]))
    assert len(found) == MOST_WARNINGS + 1
    assert "more places" in found[-1]


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_finds_what_trying_every_pair_finds(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(400, 2)) * rng.choice([30, 1000], (400, 1))
    members = [(f"{i}_", f"{(i + 1) % 400}_") for i in range(400)]
    near = proximity.Proximity.of(pack_frame(drawn({f"{i}_": tuple(p) for i, p in enumerate(points)}, members)))
    spots, starts, chords = (a[:, 0] + 1j * a[:, 1] for a in (near.spots, near.lines, near.lines[:, proximity.RUN :]))
    local = (spots[:, None] - starts) / chords
    gaps = np.abs((local - local.real.clip(0, 1)) * chords)
    close = gaps <= np.maximum.outer(near.spots[:, proximity.REACH], near.lines[:, proximity.REACH])
    close &= (near.spots[:, proximity.OWNER, None] - np.arange(400)) % 400 > 1
    assert near.complete or len(near.pairs) < close.sum()
    assert len(near.pairs) > 100
    assert close[tuple(near.pairs.T)].all()
    assert len(near.pairs) == min(close.sum(), 4200)


def awkward_options(rng):
    def small(most):
        return f"{most * 10 ** rng.uniform(-3, 0)} mm"

    def beside(*places):
        return [f"{x + rng.choice([-1, 1]) * 10 ** rng.uniform(-1.5, 2)} mm" for x in rng.choice(places, 2, False)]

    options = {
        "pitch": rng.uniform(4, 60),
        "overhang": small(900),
        "cantilever": rng.uniform(200, 1200),
        "support_eccentricity": small(400),
        "wedge": rng.uniform(100, 900),
        "ridge_eccentricity": rng.uniform(0, 1) ** 3,
        "connection_eccentricity": rng.uniform(0, 1) ** 2,
        "splices": beside(110, 2000, 8000 / 3, 4000),
        "top_splices": beside(110, 2000, 8000 / 3, 4000),
        "panels": int(rng.choice([2, 8, 30])),
    }
    return {key: value for key, value in options.items() if rng.random() < 0.5}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
@pytest.mark.parametrize("type", TYPES)
def test_no_truss_raises_a_doubt(type, tries=80):
    rng, built = np.random.default_rng(1), 0
    for _ in range(tries):
        options = awkward_options(rng)
        if type == "collar":  # It has none of these, and its short collar lies at few of the splices' places.
            options = {key: options[key] for key in options.keys() - {"cantilever", "wedge", "panels", "splices"}}
        try:
            source = truss(type, **options)
        except trussfe.InputError:
            continue
        built += 1
        assert doubts(source) == [], options
    assert built >= 10


@pytest.mark.parametrize("size", [0, 1e-5, 0.01, 1, 5, 20, 150])
def test_no_w_truss_raises_a_doubt(size):
    for slope in (0.1, 1 / 3, 1):
        shares = dict.fromkeys(("ridge_eccentricity", "connection_eccentricity"), size / 150)
        assert doubts(trussfe.WTruss(slope=slope, overhang=size, support_eccentricity=size, **shares)) == []


@pytest.mark.parametrize("name", ["format-1/frame", "format-1/truss", "verdicts/repeated-studs"])
def test_no_sound_file_raises_a_doubt(name):
    assert doubts(trussfe.load(DATA / f"{name}.toml")) == []


@pytest.mark.parametrize("pitch", [8, 14, 35])
def test_kallsners_frame_raises_no_doubt(pitch):
    for foot, wedge in ((0, 0), (0.05, 0), (1, 0), (10, 0), (400, 0), (5, 400), (300, 900)):
        assert doubts(KallsnerTruss(pitch=pitch, support_eccentricity=foot, wedge=wedge).model()) == []


def test_a_frame_too_crowded_to_inspect_says_so():
    nodes = {f"{i}.{j}_": (i, j) for i in range(30) for j in range(30)} | {"far": (-1e6, 0)}
    members = [(f"{i}.{j}_", f"{i + 1}.{j}_") for i in range(29) for j in range(30)]
    members += [(f"{i}.{j}_", f"{i}.{j + 1}_") for i in range(30) for j in range(29)]
    (found,) = doubts(drawn(nodes, [*members, ("far", "0.0_")]))
    assert "too many nodes lie close" in found
