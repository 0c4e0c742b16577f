"""Each support's own length, and birdsmouths, against figures worked by hand."""

import math

import pytest
from pytest import approx

import trussfe
from tests.frames import truss
from trussfe.design import check, size, span_table
from trussfe.solver.search import governing


def lengths(found):
    """The effective ones, from left to right."""
    items = sorted((item for item in found.items if item.check == "bearing"), key=lambda item: item.member)
    return [item.values["l_ef"] for item in items]


@pytest.mark.parametrize(
    "keys",
    [
        {"supports": [{"bearing": 70}, {"bearing": "15 cm"}]},
        {"supports": [{"type": "pinned", "bearing": 70}, "roller"], "design": {"bearing": 150}},
        {"design": {"bearing": [70, 150]}},
        {"design": {"bearing": {"heel_right": 150, "heel_left": 70}}},
    ],
)
def test_each_support_has_its_own_length(keys):
    own = truss(**keys)
    found = check(own)
    assert lengths(found) == [100, 180]
    assert '70 mm at "heel_left", 150 mm at "heel_right"' in " ".join(found.assumptions)
    assert [each.stiffness for each in own.model().supports.values()] == [(math.inf, math.inf, 0), (0, math.inf, 0)]
    assert trussfe.Model.from_dict(own.model().to_dict()) == own.model()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"design": {"bearing": [100, 100, 100]}}, "3 for 2 supports"),
        ({"design": {"bearing": {"heel": 100}}}, "heel_left"),
        ({"supports": [{"bearing": 0.1}, "roller"]}, "bare numbers are mm"),
        ({"supports": [{"birdsmouth": 145}, "roller"]}, "cuts through"),
    ],
)
def test_bad_bearings_are_refused(keys, message):
    with pytest.raises(trussfe.InputError, match=message):
        check(truss(**keys))


def rafter(h=195, **seat):
    """It rises 3 in 4, spans 4 m on plan, and overhangs by 0.8 m. It carries 1 N/mm on plan."""
    model = trussfe.Model()
    model.add_section("s", b=45, h=h, material="C24")
    for name, point in {"eave": (-800, -600), "plate": (0, 0), "ridge": (4000, 3000)}.items():
        model.add_node(name, *point)
    for name, ends in {"tail": ("eave", "plate"), "rafter": ("plate", "ridge")}.items():
        model.add_member(name, *ends, "s", role="top")
        model.add_line_load(name, -1.0, projected=True)
    model.add_support("plate", "pinned", **seat)
    model.add_support("ridge", "roller")
    model.add_case("load", "permanent")
    return model


def at_notch(found):
    return {item.check.removeprefix("birdsmouth, "): item for item in found.items[::-1] if "birdsmouth" in item.check}


@pytest.mark.parametrize(("bearing", "seat"), [(None, 75), (100, 75), (60, 60)])
def test_a_birdsmouth_by_hand(bearing, seat):
    found = check(rafter(bearing=bearing, birdsmouth=45))
    items = at_notch(found)
    q, design = 1.35, 0.6 / 1.3
    reaction = q * 4800**2 / 2 / 4000
    N, V, M = 0.6 * (reaction - 800 * q), 0.8 * (reaction - 800 * q), q * 800**2 / 2
    bending = (M + N * 22.5) / (45 * 150**2 / 6) / (24 * design)
    assert items["compression and bending"].utilisation == approx((N / (45 * 150) / (21 * design)) ** 2 + bending)
    a = 150 / 195
    k_v = 5 / (195**0.5 * ((a - a * a) ** 0.5 + 0.8 * seat / 2 / 195 * (1 / a - a * a) ** 0.5))
    assert items["shear"].utilisation == approx(1.5 * V / (0.67 * 45 * 150) / (k_v * 4 * design))
    strength = 21 * design / (21 / (1.5 * 2.5) * 0.8**2 + 0.6**2)
    assert items["bearing"].utilisation == approx(reaction / (45 * seat) / strength)
    assert "recalled" in items["shear"].clause and "recalled" in " ".join(found.assumptions)
    assert 'sloping timber at "ridge",' in " ".join(found.not_checked)


def test_only_sloping_timber_is_named_for_want_of_a_birdsmouth():
    assert 'sloping timber at "plate"' in " ".join(check(rafter(bearing=100)).not_checked)
    assert "birdsmouth" not in " ".join(check(truss()).not_checked)


def test_a_deep_birdsmouth_fails_and_sizing_mends_it():
    assert check(rafter(h=245)).passed
    notched = rafter(h=245, birdsmouth=130)
    assert check(notched).governing.check.startswith("birdsmouth")
    assert not check(notched).passed
    stock = [120, 245, 270, 295, 320, 345]
    least = next(h for h in stock[1:] if check(rafter(h=h, birdsmouth=130)).passed)
    assert size(notched, stock=stock).depths == {"s": least}


def test_the_search_finds_what_governs_a_birdsmouth(monkeypatch):
    model = rafter(birdsmouth=45)
    for case, (kind, q, member) in enumerate(
        [("snow", -1, "tail"), ("wind", 2.5, "rafter"), ("imposed", -1, "rafter")]
    ):
        model.add_line_load(member, q, direction="perpendicular", case=f"c{case}")
        model.add_case(f"c{case}", kind)
    listed = {name: item.utilisation for name, item in at_notch(check(model)).items()}
    monkeypatch.setattr(governing, "FEW", 0)
    assert {name: item.utilisation for name, item in at_notch(check(model)).items()} == approx(listed)


def test_a_span_table_says_what_governs_and_states_the_spacing(cli, tmp_path):
    own = truss(spacing=900)
    table = span_table(own, step=1000)
    cell = table.cells[0]
    worst = check(own.replace(span=cell.span)).governing
    governs = f"{worst.check}, {worst.member}"
    row = table.to_dict()["rows"][0]
    assert (row["spacing"], row["governs"]) == (900, governs)
    own.save(tmp_path / "truss.toml")
    run = cli("span-table", tmp_path / "truss.toml", "--step", "1000", "--csv", tmp_path / "spans.csv")
    for shown in (run.out, table._repr_html_()):
        assert "at 900 mm centres" in shown and f"{cell.span / 1e3:.2f} a" in shown and f"a: {governs}" in shown
    head, line = (tmp_path / "spans.csv").read_text("utf-8").splitlines()
    assert head.endswith("spacing") and "900" in line and governs in line
