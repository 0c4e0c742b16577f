"""The public functions' keywords, for editors and type checkers. tools/generate.py writes this file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, Required, TypedDict


class Distribution(Protocol):
    """A frozen distribution of scipy.stats."""

    def ppf(self, q: Any) -> Any: ...


class TimberKeywords(TypedDict, total=False):
    like: (
        Literal[
            "C14",
            "C16",
            "C18",
            "C20",
            "C22",
            "C24",
            "C27",
            "C30",
            "C35",
            "C40",
            "C45",
            "C50",
            "GL24h",
            "GL28h",
            "GL32h",
            "GL24c",
            "GL28c",
            "GL30c",
            "SC6",
            "SC8",
            "SC10",
            "SC12",
            "SC15",
            "SC19",
            "SC24",
            "SC30",
            "SC38",
            "SC48",
            "SC60",
            "SC75",
            "SCL30",
            "SCL38",
            "SCL48",
        ]
        | str
    )
    """A strength class whose values the other keys change. """
    density: float | str
    """The mean density, for the timber's weight. """
    fm: float | str
    """The characteristic bending strength. """
    ft0: float | str
    """The characteristic tensile strength along the grain. """
    ft90: float | str
    """The characteristic tensile strength across the grain. """
    fc0: float | str
    """The characteristic compressive strength along the grain. """
    fc90: float | str
    """The characteristic compressive strength across the grain. """
    fv: float | str
    """The characteristic shear strength. """
    E005: float | str
    """The 5 % fractile of the modulus, for buckling. """
    rho_k: float | str
    """The characteristic density, for k_h and for fasteners. """
    glulam: bool
    """Whether the code's rules for glulam apply. """


class WindKeywords(TypedDict, total=False):
    left: float | str
    """On the left slope. """
    right: float | str
    """On the right slope. """


CarriedKeywords = TypedDict(
    "CarriedKeywords",
    {
        "reactions": Required[Mapping[str, float | str]],
        "at": Sequence[float | str],
        "every": float | str,
        "from": float | str,
        "to": float | str,
        "chord": Literal["top", "bottom"] | str,
    },
    total=False,
)


class PointKeywords(TypedDict, total=False):
    force: Required[float | str]
    """The force, downwards. """
    at: Required[float | str]
    """Its place on plan, from the left heel. """
    chord: Literal["top", "bottom"] | str
    """The chord that it acts on: `top` or `bottom`. """
    kind: Literal["permanent", "imposed", "storage", "roof", "snow", "wind", "climate", "accidental"] | str
    """Its kind of action. """
    case: str | int
    """Points with the same case always act together. Without it, the case is `point_1` and so on. """
    group: str | int
    """Points of one group, such as a person in several places, never act together. With no group and no case, a point
    of kind snow, wind or roof joins every case of that kind. """


class RoofKeywords(TypedDict, total=False):
    spacing: float | str
    """The distance between trusses, in a frame file. A truss file has it in `[truss]`. """
    self_weight: bool
    """The timber's weight, from its mean density, is the permanent case `self_weight`. """
    dead: float | str
    """The roofing, per area of slope, as a permanent case. """
    ceiling: float | str
    """The ceiling or floor on the bottom chord, as a permanent case. """
    linings: float | str
    """The lining of an attic room's collar and knee walls, and of sloping ceilings there or below a raised tie, as a
    permanent case. Without it, that weighs as much as `ceiling`. """
    imposed: float | str
    """People on the roof, per area on plan, as a case of kind roof. Over 1 kN/m² it is a floor's load, of kind imposed.
    """
    person: float | str | bool
    """A person's point load on the roof, or `true` for the annex's. The check places it wherever it is worst. """
    person_on_ceiling: float | str | bool
    """The same on the bottom chord. That person acts with snow and wind. """
    snow: float | str
    """The snow on the ground. The roof gets μ × `exposure` × `thermal` of it, with μ 0.8 up to 30° and 0 from 60°. The
    case `snow_left` halves the right slope's, and `snow_right` the left's. """
    exposure: float | str
    """The snow's C_e. """
    thermal: float | str
    """The snow's C_t. """
    snow_guards: bool
    """The snow cannot slide off, so μ stays 0.8. """
    wind: float | str | WindKeywords | Sequence[WindKeywords]
    """The net pressure square to each slope, with suction negative: one value, `{ left, right }`, or a list of those,
    which gives the cases `wind_1` and so on. List both directions of the wind. """
    attic: float | str
    """Storage on the bottom chord, or in an attic truss the imposed load on the room's floor. """
    attic_from: float | str
    """Where that load starts, on plan. Without it, that is the heel or the knee wall. """
    attic_to: float | str
    """Where that load stops. """
    floor: float | str
    """The boards on an attic room's floor, as a permanent case. """
    partitions: float | str
    """Light partitions in an attic room, spread over its floor, as an imposed case. """
    loft: float | str
    """Storage on an attic room's collar. """
    tank: float | str
    """A tank's weight, as storage, which bearers carry to the panel points on either side. """
    tank_at: float | str
    """The tank's place on plan. Without it, that is mid-span. """
    carried: Sequence[CarriedKeywords]
    """Rows of trusses that a girder carries, each a table as below. """
    points: Sequence[PointKeywords]
    """Point loads, each a table of the keys below. """


class SiteKeywords(TypedDict, total=False):
    wind_speed: float | str
    """The basic wind velocity v_b. A bare number is in m/s. """
    terrain: Literal["0", "I", "II", "III", "IV"] | str | int
    """The terrain category, from `0` to `IV`. """
    peak_pressure: float | str
    """The peak velocity pressure q_p, in place of `wind_speed` and `terrain`. """
    ridge_height: float | str
    """The ridge's height above the ground, which wind needs. """
    length: float | str
    """The building's length along the ridge. Without it, that is taken as long. """
    from_gable: float | str
    """This truss's distance from a gable. Without it, every position is covered. """
    internal_pressure: Sequence[float | str]
    """The values of c_pi that are tried. Give your own for a building with a dominant opening. """
    annex: Literal["EN", "DK", "SE", "NO", "FI", "DE", "FR", "UK"] | str | Mapping[str, object]
    """The national annex: `EN`, `DK`, `SE`, `NO`, `FI`, `DE`, `FR` or `UK`, or the path of your own file from this
    file's folder. """
    consequence_class: int
    """The consequence class, or in Sweden the safety class. """
    altitude: float | str
    """The height above the sea. A bare number is in m. Without it, the snow has the ψ and duration of a high site. """
    ground_snow: float | str
    """The snow on the ground, for an annex whose ψ depend on it, where `[roof]` has no `snow`. """
    snow_drift: Literal["both", "left", "right", "none"] | str
    """The slopes that can lie in the lee, if the annex has a drift case: `both`, `left`, `right` or `none`. """
    overhanging_snow: bool
    """Whether snow overhangs the eaves. Without it, the annex decides. """


class GussetFastenerKeywords(TypedDict, total=False):
    type: Required[Literal["nail", "bolt", "dowel"] | str]
    """It is a `nail`, a `bolt` or a `dowel`. """
    d: Required[float | str]
    """Its diameter. """
    steel: bool
    """The gussets are of steel. """
    side: float | str
    """The thickness of gussets of timber or plywood. """
    penetration: float | str
    """The depth of a nail's point. Without it, that is the member's width. """
    grooved: bool
    """The nails are annularly grooved. """
    fy: float | str
    """A bolt's yield stress. """
    density: float | str
    """The timber's relative density, as the CIB code defines it: oven-dry mass over the volume at 65 % humidity. """
    planes: int
    """The shear planes of a bolt. """
    rows: int
    """The rows that they stand in. """
    number: int
    """Their number, which is then checked. """


class FloorKeywords(TypedDict, total=False):
    width: Required[float | str]
    """The floor's width B, along the ridge. """
    stiffness_across: Required[float | str]
    """EI per width of the boards that cross the trusses: E t³/12, such as "2662 Nm2/m". """
    a: float | str
    """The most that 1 kN may deflect the floor, in mm. It is needed unless the national annex has one. """
    b: float | str
    """The base of the velocity's limit. Without it, it follows from `a`, by the annex. """
    damping: float | str
    """The modal damping ratio ζ. Without it, that is the annex's: 0.01 in EN. """
    least_frequency: float | str
    """What f1 must exceed, in Hz. Without it, that is the annex's: 8 in EN. """
    share: float | str
    """The share of the 1 kN that one truss takes. Without it, that is 1, or by the UK's formula there. """
    spacing: float | str
    """The distance between trusses, if neither `[truss]` nor `[roof]` has it. """
    members: Sequence[str | int]
    """The floor's members. Without it, they are the bottom chord between the walls of the room. """


class PricesKeywords(TypedDict, total=False):
    per_m3: float | str | Mapping[str, float | str]
    """The price of a cubic metre of timber, or a table of them by class. It serves where `per_metre` has none. """
    per_metre: Mapping[str, float | str]
    """The price of a metre by width and depth, as `{ 45x95 = 2.1, "C30 45x95" = 2.6 }`. """
    per_piece: float | str
    """What each piece of timber adds, as for sawing it. """
    per_joint: float | str
    """What each joint adds, as for pressing it. """
    plates_per_m2: float | str
    """The price of a square metre of nail plate. It needs `[plates]`. """


class MemberDesignKeywords(TypedDict, total=False):
    buckling_length: float | str
    """Its buckling length in the plane. """
    bracing: float | str
    """The distance between the braces that hold it sideways. """
    lateral_length: float | str
    """Its effective length for lateral buckling. """
    fastener: GussetFastenerKeywords
    """Its own fastener. """
    secondary: bool
    """The CIB code then allows it a slenderness of 200. """
    skip: bool
    """It is not checked, and the verdict says so. """


class DesignKeywords(TypedDict, total=False):
    rule: Literal["6.10", "6.10ab"] | str
    """Combine by EN 1990's `6.10`, or by `6.10ab`. """
    gamma_G: float | str
    """The partial factor on unfavourable permanent load. """
    gamma_G_favourable: float | str
    """That on favourable permanent load. """
    gamma_Q: float | str
    """That on variable load. """
    xi: float | str
    """The reduction of γ_G in 6.10b. """
    K_FI: float | str
    """The consequence class's factor on all unfavourable load. """
    roof_with_weather: bool
    """People on the roof act together with snow and wind. """
    psi_0: Mapping[str, float | str]
    """ψ0 by kind of load, in place of the values above. """
    psi_2: Mapping[str, float | str]
    """ψ2 by kind of load, in place of the values above. """
    k_def: float | str
    """The creep factor, in place of the Eurocode's. """
    accidental: Sequence[str | int]
    """The names of your own combinations that are accidental, and so have γ_M = 1.0. """
    code: Literal["eurocode", "cib"] | str
    """The rules are those of `eurocode`, or of `cib`, which needs `gamma_M`, `gamma_G` and `gamma_Q`. """
    service_class: int
    """The service class, or the CIB code's moisture class. """
    gamma_M: float | str
    """The partial factor of all timber and joints. Without it, that of solid timber is 1.3. """
    gamma_M_glulam: float | str
    """That of glulam. Without either key, it is 1.25. """
    gamma_M_joints: float | str
    """That of fasteners. Without either key, it is 1.3. """
    k_mod: float | str | Mapping[str, float | str]
    """One value, or a table by duration, in place of the code's. """
    k_sys: float | str
    """The Eurocode's factor for load sharing, which is 1.1 where its conditions hold. """
    k_cr: float | str
    """The Eurocode's crack factor in shear. """
    k_c90: float | str
    """The gain in bearing, in place of the Eurocode's. """
    k_m: float | str
    """The Eurocode's factor on bending about the other axis. """
    k_h: bool
    """Whether shallow timber has the Eurocode's size factor. """
    eta: float | str
    """In the CIB code, a column's bow over its core radius is η λ. The default is assumed: a bow of about l/300. """
    k_fm: bool
    """With the CIB code, Riberholt's gain of 1.4 for SC19 and 1.3 for SC24 applies to hogging within three depths
    (assumed) of a support. """
    batten_spacing: float | str
    """The distance between the battens that hold the top chord sideways. """
    ceiling_bracing: float | str
    """The same for the bottom chord. Without it, only the panel points are held. """
    web_bracing: float | str
    """The same for the webs. Without it, only their ends are held. """
    plies_act_together: bool
    """Plies are so joined that they buckle sideways as one piece. Otherwise each buckles alone. """
    buckling_lengths: Literal["bay", "analysis"] | str
    """In the plane they come from each `bay`, or from the buckling `analysis`. """
    bearing: float | str | Mapping[str, float | str] | Sequence[float | str]
    """The length of the supports that give none: one for all, a list from left to right, or a table by node. Without
    either, it is 100 under a bottom chord, and elsewhere bearing is not checked. """
    deflection_instantaneous: float | str
    """The least span over the instantaneous deflection. """
    deflection_load: Literal["all", "variable"] | str
    """That limit is for `all` the load, or for its `variable` part. """
    deflection_final: float | str
    """The least span over the final deflection. """
    spread_limit: float | str
    """The most that two supports may move apart or together in service, with creep. """
    fastener: GussetFastenerKeywords
    """The nail or bolt in the joints, as a table of the keys below. """
    floor: FloorKeywords
    """Asks for the check of a [floor's vibration](#floor-vibration), as a table. """
    braced_trusses: int
    """The number of trusses that one bracing holds: Brüninghoff's m. """
    stock: Sequence[float | str]
    """The depths that `size` chooses from. """
    widths: Sequence[float | str]
    """The widths that `size` chooses from. Without it, it keeps the file's. """
    prices: PricesKeywords
    """Your [prices](#the-least-cost), as a table. `size` then seeks the least cost. """
    members: Mapping[str, MemberDesignKeywords]
    """Settings by member or bay, each a table of the keys below. """


class FixedPlateKeywords(TypedDict, total=False):
    size: Sequence[float | str]
    """Its width and length, which need not be in stock. """
    angle: float | str
    """The direction of its x axis, anticlockwise from the truss's. """
    offset: Sequence[float | str]
    """From the joint's marked corner to its centre, along and across the plate. It needs `size` and `angle`. """
    skip: bool
    """The joint has no plates, and the verdict names it as not checked. """


class PlatesKeywords(TypedDict, total=False):
    name: str
    """The maker's name for the plate, for lists and the report. """
    thickness: Required[float | str]
    """The steel's thickness t. """
    fa00: Required[float | str]
    """The anchorage strength with the force along the plate and the grain. """
    fa9090: Required[float | str]
    """That with the force across both. """
    k1: Required[float | str]
    """The change of the anchorage strength with the angle α up to `alpha0`, in MPa a degree. """
    k2: Required[float | str]
    """Its change past `alpha0`. """
    alpha0: Required[float | str]
    """The angle between those two ranges. """
    ft0: Required[float | str]
    """The steel's tensile strength along the plate, in N/mm. """
    fc0: Required[float | str]
    """Its compressive strength along the plate. """
    fv0: Required[float | str]
    """Its shear strength along the plate. """
    ft90: Required[float | str]
    """Its tensile strength across the plate. """
    fc90: Required[float | str]
    """Its compressive strength across the plate. """
    fv90: Required[float | str]
    """Its shear strength across the plate. """
    gamma0: Required[float | str]
    """The declared angle γ0. """
    kv: Required[float | str]
    """The declared factor k_v. """
    rho_k: Required[float | str]
    """The timber's density that the values are declared for. Lighter timber is refused. """
    kser: float | str
    """The declared stiffness per anchored area, in N/mm³. With it, the plates replace the joints and slips. """
    sizes: Sequence[Sequence[float | str]]
    """The stock: each width, and length along the plate's x axis. """
    gamma_M: float | str
    """The partial factor of the anchorage. Without it, that is the annex's. """
    gamma_M_steel: float | str
    """That of the steel. Without it, that is the annex's, or `gamma_M` if greater. """
    misplacement: float | str
    """How far a plate may lie from its place. """
    contact: bool
    """The gaps are so tight that timber bears on timber, and takes half the compression. """
    at: Mapping[str, FixedPlateKeywords]
    """What you fix of a joint's plates, by its name, as below. """


class FactorKeywords(TypedDict, total=False):
    distribution: Literal["normal", "lognormal", "weibull", "gumbel"] | str
    """It is `normal`, `lognormal`, `weibull` or `gumbel`. """
    cov: float | str
    """The coefficient of variation. """
    mean: float | str
    """The mean of the factor. Without it or a fractile, that is 1. """
    fractile: float | str
    """Which fractile the model's own value is, in place of a mean. """


class ShearBlockKeywords(TypedDict, total=False):
    median: Required[float | str]
    """The median shear strength of the standard blocks. """
    cov: Required[float | str]
    """Its coefficient of variation. """


class SimulationKeywords(TypedDict, total=False):
    method: Literal["sampling", "form"] | str
    """Plain `sampling`, or `form` for rare failures: design points, and importance sampling about them. """
    E: float | str | FactorKeywords | Distribution
    """The factor on each piece's stiffness. """
    strength: float | str | FactorKeywords | Distribution
    """The factor on each piece's strengths. """
    correlation: float | str
    """That between a piece's E and its strength, as normal scores. """
    slip: float | str | FactorKeywords | Distribution
    """The factor on each joint's slip or clearance. """
    stiffness: float | str | FactorKeywords | Distribution
    """The factor on each joint's springs. """
    loads: Mapping[str, float | str | FactorKeywords | Distribution]
    """The factor on each case, by name. Otherwise a permanent one is normal with cov 0.1, a variable one is a year's
    largest (Gumbel, cov 0.4, fractile 0.98), and one of no kind is fixed. """
    combination: str | int | Mapping[str, float | str]
    """The loads that act: a name, or factors by case. Without it, every case acts, but only the first of those that
    exclude each other, and only one of snow, wind and roof load. Each one that matters needs its own run. """
    k_mod: float | str
    """The factor on strength. Without it, it is the code's for the shortest load. """
    buckling: bool
    """The strength in compression is reduced by k_c. """
    strength_model: Literal["linear", "poutanen", "weibull"] | str
    """One of the strength models below. """
    shear_blocks: ShearBlockKeywords
    """The `median` and `cov` of block tests, for the `weibull` model. """


class ProjectKeywords(TypedDict, total=False):
    name: str
    """The project's name. """
    address: str
    """Where the building stands. """
    client: str
    """Whom the design is for. """
    reference: str
    """The job's or the truss's number. """
    revision: str
    """The revision of this design. """
    designer: str
    """Who made it. """
    checker: str
    """Who checks it. """
    date: str
    """The date, in quotes. Without it, the report has none. """


class MaterialKeywords(TimberKeywords, total=False):
    E: float | str
    """The mean modulus along the grain. It is needed unless `like` gives it. """
    G: float | str
    """The mean shear modulus, for shear deformation and for design. """


LineLoadKeywords = TypedDict(
    "LineLoadKeywords",
    {
        "case": str | int,
        "member": Required[str | int],
        "q": Required[float | str | Sequence[float | str]],
        "direction": Literal["y", "x", "perpendicular", "axial"] | str,
        "projected": bool,
        "from": float | str,
        "to": float | str,
    },
    total=False,
)


class JointMovementKeywords(TypedDict, total=False):
    axial: float | str
    """Along the member. """
    shear: float | str
    """Across the member. """
    rotation: float | str
    """Anticlockwise. Write its unit, as a bare one is in degrees. """


class SlipKeywords(TypedDict, total=False):
    case: str | int
    """The load case that it belongs to. """
    member: Required[str | int]
    """The member that it acts on. """
    end: Required[Literal["start", "end"] | str]
    """The joint that slips: `start` or `end`. """
    slip: Required[JointMovementKeywords]
    """The slip in `axial`, `shear` and `rotation`. """
    follow: bool
    """The slip is play, which the joint's force takes up. """


class SupportMovementKeywords(TypedDict, total=False):
    x: float | str
    """Along the support's own x. """
    y: float | str
    """Along the support's own y. """
    rz: float | str
    """Anticlockwise. Write its unit, as a bare one is in degrees. """


class SettlementKeywords(TypedDict, total=False):
    case: str | int
    """The load case that it belongs to. """
    node: Required[str | int]
    """The node that it acts on. """
    settlement: Required[SupportMovementKeywords]
    """The movement in `x`, `y` or `rz`, which the support must fix. """


class PointLoadKeywords(TypedDict, total=False):
    case: str | int
    """The load case that it belongs to. """
    member: Required[str | int]
    """The member that it acts on. """
    at: Required[float | str]
    """Where it acts, along the member. """
    force: float | str
    """The force along `direction`. """
    moment: float | str
    """The moment, anticlockwise. """
    direction: Literal["y", "x", "perpendicular", "axial"] | str
    """It acts along `y`, `x`, `perpendicular` (the local y) or `axial`. """


class NodeLoadKeywords(TypedDict, total=False):
    case: str | int
    """The load case that it belongs to. """
    node: Required[str | int]
    """The node that it acts on. """
    fx: float | str
    """The force to the right. """
    fy: float | str
    """The force upwards. """
    mz: float | str
    """The moment, anticlockwise. """


class StrainKeywords(TypedDict, total=False):
    case: str | int
    """The load case that it belongs to. """
    member: Required[str | int]
    """The member that it acts on. """
    strain: float | str
    """The free lengthening over the length. Shrinkage is negative. """
    curvature: float | str
    """The free curvature, in the sense of a positive M. A bare one is in rad/mm. """


class CaseKeywords(TypedDict, total=False):
    kind: Required[
        Literal["permanent", "imposed", "storage", "roof", "snow", "wind", "climate", "accidental", "slip"] | str
    ]
    """The kind of action. A case may be written as this word alone. """
    duration: Literal["permanent", "long", "medium", "short", "instantaneous"] | str
    """The load's duration, if it is not that of its kind. """
    group: str | int
    """Cases of one group never act together. """
    pattern: bool
    """An imposed load is tried on any of its spans. If `false`, it acts only as a whole. """
    moving: bool
    """The case is one imposed point load, which is tried all along the members that share its member's role. """
    on_roof: bool
    """A case of kind roof is out of doors, although it loads other members than the top chord, as the reactions of
    carried trusses do. Otherwise such a case is in the loft, and acts with snow and wind. """


class AnalysisKeywords(TypedDict, total=False):
    shear_deformation: bool
    """The members deform in shear too, as Timoshenko's beam does. """
    order: int
    """With 2, equilibrium is taken by second-order theory. """
    bow: float | str
    """A half sine in each compressed bay, as a fraction of its length, such as `"1/400"`. """
    sway: float | str
    """A lean to the right, as a fraction of the height, such as `"1/200"`. """
    steps: int
    """The number of load steps. One that fails is halved. """


class SectionKeywords(TypedDict, total=False):
    material: Required[str | int]
    """One of `[materials]`, or a strength class such as `"C24"`. """
    b: float | str
    """The width of a rectangle, out of the plane. """
    h: float | str
    """The depth of a rectangle, in the plane. """
    plies: int
    """The number of like pieces side by side, which make up `b` together. """
    A: float | str
    """The area of any other shape. """
    I: float | str
    """The second moment of area of any other shape. """
    shear_area: float | str
    """For shear deformation. Without it, it is 5/6 of the area. """


class JointSpringKeywords(TypedDict, total=False):
    axial: float | str
    """Along the member. """
    shear: float | str
    """Across the member. """
    rotation: float | str
    """A bare one is in Nmm per radian. """


class PlateKeywords(TypedDict, total=False):
    k: Required[float | str]
    """The maker's stiffness per anchored area, in N/mm³. """
    length: Required[float | str]
    """The length of the anchored area. """
    width: Required[float | str]
    """The width of the anchored area. """
    count: int
    """The number of plates. """
    state: Literal["serviceability", "ultimate"] | str
    """`serviceability` gives K_ser, and `ultimate` K_u = 2/3 K_ser. """


class FastenerKeywords(TypedDict, total=False):
    type: Required[
        Literal[
            "nail",
            "predrilled-nail",
            "screw",
            "bolt",
            "dowel",
            "staple",
            "split-ring",
            "square-nail",
            "toothed-connector",
        ]
        | str
    ]
    """The kind of fastener, which the code must know. """
    d: Required[float | str]
    """The diameter. """
    code: Literal["eurocode", "cib"] | str
    """The rule is that of `eurocode` or `cib`. """
    density: float | str
    """For the Eurocode: the timber's mean density. """
    steel: bool
    """For the Eurocode: steel to timber, which doubles the stiffness. """
    E: float | str
    """For the CIB code's table 7.2: the timber's modulus. """
    capacity: float | str
    """For the CIB code's 6.1: one fastener's capacity. The stiffness is the secant at a third of it. """
    state: Literal["serviceability", "ultimate"] | str
    """`serviceability` gives K_ser, and `ultimate` K_u = 2/3 K_ser. """
    positions: Sequence[Sequence[float | str]]
    """The place [x, y] of each fastener. """
    count: int
    """Their number instead, for a joint that carries no moment. """
    planes: int
    """The shear planes of each. """


class LawKeywords(TypedDict, total=False):
    type: Required[Literal["multilinear", "foschi", "nail"] | str]
    """The curve is `multilinear`, `foschi` or `nail`. """
    points: Sequence[Sequence[float | str]]
    """For `multilinear`: pairs of slip and force. The curve is flat past the last. """
    stiffness: float | str
    """For `foschi`: F = (`intercept` + `final_stiffness` s) (1 - exp(-`stiffness` s / `intercept`)). """
    intercept: float | str
    """For `foschi`: the force at which its asymptote starts. """
    final_stiffness: float | str
    """For `foschi`: the slope of its asymptote. """
    d: float | str
    """For `nail`: the diameter, in the CIB law s = 0.5 `d` (F / `capacity`)^1.5. """
    capacity: float | str
    """For `nail`: the whole group's. A force past a third of it gets a warning. """


class JointKeywords(TypedDict, total=False):
    hinge: bool
    """Releases the rotation. The whole joint may be written as just `"hinge"`. """
    stiffness: JointSpringKeywords
    """Springs by direction. One that is absent is rigid, and 0 is released. """
    offset: Sequence[float | str]
    """The global vector from the node to the member's end, bridged by a rigid arm. The member's length, axes and loads
    are those between its own ends. """
    arm: Literal["node", "member"] | str
    """What the arm is fixed to. On the `node`, the joint acts at the member's end; on the `member`, at the node. """
    plate: PlateKeywords
    """Gives the stiffness from the area of nail plates. """
    fasteners: FastenerKeywords
    """Gives the stiffness from nails, bolts or the like. """
    clearance: JointMovementKeywords
    """Free play to either side by direction, before the spring or law acts. """
    contact: bool
    """The joint carries axial compression only. """
    tension_only: bool
    """The joint carries axial tension only, so that its member can go slack. """
    law: Mapping[str, LawKeywords]
    """A curve of force against slip, by direction. """


class MemberKeywords(TypedDict, total=False):
    name: Required[str | int]
    """The member's own name. """
    start: Required[str | int]
    """The node at which it starts. """
    end: Required[str | int]
    """The node at which it ends. """
    section: Required[str | int]
    """One of `[sections]`. """
    start_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """How its start meets the node. """
    end_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """How its end meets the node. """
    role: Literal["top", "bottom", "web", "fictitious"] | str
    """For design: `top`, `bottom`, `web`, or `fictitious` for a bar that is no timber. """
    piece: str | int
    """A name that the members cut from one length of timber share. """
    called: str | int
    """The trade's name for it, which the verdict shows, and loads and `[design]` may use. """


class SupportSpringKeywords(TypedDict, total=False):
    x: float | str
    """Along the support's own x. """
    y: float | str
    """Along the support's own y. """
    rz: float | str
    """A bare one is in Nmm per radian. """


class SupportKeywords(TypedDict, total=False):
    type: Literal["pinned", "roller", "fixed"] | str
    """It is `pinned`, a `roller` or `fixed`, and then holds what `fix` and `spring` add. """
    fix: Literal["x", "y", "rz"] | str | Sequence[Literal["x", "y", "rz"] | str]
    """Those of `x`, `y` and `rz` that it holds. """
    spring: SupportSpringKeywords
    """Springs in `x`, `y` and `rz`. """
    angle: float | str
    """Turns its own axes anticlockwise. """
    lift_off: bool
    """It only pushes, along its own y. Its other directions stay held. """
    bearing: float | str
    """For design: the length that the timber rests on, such as a wall plate's width. """
    birdsmouth: float | str
    """For design: the depth of the notch that sits on it, square to the member. """


class ConvertedKeywords(TypedDict, total=False):
    spacing: float | str
    """The distance between trusses, for the rules that depend on it. """
    girder: bool
    """The truss carries other trusses. """
    doubtful: Sequence[str]
    """The doubts that bar a verdict, until they are deleted here. """
    warnings: Sequence[str]
    """The truss file's warnings, which every document repeats. """


class OwnSizeKeywords(TypedDict, total=False):
    depth: float | str
    """Its own depth. """
    width: float | str
    """Its own width. """
    timber: str | int
    """Its own strength class or material. """


class JointSlipKeywords(TypedDict, total=False):
    heel: float | str
    """At each heel. """
    splice: float | str
    """At each splice. """
    ridge: float | str
    """On each side of the ridge. """


class ExtraSupportKeywords(SupportKeywords, total=False):
    at: Required[float | str]
    """Its place on plan, from the left heel. """


class TrussKeywords(TypedDict, total=False):
    type: Required[
        Literal[
            "fink",
            "double-fink",
            "king-post",
            "queen-post",
            "howe",
            "pratt",
            "fan",
            "mono",
            "scissor",
            "attic",
            "parallel-chord",
            "raised-tie",
            "collar",
            "hip",
        ]
        | str
    ]
    """One of the types in the picture. """
    span: Required[float | str]
    """The distance between the heels, where the chords' centre lines meet. """
    pitch: float | str
    """The roof's pitch in degrees. Give this or `slope`. """
    slope: float | str
    """The roof's rise over its run, such as `"1:3"`. """
    pitch_right: float | str
    """The pitch of the right side, if it differs. """
    slope_right: float | str
    """The slope of the right side, if it differs. """
    spacing: float | str
    """The distance between trusses, which area loads need. """
    timber: str | int
    """A strength class such as `"C24"`, or one of `[materials]`. """
    top_timber: str | int
    """The top chord's timber, if it differs. """
    bottom_timber: str | int
    """The bottom chord's timber, if it differs. """
    web_timber: str | int
    """The webs' timber, if it differs. """
    width: Required[float | str]
    """The thickness of all the timber, or of each ply. """
    plies: int
    """The number of like trusses side by side, which share the load equally. """
    top_depth: Required[float | str]
    """The depth of the top chord. """
    bottom_depth: Required[float | str]
    """The depth of the bottom chord. """
    web_depth: float | str
    """The depth of the webs, which every type but the collar needs. """
    members: Mapping[str, OwnSizeKeywords]
    """One bay's or web's own `depth`, `width` and `timber`, as in `{ top_1 = { depth = 170 } }` or `{ collar = { depth
    = 145 } }`. """
    slip: Literal["none", "A", "B", "C", "D"] | str | JointSlipKeywords | Sequence[float | str]
    """The joints' slip: a class of Riberholt's, or `{ heel = 1, splice = 0.5, ridge = 0.5 }`. It follows the force, so
    it reverses under uplift. """
    overhang: float | str | Sequence[float | str]
    """How far the top chord runs on past the heel, on plan. """
    support_eccentricity: float | str | Sequence[float | str]
    """The distance from the heel inwards to the support. """
    cantilever: float | str | Sequence[float | str]
    """The same distance, with a post and a strut over the support if it is 50 mm or more. """
    heel_height: float | str | Sequence[float | str]
    """A raised heel: the height between the chords' centre lines at the heel. """
    stub: float | str | Sequence[float | str]
    """How much of the span is cut off at that end, on plan. """
    wedge: float | str | Sequence[float | str]
    """A heel wedge, by its end's distance along the top chord. It acts as Källsner's bar, with a hinged heel. """
    wedge_depth: float | str
    """The wedge's depth, if it is not `top_depth`. """
    supports: Sequence[Literal["pinned", "roller", "fixed"] | str | SupportKeywords]
    """The left and the right support, as in a frame file. A table may give just `bearing`. A collar roof has both
    pinned by default. """
    extra_supports: Sequence[float | str | ExtraSupportKeywords]
    """More supports under the bottom chord: the places of rollers, or tables with `at` and a support's keys. """
    ridge_eccentricity: float | str
    """The ridge pin's drop, as a fraction of `top_depth`. """
    connection_eccentricity: float | str
    """This is 1 if the webs end on the chords' inner edges. """
    top_points: Sequence[float | str]
    """The top chord's panel points, without its ends and the ridge, for unequal bays. """
    bottom_points: Sequence[float | str]
    """The bottom chord's panel points, without its ends. """
    splices: Sequence[float | str]
    """The bottom chord's splices. Without it, there is one under the ridge, except in a collar. At a panel point, half
    the slip lies on either side. """
    top_splices: Sequence[float | str]
    """The top chord's splices. """
    heel_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """The heels' joint, as in a frame file but with no offset. Without it, it is rigid, but a raised tie or a collar is
    hinged, and a heel diagonal has `web_joint`. """
    ridge_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """The joint at the ridge, or at each end of a flat top. """
    web_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """The joint at each end of a web. """
    splice_joint: Literal["hinge", "rigid"] | str | JointKeywords
    """The splices' joint. `slip` acts in these too, unless it is `"none"`. """
    panels: int
    """The number of panels. Without it, a howe or scissor has 4, a pratt or parallel-chord 6, a mono 3, and a hip 2
    under its flat top. """
    bottom_pitch: float | str
    """The pitch of a scissor's bottom chord. Without it, that has half the roof's slope. """
    depth: float | str
    """A parallel-chord truss's depth between centre lines. Without it, that is a tenth of the span. """
    room_width: float | str
    """An attic room's width between centre lines. Without it, that is half the span. """
    room_height: float | str
    """Its height to the collar. Without it, that lies midway from the walls' top to the ridge. """
    tie_height: float | str
    """A raised tie's height over the heels. Without it, that is a fifth of the rise. """
    webs: Literal["fink", "double-fink", "king-post", "queen-post", "fan"] | str
    """The webs over a raised tie: `fink`, `double-fink`, `king-post`, `queen-post` or `fan`. """
    collar_height: float | str
    """A collar's height over the heels. Without it, that is two thirds of the rise. """
    flat_height: float | str
    """The height of a hip's flat top over the bottom chord. Without it, that is two thirds of the ridge's. """
    slope_panels: int
    """The number of a hip's panels under each slope. """
    title: str
    """The title of tables, pictures and the report. """
    project: ProjectKeywords
    """The project, the designer and the like, for the head of the report. """
    materials: Mapping[str, MaterialKeywords]
    """Your own materials, by name. """
    roof: RoofKeywords
    """The loads on the roof, which the members with the roles `top` and `bottom` take. """
    site: SiteKeywords
    """Where the building stands, for its wind and its national annex. """
    loads: Sequence[
        LineLoadKeywords | SlipKeywords | SettlementKeywords | PointLoadKeywords | NodeLoadKeywords | StrainKeywords
    ]
    """The loads, each positive along its own direction. """
    cases: Mapping[
        str,
        Literal["permanent", "imposed", "storage", "roof", "snow", "wind", "climate", "accidental", "slip"]
        | str
        | CaseKeywords,
    ]
    """The kind of each load case, for combinations and design. """
    combinations: Mapping[str, Mapping[str, float | str]]
    """Your own combinations, as factors by case. A case that is in none gets a warning. """
    analysis: AnalysisKeywords
    """The theory that the frame is solved by. """
    design: DesignKeywords
    """The settings of the design check. """
    plates: PlatesKeywords
    """The nail plates' declared values and stock, for the check of the joints. """
    simulation: SimulationKeywords
    """What varies in a simulation. """


class TrussChanges(TypedDict, total=False):
    type: (
        Literal[
            "fink",
            "double-fink",
            "king-post",
            "queen-post",
            "howe",
            "pratt",
            "fan",
            "mono",
            "scissor",
            "attic",
            "parallel-chord",
            "raised-tie",
            "collar",
            "hip",
        ]
        | str
        | None
    )
    span: float | str | None
    pitch: float | str | None
    slope: float | str | None
    pitch_right: float | str | None
    slope_right: float | str | None
    spacing: float | str | None
    timber: str | int | None
    top_timber: str | int | None
    bottom_timber: str | int | None
    web_timber: str | int | None
    width: float | str | None
    plies: int | None
    top_depth: float | str | None
    bottom_depth: float | str | None
    web_depth: float | str | None
    members: Mapping[str, OwnSizeKeywords] | None
    slip: Literal["none", "A", "B", "C", "D"] | str | JointSlipKeywords | Sequence[float | str] | None
    overhang: float | str | Sequence[float | str] | None
    support_eccentricity: float | str | Sequence[float | str] | None
    cantilever: float | str | Sequence[float | str] | None
    heel_height: float | str | Sequence[float | str] | None
    stub: float | str | Sequence[float | str] | None
    wedge: float | str | Sequence[float | str] | None
    wedge_depth: float | str | None
    supports: Sequence[Literal["pinned", "roller", "fixed"] | str | SupportKeywords] | None
    extra_supports: Sequence[float | str | ExtraSupportKeywords] | None
    ridge_eccentricity: float | str | None
    connection_eccentricity: float | str | None
    top_points: Sequence[float | str] | None
    bottom_points: Sequence[float | str] | None
    splices: Sequence[float | str] | None
    top_splices: Sequence[float | str] | None
    heel_joint: Literal["hinge", "rigid"] | str | JointKeywords | None
    ridge_joint: Literal["hinge", "rigid"] | str | JointKeywords | None
    web_joint: Literal["hinge", "rigid"] | str | JointKeywords | None
    splice_joint: Literal["hinge", "rigid"] | str | JointKeywords | None
    panels: int | None
    bottom_pitch: float | str | None
    depth: float | str | None
    room_width: float | str | None
    room_height: float | str | None
    tie_height: float | str | None
    webs: Literal["fink", "double-fink", "king-post", "queen-post", "fan"] | str | None
    collar_height: float | str | None
    flat_height: float | str | None
    slope_panels: int | None
    title: str | None
    project: ProjectKeywords | None
    materials: Mapping[str, MaterialKeywords] | None
    roof: RoofKeywords | None
    site: SiteKeywords | None
    loads: (
        Sequence[
            LineLoadKeywords | SlipKeywords | SettlementKeywords | PointLoadKeywords | NodeLoadKeywords | StrainKeywords
        ]
        | None
    )
    cases: (
        Mapping[
            str,
            Literal["permanent", "imposed", "storage", "roof", "snow", "wind", "climate", "accidental", "slip"]
            | str
            | CaseKeywords,
        ]
        | None
    )
    combinations: Mapping[str, Mapping[str, float | str]] | None
    analysis: AnalysisKeywords | None
    design: DesignKeywords | None
    plates: PlatesKeywords | None
    simulation: SimulationKeywords | None


class PlatesChanges(TypedDict, total=False):
    name: str | None
    thickness: float | str | None
    fa00: float | str | None
    fa9090: float | str | None
    k1: float | str | None
    k2: float | str | None
    alpha0: float | str | None
    ft0: float | str | None
    fc0: float | str | None
    fv0: float | str | None
    ft90: float | str | None
    fc90: float | str | None
    fv90: float | str | None
    gamma0: float | str | None
    kv: float | str | None
    rho_k: float | str | None
    kser: float | str | None
    sizes: Sequence[Sequence[float | str]] | None
    gamma_M: float | str | None
    gamma_M_steel: float | str | None
    misplacement: float | str | None
    contact: bool | None
    at: Mapping[str, FixedPlateKeywords] | None
