"""A model's own storage, for the solver and the simulation, which have no time to make and check each record."""

from trussfe.model.entries import GivenData
from trussfe.model.frame import Model
from trussfe.model.parts import Material
from trussfe.model.storage import LoadList, Members


def stored_members(model: Model) -> Members:
    return model._members


def stored_loads(model: Model) -> LoadList:
    return model._loads


def stored_plates(model: Model) -> GivenData:
    return model._plates


def material_named(model: Model, name: str) -> Material:
    """Return the model's own material of this name, or else the strength class."""
    return model._material(name)
