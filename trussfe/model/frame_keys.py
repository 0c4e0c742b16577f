"""The keys of a frame's tables. Those of joints and supports are in `joint_keys`."""

import math
from collections.abc import Iterator

from trussfe.errors import InputError
from trussfe.model import entries, parts, quantities, units
from trussfe.model.joint_keys import JointMovementKeys, SupportMovementKeys
from trussfe.model.joints import JOINT
from trussfe.model.keys import (
    Choice,
    Count,
    Doubt,
    Either,
    Flag,
    Keys,
    ListOf,
    Name,
    Number,
    Sides,
    TableOf,
    Text,
    default,
    needed,
    optional,
)
from trussfe.model.timber import STRENGTH_CLASSES, class_name, unknown_timber


def _strength(least: float, most: float) -> Number:
    return Number(units.STRESS, positive=True, plausible=(least, most))


class _StrengthClass(Choice):
    def read(self, given: object, place: str) -> str:
        if name := class_name(given):
            return name
        raise unknown_timber(place, "strength class", given)


_DENSITY = quantities.TIMBER_DENSITY
_AREA = Number(units.AREA, positive=True, plausible=(200, math.inf), unit_settles=True)
_INERTIA = Number(units.INERTIA, positive=True, plausible=(4000, math.inf), unit_settles=True, may_be_token=True)


class MaterialKeys(Keys):
    like = optional(_StrengthClass(STRENGTH_CLASSES), "A strength class whose values the other keys change.")
    E = optional(quantities.TIMBER_MODULUS, "The mean modulus along the grain. It is needed unless `like` gives it.")
    G = optional(_strength(50, 3000), "The mean shear modulus, for shear deformation and for design.")
    density = optional(_DENSITY, "The mean density, for the timber's weight.")
    fm = optional(_strength(3, 150), "The characteristic bending strength.")
    ft0 = optional(_strength(2, 150), "The characteristic tensile strength along the grain.")
    ft90 = optional(_strength(0.1, 10), "The characteristic tensile strength across the grain.")
    fc0 = optional(_strength(3, 150), "The characteristic compressive strength along the grain.")
    fc90 = optional(_strength(1, 30), "The characteristic compressive strength across the grain.")
    fv = optional(_strength(0.5, 15), "The characteristic shear strength.")
    E005 = optional(quantities.TIMBER_MODULUS, "The 5 % fractile of the modulus, for buckling.")
    rho_k = optional(_DENSITY, "The characteristic density, for k_h and for fasteners.")
    glulam = default(False, Flag(), "Whether the code's rules for glulam apply.")


class SectionKeys(Keys):
    material = needed(Name(), 'One of `[materials]`, or a strength class such as `"C24"`.')
    b = optional(quantities.SECTION_SIZE, "The width of a rectangle, out of the plane.")
    h = optional(quantities.SECTION_SIZE, "The depth of a rectangle, in the plane.")
    plies = default(1, Count(1, 10), "The number of like pieces side by side, which make up `b` together.")
    A = optional(_AREA, "The area of any other shape.")
    I = optional(_INERTIA, "The second moment of area of any other shape.")
    shear_area = optional(_AREA, "For shear deformation. Without it, it is 5/6 of the area.")


class MemberKeys(Keys):
    name = needed(Name(), "The member's own name.")
    start = needed(Name(), "The node at which it starts.")
    end = needed(Name(), "The node at which it ends.")
    section = needed(Name(), "One of `[sections]`.")
    start_joint = default("rigid", JOINT, "How its start meets the node.")
    end_joint = default("rigid", JOINT, "How its end meets the node.")
    role = optional(
        Choice(parts.ROLES, "role"), "For design: `top`, `bottom`, `web`, or `fictitious` for a bar that is no timber."
    )
    piece = optional(Name(), "A name that the members cut from one length of timber share.")
    called = optional(Name(), "The trade's name for it, which the verdict shows, and loads and `[design]` may use.")


class _OfCase(Keys):
    case = default("load", Name(), "The load case that it belongs to.")


class _OnMember(_OfCase):
    member = needed(Name(), "The member that it acts on.")


class _OnNode(_OfCase):
    node = needed(Name(), "The node that it acts on.")


_DIRECTION = Choice(parts.LOAD_DIRECTIONS, "direction")
_DIRECTION_HELP = "It acts along `y`, `x`, `perpendicular` (the local y) or `axial`."


class LineLoadKeys(_OnMember):
    q = needed(Sides(quantities.LINE_LOAD), "The load per length, or `[q1, q2]` for one that varies linearly.")
    direction = default("y", _DIRECTION, _DIRECTION_HELP)
    projected = default(False, Flag(), "It is per length on plan, or per height for the direction `x`.")
    from_ = default(0.0, quantities.PLACE, "Where it starts, along the member.")
    to = optional(quantities.PLACE, "Where it stops. Without it, that is the member's end.")


class PointLoadKeys(_OnMember):
    at = needed(quantities.PLACE, "Where it acts, along the member.")
    force = default(0.0, quantities.FORCE, "The force along `direction`.")
    moment = default(0.0, quantities.MOMENT, "The moment, anticlockwise.")
    direction = default("y", _DIRECTION, _DIRECTION_HELP)


class NodeLoadKeys(_OnNode):
    fx = default(0.0, quantities.FORCE, "The force to the right.")
    fy = default(0.0, quantities.FORCE, "The force upwards.")
    mz = default(0.0, quantities.MOMENT, "The moment, anticlockwise.")


class SlipKeys(_OnMember):
    end = needed(Choice(parts.ENDS, "end"), "The joint that slips: `start` or `end`.")
    slip = needed(TableOf(JointMovementKeys), "The slip in `axial`, `shear` and `rotation`.")
    follow = default(False, Flag(), "The slip is play, which the joint's force takes up.")


class SettlementKeys(_OnNode):
    settlement = needed(TableOf(SupportMovementKeys), "The movement in `x`, `y` or `rz`, which the support must fix.")


class StrainKeys(_OnMember):
    strain = default(0.0, quantities.STRAIN, "The free lengthening over the length. Shrinkage is negative.")
    curvature = default(
        0.0, quantities.CURVATURE, "The free curvature, in the sense of a positive M. A bare one is in rad/mm."
    )


LOAD_TABLES: dict[str, type[Keys]] = {
    "line load": LineLoadKeys,
    "slip": SlipKeys,
    "settlement": SettlementKeys,
    "point load": PointLoadKeys,
    "node load": NodeLoadKeys,
    "strain load": StrainKeys,
}
_VALUES = {
    "line load": ("q",),
    "point load": ("force", "moment"),
    "node load": ("fx", "fy", "mz"),
    "strain load": ("strain", "curvature"),
}
_KIND_OF_VALUE = {key: kind for kind in LOAD_TABLES for key in _VALUES.get(kind, (kind,))}
_ANY_LOAD_KEY = tuple(dict.fromkeys(key for table in LOAD_TABLES.values() for key in table.KEYS))


class _LoadForm(Either[Keys]):
    """The form of any kind of load, which the key of its value tells."""

    def __init__(self) -> None:
        super().__init__()
        self._forms = [TableOf(table) for table in LOAD_TABLES.values()]

    def table_of(self, given: object, place: str) -> type[Keys]:
        keys = entries.table(given, _ANY_LOAD_KEY, place)
        kind = next((kind for key, kind in _KIND_OF_VALUE.items() if key in keys), None)
        if kind is None:
            raise InputError(f"{place}: it has no value; give one of {entries.listing(_KIND_OF_VALUE)}")
        for key in keys.keys() - LOAD_TABLES[kind].KEYS.keys():
            raise InputError(f'{place}: a {kind} takes no "{key}"; remove it, or give it a load of its own')
        return LOAD_TABLES[kind]

    def read(self, given: object, place: str) -> Keys:
        return self.table_of(given, place).read(given, place)

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        return self.table_of(given, place).doubts(given, place, reach)


LOAD = _LoadForm()
_KIND = Choice(parts.CASE_KINDS, "load kind")


class CaseKeys(Keys):
    kind = needed(_KIND, "The kind of action. A case may be written as this word alone.")
    duration = optional(Choice(parts.DURATIONS, "duration"), "The load's duration, if it is not that of its kind.")
    group = optional(Name(), "Cases of one group never act together.")
    pattern = default(
        True, Flag(), "An imposed load is tried on any of its spans. If `false`, it acts only as a whole."
    )
    moving = default(
        False,
        Flag(),
        "The case is one imposed point load, which is tried all along the members that share its member's role.",
    )
    on_roof = default(
        False,
        Flag(),
        "A case of kind roof is out of doors, although it loads other members than the top chord, as the reactions of "
        "carried trusses do. Otherwise such a case is in the loft, and acts with snow and wind.",
    )


CASE = Either[CaseKeys | str](_KIND, TableOf(CaseKeys))


class AnalysisKeys(Keys):
    shear_deformation = default(False, Flag(), "The members deform in shear too, as Timoshenko's beam does.")
    order = default(1, Count(1, 2), "With 2, equilibrium is taken by second-order theory.")
    bow = default(
        0.0,
        Number(least=0, most=0.05, ratio=True),
        'A half sine in each compressed bay, as a fraction of its length, such as `"1/400"`.',
    )
    sway = default(
        0.0,
        Number(least=-0.05, most=0.05, ratio=True),
        'A lean to the right, as a fraction of the height, such as `"1/200"`.',
    )
    steps = default(10, Count(1, 10_000), "The number of load steps. One that fails is halved.")


_SPACING = Number(units.LENGTH, positive=True, plausible=(150, 15_000))


class ConvertedKeys(Keys):
    spacing = optional(_SPACING, "The distance between trusses, for the rules that depend on it.")
    girder = default(False, Flag(), "The truss carries other trusses.")
    doubtful = default([], ListOf(Text()), "The doubts that bar a verdict, until they are deleted here.")
    warnings = default([], ListOf(Text()), "The truss file's warnings, which every document repeats.")


class ProjectKeys(Keys):
    name = optional(Text(), "The project's name.")
    address = optional(Text(), "Where the building stands.")
    client = optional(Text(), "Whom the design is for.")
    reference = optional(Text(), "The job's or the truss's number.")
    revision = optional(Text(), "The revision of this design.")
    designer = optional(Text(), "Who made it.")
    checker = optional(Text(), "Who checks it.")
    date = optional(Text(), "The date, in quotes. Without it, the report has none.")
