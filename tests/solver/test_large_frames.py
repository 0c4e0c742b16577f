"""Nested dissection and the multifrontal factorisation, against the band solver and scipy."""

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import trussfe
from tests.frames import assert_close, frame, random_frame, solved
from trussfe.solver.linear import first_order, mixed


@pytest.fixture
def dissected(monkeypatch):
    """Every frame is dissected, and none may fall back on the mixed method, which would hide a bad factor."""

    def start():
        monkeypatch.setattr(first_order, "_DISSECTED", 1)
        monkeypatch.setattr(mixed, "solve", lambda *_: pytest.fail("the factor was not trusted"))

    return start


def scattered(seed, kind):
    """A few hundred nodes: a web of near neighbours, one with long ties too, a hub, a line, or separate islands."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 100, (int(rng.integers(40, 400)), 2)) * ((1, 0) if kind == "line" else 1)
    points = points[np.argsort(points[:, 0])]
    if kind == "line":
        points[:, 0] = np.arange(len(points)) / 4
    pairs = set()
    for i in range(1, len(points)):
        nearest = np.argsort(np.linalg.norm(points[:i] - points[i], axis=1))[:2].tolist()
        pairs |= {(j, i) for j in {"hub": [0], "islands": [i - 1] * bool(i % 7)}.get(kind, nearest)}
        pairs |= {(int(rng.integers(i)), i)} if kind == "ties" and i % 5 == 0 else set()
    used = sorted({i for pair in pairs for i in pair})
    supports = {f"n{i}": "fixed" for i in used if i % 7 == 0}
    model = frame({f"n{i}": points[i] for i in used}, [(f"n{a}", f"n{b}") for a, b in sorted(pairs)], supports)
    for case in ("a", "b", "c"):
        for node in model.nodes:
            model.add_node_load(node, fx=rng.normal() * 1e-3, fy=rng.normal() * 1e-3, case=case)
    return model


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["web", "ties", "hub", "line", "islands"])
@pytest.mark.parametrize("seed", range(4))
def test_any_topology_agrees_with_the_band_solver(seed, kind, dissected):
    model = scattered(seed, kind)
    expected = model.solve()
    dissected()
    for name, case in model.solve().items():
        assert_close(case.displacement_array, expected[name].displacement_array, 1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_a_frame_too_small_to_halve(seed, dissected):
    expected = solved(random_frame(seed)).displacement_array
    dissected()
    assert_close(solved(random_frame(seed)).displacement_array, expected)


def grid(bays, storeys, base):
    nodes = {f"{i}.{j}_": (4.0 * i, 3.0 * j) for i in range(bays + 1) for j in range(storeys + 1)}
    columns = [(f"{i}.{j}_", f"{i}.{j + 1}_") for i in range(bays + 1) for j in range(storeys)]
    beams = [(f"{i}.{j}_", f"{i + 1}.{j}_") for i in range(bays) for j in range(1, storeys + 1)]
    model = frame(nodes, columns + beams, {f"{i}.0_": base for i in range(bays + 1)})
    model.add_node_load(f"0.{storeys}_", fx=1.0)
    return model


def test_a_large_grid_agrees_with_scipy_on_any_number_of_threads(monkeypatch):
    model, found = grid(70, 100, "fixed"), []
    matrix, unknowns = model.stiffness_matrix()
    assert len(unknowns) > first_order._DISSECTED
    for threads in "13":
        monkeypatch.setenv("TRUSSFE_THREADS", threads)
        found.append(model.solve()["load"].displacement_array)
    expected = spsolve(matrix, np.array([unknown == ("0.100_", "x") for unknown in unknowns], float))
    assert np.array_equal(*found)
    assert_close(found[0][found[0].any(axis=1)], expected.reshape(-1, 3))


def test_a_large_mechanism_is_refused():
    with pytest.raises(trussfe.UnstableError, match=r"mechanism.*\(x\)"):
        grid(70, 100, "roller").solve()
