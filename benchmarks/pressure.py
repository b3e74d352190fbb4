"""How promptly a busy server stops, answers and starts. `shrink` divides every size."""

import http.client
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from benchmarks import families
from benchmarks.families import seeded
from benchmarks.results import Result, milliseconds
from benchmarks.server import HOST, MATCHPROOF, PATIENCE_SECONDS, Server, serving

_MOMENTS = 7
_BUSY_ROUNDS = 3
_SMALL_BODY = b'{"costs": [[1, 2], [3, 4]]}'


def pressure(shrink: int) -> Result:
    result = Result("Pressure", ["Case", "Median (ms)", "Worst (ms)"])

    def record(name: str, seconds: list[float]) -> None:
        result.add_row(name, milliseconds(sorted(seconds)[len(seconds) // 2]), milliseconds(max(seconds)))

    record("From start to ready, with kernels compiled", [_seconds_to_start() for _ in range(3)])
    with serving(MATCHPROOF) as server:
        for name, body in _bodies(shrink):
            record(f"504 after the time limit: {name}", _overshoots(server, body))
        busy = families.floats(seeded(), 2000 // shrink).body()
        for name, seconds in _waits_while_busy(server, busy).items():
            record(f"{name}, while all cores solve {len(busy) / 1e6:.0f} MB bodies", seconds)
    return result


def _bodies(shrink: int) -> Iterator[tuple[str, bytes]]:
    workers = 10**5 // shrink
    yield "dense", families.clouds(seeded(), 2000 // shrink, 2).body()
    yield "sparse", families.sparse_random(seeded(), workers, workers).body_with_names()
    yield "cardinality", families.fixed_degree(seeded(), 10 * workers, 3).body()
    yield "loads with quotas", families.loads(seeded(), workers, 2000 // shrink, quotas=True).body()
    yield "weighted pairing", families.pool_random(seeded(), workers, weighted=True).body()


def _seconds_to_start() -> float:
    start = time.perf_counter()
    with serving(MATCHPROOF):
        return time.perf_counter() - start


def _overshoots(server: Server, body: bytes) -> list[float]:
    """With limits spread over the request's whole time, so that they fall in every phase."""
    whole, overshoots = server.request("/v1/solve", body).server_seconds(), []
    for moment in range(_MOMENTS):
        limit = whole * (moment + 0.5) / _MOMENTS
        with closing(http.client.HTTPConnection(HOST, server.port, timeout=PATIENCE_SECONDS)) as connection:
            connection.request("POST", "/v1/solve", b'{"time_limit":%f,%b' % (limit, body[1:]))
            sent = time.perf_counter()
            status = connection.getresponse().status
            if status == http.HTTPStatus.GATEWAY_TIMEOUT:
                overshoots.append(max(0.0, time.perf_counter() - sent - limit))
    return overshoots or [0.0]


def _waits_while_busy(server: Server, body: bytes) -> dict[str, list[float]]:
    probes = {
        "/healthz": ("/healthz", None),
        "/metrics": ("/metrics", None),
        "A small solve": ("/v1/solve", _SMALL_BODY),
    }
    waits: dict[str, list[float]] = {name: [] for name in probes}
    with ThreadPoolExecutor(4) as clients:
        large = [clients.submit(server.request, "/v1/solve", body) for _ in range(4 * _BUSY_ROUNDS)]
        while not large[-1].done() or not waits["/healthz"]:
            for name, probe in probes.items():
                waits[name].append(server.request(*probe).seconds)
            time.sleep(0.01)
        for request in large:
            request.result()
    return waits
