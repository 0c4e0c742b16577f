"""The choice of combinations to solve, for `solve` and the design check alike, so that they have one set of results."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from trussfe.actions.combining import Combiner, Selection
from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.model import creep
from trussfe.model.frame import Model
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.search import governing
from trussfe.solver.search.loaded_frame import LoadedFrame
from trussfe.solver.search.measures import Measure

Proven = dict[tuple[str, float, int], list[Selection]]
"""The combinations that govern the monotonic measures, by limit state, creep factor and structure."""


class SearchedStructure(NamedTuple):
    """One structure of a frame in one limit state, as a search is about to run on it."""

    loaded: LoadedFrame
    state: str
    model: Model
    linear: Superposition


class Selected(NamedTuple):
    """The combinations to solve."""

    selections: list[Selection]
    searched: bool
    """Whether they were too many to take all, so that a search found those that govern."""
    proven: Proven


def select(
    loaded: LoadedFrame,
    measures: Callable[[SearchedStructure], Sequence[Measure]] = lambda structure: (),
    listing: bool = False,
    lifting_margin: float = 0.0,
    proven: Proven | None = None,
) -> Selected:
    """Take every combination and variant where they are few, and otherwise those that govern an envelope or a measure.

    With `listing`, the listed combinations are added to what a search finds. `lifting_margin` is the share of the
    largest reaction under which a support counts as lifted. What is `proven` already is not searched for again.
    """
    combiner = loaded.combiner
    loadings = loaded.loadings
    known = dict(proven or {})

    def of_state(state: str, k_def: float = 0.0) -> list[Selection]:
        if (every := loadings.every(state, governing.FEW)) is not None:
            return every
        # The search is linear, so it is repeated with the gaps open, and cannot tell whether slip is the worse.
        structures = [loaded.arranged, loaded.loose[0]] if loaded.nonlinear and loaded.has_gaps else [loaded.arranged]
        found = []
        for number, model in enumerate(structures):
            linear = loaded.linear(model, state, k_def)
            sought = [*loadings.envelopes(state, linear), *measures(SearchedStructure(loaded, state, model, linear))]
            if (key := (state, k_def, number)) not in known:
                known[key] = loadings.search(state, [each for each in sought if each.is_monotonic], linear)
            found += known[key] + loadings.search(state, [each for each in sought if not each.is_monotonic], linear)
        if loaded.nonlinear and combiner.arrangement.slips:
            found = [each._replace(tight=tight) for tight in (False, True) for each in found]
        return (combiner.plain(state) if listing or loaded.nonlinear else combiner.own_choices(state)) + found

    def for_strength(k_def: float = 0.0) -> list[Selection]:
        for_uplift = LoadedFrame(Combiner(creep.after_creep(combiner.model, k_def))) if k_def else loaded
        found = of_state(ULTIMATE, k_def) + for_uplift.loadings.lifting(lifting_margin)
        return found + of_state(ACCIDENTAL, k_def) if combiner.families_of(ACCIDENTAL) else found

    selections = for_strength() + of_state(SERVICE)
    if combiner.creep_moves_force:
        selections += [each._replace(after_creep=True) for each in for_strength(combiner.factors.creep_factor)]
    if combiner.model.analysis.sway:
        selections += [each._replace(lean_reversed=True) for each in selections]
    return Selected(selections, bool(known), known)
