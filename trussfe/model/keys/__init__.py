"""The means to declare each key once, with its form, default and help.

The readers, the JSON Schema, the commands' options, the typed keywords and the manual's tables all come from these.
"""

from trussfe.model.keys.forms import Choice, Count, Doubt, Flag, Form, Name, Text
from trussfe.model.keys.numbers import Number
from trussfe.model.keys.shapes import ByName, Either, ListOf, Pair, Sides
from trussfe.model.keys.tables import Key, Keys, TableOf, default, needed, optional

__all__ = [
    "ByName",
    "Choice",
    "Count",
    "Doubt",
    "Either",
    "Flag",
    "Form",
    "Key",
    "Keys",
    "ListOf",
    "Name",
    "Number",
    "Pair",
    "Sides",
    "TableOf",
    "Text",
    "default",
    "needed",
    "optional",
]
