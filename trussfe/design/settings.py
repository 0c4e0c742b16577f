"""The `[design]` table: the code, the nationally chosen factors, and what holds the members."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from trussfe.actions.annex_keys import DEFLECTING_LOAD, GAMMA_M, K_CR, K_MOD, AnnexKeys
from trussfe.actions.factors import SERVICE_CLASS, Factors, chosen
from trussfe.actions.site_annex import SiteAnnex
from trussfe.design.checks.floor.keys import FloorKeys
from trussfe.design.codes.catalogue import CODES
from trussfe.design.connections.fasteners.capacities import FASTENER
from trussfe.design.sizing.price_keys import PricesKeys
from trussfe.errors import InputError
from trussfe.model import entries, trade_names
from trussfe.model.arithmetic import Value, minimum, where_positive
from trussfe.model.frame import Model
from trussfe.model.keys import ByName, Choice, Count, Either, Flag, Keys, ListOf, Number, TableOf, default, optional
from trussfe.model.parts import DURATIONS
from trussfe.model.quantities import BEARING, TIMBER_SIZE, distance

FREE_LENGTH = replace(distance(20, positive=True), plausible=(50, 1e5), unit_settles=False)
_BATTENS = replace(FREE_LENGTH, plausible=(100, 15_000), unit_settles=True, least_with_unit=50)
_BRACES = replace(_BATTENS, plausible=(100, 45_000))
_DEEP = 150.0
"""The depth past which solid timber may have a crack factor of its own."""


class _DeflectionLimit(Number):
    def read(self, given: object, place: str) -> Value:
        if isinstance(given, str):
            given = given.strip().removeprefix("L/").removeprefix("l/").removeprefix("1/")
        return super().read(given, place)


class _Sizes(ListOf[float]):
    def read(self, given: object, place: str) -> list[float]:
        if not (sizes := sorted(set(super().read(given, place)))):
            raise InputError(f"{place}: it is empty; list the sizes, as [95, 120, 145]")
        return sizes


class _ByDuration(Either[dict[str, float]]):
    def read(self, given: object, place: str) -> dict[str, float]:
        return super().read(given if isinstance(given, Mapping) else dict.fromkeys(DURATIONS, given), place)


_LIMIT = _DeflectionLimit(least=1, most=10_000)


class MemberDesignKeys(Keys):
    buckling_length = optional(FREE_LENGTH, "Its buckling length in the plane.")
    bracing = optional(_BRACES, "The distance between the braces that hold it sideways.")
    lateral_length = optional(FREE_LENGTH, "Its effective length for lateral buckling.")
    fastener = optional(FASTENER, "Its own fastener.")
    secondary = default(False, Flag(), "The CIB code then allows it a slenderness of 200.")
    skip = default(False, Flag(), "It is not checked, and the verdict says so.")


class DesignKeys(Factors):
    code = default(
        "eurocode",
        Choice(tuple(CODES), "code"),
        "The rules are those of `eurocode`, or of `cib`, which needs `gamma_M`, `gamma_G` and `gamma_Q`.",
    )
    service_class = default(2, SERVICE_CLASS, "The service class, or the CIB code's moisture class.")
    gamma_M = chosen(
        None, GAMMA_M, "The partial factor of all timber and joints. Without it, that of solid timber is 1.3."
    )
    gamma_M_glulam = chosen(None, GAMMA_M, "That of glulam. Without either key, it is 1.25.")
    gamma_M_joints = chosen(None, GAMMA_M, "That of fasteners. Without either key, it is 1.3.")
    k_mod = default(
        {}, _ByDuration(K_MOD, ByName(K_MOD, DURATIONS)), "One value, or a table by duration, in place of the code's."
    )
    k_sys = default(
        1.0,
        Number(least=0.5, most=1.5),
        "The Eurocode's factor for load sharing, which is 1.1 where its conditions hold.",
    )
    k_cr = chosen(0.67, K_CR, "The Eurocode's crack factor in shear.")
    k_c90 = optional(Number(least=0.5, most=2), "The gain in bearing, in place of the Eurocode's.")
    k_m = default(0.7, Number(least=0.5, most=1), "The Eurocode's factor on bending about the other axis.")
    k_h = default(True, Flag(), "Whether shallow timber has the Eurocode's size factor.")
    eta = default(
        0.006,
        Number(least=0, most=0.05),
        "In the CIB code, a column's bow over its core radius is η λ. The default is assumed: a bow of about l/300.",
    )
    k_fm = default(
        False,
        Flag(),
        "With the CIB code, Riberholt's gain of 1.4 for SC19 and 1.3 for SC24 applies to hogging within three depths "
        "(assumed) of a support.",
    )
    batten_spacing = default(400.0, _BATTENS, "The distance between the battens that hold the top chord sideways.")
    ceiling_bracing = optional(_BRACES, "The same for the bottom chord. Without it, only the panel points are held.")
    web_bracing = optional(_BRACES, "The same for the webs. Without it, only their ends are held.")
    plies_act_together = default(
        False, Flag(), "Plies are so joined that they buckle sideways as one piece. Otherwise each buckles alone."
    )
    buckling_lengths = default(
        "bay", Choice(("bay", "analysis")), "In the plane they come from each `bay`, or from the buckling `analysis`."
    )
    bearing = optional(
        Either[float | dict[str, float] | list[float]](BEARING, ByName(BEARING), ListOf(BEARING)),
        "The length of the supports that give none: one for all, a list from left to right, or a table by node. "
        "Without either, it is 100 under a bottom chord, and elsewhere bearing is not checked.",
    )
    deflection_instantaneous = chosen(300.0, _LIMIT, "The least span over the instantaneous deflection.")
    deflection_load = chosen("all", DEFLECTING_LOAD, "That limit is for `all` the load, or for its `variable` part.")
    deflection_final = chosen(250.0, _LIMIT, "The least span over the final deflection.")
    spread_limit = optional(
        distance(0.5, positive=True, most_plausible=500),
        "The most that two supports may move apart or together in service, with creep.",
    )
    fastener = optional(FASTENER, "The nail or bolt in the joints, as a table of the keys below.")
    floor = optional(TableOf(FloorKeys), "Asks for the check of a [floor's vibration](#floor-vibration), as a table.")
    braced_trusses = default(1, Count(1, 1000), "The number of trusses that one bracing holds: Brüninghoff's m.")
    stock = default([70, 95, 120, 145, 170, 195, 220, 245], _Sizes(TIMBER_SIZE), "The depths that `size` chooses from.")
    widths = optional(_Sizes(TIMBER_SIZE), "The widths that `size` chooses from. Without it, it keeps the file's.")
    prices = optional(
        TableOf(PricesKeys), "Your [prices](#the-least-cost), as a table. `size` then seeks the least cost."
    )
    members = default(
        {}, ByName(TableOf(MemberDesignKeys)), "Settings by member or bay, each a table of the keys below."
    )

    def of_annex(self, name: str) -> object:
        if name in ("gamma_M_glulam", "gamma_M_joints") and "gamma_M" in self:
            return self.gamma_M
        return super().of_annex(name)

    @property
    def deflection_wind(self) -> float | None:
        """The annex's own limit on the variable part where wind leads, unless the user has set another."""
        applies = self.deflection_load == "variable" and "deflection_instantaneous" not in self
        return self.national.get(AnnexKeys.deflection_wind) if applies else None

    def crack_key(self, glulam: bool, depth: float) -> str:
        """The annex's key that gives k_cr."""
        solid = ["k_cr_fv", "k_cr_deep", "k_cr"] if depth > _DEEP else ["k_cr_fv", "k_cr"]
        names = ["k_cr_fv_glulam", "k_cr_glulam"] if glulam else solid
        return next(name for name in names if self.national.entry(AnnexKeys.KEYS[name]))

    def _crack_factor_of(self, glulam: bool, depth: float, f_vk: Value) -> Value:
        name = self.crack_key(glulam, depth)
        value = self.national.get(AnnexKeys.KEYS[name])
        return minimum(value / f_vk, 1.0) if name in ("k_cr_fv", "k_cr_fv_glulam") else value

    def crack_factor(self, glulam: Value, depth: Value, f_vk: Value) -> Value:
        """Give the crack factor k_cr. The arguments may be arrays or batch variables."""
        if "k_cr" in self:
            return self.k_cr
        shallow = self._crack_factor_of(False, _DEEP, f_vk)
        deep = self._crack_factor_of(False, 2 * _DEEP, f_vk)
        solid = where_positive(depth - _DEEP, deep, shallow)
        return where_positive(glulam, self._crack_factor_of(True, _DEEP, f_vk), solid)


def _by_member(model: Model, given: Mapping[str, MemberDesignKeys]) -> dict[str, MemberDesignKeys]:
    """A truss's bay, such as top_1, stands for its members top_1a and top_1b.

    A trade's name stands for all that are so called, in the keys that no narrower name gives.
    """
    known = {name: [name] for name in model.members}
    for name, member in model.members.items():
        bay = trade_names.bay_of(name)
        if member.role and bay not in model.members:
            known.setdefault(bay, []).append(name)
    called = {name: trade_names.members_called(name, model.members) for name in given if name not in known}
    found: dict[str, MemberDesignKeys] = {}
    for name, own in given.items():
        if not called.get(name):
            found |= dict.fromkeys(known[entries.reference(name, known, "design, members", "member")], own)
    for name in sorted(called, key=trade_names.has_side, reverse=True):
        for each in called[name]:
            both = MemberDesignKeys()
            vars(both).update(vars(given[name]) | vars(found.get(each, both)))
            found[each] = both
    return found


def bearing_lengths(model: Model, settings: DesignKeys) -> dict[str, float]:
    """Give the bearing lengths that the file has, by node. A support's own comes before that of the settings."""
    given = settings.bearing
    place = "design, bearing"
    if isinstance(given, dict):
        lengths = {entries.reference(node, model.supports, place, "support"): each for node, each in given.items()}
    elif isinstance(given, list):
        nodes = sorted(model.supports, key=model.nodes.__getitem__)
        if len(given) != len(nodes):
            raise InputError(
                f"{place}: it lists {len(given)} for {len(nodes)} supports; give a length for each of "
                f"{entries.listing(nodes)}, in that order"
            )
        lengths = dict(zip(nodes, given, strict=True))
    else:
        lengths = {} if given is None else dict.fromkeys(model.supports, given)
    return lengths | {node: each.bearing for node, each in model.supports.items() if each.bearing is not None}


def read_settings(model: Model, given: Mapping[str, Any] | None = None) -> DesignKeys:
    settings = DesignKeys.read(model.design if given is None else given, "design")
    settings.national = SiteAnnex.of(model, settings.service_class)
    if settings.members:
        vars(settings)["members"] = _by_member(model, settings.members)
    for name, other in CODES.items():
        for key in other.own_keys if name != settings.code else ():
            if key in settings:
                raise InputError(f'design, {key}: it belongs to code = "{name}"; remove it, or change the code')
    code = CODES[settings.code]
    if missing := [key for key in code.needed_keys if key not in settings]:
        raise InputError(
            f"design: the {code.short_name} leaves its partial factors to the user; add {entries.listing(missing)}"
        )
    return settings
