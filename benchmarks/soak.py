"""A long, seeded mix of requests against two replicas: `python -m benchmarks.soak --minutes 10`. Linux only.

One replica is killed in each quarter of the run, and started again. As a proxy would, a client whose connection breaks
sends the request to the other. That one is watched: how soon it answers a health check, and how much memory it holds.
"""

import argparse
import http.client
import os
import random
import re
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.server import HOST, MATCHPROOF, PATIENCE_SECONDS, ROOT, Server, serving
from benchmarks.soak_cases import Case, cases_by_class

PAGE = ROOT / "docs/operations.md"
CLIENTS, QUARTERS = 4, 4
MOST_REQUESTS_EACH = 1_000_000
SHARE_OF_CLASS = {  # percent of the requests
    "small": 84,
    "medium": 6,
    "large": 0.2,
    "search": 2,
    "workbook": 2,
    "binary": 2,
    "cancelled": 0.8,
    "bad input": 3,
}
LONGEST_WAIT_TO_CANCEL, SECONDS_BETWEEN_PROBES = 0.3, 0.05


class Sample(NamedTuple):
    size_class: str
    seconds: float
    verdict: str  # "right", "wrong", "lost" or "cancelled"
    is_repeated: bool = False


class Client:
    def __init__(self, replicas: list[Server], seed: int) -> None:
        self._replicas, self._rng = replicas, random.Random(seed)
        self._connections: dict[int, http.client.HTTPConnection] = {}  # by port

    def run(self, cases: dict[str, list[Case]], deadline: float) -> list[Sample]:
        samples: list[Sample] = []
        while len(samples) < MOST_REQUESTS_EACH and time.monotonic() < deadline:
            (name,) = self._rng.choices(list(SHARE_OF_CLASS), list(SHARE_OF_CLASS.values()))
            case, replica = self._rng.choice(cases[name]), self._rng.choice(self._replicas)
            samples.append(self._cancel(replica, case) if name == "cancelled" else self._ask(replica, name, case))
        for connection in self._connections.values():
            connection.close()
        return samples

    def _cancel(self, replica: Server, case: Case) -> Sample:
        seconds = self._rng.uniform(0, LONGEST_WAIT_TO_CANCEL)
        with suppress(OSError), closing(http.client.HTTPConnection(HOST, replica.port)) as connection:
            connection.request("POST", case.path, case.body)
            time.sleep(seconds)
        return Sample("cancelled", seconds, "cancelled")

    def _ask(self, replica: Server, name: str, case: Case) -> Sample:
        start = time.perf_counter()
        status, answer = self._post(replica, case)
        if is_repeated := status is None and replica is not self._replicas[0]:
            status, answer = self._post(self._replicas[0], case)
        seconds = time.perf_counter() - start
        if status is not None and case.accepts(status, answer):
            return Sample(name, seconds, "right", is_repeated)
        print(f"{case.path} {case.body[:80]!r} gave {status} {answer[:300]!r}", file=sys.stderr)
        time.sleep(0.1)  # so that a dead server does not flood the terminal
        return Sample(name, seconds, "lost" if status is None or status >= 500 else "wrong", is_repeated)

    def _post(self, replica: Server, case: Case) -> tuple[int | None, bytes]:
        if (connection := self._connections.get(replica.port)) is None:
            connection = self._connections[replica.port] = http.client.HTTPConnection(
                HOST, replica.port, timeout=PATIENCE_SECONDS
            )
        try:
            connection.request("POST", case.path, case.body)
            response = connection.getresponse()
            return response.status, response.read()
        except (OSError, http.client.HTTPException) as error:
            connection.close()
            return None, repr(error).encode()


def _health_waits(server: Server, deadline: float) -> list[float]:
    waits = []
    while time.monotonic() < deadline:
        waits.append(server.request("/healthz").seconds * 1000)
        time.sleep(SECONDS_BETWEEN_PROBES)
    return waits


def _status(server: Server, field: str) -> int:
    (number,) = re.findall(rf"^{field}:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text(), re.MULTILINE)
    return int(number)


def _megabytes(server: Server, field: str = "VmRSS") -> float:
    return _status(server, field) * 1024 / 1e6


def _watch_and_kill(replicas: list[Server], end: float) -> float:
    """One quarter. It returns the median of the watched replica's memory."""
    readings = [_megabytes(replicas[0])]
    with serving(MATCHPROOF) as doomed:
        replicas[1:] = [doomed]
        while time.monotonic() < end:
            readings.append(_megabytes(replicas[0]))
            time.sleep(0.5)
        os.kill(_status(doomed, "PPid"), signal.SIGKILL)
    return float(np.median(readings))


def _row(label: str, cases: list[Case], samples: list[Sample]) -> str:
    answered = [sample.seconds * 1000 for sample in samples if sample.verdict != "cancelled"]
    times = " | ".join(f"{each:,.1f}" for each in np.percentile(answered, [50, 99])) if answered else " | "
    verdicts = [sample.verdict for sample in samples]
    counts = f"{sum(sample.is_repeated for sample in samples):,} | {verdicts.count('lost')} | {verdicts.count('wrong')}"
    return (
        f"| {label} | {max(len(case.body) for case in cases) / 1000:,.0f} kB | {len(samples):,} | {times} | {counts} |"
    )


def soak(minutes: float) -> tuple[str, bool]:
    """The report, and whether every answer was right."""
    cases = cases_by_class()
    with serving(MATCHPROOF) as watched, ThreadPoolExecutor(CLIENTS) as pool, ProcessPoolExecutor(1) as apart:
        replicas, idle, start = [watched], _megabytes(watched), time.monotonic()
        deadline = start + minutes * 60
        health = apart.submit(_health_waits, watched, deadline)  # or it would wait for the clients' GIL
        clients = [pool.submit(Client(replicas, seed).run, cases, deadline) for seed in range(CLIENTS)]
        memory = [_watch_and_kill(replicas, end) for end in np.linspace(start, deadline, QUARTERS + 1)[1:]]
        samples = [sample for client in clients for sample in client.result()]
        waits, peak = health.result(), _megabytes(watched, "VmHWM")
    lines = [
        f"{minutes:g} minutes, {CLIENTS} clients and two replicas, which share {len(os.sched_getaffinity(0))} cores.",
        "",
        "| Class | Largest body | Requests | p50, ms | p99, ms | Repeated | Lost | Wrong |",
        "| --- | --: | --: | --: | --: | --: | --: | --: |",
        *(_row(name, cases[name], [s for s in samples if s.size_class == name]) for name in cases),
        _row("all", [case for each in cases.values() for case in each], samples),
        "",
        f"{len(waits):,} health checks took {np.median(waits):.1f} ms at the median,"
        f" {np.percentile(waits, 99):.1f} ms at p99 and {max(waits):.0f} ms at worst.",
        f"Resident memory was {idle:.0f} MB at the start and {peak:.0f} MB at the peak. Its median in each quarter was"
        f" {', '.join(f'{each:.0f}' for each in memory)} MB.",
    ]
    return "\n".join(lines), all(sample.verdict in ("right", "cancelled") for sample in samples)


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
