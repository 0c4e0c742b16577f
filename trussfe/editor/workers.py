"""Analyses run in processes of their own, so that the drawing never waits for them."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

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


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def _start(prepare: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()
    prepare()


def _run(job: str, document: Document, request: Data) -> Data:
    module, function = JOBS[job].split(".")
    return answer(getattr(late(f"editor.{module}"), function), document, request)


class Worker:
    """One process, which starts at its first job by calling `prepare`."""

    def __init__(self, prepare: Callable[[], None]) -> None:
        self._prepare = prepare
        self._pool = self._new_pool()

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start, (self._prepare,))

    async def run(self, job: str, document: Document, request: Data) -> Data:
        pool = self._pool
        try:
            return await asyncio.wrap_future(pool.submit(_run, job, document, request))
        except BrokenProcessPool:
            if pool is self._pool:
                self._pool = self._new_pool()
            return {"error": "the analysis ended unexpectedly, perhaps for lack of memory; try again", "warnings": []}


def end_workers() -> None:
    for process in multiprocessing.active_children():
        process.terminate()
