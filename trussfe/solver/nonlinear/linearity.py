"""Whether a frame is linear."""

from itertools import chain

from trussfe.model import raw
from trussfe.model.frame import Model
from trussfe.model.parts import HINGE, RIGID_JOINT


def is_nonlinear(model: Model) -> bool:
    """Whether results cannot be superposed."""
    if model.analysis.order == 2 or any(support.lift_off for support in model.supports.values()):
        return True
    joints = chain.from_iterable(raw.stored_members(model).jointed.values())
    return any(joint.nonlinear for joint in joints if joint is not RIGID_JOINT and joint is not HINGE)
