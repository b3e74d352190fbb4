"""Requests as a client sees them: their time, their memory, and how both grow. `shrink` divides every size."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks import bodies, families
from benchmarks.families import seeded
from benchmarks.load import requests_per_second
from benchmarks.results import Result, milliseconds, times
from benchmarks.server import MATCHPROOF, PLAIN_SERVICE, Server, serving
from benchmarks.timing import MOST_RUNS, best_of_runs

LOAD_ROUNDS, LOAD_SECONDS = 20, 0.5
"""The two services take turns, so that a slow spell of the machine falls on both."""

PEAK_OVER_BODY, PEAK_FOR_A_PAIR = 6, 40
"""A request may take so many times its body, or so many bytes for each pair if that is more."""


def whole_request(shrink: int) -> Result:
    n, workers = 1000 // shrink, 10**5 // shrink
    large = [
        (f"{n:,} x {n:,} matrix", "/matrix", _matrix(n), 12),
        (f"{workers * families.CHOICES:,} edges with string ids", "/edges", _named_edges(workers), 10),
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
        record("10 x 10 under load", f"{ours:,.0f} a second", f"{theirs:,.0f} a second", ours / theirs, 1.5)
    return result


def memory(shrink: int) -> Result:
    result = Result("Memory", ["Request", "Body (MB)", "Peak above idle (MB)", "Over the body", "Bytes a pair"])
    shares = {}
    for name, pairs, body in _forms(2000 // shrink, 10**5 // shrink):
        with serving(MATCHPROOF) as server:
            _, peak = server.solve_with_peak(body)
        result.add_row(name, _megabytes(len(body)), _megabytes(peak), times(peak / len(body)), f"{peak / pairs:.0f}")
        shares[name] = peak / max(PEAK_OVER_BODY * len(body), PEAK_FOR_A_PAIR * pairs)
    worst = max(shares, key=shares.__getitem__)
    allowance = f"{PEAK_OVER_BODY}x the body or {PEAK_FOR_A_PAIR} bytes a pair"
    result.at_most(f"peak over {allowance}, worst form ({worst})", 1, shares[worst])
    return result


def _forms(n: int, workers: int) -> Iterator[tuple[str, int, bytes]]:
    """Each with its number of pairs."""
    square, floats = f"{n:,} x {n:,}", families.floats(seeded(), n)
    yield f"{square}, integers below 100", n * n, families.integers(seeded(), n, n, below=100).body()
    yield f"{square}, floats", n * n, floats.body()
    yield f"{square}, floats in `.npy`", n * n, bodies.npy(floats.costs)
    yield f"{n // 2:,} x {n // 2:,}, `%.18e`", n * n // 4, bodies.printed(floats.costs[: n // 2, : n // 2], "%.18e")
    tall = families.integers(seeded(), 5 * n, n // 10, below=1000)
    yield f"{5 * n:,} x {n // 10:,} matrix with loads", tall.costs.size, tall.body_with_loads()
    edges = families.sparse_random(seeded(), workers, workers)
    pairs = len(edges.worker)
    yield f"edges with string ids, {workers:,}", pairs, edges.body_with_names()
    yield f"edges in Arrow, {workers:,}", pairs, bodies.arrow(edges)
    yield f"`can_do` lists, {workers:,}", pairs, edges.body_with_lists()
    yield f"`preferences` lists, {workers:,}", pairs, bodies.preferences(edges)
    bare = families.fixed_degree(seeded(), 10 * workers, 3)
    yield f"cardinality, degree 3, {10 * workers:,}", len(bare.worker), bare.body()
    loads = families.loads(seeded(), workers, n)
    yield f"loads, {workers:,} x {n:,}", len(loads.edges.worker), loads.body()
    pool = families.pool_random(seeded(), workers, weighted=True)
    yield f"weighted pairing, {workers:,}", len(pool.ends), pool.body()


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
