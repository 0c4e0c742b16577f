"""The design check, as the page shows it."""

from collections.abc import Iterator

from trussfe.design.checking import check
from trussfe.design.kinds import CheckedPart
from trussfe.design.results import Check, CheckResult, node_of, ratio
from trussfe.editor.document import Document
from trussfe.model.entries import Data
from trussfe.model.frame import Model
from trussfe.report.design import verdict
from trussfe.report.design.working import working

_AT_NODES = {CheckedPart.BEARING: "bearing", CheckedPart.JOINT: "fasteners"}


def _place(model: Model, item: CheckResult) -> tuple[str, str, str]:
    """The kind of a check's place ("member", "node", or "" for the whole), its name, and the part checked at a node."""
    if item.member not in model.members:
        return "", item.member, ""
    if item.check.part in _AT_NODES:
        return "node", node_of(model, item), _AT_NODES[item.check.part]
    return "member", item.member, ""


def _items(found: Check) -> Iterator[Data]:
    """The checks, worst first. The one that governs each place has its working."""
    model = found.model
    plated = {id(item): ("node", plate.node, "plate") for plate in found.plates for item in plate.items}
    seen = set()
    for item in found.items:
        kind, name, part = plated.get(id(item)) or _place(model, item)
        shown = {key: getattr(item, key) for key in ("check", "member", "at", "combination", "clause", "utilisation")}
        shown |= {"kind": kind, "name": name, "part": part, "ratio": ratio(item.utilisation)}
        if (kind, name, part) not in seen:
            seen.add((kind, name, part))
            shown["working"] = working(item)._asdict()
        yield shown


def _caveats(found: Check) -> list[str]:
    """The sentences that `check` prints under its verdict, but for the warnings, which the page lists by themselves."""
    warnings = [text.removesuffix(".") for text in found.warnings]
    return [sentence for sentence in verdict.caveats(found) if not any(text in sentence for text in warnings)]


def checked(document: Document, request: Data) -> Data:
    """Check the document. `timber_only` leaves out the file's plates, which is quicker and gives no final verdict."""
    found = check(document.source("plates") if request.get("timber_only") else document.source())
    plates = [
        {"node": plate.node, "outline": plate.outline, "size": plate.size, "reason": plate.reason}
        | {"utilisation": min(plate.utilisation, 1e9)}
        for plate in found.plates
    ]
    return {
        "passed": found.passed,
        "code": found.code,
        "items": list(_items(found)),
        "plates": plates,
        "not_checked": list(map(str, found.not_checked)),
        "assumptions": verdict.assumptions(found),
        "caveats": _caveats(found),
        "is_doubted": bool(found.recalled or found.less_safe),
        "warnings": list(found.warnings),
    }
