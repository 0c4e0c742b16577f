"""Guessing a text's code page: the one in which its words look most like those of a language."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

_WESTERN = (
    "æøåé",  # Danish and Norwegian
    "åäöé",  # Swedish and Finnish
    "äöüßéø",  # German, with the sign for a diameter
    "àâçéèêëîïôùûœ",  # French and Dutch
    "áéíóúüñ",  # Spanish
    "áàâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "áðéíóúýþæö",  # Icelandic
    "äöüõšž",  # Estonian
)
_CENTRAL = (
    "ąćęłńóśźż",  # Polish
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian and Slovene
    "ăâîşţ",  # Romanian
)
_CYRILLIC = (
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",  # Russian and Bulgarian
    "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя",  # Ukrainian
    "абвгдђежзијклљмнњопрстћуфхцчџш",  # Serbian
)


class CodePage(NamedTuple):
    codec: str
    name: str
    alphabets: tuple[str, ...]
    """The letters beyond ASCII of each language that is written in it."""
    rarity: float
    """The oddness that its reading starts with, so that a rare page needs more evidence than a common one."""


_PAGES = (
    CodePage("cp1252", "Windows-1252", _WESTERN, 0.0),
    CodePage("cp1250", "Windows-1250", _CENTRAL, 0.2),
    CodePage("cp1251", "Windows-1251", _CYRILLIC, 0.3),
    CodePage("iso8859-2", "ISO 8859-2", _CENTRAL, 0.5),
    CodePage("koi8-r", "KOI8-R", _CYRILLIC, 0.6),
    CodePage("cp850", "DOS 850", _WESTERN, 0.7),
    CodePage("cp852", "DOS 852", _CENTRAL, 0.8),
    CodePage("cp866", "DOS 866", _CYRILLIC, 0.8),
    CodePage("mac-roman", "Mac Roman", _WESTERN, 0.9),
)

_MOST_WORDS = 300
_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_USUAL_SIGNS = re.compile(
    r"(?<=m)[²³]$|^[²³°±×·§€£№½¼¾‰Øø]$|^°[CF]?$|^µm?$|^[Nn]?[º°ª]$|^[„“‘«¿¡](?=\w)|[”“’»…®™]$|(?<=\w)’(?=\w)"
    r"|[\xa0–—]|^[„“”«»•©]$|(?<=[Nm])·|^(кН|кПа|МПа|ГПа|кНм)$"
)
_CONSONANT = "[bcdfghjklmnpqrstvwxz]"
# Spellings that no language has, and how odd each is. They are matched against words in lower case.
_ODD_SPELLINGS = (
    (re.compile(r"[a-z][а-џ]|[а-џ][a-z]"), 2.0),
    (re.compile(r"[à-ž]{4}|^[à-ž]{2,}$"), 1.0),
    (re.compile(r"^[ьыъ]|[аеиоуыэюя][ьыъ]|[бвгджзклмнпрстфхцчшщ]й|[бвгджзйклмнпрстфхцчшщ]{5}"), 1.0),
    (re.compile(r"[фцщъэюшжхё]"), 0.15),
    (re.compile(r"[ìòù]\w|^è\w|è[aeiouyáí]|[aeo]è|ø[aiuáéí]|[tp]øe|æ[aiou]|õ$|[^oi]ù|ñ(?![aeiouáéíó])"), 0.6),
    (re.compile(r"ã(?![oes]|$)|[aeiou]þ|iê"), 0.6),
    (re.compile(rf"{_CONSONANT}[řćčň]{_CONSONANT}|^[ĺŕůěąę]"), 0.6),
)


def _oddness_of_spelling(word: str) -> float:
    signs = sum(not character.isalpha() for character in word)
    capitals_inside = sum(
        before.islower() and after.isupper() and not (before + after).isascii() for before, after in pairwise(word)
    )
    all_capitals = 0.4 if len(word) > 2 and word.isupper() else 0.0
    spellings = sum(oddness * len(pattern.findall(word.lower())) for pattern, oddness in _ODD_SPELLINGS)
    return 2.0 * signs + 1.5 * capitals_inside + all_capitals + spellings


def _oddness(words: Sequence[bytes], page: CodePage) -> float:
    read = [_USUAL_SIGNS.sub("", word.decode(page.codec)) for word in words]
    letters = [letter for letter in "".join(read).lower() if letter.isalpha() and not letter.isascii()]
    foreign_to_language = min(sum(letter not in alphabet for letter in letters) for alphabet in page.alphabets)
    foreign_to_page = sum(letter not in "".join(page.alphabets) for letter in letters)
    return page.rarity + 0.7 * foreign_to_language + foreign_to_page + sum(map(_oddness_of_spelling, read))


def _can_read(data: bytes, page: CodePage) -> bool:
    try:
        return re.search("[\x80-\x9f]", data.decode(page.codec)) is None
    except UnicodeError:
        return False


def guess_code_page(data: bytes) -> tuple[CodePage, str]:
    """Return the likeliest page of bytes that are not UTF-8, and a word as it reads them, for a person to judge by.

    It is Windows-1252 unless the words show another.
    """
    words = list(dict.fromkeys(match[0][:40] for match in islice(_WORD.finditer(data), _MOST_WORDS)))
    used = bytes(set(data))
    page = min((page for page in _PAGES if _can_read(used, page)), key=lambda page: _oddness(words, page))
    return page, max(words, key=len).decode(page.codec)
