"""Riberholt's frame model of a W-truss (CIB-W18/17-14-2, figure 3.2), as docs/calibration.md restores it."""

from typing import NamedTuple

from trussfe.model.arithmetic import Value
from trussfe.model.frame import Model
from trussfe.model.parts import HINGE, RIGID_JOINT, Joint

# Below these fractions of the span, a stub of chord is no member of its own. A short overhang becomes its load on the
# heel, which is exact; leaving out the stub at a support changes a coefficient by less than 1e-7.
_SHORT_OVERHANG = 1e-4
_SHORT_STUB = 1e-7


class WGeometry(NamedTuple):
    """Every number of a `WTruss`, in N and mm, with no defaults left open.

    Each is a float, an array or a batch variable.
    """

    span: Value
    slope: Value
    overhang: Value
    support_eccentricity: Value
    width: Value
    top_depth: Value
    bottom_depth: Value
    web_depth: Value
    e_chord: Value
    e_web: Value
    q_top: Value
    q_top_right: Value
    q_bottom: Value
    x1: Value
    """The distance on plan from mid-span to a K-joint, where two webs meet on the bottom chord."""
    x2: Value
    """The distance on plan from mid-span to a T-joint, where the short web meets the top chord."""
    ridge_eccentricity: Value
    connection_eccentricity: Value
    heel_slip: Value
    splice_slip: Value
    ridge_slip: Value
    node_distance: Value
    q_attic: Value
    attic_left: Value
    attic_right: Value

    @classmethod
    def of(cls, values: dict[str, Value]) -> "WGeometry":
        """Fill in what follows from the other values."""
        half = values["span"] * 0.5 - values["support_eccentricity"]
        derived = {"q_top_right": values["q_top"]}
        if "x1" not in values:
            derived["x1"] = half / 3
        if "x2" not in values:
            derived["x2"] = half / 2
        return cls(**(derived | values))

    @property
    def secant(self) -> Value:
        """The secant of the pitch, 1/cos α."""
        return (1 + self.slope * self.slope) ** 0.5

    @property
    def plan_bays(self) -> tuple[Value, Value, Value, Value]:
        """The four bays' lengths on plan."""
        half = self.span * 0.5 - self.support_eccentricity
        return half - self.x2, self.x2, half - self.x1, 2 * self.x1

    @property
    def bay_scales(self) -> tuple[Value, ...]:
        """The product q90 l² of each bay.

        On the top chord, q cos²α times the square of the sloping length is q times the plan's.
        """
        loads = self.q_top, self.q_top, self.q_bottom, self.q_bottom
        return tuple(q * bay * bay for q, bay in zip(loads, self.plan_bays, strict=True))

    @property
    def reactions(self) -> tuple[Value, Value]:
        """The left and the right reaction, by statics."""
        slope_on_plan = self.span * 0.5 + self.overhang
        attic = self.q_attic * (self.attic_left + self.attic_right)
        total = (self.q_top + self.q_top_right) * slope_on_plan + self.q_bottom * self.span + attic
        mean = 0.5 * total
        # Twice each load's moment about mid-span.
        of_roof = (self.q_top - self.q_top_right) * slope_on_plan * slope_on_plan
        of_attic = attic * (self.attic_left - self.attic_right)
        difference = 0.5 * (of_roof + of_attic) / (self.span - 2 * self.support_eccentricity)
        return mean + difference, mean - difference


class _Half:
    """The builder of the left or the right half of the frame, but for the bottom chord's middle bay."""

    def __init__(self, model: Model, g: WGeometry, side: str, middle: Value, lean: bool) -> None:
        self._model = model
        self._g = g
        self._side = side
        self._middle = middle
        self._lean = lean
        self._outwards = -1.0 if side == "left" else 1.0
        self._q_top = g.q_top if side == "left" else g.q_top_right
        self._half_span = g.span * 0.5

    def _node(self, name: str, from_middle: Value, y: Value) -> str:
        name = f"{name}_{self._side}"
        self._model.add_node(name, self._middle + self._outwards * from_middle, y)
        return name

    def _chord(
        self,
        name: str,
        role: str,
        outer: str,
        inner: str,
        outer_joint: Joint = RIGID_JOINT,
        inner_joint: Joint = RIGID_JOINT,
    ) -> str:
        """Add a loaded chord member, drawn left to right so that sagging is positive."""
        name = f"{name}_{self._side}"
        piece = f"{role}_{self._side}"
        ends = [(outer, outer_joint), (inner, inner_joint)]
        (start, start_joint), (end, end_joint) = ends if self._side == "left" else ends[::-1]
        self._model.add_member(
            name, start, end, role, start_joint=start_joint, end_joint=end_joint, role=role, piece=piece
        )
        q = self._q_top if role == "top" else self._g.q_bottom
        self._model.add_line_load(name, -q, projected=role == "top")
        return name

    def _overhang(self, heel: str, heel_shift: Value) -> None:
        g = self._g
        if not self._lean and g.overhang > _SHORT_OVERHANG * g.span:
            eave = self._node("eave", self._half_span + g.overhang, -g.overhang * g.slope)
            self._chord("overhang", "top", eave, heel)
        else:
            load = self._q_top * g.overhang
            lever = 0.5 * g.overhang + heel_shift
            self._model.add_node_load(heel, fy=-load, mz=-self._outwards * load * lever)

    def _top_chord(self, heel: str, t_joint: str, heel_shift: Value) -> None:
        g = self._g
        at_heel = Joint(offset=(self._outwards * heel_shift, 0.0)) if heel_shift else RIGID_JOINT
        at_ridge = Joint(HINGE.stiffness, (0.0, g.ridge_eccentricity * g.top_depth), "member")
        lower = self._chord("top_1", "top", heel, t_joint, outer_joint=at_heel)
        upper = self._chord("top_2", "top", t_joint, "ridge", inner_joint=at_ridge)
        outer_end, inner_end = ("start", "end") if self._side == "left" else ("end", "start")
        self._model.add_slip(lower, outer_end, axial=-self._outwards * g.heel_slip)
        self._model.add_slip(upper, inner_end, axial=self._outwards * g.ridge_slip)

    def _webs(self, t_joint: str, k_joint: str) -> None:
        """Add the two webs. Eccentric webs end off the chords' centre lines, square to them."""
        g = self._g
        below_top = 0.5 * g.connection_eccentricity * g.top_depth / g.secant
        if isinstance(below_top, float) and below_top == 0:
            at_t = at_k = HINGE
        else:
            above_bottom = 0.5 * g.connection_eccentricity * g.bottom_depth
            at_k = Joint(HINGE.stiffness, (0.0, above_bottom))
            at_t = Joint(HINGE.stiffness, (-self._outwards * below_top * g.slope, -below_top))
        add_member = self._model.add_member
        add_member(f"short_{self._side}", t_joint, k_joint, "web", start_joint=at_t, end_joint=at_k, role="web")
        add_member(f"long_{self._side}", k_joint, "ridge", "web", start_joint=at_k, end_joint=HINGE, role="web")

    def add(self) -> None:
        g = self._g
        inset = g.support_eccentricity
        has_stub = not self._lean and inset > _SHORT_STUB * g.span
        # Where the stub is too short to be a member, the heel's node moves in to the support.
        heel_shift = 0.0 if self._lean or has_stub else inset

        heel = self._node("heel", self._half_span - heel_shift, 0.0)
        t_joint = self._node("t", g.x2, (self._half_span - g.x2) * g.slope)
        k_joint = self._node("k", g.x1, 0.0)
        self._overhang(heel, heel_shift)
        self._top_chord(heel, t_joint, heel_shift)
        support = heel
        if has_stub:
            support = self._node("support", self._half_span - inset, 0.0)
            self._chord("bottom_stub", "bottom", heel, support)
        self._chord("bottom_3", "bottom", support, k_joint)
        self._model.add_support(support, "pinned" if self._side == "left" else "roller")
        self._webs(t_joint, k_joint)


def _middle_member(
    model: Model, g: WGeometry, name: str, nodes: tuple[str, str], attic: tuple[Value, Value], piece: str | None
) -> None:
    """Add a member of the bottom chord between the K-joints. `attic` is where that load starts and stops along it."""
    start, stop = attic
    model.add_member(name, *nodes, "bottom", role="bottom", piece=piece)
    model.add_line_load(name, -g.q_bottom)
    if g.q_attic != 0 and stop - start > 1e-9 * g.span:
        model.add_line_load(name, -g.q_attic, start=start, stop=stop)


def _middle_bay(model: Model, g: WGeometry, lean: bool) -> None:
    attic_start = g.x1 - g.attic_left
    if lean:  # An axial slip does the same anywhere along a straight bay, so the splice needs no node.
        _middle_member(model, g, "bottom_4", ("k_left", "k_right"), (attic_start, g.x1 + g.attic_right), None)
        model.add_slip("bottom_4", "end", axial=g.splice_slip)
    else:
        model.add_node("splice", g.span * 0.5, 0.0)
        _middle_member(model, g, "bottom_4_left", ("k_left", "splice"), (attic_start, g.x1), "bottom_left")
        _middle_member(model, g, "bottom_4_right", ("splice", "k_right"), (0.0, g.attic_right), "bottom_right")
        model.add_slip("bottom_4_left", "end", axial=g.splice_slip)


def w_model(g: WGeometry, *, lean: bool = False) -> Model:
    """The truss as a frame with the one case "load".

    The `lean` frame has the same moments with only the seven nodes of the W, whatever the overhang and the support
    eccentricity. Both are statically determinate, so their forces go on as loads, and the frame rests on its heels.
    """
    model = Model("W-truss")
    model.add_material("chord", g.e_chord)
    model.add_material("web", g.e_web)
    model.add_section("top", b=g.width, h=g.top_depth, material="chord")
    model.add_section("bottom", b=g.width, h=g.bottom_depth, material="chord")
    model.add_section("web", b=g.width, h=g.web_depth, material="web")

    half_span = g.span * 0.5
    middle = 0.0 if lean else half_span  # With the origin at mid-span, the batch computes mirrored members once.
    ridge_drop = g.ridge_eccentricity * g.top_depth
    model.add_node("ridge", middle, half_span * g.slope - ridge_drop)
    _Half(model, g, "left", middle, lean).add()
    _Half(model, g, "right", middle, lean).add()
    _middle_bay(model, g, lean)
    if lean:
        left, right = g.reactions
        model.add_point_load("bottom_3_left", g.support_eccentricity, left)
        model.add_point_load("bottom_3_right", half_span - g.x1 - g.support_eccentricity, right)
    return model
