"""Names that load, and fields that are worked out, on first use."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any


@cache
def late(module: str) -> Any:
    """Import a module of trussfe on first use. Only conveniences such as `save` may so reach a later layer."""
    return import_module(f"trussfe.{module}")


def loader(namespace: dict[str, Any], homes: Mapping[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's `__getattr__` and `__dir__`.

    `homes` gives each name's module, or "" for a package of that name.
    """

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        namespace[name] = getattr(late(homes[name]), name) if homes[name] else late(name)
        return namespace[name]

    return get, lambda: sorted({*namespace["__all__"], *homes})


class Deferred:
    """A stand-in for a dataclass's field. If that is given as a function, it is called when the field is first read."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> object:
        if instance is None:
            return self
        fields = vars(instance)
        if callable(fields[self._name]):
            fields[self._name] = fields[self._name]()
        return fields[self._name]
