"""The model: a plane frame, built one checked entry at a time."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from operator import itemgetter
from types import MappingProxyType
from typing import TYPE_CHECKING, Protocol, Unpack

from trussfe import limits
from trussfe._lazy import late
from trussfe.errors import InputError
from trussfe.model import bulk, entries, joints, parts, quantities, sections, timber, trade_names
from trussfe.model import frame_keys as keys
from trussfe.model.arithmetic import hypot
from trussfe.model.entries import Data, GivenData
from trussfe.model.joint_keys import SUPPORT_TYPES, SupportKeys
from trussfe.model.keys import Doubt
from trussfe.model.keys.tables import given_values
from trussfe.model.parts import HINGE, RIGID_JOINT
from trussfe.model.roof_record import Conversion, LoadDerivation, RoofRecord
from trussfe.model.storage import LoadList, Members
from trussfe.model.units import Quantity

if TYPE_CHECKING:
    from os import PathLike

    from numpy.typing import ArrayLike
    from scipy.sparse import csc_array

    from trussfe import keywords
    from trussfe.solver.results.result import Result

Name = str | int
_CONTAINERS = frozenset({dict, LoadList, Members})
_OVERSHOOT = 1e-6
"""The share of its length by which a load may pass a member's end, as a typed length does. It then lies at the end."""


class Model:
    """A plane frame with its loads. Each `add_` method takes the keys of the frame file.

    x is to the right, y up, and rotations are anticlockwise. Bare numbers are N, mm, MPa and degrees, and any quantity
    may be a string with a unit, such as "8 m". Define a thing before you name it elsewhere.
    """

    def __init__(self, title: str = "") -> None:
        self.title = entries.text(title, "title")
        self.generates_combinations = False
        """Whether the model has the code's combinations of its cases, besides its own. A truss's model does."""
        self._materials: dict[str, parts.Material] = {}
        self._sections: dict[str, parts.Section] = {}
        self._nodes: dict[str, parts.Pair] = {}
        self._members = Members()
        self._supports: dict[str, parts.Support] = {}
        self._loads = LoadList()
        self._case_kinds: dict[str, parts.Case] = {}
        self._whole_cases: frozenset[str] = frozenset()
        self._combinations: dict[str, dict[str, float]] = {}
        self._analysis = parts.Analysis()
        self._design: Data = {}
        self._simulation: Data = {}
        self._site: Data = {}
        self._plates: Data = {}
        self._project: Data = {}
        self._roofing: RoofRecord | None = None
        self._derivation = LoadDerivation()
        self._conversion = Conversion()
        self._doubts: tuple[Doubt, ...] = ()

    @property
    def materials(self) -> Mapping[str, parts.Material]:
        return MappingProxyType(self._materials)

    @property
    def sections(self) -> Mapping[str, parts.Section]:
        return MappingProxyType(self._sections)

    @property
    def nodes(self) -> Mapping[str, parts.Pair]:
        return MappingProxyType(self._nodes)

    @property
    def members(self) -> Mapping[str, parts.Member]:
        return MappingProxyType(self._members)

    @property
    def supports(self) -> Mapping[str, parts.Support]:
        return MappingProxyType(self._supports)

    @property
    def loads(self) -> tuple[parts.Load, ...]:
        return tuple(self._loads)

    @property
    def cases(self) -> tuple[str, ...]:
        """The load cases, in the order of their first load. A model without loads has the one empty case "load"."""
        return tuple(dict.fromkeys(map(itemgetter(0), self._loads.rows))) or ("load",)

    @property
    def case_kinds(self) -> Mapping[str, parts.Case]:
        return MappingProxyType(self._case_kinds)

    @property
    def whole_cases(self) -> frozenset[str]:
        """The imposed cases that are not placed span by span."""
        return self._whole_cases

    @property
    def own_combinations(self) -> Mapping[str, Mapping[str, float]]:
        """The combinations that were added or read, by name."""
        return _read_only(self._combinations)

    @property
    def combinations(self) -> Mapping[str, Mapping[str, float]]:
        """The model's own combinations, and any that it generates from its cases, unless too many to list."""
        if not self._case_kinds:
            return self.own_combinations
        return _read_only(late("actions.combining").Combiner(self).factors_by_name())

    @property
    def analysis(self) -> parts.Analysis:
        return self._analysis

    @property
    def design(self) -> Data:
        """A copy of the settings for design checks."""
        return copy.deepcopy(self._design)

    @property
    def simulation(self) -> Data:
        """A copy of the settings for simulation."""
        return copy.deepcopy(self._simulation)

    @property
    def site(self) -> Data:
        """A copy of those keys of `[site]` that are not the wind's."""
        return copy.deepcopy(self._site)

    @property
    def plates(self) -> Data:
        """A copy of the nail plates' table."""
        return copy.deepcopy(self._plates)

    @property
    def project(self) -> Data:
        """A copy of the project's details that head the report."""
        return dict(self._project)

    def add_material(
        self,
        name: Name,
        E: Quantity | None = None,
        G: Quantity | None = None,
        **strengths: Unpack[keywords.TimberKeywords],
    ) -> None:
        """Add a material with the modulus `E`.

        `G` is needed only for shear deformation. The others are strengths, and `like` a class to start from.
        """
        name, place = _new(name, self._materials, "material")
        if name in timber.STRENGTH_CLASSES and any(section.material == name for section in self._sections.values()):
            raise InputError(f"{place}: a section already uses the strength class of this name; define it earlier")
        self._materials[name] = sections.read_material({"E": E, "G": G, **strengths}, place)

    def add_section(
        self,
        name: Name,
        *,
        material: Name,
        b: Quantity | None = None,
        h: Quantity | None = None,
        A: Quantity | None = None,
        I: Quantity | None = None,
        shear_area: Quantity | None = None,
        plies: Quantity | None = None,
    ) -> None:
        """Add a section: a rectangle `b` wide and `h` deep in the plane, or any `A` and `I`.

        `material` may be a class, as "C24".
        """
        name, place = _new(name, self._sections, "section")
        given = keys.SectionKeys.of_keywords(
            place, material=material, b=b, h=h, A=A, I=I, shear_area=shear_area, plies=plies
        )
        known = given.material if given.material in self._materials else timber.class_name(given.material)
        if known is None:
            timber.refuse_unsourced(given.material, place)
            raise timber.unknown_timber(place, "material", given.material, self._materials)
        self._sections[name] = sections.section_of(given, known, place)

    def add_node(self, name: Name, x: Quantity, y: Quantity) -> None:
        name = _new_name(name, self._nodes, "node", limits.NODES)
        if type(x) is float and type(y) is float and abs(x) + abs(y) < limits.MAGNITUDE:
            self._nodes[name] = x, y
        else:
            place = f'node "{name}"'
            self._nodes[name] = quantities.LENGTH.read(x, place), quantities.LENGTH.read(y, place)

    def add_nodes(self, names: ArrayLike, x: ArrayLike, y: ArrayLike) -> None:
        """Add many nodes, more quickly than `add_node` does. `x` and `y` are lists or arrays, or one value for all."""
        new = bulk.names(names, "nodes, names")
        all_x = bulk.one_each(x, len(new), "nodes, x")
        all_y = bulk.one_each(y, len(new), "nodes, y")
        plain_x = bulk.as_floats(all_x)
        plain_y = bulk.as_floats(all_y)
        if plain_x and plain_y and bulk.are_new_names(new, self._nodes, limits.NODES):
            self._nodes.update(zip(new, zip(plain_x, plain_y, strict=True), strict=True))
            return
        for each in zip(new, all_x, all_y, strict=True):
            self.add_node(*each)

    def add_member(
        self,
        name: Name,
        start: Name,
        end: Name,
        section: Name,
        *,
        start_joint: keywords.JointKeywords | str | parts.Joint | None = None,
        end_joint: keywords.JointKeywords | str | parts.Joint | None = None,
        role: str | None = None,
        piece: Name | None = None,
        called: Name | None = None,
    ) -> None:
        """Add a member between two nodes.

        A joint is rigid unless it is "hinge" or a dict, such as `{"stiffness": {"axial": 5e4}}`.

        `role` is "top", "bottom", "web", or "fictitious" for a bar that is no timber to check. Members of one `piece`
        are parts of one length of timber. `called` is the trade's name for it, such as "collar".
        """
        name = _new_name(name, self._members.index, "member", limits.MEMBERS)
        place = f'member "{name}"'
        nodes = self._nodes
        plain = type(start) is type(end) is type(section) is str
        if not (plain and start in nodes and end in nodes and section in self._sections):
            start = entries.reference(start, nodes, place, "node")
            end = entries.reference(end, nodes, place, "node")
            section = entries.reference(section, self._sections, place, "section")
        first = RIGID_JOINT if start_joint is None else _joint(start_joint, "start_joint", place)
        last = RIGID_JOINT if end_joint is None else _joint(end_joint, "end_joint", place)
        role = None if role is None else keys.MemberKeys.role.read(role, place)
        piece = None if piece is None else keys.MemberKeys.piece.read(piece, place)
        called = None if called is None else keys.MemberKeys.called.read(called, place)
        if start == end:
            raise InputError(f'{place}: it starts and ends at node "{start}", so it has zero length; name two nodes')
        (x1, y1), (x2, y2) = nodes[start], nodes[end]
        if not first is last is RIGID_JOINT:
            (x1, y1), (x2, y2) = _tip((x1, y1), first), _tip((x2, y2), last)
        dx, dy = x2 - x1, y2 - y1
        if not dx * dx + dy * dy > 1e-26 * (x1 * x1 + y1 * y1) + 1e-60:
            raise InputError(f"{place}: it has zero length; move one of its nodes or offsets, or remove it")
        self._members.add(name, (start, end, section, first, last, role, piece, called))

    def add_members(
        self,
        names: ArrayLike,
        starts: ArrayLike,
        ends: ArrayLike,
        section: ArrayLike,
        *,
        start_joint: keywords.JointKeywords | str | parts.Joint | None = None,
        end_joint: keywords.JointKeywords | str | parts.Joint | None = None,
        role: str | None = None,
    ) -> None:
        """Add many members, more quickly than `add_member` does.

        `starts`, `ends` and `section` are lists or arrays of names, or one name for all. The rest hold for all.
        """
        new = bulk.names(names, "members, names")
        first = bulk.names_each(starts, len(new), "members, starts")
        last = bulk.names_each(ends, len(new), "members, ends")
        sizes = bulk.names_each(section, len(new), "members, section")
        plain = bulk.are_new_names(new, self._members.index, limits.MEMBERS) and bulk.are_known(sizes, self._sections)
        plain = plain and bulk.are_apart(self._nodes, first, last)
        for name, start, end, size in zip(new, first, last, sizes, strict=True):
            self.add_member(name, start, end, size, start_joint=start_joint, end_joint=end_joint, role=role)
            if plain and all(joint.offset == (0.0, 0.0) for joint in self._members[name].joints):
                self._members.add_like(name, new[1:], start=first[1:], end=last[1:], section=sizes[1:])
                return

    def add_support(
        self,
        node: Name,
        type: str | None = None,
        *,
        fix: Sequence[str] = (),
        spring: keywords.SupportSpringKeywords | None = None,
        angle: Quantity = 0.0,
        lift_off: bool = False,
        bearing: Quantity | None = None,
        birdsmouth: Quantity | None = None,
    ) -> None:
        """Add a support. `type` is "pinned", "roller" (holds y) or "fixed". `angle` turns the support's own x and y.

        The design check takes its length from `bearing`, and the depth of a notch in the timber from `birdsmouth`.
        """
        node, place = _new(entries.reference(node, self._nodes, "supports", "node"), self._supports, "support")
        plain = isinstance(fix, tuple) and not fix and isinstance(angle, float) and angle == 0
        plain = plain and lift_off is False and spring is bearing is birdsmouth is None
        if plain and isinstance(type, str) and type in SUPPORT_TYPES:  # The commonest supports, kept quick.
            self._supports[node] = parts.Support(SUPPORT_TYPES[type])
            return
        given = SupportKeys.of_keywords(
            place, fix=fix, spring=spring, angle=angle, lift_off=lift_off, bearing=bearing, birdsmouth=birdsmouth
        )
        self._supports[node] = joints.support_of(type, given, place)

    def add_line_load(
        self,
        member: Name,
        q: Quantity | Sequence[Quantity],
        *,
        direction: str = "y",
        projected: bool = False,
        start: Quantity = 0.0,
        stop: Quantity | None = None,
        case: Name = "load",
    ) -> None:
        """Add a line load `q`, or `(q1, q2)` varying linearly, from `start` to `stop` (the file's `from` and `to`).

        `projected` makes it per length on plan for direction "y", and per height for "x".
        """
        whole = type(start) is float and start == 0.0 and stop is None
        plain = type(q) is float and abs(q) < limits.MAGNITUDE and type(projected) is bool and direction == "y"
        if whole and plain and type(member) is str and member in self._members.index:  # The commonest load, kept quick.
            self._loads.rows.append((entries.name(case, "load, case"), member, (q, q), 0.0, None, "y", projected))
            self._loads.kinds.append(parts.LineLoad)
            return
        case, member, place = self._load_on(case, member, self._members.index, "member")
        given = keys.LineLoadKeys.of_keywords(
            place, member=member, q=q, direction=direction, projected=projected, from_=start, to=stop
        )
        if given.projected and given.direction not in ("x", "y"):
            raise InputError(f'{place}: only a load in "x" or "y" can be projected; remove "projected"')
        if not whole:
            length = self.length(member)
            self._check_on(member, given.from_, f"{place}, from")
            if given.to is not None:
                self._check_on(member, given.to, f"{place}, to")
            if not given.from_ < (length if given.to is None else min(given.to, length)):
                raise InputError(f'{place}: it covers none of the member; make "from" less than "to" and the length')
        load = parts.LineLoad(case, member, given.q, given.from_, given.to, given.direction, given.projected)
        self._loads.append(load)

    def add_line_loads(
        self, members: ArrayLike, q: ArrayLike, *, direction: str = "y", projected: bool = False, case: Name = "load"
    ) -> None:
        """Load many whole members evenly, more quickly than `add_line_load`: one `q` for each, or one for all."""
        loaded = bulk.names(members, "loads, members")
        sizes = bulk.one_each(q, len(loaded), "loads, q")
        plain = bulk.as_floats(sizes) if bulk.are_known(loaded, self._members.index) else None
        for member, size in zip(loaded, sizes, strict=True):
            self.add_line_load(member, size, direction=direction, projected=projected, case=case)
            if plain:
                self._loads.append_like_last(loaded[1:], plain[1:])
                return

    def add_point_load(
        self,
        member: Name,
        at: Quantity,
        force: Quantity = 0.0,
        *,
        moment: Quantity = 0.0,
        direction: str = "y",
        case: Name = "load",
    ) -> None:
        """Add a `force` along `direction` and an anticlockwise `moment`, `at` a length from the member's start."""
        case, member, place = self._load_on(case, member, self._members.index, "member")
        given = keys.PointLoadKeys.of_keywords(
            place, member=member, at=at, force=force, moment=moment, direction=direction
        )
        self._check_on(member, given.at, f"{place}, at")
        self._loads.append(parts.MemberPointLoad(case, member, given.at, given.force, given.moment, given.direction))

    def add_node_load(
        self, node: Name, *, fx: Quantity = 0.0, fy: Quantity = 0.0, mz: Quantity = 0.0, case: Name = "load"
    ) -> None:
        case, node, place = self._load_on(case, node, self._nodes, "node")
        given = keys.NodeLoadKeys.of_keywords(place, node=node, fx=fx, fy=fy, mz=mz)
        self._loads.append(parts.NodeLoad(case, node, (given.fx, given.fy, given.mz)))

    def add_slip(
        self,
        member: Name,
        end: str,
        *,
        follow: bool = False,
        case: Name = "load",
        **slip: Unpack[keywords.JointMovementKeywords],
    ) -> None:
        """Add a slip, Annex A's g, as `axial`, `shear` and `rotation`: the node's movement less the member's.

        An axial +1 at the start, or -1 at the end, closes the joint. With `follow`, the slip takes the sense of the
        force that the other loads of each case or combination put on the joint.
        """
        case, member, place = self._load_on(case, member, self._members.index, "member")
        given = keys.SlipKeys.of_keywords(place, member=member, end=end, slip=slip, follow=follow)
        self._loads.append(parts.Slip(case, member, given.end, joints.by_direction(given.slip, 0.0), given.follow))

    def add_settlement(
        self, node: Name, *, case: Name = "load", **settlement: Unpack[keywords.SupportMovementKeywords]
    ) -> None:
        """Add a movement `x`, `y` or `rz` of a support, in its own axes, in a direction that it fixes."""
        case, node, place = self._load_on(case, node, self._nodes, "node")
        movement = joints.by_direction(keys.SettlementKeys.settlement.read(settlement, place), 0.0)
        held = self._supports[node].stiffness if node in self._supports else (0.0, 0.0, 0.0)
        for direction, value, stiffness in zip(parts.NODE_DIRECTIONS, movement, held, strict=True):
            if stiffness != parts.RIGID and value != 0:
                raise InputError(f"{place}: no support fixes {direction} there, so it cannot settle; fix {direction}")
        self._loads.append(parts.Settlement(case, node, movement))

    def add_strain(
        self, member: Name, strain: Quantity = 0.0, *, curvature: Quantity = 0.0, case: Name = "load"
    ) -> None:
        """Add shrinkage, swelling or heat: the `strain` and `curvature` that the whole member would take if free.

        A positive strain lengthens it, and a positive curvature lengthens its local -y side, as a positive M does.
        """
        case, member, place = self._load_on(case, member, self._members.index, "member")
        given = keys.StrainKeys.of_keywords(place, member=member, strain=strain, curvature=curvature)
        self._loads.append(parts.Strain(case, member, given.strain, given.curvature))

    def add_case(
        self,
        name: Name,
        kind: str,
        *,
        duration: str | None = None,
        group: Name | None = None,
        pattern: bool = True,
        moving: bool = False,
        on_roof: bool = False,
    ) -> None:
        """Say what kind of action a load case is, for design checks. Cases of one `group` never act together.

        An imposed load is tried on any of its spans, unless `pattern` is false. A `moving` one is a point load that is
        tried all along its chord. People who load other members than the top chord are in the loft, unless `on_roof`.
        """
        name, place = _new(name, self._case_kinds, "case")
        given = keys.CaseKeys.of_keywords(
            place, kind=kind, duration=duration, group=group, pattern=pattern, moving=moving, on_roof=on_roof
        )
        self._case_kinds[name] = parts.Case(given.kind, given.duration, given.group, given.moving, given.on_roof)
        if not given.pattern:
            self._whole_cases |= {name}

    def add_combination(self, name: Name, factors: Mapping[str, float] | None = None, /, **named: float) -> None:
        """Add a combination from factors by case, as a dict or as keywords, such as `snow=1.5, slip=1.0`."""
        name, place = _new(name, self._combinations, "combination")
        read: dict[str, float] = {}
        for given, factor in (*entries.mapping({} if factors is None else factors, place).items(), *named.items()):
            case = entries.name(given, place)
            if case in read:
                raise InputError(f'{place}: the case "{case}" is given twice; remove one')
            read[case] = quantities.FACTOR.read(factor, f"{place}, {case}")
        if not read:
            raise InputError(f"{place}: it is empty; give a factor for at least one case")
        self._combinations[name] = read

    def set_analysis(self, **settings: Unpack[keywords.AnalysisKeywords]) -> None:
        """Change `shear_deformation`, `order`, `bow`, `sway` or `steps`."""
        analysis = self._analysis._replace(**given_values(keys.AnalysisKeys.read(settings, "analysis")))
        if analysis.order == 1 and (analysis.bow or analysis.sway):
            raise InputError("analysis: bow and sway act only in second-order theory; set order = 2, or remove them")
        self._analysis = analysis

    def set_design(self, **settings: Unpack[keywords.DesignKeywords]) -> None:
        """Change the settings of design checks: the keys of the file's `[design]` table."""
        self._design = entries.overlaid(self._design, settings)

    def set_simulation(self, **settings: Unpack[keywords.SimulationKeywords]) -> None:
        """Change the settings of simulation: the keys of the file's `[simulation]` table."""
        self._simulation = entries.overlaid(self._simulation, settings)

    def set_plates(self, **plates: Unpack[keywords.PlatesChanges]) -> None:
        """Change the nail plates: the keys of the file's `[plates]` table."""
        self._plates = entries.overlaid(self._plates, plates)

    def set_project(self, **project: Unpack[keywords.ProjectKeywords]) -> None:
        """Change what heads the report: the keys of the file's `[project]` table."""
        given = keys.ProjectKeys.read(entries.overlaid(self._project, project), "project")
        self._project = {key: getattr(given, key) for key in given.KEYS if key in given}

    def set_roof(self, site: keywords.SiteKeywords | None = None, **roof: Unpack[keywords.RoofKeywords]) -> None:
        """Load a finished frame from the keys of `[roof]` and `[site]`. Another call changes those keys."""
        self.__dict__ = late("actions.roof_cases").with_roof_changed(self, roof, site or {}).__dict__

    def material_of(self, member: str) -> parts.Material:
        return self._material(self._sections[self._member(member).section].material)

    def ends(self, member: str) -> tuple[parts.Pair, parts.Pair]:
        """The points at which a member starts and ends: its nodes plus its offsets."""
        own = self._member(member)
        return _tip(self._nodes[own.start], own.start_joint), _tip(self._nodes[own.end], own.end_joint)

    def length(self, member: str) -> float:
        (x1, y1), (x2, y2) = self.ends(member)
        return hypot(x2 - x1, y2 - y1)

    def solve(self) -> Result:
        """Solve every case and combination. The result does not change if the model does."""
        return late("solver.analysis").solve(self)

    def stiffness_matrix(self) -> tuple[csc_array, list[tuple[str, str]]]:
        """The linear stiffness matrix of the free directions, and the (node, direction) of each of its rows."""
        return late("solver.linear.first_order").stiffness_matrix(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a frame file, TOML or JSON by its ending, that loads back equal."""
        late("io.files").save(self, path)

    def to_dict(self) -> Data:
        """The frame file as plain data."""
        return late("model.document").write(self)

    @classmethod
    def from_dict(cls, data: GivenData) -> Model:
        """Make a model from the plain data of a frame file."""
        return late("actions.frame_file").read(cls(), data)

    def copy(self) -> Model:
        twin = Model.__new__(Model)
        twin.__dict__ = {k: v.copy() if type(v) in _CONTAINERS else v for k, v in self.__dict__.items()}
        return twin

    def __eq__(self, other: object) -> bool:
        remarks = dict.fromkeys(("_doubts", "_conversion", "_derivation", "_roofing"))
        return isinstance(other, Model) and vars(self) | remarks == vars(other) | remarks

    def __repr__(self) -> str:
        return (
            f"<Model {self.title!r}: {len(self._nodes)} nodes, {len(self._members)} members, {len(self._loads)} loads>"
        )

    def _repr_html_(self) -> str:
        return late("report.pages.notebook").model_html(self)

    def _material(self, name: str) -> parts.Material:
        return self._materials.get(name) or timber.STRENGTH_CLASSES[name]

    def _member(self, name: str) -> parts.Member:
        return self._members[entries.reference(name, self._members.index, "model", "member")]

    def _load_on(self, case: Name, target: Name, known: Mapping[str, object], what: str) -> tuple[str, str, str]:
        place = f"load {len(self._loads) + 1}"
        if what == "member" and isinstance(target, str) and target not in known:
            target, *others = trade_names.members_called(target, self._members) or [target]
            if others:
                raise InputError(
                    f"{place}: that name stands for {entries.listing([target, *others])}; name one of them"
                )
        target = entries.reference(target, known, place, what)
        return entries.name(case, place), target, f'{place} on {what} "{target}"'

    def _check_on(self, member: str, position: float, place: str) -> None:
        length = self.length(member)
        if position < -_OVERSHOOT * length or position > (1 + _OVERSHOOT) * length:
            raise InputError(f"{place}: {position:g} is off the member; give a length from 0 to {length:.9g}")


def _read_only(combinations: Mapping[str, Mapping[str, float]]) -> Mapping[str, Mapping[str, float]]:
    return MappingProxyType({name: MappingProxyType(dict(factors)) for name, factors in combinations.items()})


def _tip(node: parts.Pair, joint: parts.Joint) -> parts.Pair:
    """The point at which a member ends at a node."""
    if joint is RIGID_JOINT or joint is HINGE:
        return node
    return node[0] + joint.offset[0], node[1] + joint.offset[1]


def _joint(given: object, key: str, place: str) -> parts.Joint:
    return HINGE if type(given) is str and given == "hinge" else keys.MemberKeys.KEYS[key].read(given, place)


def _new(given: Name, taken: Mapping[str, object], what: str) -> tuple[str, str]:
    """Return a name that is not yet taken, and the place for messages about it."""
    name = _new_name(given, taken, what, limits.NODES)
    return name, f'{what} "{name}"'


def _new_name(given: Name, taken: Mapping[str, object], what: str, limit: int) -> str:
    name = given if type(given) is str and given.isidentifier() and given.isascii() else entries.name(given, what)
    if name in taken:
        raise InputError(f'{what} "{name}": it is defined twice; rename or remove the duplicate')
    if len(taken) >= limit:
        raise InputError(f'{what} "{name}": a model has a limit of {limit} {what}s; split the structure')
    return name


class _BuildsModel(Protocol):
    def model(self) -> Model: ...


class _HoldsModel(Protocol):
    @property
    def model(self) -> Model: ...


Source = Model | _BuildsModel | _HoldsModel
"""A model, a truss of any kind, or a result."""


def as_model(source: object) -> Model:
    """Return a model as it is, or the model of a truss or a result."""
    if isinstance(source, Model):
        return source
    if not hasattr(source, "model"):
        raise InputError(f"model: {entries.shown(source)} is not a model or a truss; read a file with trussfe.load")
    return source.model() if callable(source.model) else source.model
