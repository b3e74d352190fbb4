"""Uvicorn's HTTP/1.1, with what a server that faces clients needs besides.

- An offer to upgrade, which Java's HttpClient and `curl --http2` make by default, is ignored (RFC 9110, 7.8).
- A head has a limit on its size and on its time.
- What cannot be parsed is refused with a problem document.

Uvicorn has no public interface for these, so pyproject.toml bounds its version.
"""

import asyncio
import secrets
from http import HTTPStatus
from typing import Any, cast

import httptools
import orjson
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.web.observing import report
from service.web.transfer import HAS_WHOLE_BODY
from service.web.transports import Transport

MOST_HEAD_BYTES = 1 << 16
_LINGER_SECONDS = 2
_NOT_HTTP = ApiError(400, "bad_request", "The request is not valid HTTP/1.1. This port speaks neither TLS nor HTTP/2.")
_HEAD_TOO_LARGE = ApiError(
    431, "head_too_large", f"The request line and the headers may have {MOST_HEAD_BYTES:,} bytes together."
)


class Protocol(HttpToolsProtocol):
    def __init__(self, settings: Settings, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._settings = settings
        self._timer: asyncio.TimerHandle | None = None  # runs while we wait for bytes that no route is reading
        self._framing_bytes = 0  # in the reads since the last that ended a head, or held any of a body
        self._is_in_head = self._is_in_body = self._has_refused = False

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._sending = Transport(transport, self.loop, self._settings)
        self.transport = cast(asyncio.Transport, self._sending)
        self._start_timer()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_timer()
        super().connection_lost(exc)

    def pause_writing(self) -> None:
        super().pause_writing()
        self._sending.watch_reader()

    def data_received(self, data: bytes) -> None:
        if self._has_refused:
            return
        self._unset_keepalive_if_required()
        self._framing_bytes += len(data)
        try:
            self._parse(data)
        except httptools.HttpParserError as error:
            self._refuse(error.__context__ if isinstance(error.__context__, ApiError) else _NOT_HTTP)
            return
        if self._framing_bytes > MOST_HEAD_BYTES:
            self._refuse(_HEAD_TOO_LARGE)
        elif not self._is_answering():
            self._await_client()

    def _parse(self, data: bytes) -> None:
        """The parser takes what follows an offer to upgrade for another protocol, so a new one reads it again."""
        while True:
            try:
                return self.parser.feed_data(data)
            except httptools.HttpParserUpgrade as offer:
                data = self._head_without_upgrade() + data[offer.args[0] :]
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn's own

    def _head_without_upgrade(self) -> bytes:
        line = b"%b %b HTTP/%b" % (self.parser.get_method(), self.url, self.parser.get_http_version().encode())
        return b"\r\n".join([line, *(b"%b: %b" % field for field in self.headers if field[0] != b"upgrade"), b"", b""])

    def on_message_begin(self) -> None:
        self._is_in_head = True
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        if len(self.url) + sum([len(n) + len(v) + 4 for n, v in self.headers]) > MOST_HEAD_BYTES:
            raise _HEAD_TOO_LARGE.under()
        if not self.parser.should_upgrade():
            super().on_headers_complete()
            self._stop_timer()
            self._framing_bytes, self._is_in_head, self._is_in_body = 0, False, True
        elif self.parser.get_method() == b"CONNECT":
            raise ApiError(400, "bad_request", "This server is not a proxy.")

    def on_body(self, body: bytes) -> None:
        self._framing_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        if self._is_in_body:
            self._stop_timer()
            self._framing_bytes, self._is_in_body = 0, False
            self.scope[HAS_WHOLE_BODY] = True  # type: ignore[literal-required]
            super().on_message_complete()

    def on_response_complete(self) -> None:
        super().on_response_complete()
        if self._is_in_head and not self._is_answering() and not self.transport.is_closing():
            self._start_timer()

    def _is_answering(self) -> bool:
        return self.cycle is not None and not self.cycle.response_complete

    def _await_client(self) -> None:
        if self._is_in_head or self._is_in_body or self._framing_bytes:
            self._start_timer()
        else:  # the rest of a body that was answered unread has come
            self.timeout_keep_alive_task = self.loop.call_later(self.timeout_keep_alive, self.transport.close)

    def _start_timer(self) -> None:
        self._timer = self._timer or self.loop.call_later(self._settings.stall_timeout, self._give_up)

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _give_up(self) -> None:
        if self._is_in_head:
            detail = f"The request line and the headers took more than {self._settings.stall_timeout:g} s."
            self._refuse(ApiError(408, "head_timeout", detail))
        else:  # no request waits for an answer
            self.transport.close()

    def _refuse(self, error: ApiError) -> None:
        """Ends the connection. The refusal is sent only where it cannot be taken for the answer to another request."""
        self._has_refused = True
        self._stop_timer()
        if self._is_answering() and not self._is_in_body:
            self.cycle.keep_alive = False
        elif self.transport.is_closing() or self.pipeline or (self._is_in_body and self.cycle.response_started):
            self.transport.close()
        else:
            if self._is_in_body:
                self.cycle.disconnected, self.cycle.waiting_for_100_continue = True, False
                self.cycle.message_event.set()
            self.transport.write(self._response_for(error))
            self.transport.write_eof()  # to close with bytes unread would reset the connection, and lose the refusal
            self.flow.resume_reading()
            self._timer = self.loop.call_later(_LINGER_SECONDS, self.transport.close)

    def _response_for(self, error: ApiError) -> bytes:
        body, request_id = orjson.dumps(error.document()), secrets.token_hex(8)
        report(request_id, "other", error.status, 0)
        lines = [
            f"HTTP/1.1 {error.status} {HTTPStatus(error.status).phrase}",
            *(f"{name.decode()}: {value.decode()}" for name, value in self.server_state.default_headers),
            "content-type: application/problem+json",
            f"content-length: {len(body)}",
            f"x-request-id: {request_id}",
            "connection: close",
        ]
        return "\r\n".join([*lines, "", ""]).encode() + body
