"""The factory's page: the drawing, the lists and each joint enlarged, for A4."""

from collections.abc import Iterator
from functools import partial

from markupsafe import Markup

from trussfe import disk
from trussfe.design.production.order import Order
from trussfe.design.production.plate_list import joint_labels
from trussfe.plot import canvas, shop
from trussfe.report.blocks import PageSection, Picture
from trussfe.report.design import factory
from trussfe.report.pages import html
from trussfe.report.pages.assembler import assemble

_DETAILS_IN_A_ROW = 3
_SETTING_OUT = Markup(
    "The dot is the joint's mark, and the cross is the plate's centre. The arrow is the plate's direction. Both faces "
    "are alike, as seen from this side. The scale varies."
)


def _details(order: Order) -> Iterator[Picture]:
    """The joints enlarged, with a picture for each row, so that pages can break between them."""
    labels = joint_labels(order.plates)
    for first in range(0, len(order.plates), _DETAILS_IN_A_ROW):
        row = order.plates[first : first + _DETAILS_IN_A_ROW]
        with canvas.own_style():
            page, axes = canvas.figure(1, len(row), (2.45, 2.2))
            for plate, ax in zip(row, axes, strict=True):
                shop.joint_detail(order.model, order.plates, plate, ax)
        names = ", ".join(labels[plate.name] for plate in row)
        yield html.picture(page, f"The setting-out of {names}", len(row) / _DETAILS_IN_A_ROW)


def write(order: Order, path: disk.PathLike) -> None:
    disk.check_output(path)
    model = order.model
    drawing = html.pictures(model, [partial(shop.dimensioned, model, order.plates)], "The dimensioned truss")
    sections = [PageSection("", [*drawing, *factory.lists(model, order.timber, order.plates)])]
    if order.plates:
        sections.append(PageSection("Setting out the plates", [_SETTING_OUT, *_details(order)]))
    disk.write_text(path, assemble("shop", model.title or "Cutting list", sections, order=order))
