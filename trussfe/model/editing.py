"""Changes to a model that users do not make: whole records put in, unchecked."""

from collections.abc import Iterable, Mapping

from trussfe.errors import warn
from trussfe.model.frame import Model
from trussfe.model.keys import Doubt
from trussfe.model.parts import Case, Load, Material, Member, Section, Support
from trussfe.model.storage import LoadList

_MOST_WARNINGS = 10


def extend_loads(model: Model, loads: Iterable[Load]) -> None:
    for load in loads:
        model._loads.append(load)


def take_loads(model: Model) -> tuple[Load, ...]:
    """Remove all the loads, and return them."""
    loads = model.loads
    model._loads = LoadList()
    return loads


def put_case(model: Model, name: str, case: Case) -> None:
    model._case_kinds[name] = case


def put_combinations(model: Model, combinations: Mapping[str, Mapping[str, float]]) -> None:
    """In place of all that it has."""
    model._combinations = {name: dict(factors) for name, factors in combinations.items()}


def put_material(model: Model, name: str, material: Material) -> None:
    model._materials[name] = material


def put_member(model: Model, name: str, member: Member) -> None:
    model._members[name] = member


def put_support(model: Model, node: str, support: Support | None) -> None:
    if support is None:
        del model._supports[node]
    else:
        model._supports[node] = support


def note_doubts(model: Model, doubts: Iterable[Doubt]) -> None:
    """Warn of the implausible values that the model was made from, and keep them for the design check to refuse."""
    model._doubts = tuple(dict.fromkeys(doubts))
    for doubt in model._doubts[:_MOST_WARNINGS]:
        warn(doubt.text)


def noted_doubts(model: Model) -> tuple[Doubt, ...]:
    return model._doubts


def clear_materials_and_sections(model: Model) -> None:
    """The model cannot be solved until each member has a section again."""
    model._materials = {}
    model._sections = {}


def clear_simulation(model: Model) -> None:
    model._simulation = {}


def put_section(model: Model, name: str, section: Section) -> None:
    model._sections[name] = section
