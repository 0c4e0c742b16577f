"""What a workbook's number shows under its number format. Only the format's rounding is ignored."""

import re

from trussfe.io.sheets.cells import Cell, is_unit

_TOKEN = re.compile(r"""General|"[^"]*"|\[[^\]]*\]|[\\_*].|[eE][+-]|.""", re.IGNORECASE)
_DIGITS = ("0", "#", "?", "general")
_FEET_AND_INCHES = ("'", '"', "feet", "inch")
_DEPENDS_ON_SIZE = "its number format shows it differently by its size; format it as a plain number"


def _sections(number_format: str) -> list[list[str]]:
    """The tokens of the formats for positive numbers, negative ones and zero, as far as those are given."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections[:3]


def _literal(tokens: list[str]) -> str:
    """The text that tokens print, without padding, colours, currencies in brackets and the marks of the number."""
    printed = (token for token in tokens if token[0] not in "[_*" and token not in (",", "."))
    return "".join(token[1:-1] if token[0] == '"' else token[-1] for token in printed).strip(" ()")


def _formatted(value: float, tokens: list[str]) -> Cell:
    places = [i for i, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not places:
        return Cell(f"{value:.15g}", value)
    before = _literal(tokens[: places[0]])
    after = tokens[places[-1] + 1 :]
    # A comma that ends the digits, or stands just before the point, divides by a thousand.
    commas = re.findall(r"(?<=[0#?]),+(?![,0#?])", "".join(token if len(token) == 1 else " " for token in tokens))
    thousands = len("".join(commas))
    digits = f"{value * 100 ** tokens.count('%') / 1000**thousands:.15g}"
    unit = "%" if "%" in tokens else _literal(after)
    if re.fullmatch(r"\d+ *[:/]", before):
        return Cell(f"{before}{digits}")
    if re.fullmatch(r"[:/] *\d+", unit) and "?" not in tokens and after[0] != "/":
        return Cell(f"{digits}{unit}")
    if is_unit(unit) or unit in _FEET_AND_INCHES:
        return Cell(f"{digits} {unit}", float(digits), unit=unit)
    if thousands and unit:
        return Cell(f"{digits} {unit}")
    return Cell(digits, float(digits) if thousands else value)


def as_shown(value: float, number_format: str) -> Cell:
    """The cell for a number: 0.7 under 0% is 70 %, 8400 under 0.0,"m" is 8.4 m, and 3 under "1:"0 is the text 1:3."""
    if number_format == "General":
        return Cell(f"{value:.15g}", float(value))
    sections = _sections(number_format)
    if any(re.match(r"\[[<>=]", token) for tokens in sections for token in tokens):
        first, *others = (_formatted(float(value), tokens) for tokens in sections)
        return first if all(other == first for other in others) else Cell(f"{value:.15g}", fault=_DEPENDS_ON_SIZE)
    return _formatted(float(value), sections[1] if value < 0 and len(sections) > 1 else sections[0])
