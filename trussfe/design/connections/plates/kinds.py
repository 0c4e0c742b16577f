"""The kinds of check that nail plates have."""

from trussfe.design.kinds import CheckedPart, CheckKind

_PLATE = CheckedPart.PLATE
ANCHORAGE = CheckKind(
    "plate anchorage",
    _PLATE,
    brief="anchorage",
    recalled="the moment's stress M / W_p, and its interaction with the force's",
)
STEEL = CheckKind(
    "plate steel",
    _PLATE,
    brief="steel",
    recalled="the moment's stress block 4 M / l, when k applies, and the lines that free a group of members",
)
HANDLING = CheckKind("plate handling", _PLATE, recalled="the handling force of 1 + 0.1 L kN, as a short-term load")
SPLITTING = CheckKind("splitting", _PLATE, brief="splitting")
OVERLAP = CheckKind("plate overlap", _PLATE, is_of_place=True, brief="overlap")
COVER = CheckKind(
    "plate cover",
    _PLATE,
    is_of_place=True,
    brief="cover",
    recalled="the cover of two thirds of a spliced chord's depth",
)
INSIDE = CheckKind(
    "plate inside the truss",
    _PLATE,
    is_of_place=True,
    brief="inside the truss",
    recalled="that a plate stays inside the truss, and 3 mm above a bearing",
)
NO_PLATE_FITS = CheckKind("plate fit", _PLATE)
UNCUT = CheckKind(
    "timber cut",
    CheckedPart.TIMBER,
    recalled="that a piece keeps the section that it is analysed with",
    cure="other places for the panel points, so that the pieces have room",
)
"""The check that a piece fails if its neighbours shave it, or leave it no room."""
