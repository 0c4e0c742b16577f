"""What a caller does to an array afterwards changes no truss and no result."""

import pickle
import tracemalloc

import numpy as np
import pytest

import trussfe
from trussfe import WTruss
from trussfe.methods import eccentricity_factors, simplified
from trussfe.solver.batch.labelled import Sweep

SPANS = [8000.0, 9000.0, 10000.0]
LARGE = 1 << 21


@pytest.fixture
def batches(cli, tmp_path):
    assert cli("new", tmp_path / "truss.toml").status == 0
    truss = trussfe.load(tmp_path / "truss.toml")

    def build(span):
        return WTruss(span=span).model()

    return {
        "sweep": lambda x: trussfe.sweep(build, {"span": x}, "load.displacements.ridge.y"),
        "stored": lambda x: trussfe.sweep(build, {"span": x}, "load.displacements.ridge.y", store=tmp_path / "out"),
        "bays": lambda x: trussfe.bay_coefficients(truss, {"span": x}),
        "k_mom": lambda x: trussfe.moment_coefficients(WTruss(span=x)),
        "k_M": lambda x: eccentricity_factors(WTruss(span=x)),
    }


@pytest.mark.parametrize("name", ["sweep", "stored", "bays", "k_mom", "k_M"])
def test_a_result_keeps_its_inputs(batches, name):
    pytest.importorskip("xarray")
    x = np.array(SPANS)
    found = batches[name](x)
    table, dataset = found.to_pandas(), found.to_xarray()
    x += 1000
    for spans in (
        found.inputs["span"],
        table["span"],
        dataset["span"],
        pickle.loads(pickle.dumps(found)).inputs["span"],
    ):
        assert np.asarray(spans).tolist() == SPANS
    assert not found.inputs["span"].flags.writeable


def test_a_truss_keeps_what_it_validated(tmp_path):
    x, slips, one = np.array(SPANS), np.ones(3), np.array(8000.0)
    np.save(tmp_path / "depths.npy", np.full(3, 150.0))
    depths = np.load(tmp_path / "depths.npy", mmap_mode="r+")
    truss = WTruss(span=np.broadcast_to(x, (2, 3)), top_depth=depths, slip=(slips, 0.5, 0.5))
    hand = simplified(WTruss(span=one))
    for array in (x, slips, one, depths):
        array *= -1
    assert truss.span.tolist() == [SPANS, SPANS]
    assert (truss[1, 0].slip[0], truss[1, 0].top_depth, hand.truss.span) == (1, 150, 8000)
    for array in (truss.span, truss.top_depth, WTruss(slip=["A", "B"]).slip):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = array[1]


def test_an_array_is_copied_once_and_never_expanded():
    truss = WTruss(span=np.broadcast_to(np.array(SPANS), (100, 3)))
    assert truss.span.strides[0] == 0
    for later in (truss.replace(slope=0.3).span, truss[:5].span, trussfe.moment_coefficients(truss).inputs["span"]):
        assert np.shares_memory(later, truss.span)


@pytest.mark.parametrize("mapped", [True, False])
def test_a_large_streamed_input_is_not_copied_and_a_change_is_an_error(tmp_path, mapped):
    x = np.memmap(tmp_path / "x", float, "w+", shape=LARGE) if mapped else np.empty(LARGE)
    x[:] = 8000
    outputs = np.memmap(tmp_path / "y", float, "w+", shape=(1, LARGE))
    tracemalloc.start()
    found = Sweep(["y"], outputs, {"span": WTruss(span=x).span if mapped else x})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 4
    assert found.inputs["span"][-1] == 8000
    x[-1] += 1000
    with pytest.raises(trussfe.InputError, match=r"span.*has changed"):
        found.to_pandas()


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [("support_eccentricity", 70, 4100), ("slope", 0.3, 0.005), ("x1", 1300, 3950), ("node_distance", 10, 1100)],
)
def test_one_impossible_truss_in_a_large_batch_is_found(name, good, bad):
    """The `bad` value fits the longest span, but not the shortest."""
    values = np.full(40_000, float(good))
    spans = np.linspace(8000, 12000, len(values))
    values[-1] = bad
    assert WTruss(span=spans, **{name: values}).shape == values.shape
    values[3] = bad
    with pytest.raises(trussfe.InputError, match=f"index 3, {name}"):
        WTruss(span=spans, **{name: values})
