"""Joining the cases of `[roof]` and `[site]` to a model's own."""

import copy
import math
from collections.abc import Iterator

from trussfe.actions.annex import with_file_read
from trussfe.actions.concentrated import cases_without
from trussfe.actions.factors import EXCLUSIVE_KINDS
from trussfe.actions.roof import add_loads
from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.roofline import Roofline
from trussfe.actions.site_keys import SiteKeys, WindSiteKeys, asks_for_wind
from trussfe.actions.unloaded import unloaded_parts
from trussfe.errors import InputError, listening, warn
from trussfe.model import checks, editing, entries
from trussfe.model.arithmetic import Scalar, Variable
from trussfe.model.entries import GivenData
from trussfe.model.frame import Model
from trussfe.model.keys import Doubt
from trussfe.model.roof_record import RoofRecord

_RIDGE_TOLERANCE = 0.02
"""The share of the roof's height by which a rounded `ridge_height` may fall short of it."""


def _ridge_doubts(model: Model, site: SiteKeys) -> Iterator[Doubt]:
    """Yield a doubt if the ridge is nearer to the ground than to the roof's lowest support."""
    levels = [y for name, member in model.members.items() if member.role == "top" for _, y in model.ends(name)]
    if site.ridge_height is None or not levels:
        return
    seats = [model.nodes[node][1] for node in model.supports]
    if any(isinstance(value, Variable) for value in (site.ridge_height, *levels, *seats)):
        return
    # Posts may reach below the ground, and eaves below the supports.
    height = max(levels) - max(min(levels), min(seats, default=-math.inf))
    if site.ridge_height < (1 - _RIDGE_TOLERANCE) * height:
        cause = f"{site.ridge_height:g} mm is less than the roof's own height of {height:.0f} mm"
        yield Doubt(f'site, ridge_height: {cause}; give the height above the ground with its unit, as "7.5 m"', True)


def roof_doubts(model: Model, tables: GivenData) -> list[Doubt]:
    site = tables.get("site", {})
    of_roof = RoofKeys.doubts(tables.get("roof", {}), "roof", math.inf)
    of_site = SiteKeys.doubts(site, "site", math.inf)
    return [*of_roof, *of_site, *_ridge_doubts(model, SiteKeys.read(site, "site"))]


def _name_the_cases(model: Model, loads: RoofLoads) -> None:
    """Give the roof's cases their kinds and groups, so that other snow, say, adds to them, even if added later."""
    for name, case in loads.cases.items():
        if name not in model.case_kinds:
            model.add_case(
                name, case.kind, duration=case.duration, group=case.group, pattern=name not in loads.whole_cases
            )
        if case.moving:
            editing.put_case(model, name, model.case_kinds[name]._replace(moving=True))
        if name in loads.on_roof:
            editing.put_case(model, name, model.case_kinds[name]._replace(on_roof=True))
    roofs_kinds = {case.kind for case in loads.cases.values()}
    for name, case in model.case_kinds.items():
        if case.kind in EXCLUSIVE_KINDS and case.kind in roofs_kinds and not case.group:
            group = f"the roof's {case.kind}" if name in loads.cases else f"{name} itself"
            editing.put_case(model, name, case._replace(group=group))


def _keep_site(model: Model, tables: GivenData, snow: Scalar | None = None) -> SiteKeys:
    """Store the keys of `[site]` that are not the wind's, and the ground `snow` if the annex depends on it."""
    given = SiteKeys.spelt(tables.get("site", {}), "site")
    site = SiteKeys.read(given, "site")
    if isinstance(snow, float) and site.annex.depends_on_snow:
        given = given | {"ground_snow": f"{snow * 1e3:.12g} kN/m2"}
    editing.put_site(model, {key: value for key, value in given.items() if key not in WindSiteKeys.KEYS})
    return site


def _leave_out(model: Model, what: str, mend: str) -> None:
    """Warn of loads that are left out, and record them for the verdict."""
    warn(f"roof: {what}; {mend}")
    derivation = editing.derivation_of(model)
    editing.put_derivation(model, derivation._replace(not_checked=(*derivation.not_checked, f"Some loads: {what}.")))


def add_roof(roofline: Roofline, tables: GivenData, spacing: Scalar | None, in_doubt: bool) -> RoofLoads:
    """Add the roof's loads and cases to a frame. `spacing` is that of `[truss]`, if there is one."""
    model = roofline.model
    keys = RoofKeys.read(tables.get("roof", {}), "roof")
    site = _keep_site(model, tables, keys.snow)
    if spacing is not None and keys.spacing is not None:
        raise InputError("roof, spacing: [truss] has one too; remove one of them")
    loads = RoofLoads(roofline, keys.spacing if spacing is None else spacing, in_doubt)
    editing.put_derivation(model, add_loads(loads, keys, site))
    for number, carried in enumerate(keys.carried, 1):
        if cases := cases_without(loads, carried):
            what = f"the trusses of carried {number} have no reaction in {entries.listing(cases)}"
            _leave_out(model, what, "give one, even if it is 0")
    _name_the_cases(model, loads)
    return loads


def apply_roof(model: Model, tables: GivenData) -> list[Doubt]:
    """Give a frame the loads of these tables, in place of those that it had from any others."""
    tables = with_file_read(tables)
    editing.remove_roofing(model)
    if "roof" not in tables and not asks_for_wind(_keep_site(model, tables)):
        return roof_doubts(model, tables)
    if doubt := checks.not_in_millimetres(model):
        raise InputError(f'{doubt}, and [roof] needs N and mm; give lengths in mm, or with their unit, as "6 m"')
    doubts = roof_doubts(model, tables)
    first = len(editing.stored_loads(model))
    before = dict(model.case_kinds)
    roofline = Roofline(model)
    with listening() as warnings:
        add_roof(roofline, tables, None, any(doubt.bars_verdict for doubt in doubts))
        for text in unloaded_parts(roofline):
            _leave_out(model, text, "correct the roles, or add the loads under [[loads]]")
    roofing = RoofRecord(
        tables=copy.deepcopy({name: tables[name] for name in ("roof", "site") if name in tables}),
        loads=range(first, len(editing.stored_loads(model))),
        own_cases={name: before.get(name) for name, case in model.case_kinds.items() if before.get(name) != case},
        generated_combinations=model.generates_combinations,
        parts=len(model.members) + len(model.supports),
        doubts=(*doubts, *(Doubt(text, False) for text in warnings)),
    )
    editing.put_roofing(model, roofing)
    if not model.own_combinations:
        model.generates_combinations = True
    return doubts


def with_roof_changed(model: Model, roof: GivenData, site: GivenData) -> Model:
    """Return a copy of a frame, loaded anew after a change to some keys of `[roof]` and `[site]`."""
    roofing = editing.roofing_of(model)
    old = roofing.tables if roofing else {"site": model.site}
    tables = {"roof": entries.overlaid(old.get("roof", {}), roof), "site": entries.overlaid(old.get("site", {}), site)}
    outdated = roofing.doubts if roofing else roof_doubts(model, old)
    kept = [doubt for doubt in editing.noted_doubts(model) if doubt not in outdated]
    loaded = model.copy()
    with listening() as warnings:
        doubts = apply_roof(loaded, tables)
    editing.note_doubts(loaded, [*kept, *doubts])
    editing.note_warnings(loaded, warnings)
    return loaded
