"""Checks that the values of one material, or of one section, agree with each other."""

from collections.abc import Iterator

from trussfe.model.arithmetic import Variable
from trussfe.model.keys import Doubt
from trussfe.model.parts import Material, Section
from trussfe.model.quantities import TIMBER_MODULUS

_NEVER_ABOVE = (("E005", "E"), ("G", "E"), ("rho_k", "density"), ("ft90", "ft0"), ("fc90", "fc0"))
_SELDOM_ABOVE = (
    ("E005", "E", 0.9),
    ("G", "E", 0.125),
    ("ft0", "fm", 1.0),
    ("fv", "fm", 0.4),
    ("fc0", "fm", 1.5),
    ("fc90", "fc0", 0.6),
)
"""Pairs of properties, each with its greatest likely ratio in timber.

The classes reach 0.84, 0.063, 0.8, 0.22, 1.14 and 0.32.
"""
_FAR_FROM_CLASS = 6.0
"""The ratio to its class's value above which a value has a slipped decimal point."""
_SHAPES = (1e-3, 1e3)
"""The likely range of I/A², from a sheet that lies flat to a lattice girder. A square has 1/12."""
_RIGID_AREA = 1e6
"""The area, in mm², from which a section only serves to make a member rigid."""
_LEAST_SHEAR_SHARE = 0.05


def _ratio(first: float | None, second: float | None) -> float:
    """Return the ratio of two values, or 0 unless both are plain numbers."""
    if first is None or second is None or isinstance(first, Variable) or isinstance(second, Variable):
        return 0.0
    return first / second


def of_timber(timber: Material, like: Material | None, place: str) -> Iterator[Doubt]:
    """The doubts about a material with strengths. `like` is the class that it changes."""
    values = timber._asdict()
    for name, usual in like._asdict().items() if like else ():
        if name != "glulam" and _ratio(values[name], usual) > _FAR_FROM_CLASS:
            mend = 'correct it, or give all the values without "like"'
            yield Doubt(f"{place}, {name}: {values[name]:g} is far above the class's {usual:g}; {mend}", True)
    for lesser, greater in _NEVER_ABOVE:
        if _ratio(values[lesser], values[greater]) > 1:
            cause = f"{values[lesser]:g} cannot be above {greater}, which is {values[greater]:g}"
            yield Doubt(f"{place}, {lesser}: {cause}; correct one of the two", True)
    if isinstance(timber.E, Variable) or not TIMBER_MODULUS.is_plausible(timber.E):
        return
    for lesser, greater, most in _SELDOM_ABOVE:
        ratio = _ratio(values[lesser], values[greater])
        if ratio > most and not (ratio > 1 and (lesser, greater) in _NEVER_ABOVE):
            cause = f"it is {ratio:.2g} times {greater}, and timber seldom has over {most:g}"
            yield Doubt(f"{place}, {lesser}: {cause}; check both", False)


def of_section(section: Section, bends: bool, place: str) -> Iterator[Doubt]:
    """The doubts about a section in mm. Unless a member of it `bends`, its I may be a token."""
    if isinstance(section.A, Variable) or section.A >= _RIGID_AREA:
        return
    shape = _ratio(section.I, section.A * section.A)
    least, most = _SHAPES
    if section.b is None and bends and shape and not least <= shape <= most:
        cause = f"no likely shape has both A = {section.A:g} mm2 and I = {section.I:g} mm4"
        yield Doubt(f'{place}: {cause}; write each with its unit, as "1143 cm4"', False)
    share = _ratio(section.shear_area, section.A)
    if share and not _LEAST_SHEAR_SHARE <= share <= 1:
        yield Doubt(
            f"{place}, shear_area: it is {share:.2g} times the area, which is not likely; check its unit", False
        )
