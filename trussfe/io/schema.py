"""The JSON Schema of frame files and truss files, built from the readers' own lists of keys.

It guides an editor. The readers check more, and also take keywords in another letter case.
"""

from collections.abc import Iterable
from typing import Any

from trussfe.actions import factors
from trussfe.design import fasteners as capacities
from trussfe.design import settings as design
from trussfe.model import document, fasteners, joints, parts, sections
from trussfe.reliability import distributions
from trussfe.reliability import settings as simulation
from trussfe.trusses import roof, slips, spec, truss

Schema = dict[str, Any]
_QUANTITY: Schema = {"type": ["number", "string"], "description": 'A bare number, or text with a unit, as "8 m".'}
_NAME: Schema = {"type": ["string", "integer"]}
_TEXT: Schema = {"type": "string"}
_FLAG: Schema = {"type": "boolean"}
_COUNT: Schema = {"type": "integer", "minimum": 1}
_JOINT, _SUPPORT = {"$ref": "#/$defs/joint"}, {"$ref": "#/$defs/support"}


def _table(keys: Iterable[str], needed: Iterable[str] = (), /, **kinds: Schema) -> Schema:
    """Keys are quantities unless `kinds` says otherwise."""
    properties = {key: kinds.get(key, _QUANTITY) for key in keys}
    return {"type": "object", "properties": properties, "required": list(needed), "additionalProperties": False}


def _named(item: Schema) -> Schema:
    return {"type": "object", "additionalProperties": item}


def _list(item: Schema = _QUANTITY, length: int | None = None) -> Schema:
    return {"type": "array", "items": item} | ({"minItems": length, "maxItems": length} if length else {})


def _one_of(options: Iterable[Any]) -> Schema:
    return {"enum": list(options)}


def _either(*schemas: Schema) -> Schema:
    return {"anyOf": list(schemas)}


_PAIR = _list(length=2)
_ONE_OR_TWO = _either(_QUANTITY, _PAIR)


def _joint() -> Schema:
    laws = (
        _table(("type", *keys), ("type", *keys[:2]), type=_one_of([name]), points=_list(_PAIR))
        for name, keys in joints.LAW_KEYS.items()
    )
    state, by_direction = _one_of(fasteners.STATES), _table(parts.JOINT_DIRECTIONS)
    group = {
        "type": _one_of(fasteners.FASTENER_TYPES),
        "code": _one_of(design.CHOICES["code"]),
        "positions": _list(_PAIR),
    }
    kinds = {
        **dict.fromkeys(("hinge", "contact"), _FLAG),
        **dict.fromkeys(("stiffness", "clearance"), by_direction),
        "offset": _PAIR,
        "arm": _one_of(("node", "member")),
        "fasteners": _table(
            fasteners.FASTENER_KEYS, ("type", "d"), **group, state=state, steel=_FLAG, count=_COUNT, planes=_COUNT
        ),
        "plate": _table(fasteners.PLATE_KEYS, fasteners.PLATE_KEYS[:3], state=state, count=_COUNT),
        "law": _table(parts.JOINT_DIRECTIONS, **dict.fromkeys(parts.JOINT_DIRECTIONS, _either(*laws))),
    }
    return _either(_one_of(("hinge", "rigid")), _table(joints.JOINT_KEYS, **kinds))


def _load() -> Schema:
    kinds = {
        **dict.fromkeys(("case", "member", "node"), _NAME),
        **dict.fromkeys(("projected", "follow"), _FLAG),
        "q": _ONE_OR_TWO,
        "direction": _one_of(parts.LOAD_DIRECTIONS),
        "end": _one_of(parts.ENDS),
        "slip": _table(parts.JOINT_DIRECTIONS),
        "settlement": _table(parts.NODE_DIRECTIONS),
    }
    return _either(*(_table((*needed, *optional), needed, **kinds) for needed, optional in document.LOAD_KEYS.values()))


def _design() -> Schema:
    fastener = _table(
        capacities.Fastener._fields, ("type", "d"), type=_one_of(capacities.FASTENER_KINDS), steel=_FLAG, grooved=_FLAG
    )
    kinds = {
        **dict.fromkeys(design.FLAG_KEYS, _FLAG),
        **dict.fromkeys(("stock", "widths"), _list()),
        **dict.fromkeys(("psi_0", "psi_2"), _table(factors.VARIABLE_KINDS)),
        **{key: _one_of(options) for key, options in design.CHOICES.items()},
        "service_class": _one_of((1, 2, 3)),
        "rule": _one_of(("6.10", "6.10ab")),
        "k_mod": _either(_QUANTITY, _table(parts.DURATIONS)),
        "fastener": fastener,
    }
    return _table(design.DESIGN_KEYS, **kinds, members=_named(_table(design.MemberSettings._fields, **kinds)))


def _simulation() -> Schema:
    factor = _either(_QUANTITY, _table(distributions.FACTOR_KEYS, distribution=_one_of(distributions.KINDS)))
    kinds = dict.fromkeys(simulation.DEFAULTS, factor) | {
        "loads": _named(factor),
        "combination": _either(_NAME, _named(_QUANTITY)),
    }
    kinds |= {
        "strength_model": _one_of(simulation.STRENGTH_MODELS),
        "shear_blocks": _table(("median", "cov"), ("median", "cov")),
    }
    return _table(simulation.SIMULATION_KEYS, **kinds, buckling=_FLAG)


def _truss() -> Schema:
    kinds = {key: _JOINT for key in spec.TRUSS_KEYS if key.endswith("_joint")}
    kinds |= {
        **{key: _NAME for key in spec.TRUSS_KEYS if key.endswith("timber")},
        **dict.fromkeys(("overhang", "cantilever", "support_eccentricity", "wedge"), _ONE_OR_TWO),
        **dict.fromkeys(("top_points", "bottom_points", "splices", "top_splices"), _list()),
        "type": _one_of((*spec.TYPES, "w", "ww")),
        "slip": _either(_one_of(slips.SLIP_CLASSES), _list(length=3), _table(slips.SLIP_PLACES)),
        "supports": _list(_SUPPORT, 2),
        "members": _named(_table(spec.MEMBER_KEYS)),
        "panels": _COUNT,
    }
    return _table(spec.TRUSS_KEYS, spec.NEEDED, **kinds)


def _roof() -> Schema:
    wind, point = (
        _table(("left", "right")),
        _table(
            roof.POINT_KEYS,
            roof.POINT_KEYS[:2],
            group=_NAME,
            case=_NAME,
            chord=_one_of(("top", "bottom")),
            kind=_one_of(parts.CASE_KINDS[:-1]),
        ),
    )
    return _table(
        roof.ROOF_KEYS,
        self_weight=_FLAG,
        snow_guards=_FLAG,
        wind=_either(_QUANTITY, wind, _list(wind)),
        points=_list(point),
    )


def schema() -> Schema:
    kind, directions = _one_of(parts.CASE_KINDS), _one_of(parts.NODE_DIRECTIONS)
    member = dict.fromkeys(document.MEMBER_KEYS, _NAME) | {
        "start_joint": _JOINT,
        "end_joint": _JOINT,
        "role": _one_of(parts.ROLES),
    }
    tables = {
        **dict.fromkeys(("$schema", "title"), _TEXT),
        "generate_combinations": _FLAG,
        "format": _one_of([document.FORMAT]),
        "materials": _named(_table(sections.MATERIAL_KEYS, glulam=_FLAG)),
        "sections": _named(_table(sections.SECTION_KEYS, ("material",), material=_NAME)),
        "nodes": _named(_PAIR),
        "members": _list(_table(document.MEMBER_KEYS, document.MEMBER_KEYS[:4], **member)),
        "supports": _named(_SUPPORT),
        "loads": _list(_load()),
        "cases": _named(
            _either(
                kind,
                _table(
                    document.CASE_KEYS,
                    ("kind",),
                    kind=kind,
                    duration=_one_of(parts.DURATIONS),
                    group=_NAME,
                    pattern=_FLAG,
                ),
            )
        ),
        "combinations": _named(_named(_QUANTITY)),
        "analysis": _table(parts.Analysis._fields, shear_deformation=_FLAG, order=_one_of((1, 2)), steps=_COUNT),
        "design": _design(),
        "simulation": _simulation(),
        "truss": _truss(),
        "roof": _roof(),
    }
    support = _table(
        joints.SUPPORT_KEYS,
        fix=_either(directions, _list(directions)),
        spring=_table(parts.NODE_DIRECTIONS),
        lift_off=_FLAG,
    )
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A trussfe frame file or truss file",
        "$defs": {"joint": _joint(), "support": _either(_one_of(joints.SUPPORT_TYPES), support)},
        "if": {"required": ["truss"]},
        "then": _table(truss.FILE_KEYS, **tables),
        "else": _table(document.FILE_KEYS, ("sections", "nodes", "members"), **tables),
    }
