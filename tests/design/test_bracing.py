"""The forces on bracing, by each code."""

import math
import pickle
from pathlib import Path

import pytest

import trussfe
from trussfe.design import check

CIB = {"code": "cib", "gamma_M": 1.3, "gamma_G": 1.35, "gamma_Q": 1.5}


def strut(material, length):
    """A level top chord with a design compression of 13.5 kN."""
    model = trussfe.Model()
    model.add_section("s", b=90, h=270, material=material)
    model.add_node("a", 0, 0)
    model.add_node("b", length, 0)
    model.add_member("m", "a", "b", "s", role="top")
    model.add_support("a", "pinned")
    model.add_support("b", "roller")
    model.add_case("self_weight", "permanent")
    model.add_line_load("m", -0.12, case="self_weight")
    model.add_node_load("b", fx=-1e4, case="self_weight")
    return model


@pytest.mark.parametrize(
    ("material", "length", "design", "force", "stiffness", "line_load"),
    [
        ("C24", 5000, {}, 13_500 / 50, 4 * 13_500 / 600, 3 * 13_500 / (30 * 5000)),
        ("GL24h", 20_000, {}, 13_500 / 80, 4 * 13_500 / 600, math.sqrt(15 / 20) * 3 * 13_500 / (30 * 20_000)),
        ("SC24", 20_000, CIB, 13_500 / 100, None, 3 * 13_500 / (30 * 20_000)),
    ],
)
def test_by_hand(material, length, design, force, stiffness, line_load):
    (found,) = check(strut(material, length), batten_spacing=600, braced_trusses=3, **design).bracing
    assert len(found) == 6 and pickle.loads(pickle.dumps(found)).stiffness == found.stiffness
    assert (found.point_force, found.stiffness, found.line_load) == pytest.approx((force, stiffness, line_load))


@pytest.mark.slow
def test_the_command_and_the_report_give_the_force_and_the_stiffness(cli, tmp_path):
    file = Path(__file__).parents[1] / "data" / "verdicts" / "bracing.toml"
    first, *_ = cli("check", file, "--json").json["bracing"]
    assert (first["point_force"], first["stiffness"]) == pytest.approx((291.4, 145.7), abs=0.1)
    cli("report", file, "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "0.291 kN" in page and "146 N/mm" in page and "Brüninghoff" not in page
