"""The factors and durations of each kind of action, after EN 1990."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trussfe.model import entries, units
from trussfe.model.parts import Case

# ψ0 and ψ2 of categories A, E and H, of snow and of wind. Snow has the higher pair, that of sites above 1000 m.
PSI_0 = {"imposed": 0.7, "storage": 1.0, "roof": 0.0, "snow": 0.7, "wind": 0.6}
PSI_2 = {"imposed": 0.3, "storage": 0.8, "roof": 0.0, "snow": 0.2, "wind": 0.0}
VARIABLE_KINDS = tuple(PSI_0)
USUAL_DURATIONS = {"imposed": "medium", "storage": "long", "roof": "medium", "snow": "medium", "wind": "short"}
EXCLUSIVE_KINDS = ("snow", "wind", "roof")
"""The cases of each of these kinds are arrangements of one action, and never act together."""
FREE_KINDS = ("imposed", "storage", "roof")
"""These may stand on any of the spans that they are given for (EN 1991-1-1, 6.2.1)."""
HOLDING_DOWN = 0.9
"""On permanent load that stops a frame lifting off (EN 1990, table A1.2(A))."""
_RANGES = {"gamma_G": (0.8, 3.0), "gamma_Q": (0.8, 3.0), "gamma_G_favourable": (0.5, 1.1), "xi": (0.5, 1.0)}


class Factors(NamedTuple):
    rule: str = "6.10"
    gamma_G: float = 1.35
    gamma_G_favourable: float = 1.0
    gamma_Q: float = 1.5
    xi: float = 0.85
    psi_0: Mapping[str, float] = PSI_0
    psi_2: Mapping[str, float] = PSI_2


def read_factors(design: Mapping[str, Any]) -> Factors:
    """From the keys of a `[design]` table that concern actions."""
    spelling = {key.casefold(): key for key in Factors._fields}
    values: dict[str, Any] = {}
    for spelt, given in design.items():
        key = spelling.get(spelt.casefold())
        place = f"design, {key}"
        if key == "rule":
            values[key] = entries.keyword("6.10" if given == 6.1 else given, ("6.10", "6.10ab"), place, "rule")
        elif key in ("psi_0", "psi_2"):
            by_kind = entries.table(given, VARIABLE_KINDS, place)
            own = {kind: units.fraction(value, f"{place}, {kind}") for kind, value in by_kind.items()}
            values[key] = {**getattr(Factors(), key), **own}
        elif key is not None:
            values[key] = units.within(given, *_RANGES[key], place)
    return Factors(**values)


def duration_of(case: Case) -> str:
    return case.duration or USUAL_DURATIONS.get(case.kind, "permanent")
