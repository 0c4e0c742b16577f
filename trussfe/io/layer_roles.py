"""The roles of a drawing's layers: from their names, or as people type them."""

import re
from collections.abc import Iterable

from trussfe.errors import InputError

_ROLE_OF = {"top": "top", "rafter": "top", "bottom": "bottom", "ceilingtie": "bottom", "web": "web"}
_NAME = re.compile(f"({'|'.join(_ROLE_OF)})(?:chord)?s?")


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
