"""Printing on a console whose encoding lacks some characters, as a Windows code page does."""

import codecs
import os
import sys
import unicodedata

_SPELT_OUT = "trussfe-spelt-out"
_IN_ASCII = {
    **{"≥": ">=", "≤": "<=", "≈": "~", "±": "+/-", "×": "x", "·": "*", "√": "sqrt", "∫": "integral ", "Σ": "sum "},
    **{"²": "^2", "³": "^3", "⁴": "^4", "⁻": "^-", "ᵀ": "^T", "½": "1/2", "¼": "1/4", "¾": "3/4", "°": " deg"},
    **{"λ": "lambda", "Λ": "Lambda", "§": "section ", "€": "EUR", "ß": "ss", "æ": "ae", "Æ": "Ae"},
    **dict.fromkeys("−‐‑–—", "-"),
    **dict.fromkeys("′‘’", "'"),
    **dict.fromkeys("″“”„", '"'),
}


def _in_ascii(character: str) -> str:
    """Spell a character in ASCII: as a sign's stand-in, a Greek letter's name, an unaccented letter, or an escape."""
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    plain = unicodedata.normalize("NFKC", character)
    if plain.isascii():
        return plain
    match unicodedata.name(plain[0], "").split():
        case ["GREEK", size, "LETTER", letter, *_] | ["LATIN", size, "LETTER", letter, "WITH", *_]:
            return letter.lower() if size == "SMALL" else letter.capitalize()
    return character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELT_OUT, _spell_out)


def as_printed(text: str) -> str:
    """The text as standard output will show it, which may be longer."""
    if text.isascii():
        return text
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, _SPELT_OUT).decode(encoding)


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # It was closed before the command began.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        stream = getattr(sys, name)
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_SPELT_OUT)
