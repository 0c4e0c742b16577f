"""Keeping BLAS to one thread. Its own threads only hinder on small matrices, and badly so on a busy machine."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import scipy.linalg  # noqa: F401  It has a BLAS of its own, which must be loaded for the controller to find it.
from threadpoolctl import ThreadpoolController

_CHANGED = threading.Lock()
_thread_pools = cache(ThreadpoolController)


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread for a while. One caller at a time changes the threads, and no other waits."""
    with ExitStack() as stack:
        if _CHANGED.acquire(blocking=False):
            stack.callback(_CHANGED.release)
            stack.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
        yield
