from itertools import product

import pytest

import trussfe
from tests.frames import ROOF, truss, volume
from trussfe.design import check, size, span_table
from trussfe.design.sizing import screening

pytestmark = pytest.mark.slow

STOCK = (70, 120, 170, 220)
WINDY = ROOF | {"wind": {"left": "-1.2 kN/m2", "right": "-0.6 kN/m2"}, "attic": "0.3 kN/m2"}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"span": 10_000, "roof": WINDY, "design": {"bearing": 200}},
        {"type": "howe", "cantilever": 600, "design": {"buckling_lengths": "analysis", "bearing": 250}},
        {"type": "attic", "span": 7000, "design": {"bearing": 200}},
        {"type": "king-post", "span": 5000, "analysis": {"order": 2}, "roof": {"dead": "1.5 kN/m2"}},
    ],
    ids=["fink", "windy", "howe", "attic", "second-order"],
)
@pytest.mark.filterwarnings("ignore:this batch is solved one frame at a time")
def test_sizing_equals_exhaustive_search(keys):
    def passes(candidate):
        try:
            return check(candidate).passed
        except trussfe.UnstableError:
            return False

    every = {d: truss(**keys, top_depth=d[0], bottom_depth=d[1], web_depth=d[2]) for d in product(STOCK, repeat=3)}
    lightest_first = sorted(every, key=lambda depths: volume(every[depths]))
    least = next(depths for depths in lightest_first if passes(every[depths]))
    found = size(truss(**keys), stock=STOCK)
    assert least != lightest_first[0]
    assert (found.volume, *found.depths.values()) == pytest.approx((volume(every[least]), *least))
    assert check(found.source).utilisation == found.utilisation <= 1


def test_a_frame_is_sized_by_section_and_widths_may_vary():
    by_role, by_section = (size(each, stock=STOCK, widths=(35, 45)) for each in (truss(), truss().model()))
    assert (by_section.depths, by_section.width) == (by_role.depths, by_role.width)
    assert by_role.volume <= size(truss(), stock=STOCK).volume


def test_the_commands(cli, examples):
    sized = cli("size", "truss.toml", "--json", "-o", "sized.toml")
    checked = cli("check", "sized.toml", "--json")
    assert (sized.status, checked.status, checked.json["passed"]) == (0, 0, True)
    assert sized.json["utilisation"] == checked.json["utilisation"]
    assert sized.json["top_depth"] == trussfe.load("sized.toml").model().sections["top"].h
    failed = cli("size", "truss.toml", "--stock", "45,60", "-o", "none.toml")
    assert failed.status == 1
    assert "None of 8 candidates passes" in failed.out and "FAILS" in failed.out
    assert not (examples / "none.toml").exists()


def test_each_span_is_the_greatest_that_passes():
    options = {"step": 500, "shortest": 3000, "longest": 14_000}
    table = span_table(
        truss(slip="B"), sizes=[(120, 95, 70), (170, 170, 95)], pitches=[15, 30], snow=["2 kN/m2"], **options
    )
    assert len(table.cells) == 4
    for cell in table.cells:
        keys = dict(zip(cell._fields[:4], cell, strict=False)) | {"slip": "B", "roof": ROOF | {"snow": "2 kN/m2"}}
        passes = {span: check(truss(span=span, **keys)).passed for span in range(3000, 14_001, 500)}
        assert cell.span == max((span for span in passes if passes[span]), default=None)
        assert cell.shorter_fails is None or not passes[cell.shorter_fails]
    assert any(cell.shorter_fails for cell in table.cells)


@pytest.mark.filterwarnings("ignore::trussfe.TrussWarning")
def test_few_whole_checks_are_spent_where_the_kernel_doubts_the_slips(monkeypatch):
    """With a support between two panel points, how far the joints slip differs between the candidates."""
    shape = {"span": "10 m", "pitch": 35, "pitch_right": 25, "cantilever": [900, 0], "spacing": 600}
    timber = {"timber": "C24", "width": 45, "top_depth": 145, "bottom_depth": 120, "web_depth": 95}
    truss = trussfe.Truss(
        type="pratt",
        extra_supports=[{"at": "6.2 m", "bearing": 190}],
        roof={"dead": "0.65 kN/m2", "ceiling": "0.6 kN/m2", "snow": "0.8 kN/m2"},
        design={"bearing": 140, "web_bracing": 1500, "stock": [70, 95, 120, 145, 195]},
        **shape,
        **timber,
    )
    checked = []
    monkeypatch.setattr(screening, "check", lambda source: checked.append(source) or check(source))
    found = size(truss)
    spent = len(checked)
    monkeypatch.setattr(screening.ScreenedCandidates, "_fails_by_itself", lambda *_: False)
    unscreened = size(truss)
    assert found.passed
    assert found.depths == unscreened.depths
    assert spent <= 4 < len(checked) - spent
