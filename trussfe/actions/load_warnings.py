"""Loads that are allowed, but are likely not what was meant."""

from collections.abc import Iterator
from itertools import combinations

from trussfe.actions.combining import Combiner
from trussfe.actions.patterns import loaded_places
from trussfe.model import entries
from trussfe.model.arithmetic import Scalar, Variable
from trussfe.model.bays import direction
from trussfe.model.frame import Model
from trussfe.model.parts import LineLoad, Load, MemberPointLoad, NodeLoad


def _upward_part(model: Model, load: Load) -> Scalar:
    """The size of a load that points mainly up, and otherwise nothing or less."""
    if isinstance(load, NodeLoad):
        return load.force[1]
    if not isinstance(load, LineLoad | MemberPointLoad):
        return 0.0
    size = load.force if isinstance(load, MemberPointLoad) else load.q[0] + load.q[1]
    if load.direction in ("x", "y"):
        return size if load.direction == "y" else 0.0
    cos, sin = direction(model, load.member)
    up = cos if load.direction == "perpendicular" else sin
    return size * up if isinstance(up, Variable) or abs(up) > 0.5 else 0.0


def upward_weights(model: Model) -> Iterator[str]:
    """Yield a warning for each case in which a weight points upwards."""
    any_way = ("wind", "accidental", "slip")
    weights = {name: case.kind for name, case in model.case_kinds.items() if case.kind not in any_way}
    for load in model.loads:
        if load.case not in weights:
            continue
        up = _upward_part(model, load)
        if not isinstance(up, Variable) and up > 0:
            kind = weights.pop(load.case)  # So that a case is named only once.
            yield (
                f'case "{load.case}": a {kind} load points up, and so relieves the frame; [[loads]] '
                "are positive upwards, though [roof] is positive downwards, so give a weight there as negative"
            )


def case_warnings(combiner: Combiner) -> Iterator[str]:
    """Yield a warning for each case whose direction, group or kind is likely a mistake."""
    model = combiner.model
    yield from upward_weights(model)
    for group in combiner.families.groups:
        if len(group) < 2 or combiner.kinds[group[0]].group:
            continue
        places = {case: set(loaded_places(model, case)) for case in group}
        apart = next((pair for pair in combinations(group, 2) if places[pair[0]] != places[pair[1]]), None)
        if apart:
            yield (
                f"cases {entries.listing(apart)}: they load different members, but never act together, as both are "
                f"{combiner.kinds[group[0]].kind}; if they can, put them in one case, or give each a group of its own"
            )
    slips = {name for name, case in combiner.kinds.items() if case.kind == "slip"}
    forces = (load for load in model.loads if isinstance(load, LineLoad | MemberPointLoad | NodeLoad))
    for case in dict.fromkeys(load.case for load in forces if load.case in slips):
        yield f'case "{case}": it holds forces, which its kind "slip" leaves unfactored; move them to another case'
