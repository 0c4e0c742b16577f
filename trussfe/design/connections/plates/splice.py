"""The check of one spliced chord under given forces, without a frame."""

from collections.abc import Mapping

import numpy as np

from trussfe.actions.site_annex import SiteAnnex
from trussfe.design.connections.plates import rules
from trussfe.design.connections.plates.findings import LoadedPlate
from trussfe.design.connections.plates.joint import PieceForces, PlatedJoint
from trussfe.design.connections.plates.keys import FixedPlateKeys, PlatesKeys, read_plates
from trussfe.design.connections.plates.kinds import HANDLING
from trussfe.design.implausible_values import refuse_or_warn, undoubted
from trussfe.design.results import CheckResult
from trussfe.fabrication.cutting import cut_timber
from trussfe.fabrication.junctions import junctions
from trussfe.fabrication.plate import Plate
from trussfe.model import units
from trussfe.model.frame import Model
from trussfe.model.keys import Number
from trussfe.model.quantities import FORCE, MOMENT, TIMBER_SIZE
from trussfe.model.units import Quantity

_HALF_LENGTH = 5000.0
_THICKNESS = 45.0
"""A nominal thickness of the timber. Only splitting needs it, and nothing splits at a splice."""


def _chord(depth: float) -> Model:
    model = Model()
    model.add_section("chord", b=_THICKNESS, h=depth, material="C24")
    for node, x in (("a", -_HALF_LENGTH), ("splice", 0.0), ("b", _HALF_LENGTH)):
        model.add_node(node, x, 0.0)
    model.add_member("left", "a", "splice", "chord", role="bottom", piece="left")
    model.add_member("right", "splice", "b", "chord", role="bottom", piece="right")
    return model


def check_splice(
    plates: Mapping[str, object],
    *,
    depth: Quantity,
    size: tuple[Quantity, Quantity],
    k_mod: float,
    angle: Quantity = 0.0,
    N: Quantity = 0.0,
    V: Quantity = 0.0,
    M: Quantity = 0.0,
    misplacement: Quantity | None = None,
) -> dict[str, CheckResult]:
    """Check the "anchorage", "steel", "overlap" and "cover" of a pair of plates, centred on a square splice.

    `plates` is the table `[plates]`. `size` is their width and length, and `angle` turns them anticlockwise. N, V and M
    are the chord's design forces at the splice, drawn left to right. Plates past its edge fail "inside the truss".
    The partial factors are those of EN, unless the table gives them.
    """
    keys = read_plates(plates)
    refuse_or_warn(PlatesKeys.doubts(plates, "plates", np.inf))
    width, length = FixedPlateKeys.size.form.read(size, "size")
    plate = Plate(width, length, units.quantity(angle, units.ANGLE, "angle"), 0j)
    shift = keys.misplacement if misplacement is None else PlatesKeys.misplacement.read(misplacement, "")
    model = _chord(undoubted(TIMBER_SIZE, depth, "depth"))
    (junction,) = junctions(model, cut_timber(model))
    joint = PlatedJoint(junction, keys, [_THICKNESS] * 2, handling=0.0)

    # With V = dM/dx, the plates pull the left piece to the right and push it down.
    force = complex(undoubted(FORCE, N, "N"), -undoubted(FORCE, V, "V"))
    moment = undoubted(MOMENT, M, "M") + ((-junction.mark).conjugate() * force).imag
    signs = np.array([[1.0], [-1.0]])
    factor = np.array([Number(least=0.1, most=1.5).read(k_mod, "k_mod")])
    given = PieceForces(signs * force, signs * moment, np.zeros((2, 1)), factor, np.zeros(1, bool), np.zeros(1, int))
    findings = LoadedPlate(rules.declared_values(keys, SiteAnnex.of(model), 1.3), joint, plate, given, shift).findings()

    results = [each.on_member(junction.pieces[each.piece].name) for each in findings if each.check != HANDLING]
    results.sort(key=lambda each: round(each.utilisation, 12))  # So that the worst of each check is kept.
    return {each.check.brief: each for each in results}
