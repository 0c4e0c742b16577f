"""The combinations that `solve` adds to the listed ones, so that its envelope holds what a check designs for."""

from trussfe.actions.combining import Combiner, Selection
from trussfe.actions.families import ACCIDENTAL, SERVICE, ULTIMATE
from trussfe.model import creep
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition
from trussfe.solver.nonlinear import open_joints
from trussfe.solver.nonlinear.linearity import is_nonlinear
from trussfe.solver.search import governing
from trussfe.solver.search.governing import Loadings


def _governing(loadings: Loadings, state: str) -> list[Selection]:
    """Every variant where they are few, and otherwise those that give a member or a support an extreme."""
    every = loadings.every(state, governing.FEW)
    if every is not None:
        return every
    model = loadings.combiner.model
    found = loadings.search(state, loadings.envelopes(state, loadings.linear))
    if not is_nonlinear(model):
        return found
    # The search is linear, so it is repeated with the gaps open, and cannot tell whether slip is the worse.
    if openings := open_joints.possible_openings(model):
        loosest = open_joints.active_structure(loadings.model, openings)
        linear = Superposition(loosest, pack_frame(loosest))
        found += loadings.search(state, loadings.envelopes(state, linear), linear)
    joints = (False, True) if loadings.combiner.arrangement.slips else (False,)
    return [choice._replace(tight=tight) for tight in joints for choice in found]


def _for_strength(loadings: Loadings) -> list[Selection]:
    accidental = _governing(loadings, ACCIDENTAL) if loadings.combiner.families_of(ACCIDENTAL) else []
    return _governing(loadings, ULTIMATE) + loadings.lifting() + accidental


def variants(combiner: Combiner, listed: list[Selection]) -> list[Selection]:
    """The combinations with tight joints, loads on some spans, uplift, creep and the other lean. Some are `listed`."""
    loadings = Loadings(combiner)
    found = _for_strength(loadings) + _governing(loadings, SERVICE)
    if combiner.creep_moves_force:
        crept = Loadings(Combiner(creep.after_creep(combiner.model, combiner.factors.creep_factor)))
        found += [choice._replace(after_creep=True) for choice in _for_strength(crept)]
    if combiner.model.analysis.sway:
        found += [choice._replace(lean_reversed=True) for choice in listed + found]
    return found
