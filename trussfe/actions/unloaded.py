"""The parts of a frame that its roles leave without the roof's loads, perhaps by mistake."""

from collections.abc import Iterator
from itertools import pairwise

from trussfe.actions.roofline import LOOSE_FIT, Roofline, segment_of
from trussfe.model import entries

_LOADED_BY = {"top": "roof", "bottom": "ceiling"}


def _of_chord(roofline: Roofline, role: str) -> Iterator[str]:
    model = roofline.model
    segments = roofline.chord(role)
    what = _LOADED_BY[role]
    slack = LOOSE_FIT * (segments[-1].right - segments[0].left)
    for first, second in pairwise(segments):
        if second.left > first.right + slack:
            both = f'the members "{first.member}" and "{second.member}" have the role "{role}"'
            yield f"{both}, but no member between them has, so the {what} there loads nothing"
    chord = [model.members[segment.member] for segment in segments]
    nodes = {node for member in chord for node in (member.start, member.end)}
    onward = [
        name
        for name, member in model.members.items()
        if member.role in ("web", None) and not nodes.isdisjoint((member.start, member.end))
        if (segment := segment_of(model, name))
        if segment.left < segments[0].left - slack or segment.right > segments[-1].right + slack
    ]
    if onward:
        yield (
            f'the frame runs on in {entries.listing(onward)} past the members with the role "{role}", so the {what} '
            "there loads nothing"
        )


def unloaded_parts(roofline: Roofline) -> Iterator[str]:
    members = roofline.model.members
    for role in _LOADED_BY:
        if any(member.role == role and name not in roofline.uprights for name, member in members.items()):
            yield from _of_chord(roofline, role)
    if steps := [name for name in roofline.uprights if members[name].role == "top"]:
        yield (
            f"the top chord stands upright in {entries.listing(steps)}, which takes no roofing, and takes wind only "
            "as an end post"
        )
