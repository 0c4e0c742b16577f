"""Writes what follows from the declarations of the keys: trussfe/keywords.py, and the manual's tables.

Run `python -m tools.generate` after changing a key. A test fails until you have.
"""

import json
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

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


def _typed_dict(name: str, keys: Mapping[str, Key[Any]], changing: bool = False) -> Iterator[str]:
    """With `changing`, no key is needed, and None removes one."""
    types = {}
    for key in keys.values():
        own = key.form.annotation()
        types[key.name] = f"{own} | None" if changing else f"Required[{own}]" if key.is_needed else own
    if any(key.name != key.attribute for key in keys.values()):
        items = ", ".join(f"{json.dumps(key)}: {annotation}" for key, annotation in types.items())
        yield f'{name} = TypedDict("{name}", {{{items}}}, total=False)'
        return
    yield f"class {name}(TypedDict, total=False):"
    for key in keys.values():
        yield f"    {key.name}: {types[key.name]}"
        if not changing:
            yield textwrap.fill(f'"""{key.help} """', 116, initial_indent="    ", subsequent_indent="    ")


def keywords() -> str:
    lines = [_HEAD]
    for table in every_table():
        if table.keys not in (FrameFileKeys, TrussFileKeys, TrussKeys):
            lines += _typed_dict(table.annotation(), table.keys.KEYS)
    lines += _typed_dict(
        "TimberKeywords", {name: key for name, key in MaterialKeys.KEYS.items() if name not in ("E", "G")}
    )
    of_truss = TrussKeys.KEYS | {
        name: key for name, key in TrussFileKeys.KEYS.items() if name not in ("truss", "format")
    }
    lines += _typed_dict("TrussKeywords", of_truss)
    lines += _typed_dict("TrussChanges", of_truss, changing=True)
    lines += _typed_dict("PlatesChanges", PlatesKeys.KEYS, changing=True)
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
