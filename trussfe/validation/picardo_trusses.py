"""Picardo's 58 trusses (CIB-W18/17-14-1): their sizes and loads, their frames, and what was measured."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trussfe.model.frame import Model
from trussfe.solver.results.case_result import CaseResult
from trussfe.trusses.w_truss import WTruss
from trussfe.validation.figures import published_table

Array = np.ndarray
NOMINAL_E = 10_000.0
"""The modulus that the frames are solved with, in MPa. A fit scales their deflections."""
WEB_DEPTH = 72.0
_SUPPORT_ECCENTRICITY = 50.0
_POINT_LOAD = 900.0
_GAUGES = ("k_left", "k_right", "splice")
_LIKE_SPAN = 0.02
_LIKE_DEPTH = 5.0


class Plates(NamedTuple):
    """The area of one plate at each joint, in mm²."""

    heel: float
    rafter_node: float
    tie_node: float
    splice: float
    apex: float


class Specimen(NamedTuple):
    """One tested truss, in N and mm. The loads are the whole design loads."""

    number: int
    span: float
    pitch: float
    rafter_depth: float
    tie_depth: float
    width: float
    mass: float
    """The truss's mass, in kg."""
    moisture: float
    """The middle of the moisture content's range, in per cent."""
    plates: Plates
    rafter_load: float
    tie_load: float
    tank_load: float

    @property
    def slope(self) -> float:
        return math.tan(math.radians(self.pitch))

    def is_like(self, other: "Specimen") -> bool:
        return (
            other.pitch == self.pitch
            and abs(other.span / self.span - 1) <= _LIKE_SPAN
            and abs(other.rafter_depth - self.rafter_depth) <= _LIKE_DEPTH
            and abs(other.tie_depth - self.tie_depth) <= _LIKE_DEPTH
        )

    def _bare(self) -> WTruss:
        return WTruss(
            span=self.span,
            slope=self.slope,
            overhang=0,
            support_eccentricity=_SUPPORT_ECCENTRICITY,
            width=self.width,
            top_depth=self.rafter_depth,
            bottom_depth=self.tie_depth,
            web_depth=WEB_DEPTH,
            e_chord=NOMINAL_E,
            e_web=NOMINAL_E,
            q_top=0,
            q_bottom=0,
            ridge_eccentricity=0,
            slip="none",
        )

    def loaded(self) -> Model:
        """The frame without slip. Its case "load" is the design load, and "point" the point load alone."""
        truss = self._bare().replace(q_top=self.rafter_load / self.span, q_bottom=self.tie_load / self.span)
        model = truss.model()
        model.add_node_load("k_left", fy=-self.tank_load / 2)
        model.add_node_load("k_right", fy=-self.tank_load / 2)
        model.add_node_load("splice", fy=-_POINT_LOAD, case="point")
        return model

    def sags_from(self, causes: Mapping[str, Mapping[str, float]]) -> dict[str, Array]:
        """The deflections at the gauges from each cause, which lengthens some members by so many mm."""
        model = self._bare().model()
        for cause, elongations in causes.items():
            for member, elongation in elongations.items():
                model.add_slip(member, "end", axial=elongation, case=cause)
        result = model.solve()
        return {cause: sags(result[cause]) for cause in causes}

    def area(self, member: str) -> float:
        if member.startswith("top"):
            return self.width * self.rafter_depth
        if member.startswith("bottom"):
            return self.width * self.tie_depth
        return self.width * WEB_DEPTH

    def density(self, frame: CaseResult) -> float:
        """The timber's density in kg/m³, with the plates' mass counted as timber."""
        volume = sum(self.area(name) * member.length for name, member in frame.members.items())
        return 1e9 * self.mass / volume


def sags(case: CaseResult) -> Array:
    """The deflections at the two K-joints and the middle of the tie."""
    return np.array([-case.displacements[node].y for node in _GAUGES])


def specimens() -> list[Specimen]:
    sizes = published_table("picardo_a1_trusses")
    plates = published_table("picardo_a2_plates")
    failure = published_table("picardo_a5_failure")

    def measured(size: str, row: int) -> float:
        return float(np.nanmean([sizes[f"{size}_1"][row], sizes[f"{size}_2"][row]]))

    def design_load(part: str, row: int) -> float:
        return 1e3 * failure[part][row] / failure[f"{part}_factor"][row]

    return [
        Specimen(
            number=int(number),
            span=sizes["span"][row],
            pitch=sizes["pitch"][row],
            rafter_depth=measured("rafter_depth", row),
            tie_depth=measured("tie_depth", row),
            width=(measured("rafter_width", row) + measured("tie_width", row)) / 2,
            mass=sizes["weight_kg"][row],
            moisture=(sizes["moisture_low"][row] + sizes["moisture_high"][row]) / 2,
            plates=Plates._make(plates[f"{joint}_a"][row] * plates[f"{joint}_b"][row] for joint in Plates._fields),
            rafter_load=design_load("rafter", row),
            tie_load=design_load("tie", row),
            tank_load=design_load("tank", row),
        )
        for row, number in enumerate(sizes["truss"])
    ]


def like_groups(trusses: list[Specimen]) -> Array:
    """Return each truss's group, numbered from 0. Two like trusses are never in different groups."""
    groups = np.arange(len(trusses))
    for truss in trusses:
        joined = groups[[truss.is_like(other) for other in trusses]]
        groups[np.isin(groups, joined)] = joined.min()
    return np.unique(groups, return_inverse=True)[1]


def measured_sags(with_point_load: bool = False) -> Array:
    """The measured deflections by truss and gauge, from table A.4."""
    table = published_table("picardo_a4_strength_test")
    prefix = "point_" if with_point_load else ""
    return np.stack([table[prefix + gauge] for gauge in ("node_1", "node_2", "centre")], axis=1)
