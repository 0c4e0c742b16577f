"""TOML and JSON files as plain data."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from trussfe import limits
from trussfe.disk import PathLike, read_text, write_text
from trussfe.errors import InputError
from trussfe.plain_data import Data, GivenData, PaddedDecimal, is_sequence, quoted

_TOO_DEEP = f"it is nested past the limit of {limits.NESTING} levels; flatten it"
_JSON = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_PADDED = re.compile(r"[1-9]\d{0,2}\.\d\d0")


def _unique(pairs: list[tuple[str, object]]) -> Data:
    found: Data = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key {quoted(key)} is a duplicate")
        found[key] = value
    return found


def _too_deep(data: Data) -> bool:
    level: list[Data | list[object]] = [data]
    for _ in range(limits.NESTING):
        children = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for items in children for child in items if isinstance(child, dict | list)]
    return bool(level)


def _decimal(text: str) -> float:
    return PaddedDecimal(text) if _PADDED.fullmatch(text) else float(text)


def _parse_toml(text: str) -> Data:
    # The parser takes quadratic time on a long dotted key.
    if re.search(rf"(?m)^[ \t\[]*(?:[\w\"'-]+ *\. *){{{4 * limits.NESTING}}}", text):
        raise RecursionError
    for _ in range(200):
        try:
            return tomllib.loads(text, parse_float=_decimal)
        except tomllib.TOMLDecodeError as error:
            mended = _quote_accented_key(text, str(error))
            if mended == text:
                raise
            text = mended
    return tomllib.loads(text, parse_float=_decimal)


def _failing_line(text: str, message: str) -> tuple[list[str], int, int] | None:
    match = re.search(r"at line (\d+), column (\d+)|line (\d+) column (\d+)", message)
    if not match:
        return None
    line, column = (int(group) - 1 for group in match.groups() if group)
    return text.split("\n"), line, column


def _quote_accented_key(text: str, message: str) -> str:
    """Put the quotes that TOML 1.0 wants round a key with accents, as people leave them out."""
    found = _failing_line(text, message)
    if found:
        lines, row, column = found
        for key in re.finditer(r"(?<![\w\u0300-\u036f-])[\w\u0300-\u036f-]++(?=\s*[=.\]])", lines[row]):
            if key.start() <= column < key.end() and not key[0].isascii():
                lines[row] = f'{lines[row][: key.start()]}"{key[0]}"{lines[row][key.end() :]}'
                return "\n".join(lines)
    return text


def _mend(message: str, line: str) -> str:
    """Suggest a mend for a line that the parser refused."""
    if re.search("overwrite|twice|[dD]uplicate", message):
        return "rename or remove the duplicate"
    bare = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", line)
    if re.search("[“”„‟‘’‚«»″]", bare):
        return 'it has curly quotes, as a word processor types them; use straight ones, as in "8 m"'
    if re.search("[−–—]", bare):
        return "it has a dash for a minus, as a word processor types it; use a hyphen, as in -2"
    if unseen := re.search("[\u00a0\u2000-\u200f\u202f\u3000\ufeff]", bare):
        return f"it has a special space (U+{ord(unseen[0]):04X}), as text from a web page may; type a plain one"
    if re.search(r"//|/\*", bare):
        return "remove the comment: JSON has none, and those of TOML start with #"
    if "trailing comma" in message or (message.startswith("Expecting") and bare.strip().startswith(("}", "]"))):
        return "remove the comma after the last item"
    if re.search(r"[=:]\s*[+-]?\d+,\d+\s*,?\s*$", bare):
        return "a bare number needs a decimal point, as in 1.5, and no mark between thousands"
    return 'mend it (text and units need quotes, as in "8 m")'


def is_json(text: str, path: PathLike) -> bool:
    return text.lstrip().startswith("{") or Path(path).suffix.lower() == ".json"


def read_data(path: PathLike) -> Data:
    """The top-level table of a TOML or JSON file. Its first character tells which it is."""
    return parse_data(read_text(path), path)


def parse_data(text: str, path: PathLike) -> Data:
    """Return the top-level table in the text of the TOML or JSON file at `path`."""
    language = "JSON" if is_json(text, path) else "TOML"
    if not text.strip():
        raise InputError(f"{path}: it is empty; `trussfe new` writes an example to start from")
    try:
        data = json.loads(text, object_pairs_hook=_unique) if language == "JSON" else _parse_toml(text)
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    except ValueError as error:
        found = _failing_line(text, str(error))
        line = f" in {quoted(found[0][found[1]].strip())}" if found else ""
        mend = _mend(str(error), found[0][found[1]] if found else "")
        raise InputError(f"{path}: not valid {language}: {error}{line}; {mend}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: it holds no table of keys; put its content inside {{ ... }}")
    if _too_deep(data):
        raise InputError(f"{path}: {_TOO_DEEP}")
    return data


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else inline(key)


def inline(value: object) -> str:
    """Return a value as one line of TOML."""
    if isinstance(value, str):
        return _JSON.encode(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {inline(v)}" for k, v in value.items()) + " }" if value else "{}"
    if is_sequence(value) and isinstance(value, Iterable):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, PaddedDecimal):
        return f"{value:.3f}"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    try:
        return _JSON.encode(value.item() if isinstance(value, np.generic) else value)
    except (TypeError, ValueError):
        raise InputError(f"save: a file cannot hold {quoted(value)}; replace it with numbers or text") from None


def to_toml(data: GivenData) -> str:
    """Return TOML as people write it, one line to a node or section, which libraries spread over many."""

    def block(header: str, keys: GivenData) -> str:
        return header + "".join(f"{_key(key)} = {inline(value)}\n" for key, value in keys.items())

    plain, blocks = {}, []
    for key, value in data.items():
        if isinstance(value, Mapping):
            blocks.append(block(f"[{_key(key)}]\n", value))
        elif isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
            blocks += [block(f"[[{_key(key)}]]\n", item) for item in value]
        else:
            plain[key] = value
    return "\n".join([block("", plain), *blocks])


def to_json(value: object, indent: str = "") -> str:
    """Return indented JSON, with each list of plain values on one line."""
    inner = indent + " "
    if isinstance(value, Mapping) and value:
        items = (f"{inner}{inline(key)}: {to_json(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
        return "[\n" + ",\n".join(inner + to_json(item, inner) for item in value) + f"\n{indent}]"
    return inline(value)


def data_ending(path: PathLike) -> str:
    """The ending of a file to write, which must name its format."""
    ending = Path(path).suffix.lower()
    if ending not in (".toml", ".json"):
        raise InputError(f"{path}: its ending names no format; end it in .toml or .json")
    return ending


def write_data(path: PathLike, data: GivenData) -> None:
    write_text(path, to_toml(data) if data_ending(path) == ".toml" else to_json(data) + "\n")
