"""Adding nodes, members and loads as arrays gives the model, or the error, that adding them in turn gives."""

import numpy as np
import pytest

import trussfe
from trussfe import limits

NODES = (["a", "b", "c", "d"], [0.0, 1000.0, 2000.0, 2000.0], [0.0, 500.0, 0.0, 0.0])
MEMBERS = (["ab", "bc", "ac"], ["a", "b", "a"], ["b", "c", "c"], ["s", "s", "t"])
LOADS = (["ab", "bc"], [-1.0, -2.0])
ODD_NAMES = ["a", "ab", "", "new line\n", "with space", "a\u030a", 7, 1.5, True, None, ["a"], "nowhere", "d", "c"]
ODD_NUMBERS = [3, "2 m", "2 kN/m", np.float32(2), np.nan, np.inf, 1e30, 10**400, True, None, "x", 1j]


def outcome(at_once, nodes=NODES, members=MEMBERS, loads=LOADS, joints=None, how=None):
    model = trussfe.Model()
    model.add_section("s", b=45, h=95, material="C24")
    model.add_section("t", b=45, h=145, material="C24")
    try:
        for what, columns, options in (("node", nodes, {}), ("member", members, joints), ("line_load", loads, how)):
            if at_once:
                getattr(model, f"add_{what}s")(*columns, **options or {})
            else:
                for each in zip(*columns, strict=True):
                    getattr(model, f"add_{what}")(*each, **options or {})
    except trussfe.InputError as error:
        return model, str(error)
    return model, repr(model.to_dict())


@pytest.mark.parametrize(("what", "columns"), [("nodes", NODES), ("members", MEMBERS), ("loads", LOADS)])
def test_every_odd_value_in_every_column(what, columns):
    for i, column in enumerate(columns):
        for odd in ODD_NAMES if isinstance(column[0], str) else ODD_NUMBERS:
            changed = {what: [*columns[:i], [column[0], odd, *column[2:]], *columns[i + 1 :]]}
            assert outcome(True, **changed) == outcome(False, **changed), (i, odd)


@pytest.mark.parametrize(
    "options",
    [
        {"joints": {"start_joint": "hinge", "end_joint": {"stiffness": {"axial": 5e4}}, "role": "Web"}},
        {"joints": {"start_joint": {"offset": [2000, 0]}}},
        {"joints": {"role": "beam"}},
        {"how": {"direction": "X", "projected": True, "case": 3}},
        {"how": {"direction": "local_y", "projected": True}},
        {"members": (["ab", "cd"], ["a", "c"], ["b", "d"], ["s", "s"])},
    ],
)
def test_options_hold_for_all_and_zero_length_is_refused(options):
    assert outcome(True, **options) == outcome(False, **options)


def test_the_limits_hold(monkeypatch):
    monkeypatch.setattr(limits, "MEMBERS", 2)
    assert "limit of 2 members" in outcome(True)[1]


def test_numbered_arrays_make_a_beam_with_the_known_moment():
    model = trussfe.Model()
    model.add_section("s", b=45, h=195, material="C24")
    model.add_nodes(np.arange(11), np.linspace(0, 4000, 11), 0)
    model.add_members(range(10), np.arange(10), np.arange(1, 11), "s")
    model.add_line_loads(np.arange(10), -1)
    model.add_support(0, "pinned")
    model.add_support(10, "roller")
    assert model.solve()["load"].members["4"].max("M").value == pytest.approx(4000**2 / 8)
    with pytest.raises(trussfe.InputError, match="nodes, x: it has 1 values for 2 entries"):
        model.add_nodes(["p", "q"], [1.0], 0)
