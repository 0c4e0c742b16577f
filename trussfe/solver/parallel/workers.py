"""Running tasks on threads or on an executor."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from typing import Any, Protocol, TypeVar, runtime_checkable

from trussfe.errors import InputError
from trussfe.model import entries
from trussfe.solver.parallel import worker_warnings

_Value = TypeVar("_Value")
Tasks = Iterable[tuple[object, ...]]
"""The arguments of each call."""


@runtime_checkable
class DaskClient(Protocol):
    """What is needed of `distributed.Client`, which need not be installed."""

    def nthreads(self) -> Mapping[str, int]: ...

    def get_executor(self, *, pure: bool) -> Executor: ...


AnyExecutor = Executor | DaskClient


def thread_count(threads: int | None) -> int:
    if threads is not None:
        return entries.count(threads, "threads", 1, 4096)
    if setting := os.environ.get("TRUSSFE_THREADS"):
        return entries.count(setting, "TRUSSFE_THREADS", 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(tasks: Iterable[Callable[[], Any]]) -> list[Any]:
    """The result of each task, which may all be of different types, from threads of this process."""
    with ThreadPoolExecutor(thread_count(None)) as pool:
        return list(pool.map(lambda task: task(), tasks))


def _few_at_once(futures: Iterable[Future[_Value]], ahead: int) -> Generator[Future[_Value], None, None]:
    """Yield each future in turn, with `ahead` more already submitted. Closing it cancels those."""
    running: deque[Future[_Value]] = deque()
    try:
        for future in futures:
            running.append(future)
            if len(running) > ahead:
                yield running.popleft()
        while running:
            yield running.popleft()
    finally:
        for future in running:
            future.cancel()


def _on_threads(function: Callable[..., _Value], tasks: Tasks, threads: int) -> Generator[_Value, None, None]:
    stop = threading.Event()
    with ThreadPoolExecutor(threads) as pool:
        submitted = (pool.submit(function, *task, stop=stop) for task in tasks)
        with closing(_few_at_once(submitted, 2 * threads)) as futures:
            try:
                for future in futures:
                    yield future.result()
            finally:
                stop.set()


def _on_executor(
    function: Callable[..., _Value], tasks: Tasks, threads: int, executor: AnyExecutor
) -> Generator[_Value, None, None]:
    if isinstance(executor, DaskClient):
        workers = sum(executor.nthreads().values())
        executor = executor.get_executor(pure=False)
    elif hasattr(executor, "submit"):
        workers = getattr(executor, "_max_workers", 8)
    else:
        raise InputError("executor: it has no submit method; give a concurrent.futures executor or a Dask client")
    caller = worker_warnings.this_process()
    repeated: set[worker_warnings.CaughtWarning] = set()
    submitted = (executor.submit(worker_warnings.call, caller, function, *task) for task in tasks)
    with closing(_few_at_once(submitted, 2 * max(threads, workers))) as futures:
        for future in futures:
            yield worker_warnings.receive(future, repeated)


def in_order(
    function: Callable[..., _Value], tasks: Tasks, threads: int | None, executor: AnyExecutor | None
) -> Generator[_Value, None, None]:
    """Yield each task's result in turn, with only a few under way at once. Close the iterator to cancel the rest.

    Without an `executor`, `function` runs on threads of this process and also gets a `stop` event to heed. With one,
    the tasks' warnings are given again here, each once.
    """
    if executor is None:
        return _on_threads(function, tasks, thread_count(threads))
    return _on_executor(function, tasks, thread_count(threads), executor)
