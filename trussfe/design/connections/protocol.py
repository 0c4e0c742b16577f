"""What every kind of connection provides. A new one subclasses `Connection`, and joins the list in `catalogue`."""

from collections.abc import Sequence

from trussfe.design.analysis import DesignAnalysis
from trussfe.design.checks.protocol import LimitCheck
from trussfe.model.frame import Model
from trussfe.solver.anchorages import Anchorage


class Connection(LimitCheck):
    """All the joints of one kind in a frame. It is a limit check that may also be sized, and change the frame."""

    sets_stiffness = False
    """Whether its springs follow from its sizes, so that new sizes need a new analysis."""

    def in_frame(self, model: Model) -> Model:
        """Return the model without what this connection replaces, such as the slips of the file's joints."""
        return model

    def springs(self) -> Sequence[Anchorage]:
        """Give the springs that it adds to the frame, with K_ser."""
        return ()

    def sized(self, analysis: DesignAnalysis) -> "Connection":
        """Return a connection with sizes that hold the analysis's forces, or this one if nothing needs to change."""
        return self
