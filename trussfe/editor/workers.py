"""Analyses run in processes of their own, so that the drawing never waits for them."""

import asyncio
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import numpy as np

from trussfe._lazy import late
from trussfe.editor.answers import answer
from trussfe.editor.document import Document
from trussfe.model.entries import Data

JOBS = {
    "check": "verdict.checked",
    "view": "views.viewed",
    "size": "products.sized",
    "report": "products.report",
    "cut": "products.cutting_list",
}
"""Where each one's function is. Only a worker imports them."""
_KEPT_BYTES = 30_000_000
_jobs_done: set[str] = set()


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def _start(prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Else a check spends a tenth on new pages.
    np.empty(_KEPT_BYTES, np.uint8)
    prepare()


def _run(job: str, document: Document, request: Data) -> Data:
    module, function = JOBS[job].split(".")
    found = answer(getattr(late(f"editor.{module}"), function), document, request)
    if job not in _jobs_done:
        # What the job has loaded stays, so the garbage collector need not walk through it at later edits.
        _jobs_done.add(job)
        gc.freeze()
    return found


class Worker:
    """One process, which starts at its first job by calling `prepare`."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        self._prepare = prepare
        self._pool = self._new_pool()
        self._jobs = 0

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start, (self._prepare,))

    async def run(self, job: str, document: Document, request: Data) -> Data:
        pool = self._pool
        self._jobs += 1
        try:
            return await asyncio.wrap_future(pool.submit(_run, job, document, request))
        except BrokenProcessPool:
            if pool is self._pool:
                self._pool = self._new_pool()
            return {"error": "the analysis ended unexpectedly, perhaps for lack of memory; try again", "warnings": []}
        finally:
            self._jobs -= 1


class Workers:
    """One for the timber's check, and one for plates, sizing and pages, which would hold up the next edit's check."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        self._quick = Worker(prepare)
        self._slow = Worker(prepare)
        self._first_view: asyncio.Task[Data] | None = None

    def _for_view(self, document: Document, request: Data) -> Worker:
        """The slow one, if it is ready, so that the view and the check run side by side."""
        if self._first_view is None:  # It takes seconds to start, so it does the first view only to get ready.
            self._first_view = asyncio.create_task(self._slow.run("view", document, request))
        return self._slow if self._first_view.done() and self._slow.is_idle else self._quick

    async def run(self, job: str, document: Document, request: Data) -> Data:
        worker = self._slow if request.get("is_slow") else self._quick
        if job == "view":
            worker = self._for_view(document, request)
        return await worker.run(job, document, request)


def end_workers() -> None:
    for process in multiprocessing.active_children():
        process.terminate()
