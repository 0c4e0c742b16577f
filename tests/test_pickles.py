"""Every result can go to another process, or to a cache, and keeps its figures."""

import copy
import pickle

import numpy as np
import pytest

import trussfe
from tests.plates.m20h import M20H, fink
from trussfe import design, methods, reliability, validation

pytestmark = pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
SNOW = "ULS 1.35 G + 1.5 snow"


def truss(**changes):
    data = fink().to_dict()
    del data["plates"]
    return trussfe.Truss.from_dict(data | changes)


def second_order():
    return trussfe.solve(truss(analysis={"order": 2}), [SNOW])


RESULTS = {
    "solve": lambda: trussfe.solve(truss(), [SNOW, "snow"]),
    "second order": second_order,
    "case": lambda: truss().solve()[SNOW],
    "load path": lambda: second_order()[SNOW].load_path,
    "reactions": lambda: truss().solve()[SNOW].reactions,
    "members": lambda: truss().solve()[SNOW].members,
    "envelope": lambda: truss().solve().envelope(),
    "buckle": lambda: trussfe.buckle(truss(), [SNOW], modes=2),
    "modes": lambda: trussfe.modes(truss(), modes=2),
    "sweep": lambda: trussfe.sweep(truss(), {"truss.top_depth": [145, 170]}, "snow.reactions.heel_left.y"),
    "moment_coefficients": lambda: trussfe.moment_coefficients(trussfe.WTruss()),
    "bay_coefficients": lambda: trussfe.bay_coefficients(truss()),
    "check": lambda: design.check(truss()),
    "cut": lambda: design.cut(fink()),
    "size": lambda: design.size(truss(), stock=[95, 170]),
    "span_table": lambda: design.span_table(truss(), sizes=[(145, 120, 95)], pitches=[20]),
    "check_section": lambda: design.check_section("C24", 97, 97, length=2700, N="-30 kN"),
    "check_splice": lambda: design.check_splice(M20H, depth=170, size=(127, 203), N="16 kN", k_mod=0.8),
    "simulate": lambda: reliability.simulate(truss(), 1000, seed=1),
    "characteristic": lambda: reliability.characteristic([30, 34, 29, 41, 37, 33]),
    "simplified": lambda: methods.simplified(trussfe.WTruss()),
    "moment_bounds": lambda: methods.moment_bounds(trussfe.WTruss()),
    "kallsner": lambda: methods.kallsner(methods.KallsnerTruss()),
    "compare": lambda: methods.compare(trussfe.WTruss()),
    "predict_picardo": validation.predict_picardo,
}


def figures(result):
    """What a user can read of a result, as plain data."""
    if hasattr(result, "to_dict"):
        return figures(result.to_dict())
    if hasattr(result, "start_joint"):
        return figures([result.start, result.start_joint, result.max("M"), result.at(100.0)])
    if hasattr(result, "items") and callable(result.items):
        return {key: figures(value) for key, value in result.items()}
    if isinstance(result, list | tuple):
        return [figures(each) for each in result]
    if hasattr(result, "__dict__"):
        return figures(vars(result))
    return result


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_survives_pickling(name):
    result = RESULTS[name]()
    twin = pickle.loads(pickle.dumps(result))
    assert type(twin) is type(result)
    np.testing.assert_equal(figures(twin), figures(result))


def test_a_buckling_result_stays_whole_and_read_only():
    found = trussfe.buckle(truss(), [SNOW])
    for twin in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert twin[SNOW].modes[0].members["top_1"].max("M") == found[SNOW].modes[0].members["top_1"].max("M")
        with pytest.raises(TypeError):
            twin[SNOW].effective_lengths["top_1"] = 0
        with pytest.raises(trussfe.InputError, match="no case or combination"):
            twin["snov"]
