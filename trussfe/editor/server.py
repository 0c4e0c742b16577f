"""The editor's server. It keeps no edits: each request brings the file's text."""

import json
import secrets
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from trussfe.editor import answers, drawing
from trussfe.editor.guard import Guard
from trussfe.editor.stored import StoredFile
from trussfe.editor.workers import JOBS, PRODUCTS, Worker, end_workers
from trussfe.errors import InputError, TrussError
from trussfe.model.entries import Data

_LOOPBACK = "127.0.0.1"
_PAGE = Path(__file__).with_name("page")
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_SWITCH_INTERVAL = 0.0002
"""The seconds that a thread waits for its turn. Two threads hand a job to its worker, while this one draws the edit."""


class _Endpoints:
    def __init__(self, file: StoredFile, prepare: Callable[[], None]) -> None:
        self._file = file
        self._quick = Worker(prepare)
        self._slow = Worker(prepare)
        """The worker for plates, which would hold up the next edit's check."""
        self._maker = Worker(prepare)
        """The worker for sizing and pages, which can take minutes."""
        self._page_files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _MEDIA}

    async def page(self, request: Request) -> Response:
        path = self._page_files.get(request.path_params.get("name", "index.html"))
        if path is None:
            return PlainTextResponse("There is no such page.", 404)
        return Response(path.read_bytes(), media_type=_MEDIA[path.suffix])

    async def _answer(self, job: str, asked: Data) -> Data:
        if job == "file":
            return self._file.read()
        if job == "types":
            return {"types": drawing.type_pictures()}
        if job == "stop":
            self._maker.stop()
            return {}
        if not isinstance(asked["text"], str):
            raise TypeError("the text is no text")
        if job == "save":
            return self._file.save(asked["text"], asked["version"])
        document = self._file.document(asked["text"])
        if job == "edit":
            return answers.answer(answers.edited, document, asked)
        if job not in JOBS:
            raise KeyError(job)
        worker = self._maker if job in PRODUCTS else self._slow if asked.get("is_slow") else self._quick
        return await worker.run(job, answers.after_edit(document, asked).document, asked)

    async def api(self, request: Request) -> Response:
        try:
            found = await self._answer(request.path_params["job"], await request.json())
            return Response(json.dumps(found, allow_nan=False), media_type="application/json")
        except TrussError as error:
            return PlainTextResponse(str(error), 400)
        except Exception as error:  # The page says so, and keeps the user's work.
            return PlainTextResponse(f"the request could not be answered ({type(error).__name__}: {error})", 400)


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"--port: {port} cannot be used ({error.strerror}); give another, or 0 for any") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Else an answer's body waits 40 ms for its head.
    return listener


def serve(file: StoredFile, port: int, announce: Callable[[str], None], prepare: Callable[[], None]) -> None:
    """Serve the editor until it is interrupted. `announce` gets the address, and each worker first calls `prepare`."""
    listener = _listening(port)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    host = f"{_LOOPBACK}:{listener.getsockname()[1]}"
    secret = secrets.token_urlsafe(24)
    endpoints = _Endpoints(file, prepare)
    routes = [
        Route(f"/{secret}/", endpoints.page),
        Route(f"/{secret}/{{name}}", endpoints.page),
        Route(f"/{secret}/api/{{job}}", endpoints.api, methods=["POST"]),
    ]
    app = Guard(Starlette(routes=routes), host, secret)
    config = uvicorn.Config(
        app, log_level="critical", lifespan="off", ws="none", proxy_headers=False, timeout_graceful_shutdown=1
    )
    try:
        with suppress(KeyboardInterrupt):
            announce(f"http://{host}/{secret}/")
            uvicorn.Server(config).run([listener])
    finally:
        end_workers()
