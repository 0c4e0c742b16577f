"""The factors and durations of each kind of action, after EN 1990 and the model's annex."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any, TypeVar, cast

from trussfe.actions import annex_keys
from trussfe.actions.annex_keys import VARIABLE_KINDS, AnnexKeys
from trussfe.actions.site_annex import SiteAnnex
from trussfe.actions.site_keys import SiteKeys
from trussfe.model.frame import Model
from trussfe.model.keys import ByName, Count, Flag, Form, Key, Keys, ListOf, Name, Number, default, optional
from trussfe.model.parts import Case
from trussfe.model.quantities import FRACTION

T = TypeVar("T")

EXCLUSIVE_KINDS = ("snow", "wind", "roof")
"""The kinds of load whose cases are arrangements of one action, and never act together."""
FREE_KINDS = ("imposed", "storage", "roof")
"""The kinds of load that may stand on any of the spans that they are given for (EN 1991-1-1, 6.2.1)."""
HOLDING_DOWN = 0.9
"""The factor on permanent load that stops a frame lifting off (EN 1990, table A1.2(A))."""
OVERTURNING = 1.1
"""The factor on permanent load that lifts a frame (EN 1990, table A1.2(A), recalled)."""
WEATHER = ("snow", "wind")
SERVICE_CLASS = Count(1, 3)
_K_DEF = {1: 0.6, 2: 0.8, 3: 2.0}
"""The creep factor by service class (EN 1995-1-1, table 3.2)."""
_PSI = ByName(FRACTION, VARIABLE_KINDS)


class _Chosen(Key[T]):
    """A key whose default is the annex's value."""

    def __get__(self, table: object, _: type) -> Any:
        return self if table is None else cast(Factors, table).of_annex(self.name)


def chosen(in_eurocode: object, form: Form[T], help: str) -> Key[T]:
    """Declare a key whose default is the annex's value. The manual and the schema show `in_eurocode`."""
    return _Chosen(form, help, in_eurocode)


class Factors(Keys):
    """The keys of `[design]` that concern actions."""

    rule = chosen("6.10", annex_keys.RULE, "Combine by EN 1990's `6.10`, or by `6.10ab`.")
    gamma_G = chosen(1.35, annex_keys.GAMMA, "The partial factor on unfavourable permanent load.")
    gamma_G_favourable = chosen(1.0, annex_keys.GAMMA_FAVOURABLE, "That on favourable permanent load.")
    gamma_Q = chosen(1.5, annex_keys.GAMMA, "That on variable load.")
    xi = chosen(0.85, annex_keys.XI, "The reduction of γ_G in 6.10b.")
    K_FI = chosen(1.0, annex_keys.CLASS_FACTOR, "The consequence class's factor on all unfavourable load.")
    roof_with_weather = chosen(True, Flag(), "People on the roof act together with snow and wind.")
    psi_0 = default({}, _PSI, "ψ0 by kind of load, in place of the values above.")
    psi_2 = default({}, _PSI, "ψ2 by kind of load, in place of the values above.")
    k_def = optional(Number(least=0, most=5), "The creep factor, in place of the Eurocode's.")
    accidental = default(
        [], ListOf(Name()), "The names of your own combinations that are accidental, and so have γ_M = 1.0."
    )

    @cached_property
    def national(self) -> SiteAnnex:
        """The annex's values, which are EN's until the reader of a model's table puts its annex here."""
        return SiteAnnex(SiteKeys())

    def of_annex(self, name: str) -> object:
        get = self.national.get
        if name == "xi" and (in_610b := get(AnnexKeys.gamma_G_610b)):
            return in_610b / get(AnnexKeys.gamma_G)
        return get(AnnexKeys.KEYS[name])

    @property
    def creep_factor(self) -> float:
        """The Eurocode's k_def, or the one that is given."""
        return _K_DEF[self.national.facts.service_class] if self.k_def is None else self.k_def

    @property
    def K_FI_variable(self) -> float:
        return self.K_FI if "K_FI" in self else self.national.get(AnnexKeys.K_FI_variable) or self.K_FI

    @property
    def variable_in_610a(self) -> bool:
        return self.national.get(AnnexKeys.variable_in_610a)

    def _are_apart(self, kind: str, leader: str | None) -> bool:
        both = {kind, leader}
        return "roof" in both and not both.isdisjoint(WEATHER) and not self.roof_with_weather

    def accompanying(self, kind: str, leader: str | None) -> float:
        """ψ0 of one kind of load, while another leads."""
        return self.psi_0.get(kind, self.national.get(AnnexKeys.KEYS[f"psi_0_{kind}"], leader))

    def lasting(self, kind: str) -> float:
        """ψ2, which is 1 for permanent load."""
        if kind not in VARIABLE_KINDS:
            return 0.0 if kind == "accidental" else 1.0
        return self.psi_2.get(kind, self.national.get(AnnexKeys.KEYS[f"psi_2_{kind}"]))

    def usual_duration(self, kind: str) -> str:
        if kind == "accidental":  # It may be snow, which lasts far longer than an impact.
            kind = "snow"
        return self.national.get(AnnexKeys.KEYS[f"duration_{kind}"]) if kind in VARIABLE_KINDS else "permanent"

    def duration_of(self, case: Case) -> str:
        return case.duration or self.usual_duration(case.kind)

    def leaders(self, kind: str, kinds: Collection[str]) -> Iterator[str | None]:
        """Yield those of `kinds` that can lead while `kind` accompanies, and None for 6.10a, where none leads."""
        if self.rule == "6.10ab" and self.variable_in_610a:
            yield None
        yield from (other for other in VARIABLE_KINDS if other in kinds and other != kind)

    def note_use(self, name: str, *instead: str) -> None:
        """Record that the annex's value was used, unless the user gave that key or one of those `instead`."""
        if not any(key in self.KEYS and key in self for key in (name, *instead)):
            self.national.use(AnnexKeys.KEYS[name])

    def note_combinations(self, kinds: Collection[str], people_in_loft: bool = False) -> None:
        """Record the annex's values that the combinations of these kinds of load rest on."""
        variable = [kind for kind in VARIABLE_KINDS if kind in kinds]
        split = self.rule == "6.10ab"
        self.note_use("K_FI")
        if "permanent" in kinds:
            self.note_use("gamma_G")
        if not variable:
            return
        self.note_use("rule")
        self.note_use("gamma_Q")
        self.note_use("K_FI_variable", "K_FI")
        if split:
            self.note_use("variable_in_610a")
        if "permanent" in kinds:
            self.note_use("gamma_G_favourable")
        if "permanent" in kinds and split:
            self.note_use("gamma_G_610b" if self.national.get(AnnexKeys.gamma_G_610b) else "xi", "xi")
        if "roof" in kinds and any(kind in kinds for kind in WEATHER):
            self.note_use("roof_with_weather")
        for kind in (kind for kind in variable if kind not in self.psi_0):
            for leader in self.leaders(kind, variable):
                if people_in_loft or not self._are_apart(kind, leader):
                    self.national.use(AnnexKeys.KEYS[f"psi_0_{kind}"], leader)


def read_factors(model: Model) -> Factors:
    design = {key.casefold(): (key, value) for key, value in model.design.items()}
    factors = Factors.read(dict(design[key] for key in map(str.casefold, Factors.KEYS) if key in design), "design")
    _, service_class = design.get("service_class", ("", 2))
    factors.national = SiteAnnex.of(model, SERVICE_CLASS.read(service_class, "design, service_class"))
    return factors
