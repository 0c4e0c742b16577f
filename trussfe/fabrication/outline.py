"""The outline of each member's timber, for drawings."""

import math

from trussfe.model.frame import Model
from trussfe.model.parts import Pair

_LAYERS = {"web": 0, None: 1, "bottom": 2, "top": 3}


def outlines(model: Model) -> dict[str, list[Pair]]:
    """Four corners for each length of timber, webs first so that chords cover their ends. Chords are cut plumb."""
    runs: list[list[str]] = []
    for name, member in model.members.items():
        before = model.members[runs[-1][-1]] if runs else None
        if member.role == "fictitious":
            continue
        if (
            before
            and member.piece
            and (before.piece, before.section, before.end) == (member.piece, member.section, member.start)
        ):
            first, last = model.ends(runs[-1][0])[0], model.ends(name)[1]
            if math.isclose(math.dist(first, last), sum(map(model.length, [*runs[-1], name])), rel_tol=1e-9):
                runs[-1].append(name)
                continue
        runs.append([name])
    shapes = {}
    for run in sorted(runs, key=lambda run: _LAYERS[model.members[run[0]].role]):
        member, (x1, y1), (x2, y2) = model.members[run[0]], model.ends(run[0])[0], model.ends(run[-1])[1]
        section, length = model.sections[member.section], math.hypot(x2 - x1, y2 - y1)
        half = 0.5 * (section.h or math.sqrt(12 * section.I / section.A))
        cos, sin = (x2 - x1) / length, (y2 - y1) / length
        dx, dy = (0.0, half / cos) if member.role in ("top", "bottom") and abs(cos) > 0.3 else (-half * sin, half * cos)
        shapes[run[0]] = [(x1 - dx, y1 - dy), (x2 - dx, y2 - dy), (x2 + dx, y2 + dy), (x1 + dx, y1 + dy)]
    return shapes
