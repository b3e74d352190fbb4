"""A long, seeded mix of requests against one server: `python -m benchmarks.soak --minutes 10`. Linux only.

Each case's first answer is compared with what a peer found beforehand, and every later one must repeat its bytes.
"""

import argparse
import dataclasses
import gzip
import http.client
import os
import random
import re
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import orjson
from numpy.random import Generator

from benchmarks import families, peers
from benchmarks.instances import Outcome
from benchmarks.server import HOST, MATCHPROOF, PATIENCE_SECONDS, ROOT, Server, serving
from benchmarks.timing import Clock, Peer

PAGE = ROOT / "docs/operations.md"
CLIENTS = 4
MOST_REQUESTS_EACH = 1_000_000
SHARE_OF_CLASS = {"small": 90, "medium": 6.7, "large": 0.3, "bad input": 3}  # percent of the requests

Answer = dict[str, Any]


@dataclasses.dataclass
class Case:
    body: bytes
    is_right: Callable[[Answer], bool]
    path: str = "/v1/solve"
    status: int = 200
    confirmed: bytes | None = None

    def accepts(self, status: int, answer: bytes) -> bool:
        if status != self.status:
            return False
        if self.confirmed is None and self.is_right(orjson.loads(answer)):
            self.confirmed = answer
        return answer == self.confirmed


class Sample(NamedTuple):
    size_class: str
    seconds: float
    verdict: str  # "right", "wrong", or "failed" for a 5xx or a broken connection


def _judged_by(peer: Peer, instance: Any) -> Case:
    expected = peer(instance, Clock(PATIENCE_SECONDS))

    def is_right(answer: Answer) -> bool:
        if expected is None or answer["status"] != "optimal":
            return False
        try:
            Outcome(len(answer["assignments"]), answer["objective"]).confirm(expected, "the peer")
        except RuntimeError:
            return False
        return True

    return Case(instance.body(), is_right)


def _department(rng: Generator, n: int) -> Case:
    """Each professor ranks the courses of a sparse instance in the order of their numbers."""
    edges = families.sparse_random(rng, n, n)
    first = np.searchsorted(edges.worker, np.arange(n))
    ranked = dataclasses.replace(edges, cost=np.arange(len(edges.task)) - first[edges.worker] + 1)
    professors = [{"id": at, "preferences": each.tolist()} for at, each in enumerate(np.split(edges.task, first[1:]))]
    body = orjson.dumps({"professors": professors, "courses": list(range(n))})
    return dataclasses.replace(_judged_by(peers.scipy_sparse, ranked), body=body)


def _understaffed(rng: Generator, n: int) -> Case:
    """The tasks' minimums add up to more than there are workers."""
    loads = families.loads(rng, n, 10)
    body = dataclasses.replace(loads, low=n // 10 + 1, high=n).body()
    return Case(body, lambda answer: answer["status"] == "infeasible")


def _batch(cases: list[Case]) -> Case:
    def is_right(answer: Answer) -> bool:
        return all(case.is_right(item) for case, item in zip(cases, answer["answers"], strict=True))

    return Case(b'{"instances":[%b]}' % b",".join(case.body for case in cases), is_right, "/v1/batch")


def _lottery(rng: Generator, n: int) -> Case:
    identity = np.eye(n, dtype=np.int64)
    matrix = np.sum([identity[rng.permutation(n)] * weight for weight in range(1, 6)], axis=0)

    def is_right(answer: Answer) -> bool:
        return np.array_equal(sum(identity[term["permutation"]] * term["weight"] for term in answer["terms"]), matrix)

    return Case(orjson.dumps({"matrix": matrix.tolist()}), is_right, "/v1/decompose")


def _unproved_plan(rng: Generator, n: int) -> Case:
    costs = families.integers(rng, n, n).costs
    plan = {"assignments": [{"worker": at, "task": at} for at in range(n)]}
    body = orjson.dumps({"instance": {"costs": costs.tolist()}, "answer": plan})
    expected = (True, False, costs.trace())
    return Case(body, lambda a: (a["feasible"], a["optimal"], a["objective"]) == expected, "/v1/verify")


def _instances(rng: Generator, side: int, members: int) -> Iterator[Case]:
    """`side` is that of the matrices. `members` is a multiple of 10."""
    tasks = max(10, members // 1000 * 10)
    yield _judged_by(peers.scipy_dense, families.integers(rng, side, side))
    yield _judged_by(peers.scipy_dense, families.floats(rng, side // 2))
    yield _judged_by(peers.ortools_assignment, families.sparse_random(rng, members, members))
    yield _judged_by(peers.ortools_flow, families.sparse_imperfect(rng, members))
    yield _judged_by(peers.igraph_cardinality, families.fixed_degree(rng, 3 * members, 3))
    yield _judged_by(peers.ortools_loads, families.loads(rng, members, tasks, minimums=True, quotas=True))


def _of_every_kind(rng: Generator, side: int, members: int) -> Iterator[Case]:
    """The added kinds have no peer that is quick at the large size."""
    instances = list(_instances(rng, side, members))
    yield from instances
    yield _judged_by(peers.rustworkx_pool, families.pool_random(rng, members, weighted=True))
    yield _judged_by(peers.rustworkx_pool, families.pool_nearest(rng, members, weighted=False))
    yield from (make(rng, members) for make in (_department, _understaffed))
    yield from (make(rng, side) for make in (_lottery, _unproved_plan))
    yield _batch(instances[:2])
    yield dataclasses.replace(instances[0], body=gzip.compress(instances[0].body))


def _bad_input(rng: Generator) -> Iterator[Case]:
    for status, body in (
        (400, families.integers(rng, 200, 200).body()[:-9]),
        (400, b'{"costs": [[1, NaN]]}'),
        (400, rng.bytes(1000)),
        (413, b"[" * 100 + b"]" * 100),
        (422, b'{"costs": [[1, 2], [3]]}'),
        (422, b'{"workers": ["ana"], "edges": [["anna", "weld"]]}'),
    ):
        yield Case(body, lambda problem: bool(problem["code"] and problem["detail"]), status=status)


def cases_by_class() -> dict[str, list[Case]]:
    rng = families.seeded()
    return {
        "small": [case for n in (10, 20, 30, 40) for case in _of_every_kind(rng, n, n)],
        "medium": [case for n in (1, 2) for case in _of_every_kind(rng, 150 * n, 1000 * n)],
        "large": list(_instances(rng, 2000, 50_000)),
        "bad input": list(_bad_input(rng)),
    }


def _client(server: Server, cases: dict[str, list[Case]], seed: int, deadline: float) -> list[Sample]:
    rng, samples = random.Random(seed), list[Sample]()
    with closing(http.client.HTTPConnection(HOST, server.port, timeout=PATIENCE_SECONDS)) as connection:
        while len(samples) < MOST_REQUESTS_EACH and time.monotonic() < deadline:
            (size_class,) = rng.choices(list(SHARE_OF_CLASS), list(SHARE_OF_CLASS.values()))
            samples.append(_sample(connection, size_class, rng.choice(cases[size_class])))
    return samples


def _sample(connection: http.client.HTTPConnection, size_class: str, case: Case) -> Sample:
    start = time.perf_counter()
    try:
        connection.request("POST", case.path, case.body)
        response = connection.getresponse()
        status, answer = response.status, response.read()
    except (OSError, http.client.HTTPException) as error:
        connection.close()
        status, answer = 500, repr(error).encode()
    seconds = time.perf_counter() - start
    if case.accepts(status, answer):
        return Sample(size_class, seconds, "right")
    print(f"{case.path} {case.body[:80]!r} gave {status} {answer[:300]!r}", file=sys.stderr)
    time.sleep(0.1)  # so that a dead server does not flood the terminal
    return Sample(size_class, seconds, "failed" if status >= 500 else "wrong")


def _megabytes(server: Server, field: str) -> str:
    (kibibytes,) = re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())
    return f"{int(kibibytes) * 1024 / 1e6:,.0f} MB"


def _row(label: str, cases: list[Case], samples: list[Sample], seconds: float) -> str:
    p50, p99 = np.percentile([sample.seconds * 1000 for sample in samples] or [np.nan], [50, 99])
    verdicts = [sample.verdict for sample in samples]
    largest = max(len(case.body) for case in cases) / 1000
    figures = f"{largest:,.0f} kB | {len(samples):,} | {len(samples) / seconds:,.1f} | {p50:,.1f} | {p99:,.1f}"
    return f"| {label} | {figures} | {verdicts.count('failed')} | {verdicts.count('wrong')} |"


def soak(minutes: float) -> tuple[str, bool]:
    """The report, and whether every answer was right."""
    cases = cases_by_class()
    with serving(MATCHPROOF) as server, ThreadPoolExecutor(CLIENTS) as pool:
        idle, start = _megabytes(server, "VmRSS"), time.monotonic()
        clients = [pool.submit(_client, server, cases, seed, start + minutes * 60) for seed in range(CLIENTS)]
        time.sleep(minutes * 30)
        halfway = _megabytes(server, "VmRSS")
        samples = [sample for client in clients for sample in client.result()]
        seconds, peak, final = time.monotonic() - start, _megabytes(server, "VmHWM"), _megabytes(server, "VmRSS")
    lines = [
        f"{seconds / 60:.1f} minutes, {CLIENTS} clients and one server process, which share"
        f" {len(os.sched_getaffinity(0))} cores.",
        "",
        "| Class | Largest body | Requests | A second | p50, ms | p99, ms | Failed | Wrong |",
        "| --- | --: | --: | --: | --: | --: | --: | --: |",
        *(_row(name, cases[name], [s for s in samples if s.size_class == name], seconds) for name in cases),
        _row("all", [case for each in cases.values() for case in each], samples, seconds),
        "",
        f"Resident memory: {idle} at the start, {halfway} halfway, {final} at the end, and {peak} at the peak.",
    ]
    return "\n".join(lines), all(sample.verdict == "right" for sample in samples)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10, help="default 10; under 1, the page is left as it is")
    minutes = parser.parse_args().minutes
    report, is_right = soak(minutes)
    print(report)
    if minutes >= 1:
        before, _, after = re.split("<!-- /?soak -->", PAGE.read_text(encoding="utf-8"))
        PAGE.write_text(f"{before}<!-- soak -->\n\n{report}\n\n<!-- /soak -->{after}", encoding="utf-8")
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
