"""The `[design]` table: the code, the nationally chosen factors, and what holds the members."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.actions.factors import Factors, read_factors
from trussfe.design.fasteners import Fastener, read_fastener
from trussfe.errors import InputError
from trussfe.model import entries, units
from trussfe.model.frame import Model
from trussfe.model.parts import DURATIONS
from trussfe.trusses.spec import length, size


class MemberSettings(NamedTuple):
    buckling_length: float | None = None
    bracing: float | None = None
    lateral_length: float | None = None
    fastener: Fastener | None = None
    secondary: bool = False
    skip: bool = False


class Settings(NamedTuple):
    """None leaves a value to the code. docs/design.md explains each."""

    factors: Factors = Factors()
    code: str = "eurocode"
    service_class: int = 2
    gamma_M: float | None = None
    gamma_M_glulam: float | None = None
    gamma_M_joints: float | None = None
    k_mod: Mapping[str, float] = {}
    k_def: float | None = None
    k_sys: float = 1.0
    k_cr: float = 0.67
    k_c90: float | None = None
    k_m: float = 0.7
    k_h: bool = True
    k_fm: bool = False
    eta: float = 0.006
    batten_spacing: float = 400.0
    ceiling_bracing: float | None = None
    web_bracing: float | None = None
    buckling_lengths: str = "bay"
    bearing: float | None = None
    deflection_instantaneous: float = 300.0
    deflection_final: float = 250.0
    spread_limit: float | None = None
    fastener: Fastener | None = None
    braced_trusses: int = 1
    stock: tuple[float, ...] = (70.0, 95.0, 120.0, 145.0, 170.0, 195.0, 220.0, 245.0)
    widths: tuple[float, ...] = ()
    members: Mapping[str, MemberSettings] = {}


DESIGN_KEYS = (*Settings._fields[1:], *Factors._fields)
LENGTH_KEYS = ("batten_spacing", "ceiling_bracing", "web_bracing", "bearing", *MemberSettings._fields[:3])
FLAG_KEYS = ("k_h", "k_fm", "secondary", "skip")
CHOICES = {"code": ("eurocode", "cib"), "buckling_lengths": ("bay", "analysis")}
_CODE_OF_KEY = {"k_fm": "cib", "eta": "cib"} | dict.fromkeys(
    ("k_sys", "k_cr", "k_c90", "k_m", "k_h", "k_def"), "eurocode"
)
# A factor outside these is surely a slip of the pen, such as 13 for 1.3 or 1/300 for 300.
_RANGES = {"gamma": (1.0, 5.0), "k_mod": (0.1, 1.5), "k_sys": (0.5, 1.5), "k_cr": (0.1, 1.0), "k_m": (0.5, 1.0)}
_RANGES |= {"k_def": (0.0, 5.0), "k_c90": (0.5, 2.0), "eta": (0.0, 0.05), "deflection": (1.0, 1e4)}


def _factor(key: str, given: object, place: str) -> float:
    if key.startswith("deflection") and isinstance(given, str):
        given = given.strip().removeprefix("L/").removeprefix("l/").removeprefix("1/")
    return units.within(given, *(_RANGES.get(key) or _RANGES[key.split("_")[0]]), place)


def _value(key: str, given: Any, place: str) -> Any:
    if key in LENGTH_KEYS:
        return length(given, place, 20, zero=False)
    if key == "spread_limit":
        return length(given, place, 0.5, zero=False)
    if key in FLAG_KEYS:
        return entries.flag(given, place)
    if key in CHOICES:
        return entries.keyword(given, CHOICES[key], place)
    if key in ("service_class", "braced_trusses"):
        return entries.count(given, place, 1, 3 if key == "service_class" else 1000)
    if key in ("stock", "widths"):
        if not (sizes := sorted({size(each, place) for each in entries.sequence(given, place)})):
            raise InputError(f"{place}: it is empty; list the sizes, as [95, 120, 145]")
        return tuple(sizes)
    if key == "fastener":
        return read_fastener(given, place)
    if key == "k_mod":
        own = entries.table(given, DURATIONS, place) if isinstance(given, Mapping) else dict.fromkeys(DURATIONS, given)
        return {duration: _factor(key, value, place) for duration, value in own.items()}
    return _factor(key, given, place)


def _members(model: Model, given: object) -> dict[str, MemberSettings]:
    """A truss's bay, such as top_1, stands for its members top_1a and top_1b."""
    known = {name: [name] for name in model.members}
    for name, member in model.members.items():
        if member.role and name[-2:-1].isdigit() and name[-1].islower() and name[:-1] not in model.members:
            known.setdefault(name[:-1], []).append(name)
    found: dict[str, MemberSettings] = {}
    for name, keys in entries.mapping(given, "design, members").items():
        place = f"design, members, {entries.shown(name)}"
        own = {
            key: _value(key, v, f"{place}, {key}")
            for key, v in entries.table(keys, MemberSettings._fields, place).items()
        }
        found |= dict.fromkeys(
            known[entries.reference(name, known, "design, members", "member")], MemberSettings(**own)
        )
    return found


def read_settings(model: Model, given: Mapping[str, Any] | None = None) -> Settings:
    keys = entries.table(model.design if given is None else given, DESIGN_KEYS, "design")
    values = {key: _value(key, v, f"design, {key}") for key, v in keys.items() if key in Settings._fields[:-1]}
    settings = Settings(read_factors(keys), **values, members=_members(model, keys.get("members", {})))
    for key in keys:
        if _CODE_OF_KEY.get(key, settings.code) != settings.code:
            raise InputError(
                f'design, {key}: it belongs to code = "{_CODE_OF_KEY[key]}"; remove it, or change the code'
            )
    if settings.code == "cib" and (missing := [key for key in ("gamma_M", "gamma_G", "gamma_Q") if key not in keys]):
        raise InputError(f"design: the CIB code leaves its partial factors to the user; add {entries.listing(missing)}")
    return settings
