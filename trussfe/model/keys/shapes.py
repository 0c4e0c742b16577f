"""Forms that are made of others: lists, pairs, tables by name, and alternatives."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar, cast

from trussfe.model import entries
from trussfe.model.keys.forms import AnyForm, Doubt, Form, Schema

T = TypeVar("T")


class ListOf(Form[list[T]]):
    """A list of values of one form. Messages number the items as `each` 1, 2, ... if that is given."""

    def __init__(self, item: Form[T], length: int | None = None, each: str = "") -> None:
        self._item = item
        self._length = length
        self._each = each

    def _placed(self, given: object, place: str) -> Iterator[tuple[object, str]]:
        table = place.rpartition(", ")[0]
        for number, item in enumerate(entries.sequence(given, place, self._length), 1):
            yield item, f"{table}, {self._each} {number}".removeprefix(", ") if self._each else place

    def read(self, given: object, place: str) -> list[T]:
        return [self._item.read(*each) for each in self._placed(given, place)]

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        for item, own_place in self._placed(given, place):
            yield from self._item.doubts(item, own_place, reach)

    def schema(self) -> Schema:
        length = {"minItems": self._length, "maxItems": self._length} if self._length else {}
        return {"type": "array", "items": self._item.schema()} | length

    def annotation(self) -> str:
        return f"Sequence[{self._item.annotation()}]"

    def parts(self) -> Iterable[AnyForm]:
        return [self._item]

    def at(self, step: str) -> AnyForm:
        return self._item


class ByName(Form[dict[str, T]]):
    """A table whose keys are the user's own names, or else some of `words`."""

    def __init__(self, item: Form[T], words: Collection[str] | None = None) -> None:
        self._item = item
        self._words = words

    def _placed(self, given: object, place: str) -> Iterator[tuple[str, object, str]]:
        if self._words is not None:
            for word, item in entries.table(given, self._words, place).items():
                yield word, item, f"{place}, {word}"
            return
        for name, item in entries.mapping(given, place).items():
            yield entries.name(name, place), item, f"{place}, {entries.shown(name)}"

    def read(self, given: object, place: str) -> dict[str, T]:
        return {name: self._item.read(item, own_place) for name, item, own_place in self._placed(given, place)}

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        for _, item, own_place in self._placed(given, place):
            yield from self._item.doubts(item, own_place, reach)

    def schema(self) -> Schema:
        if self._words is None:
            return {"type": "object", "additionalProperties": self._item.schema()}
        properties = {word: self._item.schema() for word in self._words}
        return {"type": "object", "properties": properties, "additionalProperties": False}

    def annotation(self) -> str:
        return f"Mapping[str, {self._item.annotation()}]"

    def parts(self) -> Iterable[AnyForm]:
        return [self._item]

    def at(self, step: str) -> AnyForm:
        return self._item


class Either(Form[T]):
    """A `single` value, a `table` or a `sequence`, told apart by the shape of what is given."""

    def __init__(
        self, single: AnyForm | None = None, table: AnyForm | None = None, sequence: AnyForm | None = None
    ) -> None:
        self.single = single
        self._table = table
        self._sequence = sequence
        self._forms = [form for form in (single, table, sequence) if form]

    def _form_of(self, given: object) -> AnyForm:
        if self._table and isinstance(given, Mapping):
            return self._table
        if self._sequence and entries.is_sequence(given):
            return self._sequence
        return self._forms[0]

    def read(self, given: object, place: str) -> T:
        return cast(T, self._form_of(given).read(given, place))

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        return self._form_of(given).doubts(given, place, reach)

    def schema(self) -> Schema:
        return {"anyOf": [form.schema() for form in self._forms]}

    def annotation(self) -> str:
        return " | ".join(form.annotation() for form in self._forms)

    def parts(self) -> Iterable[AnyForm]:
        return self._forms

    def at(self, step: str) -> AnyForm | None:
        return next(filter(None, (form.at(step) for form in self._forms)), None)


class Pair(Either[tuple[T, T]]):
    """A list of two values."""

    def __init__(self, item: Form[T]) -> None:
        super().__init__(sequence=ListOf(item, 2))

    def read(self, given: object, place: str) -> tuple[T, T]:
        first, second = super().read(given, place)
        return first, second


class Sides(Either[tuple[T, T]]):
    """A value for each of two sides: one for both, or a list of two."""

    def __init__(self, item: Form[T]) -> None:
        super().__init__(item, sequence=ListOf(item, 2))

    def read(self, given: object, place: str) -> tuple[T, T]:
        found: Any = super().read(given, place)
        first, second = found if isinstance(found, list) else (found, found)
        return first, second
