"""The parameters of Riberholt's W-truss: keywords of `WTruss`, options of `calibrate`, and columns of a list."""

from dataclasses import replace

from trussfe.model import quantities, units
from trussfe.model.keys import Keys, Number, default, optional
from trussfe.model.quantities import FRACTION, LINE_LOAD, SECTION_SIZE, TIMBER_MODULUS
from trussfe.trusses.slips import SLIP, SLIP_PLACES, SLIP_SIZE

SLIPS = tuple(f"{place}_slip" for place in SLIP_PLACES)
_DISTANCE = Number(units.LENGTH, least=0, plausible=(5, 100_000), unit_settles=True)
_TO_JOINT = replace(quantities.POSITIVE_LENGTH, plausible=(50, 50_000))


class WTrussKeys(Keys):
    span = default(
        8000.0,
        Number(units.LENGTH, positive=True, plausible=(500, 100_000)),
        "The distance between the heels, where the chords' centre lines meet.",
    )
    slope = default(1 / 3, Number(positive=True, ratio=True), 'The rise over the run, as a number or as "1:3".')
    overhang = default(500.0, _DISTANCE, "How far the top chord runs on past the heel, on plan.")
    support_eccentricity = default(70.0, _DISTANCE, "The distance D from each heel inwards to its support.")
    width = default(50.0, SECTION_SIZE, "The thickness of all the timber.")
    top_depth = default(150.0, SECTION_SIZE, "The depth of the top chord.")
    bottom_depth = default(125.0, SECTION_SIZE, "The depth of the bottom chord.")
    web_depth = default(75.0, SECTION_SIZE, "The depth of the diagonals. The default is assumed.")
    e_chord = default(8400.0, TIMBER_MODULUS, "The chords' modulus E.")
    e_web = default(7200.0, TIMBER_MODULUS, "The diagonals' modulus E.")
    q_top = default(1.61, LINE_LOAD, "The load on the top chord, downwards and per length on plan.")
    q_top_right = optional(LINE_LOAD, "The load on the right-hand top chord, if it differs.")
    q_bottom = default(0.4, LINE_LOAD, "The load on the bottom chord. The default is assumed.")
    x1 = optional(_TO_JOINT, "From mid-span to a K-joint. Without it, that is a third of span/2 - D.")
    x2 = optional(_TO_JOINT, "On plan from the ridge to a T-joint. Without it, that is half of span/2 - D.")
    ridge_eccentricity = default(
        1 / 6, Number(least=-1, most=1, ratio=True), "The ridge pin's drop, as a fraction of the top chord's depth."
    )
    connection_eccentricity = default(
        0.0,
        replace(FRACTION, ratio=True),
        "This is 0 for central diagonals, and 1 if they end on the chords' inner edges.",
    )
    slip = default("A", SLIP, "A class (none, A, B, C or D), or the slips at heel, splice and ridge.")
    node_distance = default(0.0, _DISTANCE, "How far inside a bay its end moments are read. The default is assumed.")
    q_attic = default(0.0, LINE_LOAD, "A further load on part of the middle bay. The paper's is 1.05.")
    attic_left = default(600.0, _DISTANCE, "How far left of mid-span that load reaches.")
    attic_right = default(600.0, _DISTANCE, "How far right of mid-span it reaches.")


NUMBERS = {name: key.form for name, key in WTrussKeys.KEYS.items() if isinstance(key.form, Number)}
NUMBERS |= dict.fromkeys(SLIPS, SLIP_SIZE)
