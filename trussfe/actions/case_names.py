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
    """The kind that the name's first word says, as in "snow_drift", or else its last word, as in "extra_dead"."""
    words = re.findall(r"[a-z]+", name.casefold().removeprefix("carried_"))
    return next((_KIND_BY_WORD[word] for word in (*words[:1], *words[-1:]) if word in _KIND_BY_WORD), None)
