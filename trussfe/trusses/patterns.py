"""The webs of each type of truss, and the panel points that they join."""

from typing import NamedTuple

from trussfe.errors import InputError
from trussfe.trusses.spec import TrussSpec

_DEFAULT_PANELS = {"howe": 4, "scissor": 4, "pratt": 6, "mono": 3, "parallel-chord": 6}


class Link(NamedTuple):
    """A web, by the numbers of the panel points that it joins. A chord's left end is its point 0."""

    top: int
    bottom: int


class Pattern(NamedTuple):
    """The inner panel points of each chord, as fractions of the span between the supports, and the webs."""

    top: list[float]
    bottom: list[float]
    links: list[Link]


def _equal(panels: int) -> list[float]:
    return [i / panels for i in range(1, panels)]


def _zigzag(bottom_points: int) -> Pattern:
    """The pattern in which two webs rise in a V from each point of the bottom chord."""
    links = []
    for i in range(1, bottom_points + 1):
        links += [Link(top=i, bottom=i), Link(top=i + 1, bottom=i)]
    return Pattern(_equal(bottom_points + 2), _equal(bottom_points + 1), links)


def _posts_and_diagonals(falling: list[bool], first_post: int, last_post: int) -> Pattern:
    """Equal panels, with a diagonal between each two posts. `falling` says for each panel if it falls to the right."""
    links = []
    for i in range(first_post, last_post):
        post = Link(top=i, bottom=i)
        diagonal = Link(top=i, bottom=i + 1) if falling[i] else Link(top=i + 1, bottom=i)
        links += [post, diagonal]
    links.append(Link(top=last_post, bottom=last_post))
    return Pattern(_equal(len(falling)), _equal(len(falling)), links)


_FIXED = {
    "king-post": Pattern(_equal(2), _equal(2), [Link(1, 1)]),
    "collar": Pattern(_equal(2), [], []),
    "queen-post": Pattern(_equal(4), _equal(2), [Link(1, 1), Link(2, 1), Link(3, 1)]),
    "fink": _zigzag(2),
    "double-fink": _zigzag(4),
    "fan": Pattern(_equal(6), _equal(3), [Link(1, 1), Link(2, 1), Link(3, 1), Link(3, 2), Link(4, 2), Link(5, 2)]),
}


def _towards_middle(panels: int) -> list[bool]:
    return [2 * i < panels for i in range(panels)]


def hip_links(panels: int) -> list[Link]:
    """A hip truss's webs. Its diagonals fall to the middle: struts under the slopes, and ties under the flat top."""
    return _posts_and_diagonals(_towards_middle(panels), first_post=1, last_post=panels - 1).links


def pattern_of(spec: TrussSpec) -> Pattern:
    """The pattern of any type but the attic and the hip, whose points follow from the room and the flat top."""
    if spec.type == "raised-tie":
        return _FIXED[spec.webs]
    if spec.type in _FIXED:
        return _FIXED[spec.type]
    panels = spec.panels or _DEFAULT_PANELS[spec.type]
    towards_middle = _towards_middle(panels)
    if spec.type == "mono":
        return _posts_and_diagonals([True] * panels, first_post=1, last_post=panels)
    if spec.type == "parallel-chord":
        return _posts_and_diagonals(towards_middle, first_post=0, last_post=panels)
    if panels % 2:
        raise InputError(f"truss, panels: {panels} leaves no panel point at the ridge; give an even number")
    if spec.type == "pratt":
        towards_heels = [not falls for falls in towards_middle]
        return _posts_and_diagonals(towards_heels, first_post=1, last_post=panels - 1)
    return _posts_and_diagonals(towards_middle, first_post=1, last_post=panels - 1)
