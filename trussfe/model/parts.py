"""The immutable records that a model is made of, in N, mm and MPa. Rotations are in radians."""

import math
from typing import NamedTuple

RIGID = math.inf
"""The stiffness of a joint that does not give, or of a fixed direction of a support."""

JOINT_DIRECTIONS = ("axial", "shear", "rotation")
NODE_DIRECTIONS = ("x", "y", "rz")
LOAD_DIRECTIONS = ("y", "x", "perpendicular", "axial")
ENDS = ("start", "end")
ROLES = ("top", "bottom", "web", "fictitious")
CASE_KINDS = ("permanent", "imposed", "storage", "roof", "snow", "wind", "climate", "accidental", "slip")
DURATIONS = ("permanent", "long", "medium", "short", "instantaneous")

Pair = tuple[float, float]
Triple = tuple[float, float, float]


class Material(NamedTuple):
    """A material, with mean E and G, densities in kg/m3, and characteristic values for the design checks."""

    E: float
    G: float | None = None
    density: float | None = None
    fm: float | None = None
    ft0: float | None = None
    ft90: float | None = None
    fc0: float | None = None
    fc90: float | None = None
    fv: float | None = None
    E005: float | None = None
    rho_k: float | None = None
    glulam: bool = False


class Section(NamedTuple):
    material: str
    A: float
    I: float
    shear_area: float
    b: float | None = None
    h: float | None = None
    plies: int = 1
    """The number of like pieces side by side, which make up `b` together."""


class Law(NamedTuple):
    """A non-linear force-slip curve, the same in both senses.

    `values` holds slip, force, slip, force, ... for "multilinear"; stiffness, intercept and final stiffness for
    "foschi"; and diameter and capacity for "nail".
    """

    type: str
    values: tuple[float, ...]


class Joint(NamedTuple):
    """The joint of a member's end to its node. Triples are axial, shear and rotation, in the member's axes."""

    stiffness: Triple = (RIGID, RIGID, RIGID)
    offset: Pair = (0.0, 0.0)
    arm: str = "node"
    clearance: Triple = (0.0, 0.0, 0.0)
    contact: bool = False
    laws: tuple[Law | None, Law | None, Law | None] = (None, None, None)
    tension_only: bool = False

    @property
    def nonlinear(self) -> bool:
        return self.contact or self.tension_only or self.clearance != (0.0, 0.0, 0.0) or self.laws != (None, None, None)

    @property
    def one_way(self) -> bool:
        """Whether the joint carries axial force in one sense only."""
        return self.contact or self.tension_only

    @property
    def turns_node(self) -> bool:
        """Whether the member feels a rotation of the node."""
        return self.stiffness[2] != 0 or (self.arm == "node" and self.offset != (0.0, 0.0))


RIGID_JOINT = Joint()
HINGE = Joint((RIGID, RIGID, 0.0))


class Member(NamedTuple):
    start: str
    end: str
    section: str
    start_joint: Joint = RIGID_JOINT
    end_joint: Joint = RIGID_JOINT
    role: str | None = None
    piece: str | None = None
    called: str | None = None
    """The trade's name for the member, such as "collar"."""

    @property
    def joints(self) -> tuple[Joint, Joint]:
        return self.start_joint, self.end_joint


class Support(NamedTuple):
    """A support. `stiffness` is along the support's own x and y and about z: 0 is free. `angle` is in degrees.

    `bearing` is its length, and `birdsmouth` the depth of the notch that sits on it. Only the design check uses them.
    """

    stiffness: Triple
    angle: float = 0.0
    lift_off: bool = False
    bearing: float | None = None
    birdsmouth: float | None = None


class LineLoad(NamedTuple):
    case: str
    member: str
    q: Pair
    start: float
    stop: float | None
    direction: str
    projected: bool


class MemberPointLoad(NamedTuple):
    case: str
    member: str
    at: float
    force: float
    moment: float
    direction: str


class NodeLoad(NamedTuple):
    case: str
    node: str
    force: Triple


class Slip(NamedTuple):
    case: str
    member: str
    end: str
    slip: Triple
    follow: bool


class Settlement(NamedTuple):
    case: str
    node: str
    settlement: Triple


class Strain(NamedTuple):
    """An initial strain: if free, the member would lengthen by `strain`, and sag by `curvature`, in 1/mm."""

    case: str
    member: str
    strain: float
    curvature: float


Load = LineLoad | MemberPointLoad | NodeLoad | Slip | Settlement | Strain


class Case(NamedTuple):
    """The kind of action that a load case is, for design. Cases of one `group` never act together."""

    kind: str
    duration: str | None = None
    group: str | None = None
    moving: bool = False
    """Whether the case's one point load stands wherever it is worst."""
    on_roof: bool = False
    """Whether people of kind roof are out of doors, whichever members carry them."""


class Analysis(NamedTuple):
    """The theory to solve by. `bow` is a share of a bay's length, and `sway` of the height, to the right."""

    shear_deformation: bool = False
    order: int = 1
    bow: float = 0.0
    sway: float = 0.0
    steps: int = 10
