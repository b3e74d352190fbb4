"""The sending side of a connection."""

import asyncio
from typing import Any

from service.runtime.settings import Settings

_LOOKS_PER_STALL = 4


class Transport:
    """Wraps a socket's transport, to change two things.

    A head is held back until the next write, or at most until the event loop's next round. On its own it costs a system
    call and wakes the client for nothing: a tenth of a small request.

    And a client that stops reading is cut off, where a plain `close` would wait for it for ever.
    """

    def __init__(self, transport: asyncio.Transport, loop: asyncio.AbstractEventLoop, settings: Settings) -> None:
        self._transport, self._loop, self._settings = transport, loop, settings
        self._head = b""
        self._written = 0
        self._is_watched = False
        self.is_closing = transport.is_closing

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        self._written += len(data)
        if self._head or data[:12] != b"HTTP/1.1 200":
            head, self._head = self._head, b""
            self._transport.write(head + data if head else data)
        else:
            self._head = data
            self._loop.call_soon(self._flush)

    def close(self) -> None:
        self._flush()
        self._transport.close()
        self.watch_reader()

    def watch_reader(self) -> None:
        """Call when the socket cannot take all that was written."""
        if not self._is_watched:
            self._look(-1, 0, self._loop.time() + self._settings.transfer_timeout)

    def _look(self, taken_before: int, idle_looks: int, give_up: float) -> None:
        unsent = self._transport.get_write_buffer_size()
        taken = self._written - unsent
        idle_looks = idle_looks + 1 if taken == taken_before else 0
        self._is_watched = unsent > 0
        if unsent and (idle_looks >= _LOOKS_PER_STALL or self._loop.time() >= give_up):
            self._transport.abort()
        elif unsent:
            pause = min(self._settings.stall_timeout, self._settings.transfer_timeout) / _LOOKS_PER_STALL
            self._loop.call_later(pause, self._look, taken, idle_looks, give_up)

    def _flush(self) -> None:
        if self._head and not self._transport.is_closing():
            self.write(b"")
