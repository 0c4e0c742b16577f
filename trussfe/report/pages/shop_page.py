"""The factory's page: the drawing, the lists and each joint enlarged, for A4."""

from collections.abc import Iterator
from functools import partial

from trussfe import disk
from trussfe._version import __version__
from trussfe.design.production.order import Order
from trussfe.design.production.plate_list import joint_labels
from trussfe.plot import canvas, shop
from trussfe.report.blocks import Picture
from trussfe.report.design import factory
from trussfe.report.pages import html

_DETAILS_IN_A_ROW = 3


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
    page = html.render(
        "shop.html",
        title=model.title or "Cutting list",
        version=__version__,
        order=order,
        lists=[*drawing, *factory.lists(model, order.timber, order.plates)],
        details=list(_details(order)),
    )
    disk.write_text(path, page)
