"""The sections and roles of a drawing's layers, as people type them: "top=4.5 x 14.5 cm" or "web=45*95:C18"."""

import re
from collections.abc import Iterable

from trussfe.errors import InputError, warn
from trussfe.model import units

_SECTION = re.compile(r"(?P<name>.+)=(?P<b>[^x×*х:]+)[x×*х](?P<h>[^x×*х:]+)(?::(?P<material>.+))?", re.IGNORECASE)
_UNIT = re.compile(r"""(?:[^\W\d]+|["'″′])$""")
_MARKS = {'"': "in", "″": "in", "'": "ft", "′": "ft"}
_WIDTHS = (15.0, 320.0)
_DEPTHS = (30.0, 3000.0)
"""The depths that timber is made in, in mm, as `_WIDTHS` has its widths."""
_ROLE_OF = {"top": "top", "rafter": "top", "bottom": "bottom", "ceilingtie": "bottom", "web": "web"}
_NAME = re.compile(f"({'|'.join(_ROLE_OF)})(?:chord)?s?")


def _split(size: str) -> tuple[str, str]:
    """Split a size into a number, and its unit or ""."""
    size = size.strip()
    unit = _UNIT.search(size)
    if unit is None:
        return size, ""
    return size[: unit.start()].strip(), _MARKS.get(unit[0], unit[0])


def _size(width: str, depth: str, place: str) -> tuple[float, float]:
    """Read a width and a depth, in mm. One unit serves both numbers."""
    width, width_unit = _split(width)
    depth, depth_unit = _split(depth)
    b = float(units.positive(f"{width} {width_unit or depth_unit}".strip(), units.LENGTH, place))
    h = float(units.positive(f"{depth} {depth_unit or width_unit}".strip(), units.LENGTH, place))
    in_inches = (width_unit or depth_unit).lower().startswith("in")
    if not (_WIDTHS[0] <= b <= _WIDTHS[1] and _DEPTHS[0] <= h <= _DEPTHS[1]):
        warn(
            f"{place}: it is read as {b:g} × {h:g} mm, an unlikely size for timber; if that is wrong, give its unit, "
            'as in "45x145 mm", "4.5x14.5 cm" or "1.5x5.5 in"'
        )
    elif in_inches and width.isdigit() and depth.isdigit():
        warn(
            f"{place}: it is read as the full {b:g} × {h:g} mm; if it is a nominal size, give the dressed one, as "
            '"1.5x5.5 in" for a 2x6'
        )
    return b, h


def read_sections(texts: Iterable[str]) -> dict[str, dict[str, float | str]]:
    """The keywords of `Model.add_section` for each name."""
    sections: dict[str, dict[str, float | str]] = {}
    for text in texts:
        place = f"--section {text}"
        match = _SECTION.fullmatch(text.strip())
        if not match:
            raise InputError(f'{place}: it is not a size; write it as "top=45x145" or "top=45x145:C30"')
        name = match["name"].strip()
        if name in sections:
            raise InputError(f'{place}: "{name}" already has a size; give it once')
        b, h = _size(match["b"], match["h"], place)
        sections[name] = {"b": b, "h": h}
        if match["material"]:
            sections[name]["material"] = match["material"].strip()
    return sections


def named_role(layer: str) -> str | None:
    """The role that a whole name gives, as "Top_Chord" does. A word within it, as in "top of wall", is no proof."""
    match = _NAME.fullmatch(re.sub(r"[\s_\-\d]", "", layer.casefold()))
    return _ROLE_OF[match[1]] if match else None


def read_roles(texts: Iterable[str]) -> dict[str, str]:
    roles: dict[str, str] = {}
    for text in texts:
        layer, _, role = (part.strip() for part in text.rpartition("="))
        if not layer:
            raise InputError(f'--role {text}: it names no layer; write it as "S-01=top"')
        if layer in roles:
            raise InputError(f'--role {text}: "{layer}" already has a role; give it once')
        roles[layer] = role
    return roles
