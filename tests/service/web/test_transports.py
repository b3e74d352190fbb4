import asyncio
from unittest.mock import Mock, call

import pytest

from service.web.transports import Transport
from tests.service.support import DEFAULTS

HEAD = b"HTTP/1.1 200 OK\r\n\r\n"
CONTINUE = b"HTTP/1.1 100 Continue\r\n\r\n"


@pytest.mark.parametrize(
    ("written", "sent"),
    [
        ([HEAD, b"one", b"two"], [HEAD + b"one", b"two"]),
        ([HEAD], [HEAD]),
        ([CONTINUE, HEAD, HEAD, HEAD, b"end"], [CONTINUE, HEAD + HEAD, HEAD + b"end"]),
    ],
)
@pytest.mark.parametrize("closes", [False, True])
def test_a_head_leaves_with_its_body_and_is_never_left_behind(written, sent, closes):
    socket = Mock(is_closing=lambda: False, get_write_buffer_size=lambda: 0)

    async def answer():
        transport = Transport(socket, asyncio.get_running_loop(), DEFAULTS)
        for data in written:
            transport.write(data)
        if closes:
            transport.close()
        await asyncio.sleep(0)

    asyncio.run(answer())
    assert socket.mock_calls == [*map(call.write, sent), *[call.close()] * closes]
