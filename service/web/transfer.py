"""Moves bodies in and out, with a limit on their size and on how long a client may take."""

import asyncio
import contextlib
import time

import orjson
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import Message, Receive, Scope, Send

from service.runtime.errors import ApiError, enforce
from service.runtime.settings import Settings
from service.runtime.work import Work
from service.web.buffers import HUGE_PAGE, LONG_BYTES, with_room

Headers = list[tuple[bytes, bytes]]

HAS_WHOLE_BODY = "matchproof.has_whole_body"
"""A key of the scope, which our protocol sets once no more bytes need to be waited for."""

_PIECE = 1 << 20
_LINGER_SECONDS = 5
_ERROR_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 408: {"Connection": "close"}, 503: {"Retry-After": "1"}}


async def receive_body(scope: Scope, receive: Receive, work: Work, stated: int) -> None:
    """`stated` is the Content-Length, or 0. It is believed only once a good part has come."""
    settings, more, size = work.budget.settings, True, 0
    give_up = time.monotonic() + settings.transfer_timeout
    while more:
        message = await (receive() if HAS_WHOLE_BODY in scope else _in_time(receive, give_up, settings))
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        piece, more = message.get("body", b""), message.get("more_body", False)
        start, size = size, size + len(piece)
        enforce(settings, "max_body_bytes", size, "The body has {} bytes or more")
        work.budget.reserve(len(piece))
        if stated >= LONG_BYTES and start < HUGE_PAGE <= size:
            work.body = with_room(work.body, stated)
        if start < len(work.body):
            memoryview(work.body)[start:size] = piece
        else:
            work.body += piece
    del work.body[size:]


async def _in_time(receive: Receive, give_up: float, settings: Settings) -> Message:
    stall, whole = settings.stall_timeout, settings.transfer_timeout
    try:
        async with asyncio.timeout(min(stall, give_up - time.monotonic())):
            return await receive()
    except TimeoutError:
        detail = f"The upload stood still for {stall:g} s, or took more than {whole:g} s in all."
        raise ApiError(408, "upload_timeout", detail) from None


async def send_answer(send: Send, body: bytes, media_type: str, headers: Headers, settings: Settings) -> None:
    """A long answer goes in pieces, so that a client that stops reading cannot hold its memory for ever."""
    headers = [(b"content-type", media_type.encode()), (b"content-length", b"%d" % len(body)), *headers]
    if media_type != "application/json":
        extension = b"csv" if media_type.startswith("text/csv") else b"xlsx"
        headers.append((b"content-disposition", b'attachment; filename="plan.%b"' % extension))
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    if len(body) <= _PIECE:
        await send({"type": "http.response.body", "body": body})
        return
    give_up = time.monotonic() + settings.transfer_timeout
    with contextlib.suppress(TimeoutError):  # the server closes a connection whose answer is unfinished
        for start in range(0, len(body), _PIECE):
            piece = {
                "type": "http.response.body",
                "body": body[start : start + _PIECE],
                "more_body": start + _PIECE < len(body),
            }
            async with asyncio.timeout(min(settings.stall_timeout, give_up - time.monotonic())):
                await send(piece)


def problem_response(error: ApiError, headers: dict[str, str] | None = None) -> Response:
    headers = _ERROR_HEADERS.get(error.status, {}) | (headers or {})
    return Response(orjson.dumps(error.document()), error.status, headers, "application/problem+json")


async def send_problem(
    send: Send, error: ApiError, unread: Receive | None = None, headers: Headers | None = None
) -> None:
    """With `unread`, the rest of the upload is discarded for a while after the answer has gone out.

    Many clients read nothing until they have sent everything, and would see only a reset connection.
    """
    response = problem_response(error)
    headers = response.raw_headers + (headers or [])
    await send({"type": "http.response.start", "status": error.status, "headers": headers})
    await send({"type": "http.response.body", "body": response.body, "more_body": unread is not None})
    if unread is not None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_LINGER_SECONDS):
                while (await unread()).get("more_body"):
                    pass
        await send({"type": "http.response.body", "body": b""})
