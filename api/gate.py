"""What every request passes first: the log, the check of who asks, and the limit on its size."""

import logging
import time
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fmeagraph import AccessError, FmeaError, Library, TooLargeError
from fmeagraph.shelf import author_of

from .errors import INTERNAL, UnauthenticatedError, as_response, public_text, status_of
from .limits import Limits
from .pages import PREFIX

# A load balancer asks these without a token. They tell nothing of the library.
OPEN_PATHS = ("/health", "/ready")

_HEADERS = [(b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store")]
_log, _requests = logging.getLogger("fmeagraph"), logging.getLogger("fmeagraph.requests")


class BodyTooLargeError(TooLargeError):
    pass


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Access:
    """Once it has seen a token it demands one, so revoking the last does not open a server."""

    def __init__(self, library: Library, needs_token: bool) -> None:
        self.library, self._needs_token = library, needs_token

    def needs_token(self) -> bool:
        self._needs_token = self._needs_token or bool(self.library.tokens())
        return self._needs_token

    def view(self, authorization: str | None) -> Library:
        if not self.needs_token():
            return self.library
        scheme, _, secret = (authorization or "").partition(" ")
        if scheme.lower() != "bearer":
            raise UnauthenticatedError('Send a token, as "Authorization: Bearer TOKEN".')
        try:
            return self.library.signed_in(secret.strip())
        except AccessError as error:
            raise UnauthenticatedError(str(error)) from None

    def admit(self, scope: Scope) -> Library | None:
        """A WebSocket may give its token in its first message instead. The workbench needs none."""
        headers = Headers(scope=scope)
        if not self.needs_token():
            _check_site(headers, scope)
        if scope["type"] == "websocket" and "authorization" not in headers:
            return None
        if scope["type"] == "http" and (scope["path"] == "/" or scope["path"].startswith(PREFIX)):
            return None
        return self.view(headers.get("authorization"))


def _check_site(headers: Headers, scope: Scope) -> None:
    """Without tokens, the only guard against a web page is that it is another site."""
    host = headers.get("host", "")
    try:
        name, origin = urlsplit(f"//{host}").hostname, urlsplit(headers.get("origin", f"//{host}"))
    except ValueError:
        name = None
    # A page can point its own name at 127.0.0.1, and would then count as this site.
    if not is_loopback(name or "") or "@" in host:
        raise AccessError("Use localhost or 127.0.0.1 as the host, or create a token.")
    is_visit = scope["path"] == "/" and headers.get("sec-fetch-mode") == "navigate"
    is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    if origin.netloc != host or (is_foreign and not is_visit):
        raise AccessError("A request from another site needs a token. Create one.")


class Gate:
    def __init__(self, app: ASGIApp, access: Access, limits: Limits) -> None:
        self._app, self._access, self._limits = app, access, limits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        started, status, size, view = time.monotonic(), 0, 0, None

        async def counted() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            self._check_size(size)
            return message

        async def noted(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            status = status or 101 * (message["type"] == "websocket.accept")
            await send(message)

        try:
            if scope["path"] not in OPEN_PATHS:
                view = await run_in_threadpool(self._access.admit, scope)
                scope["state"] = {**scope.get("state", {}), "library": view}
            length = Headers(scope=scope).get("content-length", "")
            self._check_size(int(length[:20]) if length.isdecimal() else 0)
            await self._app(scope, counted, noted)
        except Exception as error:
            if not isinstance(error, FmeaError):
                _log.exception("A request failed")
            if scope["type"] == "websocket" and not status:
                await send({"type": "websocket.close", "code": 4403})
            elif not status:
                await self._refusal(error)(scope, receive, noted)
        finally:
            took, method = 1000 * (time.monotonic() - started), scope.get("method", "SOCKET")
            who = author_of(view) if view and view is not self._access.library else "-"
            _requests.info(
                "%s %a %d %.0f ms %a", method, scope["path"][:300], status or 403, took, who
            )

    def _check_size(self, size: int) -> None:
        if size > self._limits.body:
            most = f"{self._limits.body / 1e6:g} MB"
            raise BodyTooLargeError(
                f"The request has more than {most}, which is the limit. Split it."
            )

    def _refusal(self, error: Exception) -> JSONResponse:
        if not isinstance(error, FmeaError):
            return JSONResponse(as_response(INTERNAL, "INTERNAL"), 500)
        status = 413 if isinstance(error, BodyTooLargeError) else status_of(error)
        text = public_text(error, self._access.library).encode(errors="replace").decode()
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
        return JSONResponse(as_response(text, error.code), status, headers)
