"""Sizings and span tables as tables and paragraphs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import TYPE_CHECKING

from trussfe.report.blocks import Block, Table, as_warnings
from trussfe.report.design.verdict import scope

if TYPE_CHECKING:
    from trussfe.design.sizing.results import Sizing
    from trussfe.design.sizing.span_tables import SpanCell, SpanTable


def _plain_sizing(found: Sizing) -> Table:
    width = "" if found.width is None else f"{found.width:g}"
    rows = [[name, width, f"{depth:g}"] for name, depth in found.depths.items()]
    tried = f"{found.checked} candidates checked with their plates, out of {found.candidates}"
    if found.checked and found.passed:
        title = f"The least timber of {tried}: {found.volume / 1e9:.4f} m3"
    elif found.checked:
        title = f"None passes of {tried}, and deeper timber stopped helping; the nearest is"
    elif found.passed:
        title = f"The least timber of {found.candidates} candidates: {found.volume / 1e9:.4f} m3"
    else:
        title = f"None of {found.candidates} candidates passes; the nearest is"
    return Table(title, ["", "width", "depth"], rows)


def _figures(found: Sizing) -> list[str]:
    """A sizing's volume, its cost if it has one, and its utilisation."""
    cost = [] if found.cost is None else [f"{found.cost:.2f}"]
    utilisation = f"{found.utilisation:.2f}" if found.passed else f"fails, {max(found.utilisation, 1.01):.2f}"
    return [f"{found.volume / 1e9:.4f}", *cost, utilisation]


def _figures_header(found: Sizing) -> list[str]:
    return ["timber m3", *([] if found.cost is None else ["cost"]), "utilisation"]


def _saving(found: Sizing) -> str:
    return "" if found.saving is None else f"{round(100 * found.saving, 1) + 0.0:.1f} %"


def _beside_plain(found: Sizing, plain: Sizing) -> Table:
    aim = "timber" if found.cost is None else "cost"
    type = f", with the type {found.types[0].type}" if found.types else ""
    if not found.passed:
        title = "No design that was tried passes; the nearest is given"
    elif found.saving == 0:
        title = "Nothing was found that improves on the plain sizing"
    else:
        title = f"The least {aim} found{type}"
    depths = ", ".join(f"{name} {depth:g}" for name, depth in plain.depths.items())
    rows = [[f"plain sizing: {depths}", *_figures(plain), ""], ["this design", *_figures(found), _saving(found)]]
    return Table(title, ["", *_figures_header(found), "saving"], rows)


def _types(found: Sizing) -> list[Block]:
    rows = [[each.type, *_figures(each.sizing), _saving(each.sizing)] for each in found.types if each.sizing]
    blocks: list[Block] = [Table("Types", ["", *_figures_header(found), "saving"], rows)]
    if reasons := [f"{each.type}: {each.reason}" for each in found.types if each.reason]:
        blocks += ["Types that are not offered:", reasons]
    return blocks


def _pieces(found: Sizing) -> Table:
    rows = []
    for piece in found.pieces:
        name = f"{piece.name} ({piece.called})" if piece.called else piece.name
        was = "" if piece.plain_depth in (None, piece.depth) else f"{piece.plain_depth:g}"
        rows.append([name, f"{piece.width:g}", f"{piece.depth:g}", was, f"{piece.utilisation:.2f}"])
    return Table("Pieces", ["", "width", "depth", "was", "utilisation"], rows)


def sizing(found: Sizing) -> list[Block]:
    obstacles = [each.sentence for each in found.obstacles]
    if found.plain is None:
        return [_plain_sizing(found), *obstacles]
    blocks: list[Block] = [_beside_plain(found, found.plain), *(_types(found) if found.types else ()), _pieces(found)]
    if found.moved:
        rows = [[point.node, f"{point.after:.0f}", f"{point.before:.0f}"] for point in found.moved]
        blocks.append(Table("Panel points that moved, on plan from the left heel", ["", "at", "was"], rows))
    blocks += obstacles
    return [*blocks, list(found.notes)] if found.notes else blocks


def _span(cell: SpanCell, letters: Mapping[str, str]) -> str:
    """A cell's span in metres, with the letter of the check that governs it."""
    at_least = "≥" if cell.at_limit else ""
    text = "none" if cell.span is None else f"{at_least}{cell.span / 1e3:.2f}"
    if cell.shorter_fails:
        text += f" (not {cell.shorter_fails / 1e3:.2f})"
    return f"{text} {letters[cell.governs]}" if cell.governs else text


def _letter(number: int) -> str:
    """The letter for a number from 0: a to z, and then aa to zz, and so on."""
    repeats, place = divmod(number, len(ascii_lowercase))
    return ascii_lowercase[place] * (repeats + 1)


def _under_one_load(cells: Sequence[SpanCell], dead: float, snow: float) -> list[Block]:
    """The spans, and what their letters stand for."""
    cells = [cell for cell in cells if cell.dead == dead and cell.snow == snow]
    reasons = dict.fromkeys(cell.governs for cell in cells if cell.governs)
    letters = {reason: _letter(number) for number, reason in enumerate(reasons)}
    by_depths: dict[str, dict[str, str]] = {}
    for cell in cells:
        depths = f"{cell.top_depth:g}/{cell.bottom_depth:g}/{cell.web_depth:g}"
        by_depths.setdefault(depths, {})[f"{cell.pitch:.4g}°"] = _span(cell, letters)
    pitches = next(iter(by_depths.values()))
    rows = [[depths, *by_pitch.values()] for depths, by_pitch in by_depths.items()]
    centres = f" at {cells[0].spacing:g} mm centres" if cells[0].spacing else ""
    title = f"Greatest span in m{centres}, with {dead:g} kN/m2 of roof and {snow:g} kN/m2 of snow on the ground"
    key = [f"{letter}: {reason}" for reason, letter in letters.items()]
    return [Table(title, ["top/bottom/web", *pitches], rows), "What governs:", key]


def span_tables(table: SpanTable) -> list[Block]:
    loads = dict.fromkeys((cell.dead, cell.snow) for cell in table.cells)
    blocks: list[Block] = [block for dead, snow in loads for block in _under_one_load(table.cells, dead, snow)]
    if any(cell.span is None for cell in table.cells):
        blocks.append("Where none passes, the letter says what the nearest fails in.")
    if any(cell.shorter_fails for cell in table.cells):
        blocks.append("In brackets is a shorter span that fails, as slip or an overhang can make one do.")
    return [*blocks, *as_warnings(table.warnings), *scope(table.assumptions, table.not_checked)]
