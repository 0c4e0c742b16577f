"""The factors and durations of each kind of action, after EN 1990."""

from collections.abc import Mapping

from trussfe.model.keys import ByName, Choice, Keys, Number, default
from trussfe.model.parts import Case
from trussfe.model.quantities import FRACTION

# ψ0 and ψ2 of categories A, E and H, of snow and of wind. Snow has the higher pair, that of sites above 1000 m.
# Climate, which is moisture or heat, has those of temperature.
PSI_0 = {"imposed": 0.7, "storage": 1.0, "roof": 0.0, "snow": 0.7, "wind": 0.6, "climate": 0.6}
PSI_2 = {"imposed": 0.3, "storage": 0.8, "roof": 0.0, "snow": 0.2, "wind": 0.0, "climate": 0.0}
VARIABLE_KINDS = tuple(PSI_0)
USUAL_DURATIONS = {
    "imposed": "medium",
    "storage": "long",
    "roof": "medium",
    "snow": "medium",
    "wind": "short",
    "climate": "long",
}
EXCLUSIVE_KINDS = ("snow", "wind", "roof")
"""The cases of each of these kinds are arrangements of one action, and never act together."""
FREE_KINDS = ("imposed", "storage", "roof")
"""These may stand on any of the spans that they are given for (EN 1991-1-1, 6.2.1)."""
HOLDING_DOWN = 0.9
"""On permanent load that stops a frame lifting off (EN 1990, table A1.2(A))."""
_GAMMA = Number(least=0.8, most=3.0)


class _Psi(ByName[float]):
    """Some kinds' own values, with the usual ones for the rest."""

    def __init__(self, usual: Mapping[str, float]) -> None:
        super().__init__(FRACTION, VARIABLE_KINDS)
        self._usual = usual

    def read(self, given: object, place: str) -> dict[str, float]:
        return {**self._usual, **super().read(given, place)}


class Factors(Keys):
    """The keys of `[design]` that concern actions."""

    rule = default(
        "6.10", Choice(("6.10", "6.10ab"), "rule", {6.1: "6.10"}), "Combine by EN 1990's `6.10`, or by `6.10ab`."
    )
    gamma_G = default(1.35, _GAMMA, "The partial factor on unfavourable permanent load.")
    gamma_G_favourable = default(1.0, Number(least=0.5, most=1.1), "That on favourable permanent load.")
    gamma_Q = default(1.5, _GAMMA, "That on variable load.")
    xi = default(0.85, Number(least=0.5, most=1.0), "The reduction of γ_G in 6.10b.")
    psi_0 = default({}, _Psi(PSI_0), "ψ0 by kind of load, in place of the values above.")
    psi_2 = default({}, _Psi(PSI_2), "ψ2 by kind of load, in place of the values above.")


def read_factors(design: Mapping[str, object]) -> Factors:
    """From a whole `[design]` table."""
    own = {name.casefold() for name in Factors.KEYS}
    return Factors.read({key: value for key, value in design.items() if key.casefold() in own}, "design")


def duration_of(case: Case) -> str:
    return case.duration or USUAL_DURATIONS.get(case.kind, "permanent")
