"""A frame's stiffness after creep. Timber and its joints creep, and metal does not (EN 1995-1-1, 2.3.2.2)."""

from trussfe.model import editing, raw
from trussfe.model.frame import Model
from trussfe.model.parts import Joint, Law, Material

_METAL = 50_000.0
"""The modulus, in MPa, from which a material is taken as a metal. Any other creeps as timber does."""


def creeps(material: Material) -> bool:
    return bool(material.E < _METAL)


def has_timber_and_metal(model: Model) -> bool:
    """Whether creep moves force between the members. Fictitious ones do not count."""
    sections = {member.section for member in model.members.values() if member.role != "fictitious"}
    materials = (raw.material_named(model, model.sections[name].material) for name in sections)
    return len(set(map(creeps, materials))) > 1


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
    """Copy a model, with its timber softer by 1 + k_def and its joints by 1 + 2 k_def."""
    crept = model.copy()
    for name, member in model.members.items():
        material = model.material_of(name)
        if creeps(material):
            softer = material._replace(E=material.E / (1 + k_def), G=material.G and material.G / (1 + k_def))
            editing.put_material(crept, model.sections[member.section].material, softer)
        first, last = (_softer_joint(joint, 1 + 2 * k_def) for joint in member.joints)
        editing.put_member(crept, name, member._replace(start_joint=first, end_joint=last))
    return crept
