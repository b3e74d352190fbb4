"""Deadlines, overload, limits and shutdown, against real server processes.

Each test waits for a state and none measures a time. `benchmarks/pressure.py` measures how quickly these happen.
"""

import gzip
import json
import socket
import sys
import urllib.error
import urllib.request
from contextlib import ExitStack, contextmanager

import pytest

from tests.service.support import encoded, metric, running_server, wait_for

QUICK = {"costs": [[1]]}


def endless(seconds=300, padding=100_000):
    """Questions that would run for minutes. The padding puts it in the lane for medium bodies."""
    side = 60
    costs = [[(row * column) % 101 for column in range(side)] for row in range(side)]
    questions = [{"ask": "next_best", "count": 100}] * 50
    return encoded({"instance": {"costs": costs, "time_limit": seconds}, "questions": questions}) + b" " * padding


@contextmanager
def sent(server, body, path="/v1/explain", length=None):
    """A connection on which a request has been written. Leaving the block hangs up."""
    with socket.create_connection(("127.0.0.1", server.port), timeout=120) as connection:
        head = f"POST {path} HTTP/1.1\r\nHost: test\r\nContent-Length: {length or len(body)}\r\n\r\n"
        connection.sendall(head.encode() + body)
        yield connection


def status_on(connection):
    return int(connection.recv(4096).split()[1])


@pytest.fixture(scope="module")
def narrow():
    limits = {"max_queue": 1, "max_body_bytes": 4 << 20, "max_memory_bytes": 64 << 20, "max_time_limit": 200}
    with running_server(threads=1, stall_timeout=1, **limits) as server:
        yield server


@pytest.fixture
def idle(narrow):
    yield narrow
    wait_for(lambda: metric(narrow, "in_flight") == metric(narrow, "memory_reserved_bytes") == 0)


def test_a_time_limit_stops_the_work(idle):
    response = idle.client.post("/v1/explain", content=endless(seconds=0.2))
    assert (response.status_code, response.json()["code"]) == (504, "time_limit_exceeded")


def test_a_time_limit_is_cut_to_the_maximum(idle):
    assert "maximum of 200 s" in idle.client.post("/v1/solve", json=QUICK | {"time_limit": 1e9}).json()["warnings"][0]


def test_a_disconnect_stops_the_work(idle):
    with sent(idle, endless()):
        wait_for(lambda: metric(idle, "in_flight") == 1)
    wait_for(lambda: metric(idle, "requests_total", route="/v1/explain", status="499") >= 1)


def test_a_quick_request_passes_small_bodies_with_long_work(idle):
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(sent(idle, endless(padding=0)))
        wait_for(lambda: metric(idle, "in_flight") == 3)
        assert idle.client.post("/v1/solve", json=QUICK).status_code == 200
        assert metric(idle, "in_flight") == 3


def test_a_busy_lane_queues_then_refuses_and_small_requests_pass(idle):
    medium = encoded(QUICK | {"time_limit": 0.1}) + b" " * 100_000
    with sent(idle, endless()):
        wait_for(lambda: metric(idle, "in_flight") == 1)
        wait_for(lambda: idle.client.post("/v1/solve", content=medium).status_code == 504)  # it ran out in the queue
        with sent(idle, endless()):
            wait_for(lambda: metric(idle, "queued", lane="medium") == 1)
            refused = idle.client.post("/v1/solve", content=medium)
            assert (refused.status_code, refused.json()["code"], refused.headers["Retry-After"]) == (
                503,
                "overloaded",
                "1",
            )
            assert idle.client.post("/v1/solve", json=QUICK).status_code == 200
            assert idle.client.get("/healthz").status_code == 200


def test_memory_in_flight_is_bounded():
    with running_server(max_memory_bytes=8 << 20, stall_timeout=100) as server:
        body = encoded({"costs": [[1]]}) + b" " * (1 << 20)
        with sent(server, b" " * (7 << 20), "/v1/solve", length=8 << 20):
            wait_for(lambda: metric(server, "memory_reserved_bytes") > 6 << 20)
            assert server.client.post("/v1/solve", content=body).status_code == 503
            assert server.client.post("/v1/solve", json=QUICK).status_code == 200
        wait_for(lambda: server.client.post("/v1/solve", content=body).status_code == 200)


def test_uploads_hold_no_place_in_a_lane(server):
    with ExitStack() as stack:
        for _ in range(300):
            stack.enter_context(sent(server, b"{", "/v1/solve", length=20))
        wait_for(lambda: metric(server, "in_flight") == 300)
        assert server.client.post("/v1/solve", json=QUICK).status_code == 200
        assert (metric(server, "in_flight"), metric(server, "queued", lane="small")) == (300, 0)
    wait_for(lambda: metric(server, "in_flight") == 0)


def test_a_stalled_upload_times_out(idle):
    with sent(idle, b'{"costs":', "/v1/solve", length=100) as connection:
        assert status_on(connection) == 408


def test_a_body_past_the_limit_is_refused_however_it_comes(idle):
    with sent(idle, b"", "/v1/solve", length=1 << 40) as connection:
        assert status_on(connection) == 413
    assert idle.client.post("/v1/solve", content=(b" " * (1 << 20) for _ in range(20))).status_code == 413
    assert idle.client.post("/v1/solve", content=gzip.compress(b" " * (20 << 20))).status_code == 413
    with pytest.raises(urllib.error.HTTPError) as caught:  # this client reads only after it has sent everything
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{idle.url}/v1/solve", b" " * (30 << 20))
    with caught.value as response:
        assert json.load(response)["setting"] == "MATCHPROOF_MAX_BODY_BYTES"


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_under_a_memory_cap_requests_are_refused_and_the_server_lives(server):
    everyone = {"worker_defaults": {"max": None}, "task_defaults": {"max": None}}
    bodies = {
        "solve": [
            gzip.compress(b'{"previous": [' + b"[]," * (20 << 20) + b"[]]}", 1),
            gzip.compress(
                b'{"costs": ['
                + (b"[" + b"1," * 4799 + b"1],") * 4799
                + b"["
                + b"1," * 4799
                + b'1]], "algorithm": "flow"}',
                1,
            ),
            encoded({"edges": [{"worker": 0, "task": 0, "max": 10**10}], **everyone}),
            encoded({"costs": [[1] * 500] * 500, "quotas": [{"id": at} for at in range(5000)]}),
        ],
        "verify": [
            encoded(
                {"instance": {"costs": [[1] * 500] * 500, "quotas": [{"id": at} for at in range(5000)]}, "answer": {}}
            )
        ],
    }
    with running_server(prefix=["prlimit", f"--as={5 << 29}"], threads=2) as capped:
        for route, each in bodies.items():
            assert [capped.client.post(f"/v1/{route}", content=body).status_code for body in each] == [413] * len(each)
        assert capped.client.post("/v1/solve", json=QUICK).status_code == 200


def test_sigterm_turns_readiness_off_and_finishes_accepted_requests():
    body = encoded(QUICK)
    with running_server(stall_timeout=100) as server, sent(server, body[:5], "/v1/solve", len(body)) as accepted:
        wait_for(lambda: metric(server, "in_flight") == 1)
        server.process.terminate()
        wait_for(lambda: server.client.get("/readyz").status_code == 503)
        refused = server.client.post("/v1/solve", json=QUICK)
        assert (refused.json()["code"], refused.headers["Connection"]) == ("draining", "close")
        assert server.client.get("/healthz").status_code == 200
        accepted.sendall(body[5:])
        assert status_on(accepted) == 200
        assert server.process.wait(60) == 0
