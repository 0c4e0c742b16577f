"""Worker processes for the analyses, so that the drawing never waits for them."""

import asyncio
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.process import BaseProcess

import numpy as np

from trussfe._lazy import late
from trussfe.editor.answers import answer
from trussfe.editor.document import Document
from trussfe.model.entries import Data

PRODUCTS = {"size": "products.sized", "report": "products.report", "cut": "products.cutting_list"}
JOBS = {"check": "verdict.checked", "view": "views.viewed"} | PRODUCTS
"""The module and function of each job. Only a worker imports them."""
_KEPT_BYTES = 30_000_000
_jobs_done: set[str] = set()


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def _start(prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()
    # Once glibc has freed a block this large, it keeps smaller ones for reuse, which saves a check a tenth of its time.
    np.empty(_KEPT_BYTES, np.uint8)
    prepare()


def _run(job: str, document: Document, request: Data) -> Data:
    module, function = JOBS[job].split(".")
    found = answer(getattr(late(f"editor.{module}"), function), document, request)
    if job not in _jobs_done:
        # What the job has loaded stays, so the garbage collector need not walk through it at later edits.
        _jobs_done.add(job)
        gc.collect()
        gc.freeze()
    return found


class Worker:
    """One process, which starts at its first job by calling `prepare`."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        self._prepare = prepare
        self._pool = self._new_pool()
        self._process: BaseProcess | None = None

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start, (self._prepare,))

    async def run(self, job: str, document: Document, request: Data) -> Data:
        pool = self._pool
        try:
            others = set(multiprocessing.active_children())
            future = pool.submit(_run, job, document, request)
            for started in set(multiprocessing.active_children()) - others:
                self._process = started
            return await asyncio.wrap_future(future)
        except BrokenProcessPool:
            if pool is self._pool:
                self._pool = self._new_pool()
            return {"error": "the analysis ended unexpectedly, perhaps for lack of memory; try again", "warnings": []}

    def stop(self) -> None:
        """End any job that is under way. The next one gets a new process."""
        if self._process:
            self._process.terminate()
        self._pool.shutdown(wait=False)
        self._pool = self._new_pool()


def end_workers() -> None:
    for process in multiprocessing.active_children():
        process.terminate()
