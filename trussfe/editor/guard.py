"""The guard that lets only the editor's own page, on this machine, talk to the server."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_BYTES = 2_000_000
"""The greatest size of a request."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, host: str, secret: str) -> None:
        """Guard an application. `host` has the port, and `secret` is the first step of every path."""
        self._app = app
        self._host = host
        self._secret = secret

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        origin = f"http://{self._host}"
        first_step = scope["path"].removeprefix("/").partition("/")[0]
        is_own = headers.get("host") == self._host and headers.get("origin", origin) == origin
        if not (is_own and secrets.compare_digest(first_step.encode(errors="replace"), self._secret.encode())):
            return PlainTextResponse("Open the whole address that trussfe edit printed.", 403)
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal():
            return PlainTextResponse("the request does not say its length", 411)
        if int(length) > MOST_BYTES:
            return PlainTextResponse(f"the file is past the editor's limit of {MOST_BYTES / 1e6:g} MB", 413)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._refusal(scope) or self._app)(scope, receive, send_with_headers)
