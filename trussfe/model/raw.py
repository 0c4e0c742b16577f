"""A model's own storage, for the solver and the simulation, which have no time to make and check each record."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trussfe.model.parts import Material, Section
from trussfe.model.storage import LoadList, Members

if TYPE_CHECKING:
    from trussfe.model.frame import Model


def stored_members(model: Model) -> Members:
    return model._members


def stored_loads(model: Model) -> LoadList:
    return model._loads


def material_named(model: Model, name: str) -> Material:
    """One of the model's own, or else a strength class."""
    return model._material(name)


def clear_materials_and_sections(model: Model) -> None:
    """The model cannot be solved until each member has a section again."""
    model._materials = {}
    model._sections = {}


def clear_simulation(model: Model) -> None:
    model._simulation = {}


def put_section(model: Model, name: str, section: Section) -> None:
    model._sections[name] = section
