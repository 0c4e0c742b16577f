"""The design codes, by their names in `[design]`."""

from trussfe.design.codes.cib1980 import Cib
from trussfe.design.codes.eurocode5 import Eurocode
from trussfe.design.codes.protocol import Code

CODES: dict[str, type[Code]] = {"eurocode": Eurocode, "cib": Cib}
