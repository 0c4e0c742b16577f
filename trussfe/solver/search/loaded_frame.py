"""A frame with all the ways to load it, and the structures that it becomes as its gaps open."""

from collections.abc import Iterator, Sequence

from trussfe.actions.combining import Combiner
from trussfe.actions.families import ULTIMATE
from trussfe.model import creep
from trussfe.model.frame import Model
from trussfe.solver.anchorages import Anchorage, AnchoredSuperposition, in_limit_state
from trussfe.solver.linear.arrays import pack_frame
from trussfe.solver.linear.superposition import Superposition, is_nonlinear
from trussfe.solver.nonlinear import open_joints
from trussfe.solver.nonlinear.open_joints import Opening
from trussfe.solver.results.solution import Solution
from trussfe.solver.search.governing import Loadings


class LoadedFrame:
    """A frame that is ready to be searched for its governing combinations.

    `anchorages` are springs with K_ser, such as those of nail plates, which take the place of the model's joints. A
    `thorough` search tries every combination on the formulas that have no bound, unless they are very many.
    """

    def __init__(self, combiner: Combiner, anchorages: Sequence[Anchorage] = (), thorough: bool = False) -> None:
        self.combiner = combiner
        self.anchorages = anchorages
        self.loadings = Loadings(combiner, thorough)
        self.arranged = self.loadings.model
        """The model, with a case for each span of an imposed load."""
        self.nonlinear = is_nonlinear(combiner.model)
        self._possible_openings = open_joints.possible_openings(combiner.model)
        self._structures: dict[tuple[Opening, ...], list[Model]] = {(): [self.arranged]}
        if anchorages:
            self.loadings.linear = self.linear(self.arranged, ULTIMATE)

    def linear(self, structure: Model, state: str, k_def: float = 0.0) -> Superposition:
        """Solve a structure for each load case, with its stiffness in a limit state and after creep by `k_def`."""
        if k_def:
            structure = creep.after_creep(structure, k_def)
        if self.anchorages:
            springs = [each.scaled(1 / (1 + 2 * k_def)) for each in in_limit_state(self.anchorages, state)]
            return AnchoredSuperposition(structure, springs)
        return self.loadings.linear if structure is self.arranged else Superposition(structure, pack_frame(structure))

    def _with_open(self, opened: tuple[Opening, ...]) -> list[Model]:
        if opened not in self._structures:
            self._structures[opened] = list(open_joints.active_structures(self.arranged, opened))
        return self._structures[opened]

    @property
    def loose(self) -> list[Model]:
        """The structures with as many gaps open, and supports lifted, as the frame can stand with."""
        return self._with_open(self._possible_openings)

    @property
    def has_gaps(self) -> bool:
        """Whether the structure can differ between combinations."""
        return self.loose[0] is not self.arranged

    def active_structures(self, solution: Solution, bracing_share: float = 0.0) -> Iterator[tuple[Model, list[int]]]:
        """Find the structures that carry a solution's results, each with the rows of those results."""
        model = self.combiner.model
        flexible = open_joints.joints_that_give(model)
        may_open = flexible or self._possible_openings
        rows_of: dict[tuple[Opening, ...], list[int]] = {}
        for row in range(len(solution.weights)):
            opened = open_joints.openings(model, flexible, solution, row, bracing_share) if may_open else ()
            rows_of.setdefault(opened, []).append(row)
        for opened, rows in rows_of.items():
            yield from ((structure, rows) for structure in self._with_open(opened))
