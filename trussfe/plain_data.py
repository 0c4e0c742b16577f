"""The numbers, text, lists and tables that files hold, and how a message shows them."""

from collections.abc import Mapping
from typing import Any

Data = dict[str, Any]
"""A table as a file holds it: numbers, text, lists and further tables.

Its values stay untyped, since users index what `to_dict` returns, and readers pass a table on as typed keywords.
"""
GivenData = Mapping[str, object]
"""A table that is only read, and whose values are not yet checked."""


class PaddedDecimal(float):
    """A number that a TOML file writes with three decimals and a final zero, as 4.800, so it may stand for 4800."""


def is_sequence(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def quoted(value: object) -> str:
    """Return a value as it may stand in a message: short, with no control characters, and in quotes if it is text."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge integer"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return "".join(c if c.isprintable() else "?" for c in text)
