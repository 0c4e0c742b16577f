"""A person's point load, as a moving case."""

from trussfe.actions.annex_keys import AnnexKeys
from trussfe.actions.roof_keys import RoofKeys
from trussfe.actions.roof_loads import RoofLoads
from trussfe.actions.site_annex import SiteAnnex
from trussfe.errors import InputError
from trussfe.model.arithmetic import Variable
from trussfe.model.parts import Case

ON_ROOF = "person"


def add_people(loads: RoofLoads, keys: RoofKeys, national: SiteAnnex) -> list[str]:
    """Add the people's moving point loads, and return a sentence on each case.

    Each is drawn in the middle of the first of its chord's longer members.
    """
    notes = []
    for case, chord, given in ((ON_ROOF, "top", keys.person), ("person_on_ceiling", "bottom", keys.person_on_ceiling)):
        if given is None or given is False:
            continue
        if case in loads.cases:
            raise InputError(f'roof, {case}: one of the points has the case "{case}" too; rename that')
        force = national.use(AnnexKeys.person) if given is True else given
        segments = loads.roofline.chord(chord)
        mean = (segments[-1].right - segments[0].left) / len(segments)
        segment = next((each for each in segments if each.right - each.left > 0.9 * mean), segments[0])
        loads.cases[case] = Case("roof", moving=True)
        loads.at(case, chord, 0.5 * (segment.left + segment.right), force, f"roof, {case}")
        size = "a point load" if isinstance(force, Variable) else f"{force / 1e3:g} kN"
        origin = f", from the annex {national.annex.name}" if given is True else ""
        notes.append(
            f'The case {case} is {size}{origin}. It is drawn on "{segment.member}", and the check moves it along the '
            f"{chord} chord to wherever it is worst."
        )
    return notes
