"""Serves one /v1 operation. It is plain ASGI: a body is never parsed, and no work is done, on the event loop."""

import asyncio
import contextlib
import hashlib
import hmac
from urllib.parse import parse_qsl

from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from service.operations.catalogue import Operation
from service.runtime.errors import ApiError, enforce
from service.runtime.work import Work
from service.web import metrics
from service.web.admission import Admission
from service.web.peeking import time_limit_in
from service.web.transfer import Headers, receive_body, send_answer, send_problem

_UNWATCHED_SECONDS = 0.02


class Endpoint:
    def __init__(self, operation: Operation, admission: Admission) -> None:
        self._operation, self._admission, self._settings = operation, admission, admission.settings
        self._key_digests = [hashlib.sha256(key.encode()).digest() for key in self._settings.keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        self._admission.in_flight += 1
        metrics.IN_FLIGHT.set(self._admission.in_flight)
        try:
            with Work(self._settings, self._admission.memory) as work, contextlib.suppress(ClientDisconnect):
                work.request_id = scope["request_id"]
                if query := scope["query_string"]:
                    work.query = dict(parse_qsl(query.decode(errors="replace"), keep_blank_values=True))
                await self._serve(work, scope, receive, send)
        finally:
            self._admission.in_flight -= 1
            metrics.IN_FLIGHT.set(self._admission.in_flight)

    async def _serve(self, work: Work, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await receive_body(scope, receive, work, self._screen(work, dict(scope["headers"])))
        except ApiError as error:
            work.release()
            await send_problem(send, error, None if error.status == 408 else receive)
            return
        result = await self._result(work, receive)
        if isinstance(result, ApiError):
            await send_problem(send, result, headers=_timing(work))
        else:
            await send_answer(send, result, work.media_type, _timing(work), self._settings)

    def _screen(self, work: Work, headers: dict[bytes, bytes]) -> int:
        """Refuses what the headers show, and returns the stated length or 0. The content type is ignored."""
        if self._key_digests and not self._is_authorised(headers.get(b"authorization", b"")):
            raise ApiError(401, "unauthorized", "Send a valid API key, in the header Authorization: Bearer KEY.")
        self._admission.refuse_if_draining()
        encoding = headers.get(b"content-encoding", b"identity").strip().lower()
        if encoding not in (b"", b"identity", b"gzip", b"x-gzip"):
            raise ApiError(415, "unsupported_encoding", "The only Content-Encoding that is understood is gzip.")
        work.gzipped = encoding.endswith(b"gzip")
        work.accept = headers.get(b"accept", b"").decode("latin-1")
        if (length := headers.get(b"content-length", b"").strip().lstrip(b"0")).isdigit():
            enforce(self._settings, "max_body_bytes", int(length), "The body has {} bytes")
            self._admission.refuse_early(int(length))
        return int(length) if length.isdigit() else 0

    def _is_authorised(self, header: bytes) -> bool:
        """Compares digests, and all of them, so that timing shows neither a key's length nor which one matched."""
        scheme, _, key = header.strip().partition(b" ")
        digest = hashlib.sha256(key.strip()).digest()
        return (
            sum(hmac.compare_digest(digest, known) for known in self._key_digests) > 0 and scheme.lower() == b"bearer"
        )

    async def _result(self, work: Work, receive: Receive) -> bytes | ApiError:
        work.start_clock()
        if (name := self._operation.name) != "verify" and (seconds := time_limit_in(work.body, name == "batch")):
            work.clock.seconds = min(seconds, self._settings.max_time_limit)
        try:
            pending = self._admission.submit(self._operation, work)
        except ApiError as error:
            return error.under()
        watch = _DisconnectWatch(receive, work)
        try:
            result = await pending
        except asyncio.CancelledError:
            work.clock.abandon()
            raise
        finally:
            watch.cancel()
        metrics.observe(work.record, watch.is_gone)
        if watch.is_gone:
            raise ClientDisconnect
        return result


class _DisconnectWatch:
    """Abandons the work when its client leaves. It starts late, so that a quick request never pays for its task."""

    def __init__(self, receive: Receive, work: Work) -> None:
        self.is_gone = False
        self._receive, self._work = receive, work
        self._pending: asyncio.TimerHandle | asyncio.Task[None]
        self._pending = asyncio.get_running_loop().call_later(_UNWATCHED_SECONDS, self._start)

    def cancel(self) -> None:
        self._pending.cancel()

    def _start(self) -> None:
        self._pending = asyncio.create_task(self._watch())

    async def _watch(self) -> None:
        while (await self._receive())["type"] != "http.disconnect":
            pass
        self.is_gone = True
        self._work.clock.abandon()


def _timing(work: Work) -> Headers:
    timing = ", ".join([f"{phase};dur={seconds * 1000:.3f}" for phase, seconds in work.record.phases.items()])
    return [(b"server-timing", timing.encode())] if timing else []
