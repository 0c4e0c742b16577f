"""The JSON Schema of frame files and truss files, from the declarations of their keys.

It guides an editor. The readers check more, and also take keywords in another letter case.
"""

from trussfe.declarations import every_table
from trussfe.model.document import FORMAT, FrameFileKeys
from trussfe.model.keys.forms import Schema
from trussfe.trusses.truss import TrussFileKeys


def schema() -> Schema:
    tables = {table.keys.__name__: table.definition() for table in every_table()}
    frame, truss = (tables.pop(file.__name__) for file in (FrameFileKeys, TrussFileKeys))
    for file in (frame, truss):
        file["properties"]["$schema"] = {"type": "string"}
        file["properties"]["format"]["maximum"] = FORMAT
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A trussfe frame file or truss file",
        "$defs": tables,
        "if": {"required": ["truss"]},
        "then": truss,
        "else": frame,
    }
