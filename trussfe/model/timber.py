"""Strength classes, which a section may name as its material.

The EN values are second-hand, from public sources that agree; an engineer must check them against the standards.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.model.parts import Material, Section

# Columns: E, G, density, fm, ft0, ft90, fc0, fc90, fv, E005, rho_k.
STRENGTH_CLASSES = {
    # EN 338:2016, softwood. Earlier editions differ in ft0 and fv.
    "C14": Material(7000, 440, 350, 14, 7.2, 0.4, 16, 2, 3, 4700, 290),
    "C16": Material(8000, 500, 370, 16, 8.5, 0.4, 17, 2.2, 3.2, 5400, 310),
    "C18": Material(9000, 560, 380, 18, 10, 0.4, 18, 2.2, 3.4, 6000, 320),
    "C20": Material(9500, 590, 400, 20, 11.5, 0.4, 19, 2.3, 3.6, 6400, 330),
    "C22": Material(10000, 630, 410, 22, 13, 0.4, 20, 2.4, 3.8, 6700, 340),
    "C24": Material(11000, 690, 420, 24, 14.5, 0.4, 21, 2.5, 4, 7400, 350),
    "C27": Material(11500, 720, 430, 27, 16.5, 0.4, 22, 2.5, 4, 7700, 360),
    "C30": Material(12000, 750, 460, 30, 19, 0.4, 24, 2.7, 4, 8000, 380),
    "C35": Material(13000, 810, 470, 35, 22.5, 0.4, 25, 2.7, 4, 8700, 390),
    "C40": Material(14000, 880, 480, 40, 26, 0.4, 27, 2.8, 4, 9400, 400),
    "C45": Material(15000, 940, 490, 45, 30, 0.4, 29, 2.9, 4, 10100, 410),
    "C50": Material(16000, 1000, 520, 50, 33.5, 0.4, 30, 3, 4, 10700, 430),
    # EN 14080. Sources give 22.3 and 22.4 for ft0 of GL28h; this is the lower.
    "GL24h": Material(11500, 650, 420, 24, 19.2, 0.5, 24, 2.5, 3.5, 9600, 385, glulam=True),
    "GL28h": Material(12600, 650, 460, 28, 22.3, 0.5, 28, 2.5, 3.5, 10500, 425, glulam=True),
    "GL32h": Material(14200, 650, 490, 32, 25.6, 0.5, 32, 2.5, 3.5, 11800, 440, glulam=True),
    "GL24c": Material(11000, 650, 400, 24, 17, 0.5, 21.5, 2.5, 3.5, 9100, 365, glulam=True),
    "GL28c": Material(12500, 650, 420, 28, 19.5, 0.5, 24, 2.5, 3.5, 10400, 390, glulam=True),
    "GL30c": Material(13000, 650, 430, 30, 19.5, 0.5, 24.5, 2.5, 3.5, 10800, 390, glulam=True),
    # CIB Structural Timber Design Code (1980), tables 4.1.1 and 4.3.1, as printed. They give no densities.
    "SC6": Material(5200, 320, None, 6, 3.6, 0.22, 5.7, 1.8, 0.9, 3900),
    "SC8": Material(5500, 340, None, 7.5, 4.5, 0.26, 7, 2.2, 1.05, 4100),
    "SC10": Material(5900, 370, None, 9.5, 5.7, 0.3, 9, 2.9, 1.2, 4400),
    "SC12": Material(6400, 400, None, 12, 7.2, 0.38, 11.5, 3.6, 1.5, 4800),
    "SC15": Material(7000, 440, None, 15, 9, 0.45, 14, 4.5, 1.8, 5250),
    "SC19": Material(7800, 490, None, 19, 11.5, 0.55, 18, 5.7, 2.2, 5850),
    "SC24": Material(8800, 550, None, 24, 15, 0.68, 23, 7.2, 2.7, 6600),
    "SC30": Material(10000, 630, None, 30, 18, 0.82, 29, 9, 3.3, 7500),
    "SC38": Material(11500, 720, None, 38, 23, 1, 36, 11.5, 4.1, 8600),
    "SC48": Material(13500, 840, None, 48, 29, 1.3, 45, 14.5, 5.1, 10100),
    "SC60": Material(16000, 1000, None, 60, 36, 1.6, 57, 18, 6.3, 12000),
    "SC75": Material(19000, 1190, None, 75, 45, 1.9, 70, 22.5, 7.8, 14250),
    "SCL30": Material(10500, 650, None, 30, 20, 0.7, 29, 7.2, 2.7, 8500, glulam=True),
    "SCL38": Material(12000, 750, None, 38, 26, 0.8, 36, 9, 3.3, 9600, glulam=True),
    "SCL48": Material(14000, 900, None, 48, 32, 1, 45, 11.5, 4.1, 11200, glulam=True),
}
ASSUMED_DENSITY = 500.0
_GRAVITY = 9.81e-9
"""The factor from a density in kg/m3 to a weight in N/mm3."""
_FOLDED = {name.casefold(): name for name in STRENGTH_CLASSES}


def class_name(spelt: object) -> str | None:
    """The strength class that `spelt` names in any letter case, if any."""
    return _FOLDED.get(spelt.strip().casefold()) if isinstance(spelt, str) else None


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name)).casefold()


def unknown_timber(place: str, what: str, given: object, own: Collection[str] = ()) -> InputError:
    """The error for a name that is no strength class, and none of the user's `own` materials.

    The nearest spelling is not offered if it is a grade, as it may be far stronger: M50 is nearer C16 than C50.
    """
    same = [name for name in (*own, *STRENGTH_CLASSES) if _bare(name) == _bare(given)]
    words = [name for name in own if not re.search(r"\d", name)]
    if same or get_close_matches(_bare(given)[:100], map(_bare, words), n=1):
        return entries.unknown(place, what, given, same or words)
    yours = f"{entries.listing(own)}, " if own else ""
    return InputError(
        f"{place}: no {what} {entries.shown(given)}; choose from {yours}the C, GL, SC and SCL classes of the manual, "
        "or type its values under [materials]. A class with a like name can be far stronger"
    )


def refuse_unsourced(name: str, place: str) -> None:
    """Refuse the class TR26, whose one source gives only some of its values."""
    if name.replace(" ", "").casefold() == "tr26":
        raise InputError(
            f"{place}: TR26 is not built in, for want of two sources; type your supplier's values under [materials], "
            f'as "{name}" = {{ like = "C24", fm = 28.3, ft0 = 17, rho_k = 370, density = 440 }}. Those four are from '
            "blogs.napier.ac.uk/cwst/what-is-tr26, and the rest are then those of C24"
        )


def weight_per_length(material: Material, section: Section) -> float:
    return _GRAVITY * (ASSUMED_DENSITY if material.density is None else material.density) * section.A
