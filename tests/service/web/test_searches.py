"""Searches on a real server: their lane, how they are stopped, and what the metrics say of them."""

from contextlib import ExitStack

import numpy as np
import pytest

from tests.service.support import encoded, metric, running_server, wait_for
from tests.service.web.test_pressure import QUICK, sent, status_on

SMALL_LANE_THREADS = 15


def hours(workers=10, tasks=100, **fields):
    """A generalized assignment whose cheap pairs take the most hours. At the default size, a proof takes hours."""
    rng = np.random.default_rng(0)
    needed = rng.integers(1, 101, (workers, tasks))
    members = [{"id": at, "max_hours": int(0.8 * row.sum() / workers)} for at, row in enumerate(needed)]
    costs = 111 - needed + rng.integers(-10, 11, needed.shape)
    return encoded({"costs": costs.tolist(), "hours": needed.tolist(), "workers": members, "time_limit": 300, **fields})


@pytest.fixture(scope="module")
def one_place():
    with running_server(threads=1, max_searches=1, max_queue=SMALL_LANE_THREADS) as server:
        yield server


def test_the_metrics_tell_how_searches_ended_and_their_gaps(one_place):
    assert one_place.client.post("/v1/solve", content=hours(2, 6)).json()["status"] == "optimal"
    assert one_place.client.post("/v1/solve", content=hours(max_gap=0.5)).json()["status"] == "feasible"
    assert [metric(one_place, "searches_total", ending=each) for each in ("optimal", "feasible")] == [1, 1]
    assert [metric(one_place, "search_gap_bucket", le=each) for each in ("0.0", "1.0")] == [1, 2]


def test_searches_hold_no_thread_of_small_requests_and_stop_when_their_clients_leave(one_place):
    with ExitStack() as stack:
        stack.enter_context(sent(one_place, hours(), "/v1/solve"))
        wait_for(lambda: metric(one_place, "searching") == 1)
        assert one_place.client.post("/v1/solve", content=hours(time_limit=0.3)).status_code == 504  # in the queue
        for _ in range(SMALL_LANE_THREADS):
            stack.enter_context(sent(one_place, hours(), "/v1/solve"))
        wait_for(lambda: metric(one_place, "queued", lane="search") == SMALL_LANE_THREADS)
        assert one_place.client.post("/v1/solve", json=QUICK).status_code == 200
        with sent(one_place, hours(), "/v1/solve") as refused:
            assert status_on(refused) == 503
    wait_for(lambda: metric(one_place, "searches_total", ending="client_left") == SMALL_LANE_THREADS + 1)
    assert metric(one_place, "in_flight") == metric(one_place, "searching") == 0
