"""Gives every request an id, a log line and a place in the metrics."""

import itertools
import re
import secrets
import time
from collections.abc import Callable, Collection

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.runtime import logs
from service.web import metrics

_SAFE_ID = re.compile(rb"[A-Za-z0-9._:-]{1,128}")
_CLIENT_LEFT = 499
_CLOSE = (b"connection", b"close")
_QUIET_ROUTES = ("/healthz", "/readyz", "/metrics")


def report(request_id: str, route: str, status: int, seconds: float) -> None:
    metrics.observe_request(route, status, seconds)
    level = "debug" if route in _QUIET_ROUTES else "warning" if status >= 500 else "info"
    logs.log(level, "request", request_id=request_id, route=route, status=status, ms=round(seconds * 1000, 2))


class Observed:
    """While the server drains, it also tells each client to open its next connection elsewhere."""

    def __init__(self, app: ASGIApp, routes: Collection[str], is_draining: Callable[[], bool]) -> None:
        self._app, self._routes, self._is_draining = app, routes, is_draining
        self._prefix, self._serial = secrets.token_hex(6), itertools.count()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status = time.monotonic(), _CLIENT_LEFT
        request_id = scope["request_id"] = self._id_of(scope)

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] += [(b"x-request-id", request_id.encode()), (b"x-content-type-options", b"nosniff")]
                if self._is_draining() and _CLOSE not in message["headers"]:
                    message["headers"].append(_CLOSE)
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        finally:
            route = scope["path"] if scope["path"] in self._routes else "other"  # a path is a user's text
            report(request_id, route, status, time.monotonic() - started)

    def _id_of(self, scope: Scope) -> str:
        for name, value in scope["headers"]:
            if name == b"x-request-id" and _SAFE_ID.fullmatch(value):
                return str(value.decode())
        return f"{self._prefix}-{next(self._serial):x}"
