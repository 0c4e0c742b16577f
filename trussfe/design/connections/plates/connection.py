"""Nail plates as a connection: their springs in the frame, their choice and their checks."""

import copy
from collections.abc import Iterable, Sequence

from trussfe.actions.families import ACCIDENTAL, SERVICE
from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import Findings
from trussfe.design.connections.plates import springs
from trussfe.design.connections.plates.layout import PlateLayout
from trussfe.design.connections.plates.remarks import remarks
from trussfe.design.connections.protocol import Connection
from trussfe.design.problem import DesignProblem
from trussfe.model import editing
from trussfe.model.frame import Model
from trussfe.solver.analysis import has_plate_springs
from trussfe.solver.anchorages import Anchorage
from trussfe.solver.search.measures import Measure
from trussfe.solver.search.variants import SearchedStructure


class NailPlates(Connection):
    """The nail plates of a truss, as chosen so far."""

    def __init__(self, problem: DesignProblem) -> None:
        super().__init__(problem)
        self.sets_stiffness = has_plate_springs(problem.model)
        self._layout = PlateLayout(problem)
        self._replaced = springs.replaced_joints(self._layout) if self.sets_stiffness else springs.ReplacedJoints()
        self._is_first_guess = False

    def in_frame(self, model: Model) -> Model:
        if self._replaced.slips:
            model = model.copy()
            editing.remove_loads(model, self._replaced.slips)
        return model

    def springs(self) -> Sequence[Anchorage]:
        return springs.anchorages(self._layout)

    def measures(self, structure: SearchedStructure) -> Iterable[Measure]:
        if structure.state == SERVICE:
            return ()
        return self._layout.measures(structure.linear, is_accidental=structure.state == ACCIDENTAL)

    def sized(self, analysis: DesignAnalysis) -> Connection:
        """Choose the plates. A first choice of springs only gives the frame a stiffness, and is made anew."""
        layout = self._layout.chosen_for(analysis.ultimate, afresh=self._is_first_guess)
        if layout.plates == self._layout.plates and not self._is_first_guess:
            return self
        sized = copy.copy(self)
        sized._layout = layout
        sized._is_first_guess = self.sets_stiffness and not self._layout.plates
        return sized

    def findings(self, analysis: DesignAnalysis) -> Findings:
        plates = self._layout.designs(analysis.ultimate)
        of_plates = (item for plate in plates for item in plate.items)
        shown = [item for item in of_plates if item.utilisation > 1 or not item.check.is_of_place]
        said = remarks(self._layout, plates, analysis.ultimate, self._replaced.names)
        return said._replace(results=[*self._layout.uncut(), *shown], plates=plates)
