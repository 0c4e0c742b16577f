"""The figures of a bay and of its truss that a formula's terms may name. No frame is solved for them."""

from collections.abc import Sequence

from trussfe.methods.coefficients.bays import ChordBay, Loaded, bays_of
from trussfe.model.arithmetic import DEGREE, Value, atan

_OF_THE_TRUSS = {
    "span": "in mm",
    "width": "in mm",
    "top_depth": "in mm",
    "bottom_depth": "in mm",
    "web_depth": "in mm",
    "ridge_eccentricity": "a fraction of the top chord's depth",
    "connection_eccentricity": "0 for central webs, and 1 for those that end on the chords' edges",
}
FIGURES = {
    "l": "the bay's length on plan, in mm",
    "q": "the load on the bay, in N/mm on plan",
    "h": "the depth of the bay's timber, in mm",
    "E": "the modulus of the bay's timber, in MPa",
    "EI": "the bay's bending stiffness, in Nmm²",
    "q_top": "the load on the top chord, in N/mm on plan",
    "q_bottom": "the load on the bottom chord, in N/mm on plan",
    "slope": "the roof's rise over its run, on the bay's side",
    "pitch": "the roof's pitch on the bay's side, in degrees",
    "overhang": "that on the bay's side, in mm",
    "support_eccentricity": "that on the bay's side, in mm",
    "cantilever": "that on the bay's side, in mm",
    "heel_slip": "the slip at each heel, in mm",
    "splice_slip": "the slip at each splice, in mm",
    "ridge_slip": "the slip on each side of the ridge, in mm",
} | _OF_THE_TRUSS
_LEFT_UP_TO = 0.5001
"""The share of the span up to which a bay's middle counts to the left side. A middle bay counts to the left side."""


def figures_of(truss: Loaded, bay: ChordBay) -> dict[str, Value]:
    spec = truss.framing.spec
    model = truss.framing.model
    side = 0 if 0.5 * (bay.start + bay.stop) < _LEFT_UP_TO * spec.span else 1
    member = bay.segments[0]
    size = spec.size_of(spec.names_of(member.bay, model.members[member.name].called), bay.chord)
    E = model.material_of(member.name).E
    return {
        "l": bay.stop - bay.start,
        "q": truss.loads[bay.chord],
        "h": size.depth,
        "E": E,
        "EI": E * spec.plies * size.width * size.depth**3 / 12,
        "q_top": truss.loads["top"],
        "q_bottom": truss.loads["bottom"],
        "slope": spec.slopes[side],
        "pitch": atan(spec.slopes[side]) / DEGREE,
        "overhang": spec.overhang[side],
        "support_eccentricity": spec.support_eccentricity[side],
        "cantilever": spec.cantilever[side],
        "heel_slip": spec.slip.heel,
        "splice_slip": spec.slip.splice,
        "ridge_slip": spec.slip.ridge,
    } | {name: getattr(spec, name) for name in _OF_THE_TRUSS}


def in_each_bay(names: Sequence[str], truss: Loaded, traced: bool) -> list[Value]:
    """Measure the named figures, bay by bay."""
    by_bay = [figures_of(truss, bay) for bay in bays_of(truss.framing).values()]
    return [figures[name] for figures in by_bay for name in names]
