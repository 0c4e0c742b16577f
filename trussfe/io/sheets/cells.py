"""The cells and rows of a table, and what their text looks like."""

import re
import unicodedata
from typing import NamedTuple

_SPELLING = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None, "\ufeff": None})
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")
_DATE = re.compile(r"\d{1,4}\. ?\d\d?\. ?\d{1,4}\.?")
_NUMBER = re.compile(r"[+–-]?(\d[\d., '’]*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMENT = re.compile(r"#\S*\s+[^\d\s]|##")
_UNIT = re.compile(
    r"(in )?([kM]?N|daN|[kMG]?Pa|kgf?|kp|t|lbf?|kips?|[pk]si|[cm]?m|ft|in|%|°|deg|к?Н|[кМГ]?Па|кгс?|[см]?м)"
    r"([/·]?([cm]?m|[см]?м)\^?[23²³]?)?",
    re.IGNORECASE,
)
_LABEL_HEADING = re.compile(
    r"(no|nr|n|id|#|№|n°|number|index|name|test|specimen|sample|beam|truss)([ _.]*(no|nr|id|number|#))?\.?",
    re.IGNORECASE,
)


class Cell(NamedTuple):
    text: str = ""
    value: float | None = None
    """A workbook's own number, which has no decimal mark to doubt."""
    fault: str = ""
    """Why a workbook's cell gives no value, and the mend."""
    sums_column: bool = False
    """Whether the cell is a formula over a range of its own column."""
    unit: str = ""
    """The unit that a number shows at the end of its text: a per cent sign, or one from a workbook's number format."""

    @property
    def digits(self) -> str:
        """The text without its unit."""
        return self.text.removesuffix(self.unit).rstrip()

    @property
    def is_number(self) -> bool:
        return is_number(self.digits)


class SheetRow(NamedTuple):
    number: int
    """The row's number, as an editor or a spreadsheet counts it."""
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        """The texts of the cells that are filled."""
        return [cell.text for cell in self.cells if cell.text]

    @property
    def has_number(self) -> bool:
        return any(cell.is_number or cell.fault for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        """Whether the row is words after a #. A label such as "#3" is none, and nor is a row with a number in it."""
        return _COMMENT.match(self.texts[0]) is not None and not self.has_number

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else Cell()


def text_cell(text: str) -> Cell:
    if not text.isascii():
        text = text.translate(_SPELLING).translate(_FULL_WIDTH)
    text = " ".join(text.split())
    return Cell(text, unit="%" if text.endswith("%") and is_number(text[:-1].rstrip()) else "")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None and not _DATE.fullmatch(text)


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text.strip("()[] ")) is not None


def is_label_heading(text: str) -> bool:
    """Whether a text heads a column that names or numbers the rows."""
    return _LABEL_HEADING.fullmatch(text) is not None


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


class Heading(NamedTuple):
    name: str
    """The heading without its unit, in lower case."""
    unit: str


def split_heading(text: str) -> Heading:
    """The parts of "Span (m)", "Span [m]", "Span, m" or "Span / m"."""
    if text.isalnum():
        return Heading(folded(text), "")
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]", text):
        return Heading(folded(bracketed[1]), bracketed[2].strip(" -"))
    parted = re.fullmatch(r"(.+?)(?:,| /| in )(.+)", text)
    if parted and is_unit(parted[2]):
        return Heading(folded(parted[1]), parted[2].strip())
    return Heading(folded(text), "")
