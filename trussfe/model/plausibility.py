"""The implausible values of a frame. One in consistent units of its own has none."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from trussfe.errors import DoubtfulValue
from trussfe.model import checks, consistency, entries, sections, units
from trussfe.model import frame_keys as keys
from trussfe.model.arithmetic import Variable
from trussfe.model.entries import Data, GivenData
from trussfe.model.frame import Model
from trussfe.model.joints import JOINT, SUPPORT
from trussfe.model.keys import Doubt, Number
from trussfe.model.keys.numbers import may_group_thousands
from trussfe.model.parts import LineLoad, Load, Material, MemberPointLoad, NodeLoad
from trussfe.model.quantities import FORCE, LINE_LOAD
from trussfe.model.timber import STRENGTH_CLASSES

_COORDINATE = Number(units.LENGTH, plausible=(50, math.inf), unit_settles=True, on_frame=True)
_STEEL_MODULUS = Number(units.STRESS, plausible=(190_000, 220_000))
_SOFTWOOD_MODULUS = Number(units.STRESS, plausible=(4000, 20_000))
_LEAST_METAL_MODULUS = 60_000.0
_METAL_DENSITY = Number(units.DENSITY, plausible=(1500, 20_000), may_be_token=True)
_OTHER_DENSITY = Number(units.DENSITY, plausible=(150, 3000), may_be_token=True)
_LEAST_ROOF = 1500.0
"""The size, in mm, below which a frame may be in cm or inches."""
_SURELY_NEWTONS = 500.0
"""The size from which no bare force on a roof was meant in kN."""


def _is_timber(material: Material | None) -> bool:
    """Whether a material is a strength class, or has strengths and is no metal.

    A metal's G is over a quarter of its E. That tells it from timber whose values are all in too small a unit.
    """
    if material is None or material.fm is None:
        return material is None
    E, G = material.E, material.G
    if isinstance(E, Variable) or isinstance(G, Variable):
        return True
    return E < _LEAST_METAL_MODULUS or (G is not None and G < E / 4)


def _of_density(material: Material, place: str) -> Iterator[Doubt]:
    """The doubts about the density of a material other than timber. It is in kg/m3, whatever the frame's units."""
    if material.density is not None and not isinstance(material.E, Variable):
        form = _METAL_DENSITY if material.E >= _LEAST_METAL_MODULUS else _OTHER_DENSITY
        yield from form.doubts(material.density, f"{place}, density", math.inf)


def of_timber(given: GivenData, place: str) -> list[Doubt]:
    """The doubts about a material with strengths: about each value, and then about their agreement."""
    singly = list(keys.MaterialKeys.doubts(given, place, math.inf))
    if any(doubt.bars_verdict for doubt in singly):
        return singly
    like = STRENGTH_CLASSES.get(keys.MaterialKeys.read(given, place).like or "")
    return [*singly, *consistency.of_timber(sections.read_material(given, place), like, place)]


def of_materials(tables: Data, in_millimetres: bool = True) -> Iterator[Doubt]:
    """The doubts about `[materials]`. One without strengths may have any modulus, but for steel's in the wrong unit."""
    for name, given in tables.get("materials", {}).items():
        place = f"material {entries.shown(name)}"
        own = keys.MaterialKeys.spelt(given, place)
        material = sections.read_material(own, place)
        if not _is_timber(material):
            yield from _of_density(material, place)
            of_steel = _STEEL_MODULUS.doubts(own["E"], f"{place}, E", math.inf) if in_millimetres else ()
            yield from (doubt for doubt in of_steel if doubt.bars_verdict)
        elif in_millimetres:
            yield from of_timber(own, place)


def open_to_doubt(components: GivenData) -> Data:
    """Return the components of a force whose unit no other shows: beside a bare 2000, a bare 50 is N too."""
    bare = {name: FORCE.read(given, name) for name, given in components.items() if not units.has_unit(given)}
    if any(not isinstance(force, Variable) and abs(force) >= _SURELY_NEWTONS for force in bare.values()):
        return {name: given for name, given in components.items() if name not in bare}
    return dict(components)


def _bare_sizes(given: GivenData, load: LineLoad) -> list[float]:
    """Return the sizes of a line load, if it is written with no unit."""
    written = next(value for key, value in given.items() if key.casefold() == "q")
    ends = entries.sequence(written, "q") if entries.is_sequence(written) else [written]
    if any(map(units.has_unit, ends)) or any(isinstance(q, Variable) for q in load.q):
        return []
    return [abs(q) for q in load.q if q]


def _cases_in_newtons(written: Sequence[GivenData], loads: Sequence[Load]) -> set[str]:
    """Find the cases with a plausible bare line load, which shows that a very light one is N/mm too."""
    return {
        load.case
        for given, load in zip(written, loads, strict=False)
        if isinstance(load, LineLoad) and any(map(LINE_LOAD.is_plausible, _bare_sizes(given, load)))
    }


def _unsettled(given: GivenData, load: Load, case_is_in_newtons: bool) -> Data:
    """A load's table, with zero for each value whose unit the values round it show."""
    own = {key.casefold(): value for key, value in given.items()}
    if isinstance(load, NodeLoad):
        return own | {"fx": 0.0, "fy": 0.0} | open_to_doubt({key: own[key] for key in ("fx", "fy") if key in own})
    if isinstance(load, LineLoad) and case_is_in_newtons and 0 < max(_bare_sizes(given, load), default=0) < 1:
        return own | {"q": 0.0}
    return own


def _small_shares(model: Model, written: Sequence[GivenData]) -> set[int]:
    """The numbers of the lesser of two bare forces at members' ends, where a case shares a tank between bearers."""
    shares: dict[str, dict[int, float]] = {}
    for number, (given, load) in enumerate(zip(written, model.loads, strict=False), 1):
        if not isinstance(load, MemberPointLoad) or units.has_unit(given.get("force")):
            continue
        length = model.length(load.member)
        if any(isinstance(value, Variable) for value in (load.at, load.force, load.moment, length)):
            continue
        if not load.moment and (load.at == 0 or math.isclose(load.at, length)):
            shares.setdefault(load.case, {})[number] = abs(load.force)
    pairs = (forces for forces in shares.values() if len(forces) == 2 and max(forces.values()) >= _SURELY_NEWTONS)
    return {min(forces, key=forces.__getitem__) for forces in pairs}


def of_loads(model: Model, tables: Data) -> Iterator[Doubt]:
    """The doubts about `[[loads]]`."""
    written = tables.get("loads", ())
    in_newtons = _cases_in_newtons(written, model.loads)
    small_shares = _small_shares(model, written)
    for number, (whole, load) in enumerate(zip(written, model.loads, strict=False), 1):
        if number in small_shares:
            continue
        given = _unsettled(whole, load, load.case in in_newtons)
        member = getattr(load, "member", None)
        length = model.length(member) if member else math.inf
        yield from keys.LOAD.doubts(given, f"load {number}", math.inf if isinstance(length, Variable) else length)


def _of_sections(model: Model, tables: Data) -> Iterator[Doubt]:
    real = [member for member in model.members.values() if member.role != "fictitious"]
    used = {member.section for member in real}
    bending = {member.section for member in real if member.start_joint.turns_node or member.end_joint.turns_node}
    for given, (name, section) in zip(tables["sections"].values(), model.sections.items(), strict=True):
        place = f'section "{name}"'
        is_timber = _is_timber(model.materials.get(section.material))
        if section.b is None and name not in used:
            continue
        singly = list(keys.SectionKeys.doubts(given, place, math.inf)) if is_timber else []
        yield from singly or consistency.of_section(section, name in bending, place)


def _of_joints(model: Model, tables: Data) -> Iterator[Doubt]:
    for name, given in zip(model.members, tables["members"], strict=True):
        for key, joint in given.items():
            if isinstance(joint, Mapping):
                yield from JOINT.doubts(joint, f'member "{name}", {key}', math.inf)
    for node, support in tables.get("supports", {}).items():
        yield from SUPPORT.doubts(support, f"support {entries.shown(node)}", math.inf)


def _of_nodes(tables: Data, size: float, some_in_metres: bool) -> Iterator[Doubt]:
    """The doubts about the nodes' coordinates.

    Among coordinates in metres, a small bare one has likely lost its unit. Among any, "1.200 mm" is likely 1200.
    """
    reach = 3 * size  # The node in doubt may be the one that gives the frame its size.
    for name, point in tables["nodes"].items():
        for given in point:
            lost_unit = (
                some_in_metres and not units.has_unit(given) and abs(units.quantity(given, units.LENGTH, "")) > 0.01
            )
            if lost_unit or (isinstance(given, str) and may_group_thousands(given)):
                yield from _COORDINATE.doubts(given, f"node {entries.shown(name)}", reach)


def _looks_like_millimetres(model: Model) -> bool:
    """Whether a frame of bare numbers and no strengths has the size of a roof, and moduli of softwood or steel."""
    moduli = [material.E for material in model.materials.values()]
    return checks.size_across(model) >= _LEAST_ROOF and all(
        not isinstance(E, Variable) and (_SOFTWOOD_MODULUS.is_plausible(E) or _STEEL_MODULUS.is_plausible(E))
        for E in moduli
    )


def of_frame(model: Model, tables: Data) -> Iterator[Doubt]:
    """The doubts about a whole frame, given the tables that it was read from or is written as."""
    if any(isinstance(x, Variable) for point in model.nodes.values() for x in point):
        return
    materials = (model.materials.get(section.material) for section in model.sections.values())
    is_timber = any(own is None or own.fm is not None for own in materials)
    with_units = [x for point in tables["nodes"].values() for x in point if isinstance(x, str) and units.has_unit(x)]
    if not with_units and checks.not_in_millimetres(model):
        return
    if not with_units and not is_timber:
        yield from of_materials(tables, in_millimetres=False)
        if _looks_like_millimetres(model):
            yield from _of_sections(model, tables)
            yield from _of_joints(model, tables)
        return
    some_in_metres = any(units.digits_and_unit(x)[1] != "mm" for x in with_units)
    yield from _of_nodes(tables, checks.size_across(model), some_in_metres)
    yield from of_materials(tables)
    yield from _of_sections(model, tables)
    yield from _of_joints(model, tables)
    yield from of_loads(model, tables)


def refuse(doubts: Iterable[Doubt]) -> None:
    """Raise an error for a value that was surely meant otherwise, so that no verdict rests on it."""
    found = list(dict.fromkeys(doubt.text for doubt in doubts if doubt.bars_verdict))
    if found:
        raise DoubtfulValue(found[0] + (f" (and {len(found) - 1} more like it)" if len(found) > 1 else ""))
