"""Branch and bound, for formulas that grow with their fields.

A node of the tree is a set of combinations of one subfamily, on one stretch of a site. Each field is bounded by itself,
and the formulas at those bounds are the node's upper bound. One of its combinations is evaluated, and may become
the incumbent. A node whose bound is no higher than the incumbent is pruned, and any other is branched. Many nodes take
each step together.
"""

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from trussfe.solver.search.bounds import ROUND_OFF, InfluenceTable, LoadResponse
from trussfe.solver.search.enumeration import enumerate_subfamily
from trussfe.solver.search.incumbents import PARTS, SHORTEST, Incumbents
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.space import Candidates, SearchSpace, distinct

Array = np.ndarray
_PENALTY = np.array([-np.inf, 0.0])
"""The term that is added to the gain of an option that is excluded, and of one that is allowed."""
_SHORT_PIECES = 20
"""The number of sites from which a group's pieces are so short that they start whole."""
_MOST_ENUMERATED = 200_000
"""The most combinations of one subfamily that are ever enumerated."""
# Work is counted in the entries of a step's largest arrays, so that one input always goes the same way.
MOST_WORK = 400_000_000
"""The work, of some seconds, after which the search stops with a gap left open."""
_AT_ONCE = 400_000
_FEW_NODES = 60
_MOST_BRANCHINGS = 3
# The work of enumeration: for a subfamily, for each of its combinations, and for each value of a field.
_SUBFAMILY_COST = 100_000
_COMBINATION_COST = 50
_VALUE_COST = 0.15


class _Nodes(NamedTuple):
    """Nodes of the search tree, along the last axis of each array."""

    site: Array
    subfamily: Array
    ends: Array
    """The start and the stop of the stretch, from 0 to 1 along its site."""
    bulge: Array
    """A bound on each field's rise above a straight line: see `InfluenceTable.most`."""
    allowed: Array
    """Whether each option is still allowed."""
    bound: Array
    """The upper bound on each formula."""

    def take(self, rows: Array) -> "_Nodes":
        return _Nodes(*[each.take(rows, axis=-1) for each in self])

    def where(self, kept: Array) -> "_Nodes":
        return self.take(kept.nonzero()[0])

    @staticmethod
    def joined(parts: Sequence["_Nodes"]) -> "_Nodes":
        return _Nodes(*[np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)])


def _slack_by_decision(spreads: Array, slack: Array) -> Array:
    """Share each slip's `slack` among the decisions that leave its force open, by driver, decision and row.

    Each slip also bears on the others, so every driver takes a little.
    """
    of_drivers = np.zeros(spreads.shape[::2]) + 0.01 * slack.sum(axis=0)
    of_drivers[: len(slack)] += slack
    return spreads * (of_drivers / (spreads.sum(axis=1) + 1e-300))[:, None]


class BranchAndBound:
    """The search for the maxima of one measure. There is a response for each of its terms."""

    def __init__(self, space: SearchSpace, measure: Measure, responses: Sequence[LoadResponse]) -> None:
        self._space = space
        self._responses = responses
        self._incumbents = Incumbents(space, measure)
        self._tables = [InfluenceTable(*pair) for pair in zip(responses, self._incumbents.influences, strict=True)]
        self._slipping = [each for each in self._tables if each.response.work is not None]
        self._noise = ROUND_OFF * np.abs(self._incumbents.influences[0]).max(axis=(1, 2, 3)) + 1e-300

    def _roots(self) -> _Nodes:
        """Make the root nodes: each subfamily whole, on each stretch of each site."""
        space, incumbents = self._space, self._incumbents
        subfamilies = np.flatnonzero(space.is_widest | incumbents.has_score)
        sites = len(incumbents.group)
        parts = PARTS if incumbents.powers > 1 and sites < _SHORT_PIECES * (incumbents.group.max() + 1) else 1
        cuts = np.linspace(0, 1, parts + 1)
        terms = [each.most(subfamilies, cuts) for each in self._tables]
        most, bulge = (reduce(add, each) for each in zip(*terms, strict=True))
        fields = np.moveaxis(np.maximum(most[:-1], most[1:]) + bulge / parts**2, 0, -1).reshape(len(bulge), -1)
        number, site, part = np.indices((len(subfamilies), sites, parts)).reshape(3, -1)
        subfamily = subfamilies[number]
        ends = np.array([cuts[part], cuts[part + 1]])
        bound = incumbents.bound(site, fields, space.rank[subfamily], ends)
        bulge = bulge.reshape(len(bulge), -1).repeat(parts, axis=1)
        return _Nodes(site, subfamily, ends, bulge, np.zeros((0, len(site)), bool), bound)

    def _with_options(self, roots: _Nodes) -> _Nodes:
        """Give root nodes their options, which waits until they are needed, as most never are."""
        return roots._replace(allowed=self._space.allowed.take(roots.subfamily, axis=1))

    def _pruned(self, nodes: _Nodes) -> _Nodes:
        """Drop the nodes whose bounds cannot beat the incumbents."""
        return nodes.where(self._incumbents.is_open(nodes.site, nodes.bound))

    def _step(self, nodes: _Nodes) -> list[_Nodes]:
        """Bound each node, evaluate one of its combinations, and return the children of those that stay open."""
        space, incumbents = self._space, self._incumbents
        site, subfamily, ends, bulge, allowed, _ = nodes

        # Bound: each decision takes its worst option, and each slip its worst share.
        penalty = _PENALTY.take(allowed.view(np.uint8))
        fixed = reduce(add, (each.fixed(site, subfamily, ends) for each in self._tables))
        gains = reduce(add, (each.gains(site, subfamily, ends) for each in self._tables))
        by_decision = space.highest(gains + penalty)
        at_ends = fixed + by_decision.sum(axis=2)
        first, alike = distinct(subfamily, allowed) if self._slipping else (site, site)
        shares = [each.response.shares(subfamily[first], penalty[:, first]) for each in self._slipping]
        slips = [each.slips(site, ends) for each in self._slipping]
        most_of_slips = []
        for each, own in zip(slips, shares, strict=True):
            most_of_slips.append(np.maximum(each * own.least.take(alike, axis=1), each * own.most.take(alike, axis=1)))
            at_ends += most_of_slips[-1].sum(axis=2)
        reach = at_ends.max(axis=0) + bulge * (ends[1] - ends[0]) ** 2
        bound = incumbents.bound(site, reach, space.rank[subfamily], ends)
        rows = np.flatnonzero(incumbents.is_open(site, bound))
        if not len(rows):
            return []

        # Evaluate the combination that makes the sum of the fields greatest, at the end where that can be greater.
        end = at_ends.sum(axis=1).argmax(axis=0)[rows]

        def there(values: Array) -> Array:
            both = values.take(rows, axis=-1)
            return both[0] if len(both) == 1 else np.where(end, both[1], both[0])

        nodes = nodes._replace(bound=bound).take(rows)
        gains = there(gains)
        total_gains = gains.sum(axis=0) + penalty.take(rows, axis=1)
        candidates = space.greedy(nodes.subfamily, total_gains, self._noise[nodes.site])
        gained = gains[:, candidates.chosen, np.arange(len(rows))]
        taken_up = [each.response.taken_up(candidates) for each in self._slipping]
        of_slips = [there(own) * share for own, share in zip(slips, taken_up, strict=True)]
        fields = there(fixed) + gained.sum(axis=1) + sum(each.sum(axis=1) for each in of_slips)
        values = incumbents.values(nodes.site, fields, space.ranks(candidates), ends[end, rows][None])
        incumbents.update(nodes.site, values, candidates)
        kept = np.flatnonzero(incumbents.is_open(nodes.site, nodes.bound))
        if not len(kept):
            return []

        # Branch on whatever keeps the bound above the candidate.
        keys = [gains.take(kept, axis=2)]
        slack = [(there(by_decision) - gained).take(kept, axis=2)]
        alike = alike[rows[kept]]
        for own, most, real in zip(shares, most_of_slips, of_slips, strict=True):
            keys.append(own.drivers.take(alike, axis=2))
            slack.append(_slack_by_decision(own.spreads.take(alike, axis=2), (there(most) - real).sum(axis=0)[:, kept]))
        along = (reach[:, rows] - there(at_ends)).sum(axis=0)[kept]
        return [self._branched(nodes.take(kept), np.concatenate(keys), np.concatenate(slack), along)]

    def _branched(self, nodes: _Nodes, keys: Array, slack: Array, along: Array) -> _Nodes:
        """Branch each node on its stretch or on one decision, whichever has more slack.

        The options are halved by one of `keys`, which is by key, option and row. `slack` is by key, decision and row,
        and `along` is the stretch's slack.
        """
        is_long = (nodes.ends[1] - nodes.ends[0] > SHORTEST) & (self._incumbents.powers > 1)
        by_decision = slack.sum(axis=0)
        by_decision *= by_decision > self._noise[nodes.site] / 2
        along = np.where(is_long, np.maximum(along, 1e-300), 0.0)
        parent = np.flatnonzero(is_long | by_decision.any(axis=0))
        ends, allowed = nodes.ends[:, parent], nodes.allowed[:, parent]
        # A step of few nodes takes as long as one of a hundred, so those are branched more than once.
        for _ in range(_MOST_BRANCHINGS):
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
            inside = (self._space.decision[:, None] == decision[rows]) & whole
            low = np.where(inside, key, np.inf).min(axis=0)
            high = np.where(inside, key, -np.inf).max(axis=0)
            upper = (key > (low + high) / 2) | (key == high)

            left = np.flatnonzero((~is_cut & (most == 0))[parent])
            ends = np.hstack([parts, ends[:, np.concatenate([halved, halved, left])]])
            allowed = np.hstack(
                [allowed[:, cut], whole & (upper | ~inside), whole & ~(upper & inside), allowed[:, left]]
            )
            parent = parent[np.concatenate([cut, halved, halved, left])]
            if len(parent) > _FEW_NODES:
                break
            by_decision[decision, np.arange(len(decision))] *= is_cut
            along = np.where(is_cut, along / PARTS, along)
        nodes = nodes.take(parent)._replace(ends=ends, allowed=allowed)
        return nodes.where(self._space.has_combinations(nodes.subfamily, allowed))

    def _priorities(self, nodes: _Nodes) -> Array:
        """Rank the nodes within each group for a best-first search, by their gaps."""
        group = self._incumbents.group[nodes.site]
        order = np.argsort(2 * group - self._incumbents.gaps(nodes.site, nodes.bound).clip(0, 1))
        priorities = np.empty(len(order), int)
        priorities[order] = np.arange(len(order)) - group[order].searchsorted(group[order])
        return priorities

    def _enumeration_costs(self, roots: _Nodes) -> Array:
        """The work of enumerating each subfamily. It is enumerated once its nodes have taken as much."""
        counts = self._space.counts
        values = self._incumbents.powers * len(roots.bulge) * np.bincount(roots.subfamily, minlength=len(counts))
        each = _VALUE_COST * values + _COMBINATION_COST * ~self._responses[0].is_enumerated
        return np.where(counts <= _MOST_ENUMERATED, _SUBFAMILY_COST + counts * each, np.inf)

    def search(self) -> tuple[Candidates, float]:
        """Find the combinations that give each group its highest value of each formula, and the optimality gap.

        The gap is the largest share of a bound that is above its incumbent, or 0 if none is.
        """
        incumbents = self._incumbents
        roots = self._roots()
        incumbents.start(len(roots.bound))
        # The highest root of each formula goes first, and its candidate rules out most of the others.
        first = np.unique(incumbents.improvements(roots.site, roots.bound)[1])
        parts = self._step(self._with_options(roots.take(first))) if len(first) else []
        waiting = incumbents.is_open(roots.site, roots.bound)
        open_roots = roots.where(waiting)
        waiting[first] = False
        nodes = _Nodes.joined([self._with_options(roots.where(waiting)), *parts])

        size = len(self._space.decision) * (incumbents.powers * len(roots.bulge) + 5) * len(self._tables)
        at_once = max(_AT_ONCE // size, 200)
        budget = self._enumeration_costs(open_roots)
        work = 0
        while len(nodes.site) and work < MOST_WORK:
            spent = np.flatnonzero(budget < size * np.bincount(nodes.subfamily, minlength=len(budget)))
            for subfamily in spent.tolist():
                own = self._pruned(open_roots.where(open_roots.subfamily == subfamily))
                if len(own.site):
                    enumerate_subfamily(incumbents, self._responses, subfamily, own.site, own.ends)
            if len(spent):
                nodes = self._pruned(nodes.where(~np.isin(nodes.subfamily, spent)))
                continue
            later = nodes.take(np.arange(0))
            if len(nodes.site) > at_once:
                order = np.argpartition(self._priorities(nodes), at_once)
                later = nodes.take(order[at_once:])
                nodes = nodes.take(np.sort(order[:at_once]))
            budget -= size * np.bincount(nodes.subfamily, minlength=len(budget))
            work += size * len(nodes.site) + later.allowed.size
            nodes = self._pruned(_Nodes.joined([*self._step(nodes), later]))
        return incumbents.candidates, float(incumbents.gaps(nodes.site, nodes.bound).max(initial=0.0))
