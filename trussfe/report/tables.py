"""Models and results as tables of text, for the terminal, notebooks and the report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from trussfe.model import document, joints, parts
from trussfe.model.frame import Model

if TYPE_CHECKING:
    from trussfe.solver.result import CaseResult, Envelope


class Table(NamedTuple):
    """`align` has "l" or "r" for each column; those that it leaves out are "r"."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = "l"

    def is_text(self, column: int) -> bool:
        return self.align[column : column + 1] == "l"


Block = Table | str | list[str]
"""A table, a paragraph or a list."""
_LONGEST_NAME = 48


def fixed(values: Iterable[float], unit: float = 1.0, digits: int = 4, noise: float = 0.0) -> list[str]:
    """Numbers with the same decimals, the largest having about `digits` figures. What lies within `noise` is zero."""
    scaled = [0.0 if abs(value) <= noise else value / unit for value in values]
    largest = max((abs(value) for value in scaled if math.isfinite(value)), default=0.0)
    decimals = max(0, digits - 1 - math.floor(math.log10(largest))) if largest else 0
    if decimals > 9:
        return [f"{value:.{digits - 1}e}" for value in scaled]
    return [f"{round(value, decimals) + 0.0:.{decimals}f}" for value in scaled]


class Tags:
    """Numbers that stand in tables for those of the combinations' `names` that are too long for a column."""

    def __init__(self, names: Iterable[str]) -> None:
        self._long = {name for name in names if len(name) > _LONGEST_NAME}
        self._tags: dict[str, str] = {}

    def _tag(self, cell: str) -> str:
        return self._tags.setdefault(cell, f"[{len(self._tags) + 1}]") if cell in self._long else cell

    def put_in(self, blocks: Iterable[Block]) -> list[Block]:
        return [
            block._replace(rows=[list(map(self._tag, row)) for row in block.rows])
            if isinstance(block, Table)
            else block
            for block in blocks
        ]

    def legend(self) -> list[Block]:
        return ["Combinations:", [f"{tag} {name}" for name, tag in self._tags.items()]] if self._tags else []


def with_legend(blocks: Iterable[Block], names: Iterable[str]) -> list[Block]:
    tags = Tags(names)
    return [*tags.put_in(blocks), *tags.legend()]


def by_columns(title: str, columns: Mapping[str, Sequence[str]], align: str = "l") -> Table:
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), align)


def in_words(keys: Any) -> str:
    """A part of a file as a phrase: `hinge, offset (0, 25)`."""
    if isinstance(keys, dict):
        phrases = (key if value is True else f"{key} {_nested(value)}" for key, value in keys.items())
        return ", ".join(phrases)
    if isinstance(keys, list | tuple):
        return ", ".join(map(_nested, keys))
    return f"{keys:.5g}" if isinstance(keys, float) else str(keys).lower() if isinstance(keys, bool) else str(keys)


def _nested(value: Any) -> str:
    return f"({in_words(value)})" if isinstance(value, dict | list | tuple) else in_words(value)


def model_tables(model: Model) -> list[Table]:
    def joint(given: parts.Joint) -> str:
        return in_words(joints.write_joint(given)) or "rigid"

    used = {member.section: model.material_of(name) for name, member in model.members.items()}
    sections = [
        [name, s.material, "" if s.h is None else f"{s.b:g} × {s.h:g}", f"{s.A:.6g}", f"{s.I:.6g}", f"{used[name].E:g}"]
        for name, s in model.sections.items()
        if name in used
    ]
    supports = {node: in_words(joints.write_support(support)) for node, support in model.supports.items()}
    x, y = (fixed((point[i] for point in model.nodes.values()), digits=5) for i in (0, 1))
    lengths = fixed(map(model.length, model.members), digits=5)
    members = [
        [name, m.start, m.end, m.section, joint(m.start_joint), joint(m.end_joint), length]
        for (name, m), length in zip(model.members.items(), lengths, strict=True)
    ]
    nodes = {"node": list(model.nodes), "support": [supports.get(node, "") for node in model.nodes], "x": x, "y": y}
    return [
        Table("Sections, in mm and MPa", ["section", "material", "b × h", "A", "I", "E"], sections, "ll"),
        by_columns("Nodes, in mm", nodes, "ll"),
        Table("Members", ["member", "start", "end", "section", "start joint", "end joint", "length"], members, "l" * 6),
    ]


def load_table(model: Model) -> Table:
    """Equal loads on several members share a row."""
    targets: dict[tuple[str, str], list[str]] = {}
    for load in model.loads:
        keys = document.write_load(load)
        case, target = keys.pop("case"), keys.pop("member" if "member" in keys else "node")
        targets.setdefault((case, in_words(keys)), []).append(target)
    rows = [[case, load, ", ".join(on)] for (case, load), on in targets.items()]
    return Table("Loads, in N and mm (N/mm is kN/m)", ["case", "load", "on"], rows, "lll")


def combination_table(combinations: Any) -> Table:
    rows = [
        [name, " + ".join(f"{f:g} {case}" for case, f in factors.items())] for name, factors in combinations.items()
    ]
    return Table("Combinations", ["name", "factors"], rows, "ll")


def _noises(case: CaseResult) -> tuple[float, float]:
    """The sizes of force and of moment below which a value is round-off."""
    length = max(member.length for member in list(case.members.values())[:100])
    force = case._force_noise
    return force, force * length


def case_tables(case: CaseResult) -> list[Table]:
    force, moment = _noises(case)
    x, y, rz = zip(*case.reactions.values(), strict=True)
    reactions = {"node": list(case.reactions), "x, kN": fixed(x, 1e3, noise=force), "y, kN": fixed(y, 1e3, noise=force)}
    moves, small = case.displacement_array.T, 1e-10 * abs(case.displacement_array).max(axis=0)
    nodes = {"node": list(case.displacements), "x, mm": fixed(moves[0], noise=small[:2].max())}
    nodes |= {"y, mm": fixed(moves[1], noise=small[:2].max()), "rz, rad": fixed(moves[2], noise=small[2])}
    members, columns = list(case.members.values()), {"member": list(case.members)}
    for field, unit, noise in (("N", 1e3, force), ("V", 1e3, force), ("M", 1e6, moment)):
        values = {place: [getattr(getattr(member, place), field) for member in members] for place in parts.ENDS}
        if field == "M":
            values |= {place: [getattr(member, place)(field).value for member in members] for place in ("max", "min")}
        texts = fixed([value for column in values.values() for value in column], unit, noise=noise)
        columns |= {
            f"{field} {place}": texts[i * len(members) : (i + 1) * len(members)] for i, place in enumerate(values)
        }
    columns["deflection"] = fixed(max(m.max("deflection").value, m.min("deflection").value, key=abs) for m in members)
    return [
        by_columns(f"{case.name}: reactions", reactions | {"rz, kNm": fixed(rz, 1e6, noise=moment)}),
        by_columns(f"{case.name}: displacements", nodes),
        by_columns(f"{case.name}: members, in kN, kNm and mm", columns),
    ]


def reaction_table(envelope: Envelope) -> Table:
    result, rows = envelope._result, []
    noise = max(_noises(result[name])[0] for name in envelope.names[:20])
    for node in result._model.supports:
        for direction, unit in zip(parts.NODE_DIRECTIONS, (1e3, 1e3, 1e6), strict=True):
            low, high = envelope.reaction(node, direction)
            if max(-low.value, high.value) > noise * unit / 1e3:
                least, most = fixed([low.value, high.value], unit, noise=noise)
                lifts = "uplift" if direction == "y" and low.value < -noise else ""
                rows.append([node, direction, least, low.case, most, high.case, lifts])
    return Table("Envelope of reactions, in kN and kNm", ["node", "", "min", "in", "max", "in", ""], rows, "llrlrll")


def envelope_tables(envelope: Envelope) -> list[Table]:
    names, tables = list(envelope._result._model.members), [reaction_table(envelope)]
    noises = [_noises(envelope._result[name]) for name in envelope.names[:20]]
    for field, unit, text in (("N", 1e3, "kN"), ("V", 1e3, "kN"), ("M", 1e6, "kNm")):
        columns: dict[str, Any] = {"member": names}
        noise = max(pair[field == "M"] for pair in noises)
        for pad, which in enumerate(("min", "max")):
            peaks = [getattr(envelope, which)(name, field) for name in names]
            columns[which] = fixed((peak.value for peak in peaks), unit, noise=noise)
            columns["at" + " " * pad] = fixed(peak.at for peak in peaks)
            columns["in" + " " * pad] = [peak.case if abs(peak.value) > noise else "" for peak in peaks]
        tables.append(by_columns(f"Envelope of {field}, in {text}, at mm from the start", columns, "lrrlrrl"))
    return tables


def summary_table(result: Any, names: Sequence[str]) -> Table:
    """Each result's load and largest displacement."""
    cases = [result[name] for name in names]
    noise = max(_noises(case)[0] for case in cases[:20])
    x, y = (fixed((-sum(r[i] for r in case.reactions.values()) for case in cases), 1e3, noise=noise) for i in (0, 1))
    moves = [(case.displacement_array[:, :2] ** 2).sum(axis=1) ** 0.5 for case in cases]
    nodes = list(result._model.nodes)
    columns = {
        "result": list(names),
        "load x, kN": x,
        "load y, kN": y,
        "moves most, mm": fixed(m.max() for m in moves),
    }
    return by_columns("Cases and combinations", columns | {"node": [nodes[m.argmax()] for m in moves]}, "lrrrl")
