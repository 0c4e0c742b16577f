"""Building a truss's frame from its layout: nodes, members, joints, supports and slips. Lengths are in mm."""

from collections.abc import Iterator
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from trussfe.errors import InputError, located
from trussfe.model import editing, entries
from trussfe.model.arithmetic import Scalar
from trussfe.model.frame import Model
from trussfe.model.parts import HINGE, RIGID_JOINT, Joint
from trussfe.trusses import wedge
from trussfe.trusses.layout import Layout, Station, Web, lay_out
from trussfe.trusses.nodes import ChordNode, Nodes
from trussfe.trusses.spec import SIDES, TrussSpec
from trussfe.trusses.truss_keys import ON_RAFTERS

SLIP_CASE = "slip"


class BaySegment(NamedTuple):
    """A member of a chord, drawn left to right, with its ends on plan. `bay` is its name without the final letter."""

    name: str
    bay: str
    start: Scalar
    stop: Scalar


class _End(NamedTuple):
    """The end of a chord's member: its joint, and the size of the slip there."""

    joint: Joint
    slip: Scalar


_CONTINUOUS = _End(RIGID_JOINT, 0.0)


class Framing:
    """A truss's frame, built into `model`, with a record of where the chords' members lie, for the loads.

    `bar_heads` places the heads of the fictitious bars, on plan from each heel, where the wedges would. 0 is no bar.
    """

    def __init__(self, model: Model, spec: TrussSpec, bar_heads: tuple[Scalar, Scalar] | None = None) -> None:
        self.model = model
        self.spec = spec
        self.layout: Layout = lay_out(spec)
        self.segments: dict[str, list[BaySegment]] = {"top": [], "bottom": []}
        self._nodes = Nodes(model, spec, self.layout)
        self._sized: list[str] = []
        """The names of the bays and webs, and the trade's names that `members` has for them."""

        support_nodes = self._nodes.of_supports()
        self.supports = support_nodes[:2]
        self._bar_nodes = self._add_bar_nodes(bar_heads or (self._bar_head(0), self._bar_head(1)))
        for web in self.layout.webs:  # Only a post over a support still lacks its node.
            self._nodes.at(web.start, "post_left" if web.start.x is self.layout.supports[0].x else "post_right")

        self._add_chord("top", self._nodes.of_splices("top"))
        self._add_chord("bottom", self._nodes.of_splices("bottom"))
        for number, web in enumerate(self.layout.webs, 1):
            self._add_web(f"web_{number}", web)
        for side, node, support in zip(SIDES, self.supports, spec.supports, strict=True):
            if side in self._bar_nodes:
                self._add_bar(side, node)
            editing.put_support(model, node, support)
        for node, extra in zip(support_nodes[2:], spec.extra_supports, strict=True):
            editing.put_support(model, node, extra.support)
        for name in spec.members:
            entries.reference(name, self._sized, "truss, members", "member")

    # The fictitious bars of heel wedges

    def _bar_head(self, side: int) -> Scalar:
        """The distance on plan from the left (0) or right (1) heel to its bar's head, or 0 without a wedge."""
        spec = self.spec
        if not spec.wedge[side] > 0:
            return 0.0
        if spec.type == "mono" and SIDES[side] == "right":
            raise InputError("truss, wedge: a mono truss has no heel on the right; give one length")
        with located("truss"):
            head = wedge.bar_head(
                slope=spec.slopes[side],
                foot=spec.insets[side],
                length=spec.wedge[side],
                depth=spec.top_depth if spec.wedge_depth is None else spec.wedge_depth,
                top_depth=spec.sizes["top"].depth,
                bottom_depth=spec.sizes["bottom"].depth,
            )
        points = self.layout.points["top"]
        first_bay = spec.span - points[-2] if side else points[1]
        if not head < first_bay:
            raise InputError("truss, wedge: it reaches past the first panel point; make it shorter")
        return head

    def _add_bar_nodes(self, heads: tuple[Scalar, Scalar]) -> dict[str, str]:
        """The node at each bar's head, by side."""
        nodes = {}
        for side, head in zip(SIDES, heads, strict=True):
            if head != 0:
                x = head if side == "left" else self.spec.span - head
                nodes[side] = self._nodes.at(Station("top", x), f"wedge_{side}")
        return nodes

    def _add_bar(self, side: str, support: str) -> None:
        head = self._bar_nodes[side]
        section = self._section("", "top", None)
        self.model.add_member(
            f"wedge_bar_{side}", support, head, section, start_joint=HINGE, end_joint=HINGE, role="fictitious"
        )

    # Sections

    def _section(self, name: str, role: str, called: str | None) -> str:
        """Return the section of a bay or a web: its own if `members` names it, and otherwise its role's."""
        names = self.spec.names_of(name, called)
        section = names[-1] if names else role
        self._sized += filter(None, (name, called, *names))
        if section not in self.model.sections:
            size = self.spec.size_of(names, role)
            with located("truss"):
                plies = self.spec.plies
                self.model.add_section(section, b=plies * size.width, h=size.depth, material=size.timber, plies=plies)
        return section

    # Chords

    def _segments(self, chord: str) -> Iterator[tuple[BaySegment, str, str]]:
        """The chord's members from left to right, each with its two nodes."""
        points = self.layout.points[chord]
        bays: dict[str, list[tuple[ChordNode, ChordNode]]] = {}
        for start, end in pairwise(self._nodes.on[chord]):
            points_passed = sum(x < 0.5 * (start.x + end.x) for x in points)
            if points_passed == 0:
                bay = "overhang_left"
            elif points_passed == len(points):
                bay = "overhang_right"
            else:
                bay = f"{chord}_{points_passed}"
            bays.setdefault(bay, []).append((start, end))
        for bay, parts in bays.items():
            if len(parts) > len(ascii_lowercase):
                raise InputError(f"truss: {bay} is cut into too many parts; give fewer splices")
            for letter, (start, end) in zip(ascii_lowercase, parts, strict=False):
                name = bay + letter if len(parts) > 1 else bay
                yield BaySegment(name, bay, start.x, end.x), start.name, end.name

    def _chord_end(self, chord: str, bay: str, node: str) -> _End:
        """Return the joint and the slip with which a member of `bay` meets a node, splices aside."""
        spec = self.spec
        if bay.startswith("overhang"):
            return _CONTINUOUS
        if node in self.layout.corners:
            return _End(spec.ridge_joint._replace(offset=(0.0, self._nodes.ridge_drop), arm="member"), spec.slip.ridge)
        if any(node == f"top_{name}" and spec.has_heel_post(side) for side, name in enumerate(SIDES)):
            return _End(RIGID_JOINT, spec.slip.heel)  # The heel diagonal takes its thrust there.
        if not self._nodes.joins_chords(node):
            return _CONTINUOUS
        if spec.type in ON_RAFTERS:  # The rafter runs on, so both the joint and the slip are the tie's.
            return _CONTINUOUS if chord == "top" else _End(spec.heel_joint or HINGE, spec.slip.heel)
        if chord == "top":
            return _End(RIGID_JOINT, spec.slip.heel)
        # The top chord runs on into its overhang, so the heel's joint is the bottom chord's.
        has_wedge = node.removeprefix("heel_") in self._bar_nodes
        return _End(spec.heel_joint or (HINGE if has_wedge else RIGID_JOINT), 0.0)

    def _called(self, chord: str, segment: BaySegment) -> str:
        """The trade's name for a chord's member."""
        if chord == "bottom":
            return "collar" if self.spec.type == "collar" else "tie"
        corners = list(self.layout.corners.values())
        if not corners:
            return "rafter"
        middle = 0.5 * (segment.start + segment.stop)
        if middle < corners[0]:
            return "left rafter"
        return "right rafter" if middle > corners[-1] else "flat top"

    def _add_chord(self, chord: str, splices: list[str]) -> None:
        splice_slip = self.spec.slip.splice
        corners = self.layout.corners
        # Where webs meet at a splice, half its slip lies on either side of them.
        at_webs = {node for node in splices if node not in corners and "splice" not in node}
        piece = 1
        for segment, start_node, end_node in self._segments(chord):
            start = self._chord_end(chord, segment.bay, start_node)
            end = self._chord_end(chord, segment.bay, end_node)
            if end_node in at_webs:
                end = _End(self.spec.splice_joint, 0.5 * splice_slip)
            elif end_node in splices and end_node not in corners:
                end = _End(self.spec.splice_joint, splice_slip)
            if start_node in at_webs:
                start = _End(start.joint, 0.5 * splice_slip)
            called = self._called(chord, segment)
            self.model.add_member(
                segment.name,
                start_node,
                end_node,
                self._section(segment.bay, chord, called),
                start_joint=start.joint,
                end_joint=end.joint,
                role=chord,
                piece=f"{chord}_piece_{piece}",
                called=called,
            )
            self.segments[chord].append(segment)
            self._add_slips(chord, segment.name, start.slip, end.slip)
            if end_node in splices or end_node in corners:
                piece += 1

    def _add_slips(self, chord: str, member: str, at_start: Scalar, at_end: Scalar) -> None:
        """Add a member's slips. Where no load gives them a sense, they close the top chord and open the bottom."""
        sense = 1.0 if chord == "top" else -1.0
        for end, slip in (("start", sense * at_start), ("end", -sense * at_end)):
            if slip != 0:
                self.model.add_slip(member, end, axial=slip, follow=True, case=SLIP_CASE)

    # Webs

    def _web_joint(self, station: Station, node: str, joint: Joint) -> Joint:
        """Offset an eccentric web's joint square to the chord: at an eccentricity of 1, to its inner edge."""
        if node in self.layout.corners or self.spec.connection_eccentricity == 0:
            return joint
        chord, x = station
        line = self.layout.lines[chord]
        member = self.model.members[self.segment_at(chord, x).name]
        depth = self.model.sections[member.section].h
        assert depth is not None
        slope = 0.0 if x is line.peak else line.slope(x)
        inwards = 1.0 if chord == "bottom" else -1.0
        square_to_chord = 0.5 * inwards * self.spec.connection_eccentricity * depth
        up = square_to_chord / (1 + slope * slope) ** 0.5
        return joint._replace(offset=(-slope * up, up), arm="node")

    def _add_web(self, name: str, web: Web) -> None:
        start = self._nodes.at(web.start)
        end = self._nodes.at(web.end)
        head = foot = self.spec.web_joint
        if not web.is_heel_post:  # That is too short to have ends apart from its nodes.
            head = (self.spec.heel_joint or head) if web.is_heel_diagonal else self._web_joint(web.start, start, head)
            foot = self._web_joint(web.end, end, foot)
        if web.end.chord == "bottom":
            _, node_y = self.model.nodes[start]
            head_above_chord = node_y + head.offset[1] - self.layout.lines["bottom"].height(web.start.x)
            if not head_above_chord > foot.offset[1]:
                raise InputError(
                    f"truss: the chords leave no room for {name}; lessen connection_eccentricity, or move its point"
                )
        section = self._section(name, "web", web.called)
        self.model.add_member(
            name, start, end, section, start_joint=head, end_joint=foot, role="web", called=web.called
        )

    # Places on the chords, for loads

    def segment_at(self, chord: str, x: Scalar) -> BaySegment:
        *others, last = self.segments[chord]
        return next((segment for segment in others if x <= segment.stop), last)

    def along(self, segment: BaySegment, x: Scalar) -> Scalar:
        """The length along a member to a place on plan."""
        return (x - segment.start) / (segment.stop - segment.start) * self.model.length(segment.name)
