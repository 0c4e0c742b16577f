"""The same roof on another type of truss."""

from collections.abc import Sequence

from trussfe.errors import InputError
from trussfe.model import entries, trade_names
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.trusses.spec import TYPES, read_spec
from trussfe.trusses.truss import Truss
from trussfe.trusses.truss_keys import TYPES_WITH, TrussKeys

_OUTLINES = {
    "mono": "one slope",
    "parallel-chord": "parallel chords",
    "hip": "a flat top",
    "scissor": "a sloping ceiling",
    "attic": "a room",
    "raised-tie": "a raised ceiling",
    "collar": "a collar and no tie",
}
_USUAL_OUTLINE = "two slopes over a level ceiling"
_OVER_A_RAISED_TIE = ("fink", "double-fink", "king-post", "queen-post", "fan")
_IN_EVERY_TYPE = ("left rafter", "right rafter", "tie", "overhang_left", "overhang_right")
_NODES_OF_EVERY_TYPE = ("ridge", "heel_left", "heel_right", "eave_left", "eave_right")


def type_of(truss: Truss) -> str:
    """Return a truss's type. A raised tie goes by the pattern of its webs."""
    spec = read_spec(truss.to_dict()["truss"])
    return spec.webs if spec.type == "raised-tie" else spec.type


def others_asked(source: Model | Truss, given: str | Sequence[str]) -> list[str]:
    """The types in `given` but the source's own. "all" stands for every type."""
    if not isinstance(source, Truss):
        raise InputError("types: a frame file has no type to compare; use a truss file, or leave the types out")
    names = given.split(",") if isinstance(given, str) else entries.sequence(given, "types")
    names = [name.strip() if isinstance(name, str) else name for name in names]
    if any(isinstance(name, str) and name.casefold() == "all" for name in names):
        names = list(TYPES)
    own = type_of(source), read_spec(source.to_dict()["truss"]).type
    return [
        type for type in dict.fromkeys(TrussKeys.type.form.read(name, "types") for name in names) if type not in own
    ]


def _drop_entries_of_one_type(table: Data, key: str) -> list[str]:
    """Take out the entries of that key which name a member or a joint of one type, and return their names."""
    given: Data = next((own for name, own in table.items() if name.casefold() == key), {})
    dropped = [name for name in given if not any(trade_names.means(name, each) for each in _IN_EVERY_TYPE)]
    for name in dropped:
        del given[name]
    return dropped


def _refuse_named_loads(data: Data) -> None:
    for number, load in enumerate(data.get("loads", ()), 1):
        for key, name in load.items():
            if key.casefold() in ("member", "node") and name not in (*_IN_EVERY_TYPE, *_NODES_OF_EVERY_TYPE):
                raise InputError(
                    f"load {number} is on {entries.shown(name)}, which another type has elsewhere; give it in [roof]"
                )


def as_type(truss: Truss, type: str) -> tuple[Truss, list[str]]:
    """Convert a truss to another type, and name the entries that it loses. An `InputError` says why it cannot be."""
    data = truss.to_dict()
    keys = data["truss"]
    own = read_spec(keys).type
    if own == "raised-tie" and type in _OVER_A_RAISED_TIE:
        keys["webs"] = type
    elif (outline := _OUTLINES.get(type, _USUAL_OUTLINE)) != (needed := _OUTLINES.get(own, _USUAL_OUTLINE)):
        raise InputError(f"it has {outline}, and this roof has {needed}")
    else:
        keys["type"] = type
    _refuse_named_loads(data)
    dropped = [key for key in ("top_points", "bottom_points") if key in keys]
    if "panels" in keys and type not in TYPES_WITH[TrussKeys.panels]:
        dropped.append("panels")
    for key in dropped:
        del keys[key]
    for table, key in (("truss", "members"), ("design", "members"), ("plates", "at")):
        dropped += [f"{table}.{key}.{name}" for name in _drop_entries_of_one_type(data.get(table, {}), key)]
    return Truss.from_dict(data), dropped
