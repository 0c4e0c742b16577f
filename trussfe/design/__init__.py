"""Code checks of timber, and the search for the least that passes them."""

from typing import TYPE_CHECKING

from trussfe._lazy import loader

if TYPE_CHECKING:
    from trussfe.design.checking import check as check
    from trussfe.design.checks.section import check_section as check_section
    from trussfe.design.connections.fasteners.capacities import bolt_capacity as bolt_capacity
    from trussfe.design.connections.fasteners.capacities import nail_capacity as nail_capacity
    from trussfe.design.connections.plates.splice import check_splice as check_splice
    from trussfe.design.production.order import cut as cut
    from trussfe.design.sizing.least_timber import size as size
    from trussfe.design.sizing.span_tables import span_table as span_table

_HOMES = {
    "bolt_capacity": "design.connections.fasteners.capacities",
    "check": "design.checking",
    "check_section": "design.checks.section",
    "check_splice": "design.connections.plates.splice",
    "cut": "design.production.order",
    "nail_capacity": "design.connections.fasteners.capacities",
    "size": "design.sizing.least_timber",
    "span_table": "design.sizing.span_tables",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = loader(globals(), _HOMES)
