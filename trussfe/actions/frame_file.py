"""The reader of a whole frame file: the frame, the loads of its `[roof]` and `[site]`, and the last checks."""

from trussfe.errors import listening
from trussfe.model import checks, document, editing, plausibility
from trussfe.model.frame import Model


def read(model: Model, data: object) -> Model:
    """Fill an empty model from the data of a frame file, and return it."""
    with listening() as warnings:
        tables = document.read_frame(model, data)
        of_roof = []
        if tables.keys() & {"roof", "site"}:
            from trussfe.actions.roof_cases import apply_roof

            of_roof = apply_roof(model, tables)
        checks.check_whole(model)
        of_truss = editing.conversion_of(model).as_doubts()
        editing.note_doubts(model, [*plausibility.of_frame(model, tables), *of_roof, *of_truss])
    editing.note_warnings(model, warnings)
    return model
