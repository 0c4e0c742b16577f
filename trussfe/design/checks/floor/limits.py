"""The limits of a floor's vibration: the file's own, or else those of its national annex."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol, TypeVar

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.site_annex import SiteAnnex
from trussfe.design.checks.floor import rules
from trussfe.design.checks.floor.keys import FloorKeys
from trussfe.errors import InputError
from trussfe.model.arithmetic import on_curve
from trussfe.model.keys import Key

T = TypeVar("T")


class _LookUp(Protocol):
    """A reader of the annex: `SiteAnnex.use` where the verdict rests on the value, and otherwise `SiteAnnex.get`."""

    def __call__(self, key: Key[T], /) -> T: ...


class Floor(NamedTuple):
    keys: FloorKeys
    length: float
    """The length of one span, in mm."""
    spacing: float


class Limits(NamedTuple):
    a: float
    b: float
    damping: float
    least_frequency: float
    share: float


def _national_a(look_up: _LookUp, floor: Floor) -> float | None:
    longest = look_up(AnnexKeys.floor_a_span)
    if longest is None or floor.length <= longest:
        return look_up(AnnexKeys.floor_a)
    factor = look_up(AnnexKeys.floor_a_factor)
    power = look_up(AnnexKeys.floor_a_power)
    if factor is None or power is None:
        raise InputError('site, annex: "floor_a_span" needs "floor_a_factor" and "floor_a_power"; add them')
    return factor / floor.length**power


def _national_share(look_up: _LookUp, floor: Floor) -> float:
    if not look_up(AnnexKeys.floor_load_sharing):
        return 1.0
    return rules.share_of_one(1e3 * floor.keys.stiffness_across, floor.spacing)


def limits_of(floor: Floor, national: SiteAnnex) -> Limits:
    keys = floor.keys
    a = keys.a or _national_a(national.use, floor)
    if a is None:
        raise InputError(
            f'design, floor: the limit "a" is chosen nationally, and the annex {national.annex.label} has none here; '
            "add it in mm per kN, as a = 1.5"
        )
    return Limits(
        a=a,
        b=keys.b or on_curve(national.use(AnnexKeys.floor_b), a),
        damping=keys.damping or national.use(AnnexKeys.floor_damping),
        least_frequency=keys.least_frequency or max(national.use(AnnexKeys.floor_frequency), rules.LEAST_FREQUENCY),
        share=keys.share or _national_share(national.use, floor),
    )


def less_safe(limits: Limits, floor: Floor, national: SiteAnnex) -> Iterator[str]:
    """Yield a phrase for each of the floor's limits that is less safe than the annex's."""
    usual = Limits(
        a=_national_a(national.get, floor) or limits.a,
        b=on_curve(national.get(AnnexKeys.floor_b), limits.a),
        damping=national.get(AnnexKeys.floor_damping),
        least_frequency=national.get(AnnexKeys.floor_frequency),
        share=_national_share(national.get, floor),
    )
    for name, given, other in zip(Limits._fields, limits, usual, strict=True):
        excess = given - other if name in ("a", "damping") else other - given
        if excess > 1e-9:
            yield f"the floor's {name} is {given:g}, not {other:.4g}"
