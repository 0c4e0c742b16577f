"""The checks of one section under given forces, without a frame."""

from collections.abc import Mapping
from typing import Unpack

from trussfe.design.codes.protocol import SectionForces
from trussfe.design.implausible_values import refuse_or_warn, undoubted
from trussfe.design.problem import code_of, timber_of
from trussfe.design.results import CheckResult, result_of
from trussfe.design.settings import FREE_LENGTH, read_settings
from trussfe.keywords import DesignKeywords
from trussfe.model import entries, plausibility, sections, units
from trussfe.model.frame import Model, Quantity
from trussfe.model.parts import DURATIONS
from trussfe.model.quantities import FORCE, MOMENT, TIMBER_SIZE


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
    **settings: Unpack[DesignKeywords],
) -> dict[str, CheckResult]:
    """Check a rectangle `b` by `h` under design forces, and return every check by name.

    `timber` is a strength class, or a dict of its values.

    Bare numbers are in N and mm. `N` is positive in tension, so give a column's as negative.

    `length` is the buckling length in the plane of `h`. `bracing` is that out of it, by default the same, and
    `lateral_length` that for lateral buckling, by default `bracing` + 2 `h`. `settings` are keys of `[design]`.
    """
    material = sections.read_material({"like": timber} if isinstance(timber, str) else timber, "timber")
    if not isinstance(timber, str):
        refuse_or_warn(plausibility.of_timber(timber, "timber"))
    for name, force in plausibility.open_to_doubt({"N": N, "V": V}).items():
        undoubted(FORCE, force, name)
    width = undoubted(TIMBER_SIZE, b, "b")
    depth = undoubted(TIMBER_SIZE, h, "h")
    in_plane = undoubted(FREE_LENGTH, length, "length")
    out_of_plane = in_plane if bracing is None else undoubted(FREE_LENGTH, bracing, "bracing")
    lateral = out_of_plane + 2 * depth
    if lateral_length is not None:
        lateral = undoubted(FREE_LENGTH, lateral_length, "lateral_length")
    forces = SectionForces(
        N=units.quantity(N, units.FORCE, "N"),
        V=units.quantity(V, units.FORCE, "V"),
        M=undoubted(MOMENT, M, "M"),
        M_weak=undoubted(MOMENT, M_weak, "M_weak"),
        at_support=1.0,
    )
    code = code_of(read_settings(Model(), settings))
    duration = entries.keyword(duration, DURATIONS, "duration")
    member = timber_of(material, width, depth, (in_plane, out_of_plane, lateral), "timber")
    formulas = code.member_formulas(code.resistance(member, code.k_mod(duration)), forces)
    return {formula.check: result_of(formula, (), "", 0.0, duration) for formula in formulas}
