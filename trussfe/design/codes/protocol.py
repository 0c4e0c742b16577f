"""The protocol of a design code, and the formulas that the codes share.

Formulas take floats, arrays and batch variables alike, in N, mm and MPa.
"""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol

from trussfe.design.kinds import WIDER_TIMBER, CheckedPart, CheckKind
from trussfe.model.arithmetic import Value, maximum, where_positive

if TYPE_CHECKING:
    from trussfe.design.settings import DesignKeys

TENSION_AND_BENDING = CheckKind("tension and bending", CheckedPart.TIMBER)
COMPRESSION_AND_BENDING = CheckKind("compression and bending", CheckedPart.TIMBER, needs_buckling_length=True)
SHEAR = CheckKind("shear", CheckedPart.TIMBER)
BUCKLING_IN_PLANE = CheckKind("buckling in plane", CheckedPart.TIMBER, needs_buckling_length=True)
BUCKLING_OUT_OF_PLANE = CheckKind(
    "buckling out of plane", CheckedPart.TIMBER, needs_buckling_length=True, is_sideways=True
)
LATERAL_BUCKLING = CheckKind("lateral buckling", CheckedPart.TIMBER, is_sideways=True)
SLENDERNESS = CheckKind("slenderness", CheckedPart.TIMBER, is_sideways=True)
BEARING = CheckKind("bearing", CheckedPart.BEARING, cure=f'a longer "bearing" in [design], or {WIDER_TIMBER}')

NOISE = 1e-9
"""A stress below this fraction of the strength is round-off."""

Values = dict[str, Value]
"""The figures that a check shows, by their symbols."""
_Resistance = Any
"""A member's resistance, for which each code has a named tuple of its own."""


class MemberProperties(NamedTuple):
    """A member's size and free lengths in mm, its characteristic values in MPa and its density in kg/m3."""

    b: Value
    h: Value
    fm: Value
    ft0: Value
    fc0: Value
    fc90: Value
    fv: Value
    E005: Value
    E: Value
    G: Value
    rho_k: Value
    """The characteristic density, or 0 if it is not known."""
    glulam: Value
    """The kind of timber: 1 for glulam, and 0 for solid timber."""
    in_plane: Value
    """The buckling length in the plane of the frame."""
    out_of_plane: Value
    lateral_length: Value
    """The effective length for lateral buckling between the restraints, or of the whole run if there are none."""
    twist_length: Value = 0.0
    """The length between the points that hold it against twisting, if restraints hold one edge between them, else 0."""
    held_edge: Value = 0.0
    """The sign of the moment that compresses the edge that those restraints hold, or 0 if the edge is not known."""
    load_height_factor: Value = 1.0
    """The divisor of the critical moment about that edge, which allows for a load on the other edge."""
    most_slenderness: Value = 170.0
    loose_plies: Value = 1.0
    """The number of plies in `b` that bend sideways each alone."""

    @property
    def b_sideways(self) -> Value:
        """The width that bends sideways and twists as one."""
        return self.b / self.loose_plies

    def slenderness(self) -> tuple[Value, Value]:
        """Return λ = l / i in the plane and out of it. A rectangle's radius of gyration is its side / √12."""
        return self.in_plane * 12**0.5 / self.h, self.out_of_plane * 12**0.5 / self.b_sideways


class SectionForces(NamedTuple):
    """The design forces at one section, in N and Nmm. `N` is positive in tension."""

    N: Value
    V: Value
    M: Value
    M_weak: Value = 0.0
    """The moment that bends the member out of the plane."""
    at_support: Value = 0.0
    """The sign of a sagging M where Riberholt's k_fm may apply, and 0 elsewhere."""


class Stresses(NamedTuple):
    """A stress of each kind, in MPa: the largest in a section, or the design strength. None is negative."""

    tension: Value
    compression: Value
    bending: Value
    weak_bending: Value
    shear: Value


class Ratios(NamedTuple):
    """The ratio of each normal stress to its design strength."""

    tension: Value
    compression: Value
    bending: Value
    weak_bending: Value
    compressed: Value
    """A value that is positive where there is more compression than round-off."""


class Formula(NamedTuple):
    """A clause of the code, worked out. `expression` says how `utilisation` follows from `values`."""

    check: CheckKind
    clause: str
    expression: str
    utilisation: Value
    values: Mapping[str, Value]


class Bearing(NamedTuple):
    """The place where one member rests on a support. Lengths are in mm."""

    node: str
    member: str
    at: Value
    """The place along the member."""
    length: Value
    beyond: tuple[Value, Value]
    """The lengths that the timber runs on past the bearing, on either side."""
    clear: Value
    """The distance from the bearing's edge to the nearest concentrated load."""
    birdsmouth: Value | None = None
    """The depth of the notch. With one, `length` is that of the seat."""


class Code(Protocol):
    """The protocol of a design code: its factors, and its formulas for members, bearings and bracing."""

    name: ClassVar[str]
    short_name: ClassVar[str]
    own_keys: ClassVar[tuple[str, ...]]
    """The keys of `[design]` that only this code takes."""
    needed_keys: ClassVar[tuple[str, ...]]
    """The partial factors that the code leaves to the user."""
    follows_annex: ClassVar[bool]
    """Whether its factors on the timber and on creep come from the national annex."""
    limits_slenderness: ClassVar[bool]
    deflection_clause: ClassVar[str]
    bracing_rule: ClassVar[str]
    """The source of the bracing's forces, and how they follow from the compression N."""
    assumptions: ClassVar[tuple[str, ...]]
    not_checked: ClassVar[tuple[str, ...]]
    k_def: float
    k_c90_depends_on_loads: bool
    """Whether the gain in bearing is lost where a concentrated load is near."""

    def __init__(self, settings: "DesignKeys") -> None: ...

    def has_class(self, strength_class: str) -> bool:
        """Whether a built-in strength class was made for this code's factors."""

    def other_factors(self, timbers: Collection[MemberProperties]) -> dict[str, list[float]]:
        """Give the values of each factor besides k_mod and γ_M, for the report."""

    def k_mod(self, duration: str) -> float: ...

    def creep(self, factor: float, duration: str, psi_2: float) -> float:
        """Return what to add to a case's `factor` in a characteristic combination, for the final deflection."""

    def resistance(self, timber: MemberProperties, k_mod: Value) -> _Resistance:
        """Work out the part of a member's check that does not depend on its forces, as named tuples of values."""

    def member_formulas(self, resistance: _Resistance, forces: SectionForces) -> list[Formula]:
        """Work out each check at a section. One that does not apply, as buckling under tension, gives zero."""

    def bearing(self, timber: MemberProperties, k_mod: Value, force: Value, on: Bearing) -> Formula:
        """Check compression across the grain."""

    def restraint(self, timber: MemberProperties, compression: float, spacing: float) -> tuple[float, float | None]:
        """Return the force on each restraint of a compressed member, and its least stiffness if the code sets one."""

    def bracing_load(self, compression: float, length: float) -> float:
        """The load per length that one chord with this mean compression puts on the bracing along it."""


def partial_factor(settings: "DesignKeys", timber: MemberProperties) -> Value:
    """Return γ_M, which is that of glulam or of solid timber."""
    return where_positive(timber.glulam, settings.gamma_M_glulam, settings.gamma_M)


def lateral_factor(relative_slenderness: Value) -> Value:
    """Return the factor for lateral buckling: k_crit of Eurocode 5 (6.34), and k_inst of the CIB code (5.1.3)."""
    intermediate = 1.56 - 0.75 * relative_slenderness
    elastic = 1 / (relative_slenderness * relative_slenderness + 1e-30)
    reduced = where_positive(relative_slenderness - 1.4, elastic, intermediate)
    return where_positive(relative_slenderness - 0.75, reduced, 1.0)


def stresses(timber: MemberProperties, forces: SectionForces) -> Stresses:
    """Return the stresses in a rectangle: N / A, M / W with W = A h / 6, and 1.5 V / A."""
    per_area = 1 / (timber.b * timber.h)
    axial = forces.N * per_area
    return Stresses(
        tension=maximum(axial, 0.0),
        compression=maximum(-axial, 0.0),
        bending=abs(forces.M) * (6 * per_area / timber.h),
        weak_bending=abs(forces.M_weak) * (6 * per_area / timber.b_sideways),
        shear=abs(forces.V) * (1.5 * per_area),
    )


def ratios(stress: Stresses, strength: Stresses) -> Ratios:
    compression = stress.compression / strength.compression
    return Ratios(
        tension=stress.tension / strength.tension,
        compression=compression,
        bending=stress.bending / strength.bending,
        weak_bending=stress.weak_bending / strength.weak_bending,
        compressed=compression - NOISE,
    )
