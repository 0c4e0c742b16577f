"""The trade's names for members, such as "left knee wall", which several members may share."""

import re
from collections.abc import Mapping

from trussfe.model.parts import Member

_SIDES = ("left", "right")


def _words(name: str) -> list[str]:
    return sorted(re.split(r"[\s_-]+", name.strip().casefold()))


def has_side(name: str) -> bool:
    return any(word in _SIDES for word in _words(name))


def means(name: str, called: str | None) -> bool:
    """Whether a user's `name` stands for a member so `called`. Without its side, it stands for both sides."""
    if called is None:
        return False
    words = _words(called)
    return _words(name) in (words, [word for word in words if word not in _SIDES])


def members_called(name: str, members: Mapping[str, Member]) -> list[str]:
    return [own for own, member in members.items() if means(name, member.called)]


def bay_of(member: str) -> str:
    """Return the bay that a truss's member lies in, such as top_1 for top_1a. Any other name is its own."""
    return member[:-1] if member[-2:-1].isdigit() and member[-1].islower() else member
