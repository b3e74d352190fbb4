"""A load test with a client light enough to leave the server its core: a few keep-alive sockets, one request each."""

import asyncio
import re
import time

from benchmarks.server import HOST, PATIENCE_SECONDS, Server

CONNECTIONS = 16
MOST_REQUESTS = 32_000

_LENGTH = re.compile(rb"content-length: *(\d+)", re.IGNORECASE)


def requests_per_second(server: Server, path: str, body: bytes, seconds: float) -> float:
    head = f"POST {path} HTTP/1.1\r\nHost: {HOST}\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    request = head.encode() + b"\r\n\r\n" + body

    async def load() -> float:
        start = time.perf_counter()
        clients = (_repeat(server.port, request, start + seconds) for _ in range(CONNECTIONS))
        counts = await asyncio.wait_for(asyncio.gather(*clients), PATIENCE_SECONDS)
        return sum(counts) / (time.perf_counter() - start)

    return asyncio.run(load())


async def _repeat(port: int, request: bytes, deadline: float) -> int:
    reader, writer = await asyncio.open_connection(HOST, port)
    count = 0
    while count < MOST_REQUESTS // CONNECTIONS and time.perf_counter() < deadline:
        writer.write(request)
        head = await reader.readuntil(b"\r\n\r\n")
        if not head.startswith(b"HTTP/1.1 200"):
            raise ConnectionError(f"under load: {head.decode()}")
        await reader.readexactly(int(_LENGTH.findall(head)[0]))
        count += 1
    writer.close()
    await writer.wait_closed()
    return count
