"""The codes' formulas against worked examples and another package. docs/design-rules.md names the sources."""

import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import trussfe
from trussfe.design import bolt_capacity, check_section, nail_capacity

CIB = {"code": "cib", "gamma_M": 1.0, "gamma_G": 1.0, "gamma_Q": 1.0}


def test_e1_a_post():
    item = check_section("C24", 97, 97, length=2700, N="-30 kN")["buckling in plane"]
    assert (item.values["λ_rel"], item.values["k_c"]) == pytest.approx((1.635, 0.326), abs=5e-4)
    assert item.utilisation == pytest.approx(0.75729, abs=1e-5)


def test_e2_a_glulam_column():
    found = check_section("GL28c", 160, 320, length=5000, N="-180 kN", duration="permanent", gamma_M=1.3)
    assert found["buckling in plane"].values["k_c"] == pytest.approx(0.8823, abs=1e-4)
    assert found["buckling out of plane"].values["k_c"] == pytest.approx(0.341, rel=0.015)
    assert found["buckling out of plane"].utilisation == pytest.approx(0.93, rel=0.015)


def test_e3_a_column():
    item = check_section("C24", 140, 140, length=2850, N="-65.2 kN", duration="short")["buckling in plane"]
    assert (item.values["k_c"], item.utilisation) == pytest.approx((0.542, 0.42), rel=0.015)


def test_e4_bending_about_both_axes():
    forces = {"length": 1000, "N": -5e3, "M": 2e6, "M_weak": 1e6}
    plain = check_section({"like": "C24", "E005": 7370}, 73, 198, **forces, k_h=False)
    sized = check_section("C24", 73, 198, **forces)
    names = ("buckling in plane", "buckling out of plane")
    assert [plain[name].values["λ_rel"] for name in names] == pytest.approx([0.298, 0.809], rel=0.005)
    assert [plain[name].utilisation for name in names] == pytest.approx([0.580, 0.616], abs=5e-4)
    assert [sized[name].utilisation for name in names] == pytest.approx([0.5440, 0.5647], abs=5e-5)


def test_e5_bending_strength_with_k_h():
    item = check_section("C24", 100, 140, length=1000, M=1e6, duration="short")["tension and bending"]
    assert item.values["f_m"] == pytest.approx(16.85, abs=0.005)
    assert item.values["f_m"] == pytest.approx(16.88, rel=0.003)


@pytest.mark.skipif("DESSSIGN_PYTHON" not in os.environ, reason="it needs desssign's own environment")
def test_random_members_against_desssign():
    rng, members = np.random.default_rng(1995), []
    for _ in range(400):
        b, h = rng.uniform(35, 120), rng.uniform(120, 300)
        stresses = rng.uniform(-1, 1, 4) * (8, 1, 12, 3)
        forces = stresses * b * h * (1, 1, h / 6, b / 6)
        members.append(
            {"b": b, "h": h, "length": 10 ** rng.uniform(2.3, 3.8), "service_class": int(rng.integers(1, 4))}
            | {"timber": f"C{rng.choice([14, 16, 18, 20, 22, 24, 27, 30, 35, 40, 45, 50])}"}
            | {"duration": str(rng.choice(["permanent", "long", "medium", "short", "instantaneous"]))}
            | dict(zip(("N", "V", "M", "M_weak"), forces.tolist(), strict=True))
        )
    command = [os.environ["DESSSIGN_PYTHON"], Path(__file__).with_name("desssign_members.py")]
    answers = json.loads(subprocess.run(command, input=json.dumps(members), text=True, stdout=subprocess.PIPE).stdout)
    for m, expected in zip(members, answers, strict=True):
        found = check_section(**m, lateral_length=0.9 * m["length"] + 2 * m["h"], k_h=False)
        assert {name: item.utilisation for name, item in found.items() if item.utilisation} == pytest.approx(
            expected, 1e-9
        )


@pytest.mark.parametrize("length", [500, 2000, 6000])
def test_larsens_column_fails_when_its_bowed_edge_does(length):
    """At k_col, a column with a bow of η λ times its core radius has σ_c/f_c + σ_m/f_m = 1."""
    values = check_section("SC24", 150, 150, length=length, N=-1e3, **CIB)["buckling in plane"].values
    stress, euler = values["k_col"] * 23, math.pi**2 * 6600 / (length * 12**0.5 / 150) ** 2
    assert stress / 23 + stress * values["η"] * values["λ"] / (1 - stress / euler) / 24 == pytest.approx(1)


def test_the_cib_codes_section_checks():
    found = check_section("SC19", 50, 150, length=1000, N=15e3, V=2500, M=-0.75e6, duration="permanent", **CIB)
    gained = check_section("SC19", 50, 150, length=1000, N=15e3, M=-0.75e6, duration="permanent", k_fm=True, **CIB)
    assert found["tension and bending"].utilisation == pytest.approx((2 / 11.5 + 4 / 19) / 0.55)
    assert gained["tension and bending"].utilisation == pytest.approx((2 / 11.5 + 4 / 19 / 1.4) / 0.55)
    assert found["shear"].utilisation == pytest.approx(0.5 / 2.2 / 0.55)
    with pytest.raises(trussfe.InputError, match="leaves its partial factors to the user"):
        check_section("SC19", 50, 150, length=1000, code="cib")


def test_nails_and_bolts():
    assert nail_capacity(4) == pytest.approx(120 * 4**1.7)
    assert nail_capacity(4, penetration=36, steel=True) == pytest.approx(120 * 4**1.7 * 0.75 * 1.25)
    assert bolt_capacity(12, 20, 100) == pytest.approx(70 * 0.36 * 20 * 12)
    assert bolt_capacity(12, 100, 200) == pytest.approx(75 * 144 * 0.6)
    assert bolt_capacity(16, 100, 40, angles=(0, 90)) == pytest.approx(35 * 0.36 * 0.575 * 40 * 16)
    with pytest.raises(trussfe.InputError, match="below the code's least"):
        nail_capacity(4, penetration=20)
    with pytest.raises(trussfe.InputError, match="not relative"):
        nail_capacity(4, 350)
