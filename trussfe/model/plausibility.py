"""The implausible values of a frame. One in consistent units of its own has none."""

import math
from collections.abc import Iterable, Iterator, Mapping

from trussfe.errors import DoubtfulValue
from trussfe.model import checks, entries, units
from trussfe.model import frame_keys as keys
from trussfe.model.arithmetic import Variable
from trussfe.model.entries import GivenData
from trussfe.model.frame import Model
from trussfe.model.joints import JOINT
from trussfe.model.keys import Doubt, Number

_COORDINATE = Number(units.LENGTH, plausible=(50, math.inf), unit_settles=True, on_frame=True)


def of_materials(tables: GivenData) -> Iterator[Doubt]:
    """Those with a strength are timber."""
    for name, given in tables.get("materials", {}).items():
        place = f"material {entries.shown(name)}"
        if keys.MaterialKeys.spelt(given, place).keys() & {"like", "fm"}:
            yield from keys.MaterialKeys.doubts(given, place, math.inf)


def of_loads(model: Model, tables: GivenData) -> Iterator[Doubt]:
    for number, (given, load) in enumerate(zip(tables.get("loads", ()), model.loads, strict=False), 1):
        member = getattr(load, "member", None)
        length = model.length(member) if member else math.inf
        yield from keys.LOAD.doubts(given, f"load {number}", math.inf if isinstance(length, Variable) else length)


def _of_timber(model: Model, tables: GivenData) -> Iterator[Doubt]:
    for given, (name, section) in zip(tables["sections"].values(), model.sections.items(), strict=True):
        own = model.materials.get(section.material)
        if own is None or own.fm is not None:
            yield from keys.SectionKeys.doubts(given, f'section "{name}"', math.inf)
    for name, given in zip(model.members, tables["members"], strict=True):
        for key, joint in given.items():
            if isinstance(joint, Mapping):
                yield from JOINT.doubts(joint, f'member "{name}", {key}', math.inf)


def _of_nodes(tables: GivenData, size: float) -> Iterator[Doubt]:
    """Among coordinates in metres, a small bare one has likely lost its unit."""
    for name, point in tables["nodes"].items():
        for given in point:
            if not units.has_unit(given) and abs(units.quantity(given, units.LENGTH, "")) > 0.01:
                yield from _COORDINATE.doubts(given, f"node {entries.shown(name)}", size)


def of_frame(model: Model, tables: GivenData) -> Iterator[Doubt]:
    """`tables` are those that the model was read from, or is written as."""
    if any(isinstance(x, Variable) for point in model.nodes.values() for x in point):
        return
    materials = (model.materials.get(section.material) for section in model.sections.values())
    is_timber = any(own is None or own.fm is not None for own in materials)
    with_units = [x for point in tables["nodes"].values() for x in point if isinstance(x, str) and units.has_unit(x)]
    if not with_units and (not is_timber or checks.not_in_millimetres(model)):
        return
    if any(units.digits_and_unit(x)[1] != "mm" for x in with_units):
        yield from _of_nodes(tables, checks.size_across(model))
    yield from of_materials(tables)
    yield from _of_timber(model, tables)
    yield from of_loads(model, tables)


def refuse(doubts: Iterable[Doubt]) -> None:
    """No verdict rests on a value that has another, likelier reading."""
    found = list(dict.fromkeys(doubt.text for doubt in doubts if doubt.has_other_reading))
    if found:
        raise DoubtfulValue(found[0] + (f" (and {len(found) - 1} more like it)" if len(found) > 1 else ""))
