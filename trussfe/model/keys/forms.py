"""The forms that a key's value can have, and the simplest of them."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from trussfe.model import entries

T = TypeVar("T")
Schema = dict[str, Any]


class Doubt(NamedTuple):
    """A value that is implausible as it stands."""

    text: str
    bars_verdict: bool
    """Whether the value was surely meant otherwise, as when it is plausible in another unit. Then no verdict is given.
    """


class Form(Generic[T]):
    """The form of a key's value, which reads it and describes it for the schema and the typed keywords."""

    def read(self, given: object, place: str) -> T:
        """The value as the program uses it, or an `InputError` that starts with `place`."""
        raise NotImplementedError

    def schema(self) -> Schema:
        raise NotImplementedError

    def annotation(self) -> str:
        """The type of what a caller in Python may give."""
        raise NotImplementedError

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        """Yield the doubts about a value that `read` has accepted.

        No place on the structure is farther than `reach` along it.
        """
        return iter(())

    def parts(self) -> Iterable["Form[Any]"]:
        """The forms that this one is made of."""
        return ()

    def at(self, step: str) -> "Form[Any] | None":
        """The form of the part that one step of a dotted path names."""
        return None


AnyForm = Form[Any]
"""A form of whatever kind of value."""


class Flag(Form[bool]):
    def read(self, given: object, place: str) -> bool:
        return entries.flag(given, place)

    def schema(self) -> Schema:
        return {"type": "boolean"}

    def annotation(self) -> str:
        return "bool"


class Text(Form[str]):
    def read(self, given: object, place: str) -> str:
        return entries.text(given, place)

    def schema(self) -> Schema:
        return {"type": "string"}

    def annotation(self) -> str:
        return "str"


class Name(Form[str]):
    """A user's name for a thing."""

    def read(self, given: object, place: str) -> str:
        return entries.name(given, place)

    def schema(self) -> Schema:
        return {"type": ["string", "integer"]}

    def annotation(self) -> str:
        return "str | int"


class Count(Form[int]):
    def __init__(self, least: int = 1, most: int = 1_000_000) -> None:
        self.least = least
        self.most = most

    def read(self, given: object, place: str) -> int:
        return entries.count(given, place, self.least, self.most)

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}

    def annotation(self) -> str:
        return "int"


class Choice(Form[str]):
    """A choice among some words, in any letter case. `aliases` maps other spellings to their words."""

    def __init__(
        self, words: Collection[str], what: str = "option", aliases: Mapping[object, str] | None = None
    ) -> None:
        self.words = tuple(words)
        self._what = what
        self._aliases = dict(aliases or {})
        self._spellings = (*self.words, *(alias for alias in self._aliases if isinstance(alias, str)))

    def read(self, given: object, place: str) -> str:
        if type(given) is str and given in self.words:
            return given
        if isinstance(given, float) and given in self._aliases:
            return self._aliases[given]
        if isinstance(given, str) and given not in self._spellings:
            hyphened = given.strip().replace("_", "-").replace(" ", "-").casefold()
            given = hyphened if hyphened in self._spellings else given
        word = entries.keyword(given, self._spellings, place, self._what)
        return self._aliases.get(word, word)

    def schema(self) -> Schema:
        return {"enum": [*self.words, *self._aliases]}

    def annotation(self) -> str:
        # An editor offers the words, and a variable of type str is still allowed.
        return f"Literal[{', '.join(map(json.dumps, self.words))}] | str"
