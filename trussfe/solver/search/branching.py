"""Branch and bound, for formulas that grow with their fields.

A branch is a set of combinations of one offer, on one stretch of a site. Each field is bounded by itself, and the
formulas at those bounds bound the branch. One of its combinations is tried, and a branch whose bound is still above
the highest value so far is divided. Many branches take each step together.
"""

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from trussfe.solver.search.highest import PARTS, SHORTEST, Highest
from trussfe.solver.search.listing import try_all
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.options import Options, Trials, distinct
from trussfe.solver.search.sums import ROUND_OFF, LoadResponse, Sum

Array = np.ndarray
_BARRED = np.array([-np.inf, 0.0])
_SHORT_PIECES = 20
"""A group with this many sites has pieces so short that they start whole."""
MOST_LISTED = 200_000
"""The most combinations of one offer that are ever listed."""
# Work is counted in the entries of a step's largest arrays, so that one input always goes the same way.
MOST_WORK = 400_000_000
"""The work, of some seconds, after which the search stops with a gap left open."""
_AT_ONCE = 400_000
_FEW_BRANCHES = 60
_MOST_DIVISIONS = 3
_TO_LIST_AN_OFFER = 100_000
_TO_LIST_A_COMBINATION = 50
_TO_LIST_A_VALUE = 0.15


class Found(NamedTuple):
    trials: Trials
    shortfall: float
    """The optimality gap: the largest share of a bound that is above its incumbent, or 0 if none is."""


class _Branches(NamedTuple):
    """Nodes of the search tree, along the last axis of each array."""

    site: Array
    offer: Array
    ends: Array
    """The start and the stop of the stretch, from 0 to 1 along its site."""
    bulge: Array
    """A bound on each field's rise above a straight line: see `Sum.most`."""
    allowed: Array
    """Whether each option is still allowed."""
    bound: Array
    """The upper bound on each formula."""

    def take(self, rows: Array) -> "_Branches":
        return _Branches(*[each.take(rows, axis=-1) for each in self])

    def where(self, kept: Array) -> "_Branches":
        return self.take(kept.nonzero()[0])

    @staticmethod
    def joined(parts: Sequence["_Branches"]) -> "_Branches":
        return _Branches(*[np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)])


def _blame(spreads: Array, slack: Array) -> Array:
    """Share each slip's `slack` among the decisions that leave its force open, by driver, decision and row.

    Each slip also bears on the others, so every driver takes a little.
    """
    of_drivers = np.zeros(spreads.shape[::2]) + 0.01 * slack.sum(axis=0)
    of_drivers[: len(slack)] += slack
    return spreads * (of_drivers / (spreads.sum(axis=1) + 1e-300))[:, None]


class Tree:
    """The search for the maxima of one measure. There is a loading for each of its terms."""

    def __init__(self, options: Options, measure: Measure, loadings: Sequence[LoadResponse]) -> None:
        self._options = options
        self._loadings = loadings
        self._highest = Highest(options, measure)
        self._sums = [Sum(*pair) for pair in zip(loadings, self._highest.influences, strict=True)]
        self._slipping = [each for each in self._sums if each.loading.work is not None]
        self._noise = ROUND_OFF * np.abs(self._highest.influences[0]).max(axis=(1, 2, 3)) + 1e-300

    def _roots(self) -> _Branches:
        """Make the root nodes: each offer whole, on each stretch of each site."""
        options, highest = self._options, self._highest
        offers = np.flatnonzero(options.is_widest | highest.has_score)
        sites = len(highest.group)
        parts = PARTS if highest.powers > 1 and sites < _SHORT_PIECES * (highest.group.max() + 1) else 1
        cuts = np.linspace(0, 1, parts + 1)
        terms = [each.most(offers, cuts) for each in self._sums]
        most, bulge = (reduce(add, each) for each in zip(*terms, strict=True))
        fields = np.moveaxis(np.maximum(most[:-1], most[1:]) + bulge / parts**2, 0, -1).reshape(len(bulge), -1)
        number, site, part = np.indices((len(offers), sites, parts)).reshape(3, -1)
        offer = offers[number]
        ends = np.array([cuts[part], cuts[part + 1]])
        bound = highest.bound(site, fields, options.rank[offer], ends)
        bulge = bulge.reshape(len(bulge), -1).repeat(parts, axis=1)
        return _Branches(site, offer, ends, bulge, np.zeros((0, len(site)), bool), bound)

    def _whole(self, roots: _Branches) -> _Branches:
        """Give root nodes their options, which waits until they are needed, as most never are."""
        return roots._replace(allowed=self._options.allowed.take(roots.offer, axis=1))

    def _open(self, branches: _Branches) -> _Branches:
        """Drop the nodes whose bounds cannot beat the incumbents."""
        return branches.where(self._highest.is_open(branches.site, branches.bound))

    def _step(self, branches: _Branches) -> list[_Branches]:
        """Bound each node, evaluate one of its combinations, and return the children of those that stay open."""
        options, highest = self._options, self._highest
        site, offer, ends, bulge, allowed, _ = branches
        barred = _BARRED.take(allowed.view(np.uint8))
        fixed = reduce(add, (each.fixed(site, offer, ends) for each in self._sums))
        gains = reduce(add, (each.gains(site, offer, ends) for each in self._sums))
        by_decision = options.highest(gains + barred)
        at_ends = fixed + by_decision.sum(axis=2)
        first, alike = distinct(offer, allowed) if self._slipping else (site, site)
        shares = [each.loading.shares(offer[first], barred[:, first]) for each in self._slipping]
        slips = [each.slips(site, ends) for each in self._slipping]
        most_of_slips = []
        for each, own in zip(slips, shares, strict=True):
            most_of_slips.append(np.maximum(each * own.least.take(alike, axis=1), each * own.most.take(alike, axis=1)))
            at_ends += most_of_slips[-1].sum(axis=2)
        reach = at_ends.max(axis=0) + bulge * (ends[1] - ends[0]) ** 2
        bound = highest.bound(site, reach, options.rank[offer], ends)
        rows = np.flatnonzero(highest.is_open(site, bound))
        if not len(rows):
            return []

        # The trial is the combination that makes the sum of the fields greatest, at the end where that can be greater.
        end = at_ends.sum(axis=1).argmax(axis=0)[rows]

        def there(values: Array) -> Array:
            both = values.take(rows, axis=-1)
            return both[0] if len(both) == 1 else np.where(end, both[1], both[0])

        branches = branches._replace(bound=bound).take(rows)
        gains = there(gains)
        trials = options.best(branches.offer, gains.sum(axis=0) + barred.take(rows, axis=1), self._noise[branches.site])
        gained = gains[:, trials.picks, np.arange(len(rows))]
        of_slips = [there(own) * each.loading.taken_up(trials) for each, own in zip(self._slipping, slips, strict=True)]
        fields = there(fixed) + gained.sum(axis=1) + sum(each.sum(axis=1) for each in of_slips)
        values = highest.values(branches.site, fields, options.ranks(trials), ends[end, rows][None])
        highest.note(branches.site, values, trials)
        kept = np.flatnonzero(highest.is_open(branches.site, branches.bound))
        if not len(kept):
            return []

        # What keeps the bound above the trial tells where to divide.
        keys = [gains.take(kept, axis=2)]
        slack = [(there(by_decision) - gained).take(kept, axis=2)]
        alike = alike[rows[kept]]
        for own, most, real in zip(shares, most_of_slips, of_slips, strict=True):
            keys.append(own.drivers.take(alike, axis=2))
            slack.append(_blame(own.spreads.take(alike, axis=2), (there(most) - real).sum(axis=0)[:, kept]))
        along = (reach[:, rows] - there(at_ends)).sum(axis=0)[kept]
        return [self._divided(branches.take(kept), np.concatenate(keys), np.concatenate(slack), along)]

    def _divided(self, branches: _Branches, keys: Array, slack: Array, along: Array) -> _Branches:
        """Branch each node on its stretch or on one decision, whichever has more slack.

        The options are halved by one of `keys`.

        `keys` is by key, option and row, and `slack` by key, decision and row. `along` is the stretch's slack.
        """
        is_long = (branches.ends[1] - branches.ends[0] > SHORTEST) & (self._highest.powers > 1)
        by_decision = slack.sum(axis=0)
        by_decision *= by_decision > self._noise[branches.site] / 2
        along = np.where(is_long, np.maximum(along, 1e-300), 0.0)
        parent = np.flatnonzero(is_long | by_decision.any(axis=0))
        ends, allowed = branches.ends[:, parent], branches.allowed[:, parent]
        # A step of few branches takes as long as one of a hundred, so those are divided more than once.
        for _ in range(_MOST_DIVISIONS):
            decision = by_decision.argmax(axis=0)
            most = by_decision.max(axis=0)
            is_cut = along > most
            cut = np.flatnonzero(is_cut[parent]).repeat(PARTS)
            start, stop = ends[:, cut]
            parts = start + (stop - start) * (np.arange(len(cut)) % PARTS + np.arange(2)[:, None]) / PARTS

            halved = np.flatnonzero((~is_cut & (most > 0))[parent])
            rows = parent[halved]
            key = keys[slack[:, decision[rows], rows].argmax(axis=0), :, rows].T
            whole = allowed[:, halved]
            inside = (self._options.decision[:, None] == decision[rows]) & whole
            low = np.where(inside, key, np.inf).min(axis=0)
            high = np.where(inside, key, -np.inf).max(axis=0)
            upper = (key > (low + high) / 2) | (key == high)

            left = np.flatnonzero((~is_cut & (most == 0))[parent])
            ends = np.hstack([parts, ends[:, np.concatenate([halved, halved, left])]])
            allowed = np.hstack(
                [allowed[:, cut], whole & (upper | ~inside), whole & ~(upper & inside), allowed[:, left]]
            )
            parent = parent[np.concatenate([cut, halved, halved, left])]
            if len(parent) > _FEW_BRANCHES:
                break
            by_decision[decision, np.arange(len(decision))] *= is_cut
            along = np.where(is_cut, along / PARTS, along)
        branches = branches.take(parent)._replace(ends=ends, allowed=allowed)
        return branches.where(self._options.has_combinations(branches.offer, allowed))

    def _turns(self, branches: _Branches) -> Array:
        """Rank the nodes within each group for a best-first search, by their gaps."""
        group = self._highest.group[branches.site]
        order = np.argsort(2 * group - self._highest.excess(branches.site, branches.bound).clip(0, 1))
        turns = np.empty(len(order), int)
        turns[order] = np.arange(len(order)) - group[order].searchsorted(group[order])
        return turns

    def _patience(self, roots: _Branches) -> Array:
        """The work of enumerating each offer. It is listed once its branches have taken as much."""
        counts = self._options.counts
        values = self._highest.powers * len(roots.bulge) * np.bincount(roots.offer, minlength=len(counts))
        each = _TO_LIST_A_VALUE * values + _TO_LIST_A_COMBINATION * ~self._loadings[0].is_listed
        return np.where(counts <= MOST_LISTED, _TO_LIST_AN_OFFER + counts * each, np.inf)

    def search(self) -> Found:
        """Find the combinations that give each group its highest value of each formula."""
        highest = self._highest
        roots = self._roots()
        highest.start(len(roots.bound))
        # The highest root of each formula goes first, and its trial rules out most of the others.
        first = np.unique(highest.leaders(roots.site, roots.bound)[1])
        parts = self._step(self._whole(roots.take(first))) if len(first) else []
        waiting = highest.is_open(roots.site, roots.bound)
        still_open = roots.where(waiting)
        waiting[first] = False
        branches = _Branches.joined([self._whole(roots.where(waiting)), *parts])

        size = len(self._options.decision) * (highest.powers * len(roots.bulge) + 5) * len(self._sums)
        at_once = max(_AT_ONCE // size, 200)
        patience = self._patience(still_open)
        work = 0
        while len(branches.site) and work < MOST_WORK:
            spent = np.flatnonzero(patience < size * np.bincount(branches.offer, minlength=len(patience)))
            for offer in spent.tolist():
                own = self._open(still_open.where(still_open.offer == offer))
                if len(own.site):
                    try_all(highest, self._loadings, offer, own.site, own.ends)
            if len(spent):
                branches = self._open(branches.where(~np.isin(branches.offer, spent)))
                continue
            later = branches.take(np.arange(0))
            if len(branches.site) > at_once:
                order = np.argpartition(self._turns(branches), at_once)
                later = branches.take(order[at_once:])
                branches = branches.take(np.sort(order[:at_once]))
            patience -= size * np.bincount(branches.offer, minlength=len(patience))
            work += size * len(branches.site) + later.allowed.size
            branches = self._open(_Branches.joined([*self._step(branches), later]))
        return Found(highest.trials, float(highest.excess(branches.site, branches.bound).max(initial=0.0)))
