"""The optimisation of a plain sizing, for one type of truss or for several."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from trussfe.design.problem import DesignProblem
from trussfe.design.results import Check
from trussfe.design.settings import read_settings
from trussfe.design.sizing.optimisation import other_types
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.design.sizing.optimisation.descent import GAIN
from trussfe.design.sizing.optimisation.design_space import DesignSpace
from trussfe.design.sizing.optimisation.groups import SAME_PLACE
from trussfe.design.sizing.optimisation.rounds import Rounds
from trussfe.design.sizing.plated_search import Shortfall
from trussfe.design.sizing.results import ComparedType, MovedPoint, SizedPiece, Sizing, common_width
from trussfe.errors import TrussError, warn
from trussfe.fabrication.pieces import pieces_of
from trussfe.model.frame import Model, as_model
from trussfe.trusses.truss import Truss

_NEARER = 0.02
"""The share that a failing design must take off the plain one's utilisation, to be given in its place."""


def _rank(found: Sizing | None) -> tuple[Shortfall, float]:
    return (Shortfall.of(found.check), found.cost or found.volume) if found else (Shortfall.of(None), math.inf)


def _is_improvement(found: Sizing, plain: Sizing) -> bool:
    if found.passed:
        return found.saving is None or found.saving >= GAIN
    return _rank(found) < _rank(plain) and found.utilisation < (1 - _NEARER) * plain.utilisation


def _pieces(check: Check, plain: Model | None) -> Iterator[SizedPiece]:
    model = check.model
    worst = check.by_member()
    for piece in pieces_of(model):
        section = model.sections[piece.section]
        if section.b is None:
            continue
        first = piece.members[0]
        yield SizedPiece(
            name=piece.name,
            members=piece.members,
            called=model.members[first].called,
            width=section.b / section.plies,
            depth=piece.depth,
            plain_depth=plain.sections[plain.members[first].section].h if plain and first in plain.members else None,
            utilisation=max((worst[name].utilisation for name in piece.members if name in worst), default=0.0),
        )


def _moved(before: Model, after: Model) -> Iterator[MovedPoint]:
    for node, (x, _) in after.nodes.items():
        if node in before.nodes and abs(x - before.nodes[node][0]) >= SAME_PLACE:
            yield MovedPoint(node, before.nodes[node][0], x)


def _failure(found: Sizing) -> str | None:
    worst = found.check.governing
    return None if found.passed else f"none that was tried passes; the nearest fails in {worst.check} of {worst.member}"


class Optimiser:
    """The search for a better design than the plain sizing, which the function `size_plainly` gives.

    Faulty types and prices are refused on construction, before any search.
    """

    def __init__(
        self,
        source: Model | Truss,
        size_plainly: Callable[[Model | Truss], Sizing],
        pieces: bool,
        move: bool,
        types: str | Sequence[str],
    ) -> None:
        self._source = source
        self._size_plainly = size_plainly
        self._pieces = pieces
        self._move = move
        self._others = other_types.others_asked(source, types) if types else None
        model = as_model(source)
        self._costs = Costs(prices := read_settings(model).prices)
        doubts = list(self._costs.doubts(DesignProblem(model)))
        for doubt in doubts:
            warn(doubt)
        DesignSpace(source, self._costs, pieces=False, move=False)  # This looks up the price of every size.
        self._notes = [f"Warning: {doubt}." for doubt in doubts]
        self._dropped: dict[str, None] = {}
        if prices and prices.plates_per_m2 and not model.plates:
            self._notes.append("The cost has no plates in it, as the file has no [plates].")

    def _search(self, start: Model | Truss, known: Check | None, plain: Sizing) -> Sizing:
        """Optimise one truss or frame. `known` is the check of `start`, if that has been made."""
        space = DesignSpace(start, self._costs, self._pieces, self._move)
        rounds = Rounds(space, self._costs, known if space.starts_at_source else None)
        rounds.run()
        best = rounds.best
        model = as_model(best.source)
        problem = DesignProblem(model)
        depths = space.family_depths(best.design.tolist())
        if isinstance(start, Model):
            depths = {model.members[name].section: timber.h for name, timber in problem.timbers.items()}
        return Sizing(
            depths=depths,
            width=float(best.design[space.sizes - 1]) if space.has_widths else common_width(model),
            volume=sum(problem.volumes().values()),
            candidates=plain.candidates,
            source=best.source,
            check=best.check,
            checked=rounds.checked,
            plain=plain,
            cost=best.cost if self._costs.prices else None,
            pieces=tuple(_pieces(best.check, plain.check.model if start is plain.source else None)),
            moved=tuple(_moved(as_model(start), model)),
            notes=(*self._notes, *space.notes, *rounds.notes),
        )

    def _best_of_own_type(self, plain: Sizing) -> Sizing:
        as_it_is = replace(plain, plain=plain, pieces=tuple(_pieces(plain.check, plain.check.model)))
        if not (self._pieces or self._move or self._costs.prices):
            return replace(as_it_is, checked=plain.checked or 1)
        found = self._search(plain.source, plain.check, plain)
        if _is_improvement(found, plain):
            return found
        return replace(as_it_is, checked=found.checked, notes=found.notes)

    def _best_of_other_type(self, truss: Truss, type: str, plain: Sizing) -> ComparedType:
        try:
            start: Model | Truss
            start, dropped = other_types.as_type(truss, type)
            known = None
            if as_model(start).plates:  # The surrogate knows nothing of them, so it needs a start where they hold.
                sized = self._size_plainly(start)
                start, known = sized.source, sized.check
            found = self._search(start, known, plain)
        except TrussError as error:
            return ComparedType(type, None, str(error))
        self._dropped |= dict.fromkeys(dropped)
        return ComparedType(type, found, _failure(found))

    def best(self) -> Sizing:
        """Find the best design of all the types asked for. It is never worse than the plain sizing."""
        plain = self._size_plainly(self._source)
        if self._costs.prices:
            plain = replace(plain, cost=self._costs.of(DesignProblem(as_model(plain.source)), plain.check))
        own = self._best_of_own_type(plain)
        if self._others is None or not isinstance(plain.source, Truss):
            return own
        compared = [ComparedType(other_types.type_of(plain.source), own, _failure(own))]
        compared += [self._best_of_other_type(plain.source, type, plain) for type in self._others]
        compared.sort(key=lambda each: _rank(each.sizing))
        best = compared[0].sizing or own
        notes = list(best.notes)
        if self._dropped:
            notes.append(f"The other types go without what is particular to the file's: {', '.join(self._dropped)}.")
        checked = sum(each.sizing.checked or 0 for each in compared if each.sizing)
        return replace(best, checked=checked, types=tuple(compared), notes=tuple(notes))
