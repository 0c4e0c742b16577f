"""The search space: a load combination is a subfamily, and one option of each decision.

A decision is whether one span is loaded, where a moving load stands, or which of some mutually exclusive cases acts.
A subfamily is a family of combinations, such as those with one leading action, narrowed to joints that are slipped or
tight, and to the cases that last at least so long.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, product, zip_longest
from typing import NamedTuple

import numpy as np

from trussfe.actions.combining import Combiner, Selection
from trussfe.actions.families import CombinationFamily
from trussfe.actions.patterns import Places
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.search.measures import Amplify

Array = np.ndarray


class _Option(NamedTuple):
    """A variable case or its part. The first option of each decision has no case, and loads nothing."""

    case: str = ""
    places: Places = ()
    """The places that are loaded, or none for the whole case."""


class _Subfamily(NamedTuple):
    """The combinations of one family with one state of the joints and one shortest load duration."""

    family: CombinationFamily
    cases: list[str]
    """The variable cases that may act."""
    forced: tuple[str, ...]
    """The offered cases that always act whole, in the user's own combination."""
    required: list[list[str]]
    """The constraints: one case of each list must act."""
    rank: int
    """The rank of the shortest load duration."""
    least_rank: int
    """The rank of the shortest duration among the cases that always act."""
    is_widest: bool
    """Whether no case is left out for its duration."""
    tight: bool = False


class Candidates(NamedTuple):
    """Candidate combinations, along the last axis."""

    subfamily: Array
    chosen: Array
    """The number of the option that is chosen, by decision."""

    def take(self, rows: Array) -> "Candidates":
        return Candidates(self.subfamily[rows], self.chosen[:, rows])

    @staticmethod
    def joined(parts: Sequence["Candidates"]) -> "Candidates":
        return Candidates(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def distinct(subfamily: Array, table: Array) -> tuple[Array, Array]:
    """The first row of each distinct pair of a subfamily and a column of `table`, and each row's number among those."""
    own = np.packbits(table, axis=0) if table.dtype == bool else table
    rows = np.ascontiguousarray(np.vstack([subfamily, own]).T, np.uint16)
    return np.unique(rows.view(f"V{rows[0].nbytes}").ravel(), return_index=True, return_inverse=True)[1:]


def _subfamilies(
    combiner: Combiner, spans: Mapping[str, list[Places]], family: CombinationFamily
) -> Iterator[_Subfamily]:
    """Yield a family's subfamilies with slipped joints, keeping a placed case apart from those that it excludes."""
    is_own = family.own_name is not None
    forced = tuple(case for case in family.offered if is_own and case not in spans)
    always = [*forced, *(case for case, factor in family.fixed.items() if factor)]
    least = max(map(combiner.rank, always), default=0)
    if is_own:
        placed = [case for case in family.offered if case in spans]
        rank = max([least, *map(combiner.rank, placed)])
        yield _Subfamily(family, placed, forced, [[case] for case in placed], rank, least, True)
        return
    alternatives = []
    for group in combiner.families.groups:
        offered = [case for case in group if case in family.offered]
        parts = [[case for case in offered if case not in spans], *([case] for case in offered if case in spans)]
        alternatives.append(list(filter(None, parts)) or [[]])
    for parts_taken in product(*alternatives):
        every = [case for part in parts_taken for case in part]
        ranks = sorted({least, *(max(least, combiner.rank(case)) for case in every)})
        for rank in ranks:
            cases = [case for case in every if combiner.rank(case) <= rank]
            required = [] if family.allows(()) else [[case for case in cases if family.allows((case,))]]
            if all(required):
                yield _Subfamily(family, cases, (), required, rank, least, rank == ranks[-1])


class SearchSpace:
    """The combinations of one limit state, as decisions and their options.

    Arrays by option have it as their last axis but one. The options of the spans come first: every span unloaded, and
    then every span loaded. The other decisions follow, each as a block.
    """

    def __init__(self, combiner: Combiner, spans: Mapping[str, list[Places]], state: str) -> None:
        self._arrangement = combiner.arrangement
        self._spans = spans
        slipped = [each for family in combiner.families_of(state) for each in _subfamilies(combiner, spans, family)]
        self._subfamilies = slipped + [each._replace(tight=True) for each in slipped if combiner.arrangement.slips]
        self.rank = np.array([subfamily.rank for subfamily in self._subfamilies], int)
        self.tight = np.array([subfamily.tight for subfamily in self._subfamilies], bool)
        self.is_widest = np.array([subfamily.is_widest for subfamily in self._subfamilies], bool)
        self._least_rank = np.array([subfamily.least_rank for subfamily in self._subfamilies], int)

        self._moving = [case for case in spans if combiner.kinds[case].moving]
        decisions = [[_Option(case, places)] for case in spans if case not in self._moving for places in spans[case]]
        decisions += [[_Option(case), *(_Option(case, stop) for stop in spans[case])] for case in self._moving]
        decisions += [[_Option(case) for case in group if case not in spans] for group in combiner.families.groups]
        single = [each[0] for each in decisions if len(each) == 1]
        several = [[_Option(), *each] for each in decisions if len(each) > 1] or ([] if single else [[_Option()]])
        self._options = [*[_Option()] * len(single), *single, *(option for each in several for option in each)]
        self._single = len(single)
        limits = np.cumsum([2 * len(single), *map(len, several)]).tolist()
        self._blocks = [slice(*pair) for pair in pairwise(limits)]
        self.nothing = np.array([*range(len(single)), *limits[:-1]], int)
        """The option of each decision that loads nothing."""
        of_blocks = [len(single) + number for number, each in enumerate(several) for _ in each]
        self.decision = np.array([*range(len(single)), *range(len(single)), *of_blocks], int)
        """The decision that each option belongs to."""
        self.is_placed = np.array([bool(option.places) for option in self._options])
        self._option_rank = np.array([combiner.rank(option.case) for option in self._options], int)

        self._cases = list(dict.fromkeys(option.case for option in self._options))
        self._case_of = np.array([self._cases.index(option.case) for option in self._options], int)
        self.allowed = self._by_option([["", *subfamily.cases] for subfamily in self._subfamilies])
        """Whether an option may be chosen, by option and subfamily."""
        required = zip_longest(*(each.required for each in self._subfamilies), fillvalue=())
        self._constraints = [self._by_option(cases) for cases in required]
        for constraint in self._constraints:
            in_decision = self.highest(constraint)
            self.allowed &= constraint | ~(in_decision & (in_decision.sum(axis=0) == 1))[self.decision]

    def _by_option(self, cases: Sequence[Sequence[str]]) -> Array:
        table = [[case in own for case in self._cases] for own in map(set, cases)]
        return np.array(table, bool).reshape(-1, len(self._cases)).T[self._case_of]

    def columns(self, linear: Superposition) -> Array:
        """The column of `linear` for each option, with joints slipped and then tight, or -1 if it loads nothing."""
        arrangement = self._arrangement
        slipped = [arrangement.part(case, places) if places else case for case, places in self._options]
        tight = [case and arrangement.tight(case) for case in slipped]
        return np.array([[linear.cases[case] if case else -1 for case in each] for each in (slipped, tight)]).T

    def weights(self, linear: Superposition, amplify: Amplify | None) -> tuple[Array, Array]:
        """The weights that always act, by subfamily and case's column; and the factors, by option and subfamily."""
        families = {id(subfamily.family): subfamily.family for subfamily in self._subfamilies}
        by_family = {key: (amplify or dict)({**family.fixed, **family.offered}) for key, family in families.items()}
        fixed = []
        offered = []
        for subfamily in self._subfamilies:
            factors = by_family[id(subfamily.family)]
            own = {case: factors.get(case, 0.0) for case in (*subfamily.family.fixed, *subfamily.forced)}
            if subfamily.tight:
                own = {instead: f for case, f in own.items() if (instead := self._arrangement.tight(case))}
            fixed.append(own)
            offered.append([factors.get(case, 0.0) for case in self._cases])
        return linear.on_cases(fixed), np.array(offered).T[self._case_of] * self.allowed

    def highest(self, values: Array) -> Array:
        """Reduce values by option to the highest of each decision."""
        count = self._single
        found = np.empty((*values.shape[:-2], len(self.nothing), values.shape[-1]), values.dtype)
        np.maximum(values[..., :count, :], values[..., count : 2 * count, :], out=found[..., :count, :])
        for number, block in enumerate(self._blocks, count):
            np.maximum.reduce(values[..., block, :], axis=-2, out=found[..., number, :])
        return found

    def most_by_subfamily(self, factors: Array, values: Array) -> Array:
        """Bound the sum of the options that act, by subfamily and point. `values` is by option and point."""
        loaded = slice(self._single, 2 * self._single)
        found = factors[loaded].T @ np.maximum(values[loaded], 0.0)
        for block in self._blocks:
            alike: dict[bytes, list[int]] = {}
            for subfamily, own in enumerate(factors[block].T):
                alike.setdefault(own.tobytes(), []).append(subfamily)
            for subfamilies in alike.values():
                found[subfamilies] += (factors[block, subfamilies[0], None] * values[block]).max(axis=0)
        return found

    def greedy(self, subfamily: Array, gains: Array, noise: Array) -> Candidates:
        """Choose the combinations that gain most. `gains` is by option and row, and -inf for an excluded option."""
        count = self._single
        chosen = np.empty((len(self.nothing), len(subfamily)), int)
        chosen[:count] = self.nothing[:count, None] + count * (gains[count : 2 * count] > gains[:count] + noise)
        top = self.highest(gains)
        for number, block in enumerate(self._blocks, count):
            chosen[number] = block.start + (gains[block] >= top[number] - noise).argmax(axis=0)
        for constraint in self._constraints:
            rows = np.flatnonzero(~self._meets(constraint, Candidates(subfamily, chosen)))
            if len(rows):
                loss = np.where(constraint[:, subfamily[rows]], top[:, rows][self.decision] - gains[:, rows], np.inf)
                option = loss.argmin(axis=0)
                chosen[self.decision[option], rows] = option
        return Candidates(subfamily, chosen)

    def _meets(self, constraint: Array, candidates: Candidates) -> Array:
        subfamily, chosen = candidates
        return constraint[chosen, subfamily].any(axis=0) | ~constraint.any(axis=0).take(subfamily)

    def is_feasible(self, candidates: Candidates) -> Array:
        """Whether each candidate meets the constraints of its subfamily."""
        valid = self.allowed[candidates.chosen, candidates.subfamily].all(axis=0)
        for constraint in self._constraints:
            valid &= self._meets(constraint, candidates)
        return valid

    def has_combinations(self, subfamily: Array, allowed: Array) -> Array:
        """Whether the options that are `allowed`, by option and row, leave a leading case to act."""
        found = np.ones(len(subfamily), bool)
        for constraint in self._constraints:
            is_free = ~constraint.any(axis=0).take(subfamily)
            found &= is_free | (constraint.take(subfamily, axis=1) & allowed).any(axis=0)
        return found

    def ranks(self, candidates: Candidates) -> Array:
        """The rank of the shortest load duration in each candidate."""
        return np.maximum(self._option_rank[candidates.chosen].max(axis=0), self._least_rank[candidates.subfamily])

    @cached_property
    def _of_decisions(self) -> Array:
        return self.decision == np.arange(len(self.nothing))[:, None]

    @cached_property
    def counts(self) -> Array:
        """The approximate number of combinations in each subfamily."""
        return (self._of_decisions.astype(float) @ self.allowed).prod(axis=0)

    def enumerated(self, subfamily: int) -> Candidates:
        """All the combinations of one subfamily."""
        own = [np.flatnonzero(each) for each in self._of_decisions & self.allowed[:, subfamily]]
        chosen = np.zeros((0, 1), int)
        for each in own:
            chosen = np.vstack([np.tile(chosen, len(each)), each.repeat(chosen.shape[1])])
        candidates = Candidates(np.full(chosen.shape[1], subfamily), chosen)
        return candidates.take(self.is_feasible(candidates))

    def every(self, most: float) -> Candidates | None:
        """All the combinations, unless they are more than `most`."""
        subfamilies = np.flatnonzero(self.is_widest)
        if self.counts[subfamilies].sum() > most:
            return None
        return Candidates.joined([self.enumerated(each) for each in subfamilies.tolist()])

    def selections(self, candidates: Candidates) -> list[Selection]:
        """List the distinct combinations, the plainest first, as a verdict names the first of equals."""
        found = {}
        pairs = zip(candidates.subfamily.tolist(), map(tuple, candidates.chosen.T.tolist()), strict=True)
        for number, chosen in dict.fromkeys(pairs):
            subfamily = self._subfamilies[number]
            places: dict[str, list[Places]] = {case: [] for case in subfamily.forced}
            for case, own in map(self._options.__getitem__, chosen):
                if case:
                    places.setdefault(case, []).extend([own] if own else [])
            spans = {case: tuple(own) for case, own in places.items() if 0 < len(own) < len(self._spans[case])}
            order = subfamily.tight, len(spans), len(places), chosen[::-1], number
            found[order] = Selection(subfamily.family, tuple(places), spans, subfamily.tight)
        once = {(id(each.family), each.tight, order[3]): each for order, each in sorted(found.items())}
        return list(once.values())
