"""The variables that the search may change in a truss or a frame, and the file that a design gives.

A design is an array: the depth of each group of members, then the width of a ply if there is a choice of widths, and
then the place of each group of panel points.
"""

import copy
from collections.abc import Sequence

import numpy as np

from trussfe.design.problem import DesignProblem
from trussfe.design.sizing.optimisation import groups
from trussfe.design.sizing.optimisation.costs import Costs
from trussfe.design.sizing.optimisation.points import MovablePoints
from trussfe.model.arithmetic import Value
from trussfe.model.entries import Data
from trussfe.model.frame import Model, as_model
from trussfe.model.trade_names import bay_of
from trussfe.trusses.spec import read_spec
from trussfe.trusses.truss import Truss

Array = np.ndarray


def _are_equal(one: Value, other: Value) -> bool:
    """Whether two values are the same float. Recorded variables never count as equal."""
    return isinstance(one, float) and isinstance(other, float) and one == other


class DesignSpace:
    """The design variables of one truss or frame. `notes` say what was asked for, but stays as it is."""

    def __init__(self, source: Model | Truss, costs: Costs, pieces: bool, move: bool) -> None:
        self._source = source
        self._data = source.to_dict()
        self._costs = costs
        self._spec = read_spec(self._data["truss"]) if isinstance(source, Truss) else None
        self._frees_own_depths = pieces
        self.problem = DesignProblem(as_model(source))
        self._model = self.problem.model
        self.notes: list[str] = []
        self._family_of = {name: family for name in self.problem.timbers if (family := self._family(name))}
        self.groups = self._by_piece() if pieces else self._families()
        self._group_of = {name: number for number, own in enumerate(self.groups) for name in own}
        self._points = MovablePoints(source, self.problem) if move and isinstance(source, Truss) else None
        self.point_groups = self._points.point_groups if self._points else []
        if move:
            self._note_points()

        settings = self.problem.settings
        self.has_widths = bool(settings.widths)
        self.stocks = [np.array(settings.stock, float)] * len(self.groups)
        """The sizes in stock for each depth of a design, and for its width."""
        start = [max(self.problem.timbers[name].h for name in own) for own in self.groups]
        if settings.widths:
            self.stocks.append(np.array(settings.widths, float))
            start.append(self._ply_width(next(name for name in self.problem.timbers if self._width_varies(name))))
        in_stock = [stock[abs(stock - size).argmin()] for stock, size in zip(self.stocks, start, strict=True)]
        self.start = np.array([*in_stock, *(point_group.start for point_group in self.point_groups)])
        self.starts_at_source = in_stock == start and all(
            self.problem.timbers[name].h == start[group] for name, group in self._group_of.items()
        )
        self.sizes = len(self.stocks)
        self._rates = [self._rates_of(name) for name in self.problem.timbers]

    # Depths

    def _has_own(self, member: str, key: str) -> bool:
        """Whether a truss's `members` gives it that size."""
        if self._spec is None:
            return False
        names = self._spec.names_of(bay_of(member), self._model.members[member].called)
        return any(key in self._spec.members[name] for name in names)

    def _family(self, member: str) -> str | None:
        """Return the role or the section that gives a member its depth."""
        own = self._model.members[member]
        if self._spec is None:
            return own.section
        return own.role if self._frees_own_depths or not self._has_own(member, "depth") else None

    def _families(self) -> list[list[str]]:
        families = dict.fromkeys(self._family_of.values())
        return [[name for name, own in self._family_of.items() if own == family] for family in families]

    def _by_piece(self) -> list[list[str]]:
        links: list[list[str]] = []
        if self._spec is not None:
            links += [[name for name in self._family_of if bay_of(name) == bay_of(each)] for each in self._family_of]
            if any(self._spec.wedge) or self._spec.ridge_eccentricity:  # These are set out from the chords' depths.
                links += [own for own in self._families() if self._family_of[own[0]] != "web"]
        return groups.of_one_depth(self._model, self._family_of, links)

    def _note_points(self) -> None:
        if self._points is None:
            self.notes.append("A frame's nodes stay where they are. Only a truss file has panel points to move.")
            return
        kept = self._points.kept
        for reason in dict.fromkeys(kept.values()):
            self.notes += [f"Not moved: {', '.join(node for node in kept if kept[node] == reason)} ({reason})."]
        if not kept and not self.point_groups:
            self.notes.append("This truss has no panel points to move.")

    def family_depths(self, design: Sequence[Value]) -> dict[str, Value]:
        """Return the depth of each role or section, which is the one that most of its members have."""
        found = {}
        for members in self._families():
            depths = [design[self._group_of[name]] for name in members]
            counts = [sum(_are_equal(depth, other) for other in depths) for depth in depths]
            found[self._family_of[members[0]]] = depths[counts.index(max(counts))]
        return found

    def _own_depths(self, design: Sequence[Value]) -> dict[str, Value]:
        """Return the depths of the members that differ from the rest of their role or section."""
        usual = self.family_depths(design)
        found = {}
        for name, family in self._family_of.items():
            depth = design[self._group_of[name]]
            if not (depth is usual[family] or _are_equal(depth, usual[family])):
                found[name] = depth
        return found

    # Files

    def _key_of(self, member: str) -> str:
        """Return a member's key in a truss's `members`. A web goes by the trade's name, if it has one."""
        own = self._model.members[member]
        return own.called if own.called and own.role == "web" else bay_of(member)

    def _put_in_truss(self, data: Data, design: Sequence[Value]) -> None:
        keys = data["truss"]
        keys |= {f"{role}_depth": depth for role, depth in self.family_depths(design).items()}
        members = keys.pop("members", {})
        if self._frees_own_depths:
            members = {name: {k: v for k, v in own.items() if k.casefold() != "depth"} for name, own in members.items()}
        for name, depth in self._own_depths(design).items():
            members.setdefault(self._key_of(name), {})["depth"] = depth
        if any(members.values()):
            keys["members"] = {name: own for name, own in members.items() if own}
        if self.has_widths:
            keys["width"] = design[len(self.groups)]
        places = design[self.sizes :]
        if self._points and not all(map(_are_equal, places, (point_group.start for point_group in self.point_groups))):
            keys |= self._points.keys(places)

    def _put_in_frame(self, data: Data, design: Sequence[Value]) -> None:
        sections = data["sections"]
        for name, depth in self.family_depths(design).items():
            sections[name]["h"] = depth
            if self.has_widths:
                sections[name]["b"] = self._model.sections[name].plies * design[len(self.groups)]
        own_depths = self._own_depths(design)
        for member in data["members"]:
            if (depth := own_depths.get(member["name"])) is None:
                continue
            tag = f"{depth:g}" if isinstance(depth, float) else f"group {self._group_of[member['name']]}"
            name = f"{member['section']}_{tag}"
            while name in self._model.sections:
                name += "_"
            sections[name] = sections[member["section"]] | {"h": depth}
            member["section"] = name

    def build(self, design: Sequence[Value], with_plates: bool = True) -> Model | Truss:
        """Build the truss or frame of a design, whose values are floats or recorded variables."""
        data = copy.deepcopy(self._data)
        if not with_plates:
            data.pop("plates", None)
        if self._spec is None:
            self._put_in_frame(data, design)
        else:
            self._put_in_truss(data, design)
        return type(self._source).from_dict(data)

    # Prices

    def _width_varies(self, member: str) -> bool:
        return self.has_widths and not self._has_own(member, "width")

    def _ply_width(self, member: str) -> float:
        return self.problem.timbers[member].b / self._model.sections[self._model.members[member].section].plies

    def _rates_of(self, member: str) -> Array:
        """Return the price of a mm3 of a member, by each depth and each width that it may have."""
        timber = self._model.sections[self._model.members[member].section].material
        depths = self.stocks[0] if member in self._group_of else [self.problem.timbers[member].h]
        widths = self.stocks[-1] if self._width_varies(member) else [self._ply_width(member)]
        return np.array([[self._costs.per_mm3(timber, width, depth) for width in widths] for depth in depths])

    def steps(self, designs: Array) -> Array:
        """Return each size's index in the stock, by design and size. A size between two counts as the larger."""
        return np.array([np.searchsorted(stock, designs[:, i] - 1e-6) for i, stock in enumerate(self.stocks)], int).T

    def rates(self, designs: Array) -> Array:
        """The price of a mm3, by design and checked member."""
        steps = self.steps(designs)
        first = np.zeros(len(designs), int)
        found = []
        for name, rates in zip(self.problem.timbers, self._rates, strict=True):
            depth = steps[:, self._group_of[name]] if name in self._group_of else first
            found.append(rates[depth, steps[:, -1] if self._width_varies(name) else first])
        return np.array(found).T

    def sizes_at(self, nodes: Sequence[str]) -> list[int]:
        """The numbers of the depths of the timber that meets these nodes."""
        members = self._model.members
        meeting = (name for name in self._group_of if members[name].start in nodes or members[name].end in nodes)
        return sorted({self._group_of[name] for name in meeting})
