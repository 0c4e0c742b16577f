"""Where either of two gaps may stand open, but not both, the verdict does not hang on the members' order."""

import pytest
from pytest import approx

import trussfe


def seesaw(order):
    """A beam on a pin in its middle, with a prop that has play under each end."""
    hinged = {"section": "s", "role": "web", "end_joint": "hinge"}
    props = [{"name": f"prop_{side}", "start": f"{side}0", "end": side} | hinged for side in order]
    beams = [{"name": side, "start": "m", "end": side, "section": "s", "role": "bottom"} for side in "lr"]
    loads = [{"case": "dead", "member": side, "q": -0.5} for side in "lr"]
    loads += [
        {"case": "play", "member": f"prop_{side}", "end": "end", "slip": {"axial": 30}, "follow": True} for side in "lr"
    ]
    return trussfe.Model.from_dict(
        {
            "nodes": {"l": [0, 900], "m": [1500, 900], "r": [3000, 900], "l0": [0, 0], "r0": [3000, 0]},
            "sections": {"s": {"b": 45, "h": 145, "material": "C24"}},
            "supports": {"m": "pinned", "l0": "fixed", "r0": "fixed"},
            "members": beams + props,
            "loads": loads,
            "cases": {"dead": "permanent", "play": "slip"},
        }
    )


@pytest.mark.parametrize("order", ["lr", "rl"])
def test_both_sides_of_a_symmetric_frame_get_one_verdict(order):
    items = trussfe.design.check(seesaw(order)).items
    left, right = ({item.check: item.utilisation for item in items if item.member == side} for side in "lr")
    left.pop("bearing", None)
    right.pop("bearing", None)
    assert left == approx(right, rel=1e-4)
