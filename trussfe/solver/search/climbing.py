"""From the combinations that go farthest to those that govern."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.actions.combining import Choice
from trussfe.solver.search.farthest import farthest, size_per_site
from trussfe.solver.search.measures import Measure, Sought, telling_sites
from trussfe.solver.search.options import Options
from trussfe.solver.search.trials import Trials, first_highest

Array = np.ndarray
_AT_ONCE = 2_000_000
_SLIP_MATTERS = 0.05
_WORTH_CLIMBING = 0.9
"""Of its group's highest score: a lower one cannot govern that group."""


class _Climb:
    """That of some measures together."""

    def __init__(self, options: Options, measures: Sequence[Measure]) -> None:
        self._options = options
        self._sought = Sought(options, measures)
        self._group = self._sought.group

    def _starts(self) -> Trials:
        found = [farthest(self._options, measure) for measure in self._sought.measures]
        numbered = zip(found, self._sought.first_sites, strict=False)
        return self._distinct(*(trials._replace(site=first + trials.site) for trials, first in numbered))

    def _distinct(self, *parts: Trials) -> Trials:
        return self._options.distinct(Trials.joined(parts), self._group)

    def _changed(self, trials: Trials) -> tuple[Array, Trials]:
        """Each one with one option changed, and the row that it comes from."""
        factors = self._sought.offered(trials)
        worth = (factors > 0) & (factors < self._sought.worth_changing_below.take(trials.site, axis=0))
        for stops in self._options.stops:
            # A moving load may leave its stop, or go to one beside it, or to one that pushes a field farthest.
            present = trials.acting[:, stops]
            beside = np.roll(present, 1, axis=1) | np.roll(present, -1, axis=1)
            worth[:, stops] &= present | beside | self._sought.farthest_stops[trials.site[:, None], stops]
        rows, options = worth.nonzero()
        changed = trials.take(rows)
        changed.acting[:] &= (~self._options.rivals).take(options, axis=0)
        changed.acting[np.arange(len(rows)), options] ^= True
        return rows, changed

    def _neighbours(self, trials: Trials) -> list[Trials]:
        """Each one with one option changed, in each other family, and with its joints the other way."""
        options = self._options
        _, changed = self._changed(trials)
        count = len(options.families)
        moved = trials.take(np.arange(len(trials.site)).repeat(count))
        moved = moved._replace(family=np.tile(np.arange(count), len(trials.site)))
        moved.acting[:] &= self._sought.offered(moved) > 0
        # An own combination may hold cases that exclude each other in the code's.
        clashing = ((trials.acting @ options.rivals) & trials.acting).any(axis=1).repeat(count)
        moved = moved.where(~clashing | options.is_own[moved.family])
        return [changed, moved, trials._replace(tight=trials.tight ^ options.can_be_tight)]

    def _ascend(self, trials: Trials) -> Iterator[Trials]:
        """Let each of them change an option at a time for as long as it gains, and give each step's gainers."""
        sought = self._sought
        heights = sought.scores(trials)
        # With a score, any formula counts. Otherwise each keeps to the direction in which it is highest.
        formula = np.where(sought.has_score[trials.site], -1, heights.argmax(axis=0))
        heights = heights.max(axis=0)
        trodden: set[bytes] = set()
        while len(heights):
            rows = _untrodden(trials, formula, trodden)
            parent, near = self._changed(trials.take(rows))
            allowed = self._options.allowed(near).nonzero()[0]
            if not len(allowed):
                return
            parent = rows[parent[allowed]]
            near = near.take(allowed)
            scores = sought.scores(near)
            own = formula[parent]
            scores = np.where(own < 0, scores.max(axis=0), scores[own, np.arange(len(own))])
            best = first_highest(scores, parent)
            best = best[scores[best] > (heights + sought.round_off(trials.site, heights))[parent[best]]]
            trials = near.take(best)
            heights = scores[best]
            formula = own[best]
            yield trials

    def _on_one_span(self, trials: Trials) -> Trials:
        """Those with a case on several spans, left on the one that tells most: a start from below the slips' turn."""
        sizes = self._sought.sizes[trials.site]
        acting = trials.acting.copy()
        for of_case in self._options.of_case:
            options = of_case.nonzero()[0]
            if len(options) > 1:
                most = np.where(acting[:, options], sizes[:, options], -1.0).argmax(axis=1)
                acting[:, options] &= np.arange(len(options)) == most[:, None]
        return trials._replace(acting=acting).where((acting != trials.acting).any(axis=1))

    def _other_peaks(self, slipped: Trials) -> list[Trials]:
        """Where slips matter, a score can peak in each family, at the load that just turns them."""
        group = self._group[slipped.site]
        both = slipped.take(np.arange(len(group)).repeat(2))
        both.tight[1::2] = True
        scores, tight = self._sought.scores(both).max(axis=0).reshape(-1, 2).T
        best, swing = np.zeros((2, group.max() + 1))
        np.maximum.at(best, group, np.maximum(scores, tight))
        np.maximum.at(swing, group, 2 * np.abs(scores - tight))
        rows = np.flatnonzero((swing > _SLIP_MATTERS * best)[group])
        if not len(rows):
            return []
        key = group[rows] * len(self._options.families) + slipped.family[rows]
        order = np.argsort(key, kind="stable")
        heavy = slipped.take(rows[order][first_highest(scores[rows][order], key[order])])
        light = self._on_one_span(heavy)
        starts = Trials.joined([heavy, light])
        return [light, *self._ascend(starts.take(starts.site.argsort()))]

    def best(self) -> Trials:
        sought = self._sought
        trials = self._starts()
        if not len(trials.site):
            return trials
        following = self._options.linear.slip_work is not None
        if self._options.can_be_tight:
            peaks = self._other_peaks(trials) if following else []
            trials = self._distinct(trials, trials._replace(tight=~trials.tight), *peaks)
        before = np.array(-np.inf)
        while True:
            scores = sought.scores(trials)
            rows = first_highest(scores, self._group[trials.site])
            heights = np.take_along_axis(scores, rows, axis=1)
            sites = trials.site[rows[0]]
            has_score = sought.has_score[sites]
            climbing = np.where(has_score, heights >= _WORTH_CLIMBING * heights.max(axis=0), following)
            climbing &= heights != 0
            climbing &= heights > before + sought.round_off(sites, np.abs(heights).max(axis=0))
            if not climbing.any():
                return trials.take(np.unique(rows[(heights > 0) | ~has_score]))
            near = self._neighbours(trials.take(np.unique(rows[climbing])))
            trials = self._distinct(trials.take(np.unique(rows)), *near)
            before = heights


def _untrodden(trials: Trials, formula: Array, trodden: set[bytes]) -> Array:
    """The rows that stand where none has stood before, as the others would only follow. They join `trodden`."""
    numbers = np.array([trials.family, trials.site, formula]).T.copy()
    table = np.concatenate([numbers.view(np.uint8), trials.acting.view(np.uint8)], axis=1)
    rows = []
    for row, key in enumerate(table.view(f"V{table.shape[1]}").ravel().tolist()):
        if key not in trodden:
            trodden.add(key)
            rows.append(row)
    return np.array(rows, int)


def _batches(options: Options, measures: Sequence[Measure]) -> list[list[Measure]]:
    """As many at a time as memory allows. A large measure is cut between its groups."""
    batches: dict[int, list[Measure]] = {}
    used = 0
    for measure in measures:
        size = size_per_site(options, measure)
        sites = telling_sites(measure) if options.stops else np.arange(len(measure.group))
        group = measure.group[sites]
        batch = (used + size * group.searchsorted(group)) // _AT_ONCE
        for number in np.unique(batch).tolist():
            batches.setdefault(number, []).append(measure.at(sites[batch == number]))
        used += size * len(sites)
    return list(batches.values())


def governing(options: Options, measures: Sequence[Measure]) -> list[Choice]:
    """Those that give any group of any measure its highest value of any formula."""
    found = [_Climb(options, batch).best() for batch in _batches(options, measures)]
    if not found:
        return []
    trials = Trials.joined(found)
    return list(options.choices(options.distinct(trials._replace(site=0 * trials.site), np.zeros(1, int))))
