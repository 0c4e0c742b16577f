"""The outline of each member's timber, for drawings."""

import math

from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_DRAWING_ORDER = {"web": 0, None: 1, "bottom": 2, "top": 3}
_STEEPEST_PLUMB_CUT = 0.3
"""The cosine of the slope past which a chord is cut square."""


def _continues(model: Model, run: list[str], name: str) -> bool:
    """Whether the member `name` carries on the same straight length of timber as the members of `run`."""
    before = model.members[run[-1]]
    member = model.members[name]
    same_timber = bool(member.piece) and before.piece == member.piece and before.section == member.section
    if not same_timber or before.end != member.start:
        return False
    end_to_end = math.dist(model.ends(run[0])[0], model.ends(name)[1])
    along_members = sum(map(model.length, [*run, name]))
    return math.isclose(end_to_end, along_members, rel_tol=1e-9)


def _runs(model: Model) -> list[list[str]]:
    """The members of each straight length of timber."""
    runs: list[list[str]] = []
    for name, member in model.members.items():
        if member.role == "fictitious":
            continue
        if runs and _continues(model, runs[-1], name):
            runs[-1].append(name)
        else:
            runs.append([name])
    return runs


def _corners(model: Model, run: list[str]) -> list[Pair]:
    member = model.members[run[0]]
    section = model.sections[member.section]
    depth = section.h or math.sqrt(12 * section.I / section.A)
    x1, y1 = model.ends(run[0])[0]
    x2, y2 = model.ends(run[-1])[1]
    length = math.hypot(x2 - x1, y2 - y1)
    cos, sin = (x2 - x1) / length, (y2 - y1) / length
    if member.role in ("top", "bottom") and abs(cos) > _STEEPEST_PLUMB_CUT:
        dx, dy = 0.0, depth / 2 / cos
    else:
        dx, dy = -depth / 2 * sin, depth / 2 * cos
    return [(x1 - dx, y1 - dy), (x2 - dx, y2 - dy), (x2 + dx, y2 + dy), (x1 + dx, y1 + dy)]


def outlines(model: Model) -> dict[str, list[Pair]]:
    """Four corners for each length of timber, webs first so that chords cover their ends. Chords are cut plumb."""
    runs = sorted(_runs(model), key=lambda run: _DRAWING_ORDER[model.members[run[0]].role])
    return {run[0]: _corners(model, run) for run in runs}
