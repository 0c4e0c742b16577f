"""A model's combinations, made when they are needed: the code's, the user's own, and their variants.

A variant's name ends with how it differs, as in "ULS 1.35 G + 1.5 attic (attic on bottom_1; tight joints)". The name
says all, so a combination that a check cites can be made again from it.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from trussfe.actions import patterns
from trussfe.actions.factors import HOLDING_DOWN, OVERTURNING, read_factors
from trussfe.actions.families import (
    ACCIDENTAL,
    EQUILIBRIUM,
    SERVICE,
    ULTIMATE,
    CombinationFamily,
    Families,
    Selection,
    state_of,
)
from trussfe.actions.loft import cases_in_loft
from trussfe.actions.patterns import Arrangement, Places
from trussfe.errors import InputError
from trussfe.model import creep, entries
from trussfe.model.frame import Model
from trussfe.model.parts import CASE_KINDS, DURATIONS

_GENERATED = "generated"
_TIGHT = "tight joints"
_LEAN_REVERSED = "lean reversed"
_AFTER_CREEP = "after creep"


class Combination(NamedTuple):
    """A load combination, with its factors and its load duration."""

    name: str
    state: str
    factors: dict[str, float]
    """The factors, by the cases of the arranged model."""
    duration: str
    """The load duration of the shortest action."""
    lean_reversed: bool = False
    is_variant: bool = False
    """Whether the name goes on to say how the combination differs from the plain one."""
    is_accidental: bool = False
    """Whether the combination is an ultimate one of the accidental design situation."""
    k_def: float = 0.0
    """The creep factor that softens the timber and the joints, if the forces are those after creep."""


def require_kinds(model: Model) -> None:
    for case in model.cases:
        if case not in model.case_kinds:
            raise InputError(
                f'case "{case}": its kind of load is unknown; add {case} = "..." under [cases], '
                f"with one of {entries.listing(CASE_KINDS)}"
            )


def _mentioned(names: Iterable[str], text: str, before: str, after: str) -> tuple[str, ...]:
    return tuple(name for name in names if name in text and re.search(f"{before}{re.escape(name)}{after}", text))


class Combiner:
    """The source of a model's combinations. Cases without a kind take no part in the code's combinations."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.kinds = {case: model.case_kinds[case] for case in model.cases if case in model.case_kinds}
        self.factors = read_factors(model)
        self.in_loft = [] if self.factors.roof_with_weather else cases_in_loft(model)
        """The cases of people that act with the weather, although the annex keeps those on the roof from it."""
        self.families = Families(self.kinds, self.factors, self.in_loft)
        self._listed: dict[str, list[Selection]] = {}
        loads = {name: case for name, case in self.kinds.items() if case.kind != "slip"}
        self._ranks = {name: DURATIONS.index(self.factors.duration_of(case)) for name, case in loads.items()}
        if model.own_combinations and self.added_later:
            self._let_added_cases_join()

    @cached_property
    def arrangement(self) -> Arrangement:
        return Arrangement(self.model)

    @cached_property
    def creep_moves_force(self) -> bool:
        """Whether the combinations for strength are also needed with the stiffness after creep."""
        return self.factors.creep_factor > 0 and creep.has_timber_and_metal(self.model)

    def rank(self, case: str) -> int:
        """The place of a case's duration in `DURATIONS`. Slip has none, and leaves that to the loads."""
        return self._ranks.get(case, 0)

    @cached_property
    def frozen(self) -> set[str]:
        """The file's combinations that are the code's own, written out before any case that they lack was added."""
        written = self.model.own_combinations
        named = {name: choice for name in written if (choice := self._generated(name))}
        used = {case for name in named for case in written[name]}
        made = {name: choice.family.factors(choice.acting) for name, choice in named.items()}
        return {name for name in named if written[name] == {c: f for c, f in made[name].items() if c in used}}

    @cached_property
    def added_later(self) -> list[str]:
        """The cases that the file's list of the code's combinations lacks, if it has both limit states."""
        written = self.model.own_combinations
        if {state_of(name) for name in self.frozen} != {ULTIMATE, SERVICE}:
            return []
        used = {case for name in self.frozen for case in written[name]}
        return [case for case in self.kinds if case not in used]

    def _let_added_cases_join(self) -> None:
        """Group the added cases, so that snow added to a converted truss adds to the roof's, as in the truss file."""
        earlier = {case.kind for name, case in self.kinds.items() if name not in self.added_later}
        for name in self.added_later:
            if self.kinds[name].kind in earlier and not self.kinds[name].group:
                self.kinds[name] = self.kinds[name]._replace(group=f"{name} itself")
        self.families = Families(self.kinds, self.factors, self.in_loft)
        self._listed.clear()

    @cached_property
    def own(self) -> dict[str, CombinationFamily]:
        """The user's own combinations, in which each free case is offered so that it can be placed span by span."""
        free = patterns.free_cases(self.model)
        found = {}
        for name, factors in self.model.own_combinations.items():
            if name not in self.frozen:
                offered = {case: factor for case, factor in factors.items() if case in free and factor > 0}
                fixed = {case: factor for case, factor in factors.items() if case not in offered}
                state = ACCIDENTAL if name in self.factors.accidental else state_of(name)
                found[name] = CombinationFamily(state, fixed, offered, own_name=name)
        for name in self.factors.accidental:
            if name not in found or state_of(name) == SERVICE:
                raise InputError(
                    f'design, accidental: "{name}" is none of your own combinations for strength; write it under '
                    "[combinations], or remove it here"
                )
        return found

    @property
    def on_overturning(self) -> float:
        """The factor on permanent load that lifts a support."""
        return round(max(self.factors.K_FI * OVERTURNING, HOLDING_DOWN), 12)

    def families_of(self, state: str) -> list[CombinationFamily]:
        return self.families.of(state) + [family for family in self.own.values() if family.state == state]

    def own_choices(self, state: str) -> list[Selection]:
        return [Selection(family, tuple(family.offered)) for family in self.own.values() if family.state == state]

    def listed(self, state: str) -> list[Selection]:
        """The code's combinations, with whole cases and slipped joints; or none, if they are too many to list."""
        if state not in self._listed:
            self._listed[state] = self.families.listed(state) if self.families.can_be_listed else []
        return list(self._listed[state])

    def plain(self, state: str) -> list[Selection]:
        """The listed combinations and the user's own, without variants."""
        return self.listed(state) + self.own_choices(state)

    def name(self, choice: Selection) -> str:
        base = choice.family.name(choice.acting)
        variant = [_GENERATED] if choice.family.own_name is None and base in self.own else []
        for case in filter(choice.spans.__contains__, choice.family.offered) if choice.spans else ():
            variant.append(patterns.part_name(case, tuple(place for span in choice.spans[case] for place in span)))
        variant += [f"{self.on_overturning:g} {part}" for part in choice.overturning]
        if choice.tight:
            variant.append(_TIGHT)
        if choice.lean_reversed:
            variant.append(_LEAN_REVERSED)
        if choice.after_creep:
            variant.append(_AFTER_CREEP)
        return f"{base} ({'; '.join(variant)})" if variant else base

    def _without_slip(self, slipped: Mapping[str, float]) -> dict[str, float]:
        factors = {}
        for case, factor in slipped.items():
            if instead := self.arrangement.tight(case):
                factors[instead] = factor
            else:
                factors[case] = 0.0
        return factors

    def combination(self, choice: Selection) -> Combination:
        """Make the combination that a selection stands for. Any derived case that it needs joins `arrangement`."""
        factors = choice.family.factors(choice.acting)
        rank = max((self.rank(case) for case, factor in factors.items() if factor), default=0)
        for case, spans in choice.spans.items():
            factor = factors.pop(case)
            factors |= {self.arrangement.part(case, places): factor for places in spans}
        if choice.tight:
            factors = self._without_slip(factors)
        factors |= dict.fromkeys(choice.overturning, round(self.on_overturning - HOLDING_DOWN, 12))
        name = self.name(choice)
        is_variant = name.endswith(")") and name != choice.family.name(choice.acting)
        is_accidental = choice.family.state == ACCIDENTAL
        state = ULTIMATE if is_accidental else choice.family.state
        k_def = self.factors.creep_factor if choice.after_creep else 0.0
        duration = DURATIONS[rank]
        return Combination(name, state, factors, duration, choice.lean_reversed, is_variant, is_accidental, k_def)

    def _generated(self, name: str) -> Selection | None:
        """The code's combination that has this name, with no variant."""
        state, _, terms = name.partition(" ")
        if state not in (ULTIMATE, SERVICE, EQUILIBRIUM):
            return None
        for family in self.families.of(state):
            acting = _mentioned(family.offered, terms, r"(?:^|\+ )(?:[\d.e-]+ )?", r"(?: \+|$)")
            exclusive = all(sum(case in acting for case in group) < 2 for group in self.families.groups)
            if exclusive and family.allows(acting) and family.name(acting) == name:
                return Selection(family, acting)
        # A case's own name can read as several terms.
        if any(case == "G" or not case.isidentifier() for group in self.families.groups for case in group):
            return next((each for each in self.listed(state) if each.family.name(each.acting) == name), None)
        return None

    def _readings(self, base: str, variant: str) -> Iterator[Selection]:
        own = self.own.get(base)
        as_own = Selection(own, tuple(own.offered)) if own else None
        for choice in filter(None, (as_own, self._generated(base))):
            spans = {}
            for case in choice.acting:
                if found := re.search(f"(?:^|; ){re.escape(case)} on (.*?)(?:; |$)", variant):
                    named = _mentioned(patterns.possible_places(self.model, case), found[1], "(?:^|, )", "(?:, |$)")
                    spans[case] = (tuple(sorted(named, key=lambda place: f", {found[1]},".find(f", {place},"))),)
            words = variant.split("; ")
            if choice.family.state == EQUILIBRIUM:
                parts = self.arrangement.permanent_parts
                choice = choice._replace(overturning=_mentioned(parts, variant, r"(?:^|; )[\d.]+ ", "(?:; |$)"))
            choice = choice._replace(after_creep=_AFTER_CREEP in words)
            yield choice._replace(spans=spans, tight=_TIGHT in words, lean_reversed=_LEAN_REVERSED in words)

    def _can_stand(self, case: str, spans: tuple[Places, ...]) -> bool:
        return len(spans[0]) == 1 if self.kinds[case].moving else bool(spans[0])

    def resolve(self, name: str) -> Combination | None:
        """The combination of this name, if the model has one."""
        splits = [(name, "")]
        if name.endswith(")"):
            splits += [(name[: at.start()], name[at.end() : -1]) for at in re.finditer(r" \(", name)]
        for base, variant in splits:
            for choice in self._readings(base, variant):
                if self.name(choice) == name and all(self._can_stand(*each) for each in choice.spans.items()):
                    return self.combination(choice)
        return None

    @cached_property
    def has_other_factors(self) -> bool:
        """Whether the file lists the code's combinations, but with factors that `[design]` no longer has."""
        if {state_of(name) for name in self.frozen} != {ULTIMATE, SERVICE} or not self.own:
            return False
        written = self.model.own_combinations
        return any(each.family.name(each.acting) not in written for each in self.listed(ULTIMATE))

    @property
    def generates(self) -> bool:
        """Whether `solve` gives the code's combinations. A list of them that is outdated is made anew."""
        return self.model.generates_combinations or bool(self.added_later) or self.has_other_factors

    def factors_by_name(self) -> dict[str, Mapping[str, float]]:
        """Return the factors of each combination by its name, for `Model.combinations`."""
        written = dict(self.model.own_combinations)
        if not self.generates:
            return written
        choices = self.listed(ULTIMATE) + self.listed(SERVICE)
        generated = {self.name(choice): choice.family.factors(choice.acting) for choice in choices}
        frozen = {name: found.factors for name in written if name in self.frozen and (found := self.resolve(name))}
        return written | frozen | generated if frozen else generated | written
