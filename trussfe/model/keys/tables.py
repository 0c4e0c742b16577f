"""Keys, and the tables that they make up."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, overload

from trussfe.model import entries
from trussfe.model.entries import Data
from trussfe.model.keys.forms import AnyForm, Doubt, Form, Schema

T = TypeVar("T")
K = TypeVar("K", bound="Keys")


class Key(Generic[T]):
    """A key of a table. On the table's class it is the declaration, and on a table that was read the value."""

    name: str

    def __init__(self, form: AnyForm, help: str, written: object = None, is_needed: bool = False) -> None:
        self.form = form
        self.help = help
        self.written = written
        """The default as a user would write it, if there is one."""
        self.is_needed = is_needed

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name.removesuffix("_")
        self.attribute = name

    @overload
    def __get__(self, table: None, _: type) -> Self: ...

    @overload
    def __get__(self, table: object, _: type) -> T: ...

    def __get__(self, table: object, _: type) -> Self | T:
        return self if table is None else self.default

    @cached_property
    def default(self) -> T:
        return cast(T, None if self.written is None else self.form.read(self.written, self.name))

    def read(self, given: object, table: str) -> T:
        """Read the key's value. `table` is the place of the table that holds it."""
        return cast(T, self.form.read(given, f"{table}, {self.name}" if table else self.name))

    def schema(self) -> Schema:
        default = {} if self.written is None else {"default": self.written}
        return self.form.schema() | {"description": self.help} | default


def needed(form: Form[T], help: str) -> Key[T]:
    return Key(form, help, is_needed=True)


def optional(form: Form[T], help: str) -> Key[T | None]:
    """Declare a key that has no default. Its help says what holds without it."""
    return Key(form, help)


def default(written: object, form: Form[T], help: str) -> Key[T]:
    return Key(form, help, written)


class Keys:
    """A table whose keys a subclass declares as attributes. A key that is a word of Python ends in "_" there."""

    KEYS: ClassVar[dict[str, Key[Any]]] = {}
    NEEDED: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls.KEYS = cls.KEYS | {key.name: key for key in vars(cls).values() if isinstance(key, Key)}
        cls.NEEDED = tuple(name for name, key in cls.KEYS.items() if key.is_needed)

    @classmethod
    def spelt(cls, given: object, place: str) -> Data:
        """Return the table unread, under the proper spelling of its keys. Unknown and missing keys are errors."""
        return entries.table(given, cls.KEYS, place, cls.NEEDED)

    @classmethod
    def read(cls, given: object, place: str) -> Self:
        if type(given) is not dict or not cls._is_spelt(given):
            given = cls.spelt(given, place)
        table = cls()
        values = vars(table)
        for name, value in given.items():
            key = cls.KEYS[name]
            values[key.attribute] = key.form.read(value, f"{place}, {name}" if place else name)
        return table

    @classmethod
    def _is_spelt(cls, given: Data) -> bool:
        """Whether a table's keys are plainly in order, as most are."""
        for name, value in given.items():
            if name not in cls.KEYS or value is None:
                return False
        return not cls.NEEDED or given.keys() >= set(cls.NEEDED)

    @classmethod
    def of_keywords(cls, place: str, **keywords: object) -> Self:
        """Read a table from a function's arguments, of which None is one that was not given."""
        table = cls()
        values = vars(table)
        for attribute, value in keywords.items():
            key = cls.KEYS[attribute.removesuffix("_")]
            if value is not None:
                values[attribute] = key.form.read(value, f"{place}, {key.name}" if place else key.name)
            elif key.is_needed:
                raise entries.missing(place, key.name)
        return table

    @classmethod
    def doubts(cls, given: object, place: str, reach: float) -> Iterator[Doubt]:
        for name, value in cls.spelt(given, place).items():
            yield from cls.KEYS[name].form.doubts(value, f"{place}, {name}", reach)

    def __contains__(self, name: str) -> bool:
        """Whether the key was given."""
        return self.KEYS[name].attribute in vars(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({vars(self)})"


def given_values(table: Keys) -> Data:
    values = vars(table)
    return {name: values[key.attribute] for name, key in table.KEYS.items() if key.attribute in values}


class TableOf(Form[K]):
    def __init__(self, keys: type[K]) -> None:
        self.keys = keys

    def read(self, given: object, place: str) -> K:
        return self.keys.read(given, place)

    def doubts(self, given: object, place: str, reach: float) -> Iterator[Doubt]:
        return self.keys.doubts(given, place, reach) if isinstance(given, Mapping) else iter(())

    def schema(self) -> Schema:
        return {"$ref": f"#/$defs/{self.keys.__name__}"}

    def definition(self) -> Schema:
        properties = {name: key.schema() for name, key in self.keys.KEYS.items()}
        required = list(self.keys.NEEDED)
        return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}

    def annotation(self) -> str:
        return self.keys.__name__.removesuffix("Keys") + "Keywords"

    def parts(self) -> Iterable[AnyForm]:
        return [key.form for key in self.keys.KEYS.values()]

    def at(self, step: str) -> AnyForm | None:
        return next((key.form for name, key in self.keys.KEYS.items() if name.casefold() == step.casefold()), None)


def tables_in(form: AnyForm) -> list[TableOf[Any]]:
    """Return each table that a form holds, once, and after those that it holds itself."""
    found = {table.keys: table for part in form.parts() for table in tables_in(part)}
    return [*found.values(), form] if isinstance(form, TableOf) else list(found.values())
