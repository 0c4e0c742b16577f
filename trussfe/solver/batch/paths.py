"""Dotted paths that name a number in a model file, or a value in its results."""

import re
from collections.abc import Callable, Collection
from typing import Any

from trussfe.actions.combining import Combiner
from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.model.parts import ENDS, JOINT_DIRECTIONS, NODE_DIRECTIONS
from trussfe.model.units import Measured
from trussfe.solver.batch.frames import Answer
from trussfe.solver.element.span import FIELDS

_PLACES = {"start": 0.0, "middle": 0.5, "end": 1.0}
_NAMED_TABLES = ("materials", "sections", "nodes", "supports", "combinations")
_FIXED_BY = {"pinned": ("x", "y"), "roller": ("y",), "fixed": ("x", "y", "rz")}


def _take(path: str, known: Collection[str], place: str, what: str) -> tuple[str, str]:
    """The longest known name that starts `path`, since names may hold dots, and the rest."""
    parts = path.split(".")
    for count in range(len(parts), 0, -1):
        if (name := ".".join(parts[:count])) in known:
            return name, ".".join(parts[count:])
    raise entries.unknown(place, what, parts[0], known)


def _list_places(items: list[object], parent: str, rest: str) -> dict[str, int]:
    """What a path may call each item of a list: a member by its name, a point's by x and y, and others by number."""
    names = [item["name"] for item in items if isinstance(item, dict) and "name" in item]
    if parent == "members" and len(names) == len(items):
        return {name: i for i, name in enumerate(names)}
    if len(items) == 2 and parent not in ("loads", "q") and rest in ("x", "y"):
        return {"x": 0, "y": 1}
    return {str(i): i for i in range(len(items))}


def _write_in_full(table: entries.Data, key: str, parent: str) -> None:
    """Replace an entry that is left out, or written in short, by the form that a path can go into."""
    entry = table.setdefault(key, [0.0, 0.0] if key == "offset" else {})
    if parent == "supports" and isinstance(entry, str):
        table[key] = {"fix": list(_FIXED_BY[entry])}
    elif key == "q" and not isinstance(entry, list):
        table[key] = [entry, entry]


def set_number(data: entries.Data, path: str, value: Value) -> None:
    """Put `value` at `path` in a file's data. It may end in a unit. Reading the data checks key and value."""
    place = f"vary {entries.shown(path)}"
    rest = path
    if with_unit := re.fullmatch(r"(.*?) *\[(.+)\]", path):
        rest = with_unit[1]
        value = Measured(value, with_unit[2])
    holder: Any = data
    parent = ""
    key: str | int
    while True:
        if isinstance(holder, list):
            known = _list_places(holder, parent, rest)
            name, rest = _take(rest, known, place, "entry")
            key = known[name]
        elif parent in _NAMED_TABLES:
            key, rest = _take(rest, holder, place, "entry")
        else:
            name, _, rest = rest.partition(".")
            key = next((own for own in holder if own.casefold() == name.casefold()), name)
        if not rest:
            holder[key] = value
            return
        if isinstance(holder, dict):
            _write_in_full(holder, str(key), parent)
        parent = str(key) if holder is data or key == "q" else ""
        holder = holder[key]
        if not isinstance(holder, dict | list):
            raise InputError(f"{place}: {entries.shown(key)} is a single value; end the path there")


def _results_named(model: Model, path: str) -> list[str]:
    """The model's results, or only the one that the path starts with if that is generated."""
    if model.case_kinds and (start := re.match(r"(.*?)\.(?:displacements|reactions|members)\.", path)):  # noqa: SIM102
        if start[1] in model.cases or Combiner(model).resolve(start[1]):
            return [*model.cases, *model.own_combinations, start[1]]
    return [*model.cases, *model.combinations]


def reader(model: Model, path: str) -> tuple[str, Callable[[Answer], Value]]:
    """The case or combination that an output's `path` is in, and how to read the output from it."""
    place = f"output {entries.shown(path)}"

    def choice(given: str, options: Collection[str], what: str) -> int:
        return list(options).index(entries.keyword(given, options, place, what))

    result, rest = _take(path, _results_named(model, path), place, "case or combination")
    table, rest = _take(rest, ("displacements", "reactions", "members"), place, "table")
    if table != "members":
        node, rest = _take(rest, model.nodes if table == "displacements" else model.supports, place, "node")
        i = choice(rest, NODE_DIRECTIONS, "direction")
        return result, lambda answer: (answer.displacement if table == "displacements" else answer.reaction)(node)[i]
    member, rest = _take(rest, model.members, place, "member")
    where, rest = _take(rest, (*_PLACES, "max", "min", *(f"{end}_joint" for end in ENDS)), place, "place")
    if where.endswith("_joint"):
        kind, rest = _take(rest, ("force", "slip"), place, "key")
        i = choice(rest, JOINT_DIRECTIONS, "direction") + (3 if where == "end_joint" else 0)
        return result, lambda answer: answer.joint(member, kind == "slip")[i]
    field = FIELDS[choice(rest, FIELDS, "field")]
    if where in _PLACES:
        return result, lambda answer: answer.at(member, field, _PLACES[where] * answer.length(member))
    return result, lambda answer: answer.peak(member, field, 1.0 if where == "max" else -1.0)
