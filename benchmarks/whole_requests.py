"""Requests as a client sees them: their time, their memory, and how both grow. `shrink` divides every size."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks import families
from benchmarks.families import seeded
from benchmarks.load import requests_per_second
from benchmarks.results import Result, milliseconds, times
from benchmarks.server import MATCHPROOF, PLAIN_SERVICE, Server, serving
from benchmarks.timing import MOST_RUNS, best_of_runs

LOAD_ROUNDS, LOAD_SECONDS = 20, 1.0
"""The two services take turns, so that a slow spell of the machine falls on both."""


def whole_request(shrink: int) -> Result:
    n, workers = 1000 // shrink, 10**5 // shrink
    large = [
        (f"{n:,} x {n:,} matrix", "/matrix", _matrix(n), 5),
        (f"{workers * families.CHOICES:,} edges with string ids", "/edges", _named_edges(workers), 3),
    ]
    result = Result("Whole request", ["Request", "matchproof", "Plain service", "Speed-up"])

    def record(name: str, ours: str, theirs: str, speedup: float, target: float) -> None:
        result.add_row(name, ours, theirs, times(speedup))
        result.speedups[name] = speedup
        result.at_least(name, target, speedup)

    with serving(MATCHPROOF) as server, serving(PLAIN_SERVICE) as plain:
        for name, path, body, target in large:
            _confirm(server, plain, path, body)
            ours, theirs = _seconds(server, "/v1/solve", body), _seconds(plain, path, body)
            record(name, f"{milliseconds(ours)} ms", f"{milliseconds(theirs)} ms", theirs / ours, target)
        _confirm(server, plain, "/matrix", small := _matrix(10))
        routes = (server, "/v1/solve"), (plain, "/matrix")
        rates = [[requests_per_second(*to, small, LOAD_SECONDS / shrink) for to in routes] for _ in range(LOAD_ROUNDS)]
        ours, theirs = map(fmean, zip(*rates, strict=True))
        record("10 x 10 under load", f"{ours:,.0f} a second", f"{theirs:,.0f} a second", ours / theirs, 1)
    return result


def memory(shrink: int) -> Result:
    def bodies(n: int, workers: int) -> Iterator[tuple[str, bytes]]:
        yield f"{n:,} x {n:,}, integers below 100", families.integers(seeded(), n, n, below=100).body()
        yield f"{n:,} x {n:,}, integers below 10^6", _matrix(n)
        yield f"{n:,} x {n:,}, floats", families.floats(seeded(), n).body()
        yield f"{workers * families.CHOICES:,} edges with string ids", _named_edges(workers)
        yield f"cardinality, degree 3, {10 * workers:,}", families.fixed_degree(seeded(), 10 * workers, 3).body()
        yield f"loads, {workers:,} x {n:,}", families.loads(seeded(), workers, n).body()
        yield f"weighted pairing, {workers:,}", families.pool_random(seeded(), workers, weighted=True).body()

    def costly_bodies(n: int, workers: int) -> Iterator[tuple[str, bytes]]:
        yield (
            f"{5 * n:,} x {n // 10:,} matrix with loads",
            families.integers(seeded(), 5 * n, n // 10).body_with_loads(),
        )
        yield f"can_do lists, {workers:,}", families.fixed_degree(seeded(), workers, 10).body_with_lists()

    result = Result("Memory", ["Request", "Body (MB)", "Peak above idle (MB)", "Ratio"])
    for kind, source in (("edge lists and one-to-one matrices", bodies), ("other forms", costly_bodies)):
        worst = 0.0
        for name, body in source(2000 // shrink, 10**5 // shrink):
            with serving(MATCHPROOF) as server:
                _, peak = server.solve_with_peak(body)
            result.add_row(name, _megabytes(len(body)), _megabytes(peak), times(peak / len(body)))
            worst = max(worst, peak / len(body))
        result.at_most(f"worst peak over the body's size, {kind}", 6, worst)
    return result


def growth(shrink: int) -> Result:
    n, workers = 1000 // shrink, 20_000 // shrink
    requests = [
        (f"matrix, from {n:,} x {n:,}", _matrix, n, round(n * 10**0.5)),
        (f"string ids, from {workers * families.CHOICES:,} edges", _named_edges, workers, 10 * workers),
    ]
    result = Result("Growth", ["Request", "Body", "Time outside solve (ms)", "Growth", "Peak (MB)", "Growth"])
    for name, body_of, *sizes in requests:
        small, large = map(body_of, sizes)
        (seconds, peak), (later_seconds, later_peak) = _footprint(small), _footprint(large)
        time_growth, memory_growth = later_seconds / seconds, later_peak / max(peak, 1)
        result.add_row(
            name,
            times(len(large) / len(small)),
            f"{milliseconds(seconds)} to {milliseconds(later_seconds)}",
            times(time_growth),
            f"{_megabytes(peak)} to {_megabytes(later_peak)}",
            times(memory_growth),
        )
        result.at_most(f"{name}, time", 12, time_growth)
        result.at_most(f"{name}, memory", 12, memory_growth)
    return result


def _matrix(n: int) -> bytes:
    return families.integers(seeded(), n, n).body()


def _named_edges(workers: int) -> bytes:
    return families.sparse_random(seeded(), workers, workers).body_with_names()


def _confirm(server: Server, plain: Server, path: str, body: bytes) -> None:
    server.request("/v1/solve", body).outcome().confirm(plain.request(path, body).outcome(), "the plain service")


def _seconds(server: Server, path: str, body: bytes) -> float:
    return best_of_runs(lambda: server.request(path, body).seconds)


def _footprint(body: bytes) -> tuple[float, int]:
    """The time outside `solve`, and the peak of a new process's first request."""
    with serving(MATCHPROOF) as server:
        replies, peaks = zip(*(server.solve_with_peak(body) for _ in range(MOST_RUNS)), strict=True)
    return min(reply.seconds - reply.solve_seconds() for reply in replies), peaks[0]


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f}"
