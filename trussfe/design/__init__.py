"""Code checks of timber, and the search for the least that passes them."""

from typing import TYPE_CHECKING

from trussfe._lazy import loader

if TYPE_CHECKING:
    from trussfe.design.checking import check as check
    from trussfe.design.fasteners import bolt_capacity as bolt_capacity
    from trussfe.design.fasteners import nail_capacity as nail_capacity
    from trussfe.design.order import cut as cut
    from trussfe.design.plates.splice import check_splice as check_splice
    from trussfe.design.section import check_section as check_section
    from trussfe.design.sizing import size as size
    from trussfe.design.spans import span_table as span_table

_HOMES = {
    "bolt_capacity": "design.fasteners",
    "check": "design.checking",
    "check_section": "design.section",
    "check_splice": "design.plates.splice",
    "cut": "design.order",
    "nail_capacity": "design.fasteners",
    "size": "design.sizing",
    "span_table": "design.spans",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = loader(globals(), _HOMES)
