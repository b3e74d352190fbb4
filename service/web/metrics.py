"""Prometheus metrics. No label ever holds a user's text."""

import os
from collections.abc import Iterator
from functools import cache

import prometheus_client as prometheus
from prometheus_client.metrics_core import Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from service.runtime.record import SEARCH, Record, SolveRecord
from service.web.metric_files import FOLDER, INCREMENTS, STARTED

_SECONDS = (0.0001, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300)
_COUNTS = (10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000)
_GAPS = (0, 0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 1)
_ENDINGS = ("optimal", "infeasible", "feasible", "time_limit", "client_left", "refused", "check_failed", "error")

REQUESTS = prometheus.Counter("matchproof_requests", "Requests, by route and status.", ["route", "status"])
REQUEST_SECONDS = prometheus.Histogram(
    "matchproof_request_seconds", "From the first byte of a /v1 request to its answer.", ["route"], buckets=_SECONDS
)
SOLVES = prometheus.Counter("matchproof_solves", "Solves, by how they ended.", ["solver", "algorithm", "outcome"])
PHASE_SECONDS = prometheus.Histogram("matchproof_phase_seconds", "Time in each phase.", ["phase"], buckets=_SECONDS)
PAIRS = prometheus.Histogram("matchproof_instance_pairs", "Pairs or cells in an instance.", buckets=_COUNTS)
MEMBERS = prometheus.Histogram("matchproof_instance_members", "Workers and tasks in an instance.", buckets=_COUNTS)
SEARCHES = prometheus.Counter("matchproof_searches", "Searches, by how they ended.", ["ending"])
SEARCH_GAP = prometheus.Histogram("matchproof_search_gap", "The relative gap of a search's plan.", buckets=_GAPS)
SEARCHING = prometheus.Gauge("matchproof_searching", "Requests with a place to search.", multiprocess_mode="livesum")
FAILED_CHECKS = prometheus.Counter("matchproof_failed_checks", "Answers withheld because their proof failed.")
RESTARTS = prometheus.Counter("matchproof_worker_restarts", "Workers that died and were replaced.")
IN_FLIGHT = prometheus.Gauge("matchproof_in_flight", "Requests queued or running.", multiprocess_mode="livesum")
QUEUED = prometheus.Gauge("matchproof_queued", "Requests waiting for a thread.", ["lane"], multiprocess_mode="livesum")
RESERVED_BYTES = prometheus.Gauge(
    "matchproof_memory_reserved_bytes", "Memory set aside for requests in flight.", multiprocess_mode="livesum"
)
BUDGET_BYTES = prometheus.Gauge(
    "matchproof_memory_budget_bytes", "Memory that requests in flight may take.", multiprocess_mode="livesum"
)

_BY_PHASE = {phase: PHASE_SECONDS.labels(phase) for phase in ("queue", "parse", "solve", "verify", "render")}
_BY_ENDING = {ending: SEARCHES.labels(ending) for ending in _ENDINGS}  # made now, so that a rate sees the first of each
_solves, _requests, _request_seconds = cache(SOLVES.labels), cache(REQUESTS.labels), cache(REQUEST_SECONDS.labels)


def observe_request(route: str, status: int, seconds: float) -> None:
    _requests(route, status).inc()
    if route.startswith("/v1/"):
        _request_seconds(route).observe(seconds)
    INCREMENTS.write_soon()


def observe(record: Record, has_client_left: bool) -> None:
    for solve in record.solves:
        _solves(solve.solver, solve.algorithm, solve.outcome).inc()
        PAIRS.observe(solve.pairs)
        MEMBERS.observe(solve.members)
        if solve.outcome == "check_failed":
            FAILED_CHECKS.inc()
        if solve.algorithm == SEARCH:
            _observe_search(solve, has_client_left)
    for phase, seconds in record.phases.items():
        _BY_PHASE[phase].observe(seconds)


def _observe_search(search: SolveRecord, has_client_left: bool) -> None:
    ending = search.outcome
    if ending in ("stopped", "feasible") and has_client_left:
        ending = "client_left"
    elif search.gap is not None:
        SEARCH_GAP.observe(search.gap)
    _BY_ENDING["time_limit" if ending == "stopped" else ending].inc()


def exposition(workers: int) -> bytes:
    """The metrics of all workers, living or dead."""
    INCREMENTS.write()
    try:
        return prometheus.generate_latest(_AllWorkers(workers) if FOLDER in os.environ else prometheus.REGISTRY)
    except (OSError, ValueError):  # a cleaner of old temporary files has removed the folder
        return prometheus.generate_latest()


class _AllWorkers(Collector):
    """It adds what the library leaves out of shared metrics: when counting began, and a sole worker's process."""

    def __init__(self, workers: int) -> None:
        self._of_process = (prometheus.GC_COLLECTOR, prometheus.PLATFORM_COLLECTOR, prometheus.PROCESS_COLLECTOR)
        self._is_alone = workers == 1

    def collect(self) -> Iterator[Metric]:
        for metric in MultiProcessCollector(None).collect():  # type: ignore[no-untyped-call]
            for labels in [sample.labels for sample in metric.samples if sample.name.endswith(("_total", "_count"))]:
                metric.add_sample(f"{metric.name}_created", labels, STARTED)
            yield metric
        for collector in self._of_process if self._is_alone else ():
            yield from collector.collect()
