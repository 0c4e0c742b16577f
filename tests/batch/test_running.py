"""Threads, processes, clusters, interruption and resuming."""

import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import trussfe
from tests.frames import truss
from trussfe import WTruss, moment_coefficients

TRUSSES = WTruss(slope=np.linspace(0.25, 0.5, 300_001), overhang=np.arange(300_001) % 3 * 200.0)


def values(trusses=TRUSSES, **options):
    return np.array(list(moment_coefficients(trusses, **options).values()))


@pytest.fixture(scope="module")
def expected():
    return values(threads=1)


def test_the_thread_count_changes_no_bit(expected, monkeypatch):
    assert np.array_equal(values(threads=5), expected)
    monkeypatch.setenv("TRUSSFE_THREADS", "many")
    with pytest.raises(trussfe.InputError, match="TRUSSFE_THREADS"):
        values()


def test_calls_from_several_threads(expected):
    with ThreadPoolExecutor(4) as pool:
        batches = [pool.submit(values) for _ in range(4)]
        singles = list(pool.map(lambda _: truss().solve().to_dict(), range(8)))
    assert all(np.array_equal(batch.result(), expected) for batch in batches)
    assert all(single == singles[0] for single in singles)


@pytest.mark.slow
@pytest.mark.parametrize("method", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def test_processes(method, expected):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert np.array_equal(values(executor=pool), expected)
        assert np.array_equal(pool.submit(moment_coefficients, TRUSSES, threads=2).result()["bay1_left"], expected[0])
        with pytest.raises(trussfe.InputError, match="index 1, truss, span") as caught:
            trussfe.sweep(truss(), {"truss.span": [8000, 8]}, "snow.reactions.heel_left.y", executor=pool)
    assert caught.value.index == 1


@pytest.mark.slow
def test_a_dask_cluster_on_loopback(expected, tmp_path):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path / "dask")}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        assert np.array_equal(values(executor=client, store=tmp_path / "store"), expected)
        vary, output = {"truss.span": [7000, 9000]}, "snow.members.top_1.max.M"
        assert dict(trussfe.sweep(truss(), vary, output, executor=client))[output].tolist() == (
            trussfe.sweep(truss(), vary, output)[output].tolist()
        )
        remote, local = (trussfe.reliability.simulate(truss(), 30_000, executor=each) for each in (client, None))
        assert remote.to_dict() == local.to_dict()
        assert any(client.run(lambda: "trussfe.compiler.machine" in sys.modules).values())


def test_an_interrupted_run_resumes_where_it_stopped(expected, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        values(store=tmp_path, progress=interrupt)
    reached = []
    assert np.array_equal(values(store=tmp_path, progress=lambda done, _: reached.append(done)), expected)
    assert reached == [2 << 17, 300_001]
    assert np.array_equal(values(store=tmp_path, progress=interrupt), expected)
    assert np.array_equal(np.load(tmp_path / "values.npy"), expected)


def test_a_store_is_never_mixed_up_or_overwritten(tmp_path):
    values(WTruss(span=[7000, 8000]), store=tmp_path)
    for other in (WTruss(span=[7000, 8001]), WTruss(span=[7000, 8000], slip="B")):
        with pytest.raises(trussfe.InputError, match="another batch"):
            values(other, store=tmp_path)
    (tmp_path / "progress.json").unlink()
    with pytest.raises(trussfe.InputError, match=r"another values\.npy"):
        values(store=tmp_path)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_stops_a_run_of_hours(examples):
    command = [sys.executable, "-m", "trussfe", "simulate", "truss.toml", "-n", "10000000000"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            assert any(line.startswith("samples:") for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
