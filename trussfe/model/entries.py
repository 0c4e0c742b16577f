"""Checks on the shape of what users write: tables, keywords, names and lists.

Keys and keywords match in any letter case. The names that users give to their own things do not.
"""

import copy
import numbers
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np

from trussfe.errors import InputError
from trussfe.model.arithmetic import Variable
from trussfe.plain_data import Data as Data
from trussfe.plain_data import GivenData as GivenData
from trussfe.plain_data import is_sequence as is_sequence
from trussfe.plain_data import quoted


def shown(value: object) -> str:
    """Return a value as it may stand in a message. A batch variable shows the number that it has in one frame."""
    return f"{value:g}" if isinstance(value, Variable) else quoted(value)


def listing(items: Iterable[object], most: int = 16) -> str:
    first = [shown(item) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def unknown(place: str, what: str, given: object, known: Collection[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one as the mend."""
    folded = {name.casefold(): name for name in islice(known, 20_000)}
    near = get_close_matches(str(given)[:100].casefold(), folded, n=1)
    if near:
        mend = f"did you mean {shown(folded[near[0]])}?"
    else:
        mend = f"choose from {listing(known)}" if known else f"define the {what} first"
    return InputError(f"{place}: no {what} {shown(given)}; {mend}")


def missing(place: str, key: str) -> InputError:
    return InputError(f'{place}: the key "{key}" is missing; add it')


def keyword(value: object, options: Collection[str], place: str, what: str = "option") -> str:
    """The one of `options` that `value` spells."""
    if isinstance(value, str):
        if value in options:
            return value
        for option in options:
            if option.casefold() == value.strip().casefold():
                return option
    raise unknown(place, what, value, options)


def mapping(value: object, place: str) -> Mapping[Any, Any]:
    if type(value) is not dict and not isinstance(value, Mapping):
        raise InputError(f"{place}: {shown(value)} is not a table; write {{ key = value, ... }}")
    return value


def table(value: object, keys: Collection[str], place: str, required: Iterable[str] = ()) -> Data:
    """Return a table under the proper spelling of its keys. Unknown, repeated and missing keys are errors."""
    found: Data = {}
    for given, item in mapping(value, place).items():
        key = keyword(given, keys, place, "key")
        if key in found:
            raise InputError(f'{place}: the key "{key}" is given twice; remove one')
        if item is None:
            raise InputError(f'{place}: the key "{key}" has no value; give it one, or remove it')
        found[key] = item
    for key in required:
        if key not in found:
            raise missing(place, key)
    return found


def overlaid(old: GivenData, new: GivenData) -> Data:
    """Return the settings `old`, with a copy of `new` in place of any of the same key."""
    replaced = {key.casefold() for key in new}
    return {key: value for key, value in old.items() if key.casefold() not in replaced} | copy.deepcopy(dict(new))


def sequence(value: Any, place: str, length: int | None = None) -> Sequence[Any]:
    if not is_sequence(value) or (length is not None and len(value) != length):
        wanted = "a list" if length is None else f"a list of {length} values"
        raise InputError(f"{place}: {shown(value)} is not {wanted}; write it as [..., ...]")
    return value if isinstance(value, list | tuple) else list(value)


def flag(value: object, place: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{place}: {shown(value)} is not a yes or no; write true or false, without quotes")
    return bool(value)


def count(value: object, place: str, low: int = 1, high: int = 1_000_000) -> int:
    if isinstance(value, str) and value.isascii() and value.isdecimal() and len(value) < 20:
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low <= value <= high or value % 1:  # type: ignore[operator]
        raise InputError(f"{place}: {shown(value)} is not allowed; give a whole number from {low} to {high}")
    return int(float(value))


def text(value: object, place: str) -> str:
    """Read free text, such as a title."""
    if not isinstance(value, str):
        raise InputError(f"{place}: {shown(value)} is not text; put it in quotes")
    if not value.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") and c not in "\n\t\r" for c in value):
        raise InputError(f"{place}: {shown(value)} holds a control character; remove it")
    return value.replace("\r\n", "\n")


def name(value: object, place: str) -> str:
    """Read a user's name for a thing. Whole numbers serve as names, and accents match however they are composed."""
    if type(value) is str and value.isascii() and value.isprintable() and value:
        return value
    if isinstance(value, numbers.Integral) and not isinstance(value, bool) and abs(int(value)) < 10**18:
        return str(value)
    if not isinstance(value, str) or not value or any(unicodedata.category(c) in ("Cc", "Cs") for c in value):
        raise InputError(f"{place}: {shown(value)} is not a name; give a line of text in quotes")
    return unicodedata.normalize("NFC", str(value))


def reference(value: object, known: Collection[str], place: str, what: str) -> str:
    """Read the name of something that is already defined."""
    if type(value) is str and value in known:
        return value
    found = name(value, place)
    if found not in known:
        raise unknown(place, what, found, known)
    return found
