"""The section with the cutting list and the plate list."""

from trussfe.design.results import Check
from trussfe.errors import InputError
from trussfe.model.frame import Model
from trussfe.report.blocks import PageSection
from trussfe.report.design import factory


def section(model: Model, check: Check) -> PageSection:
    try:
        blocks = factory.blocks(model, check.plates)
    except InputError as error:
        blocks = [f"There is no cutting list ({error})."]
    return PageSection("Cutting list", blocks)
