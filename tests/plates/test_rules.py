"""The plates' rules against printed figures, and splices worked by hand."""

import math

import numpy as np
import pytest

import trussfe
from tests.plates.m20h import M20H
from trussfe.actions.site_annex import SiteAnnex
from trussfe.design import check_splice
from trussfe.design.connections.plates import areas, rules
from trussfe.design.connections.plates.keys import read_plates

DECLARED = rules.declared_values(read_plates(M20H), SiteAnnex.of(trussfe.Model()), 1.3)
SPLICE = {"depth": 170, "size": (127, 203), "k_mod": 0.8}


def used(plates=M20H, **keys):
    return {name: item.utilisation for name, item in check_splice(plates, **SPLICE | keys).items()}


def rectangle_modulus(a, b):
    """∫ r dA by the midpoint rule."""
    x, y = np.meshgrid(*((np.arange(1000) - 499.5) * side / 1000 for side in (a, b)))
    return np.hypot(x, y).mean() * a * b


def test_the_printed_figures():
    assert rules.anchorage_strength(DECLARED, 30, 15) == pytest.approx(2.2787, abs=1e-4)
    assert rules.anchorage_strength(DECLARED, 20, 60) == pytest.approx(1.5844, abs=1e-4)
    assert rules.splitting_strength(45, 120, 60, 180) == pytest.approx(8478, abs=1)
    square = areas.area_of(np.array([3, 4, 4 + 1j, 3 + 1j]))
    assert square == pytest.approx((1, 3.5 + 0.5j, 0.38260, 1 / 6), abs=1e-5)


def test_a_splice_in_tension():
    found = used(N=16e3, misplacement=10)
    diagonal = 10 / math.sqrt(2)
    at_45 = [8000 / (127 * (95.5 - diagonal)), 8000 * diagonal / rectangle_modulus(127, 95.5 - diagonal)]
    at_0 = 8000 / (127 * 85.5)
    assert found["anchorage"] == pytest.approx(max(at_0, math.hypot(*at_45)) / (0.8 * 2.97 / 1.25), rel=1e-5)
    assert found["steel"] == pytest.approx(8000 * (1 + 4 * 10 / 127) / (127 * 171 / 1.25))
    assert found["overlap"] == pytest.approx(170 / 3 / 101.5)
    assert found["cover"] == pytest.approx(170 * 2 / 3 / 127)


def test_a_splice_in_compression_shear_and_bending():
    found = used(N=-10e3, V=3e3, M=4e5, misplacement=0)
    area, centroid = 127 * 95.5, 6 + 95.5 / 2
    angle = math.degrees(math.atan(0.3))
    f_a = rules.anchorage_strength(DECLARED, angle, angle)
    by_force = math.hypot(5000, 1500) / area / f_a
    by_moment = (2e5 + 1500 * centroid) / rectangle_modulus(127, 95.5) / 2.97
    assert found["anchorage"] == pytest.approx(math.hypot(by_force, by_moment) * 1.25 / 0.8, rel=1e-5)
    assert found["steel"] == pytest.approx(math.hypot((5000 + 4 * 2e5 / 127) / 88, 1500 / 43) * 1.25 / 127)


def test_a_turned_plate_by_hand():
    """γ is 60°, and the plate's sides cut the joint line."""
    found = used(depth=245, size=(102, 102), angle=30, N=8e3, misplacement=0)
    gamma = math.radians(60)
    length = 102 / math.sin(gamma)
    R_x = length * max(171 * math.sin(gamma + math.radians(11) * math.sin(2 * gamma)), 83 * math.cos(gamma)) / 1.25
    R_y = length * max(158 * math.cos(gamma), (1 + 1.5 * math.sin(2 * gamma)) * 43 * math.sin(gamma)) / 1.25
    assert found["steel"] == pytest.approx(math.hypot(4000 * math.sin(gamma) / R_x, 4000 * math.cos(gamma) / R_y))


@pytest.mark.parametrize("angle", [0, 20, 90])
def test_a_mirrored_splice_is_used_alike(angle):
    forces = {"N": 9e3, "M": 3e5, "size": (102, 152), "depth": 195}
    assert used(**forces, V=2e3, angle=angle) == pytest.approx(used(**forces, V=-2e3, angle=-angle))


def test_the_signs_of_shear_and_moment_matter_to_a_turned_plate():
    forces = {"N": 9e3, "size": (102, 152), "depth": 195, "angle": 25, "misplacement": 0}
    # On the left piece the force is N to the right and V down, so V = N tan 25° lies 50° from the plate's axis.
    along, off = (check_splice(M20H, **SPLICE | forces, V=sign * 9e3 * math.tan(math.radians(25))) for sign in (-1, 1))
    assert (along["anchorage"].values["α"], off["anchorage"].values["α"]) == pytest.approx((0, 50), abs=1e-9)


def test_contact_takes_half_of_a_splices_compression():
    tight = M20H | {"contact": True}
    assert used(tight, N=-20e3) == pytest.approx(used(N=-10e3))
    assert used(tight, N=20e3, M=2e5) == pytest.approx(used(N=20e3, M=2e5))
    bent = used(N=-1e3 + 1.5 * 1e6 / 170, M=5e5, misplacement=0)
    assert used(tight, N=-2e3, M=1e6, misplacement=0) == pytest.approx(bent)


def test_a_plate_that_is_too_wide_or_too_narrow_fails():
    assert used(depth=120, N=1e3)["inside the truss"] > 1
    assert used(depth=220, N=1e3)["cover"] > 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fa00": 1.37, "fa9090": 2.97}, "swapped"),
        ({"ft0": 171000}, "not a likely value"),
        ({"fa0": 3}, "did you mean"),
        ({"k1": -0.079}, "no anchorage strength"),
        ({"at": {"x": {"offset": [0, 0]}}}, "size and angle"),
    ],
)
def test_bad_declared_values(change, words):
    with pytest.raises(trussfe.InputError, match=words):
        used(M20H | change, N=1e3)
