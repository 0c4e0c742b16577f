"""Whether the bays' lengths are safe, against a closed form: pinned posts on one spring k sway when ΣP = k l."""

import math

import pytest

import trussfe
from trussfe.design.checks.buckling_lengths import Stability
from trussfe.design.problem import DesignProblem

HEIGHT = 3000


def posts():
    """The spring holds one and a half Euler loads. Each case is a hundredth of an Euler load, on its own post."""
    model = trussfe.Model()
    model.add_section("post", b=95, h=95, material="C24")
    for name, x in (("left", 0), ("right", 2000)):
        model.add_node(f"{name} foot", x, 0)
        model.add_node(f"{name} head", x, HEIGHT)
        model.add_member(name, f"{name} foot", f"{name} head", "post")
        model.add_support(f"{name} foot", "pinned")
    model.add_member("link", "left head", "right head", "post", start_joint="hinge", end_joint="hinge")
    euler = math.pi**2 * model.material_of("left").E * 95**4 / 12 / HEIGHT**2
    model.add_support("left head", spring={"x": 1.5 * euler / HEIGHT})
    for name in ("left", "right"):
        model.add_node_load(f"{name} head", fy=-euler / 100, case=name)
    return model


@pytest.mark.parametrize(
    ("combinations", "safe"),
    [
        ([{"left": 1}, {"left": 2, "right": 1}], True),
        ([{"left": 1}, {"right": 1}], True),  # The most of both would sway.
        ([{"left": 1}, {"left": 1, "right": 1}], False),  # It sways before either post buckles.
        ([{"left": 1}, {"left": 5.5}], True),
        ([{"left": 1}, {"left": 6.5}], False),  # It sways at under 25 times this load.
    ],
)
def test_each_combination_counts_by_itself(combinations, safe):
    model = posts()
    assert Stability(DesignProblem(model), model, combinations).bays_are_safe() is safe
