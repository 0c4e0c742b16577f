"""The kind of load that a case's name says."""

import re

_KIND_BY_WORD = {
    "permanent": "permanent",
    "dead": "permanent",
    "imposed": "imposed",
    "live": "imposed",
    "storage": "storage",
    "snow": "snow",
    "wind": "wind",
}
"""The kind of load that each word says. The word "roof" is not here, as it also names the roofing's weight."""


def kind_in_name(name: str) -> str | None:
    """The kind that the name's first word says, as "snow_drift" says snow."""
    first_word = re.split(r"[^a-z]", name.casefold().removeprefix("carried_"))[0]
    return _KIND_BY_WORD.get(first_word)
