"""Keeping a caller's array, so that what the caller does to it later changes nothing in silence."""

import mmap
import zlib
from collections.abc import Iterator

import numpy as np

from trussfe import limits

Array = np.ndarray
_ALWAYS_COPIED = 1 << 20
"""The most values of an array that is always copied: 8 MB."""
_PIECE = 1 << 16


class _Own(np.ndarray):
    """An array whose memory no caller holds, which need not be copied again."""


def _holders(array: Array) -> Iterator[object]:
    """The array, then each object whose memory it is a view of."""
    holder: object = array
    while holder is not None:
        yield holder
        holder = holder.obj if isinstance(holder, memoryview) else getattr(holder, "base", None)


def _unrepeated(array: Array) -> Array:
    """The array with each axis that broadcasting repeats cut to one value."""
    return array[(*(slice(None) if stride else slice(1) for stride in array.strides), ...)]


def is_own(array: Array) -> bool:
    return any(isinstance(holder, _Own) for holder in _holders(array))


def kept(array: Array, *, streamed: bool = False) -> Array:
    """A read-only copy, which is broadcast as `array` is.

    A large array is returned as it is if it is memory-mapped, `streamed`, or too large for a batch in memory.
    """
    if is_own(array):
        return array
    values = _unrepeated(array)
    mapped = any(isinstance(holder, mmap.mmap) for holder in _holders(array))
    if values.size > (_ALWAYS_COPIED if streamed or mapped else limits.BATCH_IN_MEMORY):
        return array
    copy = _Own(values.shape, values.dtype)
    copy[...] = values
    copy.flags.writeable = False
    plain = copy.view(np.ndarray)
    return plain if plain.shape == array.shape else np.broadcast_to(plain, array.shape)


def checksum(array: Array) -> int:
    """The checksum of an array's values, read a piece at a time."""
    total = 0
    for piece in np.nditer(_unrepeated(array), ["external_loop", "buffered"], order="C", buffersize=_PIECE):
        total = zlib.crc32(np.ascontiguousarray(piece).data, total)
    return total
