"""The load cases of `[roof]` and `[site]`, on any frame whose chords have roles."""

from collections.abc import Iterator

from trussfe.actions import snow, wind
from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.concentrated import add_carried, add_people, add_point, add_tank
from trussfe.actions.loft import stands_on, under_the_roof
from trussfe.actions.roof_keys import RoofKeys, WindKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.roofline import Room
from trussfe.actions.site_annex import SiteAnnex
from trussfe.actions.site_keys import SiteKeys, asks_for_wind
from trussfe.errors import InputError, warn
from trussfe.model.arithmetic import Scalar, minimum
from trussfe.model.parts import Case
from trussfe.model.roof_record import LoadDerivation
from trussfe.model.timber import ASSUMED_DENSITY, weight_per_length

HEAVIEST_ON_ROOF = 1e-3
"""The greatest load, in N/mm², of a roof that is walked on only for upkeep (EN 1991-1-1, 6.3.4, recalled)."""
_GOES_WITH = {
    "exposure": "snow",
    "thermal": "snow",
    "snow_guards": "snow",
    "attic_from": "attic",
    "attic_to": "attic",
    "tank_at": "tank",
}


def _self_weight(loads: RoofLoads) -> None:
    model = loads.roofline.model
    loads.cases["self_weight"] = Case("permanent")
    for name, member in model.members.items():
        section = model.sections[member.section]
        material = model.material_of(name)
        if material.density is None:
            warn(f'timber "{section.material}" has no density, so its weight assumes {ASSUMED_DENSITY:g} kg/m3')
        loads.on_member("self_weight", name, -weight_per_length(material, section))


def _on_chord(loads: RoofLoads, case: str, kind: str, chord: str, area_load: Scalar | None, per: str = "slope") -> None:
    if area_load is not None:
        loads.cases[case] = Case(kind)
        loads.on_segments(case, loads.roofline.chord(chord), loads.per_length(area_load), per)


def _imposed(loads: RoofLoads, area_load: Scalar) -> None:
    """Add the load of people on the roof, or that of a floor or a terrace if it is too heavy for a roof."""
    roofline = loads.roofline
    model = roofline.model
    is_floors = bool(area_load > HEAVIEST_ON_ROOF * (1 + 1e-9))
    if "imposed" not in model.case_kinds:
        if is_floors:
            warn(
                "roof, imposed: over 1 kN/m2 is more than a roof's upkeep, so it is taken as a floor's load, of kind "
                'imposed; write imposed = "imposed" under [cases] to confirm that'
            )
        elif own := [load for load in model.loads if load.case == "imposed"]:
            slopes = {segment.member for segment in roofline.top if segment.side != "level"}
            if not all(stands_on(model, load, slopes) for load in own):
                loads.two_readings.append(
                    'loads: their case "imposed" is that of the people on the roof, and not a floor\'s; give a '
                    'floor\'s load another case, or write imposed = "roof" under [cases]'
                )
    _on_chord(loads, "imposed", "imposed" if is_floors else "roof", "top", area_load, "plan")


def _linings(loads: RoofLoads, keys: RoofKeys) -> None:
    """Add the linings, per area of lining, to a room's knee walls and collar and to the sloping ceilings."""
    lining = keys.ceiling if keys.linings is None else keys.linings
    if lining is None:
        return
    room = loads.roofline.room
    sloping = list(loads.roofline.sloping_ceilings())
    if not room and not sloping:
        if "linings" in keys:
            raise InputError('roof, linings: only an attic truss has a room to line; use "ceiling", or [[loads]]')
        return
    load = loads.per_length(lining)
    loads.cases["linings"] = Case("permanent")
    for member in [*room.walls, *(segment.member for segment in room.collar)] if room else ():
        loads.on_member("linings", member, -load)
    loads.on_parts("linings", sloping, load)


def _room(loads: RoofLoads, key: str) -> Room:
    if not loads.roofline.room:
        raise InputError(f'roof, {key}: it needs an attic room with a collar; use "ceiling" or "attic" instead')
    return loads.roofline.room


def _on_floor(loads: RoofLoads, case: str, kind: str, area_load: Scalar | None) -> None:
    if area_load is not None:
        room = _room(loads, case)
        floor = loads.roofline.parts(loads.roofline.bottom, room.left, room.right)
        loads.cases[case] = Case(kind)
        loads.on_parts(case, floor, loads.per_length(area_load), "plan")


def _attic(loads: RoofLoads, keys: RoofKeys) -> None:
    roofline = loads.roofline
    bottom = roofline.bottom
    first, last = roofline.room[:2] if roofline.room else (bottom[0].left, bottom[-1].right)
    if keys.attic_from is not None:
        first = keys.attic_from
        roofline.segment_at("bottom", first, "roof, attic_from")
    if keys.attic_to is not None:
        last = keys.attic_to
        roofline.segment_at("bottom", last, "roof, attic_to")
    if not last - first > 1e-3 * (bottom[-1].right - bottom[0].left):
        raise InputError('roof: the attic load covers nothing; make "attic_from" less than "attic_to"')
    loads.cases["attic"] = Case("imposed" if roofline.room else "storage")
    loads.on_parts("attic", roofline.parts(bottom, first, last), loads.per_length(keys.attic), "plan")


def _typed_wind(loads: RoofLoads, case: str, given: WindKeys | Scalar) -> None:
    """Add a case of wind from the user's own pressures. A level part between two slopes takes the greater suction."""
    left, right = (given.left, given.right) if isinstance(given, WindKeys) else (given, given)
    if not loads.roofline.has_two_sides:
        if isinstance(given, WindKeys) and "right" in given:
            raise InputError(f'roof, {case.replace("_", " ")}: this roof has one slope, and no key "right"; use "left"')
        right = left
    by_side = {"left": left, "right": right, "level": minimum(left, right)}
    loads.cases[case] = Case("wind")
    for segment in loads.roofline.top:
        loads.on_segments(case, [segment], loads.per_length(by_side[segment.side]), "square")


def _site_wind(loads: RoofLoads, site: SiteKeys) -> wind.Wind:
    roofline = loads.roofline
    found = wind.derive(roofline, site, loads.spacing)
    per_length = loads.per_length(found.peak_pressure)
    for case in found.cases:
        loads.cases[case.name] = Case("wind")
        for net in wind.on_roof(case, roofline.walls):
            parts = roofline.parts(roofline.top, net.left, net.right)
            loads.on_parts(case.name, parts, per_length * net.c_net, "square")
        for posts, c_pe, inwards in zip(roofline.end_posts, case.flow.walls, (1.0, -1.0), strict=True):
            for post in posts:
                loads.on_member(case.name, post, inwards * per_length * (c_pe - case.c_pi), "x")
    for text in found.outside:
        warn(f"site: {text[0].lower()}{text[1:-1]}")
    return found


def _unlike_annex(found: wind.Wind, national: SiteAnnex) -> Iterator[str]:
    """Yield a sentence for each way in which the country's wind differs from the derived one of EN 1991-1-4."""
    name = national.annex.name
    if found.profile and national.use(AnnexKeys.own_wind_profile):
        yield f"The annex {name} has its own wind profile, but EN 1991-1-4's was used; give its peak_pressure."
    if national.use(AnnexKeys.own_roof_tables):
        yield f"The annex {name} has its own pressure coefficients for roofs, but EN 1991-1-4's were used."


def add_loads(loads: RoofLoads, keys: RoofKeys, site: SiteKeys) -> LoadDerivation:
    """Add every load case of `[roof]` and `[site]`, and return their derivation."""
    for key, needed in _GOES_WITH.items():
        if key in keys and needed not in keys:
            raise InputError(f'roof: "{key}" is given without "{needed}"; add that, or remove this')
    national = SiteAnnex(site, keys.snow)
    model = loads.roofline.model
    own_loads = model.loads if keys.carried else ()
    if keys.self_weight:
        _self_weight(loads)
    _on_chord(loads, "dead", "permanent", "top", keys.dead)
    _on_chord(loads, "ceiling", "permanent", "bottom", keys.ceiling)
    _linings(loads, keys)
    _on_floor(loads, "floor", "permanent", keys.floor)
    if keys.imposed is not None:
        _imposed(loads, keys.imposed)
    of_snow = None if keys.snow is None else snow.add_snow(loads, keys.snow, keys, national)
    if isinstance(keys.wind, list):
        for number, given in enumerate(keys.wind, 1):
            _typed_wind(loads, f"wind_{number}", given)
    elif keys.wind is not None:
        _typed_wind(loads, "wind", keys.wind)
    of_wind = _site_wind(loads, site) if asks_for_wind(site) else None
    if keys.attic is not None:
        _attic(loads, keys)
    _on_floor(loads, "partitions", "imposed", keys.partitions)
    if keys.loft is not None:
        loads.cases["loft"] = Case("storage")
        loads.on_segments("loft", _room(loads, "loft").collar, loads.per_length(keys.loft), "plan")
    if keys.tank is not None:
        add_tank(loads, keys.tank, keys.tank_at)
    for number, carried in enumerate(keys.carried, 1):
        add_carried(loads, carried, f"roof, carried {number}")
    if loads.on_roof:
        inside = under_the_roof(model)
        loads.on_roof -= {load.case for load in own_loads if stands_on(model, load, inside)}
    roofs_own = set(loads.cases)
    for number, point in enumerate(keys.points, 1):
        add_point(loads, number, point, roofs_own)
    people = add_people(loads, keys, national)
    left_out = list(snow.not_derived(loads.roofline, national)) if of_snow else []
    if of_wind:
        unlike = list(_unlike_annex(of_wind, national))
        for text in unlike:
            warn(f"site: {text[0].lower()}{text[1:-1]}")
        left_out += [*of_wind.outside, *unlike]
    for text in loads.two_readings:
        warn(text)
    return LoadDerivation(
        of_snow,
        of_wind,
        tuple(left_out),
        people,
        national.used,
        kinds={name: case.kind for name, case in loads.cases.items()},
        two_readings=tuple(loads.two_readings),
        spacing=loads.given_spacing,
        is_girder=bool(keys.carried),
    )
