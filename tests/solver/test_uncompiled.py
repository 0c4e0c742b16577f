"""A command runs a small model's kernels as plain Python. Both ways must give the same answers and refusals."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import trussfe
from trussfe.compiler import allowance
from trussfe.compiler.kernels import light_kernel
from trussfe.solver.results.tie_breaking import first_greatest
from trussfe.solver.sparse import dense

LOADED = """
import atexit, sys
atexit.register(lambda: print(*sorted({"numba", "scipy", "pydantic", "matplotlib"} & set(sys.modules)), end="."))
from trussfe.cli import main
main()
"""


def both_ways(work):
    """Compiled, and then wholly uncompiled."""
    compiled = work()
    with allowance.granted(10**9):
        plain = work()
        assert 0 < allowance.left < 10**9
    return compiled, plain


def portal(rng, base="fixed", order=1, **joint):
    model = trussfe.Model()
    model.add_section("s", b=45, h=rng.uniform(120, 220), material="C24")
    for name, point in zip("abcde", [(0, 0), (0, 2400), (2500, 3500), (5000, 2400), (5000, 0)], strict=True):
        model.add_node(name, *(point + rng.uniform(-200, 200, 2)))
    for start, end in ("ab", "cb", "cd", "ed"):
        model.add_member(start + end, start, end, "s", end_joint=joint or None)
    model.add_support("a", base)
    model.add_support("e", base, angle=rng.uniform(-30, 30))
    model.add_line_load("cb", (-0.5, -1.0), start=300, stop=2000)
    model.add_point_load("cd", 900, -800, moment=1e5, case="point")
    model.add_node_load("b", fx=300, case="point")
    model.add_strain("ab", 1e-3, curvature=1e-6, case="damp")
    model.add_slip("cd", "end", axial=-1.0, follow=True, case="damp")
    model.add_combination("all", load=1.35, point=1.5, damp=1.0)
    model.set_analysis(order=order, shear_deformation=True)
    return model


@pytest.mark.parametrize(
    "kind", [{}, {"order": 2}, {"stiffness": {"axial": 2e4, "rotation": 1e8}, "offset": [20, 30]}], ids=str
)
@pytest.mark.parametrize("seed", range(3))
def test_the_answers_agree(seed, kind):
    def answers():
        case = portal(np.random.default_rng(seed), **kind).solve()["all"]
        peaks = [[member.max("M").value, member.min("M").value] for member in case.members.values()]
        return case.displacement_array, *case.end_states.transpose(2, 0, 1), np.array(peaks)

    for compiled, plain in zip(*both_ways(answers), strict=True):
        np.testing.assert_allclose(plain, compiled, rtol=0, atol=1e-8 * np.abs(compiled).max())


def crushed(rng):
    model = portal(rng, order=2)
    model.add_node_load("b", fy=-1e8)
    return model


def folded(rng):
    model = portal(rng)
    model.add_node("f", model.nodes["e"][0] + 1e-7, model.nodes["e"][1])
    model.add_node("g", 1e6, 0)
    model.add_member("fg", "f", "g", "s")
    return model


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda rng: portal(rng, "pinned", stiffness={"rotation": 0}), "is a mechanism"),
        (lambda rng: portal(rng, "roller", order=2, stiffness={"rotation": 0}), "is a mechanism"),
        (folded, "is a mechanism"),
        (crushed, "all"),
    ],
)
@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_the_refusals_agree(build, words):
    def refusal():
        with pytest.raises(trussfe.TrussError, match=words) as caught:
            build(np.random.default_rng(1)).solve()
        return caught.type, str(caught.value)

    compiled, plain = both_ways(refusal)
    assert plain == compiled


@pytest.mark.slow
@pytest.mark.parametrize("line", ["solve truss.toml --full", "check truss.toml --details", "solve frame.toml"])
def test_a_command_prints_the_same_and_loads_nothing_heavy(cli, examples, line):
    environment = os.environ | {"PYTHONPATH": str(Path(trussfe.__file__).parents[1]), "PYTHONUTF8": "1"}
    alone = subprocess.run([sys.executable, "-c", LOADED, *line.split()], env=environment, capture_output=True)
    assert alone.stdout.decode().splitlines() == (cli(*line.split()).out + ".").splitlines()


def test_work_beyond_the_allowance_is_compiled_and_so_is_all_after_it():
    @light_kernel(len)
    def first(values):
        return values[0]

    with allowance.granted(10):
        kinds = [type(first(np.ones(size))) for size in (4, 4, 4, 1)]
    assert kinds == [np.float64, np.float64, float, float]
    assert type(first(np.ones(1))) is float


@pytest.mark.parametrize("last", [-1.0, 1.0, np.nan])
def test_the_dense_factorisation_refuses_what_is_not_positive_definite(last):
    assert dense.factorise(2, np.array([0, 1, 1]), np.array([0, 0, 1]), np.array([1.0, 1.0, last])) is None


def test_round_off_settles_no_tie():
    assert first_greatest(np.array([[1.0, 1.0], [1 + 1e-14, 1 + 1e-8]])).tolist() == [0, 1]
    model = portal(np.random.default_rng(0))
    model.add_combination("first", load=1.0)
    model.add_combination("second", load=1 + 1e-13)
    envelope = model.solve().envelope(["first", "second"])
    named = [envelope.max("cb", "M"), envelope.min("cb", "M"), *envelope.reaction("a", "y")]
    assert {each.case for each in named} == {"first"}
