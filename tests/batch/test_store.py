"""A store from another version, or a damaged one, is never resumed into wrong numbers."""

import json

import numpy as np
import pytest

import trussfe
from trussfe.solver.batch.store import Store

VALUES = np.arange(1.0, 25.0).reshape(2, 12)


def opened(folder):
    return Store(folder, "job", [np.arange(12.0).reshape(3, 4)], (2, 3, 4))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_no_flipped_bit_or_cut_changes_the_numbers(tmp_path):
    store = opened(tmp_path)
    store.append(VALUES[:, :3])
    store.append(VALUES[:, 3:8])
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert opened(tmp_path).done == 8
    refused = 0
    for target, whole in files.items():
        flips = [whole[:i] + bytes([whole[i] ^ 1 << i % 5]) + whole[i + 1 :] for i in range(len(whole))]
        for damaged in [*flips, b"", whole[:40], whole[:-8], whole.replace(b"False", b"True ")]:
            for path, content in (files | {target: damaged}).items():
                path.write_bytes(content)
            try:
                store = opened(tmp_path)
            except trussfe.InputError:
                refused += 1
                continue
            store.append(VALUES[:, store.done :])
            assert np.array_equal(store.values().reshape(2, 12), VALUES)
    assert refused > 2 * 8 * 8


@pytest.mark.parametrize("older", [{"format": 1}, {"format": 2, "version": "0.0.1"}])
def test_another_version_s_results_are_computed_afresh(tmp_path, older):
    trusses = trussfe.WTruss(span=[7000, 8000])
    right = np.array(list(trussfe.moment_coefficients(trusses, store=tmp_path).values()))
    noted = json.loads((tmp_path / "progress.json").read_text())
    (tmp_path / "progress.json").write_text(json.dumps({"batch": noted["batch"], "done": 2} | older))
    np.save(tmp_path / "values.npy", 2 * right)
    with pytest.warns(trussfe.TrussWarning, match="another version"):
        again = trussfe.moment_coefficients(trusses, store=tmp_path)
    assert np.array_equal(list(again.values()), right)
