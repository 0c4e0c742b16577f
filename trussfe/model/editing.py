"""A model's own storage, read and changed as users do not: quickly, and by whole records that are not checked."""

from collections.abc import Collection, Iterable, Mapping

from trussfe.errors import warn
from trussfe.model.entries import Data, GivenData
from trussfe.model.frame import Model
from trussfe.model.keys import Doubt
from trussfe.model.parts import Case, Load, Material, Member, Section, Support
from trussfe.model.roof_record import Conversion, LoadDerivation, RoofRecord
from trussfe.model.storage import LoadList, Members

_MOST_WARNINGS = 10


def stored_members(model: Model) -> Members:
    return model._members


def stored_loads(model: Model) -> LoadList:
    return model._loads


def stored_plates(model: Model) -> GivenData:
    return model._plates


def material_named(model: Model, name: str) -> Material:
    """Return the model's own material of this name, or else the strength class."""
    return model._material(name)


def extend_loads(model: Model, loads: Iterable[Load]) -> None:
    for load in loads:
        model._loads.append(load)


def take_loads(model: Model) -> tuple[Load, ...]:
    """Remove all the loads, and return them. Any that are put back are the model's own, and not its roof's."""
    loads = model.loads
    model._loads = LoadList()
    model._roofing = None
    return loads


def keep_roof_loads_as_own(model: Model) -> None:
    """Make the roof's loads the model's own, so that members can be added without loading the frame anew."""
    model._roofing = None


def remove_loads(model: Model, numbers: Collection[int]) -> None:
    """Remove the loads with these numbers, none of which is the roof's. A case that is left empty goes too."""
    roofing = model._roofing
    before = set(model.cases)
    extend_loads(model, [load for number, load in enumerate(take_loads(model)) if number not in numbers])
    if roofing:
        shift = sum(number < roofing.loads.start for number in numbers)
        model._roofing = roofing._replace(loads=range(roofing.loads.start - shift, roofing.loads.stop - shift))
    for case in before - set(model.cases):
        model._case_kinds.pop(case, None)
        kept = {name: {c: f for c, f in own.items() if c != case} for name, own in model.own_combinations.items()}
        put_combinations(model, {name: factors for name, factors in kept.items() if factors})


def put_case(model: Model, name: str, case: Case) -> None:
    model._case_kinds[name] = case


def put_combinations(model: Model, combinations: Mapping[str, Mapping[str, float]]) -> None:
    """Replace all the model's own combinations."""
    model._combinations = {name: dict(factors) for name, factors in combinations.items()}


def put_material(model: Model, name: str, material: Material) -> None:
    model._materials[name] = material


def put_member(model: Model, name: str, member: Member) -> None:
    model._members[name] = member


def add_member(model: Model, name: str, member: Member) -> None:
    model._members.add(name, member)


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


def note_warnings(model: Model, warnings: Iterable[str]) -> None:
    """Keep the warnings that were raised as the model was read, for every document that is made from it."""
    known = {doubt.text for doubt in model._doubts}
    model._doubts = (*(Doubt(text, False) for text in warnings if text not in known), *model._doubts)


def noted_doubts(model: Model) -> tuple[Doubt, ...]:
    return model._doubts


def clear_materials_and_sections(model: Model) -> None:
    """Remove every material and section. The model cannot be solved until each member has a section again."""
    model._materials = {}
    model._sections = {}


def clear_simulation(model: Model) -> None:
    model._simulation = {}


def put_section(model: Model, name: str, section: Section) -> None:
    model._sections[name] = section


def put_site(model: Model, site: Data) -> None:
    model._site = site


def put_conversion(model: Model, conversion: Conversion) -> None:
    model._conversion = conversion


def conversion_of(model: Model) -> Conversion:
    return model._conversion


def put_derivation(model: Model, derivation: LoadDerivation) -> None:
    model._derivation = derivation


def derivation_of(model: Model) -> LoadDerivation:
    """Return the derivation of the roof's loads, with what a converted frame knows of its truss."""
    own, converted = model._derivation, model._conversion
    spacing = converted.spacing if own.spacing is None else own.spacing
    return own._replace(spacing=spacing, is_girder=own.is_girder or converted.girder)


def put_roofing(model: Model, roofing: RoofRecord) -> None:
    model._roofing = roofing


def roofing_of(model: Model) -> RoofRecord | None:
    return model._roofing


def remove_roofing(model: Model) -> None:
    """Take away what a frame's `[roof]` and `[site]` made."""
    roofing = model._roofing
    if not roofing:
        return
    extend_loads(model, [load for number, load in enumerate(take_loads(model)) if number not in roofing.loads])
    for name, own in roofing.own_cases.items():
        if own:
            model._case_kinds[name] = own
        else:
            del model._case_kinds[name]
            model._whole_cases -= {name}
    model.generates_combinations = roofing.generated_combinations
    model._derivation = LoadDerivation()
