"""The keys of `[roof]`."""

from dataclasses import replace

from trussfe.errors import InputError
from trussfe.model import quantities, units
from trussfe.model.arithmetic import Scalar
from trussfe.model.keys import (
    ByName,
    Choice,
    Either,
    Flag,
    Keys,
    ListOf,
    Name,
    Number,
    TableOf,
    default,
    needed,
    optional,
)
from trussfe.model.keys.forms import AnyForm
from trussfe.model.parts import CASE_KINDS


class _Reaction(Number):
    def read(self, given: object, place: str) -> Scalar:
        force = super().read(given, place)
        if not units.has_unit(given) and 0 < abs(force) < 20:
            raise InputError(
                f'{place}: bare numbers are N; did you mean {force:g} kN? Write "{force:g} kN" or "{force:g} N"'
            )
        return force


class _Weight(_Reaction):
    def read(self, given: object, place: str) -> Scalar:
        if units.quantity(given, units.FORCE, place) < 0:
            raise InputError(f"{place}: loads in [roof] act downwards; give it as positive, or lift with [[loads]]")
        return super().read(given, place)


_WEIGHT = _Weight(**vars(quantities.FORCE))


class _Person(Either[bool | Scalar]):
    def __init__(self) -> None:
        super().__init__(_WEIGHT, Flag())

    def _form_of(self, given: object) -> AnyForm:
        return Flag() if isinstance(given, bool) else _WEIGHT


_PRESSURE = Number(units.AREA_LOAD, plausible=(1e-5, 0.05))
AREA_LOAD = replace(_PRESSURE, least=0)
_VARIABLE_LOAD = replace(AREA_LOAD, plausible=(5e-5, 0.05))
"""A load of snow, people or storage, which is never as light as a sheet of roofing can be."""
_TANK = _Weight(**vars(replace(quantities.FORCE, plausible=(100, 1e8), least_with_unit=100)))
_ON_PLAN = replace(quantities.distance(50), least=quantities.LENGTH.least)
_SNOW_FACTOR = Number(positive=True, plausible=(0.3, 3))
_CHORD = Choice(("top", "bottom"), "chord")
SPACING = Number(units.LENGTH, positive=True, least_bare=150, most_metres=10, plausible=(150, 15_000))


class WindKeys(Keys):
    left = default(0.0, _PRESSURE, "On the left slope.")
    right = default(0.0, _PRESSURE, "On the right slope.")


class PointKeys(Keys):
    force = needed(_WEIGHT, "The force, downwards.")
    at = needed(_ON_PLAN, "Its place on plan, from the left heel.")
    chord = default("bottom", _CHORD, "The chord that it acts on: `top` or `bottom`.")
    kind = default("imposed", Choice(CASE_KINDS[:-1], "load kind"), "Its kind of action.")
    case = optional(
        Name(), "Points with the same case always act together. Without it, the case is `point_1` and so on."
    )
    group = optional(
        Name(),
        "Points of one group, such as a person in several places, never act together. With no group and no case, a "
        "point of kind snow, wind or roof joins every case of that kind.",
    )


class CarriedKeys(Keys):
    reactions = needed(
        ByName(_Reaction(**vars(quantities.FORCE))),
        "Each carried truss's reaction, downwards, by a case of this roof or by a kind of load. One under `snow`, "
        "`wind` or `roof` joins every case of that kind that is not named itself. Carried floors' imposed load is "
        "`carried_imposed`.",
    )
    at = optional(ListOf(_ON_PLAN), "Their places on plan.")
    every = optional(SPACING, "Their spacing, in place of `at`.")
    from_ = optional(_ON_PLAN, "The place of the first. Without it, that is one spacing from the chord's left end.")
    to = optional(_ON_PLAN, "No truss lies past this. Without it, they stop short of the chord's right end.")
    chord = default("bottom", _CHORD, "The chord that they bear on: `top` or `bottom`.")


class RoofKeys(Keys):
    spacing = optional(SPACING, "The distance between trusses, in a frame file. A truss file has it in `[truss]`.")
    self_weight = default(
        True, Flag(), "The timber's weight, from its mean density, is the permanent case `self_weight`."
    )
    dead = optional(AREA_LOAD, "The roofing, per area of slope, as a permanent case.")
    ceiling = optional(AREA_LOAD, "The ceiling or floor on the bottom chord, as a permanent case.")
    linings = optional(
        AREA_LOAD,
        "The lining of an attic room's collar and knee walls, and of sloping ceilings there or below a raised tie, as "
        "a permanent case. Without it, that weighs as much as `ceiling`.",
    )
    imposed = optional(
        _VARIABLE_LOAD,
        "People on the roof, per area on plan, as a case of kind roof. Over 1 kN/m² it is a floor's load, of kind "
        "imposed.",
    )
    person = optional(
        _Person(),
        "A person's point load on the roof, or `true` for the annex's. The check places it wherever it is worst.",
    )
    person_on_ceiling = optional(_Person(), "The same on the bottom chord. That person acts with snow and wind.")
    snow = optional(
        _VARIABLE_LOAD,
        "The snow on the ground. The roof gets μ × `exposure` × `thermal` of it, with μ 0.8 up to 30° and 0 from 60°. "
        "The case `snow_left` halves the right slope's, and `snow_right` the left's.",
    )
    exposure = default(1.0, _SNOW_FACTOR, "The snow's C_e.")
    thermal = default(1.0, _SNOW_FACTOR, "The snow's C_t.")
    snow_guards = default(False, Flag(), "The snow cannot slide off, so μ stays 0.8.")
    wind = optional(
        Either[Scalar | WindKeys | list[WindKeys]](
            _PRESSURE, TableOf(WindKeys), ListOf(TableOf(WindKeys), each="wind")
        ),
        "The net pressure square to each slope, with suction negative: one value, `{ left, right }`, or a list of "
        "those, which gives the cases `wind_1` and so on. List both directions of the wind.",
    )
    attic = optional(
        _VARIABLE_LOAD, "Storage on the bottom chord, or in an attic truss the imposed load on the room's floor."
    )
    attic_from = optional(_ON_PLAN, "Where that load starts, on plan. Without it, that is the heel or the knee wall.")
    attic_to = optional(_ON_PLAN, "Where that load stops.")
    floor = optional(AREA_LOAD, "The boards on an attic room's floor, as a permanent case.")
    partitions = optional(AREA_LOAD, "Light partitions in an attic room, spread over its floor, as an imposed case.")
    loft = optional(_VARIABLE_LOAD, "Storage on an attic room's collar.")
    tank = optional(_TANK, "A tank's weight, as storage, which bearers carry to the panel points on either side.")
    tank_at = optional(_ON_PLAN, "The tank's place on plan. Without it, that is mid-span.")
    carried = default(
        [],
        ListOf(TableOf(CarriedKeys), each="carried"),
        "Rows of trusses that a girder carries, each a table as below.",
    )
    points = default([], ListOf(TableOf(PointKeys), each="point"), "Point loads, each a table of the keys below.")
