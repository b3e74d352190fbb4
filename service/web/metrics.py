"""Prometheus metrics. No label ever holds a user's text."""

import contextlib
import os
from functools import cache
from pathlib import Path

import prometheus_client as prometheus
from prometheus_client import multiprocess

from service.runtime.record import Record

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
"""The variable that names the folder in which several processes keep their values."""

_SECONDS = (0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)
_COUNTS = (10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000)

REQUESTS = prometheus.Counter("matchproof_requests", "Requests, by route and status.", ["route", "status"])
REQUEST_SECONDS = prometheus.Histogram(
    "matchproof_request_seconds", "From the first byte of a /v1 request to its answer.", ["route"], buckets=_SECONDS
)
SOLVES = prometheus.Counter("matchproof_solves", "Solves, by how they ended.", ["solver", "algorithm", "outcome"])
PHASE_SECONDS = prometheus.Histogram("matchproof_phase_seconds", "Time in each phase.", ["phase"], buckets=_SECONDS)
PAIRS = prometheus.Histogram("matchproof_instance_pairs", "Pairs or cells in an instance.", buckets=_COUNTS)
MEMBERS = prometheus.Histogram("matchproof_instance_members", "Workers and tasks in an instance.", buckets=_COUNTS)
FAILED_CHECKS = prometheus.Counter("matchproof_failed_checks", "Answers withheld because their proof failed.")
IN_FLIGHT = prometheus.Gauge("matchproof_in_flight", "Requests queued or running.", multiprocess_mode="livesum")
QUEUED = prometheus.Gauge("matchproof_queued", "Requests waiting for a thread.", ["lane"], multiprocess_mode="livesum")
RESERVED_BYTES = prometheus.Gauge(
    "matchproof_memory_reserved_bytes", "Memory set aside for requests in flight.", multiprocess_mode="livesum"
)
BUDGET_BYTES = prometheus.Gauge(
    "matchproof_memory_budget_bytes", "Memory that requests in flight may take.", multiprocess_mode="livesum"
)

_BY_PHASE = {phase: PHASE_SECONDS.labels(phase) for phase in ("queue", "parse", "solve", "verify", "render")}
_solves, _requests, _request_seconds = cache(SOLVES.labels), cache(REQUESTS.labels), cache(REQUEST_SECONDS.labels)


def observe_request(route: str, status: int, seconds: float) -> None:
    _requests(route, status).inc()
    if route.startswith("/v1/"):
        _request_seconds(route).observe(seconds)


def observe(record: Record) -> None:
    for solve in record.solves:
        _solves(solve.solver, solve.algorithm, solve.outcome).inc()
        PAIRS.observe(solve.pairs)
        MEMBERS.observe(solve.members)
        if solve.outcome == "check_failed":
            FAILED_CHECKS.inc()
    for phase, seconds in record.phases.items():
        _BY_PHASE[phase].observe(seconds)


def exposition() -> bytes:
    """The metrics of this process or, with several workers, of all of them."""
    folder = os.environ.get(SHARED_FOLDER)
    if not folder:
        return prometheus.generate_latest()
    for file in Path(folder).glob("gauge_live*.db"):
        process = int(file.stem.rpartition("_")[2])
        if not _is_alive(process):  # its counters stay in the totals, but it has nothing in flight
            with contextlib.suppress(FileNotFoundError):
                file.unlink()
    registry = prometheus.CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return prometheus.generate_latest(registry)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
