"""The combinations that a model is solved for: all of them where they are few, and otherwise those that govern."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain, combinations, compress, product

import numpy as np

from trussfe.actions import patterns
from trussfe.actions.combining import Combiner, Selection
from trussfe.actions.families import EQUILIBRIUM, SERVICE
from trussfe.model.arithmetic import DEGREE, Value, cos, sin
from trussfe.model.parts import Support
from trussfe.solver.element.span import FIELDS
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.results.tie_breaking import TIE
from trussfe.solver.search import local_search
from trussfe.solver.search.bounds import LoadResponse
from trussfe.solver.search.branch_and_bound import BranchAndBound
from trussfe.solver.search.measures import Measure, joined
from trussfe.solver.search.space import Candidates, SearchSpace

Array = np.ndarray
FEW = 150
"""The most combinations of a limit state, with their variants, for which enumeration is quicker than a search."""
SOON_TRIED = 1000
"""The most combinations that are enumerated for a formula without a bound, in place of a local search."""
MOST_TRIED = 60_000
"""The most combinations that a thorough search enumerates for such a formula."""


def both_ways(fields: int) -> Array:
    return np.vstack([np.eye(fields), -np.eye(fields)])


def pressure(support: Support, reaction: Sequence[Value] | Array) -> Value:
    """The reaction along the support's own y; it is negative in uplift."""
    angle = support.angle * DEGREE
    return reaction[1] * cos(angle) - reaction[0] * sin(angle)


class Loadings:
    """The ways that a model can be loaded. `linear` is the frame that a search runs on, with all gaps closed."""

    def __init__(self, combiner: Combiner, thorough: bool = False) -> None:
        self.combiner = combiner
        self._thorough = thorough
        spans = patterns.spans_of(combiner.model)
        self.spans = {case: each for case, each in spans.items() if len(each) <= patterns.MOST_SPANS}
        self.moving = [case for case in self.spans if combiner.kinds[case].moving]
        self.not_placed = [case for case in spans if case not in self.spans]
        arrangement = combiner.arrangement
        for case, own in self.spans.items():
            for places in own:
                arrangement.part(case, places)
        self._permanent_parts = arrangement.permanent_parts
        for case in arrangement.model.cases:
            arrangement.tight(case)
        self.model = arrangement.model
        """The model with a case for each span of an imposed load."""
        self.shortfall = 0.0
        """The largest optimality gap: the share of a figure by which another combination may still exceed it."""
        self.climbed = False
        """Whether a formula that has no bound was left to a local search."""

    @cached_property
    def linear(self) -> Superposition:
        return Superposition(self.model, pack_frame(self.model))

    def _placed(self, choice: Selection) -> Iterator[Selection]:
        """Yield a combination with each of its free cases on every set of spans, all of the spans first."""
        cases = [case for case in choice.acting if case in self.spans]
        ways = []
        for case in cases:
            spans = self.spans[case]
            counts = [1] if case in self.moving else range(1, len(spans))
            ways.append([None, *chain.from_iterable(combinations(spans, count) for count in counts)])
        for chosen in product(*ways):
            yield choice._replace(spans={case: spans for case, spans in zip(cases, chosen, strict=True) if spans})

    def every(self, state: str, most: float) -> list[Selection] | None:
        """List each combination with each of its variants but the lean, unless they are more than `most`."""
        families = self.combiner.families
        ways = {case: len(each) + 1 if case in self.moving else 2 ** len(each) - 1 for case, each in self.spans.items()}
        at_least = math.prod(1 + sum(ways.get(case, 1) for case in group) for group in families.groups)
        if not families.can_be_listed or at_least > 4 * most:
            return None
        plain = self.combiner.plain(state)
        plain += [Selection(family, ()) for family in families.of(state) if not family.leading and family.allows(())]
        joints = (False, True) if self.combiner.arrangement.slips else (False,)
        if len(joints) * sum(math.prod(ways.get(case, 1) for case in each.acting) for each in plain) > most:
            return None
        placed = sorted((each for choice in plain for each in self._placed(choice)), key=lambda each: len(each.spans))
        return [choice._replace(tight=tight) for tight in joints for choice in placed]

    def search(self, state: str, measures: Sequence[Measure], linear: Superposition | None = None) -> list[Selection]:
        """Find the combinations that give any group of any measure its highest value of any formula."""
        if not measures:
            return []
        space = SearchSpace(self.combiner, self.spans, state)
        if not len(space.rank):
            return []
        response = cache(partial(LoadResponse, space))
        every = cache(partial(space.every, MOST_TRIED if self._thorough else SOON_TRIED))
        found = []
        for measure in joined(measures):
            responses = [response(term.linear or linear or self.linear, term.amplify) for term in measure.terms]
            if measure.is_monotonic:
                candidates, gap = BranchAndBound(space, measure, responses).search()
                self.shortfall = max(self.shortfall, gap)
            elif (tried := every()) is not None:
                candidates = local_search.best_of(responses[0], measure, tried)
            else:
                candidates = local_search.climb(responses[0], measure, self._thorough)
                self.climbed = True
            found.append(candidates)
        return space.selections(Candidates.joined(found))

    def _pressures(self, linear: Superposition) -> Array:
        """The reactions along the supports' own y, by support and column."""
        reactions = linear.columns.at_nodes[:, :, 1].transpose(1, 2, 0)
        index = linear.frame.node_index
        return np.array([pressure(support, reactions[index[node]]) for node, support in self.model.supports.items()])

    def _reaction_measure(self, linear: Superposition) -> Measure:
        nodes = [linear.frame.node_index[node] for node in self.model.supports]
        reactions = linear.columns.at_nodes[:, nodes, 1].reshape(-1, 3 * len(nodes)).T
        sites = np.concatenate([reactions, self._pressures(linear)])
        return Measure(sites[:, None], np.arange(len(sites)), both_ways(1))

    def envelopes(self, state: str, linear: Superposition) -> list[Measure]:
        """The measures of the reactions and the members' forces, or for service those of their deflections."""
        fields = [FIELDS.index(field) for field in (["deflection"] if state == SERVICE else "NVM")]
        first, _, coefficients = linear.pieces()
        member = np.repeat(np.arange(len(first) - 1), np.diff(first))
        members = Measure(coefficients[:, :, fields].swapaxes(1, 2), member, both_ways(len(fields)))
        return [members] if state == SERVICE else [members, self._reaction_measure(linear)]

    def _overturning(self, pressures: Array) -> list[tuple[str, ...]]:
        """The parts of the permanent load that lift a support, for each support that differs in them."""
        of_parts = pressures[:, [self.linear.cases[part] for part in self._permanent_parts]]
        lifts = of_parts < -TIE * np.abs(of_parts).max(initial=0.0)
        return list(dict.fromkeys(tuple(compress(self._permanent_parts, own)) for own in lifts))

    def lifting(self, margin: float = 0.0) -> list[Selection]:
        """Find the equilibrium combinations that lift a support most, or leave it `margin` of the top reaction."""
        if not any(case.kind == "permanent" for case in self.combiner.kinds.values()):
            return []
        linear = self.linear
        pressures = self._pressures(linear)
        found = self.search(EQUILIBRIUM, [Measure(pressures[:, None], np.arange(len(pressures)), -np.ones((1, 1)))])
        found = [choice._replace(overturning=parts) for parts in self._overturning(pressures) for choice in found]
        weights = linear.solution([self.combiner.combination(choice).factors for choice in found]).weights
        pressed = pressures @ weights.T
        enough = (margin - 1e-6) * np.abs(pressed).max(initial=0.0)
        tie = TIE * np.abs(pressed).max(initial=0.0)
        lifted = (pressed < enough) & (pressed <= pressed.min(axis=1, keepdims=True, initial=np.inf) + tie)
        return [choice for choice, lifts in zip(found, lifted.any(axis=0), strict=True) if lifts]
