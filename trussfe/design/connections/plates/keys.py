"""The keys of `[plates]`."""

from dataclasses import replace

from trussfe.errors import InputError
from trussfe.model import units
from trussfe.model.keys import ByName, Flag, Keys, ListOf, Number, Pair, TableOf, Text, default, needed, optional

_ANCHORAGE = Number(units.STRESS, positive=True, plausible=(0.5, 10), decimal_slips=True)
_PER_DEGREE = Number(units.STRESS_PER_ANGLE, least=-0.2, most=0.2)
_STEEL = Number(
    units.STIFFNESS._replace(confused=("N/mm", "kN/mm", "N/m")), positive=True, plausible=(10, 1000), decimal_slips=True
)
_SIDE = Number(units.LENGTH, least=20, most=3000)
_GAMMA_M = Number(least=1, most=3)


class FixedPlateKeys(Keys):
    size = optional(Pair(_SIDE), "Its width and length, which need not be in stock.")
    angle = optional(Number(units.ANGLE, -360, 360), "The direction of its x axis, anticlockwise from the truss's.")
    offset = optional(
        Pair(replace(_SIDE, least=-3000)),
        "From the joint's marked corner to its centre, along and across the plate. It needs `size` and `angle`.",
    )
    skip = default(False, Flag(), "The joint has no plates, and the verdict names it as not checked.")


class PlatesKeys(Keys):
    name = default("", Text(), "The maker's name for the plate, for lists and the report.")
    thickness = needed(Number(units.LENGTH, least=0.5, most=4), "The steel's thickness t.")
    fa00 = needed(_ANCHORAGE, "The anchorage strength with the force along the plate and the grain.")
    fa9090 = needed(_ANCHORAGE, "That with the force across both.")
    k1 = needed(_PER_DEGREE, "The change of the anchorage strength with the angle α up to `alpha0`, in MPa a degree.")
    k2 = needed(_PER_DEGREE, "Its change past `alpha0`.")
    alpha0 = needed(Number(units.ANGLE, 0, 90), "The angle between those two ranges.")
    ft0 = needed(_STEEL, "The steel's tensile strength along the plate, in N/mm.")
    fc0 = needed(_STEEL, "Its compressive strength along the plate.")
    fv0 = needed(_STEEL, "Its shear strength along the plate.")
    ft90 = needed(_STEEL, "Its tensile strength across the plate.")
    fc90 = needed(_STEEL, "Its compressive strength across the plate.")
    fv90 = needed(_STEEL, "Its shear strength across the plate.")
    gamma0 = needed(Number(units.ANGLE, -90, 90), "The declared angle γ0.")
    kv = needed(Number(least=-1, most=5), "The declared factor k_v.")
    rho_k = needed(
        Number(units.DENSITY, positive=True, plausible=(200, 900)),
        "The timber's density that the values are declared for. Lighter timber is refused.",
    )
    kser = optional(
        Number(units.FOUNDATION, least=0.1, most=100),
        "The declared stiffness per anchored area, in N/mm³. With it, the plates replace the joints and slips.",
    )
    sizes = default([], ListOf(Pair(_SIDE)), "The stock: each width, and length along the plate's x axis.")
    gamma_M = optional(_GAMMA_M, "The partial factor of the anchorage. Without it, that is the annex's.")
    gamma_M_steel = optional(_GAMMA_M, "That of the steel. Without it, that is the annex's, or `gamma_M` if greater.")
    misplacement = default(10.0, Number(units.LENGTH, least=0, most=50), "How far a plate may lie from its place.")
    contact = default(
        False, Flag(), "The gaps are so tight that timber bears on timber, and takes half the compression."
    )
    at = default({}, ByName(TableOf(FixedPlateKeys)), "What you fix of a joint's plates, by its name, as below.")


def read_plates(given: object) -> PlatesKeys:
    keys = PlatesKeys.read(given, "plates")
    if keys.fa9090 > keys.fa00:
        raise InputError("plates, fa9090: it is above fa00; check that the two are not swapped")
    if min(keys.fa00 + keys.k1 * keys.alpha0, keys.fa00 + keys.k1 * keys.alpha0 + keys.k2 * (90 - keys.alpha0)) <= 0:
        raise InputError("plates, k1, k2: they leave no anchorage strength; give them in MPa a degree")
    for node, fixed in keys.at.items():
        if fixed.offset is not None and (fixed.size is None or fixed.angle is None):
            raise InputError(f'plates, at, "{node}": an offset needs the plate\'s size and angle; add them')
    return keys
