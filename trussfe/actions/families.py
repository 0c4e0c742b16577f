"""The combinations of EN 1990 (6.10, 6.10a and b, the characteristic one, and static equilibrium), in families.

Within a family each case has one factor, and a combination is a choice of the cases that act. So the families are few,
however many the combinations are.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from trussfe.actions.annex_keys import VARIABLE_KINDS
from trussfe.actions.factors import EXCLUSIVE_KINDS, HOLDING_DOWN, WEATHER, Factors
from trussfe.actions.patterns import Places
from trussfe.model.parts import Case

ULTIMATE = "ULS"
SERVICE = "SLS"
EQUILIBRIUM = "EQU"
ACCIDENTAL = "ACC"
"""The accidental state, which only the user's own families have.

They are searched apart, and their combinations count as ultimate.
"""
_MOST_LISTED = 5000


@lru_cache(maxsize=4096)
def _term(case: str, factor: float) -> str:
    return case if factor == 1 else f"{factor:.6g} {case}"


class CombinationFamily(NamedTuple):
    """The combinations in which each case has the same factor, and which differ in the cases that act."""

    state: str
    fixed: Mapping[str, float]
    """The factors of the cases that always act."""
    offered: Mapping[str, float]
    """The factors of the cases that may act."""
    leading: tuple[str, ...] = ()
    """The leading cases, of which one must act if there are any."""
    permanent: float | None = None
    """The factor on G, if there is any permanent case."""
    own_name: str | None = None
    """The name of the user's own combination, which is a family by itself."""

    def factors(self, acting: Collection[str]) -> dict[str, float]:
        factors = dict(self.fixed)
        for case in self._in_order(acting):
            factors[case] = self.offered[case]
        return factors

    def _in_order(self, acting: Collection[str]) -> Iterator[str]:
        """The offered cases that act, in the family's order."""
        return filter(set(acting).__contains__, self.offered)

    def name(self, acting: Collection[str]) -> str:
        """Return a combination's name, such as "ULS 1.35 G + 1.5 snow"."""
        if self.own_name is not None:
            return self.own_name
        terms = [] if self.permanent is None else [_term("G", self.permanent)]
        for case in self._in_order(acting):
            terms.append(_term(case, self.offered[case]))
        return f"{self.state} {' + '.join(terms)}"

    def without(self, cases: Collection[str]) -> "CombinationFamily":
        offered = {case: factor for case, factor in self.offered.items() if case not in cases}
        return self._replace(offered=offered, leading=tuple(case for case in self.leading if case not in cases))

    def allows(self, acting: Collection[str]) -> bool:
        if self.leading and set(acting).isdisjoint(self.leading):
            return False
        return bool(acting) or self.permanent is not None or self.own_name is not None


class Selection(NamedTuple):
    """A choice of one combination from a family, and of its variant."""

    family: CombinationFamily
    acting: tuple[str, ...]
    spans: Mapping[str, tuple[Places, ...]] = {}
    """The places, span by span, of each case that acts only in part."""
    tight: bool = False
    lean_reversed: bool = False
    overturning: tuple[str, ...] = ()
    """The parts of the permanent load that have the higher factor in static equilibrium."""
    after_creep: bool = False


def state_of(name: str) -> str:
    """Return the limit state of a user's own combination: ultimate, unless its name says SLS."""
    return SERVICE if name[:3].upper() == SERVICE and not name[3:4].isalpha() else ULTIMATE


def alternatives(kinds: Mapping[str, Case]) -> list[list[str]]:
    """The variable cases, in groups that exclude each other. Snow, wind and roof cases each form one by default."""
    groups: dict[tuple[str, str], list[str]] = {}
    for name, case in kinds.items():
        if case.kind not in VARIABLE_KINDS:
            continue
        if case.group:
            key = "group", case.group
        elif case.kind in EXCLUSIVE_KINDS:
            key = "kind", case.kind
        else:
            key = "case", name
        groups.setdefault(key, []).append(name)
    return list(groups.values())


class Families:
    """The code's families of combinations for the cases in `kinds`.

    Cases of one kind are parts of one action, and lead together.

    The cases `in_loft` are of kind roof, but act with snow and wind under every annex.
    """

    def __init__(self, kinds: Mapping[str, Case], factors: Factors, in_loft: Collection[str] = ()) -> None:
        self._kinds = kinds
        self._on_roof = {name for name, case in kinds.items() if case.kind == "roof" and name not in in_loft}
        self._weather = {name for name, case in kinds.items() if case.kind in WEATHER}
        self._factors = factors
        self.groups = alternatives(kinds)
        self._variable = [case for group in self.groups for case in group]
        leaders = [None, *dict.fromkeys(kinds[case].kind for case in self._variable)]
        self._by_leader = {
            state: {kind: self._kept_apart(self._led_by(state, kind)) for kind in leaders}
            for state in (ULTIMATE, SERVICE, EQUILIBRIUM)
        }

    def of(self, state: str) -> list[CombinationFamily]:
        return [family for families in self._by_leader.get(state, {}).values() for family in families]

    def _family(self, state: str, on_permanent: float, on_variable: float, leader: str | None) -> CombinationFamily:
        kinds = self._kinds
        on_permanent = round(on_permanent, 12)
        permanent = {name: on_permanent for name, case in kinds.items() if case.kind == "permanent"}
        slips = {name: 1.0 for name, case in kinds.items() if case.kind == "slip"}
        leading = tuple(name for name in self._variable if kinds[name].kind == leader)
        shares = dict.fromkeys(leading, 1.0)
        psi_0 = {kind: self._factors.accompanying(kind, leader) for kind in {kinds[n].kind for n in self._variable}}
        for name in self._variable:
            shares.setdefault(name, psi_0[kinds[name].kind])
        offered = {name: round(on_variable * share, 12) for name, share in shares.items() if on_variable * share}
        return CombinationFamily(state, permanent | slips, offered, leading, on_permanent if permanent else None)

    def _led_by(self, state: str, leader: str | None) -> list[CombinationFamily]:
        f = self._factors
        split = f.rule == "6.10ab"
        if state == SERVICE:
            return [self._family(state, 1.0, 1.0 if leader else 0.0, leader)]
        on_variable = f.K_FI_variable * f.gamma_Q if leader or (split and f.variable_in_610a) else 0.0
        if state == EQUILIBRIUM:
            return [self._family(state, HOLDING_DOWN, on_variable, leader)]
        unfavourable = f.K_FI * (f.gamma_G * f.xi if leader and split else f.gamma_G)
        return [self._family(state, each, on_variable, leader) for each in (unfavourable, f.gamma_G_favourable)]

    def _kept_apart(self, families: list[CombinationFamily]) -> list[CombinationFamily]:
        """Split each family that has both people on the roof and weather, where the annex keeps those apart."""
        offered = families[0].offered
        if self._on_roof.isdisjoint(offered) or self._weather.isdisjoint(offered) or self._factors.roof_with_weather:
            return families
        halves = (family.without(cases) for cases in (self._on_roof, self._weather) for family in families)
        return [half for half in halves if half.leading or not families[0].leading]

    @property
    def can_be_listed(self) -> bool:
        return math.prod(len(group) + 1 for group in self.groups) * len(self.groups) <= _MOST_LISTED

    def _every_selection(self, state: str) -> Iterator[Selection]:
        if not (by_leader := self._by_leader.get(state)):
            return
        kind_of = {case: self._kinds[case].kind for case in self._variable}
        for choice in product(*([None, *group] for group in reversed(self.groups))):
            chosen = list(filter(None, reversed(choice)))
            for leader in dict.fromkeys([None, *map(kind_of.__getitem__, chosen)]):
                # Alone, the permanent load is only unfavourable.
                for family in by_leader[leader] if chosen else by_leader[leader][:1]:
                    if family.offered or not chosen:
                        yield Selection(family, tuple(filter(family.offered.__contains__, chosen)))

    def listed(self, state: str) -> list[Selection]:
        """Return every combination once, in a fixed order. See `can_be_listed` first."""
        found: dict[tuple[str | float | None, ...], Selection] = {}
        for selection in self._every_selection(state):
            family, acting = selection.family, selection.acting
            if family.allows(acting):
                found.setdefault((family.permanent, *acting, *map(family.offered.__getitem__, acting)), selection)
        return list(found.values())
