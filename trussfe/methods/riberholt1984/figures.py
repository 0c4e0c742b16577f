"""The parameter studies and design charts of Riberholt's paper, computed. Its own charts' values are lost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.methods.calibration.design_table import CONNECTIONS, DesignTable
from trussfe.methods.coefficients.w_truss import COEFFICIENTS, attic_beam, moment_coefficients
from trussfe.methods.hand import continuous
from trussfe.methods.hand.continuous import SWEDISH_FACTOR
from trussfe.trusses.slips import SLIP_CLASSES
from trussfe.trusses.w_truss import WTruss, geometry_of

_SLOPES = {"1:4": 1 / 4, "1:3": 1 / 3, "1:2": 1 / 2}
_REFERENCE = WTruss(x2=1950)
_LONG = WTruss(span=12000, top_depth=175, bottom_depth=175)
ATTIC_LOAD = 1.05
_AXIS_UNITS = {"heel_slip": "mm", "support_eccentricity": "mm", "distance_from_support": "mm", "pitch": "degrees"}


class ParameterStudy(NamedTuple):
    """A computed figure of the paper. `panels` holds each chart's columns by name, and `x` names the abscissa."""

    figure: str
    title: str
    x: str
    panels: dict[str, dict[str, np.ndarray]]

    @property
    def x_unit(self) -> str:
        return _AXIS_UNITS[self.x]

    def rows(self) -> list[dict[str, float | str]]:
        return [
            {"panel": panel} | dict(zip(columns, row, strict=True))
            for panel, columns in self.panels.items()
            for row in zip(*(column.tolist() for column in columns.values()), strict=True)
        ]


def _by_slip(figure: str, title: str, trusses: dict[str, WTruss], attic_factor: float | None = None) -> ParameterStudy:
    slips = {"slip": np.array(list(SLIP_CLASSES)), "heel_slip": np.array([slip[0] for slip in SLIP_CLASSES.values()])}
    panels = {}
    for name, truss in trusses.items():
        panels[name] = slips | dict(moment_coefficients(truss.replace(slip=slips["slip"]), attic_factor=attic_factor))
    return ParameterStudy(figure, title, "heel_slip", panels)


def _connections(truss: WTruss) -> dict[str, WTruss]:
    return {name: truss.replace(connection_eccentricity=i) for i, name in enumerate(CONNECTIONS)}


def _ridges() -> Iterator[ParameterStudy]:
    figures = iter(("3.3", "3.4", "3.5", "3.6", "3.7", "3.8"))
    for connection, truss in _connections(_REFERENCE).items():
        for ridge in ("0", "1/6", "1/4"):
            figure = next(figures)
            slopes = {f"slope {name}": slope for name, slope in _SLOPES.items() if figure != "3.5" or name == "1:3"}
            trusses = {name: truss.replace(slope=slope, ridge_eccentricity=ridge) for name, slope in slopes.items()}
            yield _by_slip(figure, f"{connection.capitalize()} connections, ridge eccentricity {ridge}", trusses)


def _attic_moments() -> ParameterStudy:
    truss = _REFERENCE.replace(q_attic=ATTIC_LOAD)
    bays, loads = attic_beam(geometry_of(truss))
    members = truss.solve()["load"].members
    over = np.array(continuous.support_moments(bays, loads))
    t = np.linspace(0, 1, 21)
    places = (t * bays[0], t * bays[1] / 2)
    columns = {"distance_from_support": np.concatenate([places[0], bays[0] + places[1]])}
    columns["frame_all_loads"] = np.concatenate(
        [members[m].at(x).M for m, x in zip(("bottom_3_left", "bottom_4_left"), places, strict=True)]
    )
    for name, factor in (("beam_attic_load", 1.0), ("swedish_rule_attic_load", SWEDISH_FACTOR)):
        columns[name] = np.concatenate(
            [continuous.bay_moment(bays, loads, (factor * over).tolist(), i, x) for i, x in enumerate(places)]
        )
    return ParameterStudy(
        "3.12", "Moments in the bottom chord with the attic load, in Nmm", "distance_from_support", {"slip A": columns}
    )


def _design_charts(table: DesignTable) -> Iterator[ParameterStudy]:
    slopes = np.array(table.slopes)
    axes = {"slope": slopes, "pitch": np.degrees(np.arctan(slopes))}
    for i, connection in enumerate(CONNECTIONS):
        panels = {f"slip {slip}": axes | table.coefficients(slopes, slip, i) for slip in table.slips}
        yield ParameterStudy(f"4.{i + 1}", f"Design values for {connection} connections", "pitch", panels)


def studies(table: DesignTable | None = None) -> dict[str, ParameterStudy]:
    """Compute Riberholt's figures 3.3 to 3.14, and 4.1 and 4.2 from `table`, by their numbers."""
    inset = np.linspace(0, 600, 13)
    k = moment_coefficients(WTruss(support_eccentricity=inset, connection_eccentricity=1))
    supported = {"slip A (assumed)": {"support_eccentricity": inset, **{name: k[name] for name in COEFFICIENTS}}}
    attic = "The attic load by equation 3.3 and the Swedish rule, span"
    found = [
        *_ridges(),
        ParameterStudy("3.9", "Support eccentricity, with eccentric connections", "support_eccentricity", supported),
        _by_slip("3.10", "Chords 125 and 100 deep", _connections(_REFERENCE.replace(top_depth=125, bottom_depth=100))),
        _by_slip("3.11", "Span 12 m, chords 175 deep", _connections(_LONG)),
        _attic_moments(),
        _by_slip("3.13", f"{attic} 8 m", _connections(_REFERENCE.replace(q_attic=ATTIC_LOAD)), SWEDISH_FACTOR),
        _by_slip("3.14", f"{attic} 12 m", _connections(WTruss(span=12000, q_attic=ATTIC_LOAD)), SWEDISH_FACTOR),
        *_design_charts(table or DesignTable.default()),
    ]
    return {study.figure: study for study in found}
