"""Prints tests/data/oracles/desssign-wind.json. Run it in desssign's own environment."""

import json

from desssign.loads.wind.external_pressure_coefficients import get_duopitch_roof_coefficient
from desssign.loads.wind.roofs import DuopitchRoof, FlatRoof

SPEEDS = {"I": 22.5, "III": 27.5}
ROOFS = [
    # Its wind zone, the terrain, and the width, length and height in m. It fails between 45° and 60°.
    ("I", "I", 9, 30, 6, 5),
    ("III", "I", 12, 10, 8, 11),
    ("I", "II", 8, 16, 3, 22.5),
    ("III", "III", 10, 24, 4, 37),
    ("I", "IV", 9, 12, 25, 45),
    ("III", "II", 7, 20, 9, 68),
    ("I", "II", 14, 20, 5, 0),
]


def zones(found):
    return [[zone.roof_zone, zone.x_bl, zone.y_bl, zone.b_x, zone.b_y, zone.c_pe] for zone in found]


def of_roof(zone, terrain, width, length, height, pitch):
    if pitch:
        roof = DuopitchRoof(zone, terrain, width, length, height, pitch)
        across = [roof.zones_x_neg_neg, roof.zones_wind_x_neg_pos, roof.zones_wind_x_pos_neg, roof.zones_wind_x_pos_pos]
        along = [roof.zones_wind_y]
    else:
        roof = FlatRoof("sharp eaves", zone, terrain, width, length, height)
        across = [roof.zones_x_neg_neg, roof.zones_x_neg_pos]
        along = [roof.zones_y_neg_neg, roof.zones_y_neg_pos]
    site = {"wind_speed": SPEEDS[zone], "terrain": terrain, "ridge_height": height * 1000, "length": length * 1000}
    flows = {"left": [zones(each) for each in across if each], "along": [zones(each) for each in along]}
    return {"site": site, "span": width * 1000, "pitch": pitch, "q_p": roof.wind_load.q_p} | flows


small = [
    [direction, sign, zone, pitch, get_duopitch_roof_coefficient(zone, "c_pe1", sign, pitch, direction)]
    for direction, sign, names in (("x", "-", "FGHIJ"), ("y", "-", "FGHI"))
    for zone in names
    for pitch in (5, 15, 20, 30, 45)
]
print(json.dumps({"source": "desssign 0.0.14", "roofs": [of_roof(*roof) for roof in ROOFS], "c_pe1": small}))
