"""A frame's stiffness after creep. Timber and its joints creep, and metal does not (EN 1995-1-1, 2.3.2.2)."""

from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.model.parts import Joint, Law, Material

_METAL = 50_000.0
"""The modulus, in MPa, from which a material is taken as a metal. Any other creeps as timber does."""


def creeps(material: Material) -> bool:
    return bool(material.E < _METAL)


def _which_creep(model: Model) -> set[bool]:
    """Say for the frame's materials whether they creep. Those of fictitious members do not count."""
    sections = {member.section for member in model.members.values() if member.role != "fictitious"}
    return {creeps(editing.material_named(model, model.sections[name].material)) for name in sections}


def has_metal(model: Model) -> bool:
    return False in _which_creep(model)


def has_timber_and_metal(model: Model) -> bool:
    """Whether creep moves force between the members."""
    return len(_which_creep(model)) > 1


def _softer_law(law: Law | None, by: float) -> Law | None:
    if law is None:
        return None
    scales = {"multilinear": (by, 1.0) * (len(law.values) // 2), "foschi": (1 / by, 1.0, 1 / by), "nail": (by, 1.0)}
    return law._replace(values=tuple(v * scale for v, scale in zip(law.values, scales[law.type], strict=True)))


def _softer_joint(joint: Joint, by: float) -> Joint:
    axial, shear, rotation = (k / by for k in joint.stiffness)
    first, second, third = (_softer_law(law, by) for law in joint.laws)
    return joint._replace(stiffness=(axial, shear, rotation), laws=(first, second, third))


def after_creep(model: Model, k_def: float) -> Model:
    """Copy a model, with its timber softer by 1 + k_def and its joints by 1 + 2 k_def.

    A joint at which only metal members meet does not creep.
    """
    crept = model.copy()
    members = model.members.items()
    timbers = [member for name, member in members if member.role == "fictitious" or creeps(model.material_of(name))]
    in_timber = {node for member in timbers for node in (member.start, member.end)}
    for name, member in members:
        material = model.material_of(name)
        if creeps(material):
            softer = material._replace(E=material.E / (1 + k_def), G=material.G and material.G / (1 + k_def))
            editing.put_material(crept, model.sections[member.section].material, softer)
        ends = zip((member.start, member.end), member.joints, strict=True)
        first, last = (_softer_joint(joint, 1 + 2 * k_def) if node in in_timber else joint for node, joint in ends)
        editing.put_member(crept, name, member._replace(start_joint=first, end_joint=last))
    return crept
