"""The `[design.floor]` table, which asks for the check of a floor's vibration."""

from trussfe.actions.roof_keys import SPACING
from trussfe.model import units
from trussfe.model.keys import Keys, ListOf, Name, Number, needed, optional


class FloorKeys(Keys):
    width = needed(
        Number(units.LENGTH, positive=True, least_bare=200, most_metres=100, plausible=(500, 100_000)),
        "The floor's width B, along the ridge.",
    )
    stiffness_across = needed(
        Number(units.STIFFNESS_PER_WIDTH, positive=True, plausible=(5e4, 5e8)),
        'EI per width of the boards that cross the trusses: E t³/12, such as "2662 Nm2/m".',
    )
    a = optional(
        Number(units.LENGTH, least=0.1, most=4),
        "The most that 1 kN may deflect the floor, in mm. It is needed unless the national annex has one.",
    )
    b = optional(
        Number(least=50, most=200), "The base of the velocity's limit. Without it, it follows from `a`, by the annex."
    )
    damping = optional(
        Number(least=0.001, most=0.06), "The modal damping ratio ζ. Without it, that is the annex's: 0.01 in EN."
    )
    least_frequency = optional(
        Number(units.FREQUENCY, least=8, most=40),
        "What f1 must exceed, in Hz. Without it, that is the annex's: 8 in EN.",
    )
    share = optional(
        Number(least=0.1, most=1),
        "The share of the 1 kN that one truss takes. Without it, that is 1, or by the UK's formula there.",
    )
    spacing = optional(SPACING, "The distance between trusses, if neither `[truss]` nor `[roof]` has it.")
    members = optional(
        ListOf(Name()), "The floor's members. Without it, they are the bottom chord between the walls of the room."
    )
