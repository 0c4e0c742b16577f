"""Reading materials and sections from the values that users write, and writing them back."""

from collections.abc import Mapping

from trussfe.errors import InputError
from trussfe.model import units
from trussfe.model.arithmetic import maximum, minimum
from trussfe.model.entries import Data
from trussfe.model.frame_keys import MaterialKeys, SectionKeys
from trussfe.model.keys.tables import given_values
from trussfe.model.parts import Material, Section
from trussfe.model.timber import STRENGTH_CLASSES

SHEAR_FACTOR = 5 / 6
_FOLLOWERS = (
    ("E005", "E", minimum),
    ("G", "E", minimum),
    ("ft0", "fm", minimum),
    ("rho_k", "density", minimum),
    ("density", "rho_k", maximum),
)
"""The values that keep their class's ratio to another, but only on the safe side: the lesser, or the heavier."""


def _changed_class(standard: Material, changes: Data) -> Material:
    followers = {}
    for follower, leader, safer in _FOLLOWERS:
        usual = getattr(standard, follower)
        if leader in changes and usual is not None:
            followers[follower] = usual * safer(changes[leader] / getattr(standard, leader), 1.0)
    return standard._replace(**followers | changes)


def read_material(given: Mapping[str, object], place: str) -> Material:
    keys = MaterialKeys.read({key: value for key, value in given.items() if value is not None}, place)
    values = given_values(keys)
    if keys.like is not None:
        del values["like"]
        return _changed_class(STRENGTH_CLASSES[keys.like], values)
    if keys.E is None:
        raise InputError(f'{place}: the key "E" is missing; add it, or name a strength class with like = "C24"')
    return Material(**values)


def section_of(keys: SectionKeys, material: str, place: str) -> Section:
    if keys.b is not None and keys.h is not None and keys.A is None and keys.I is None:
        area = keys.b * keys.h
        inertia = area * keys.h * keys.h * (1 / 12)
    elif keys.A is not None and keys.I is not None and keys.b is None and keys.h is None:
        area = keys.A
        inertia = keys.I
    else:
        raise InputError(f"{place}: its size is incomplete or given twice; give either b and h, or A and I")
    if keys.plies > 1 and keys.b is None:
        raise InputError(f"{place}, plies: only a rectangle has plies; give b and h, or remove it")
    shear_area = SHEAR_FACTOR * area if keys.shear_area is None else keys.shear_area
    return Section(material, area, inertia, shear_area, keys.b, keys.h, keys.plies)


def write_material(material: Material) -> Data:
    return {key: units.as_written(value) for key, value in material._asdict().items() if value}


def write_section(section: Section) -> Data:
    keys: Data = {"A": units.as_written(section.A), "I": units.as_written(section.I)}
    if section.b is not None and section.h is not None:
        keys = {"b": units.as_written(section.b), "h": units.as_written(section.h)}
    if section.plies > 1:
        keys["plies"] = section.plies
    if section.shear_area != SHEAR_FACTOR * section.A:
        keys["shear_area"] = units.as_written(section.shear_area)
    return keys | {"material": section.material}
