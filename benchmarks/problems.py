"""The problems, described once for every program. Units are N and mm."""

import inspect
from typing import NamedTuple

import numpy as np


class Bar(NamedTuple):
    """`hinges` are at the start and the end. `q` acts downwards, per length of the bar."""

    start: int
    end: int
    E: float
    A: float
    I: float
    hinges: tuple[bool, bool]
    q: float


class Frame(NamedTuple):
    nodes: list[tuple[float, float]]
    bars: list[Bar]
    pinned: int
    roller: int


def family(count: int) -> dict[str, np.ndarray]:
    """W-trusses that all differ in geometry."""
    rng = np.random.default_rng(1984)
    ranges = {
        "span": (6000, 12000),
        "slope": (0.25, 0.5),
        "overhang": (200, 800),
        "support_eccentricity": (30, 200),
        "top_depth": (120, 200),
        "bottom_depth": (100, 175),
    }
    return {name: rng.uniform(*limits, count) for name, limits in ranges.items()}


def plain_w(
    span: float = 8000.0,
    slope: float = 1 / 3,
    overhang: float = 500.0,
    support_eccentricity: float = 70.0,
    top_depth: float = 150.0,
    bottom_depth: float = 125.0,
    web_depth: float = 75.0,
    chord_E: float = 8400.0,
    top_load: float = 1.61,
    bottom_load: float = 0.4,
) -> Frame:
    """The 16 members of the W-truss, without slip or arms. Bars 1, 2, 7 and 8 start bays 1 to 4."""
    half, inset = span / 2, support_eccentricity
    x1, x2 = (half - inset) / 3, (half - inset) / 2
    nodes = [(x, slope * min(x, span - x)) for x in (-overhang, 0.0, half - x2, half, half + x2, span, span + overhang)]
    nodes += [(x, 0.0) for x in (inset, half - x1, half, half + x1, span - inset)]
    timbers = (chord_E, top_depth), (chord_E, bottom_depth), (7200, web_depth)
    top, bottom, web = ((e, 50 * h, 50 * h**3 / 12) for e, h in timbers)
    bars = [Bar(i, i + 1, *top, (i == 3, False), top_load / (1 + slope**2) ** 0.5) for i in range(6)]
    bars += [
        Bar(a, b, *bottom, (False, False), bottom_load) for a, b in ((1, 7), (7, 8), (8, 9), (9, 10), (10, 11), (11, 5))
    ]
    bars += [Bar(a, b, *web, (True, True), 0.0) for a, b in ((2, 8), (8, 3), (4, 10), (10, 3))]
    return Frame(nodes, bars, 7, 11)


TIMBERS = 6 * ("top",) + 6 * ("bottom",) + 4 * ("web",)
"""Of each of those bars."""
TEN_INPUTS = {name: parameter.default for name, parameter in inspect.signature(plain_w).parameters.items()}


def rigid_ridge() -> Frame:
    """anaStruct's moments are wrong beside a hinge that carries a line load, so its truss has none at the ridge."""
    frame = plain_w()
    frame.bars[3] = frame.bars[3]._replace(hinges=(False, False))
    return frame


BAYS = (1, 2, 7, 8)
BAY_NAMES = ("top_1_left", "top_2_left", "bottom_3_left", "bottom_4_left")
# A grid frame: E, A and I, the bay's width and height, the load on each beam, and that on each storey's left node.
GRID_SECTION, GRID_BAY, GRID_Q, GRID_PUSH = (11_000.0, 9e4, 6.75e8), (4000.0, 3000.0), -1.0, 100.0


def combinations(count: int = 200) -> list[dict[str, float]]:
    """Factors on the loads of the left and right top chords and of the bottom chord."""
    factors = np.random.default_rng(5).uniform(-0.5, 1.5, (count, 3)).tolist()
    return [dict(zip(("left", "right", "bottom"), row, strict=True)) for row in factors]


def case_of(bar: int) -> str:
    return "left" if bar < 3 else "right" if bar < 6 else "bottom"
