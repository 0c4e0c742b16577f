"""What a search has to choose from: a family, and which of the variable cases act, and on which spans."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from trussfe.actions.combining import Choice, Combiner
from trussfe.actions.families import Family
from trussfe.actions.patterns import Places
from trussfe.solver.search.trials import Trials, distinct_rows
from trussfe.solver.superposition import Factors, Superposition

Array = np.ndarray
Amplify = Callable[[Factors], Factors]
"""What becomes of a combination's factors, as with creep."""
_WORD = 24
"""A single-precision float holds this many bits exactly."""


class _Option(NamedTuple):
    """A variable case, or its part on one span."""

    case: str
    places: Places
    """Empty for the whole case."""


class FactorTable(NamedTuple):
    """By family."""

    fixed: Array
    """The weights on the cases that always act."""
    offered: Array
    """The factor of each variable case."""
    slip_states: Array
    """Not by family: weights on the following slips. None act, or they go as under permanent load, or reversed."""


class Options:
    """Those of one limit state. `linear` has a column for each of the `spans`, and for tight joints."""

    def __init__(
        self, combiner: Combiner, spans: Mapping[str, list[Places]], linear: Superposition, state: str
    ) -> None:
        arrangement = combiner.arrangement
        groups = combiner.families.groups
        self.linear = linear
        self.families = combiner.families_of(state)
        self.can_be_tight = arrangement.slips
        self._tables: dict[Amplify | None, FactorTable] = {}

        self._cases = [case for group in groups for case in group]
        self._options = [_Option(case, places) for case in self._cases for places in spans.get(case, [()])]
        loaded = [arrangement.part(case, places) if places else case for case, places in self._options]
        self.columns = np.array([linear.cases[case] for case in loaded], int)
        self.case_of = np.array([self._cases.index(option.case) for option in self._options], int)
        self.of_case = (self.case_of == np.arange(len(self._cases))[:, None]).astype(np.float32)
        """By case and option."""
        self._parts = self.of_case.sum(axis=1, keepdims=True)
        word, bit = np.divmod(np.arange(len(self._options)), _WORD)
        self._bits = ((word == np.arange(word.max(initial=0), -1, -1)[:, None]) * 2**bit).astype(np.float32)
        """Packs the options that act into a few whole numbers, of which the first has the last options."""

        limits = np.cumsum([0, *map(len, groups)]).tolist()
        self.exclusive = [slice(first, last) for first, last in pairwise(limits) if last - first > 1]
        """The groups of cases, of which one acts at a time."""
        group_of = np.repeat(np.arange(len(groups)), np.diff(limits))[self.case_of]
        self.rivals = (group_of[:, None] == group_of) & (self.case_of[:, None] != self.case_of)
        moving = [number for number, case in enumerate(self._cases) if combiner.kinds[case].moving]
        self.stops = [np.flatnonzero(self.case_of == number) for number in moving]
        """The options of each moving case, of which one acts at a time."""
        for stops in self.stops:
            self.rivals[np.ix_(stops, stops)] = stops[:, None] != stops

        self.is_own = np.array([family.own_name is not None for family in self.families])
        self.leading = self._by_case(lambda family: family.leading)
        self.needs_no_lead = np.array([not family.leading for family in self.families])
        self._one_of = (self.leading | self.needs_no_lead[:, None])[:, self.case_of].T.astype(np.float32)
        """By option and family: those of which one must act, unless the family stands alone."""
        has_permanent = np.array([family.permanent is not None for family in self.families])
        self._stands_alone = self.needs_no_lead & (self.is_own | has_permanent)
        self._needed = self._by_case(lambda family: tuple(family.offered) if family.own_name is not None else ())

        self.rank = np.array([combiner.rank(case) for case in self._cases], int)
        """By case: the place of its duration among the durations."""
        self.distinct_ranks = np.array(sorted({0, *self.rank.tolist()}))
        self._as_short_as = (self.rank[self.case_of] > np.arange(self.rank.max(initial=0))[:, None]).astype(np.float32)
        self._least_rank = np.array(
            [max((combiner.rank(c) for c, f in each.fixed.items() if f), default=0) for each in self.families]
        )
        tight = [arrangement.tight(case) if self.can_be_tight else case for case in linear.cases]
        self.tight_columns = np.array([linear.cases[case] if case else -1 for case in tight], int)
        """By case's column: the one that acts in its stead with tight joints, or -1."""

    def _by_case(self, chosen: Callable[[Family], Sequence[str]]) -> Array:
        table = [[case in own for case in self._cases] for own in map(chosen, self.families)]
        return np.array(table, bool).reshape(len(self.families), -1)

    def factors(self, amplify: Amplify | None) -> FactorTable:
        if amplify not in self._tables:
            changed = amplify or dict
            fixed = self.linear.on_cases([changed(family.fixed) for family in self.families])
            offered = [changed(family.offered) for family in self.families]
            table = [[factors.get(case, 0.0) for case in self._cases] for factors in offered]
            shares = self.linear.with_slips(fixed[:1])[0, fixed.shape[1] :]
            slip_states = np.array([0 * shares, shares, -shares] if shares.any() else [shares])
            self._tables[amplify] = FactorTable(fixed, np.array(table).reshape(len(fixed), -1), slip_states)
        return self._tables[amplify]

    def ranks(self, trials: Trials) -> Array:
        """That of each one's shortest action."""
        of_options = (self._as_short_as @ trials.acting.T.astype(np.float32) > 0).sum(axis=0)
        return np.maximum(of_options, self._least_rank[trials.family])

    def is_led(self, trials: Trials) -> Array:
        """Whether one of its family's leading cases acts, or any case if the family has none."""
        by_family = trials.acting.astype(np.float32) @ self._one_of
        return by_family.take(np.arange(0, by_family.size, len(self.families)) + trials.family) > 0

    def allowed(self, trials: Trials) -> Array:
        family = trials.family
        allowed = self.is_led(trials) | self._stands_alone[family]
        if self._needed.any():
            allowed &= ((trials.acting @ self.of_case.T > 0) | ~self._needed[family]).all(axis=1)
        return allowed

    def _partly(self, acting: Array) -> Array:
        """By case and row: whether it acts, but not on all its spans. `acting` is by option and row."""
        parts = self.of_case @ acting
        return (parts > 0) & (parts < self._parts)

    def distinct(self, trials: Trials, group: Array) -> Trials:
        """The allowed ones once each, by the group of their sites, and within it in the order that settles ties."""
        acting = trials.acting.T.astype(np.float32)
        words = (self._bits @ acting).astype(int)
        cases_in_part = self._partly(acting).sum(axis=0)
        rows = distinct_rows([group[trials.site], trials.tight, cases_in_part, *words, trials.family, trials.site])
        return trials.take(rows[self.allowed(trials)[rows]])

    def choices(self, trials: Trials) -> Iterator[Choice]:
        by_row = trials.family, trials.acting, trials.tight, self._partly(trials.acting.T).T
        for family, acting, tight, partly in zip(*(each.tolist() for each in by_row), strict=True):
            options = list(compress(self._options, acting))
            spans = {
                case: tuple(option.places for option in options if option.case == case)
                for case in compress(self._cases, partly)
            }
            yield Choice(self.families[family], tuple(dict.fromkeys(option.case for option in options)), spans, tight)
