"""No buckling factor is skipped, however many are equal or nearly so."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import csr_array

import trussfe
from tests.frames import frame
from trussfe.solver.nonlinear import eigen
from trussfe.solver.sparse import factors

EULER = math.pi**2 * 8000 / 100**2


def studs(loads):
    """Pin-ended struts side by side, so that their factors are n² EULER / load."""
    places = range(len(loads))
    nodes = {f"{end}{i}": (10 * i, y) for i in places for end, y in (("a", 0), ("b", 100))}
    supports = {node: "pinned" if node[0] == "a" else {"fix": ["x"]} for node in nodes}
    model = frame(nodes, [(f"a{i}", f"b{i}") for i in places], supports)
    for i, load in enumerate(loads):
        model.add_node_load(f"b{i}", fy=-load)
    return model


def test_the_stud_wall():
    model = trussfe.load(Path(__file__).parents[1] / "data" / "verdicts" / "repeated-studs.toml")
    euler = math.pi**2 * 35e9 / 2400**2 / 10_000
    for modes in (5, 20):
        assert trussfe.buckle(model, modes=modes)["load"].factors == pytest.approx([euler] * modes, rel=1e-6)


@pytest.mark.parametrize("dense", [0, 10**6])
@pytest.mark.parametrize("modes", [1, 3, 8])
@pytest.mark.parametrize(
    "loads",
    [
        [1] * 2,
        [1] * 7,
        [1] * 12,
        [1, 1, 1, 0.25, 0.25, -3, 0],
        *(1 + spread * np.arange(9) for spread in (1e-12, 1e-9, 1e-7, 1e-5)),
    ],
)
def test_equal_and_clustered_factors(loads, modes, dense, monkeypatch):
    monkeypatch.setattr(eigen, "_DENSE", dense)
    expected = sorted(n * n * EULER / load for load in loads for n in range(1, 9) if load > 0)[:modes]
    found = trussfe.buckle(studs(loads), modes=modes)["load"]
    assert found.factors == pytest.approx(expected, rel=1e-6 if expected[-1] < 2 * EULER else 1e-4)
    turns = [[moved[2] for moved in mode.displacements.values()] for mode in found.modes]
    if expected[-1] < 2 * EULER:
        assert np.linalg.matrix_rank(turns, 1e-6) == modes


@pytest.mark.parametrize("modes", [1, 4])
def test_a_search_that_misses_the_first_factor_is_made_good(modes, monkeypatch):
    search = eigen._Pencil.lanczos

    def careless(pencil, count, values, vectors):
        if len(values):
            return search(pencil, count, values, vectors)
        return eigen._ranked(*(part[..., :-1] for part in pencil.dense(count + 1)))

    monkeypatch.setattr(eigen, "_DENSE", 0)
    monkeypatch.setattr(eigen._Pencil, "lanczos", careless)
    found = trussfe.buckle(studs([1, 0.9, 0.8, 0.7, 0.6]), modes=modes)["load"].factors
    assert found == pytest.approx(EULER / np.array([1, 0.9, 0.8, 0.7])[:modes], rel=1e-6)


@pytest.mark.parametrize("counted", [None, 0, 5])
def test_a_count_that_cannot_be_met_is_an_error(counted, monkeypatch):
    monkeypatch.setattr(factors, "negative_eigenvalues", lambda _: counted)
    with pytest.raises(trussfe.UnstableError, match="do not match their count"):
        trussfe.buckle(studs([1, 0.9, 0.8]), modes=3)


def test_the_count_of_negative_eigenvalues():
    rng = np.random.default_rng(3)
    for shift in (-9, -2, 0, 1, 9):
        half = rng.normal(size=(40, 40)) * (rng.random((40, 40)) < 0.1)
        matrix = half + half.T + np.diag(rng.normal(shift, size=40))
        assert factors.negative_eigenvalues(csr_array(matrix)) == (np.linalg.eigvalsh(matrix) < 0).sum()
