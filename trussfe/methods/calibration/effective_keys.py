"""Refusing a varied key that leaves the frame and its loads as they are."""

from collections.abc import Callable, Mapping, Sequence

from trussfe.errors import InputError, TrussError
from trussfe.model import entries

Settings = Mapping[str, float | str]
_TABLES_THAT_ACT = ("truss", "materials")
_ROOF_KEYS_THAT_ACT = ("dead", "snow", "ceiling", "exposure", "thermal", "spacing")


def _no_effect(key: str) -> InputError:
    return InputError(
        f"vary {entries.shown(key)}: it has no effect on the moment coefficients, which depend only on the truss's "
        "shape, stiffness and slip, and its uniform loads; remove it"
    )


def check_path(key: str) -> None:
    """Refuse a path into a part of the truss file that the coefficients never read."""
    path = key.partition("[")[0].strip()
    table, dot, rest = path.casefold().partition(".")
    if not dot or table in _TABLES_THAT_ACT or (table == "roof" and rest in _ROOF_KEYS_THAT_ACT):
        return
    from trussfe.declarations import form_at

    if form_at(path) is None:
        raise InputError(f"vary: a truss file has no key {entries.shown(path)}; name one, such as span or pitch")
    if table == "plates":
        raise InputError(
            f"vary {entries.shown(key)}: the coefficients are for the joints of [truss], and not for the plates; "
            "vary slip, or a joint's stiffness, such as truss.heel_joint.stiffness.rotation"
        )
    raise _no_effect(key)


def _with_another(values: Sequence[float | str]) -> Sequence[float | str]:
    """Add a second value to a single number, as only a change shows whether its key has an effect."""
    first = values[0]
    return [first, 1.1 * first or 1.0] if len(set(values)) == 1 and isinstance(first, float) else values


def check_effects(values: Mapping[str, Sequence[float | str]], frame_of: Callable[[Settings], object]) -> None:
    """Refuse a key whose values all give the same frame, with the other keys at their first values and at their last.

    `frame_of` gives what is compared: the frame and its loads.
    """
    bases = [{key: own[end] for key, own in values.items()} for end in (0, -1)]
    tried = {key: _with_another(own) for key, own in values.items()}

    def acts(key: str, base: Settings) -> bool:
        try:
            frame = frame_of(base)
            return any(frame_of({**base, key: value}) != frame for value in tried[key] if value != base[key])
        except TrussError:
            return True  # Such a truss is refused where it is solved, if it is among those asked for.

    for key, own in tried.items():
        if len(set(own)) > 1 and not any(acts(key, base) for base in bases):
            raise _no_effect(key)
