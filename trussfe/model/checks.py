"""Faults that show only when the whole model is there."""

from itertools import compress

from trussfe.errors import InputError, warn
from trussfe.model import editing, entries
from trussfe.model.frame import Model
from trussfe.model.parts import NodeLoad

_TINY_FRAME = 200.0


def check_whole(model: Model) -> set[str]:
    """Raise an error for whatever makes a model unusable.

    Returns the nodes whose rotation a member or a support feels. The others have no rotation to solve for.
    """
    members = editing.stored_members(model)
    if not members:
        raise InputError("members: there are none; add at least one")
    if (roof := editing.roofing_of(model)) and len(members) + len(model.supports) > roof.parts:
        raise InputError("roof: members or supports were added after it loaded the frame; call set_roof() again")
    ends = members.column("start") + members.column("end")
    turns_node = [True] * len(ends)
    for name, (start_joint, end_joint) in members.jointed.items():
        turns_node[members.index[name]] = start_joint.turns_node
        turns_node[members.index[name] + len(members.index)] = end_joint.turns_node
    turning = set(compress(ends, turns_node))
    if len(turning) < len(model.nodes):
        attached = set(ends)
        for node in model.nodes:
            if node not in attached:
                raise InputError(f'node "{node}": no member is attached to it; connect a member to it, or remove it')
        turning.update(node for node, support in model.supports.items() if support.stiffness[2] != 0)
    for number, load in editing.stored_loads(model).numbered(NodeLoad):
        if load.node not in turning and load.force[2] != 0:
            raise InputError(
                f'load {number} on node "{load.node}": nothing resists a moment there, as all its members are hinged; '
                "put the moment on a member, or make one joint rigid"
            )
    if model.own_combinations or model.case_kinds:
        _check_case_names(model)
    if model.analysis.shear_deformation:
        for name, member in model.members.items():
            if model.material_of(name).G is None:
                material = model.sections[member.section].material
                raise InputError(
                    f'material "{material}": shear deformation needs "G"; add it, or turn that off, which understates '
                    "the deflection"
                )
    return turning


def _check_case_names(model: Model) -> None:
    cases = dict.fromkeys(model.cases)
    for name, factors in model.own_combinations.items():
        if name in cases:
            raise InputError(f'combination "{name}": a load case has the same name; rename the duplicate')
        for case in factors:
            if case not in cases:
                raise entries.unknown(f'combination "{name}"', "load case", case, cases)
    for name in model.case_kinds:
        entries.reference(name, cases, "cases", "load case")


def size_across(model: Model) -> float:
    return max((max(axis) - min(axis) for axis in zip(*model.nodes.values(), strict=True)), default=_TINY_FRAME)


def not_in_millimetres(model: Model) -> str | None:
    """Return the reason why the frame's bare lengths cannot be mm, if there is one."""
    size = size_across(model)
    return f"nodes: the frame is only {size:g} mm across" if size < _TINY_FRAME else None


def warn_of_units(model: Model) -> None:
    """Warn if the frame's lengths cannot be mm, before an output that names its units."""
    if doubt := not_in_millimetres(model):
        warn(f"{doubt}. Tables and pictures take bare numbers as N and mm; for other units, read the JSON")
