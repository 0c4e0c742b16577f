"""Finding the combinations that govern, without listing them all.

A section's forces are linear in the load cases, and a check's formula is convex in those forces. So the worst
combination is one that pushes them farthest in some direction, and for a given direction each case can be chosen by
itself. The best of those then climb, one case at a time, on the formula itself and with the slips as they really go.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.actions.combining import Choice, Combiner
from trussfe.actions.families import Family
from trussfe.actions.patterns import Places
from trussfe.solver.superposition import Factors, Superposition
from trussfe.solver.trials import NEGLIGIBLE, Trials, first_highest, is_new

Array = np.ndarray
_AT_ONCE = 2_000_000
_SLIP_MATTERS = 0.05
_WORTH_CLIMBING = 0.9
"""Of its group's highest score: a lower one cannot govern that group."""
_WORD = 50
"""A float holds this many bits exactly."""
_RUN = 9
"""Measures list the sites along a piece of a member in runs of this many."""
_NEARLY_STRAIGHT = 0.015
"""A parabola departs by this share of its height from the lines between such a run of sites."""


class Measure(NamedTuple):
    """Something to make as large as it gets. Its fields, such as N, V and M, are linear in the load at each site."""

    influence: Array
    """By site, field and column of the superposition."""
    group: Array
    """By site, rising from zero. Each group, such as a member, gets its own governing combinations."""
    directions: Array
    """By direction and field: those in which the fields are pushed."""
    score: Callable[[Array, Array, Array], Array] | None = None
    """From sites, their fields and the ranks of the load durations to values by formula and site.

    Without it, each direction is a formula of its own, and durations do not matter.
    """
    amplify: Callable[[Factors], Factors] | None = None
    """What becomes of a combination's factors, as with creep."""


class _Option(NamedTuple):
    """A variable case, or its part on one span."""

    case: str
    places: Places
    """Empty for the whole case."""
    column: int


def _telling_sites(measure: Measure) -> Array:
    """All but those in a run whose fields lie on the line between its ends, where a convex formula cannot peak.

    The stops of a moving load cut the members into many short pieces, which are like that.
    """
    count = len(measure.group) // _RUN * _RUN
    kept = np.ones(len(measure.group), bool)
    if count:
        runs = measure.influence[:count].reshape(-1, _RUN, *measure.influence.shape[1:])
        groups = measure.group[:count].reshape(-1, _RUN)
        _, starts, number = np.unique(measure.group, return_index=True, return_inverse=True)
        largest = np.maximum.reduceat(np.abs(measure.influence), starts)[number[:count:_RUN]]
        allowed = _NEARLY_STRAIGHT * largest + NEGLIGIBLE * largest.max()
        lines = np.linspace(runs[:, 0], runs[:, -1], _RUN, axis=1)
        straight = (np.abs(runs - lines).max(axis=1) <= allowed).all(axis=(1, 2)) & (groups[:, 0] == groups[:, -1])
        kept[:count].reshape(-1, _RUN)[straight, 1:-1] = False
    return np.flatnonzero(kept)


class Search:
    """Over the combinations of one limit state. `linear` has a column for each of the `spans`, and for tight joints."""

    def __init__(
        self, combiner: Combiner, spans: Mapping[str, list[Places]], linear: Superposition, state: str
    ) -> None:
        self._linear = linear
        self._families = combiner.families_of(state)
        self._tight = combiner.arrangement.slips
        arrangement = combiner.arrangement
        groups = combiner.families.groups
        self._cases = [case for group in groups for case in group]
        self._options = [
            _Option(case, places, linear.cases[arrangement.part(case, places) if places else case])
            for case in self._cases
            for places in spans.get(case, [()])
        ]
        self._columns = np.array([option.column for option in self._options], int)
        self._case_of = np.array([self._cases.index(option.case) for option in self._options], int)
        self._is_of_case = (self._case_of[:, None] == np.arange(len(self._cases))).astype(np.float32)
        word, bit = np.divmod(np.arange(len(self._options)), _WORD)
        self._bits = (word[:, None] == np.unique(word)) * 2.0 ** bit[:, None]
        """Packs the options that act into a few whole numbers."""
        self._onto_columns = np.eye(len(linear.cases))[self._columns]
        self._rank = np.array([combiner.rank(case) for case in self._cases], int)
        limits = np.cumsum([0, *map(len, groups)]).tolist()
        self._exclusive = [slice(first, last) for first, last in pairwise(limits) if last - first > 1]
        group_of = np.repeat(np.arange(len(groups)), np.diff(limits))[self._case_of]
        self._rivals = (group_of[:, None] == group_of) & (self._case_of[:, None] != self._case_of)
        moving = [number for number, case in enumerate(self._cases) if combiner.kinds[case].moving]
        self._stops = [np.flatnonzero(self._case_of == number) for number in moving]
        """The options of each moving case, of which one acts at a time."""
        for stops in self._stops:
            self._rivals[np.ix_(stops, stops)] = stops[:, None] != stops

        def by_case(chosen: Callable[[Family], Sequence[str]]) -> Array:
            table = [[case in chosen(family) for case in self._cases] for family in self._families]
            return np.array(table, bool).reshape(len(self._families), -1)

        self._leading = by_case(lambda family: family.leading)
        self._needs_no_lead = np.array([not family.leading for family in self._families])
        self._needed = by_case(lambda family: tuple(family.offered) if family.own_name is not None else ())
        self._is_own = np.array([family.own_name is not None for family in self._families])
        self._stands_alone = self._is_own | [family.permanent is not None for family in self._families]
        self._least_rank = np.array(
            [max((combiner.rank(c) for c, f in each.fixed.items() if f), default=0) for each in self._families]
        )
        self._tightened = np.zeros((len(linear.cases), len(linear.cases)))
        """Takes weights on the cases to those with tight joints."""
        for case, column in linear.cases.items() if self._tight else ():
            if instead := arrangement.tight(case):
                self._tightened[column, linear.cases[instead]] = 1.0

    def _factors(self, measure: Measure) -> tuple[Array, Array]:
        """By family: the weights on the cases that always act, and the factor of each variable case."""
        amplify = measure.amplify or (lambda factors: factors)
        fixed = self._linear.on_cases([amplify(family.fixed) for family in self._families])
        offered = [amplify(family.offered) for family in self._families]
        table = [[factors.get(case, 0.0) for case in self._cases] for factors in offered]
        return fixed, np.array(table).reshape(len(fixed), -1)

    def _slip_states(self, fixed: Array) -> Array:
        """Weights on the following slips: none, as the permanent load takes them up, and the other way."""
        shares = self._linear.with_slips(fixed[:1])[0, fixed.shape[1] :]
        return np.array([0 * shares, shares, -shares] if shares.any() else [shares])

    def _farthest(self, measure: Measure, sites: Array, fixed: Array, offered: Array) -> Iterator[Trials]:
        """For each group and direction: the combinations that go farthest, by family and load duration."""
        count = fixed.shape[1]
        group = measure.group[sites]
        response = measure.directions @ measure.influence[sites].T  # By column, direction and site.
        shape = response.shape[1:]
        response = response.reshape(len(response), -1)
        noise = NEGLIGIBLE * np.abs(response).max()
        helps = response[self._columns] > noise
        for stops in self._stops:
            helps[stops] &= np.arange(len(stops))[:, None] == response[self._columns[stops]].argmax(axis=0)
        gains = self._is_of_case.T @ (response[self._columns] * helps)
        slips = (self._slip_states(fixed) @ response[count:]).reshape(-1, 1, *shape)
        always = fixed @ response[:count]
        ranks = np.unique([0, *self._rank]) if measure.score else [self._rank.max(initial=0)]
        for rank in ranks:
            factors = offered * ((self._rank <= rank) | self._is_own[:, None])
            families = np.flatnonzero((factors * self._leading).any(axis=1) | self._needs_no_lead)
            factors = factors[families]
            alone = factors.copy()
            values = always[families]
            for cases in self._exclusive:
                alone[:, cases] = 0.0
                values = values + (factors[:, cases, None] * gains[cases]).max(axis=1)
            values = (values + alone @ gains).reshape(-1, *shape) + slips
            site = first_highest(values, group)
            reached = np.take_along_axis(values, site, axis=-1)
            # Slips can go any way, so a family stays in if with them it can pass the best one without.
            kept = reached >= reached[0].max(axis=0) - noise
            _, family, direction, _ = kept.nonzero()
            place = direction * len(sites) + site[kept]
            worth = factors[family] * gains[:, place].T
            chosen = worth > 0
            for cases in self._exclusive:
                first = (worth[:, cases] >= worth[:, cases].max(axis=1, keepdims=True) - noise).argmax(axis=1)
                chosen[:, cases] &= np.arange(cases.stop - cases.start) == first[:, None]
            acting = chosen[:, self._case_of] & helps[:, place].T
            self._lead(families[family], acting, response[:, place][self._columns].T)
            yield Trials(families[family], acting, np.zeros(len(family), bool), sites[site[kept]])

    def _lead(self, family: Array, acting: Array, response: Array) -> None:
        """Where no leading case helps, let the option that hinders least act, for it may turn the slips."""
        leading = self._leading[:, self._case_of][family]
        rows = np.flatnonzero(leading.any(axis=1) & ~(acting & leading).any(axis=1))
        if len(rows):
            options = np.where(leading[rows], response[rows], -np.inf).argmax(axis=1)
            acting[rows] &= ~self._rivals[options]
            acting[rows, options] = True

    def _allowed(self, family: Array, acts: Array) -> Array:
        """`acts` is by row and case."""
        led = (acts & self._leading[family]).any(axis=1) | self._needs_no_lead[family]
        whole = (acts | ~self._needed[family]).all(axis=1) if self._needed.any() else True
        return led & whole & (acts.any(axis=1) | self._stands_alone[family])

    def _distinct(self, trials: Trials, group: Array) -> Trials:
        """The allowed ones once each, by group, and within it in the order that settles ties."""
        parts = trials.acting.astype(np.float32) @ self._is_of_case
        partial = ((parts > 0) & (parts < self._is_of_case.sum(axis=0))).sum(axis=1)
        words = (trials.acting @ self._bits).astype(int).T
        standing = (2 * group[trials.site] + trials.tight) * (len(self._cases) + 1) + partial
        family_and_site = trials.family * len(group) + trials.site
        keys = np.vstack([family_and_site, words, standing])
        order = np.lexsort(keys)
        new = is_new(keys.take(order, axis=1)).any(axis=0)
        return trials.take(order[new & self._allowed(trials.family, parts > 0)[order]])

    def _scores(self, measure: Measure, trials: Trials, fixed: Array, offered: Array) -> Array:
        factors = offered[:, self._case_of].take(trials.family, axis=0)
        weights = fixed.take(trials.family, axis=0) + (factors * trials.acting) @ self._onto_columns
        weights[trials.tight] = weights[trials.tight] @ self._tightened
        influence = measure.influence.take(trials.site, axis=0)
        fields = np.einsum("rfc,rc->rf", influence, self._linear.with_slips(weights))
        if measure.score is None:
            return measure.directions @ fields.T
        ranks = (trials.acting * self._rank[self._case_of]).max(axis=1, initial=0)
        return measure.score(trials.site, fields, np.maximum(ranks, self._least_rank[trials.family]))

    def _worth_changing(self, measure: Measure, trials: Trials, fixed: Array, offered: Array) -> Array:
        """By row and option. Without a formula, a change gains only if it turns slips that outweigh it."""
        factors = offered[:, self._case_of].take(trials.family, axis=0)
        if measure.score:
            return factors > 0
        sizes = np.abs(measure.influence[trials.site])
        swing = 2 * sizes[:, :, fixed.shape[1] :].sum(axis=2, keepdims=True)
        return (factors > 0) & (sizes[:, :, self._columns] * factors[:, None] < swing).any(axis=1)

    def _likely_stops(self, measure: Measure, trials: Trials, stops: Array) -> Array:
        """By row and stop: the present one, those beside it, and those that push any field farthest either way."""
        present = trials.acting[:, stops]
        likely = present | np.roll(present, 1, axis=1) | np.roll(present, -1, axis=1)
        sites, row = np.unique(trials.site, return_inverse=True)
        influence = measure.influence[sites][:, :, self._columns[stops]]
        farthest = np.hstack([influence.argmax(axis=2), influence.argmin(axis=2)])
        np.put_along_axis(likely, farthest[row], True, axis=1)
        return likely

    def _changed(self, measure: Measure, trials: Trials, fixed: Array, offered: Array) -> tuple[Array, Trials]:
        """Each one with one option changed, and the row that it comes from."""
        worth = self._worth_changing(measure, trials, fixed, offered)
        for stops in self._stops:
            worth[:, stops] &= self._likely_stops(measure, trials, stops)
        rows, options = worth.nonzero()
        changed = trials.take(rows)
        changed.acting[:] &= ~self._rivals[options]
        changed.acting[np.arange(len(rows)), options] ^= True
        return rows, changed

    def _neighbours(self, measure: Measure, trials: Trials, fixed: Array, offered: Array) -> Trials:
        """Each one with one option changed, in each other family, and with its joints the other way."""
        _, changed = self._changed(measure, trials, fixed, offered)
        count = len(self._families)
        moved = trials.take(np.arange(len(trials.site)).repeat(count))
        moved = moved._replace(family=np.tile(np.arange(count), len(trials.site)))
        moved.acting[:] &= (offered > 0)[:, self._case_of][moved.family]
        # An own combination may hold cases that exclude each other in the code's.
        clashing = ((trials.acting @ self._rivals) & trials.acting).any(axis=1).repeat(count)
        moved = moved.take(~clashing | self._is_own[moved.family])
        return Trials.joined([changed, moved, trials._replace(tight=trials.tight ^ self._tight)])

    def _climb(self, measure: Measure, trials: Trials, fixed: Array, offered: Array) -> Iterator[Trials]:
        """Let each of them change an option at a time for as long as it gains, and give each step's gainers."""
        heights = self._scores(measure, trials, fixed, offered)
        formula = heights.argmax(axis=0)
        heights = heights.max(axis=0)
        while len(heights):
            parent, near = self._changed(measure, trials, fixed, offered)
            allowed = self._allowed(near.family, near.acting.astype(np.float32) @ self._is_of_case > 0)
            parent = parent[allowed]
            near = near.take(allowed)
            if not len(parent):
                return
            scores = self._scores(measure, near, fixed, offered)
            scores = scores.max(axis=0) if measure.score else scores[formula[parent], np.arange(len(parent))]
            best = first_highest(scores, parent)
            best = best[scores[best] > heights[parent[best]] + 10 * NEGLIGIBLE * np.abs(heights).max()]
            trials = near.take(best)
            heights = scores[best]
            formula = formula[parent[best]]
            yield trials

    def _other_peaks(self, measure: Measure, slipped: Trials, fixed: Array, offered: Array) -> list[Trials]:
        """Where slips matter, a score can peak in each family, at the load that just turns them."""
        group = measure.group[slipped.site]
        scores, tight = (
            self._scores(measure, each, fixed, offered).max(axis=0)
            for each in (slipped, slipped._replace(tight=~slipped.tight))
        )
        best, swing = np.zeros((2, group.max() + 1))
        np.maximum.at(best, group, np.maximum(scores, tight))
        np.maximum.at(swing, group, 2 * np.abs(scores - tight))
        rows = np.flatnonzero((swing > _SLIP_MATTERS * best)[group])
        if not len(rows):
            return []
        key = group[rows] * len(self._families) + slipped.family[rows]
        order = np.argsort(key, kind="stable")
        starts = rows[order][first_highest(scores[rows][order], key[order])]
        heavy = slipped.take(starts)
        light = self._on_one_span(measure, heavy)
        return [light, *self._climb(measure, Trials.joined([heavy, light]), fixed, offered)]

    def _on_one_span(self, measure: Measure, trials: Trials) -> Trials:
        """Those with a case on several spans, left on the one that tells most: a start from below the slips' turn."""
        sizes = np.abs(measure.influence[trials.site][:, :, self._columns]).sum(axis=1)
        acting = trials.acting.copy()
        for case in np.flatnonzero(self._is_of_case.sum(axis=0) > 1):
            options = np.flatnonzero(self._case_of == case)
            most = np.where(acting[:, options], sizes[:, options], -1.0).argmax(axis=1)
            acting[:, options] &= np.arange(len(options)) == most[:, None]
        return trials._replace(acting=acting).take((acting != trials.acting).any(axis=1))

    def _best(self, measure: Measure, sites: Array) -> Trials:
        fixed, offered = self._factors(measure)
        trials = self._distinct(Trials.joined(list(self._farthest(measure, sites, fixed, offered))), measure.group)
        if not len(trials.site):
            return trials
        following = self._linear.slip_work is not None
        if self._tight:
            peaks = self._other_peaks(measure, trials, fixed, offered) if following else []
            trials = self._distinct(
                Trials.joined([trials, trials._replace(tight=~trials.tight), *peaks]), measure.group
            )
        before = None
        while True:
            scores = self._scores(measure, trials, fixed, offered)
            rows = first_highest(scores, measure.group[trials.site])
            heights = np.take_along_axis(scores, rows, axis=1)
            climbing = heights >= _WORTH_CLIMBING * heights.max(axis=0) if measure.score else np.ones(rows.shape, bool)
            climbing &= heights != 0
            if before is not None:
                climbing &= heights > before + 10 * NEGLIGIBLE * np.abs(heights).max()
            if not (measure.score or following) or not climbing.any():
                return trials.take(np.unique(rows[heights > 0] if measure.score else rows))
            near = self._neighbours(measure, trials.take(np.unique(rows[climbing])), fixed, offered)
            trials = self._distinct(Trials.joined([trials.take(np.unique(rows)), near]), measure.group)
            before = heights

    def _choice(self, family: int, acting: Array, tight: bool) -> Choice:
        options = [option for option, acts in zip(self._options, acting, strict=True) if acts]
        parts = acting @ self._is_of_case
        partly = (parts > 0) & (parts < self._is_of_case.sum(axis=0))
        spans = {
            case: tuple(option.places for option in options if option.case == case)
            for case, part in zip(self._cases, partly, strict=True)
            if part
        }
        return Choice(self._families[family], tuple(dict.fromkeys(option.case for option in options)), spans, tight)

    def governing(self, measures: Sequence[Measure]) -> list[Choice]:
        """Those that give any group of any measure its highest value of any formula."""
        found = []
        for measure in measures:
            size = len(measure.directions) * max(measure.influence.shape[2], 3 * len(self._families))
            sites = _telling_sites(measure) if self._stops else np.arange(len(measure.group))
            starts = np.searchsorted(measure.group[sites], measure.group[sites])
            blocks = starts * size // _AT_ONCE
            found += [self._best(measure, sites[blocks == block]) for block in np.unique(blocks)]
        if not found:
            return []
        trials = Trials.joined(found)
        trials = self._distinct(trials._replace(site=0 * trials.site), np.zeros(1, int))
        return [self._choice(*each) for each in zip(trials.family, trials.acting, trials.tight.tolist(), strict=True)]
