"""The models that may predict Picardo's tests. Each is its terms, by truss, place and parameter."""

from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.solver.results.case_result import CaseResult
from trussfe.validation.picardo_trusses import NOMINAL_E, Specimen, sags

Array = np.ndarray
_SIDES = ("left", "right")
_LOSS_PER_POINT = 0.02
"""The assumed share of stiffness or strength that is lost for each point of moisture above 12 %."""

# Each cause of deflection has one parameter. A model takes one entry of each of these three tables.
_TIMBER = {
    "one E": ("timber",),
    "axial and bending stiffness apart": ("axial", "bending"),
}
_JOINTS = {
    "no slip": (),
    "fixed slips": ("chord play", "web play"),
    "slip by force over plate area": ("plates",),
    "slip by force over plate area, chords and webs apart": ("chord plates", "web plates"),
}
_BEARINGS = {
    "rigid bearings": (),
    "bearings that settle": ("bearings",),
}
_IN_TIMBER = ("timber", "axial", "bending")
_IN_PLATES = ("plates", "chord plates", "web plates")


class PhysicalModel(NamedTuple):
    terms: Array
    uses_plate_sizes: bool


def span_rule(trusses: list[Specimen]) -> Array:
    """A baseline with no frame: c × span / tan(pitch), with one c for the K-joints and one for the middle."""
    constant_at_gauge = np.array([[1.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
    return np.array([truss.span / truss.slope * constant_at_gauge for truss in trusses])


def _on_both_sides(elongations: dict[str, float]) -> dict[str, float]:
    return {f"{member}_{side}": value for member, value in elongations.items() for side in _SIDES}


UNIT_SLIPS = {
    "chord play": _on_both_sides({"top_1": -1.0, "top_2": -0.5, "bottom_4": 0.25}),
    "web play": _on_both_sides({"short": -2.0, "long": 2.0}),
}
"""Unit slips: 1 mm at each heel with half of it at the ridge and the splice, and 1 mm at each end of each diagonal."""


def _force(frame: CaseResult, member: str) -> float:
    """The mean normal force in a member."""
    found = frame.members[member]
    return (found.start.N + found.end.N) / 2


def _plate_slips(truss: Specimen, frame: CaseResult) -> dict[str, dict[str, float]]:
    """Return each member's force over the area of the plate at each of its ends."""
    plates = truss.plates
    chords = {
        "top_1": 1 / plates.heel,
        "top_2": 1 / plates.apex,
        "bottom_3": 1 / plates.heel,
        "bottom_4": 1 / plates.splice,
    }
    webs = {
        "short": 1 / plates.rafter_node + 1 / plates.tie_node,
        "long": 1 / plates.tie_node + 1 / plates.apex,
    }
    return {
        cause: {member: _force(frame, member) * softness for member, softness in _on_both_sides(joints).items()}
        for cause, joints in (("chord plates", chords), ("web plates", webs))
    }


def _causes(truss: Specimen, frame: CaseResult) -> dict[str, Array]:
    """The deflections at the gauges from each cause, for a parameter of 1."""
    strains = {
        name: _force(frame, name) * member.length / (NOMINAL_E * truss.area(name))
        for name, member in frame.members.items()
    }
    found = truss.sags_from({"axial": strains} | UNIT_SLIPS | _plate_slips(truss, frame))
    found["timber"] = sags(frame)
    found["bending"] = found["timber"] - found["axial"]
    found["plates"] = found["chord plates"] + found["web plates"]
    reaction = (truss.rafter_load + truss.tie_load + truss.tank_load) / 2
    found["bearings"] = np.full(3, reaction / truss.width)
    return found


def _qualities(trusses: list[Specimen], frames: list[CaseResult]) -> dict[str, Array]:
    """Return the properties that each truss's stiffness or strength may be proportional to."""
    moisture = np.array([truss.moisture for truss in trusses])
    return {
        "like timber": np.ones(len(trusses)),
        "timber by moisture": 1 - _LOSS_PER_POINT * (moisture - 12),
        "timber by density": np.array([truss.density(frame) for truss, frame in zip(trusses, frames, strict=True)]),
    }


def deflection_models(trusses: list[Specimen], frames: list[CaseResult]) -> dict[str, PhysicalModel]:
    """Return each model of deflection. `frames` are the trusses under their design loads."""
    by_truss = [_causes(truss, frame) for truss, frame in zip(trusses, frames, strict=True)]
    causes = {cause: np.array([own[cause] for own in by_truss]) for cause in by_truss[0]}
    models = {}
    for quality, stiffness in _qualities(trusses, frames).items():
        scaled = causes | {cause: causes[cause] / stiffness[:, None] for cause in _IN_TIMBER}
        for timber, joints, bearings in product(_TIMBER, _JOINTS, _BEARINGS):
            own = (*_TIMBER[timber], *_JOINTS[joints], *_BEARINGS[bearings])
            terms = np.stack([scaled[cause] for cause in own], axis=2)
            with_plates = any(cause in _IN_PLATES for cause in own)
            models[f"{quality}; {timber}; {joints}; {bearings}"] = PhysicalModel(terms, with_plates)
    return models


def _rafter_effects(truss: Specimen, frame: CaseResult) -> dict[str, float]:
    """Return the design load's effect in each of the rafter's failure modes, up to a constant factor."""
    b = truss.width
    h = truss.rafter_depth
    bays = [frame.members["top_1_left"], frame.members["top_2_left"]]
    N = -_force(frame, "top_1_left")
    M = max(max(bay.max("M").value, -bay.min("M").value) for bay in bays)
    length = bays[0].length
    compression = N / (b * h)
    bending = 6 * M / (b * h**2)
    return {
        "rafter in compression": compression,
        "rafter in bending": bending,
        "rafter's edge stress": compression + bending,
        "rafter buckling in the plane": N * length**2 / (b * h**3),
        "rafter buckling sideways over a bay": N * length**2 / (h * b**3),
        "rafter buckling sideways between battens": N / (h * b**3),
    }


def _plate_effects(truss: Specimen, frame: CaseResult) -> dict[str, float]:
    return {
        "heel plate": -_force(frame, "top_1_left") / truss.plates.heel,
        "tie node plate": _force(frame, "long_left") / truss.plates.tie_node,
        "splice plate": _force(frame, "bottom_4_left") / truss.plates.splice,
    }


def failure_models(trusses: list[Specimen], frames: list[CaseResult]) -> dict[str, PhysicalModel]:
    """Return each model of failure, whose load factor is one fitted strength over the load effect."""
    models = {}
    for quality, strength in _qualities(trusses, frames).items():
        for effects, with_plates in ((_rafter_effects, False), (_plate_effects, True)):
            by_truss = list(map(effects, trusses, frames))
            for way in by_truss[0]:
                demand = np.array([own[way] for own in by_truss])
                models[f"{quality}; {way}"] = PhysicalModel((strength / demand)[:, None, None], with_plates)
    return models
