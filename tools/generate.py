"""Writes what follows from the declarations of the keys: trussfe/keywords.py, and the manual's tables.

Run `python -m tools.generate` after changing a key. A test fails until you have.
"""

import json
import keyword
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from trussfe.actions.annex_keys import CONDITIONS, AnnexKeys
from trussfe.declarations import every_table
from trussfe.design.connections.plates.keys import PlatesKeys
from trussfe.model.document import FrameFileKeys
from trussfe.model.frame_keys import MaterialKeys
from trussfe.model.keys import Key, Keys, Sides, TableOf
from trussfe.trusses.truss import TrussFileKeys
from trussfe.trusses.truss_keys import TrussKeys
from trussfe.trusses.w_keys import WTrussKeys

ROOT = Path(__file__).parents[1]
_HEAD = '''"""The public functions' keywords, for editors and type checkers. tools/generate.py writes this file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, Required, TypedDict


class Distribution(Protocol):
    """A frozen distribution of scipy.stats."""

    def ppf(self, q: Any) -> Any: ...
'''
_MARKED = re.compile(r"(<!-- keys: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


class _Entry(NamedTuple):
    annotation: str
    help: str


def _entries(keys: Mapping[str, Key[Any]], changing: bool = False) -> dict[str, _Entry]:
    """With `changing`, no key is needed, and None removes one."""
    entries = {}
    for key in keys.values():
        own = key.form.annotation()
        required = f"Required[{own}]" if key.is_needed else own
        entries[key.name] = _Entry(f"{own} | None", "") if changing else _Entry(required, key.help)
    return entries


def _typed_dict(name: str, entries: dict[str, _Entry], earlier: Mapping[str, dict[str, _Entry]]) -> Iterator[str]:
    """It inherits from the largest of the `earlier` ones whose entries it has too."""
    if any(map(keyword.iskeyword, entries)):
        items = ", ".join(f"{json.dumps(key)}: {entry.annotation}" for key, entry in entries.items())
        yield f'{name} = TypedDict("{name}", {{{items}}}, total=False)'
        return
    bases = [other for other, own in earlier.items() if own.items() < entries.items()]
    base = max(bases, key=lambda other: len(earlier[other]), default="TypedDict")
    yield f"class {name}({base}, total=False):"
    for key, entry in entries.items():
        if key not in earlier.get(base, ()):
            yield f"    {key}: {entry.annotation}"
            if entry.help:
                yield textwrap.fill(f'"""{entry.help} """', 120, initial_indent="    ", subsequent_indent="    ")


def keywords() -> str:
    of_timber = {name: key for name, key in MaterialKeys.KEYS.items() if name not in ("E", "G")}
    of_file = {name: key for name, key in TrussFileKeys.KEYS.items() if name not in ("truss", "format")}
    tables = {"TimberKeywords": _entries(of_timber)}
    for table in every_table():
        if table.keys not in (FrameFileKeys, TrussFileKeys, TrussKeys):
            tables[table.annotation()] = _entries(table.keys.KEYS)
    tables["TrussKeywords"] = _entries(TrussKeys.KEYS | of_file)
    tables["TrussChanges"] = _entries(TrussKeys.KEYS | of_file, changing=True)
    tables["PlatesChanges"] = _entries(PlatesKeys.KEYS, changing=True)
    lines = [_HEAD]
    earlier: dict[str, dict[str, _Entry]] = {}
    for name, entries in tables.items():
        lines += _typed_dict(name, entries, earlier)
        earlier[name] = entries
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(ROOT / "trussfe" / "keywords.py")]
    return subprocess.run(formatter, input="\n".join(lines), capture_output=True, encoding="utf-8", check=True).stdout


def _as_toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{name} = {json.dumps(item)}" for name, item in value.items()) + " }"
    return json.dumps(value)


def _default(key: Key[Any]) -> str:
    if key.is_needed:
        return "Needed"
    if key.written is None or key.written in ([], {}):
        return ""
    if isinstance(key.written, float):
        return f"{key.written:.4g}" if key.written % 1 else f"{key.written:g}"
    return f"`{_as_toml(key.written)}`"


def manual_table(table: type[Keys]) -> str:
    rows = ["| Key | Default | Meaning |", "|---|---|---|"]
    for key in table.KEYS.values():
        both = " ⇄" if isinstance(key.form, Sides) and table is TrussKeys else ""
        rows.append(f"| `{key.name}`{both} | {_default(key)} | {key.help} |".replace("|  |", "| |"))
    return "\n".join(rows) + "\n"


def generated() -> dict[Path, str]:
    """What each file should hold."""
    tables = {
        table.keys.__name__: table.keys
        for table in (*every_table(), TableOf(WTrussKeys), TableOf(AnnexKeys), CONDITIONS)
    }
    found = {ROOT / "trussfe" / "keywords.py": keywords()}
    for page in (ROOT / "docs").glob("*.md"):
        found[page] = _MARKED.sub(
            lambda mark: mark[1] + manual_table(tables[mark[2]]) + mark[3], page.read_text("utf-8")
        )
    return found


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
