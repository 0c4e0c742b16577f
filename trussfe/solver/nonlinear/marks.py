"""Loads of no size, which mark where a member's shape gets more freedom."""

from collections.abc import Collection

import numpy as np

from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, MemberPointLoad, Strain

_SLENDER = 200
"""The L / i up to which no real material can pull a member so taut that its bending gathers at its ends."""
_FINEST = 10
_RATIO = 3
_MOST_LEVELS = 6


def marked(model: Model, parts: int = 1, taut: Collection[str] = ()) -> Model:
    """Mark each member in `parts`, and slender and `taut` members in ever shorter parts towards their ends."""
    places: dict[tuple[str, float], None] = {}
    loaded = {load.member for load in model.loads if isinstance(load, LineLoad | MemberPointLoad | Strain)}
    for name, member in model.members.items():
        section = model.sections[member.section]
        length = model.length(name)
        radius = (section.I / section.A) ** 0.5
        shares = [i / parts for i in range(1, parts)]
        bends = name in loaded or any(joint.stiffness[2] != 0 for joint in member.joints)
        if bends and (length > _SLENDER * radius or name in taut):
            graded = 0.25 / _RATIO ** np.arange(_MOST_LEVELS)
            graded = graded[(graded * _RATIO * length > _FINEST * radius) | (name in taut)].tolist()
            shares += [*graded, *(1 - share for share in graded)]
        places |= {(name, share * length): None for share in shares}
    case = model.cases[0]
    model = model.copy()
    for name, at in places:
        model.add_point_load(name, at, case=case)
    return model
