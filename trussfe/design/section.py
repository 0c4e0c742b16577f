"""The checks of one section under given forces, without a frame."""

from collections.abc import Mapping
from typing import Any

from trussfe.design.basis import code_of, timber_of
from trussfe.design.code import Forces
from trussfe.design.outcome import Item, item_of
from trussfe.design.settings import read_settings
from trussfe.model import entries, sections, units
from trussfe.model.frame import Model, Quantity
from trussfe.model.parts import DURATIONS
from trussfe.trusses import spec


def _free_length(given: Quantity, place: str) -> float:
    return spec.length(given, place, 50, zero=False)


def check_section(
    timber: str | Mapping[str, Quantity],
    b: Quantity,
    h: Quantity,
    *,
    length: Quantity,
    N: Quantity = 0.0,
    V: Quantity = 0.0,
    M: Quantity = 0.0,
    M_weak: Quantity = 0.0,
    duration: str = "medium",
    bracing: Quantity | None = None,
    lateral_length: Quantity | None = None,
    **settings: Any,
) -> dict[str, Item]:
    """Every check by name, for design forces on a rectangle `b` by `h` of a strength class or a dict of its values.

    Bare numbers are in N and mm. `N` is positive in tension, so give a column's as negative.

    `length` is the buckling length in the plane of `h`. `bracing` is that out of it, by default the same, and
    `lateral_length` that for lateral buckling, by default `bracing` + 2 `h`. `settings` are keys of `[design]`.
    """
    material = sections.read_material({"like": timber} if isinstance(timber, str) else timber, "timber")
    width = spec.size(b, "b")
    depth = spec.size(h, "h")
    in_plane = _free_length(length, "length")
    out_of_plane = in_plane if bracing is None else _free_length(bracing, "bracing")
    lateral = out_of_plane + 2 * depth if lateral_length is None else _free_length(lateral_length, "lateral_length")
    forces = Forces(
        N=units.quantity(N, units.FORCE, "N"),
        V=units.quantity(V, units.FORCE, "V"),
        M=units.quantity(M, units.MOMENT, "M"),
        M_weak=units.quantity(M_weak, units.MOMENT, "M_weak"),
        at_support=1.0,
    )
    code = code_of(read_settings(Model(), settings))
    duration = entries.keyword(duration, DURATIONS, "duration")
    member = timber_of(material, width, depth, (in_plane, out_of_plane, lateral, lateral), "timber")
    formulas = code.member_formulas(member, code.k_mod(duration), forces)
    return {formula.check: item_of(formula, (), "", 0.0, duration) for formula in formulas}
