"""The tables' own redundancy, which catches a misread digit."""

from pathlib import Path

import numpy as np
import pytest

from trussfe import WTruss
from trussfe.methods.coefficients.eccentricity import PRINTED_K_M
from trussfe.methods.kallsner1984.yielding import PRINTED
from trussfe.trusses.slips import SLIP_CLASSES, SLIP_PLACES
from trussfe.validation.figures import published_table
from trussfe.validation.riberholt import printed_values

FILES = sorted(path.stem for path in (Path(__file__).parents[2] / "validation_data").glob("*.csv"))
A1, A2, A3, A4, A5, A6 = (published_table(name) for name in FILES if name.startswith("picardo"))


@pytest.mark.parametrize("name", FILES)
def test_every_row_is_marked(name):
    data = published_table(name)
    assert set(data["status"]) <= {"printed", "restored", "assumed"}
    assert all(data["note"][i] for i, status in enumerate(data["status"]) if status != "printed")


def test_all_trusses_are_there():
    assert all(each["truss"].tolist() == [*range(3, 49), *range(50, 62)] for each in (A1, A2, A4, A5))
    assert A3["truss"].tolist() == A6["truss"].tolist()


def test_totals():
    parts = A5["tie"] + A5["rafter"] + A5["tank"] + A1["weight_kg"] * 0.00981 + 0.9 * (A5["point_load"] == "yes")
    assert parts == pytest.approx(A5["total"], abs=0.06)


def test_load_factors_give_the_design_loads():
    tie, rafter = (1e3 * A5[part] / A5[f"{part}_factor"] / A1["span"] for part in ("tie", "rafter"))
    assert ((tie > 0.2935) & (tie < 0.2995)).all()
    tanks = A5["tank"] / A5["tank_factor"] - np.where(A5["truss"] < 50, 0.75, 0.78)
    assert A5["truss"][np.abs(tanks) > 0.005].tolist() == [42, 48]
    for pitch in set(A1["pitch"]):
        own = rafter[A1["pitch"] == pitch]
        assert own == pytest.approx(np.median(own), rel=0.01)


def test_recoveries_and_ratios():
    for place in ("node_1", "node_2", "centre"):
        errors = 100 * (1 - A3[f"residual_{place}"] / A3[place]) - A6[f"recovery_{place}"]
        assert A3["truss"][~(np.abs(errors) <= 0.15)].tolist() == [47] * (place == "node_1")
    spans = A1["span"][np.isin(A1["truss"], A6["truss"])]
    assert A6["truss"][np.abs(A6["span_over_centre"] * A3["centre"] - (spans - 100)) > 11].tolist() == [33]


def test_the_code_holds_the_printed_numbers():
    slips, values = published_table("riberholt_slips"), printed_values()
    for name, joint, slip in zip(slips["class"], slips["joint"], slips["slip"], strict=True):
        assert SLIP_CLASSES[name][SLIP_PLACES.index(joint)] == slip
    assert [value for row in PRINTED for value in row] == published_table("kallsner_constants")["value"].tolist()
    assert {name: values[f"k_M_{name}"] for name in PRINTED_K_M} == PRINTED_K_M
    for name in ("span", "slope", "overhang", "support_eccentricity", "top_depth", "bottom_depth", "e_chord", "q_top"):
        assert getattr(WTruss(), name) == values[name]
