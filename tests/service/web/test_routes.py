"""The HTTP surface of a real server."""

import gzip
import json

import pytest

from tests.service.support import metric, running_server, wait_for

BODY = b'{"workers": ["secret-name"], "costs": [[1, 2]]}'


@pytest.mark.parametrize(
    "headers",
    [{}, {"Content-Type": "application/x-www-form-urlencoded"}, {"Content-Type": "text/plain; charset=utf-16"}],
)
def test_any_content_type_gives_the_same_bytes(server, headers):
    clean = server.client.post("/v1/solve", content=BODY, headers={"Content-Type": "application/json"})
    assert server.client.post("/v1/solve", content=BODY, headers=headers).content == clean.content
    zipped = headers | {"Content-Encoding": "gzip"}
    assert server.client.post("/v1/solve", content=iter([gzip.compress(BODY)]), headers=zipped).content == clean.content


def test_times_are_in_a_header(server):
    timing = server.client.post("/v1/solve", content=BODY).headers["Server-Timing"]
    assert [part.split(";dur=")[0] for part in timing.split(", ")] == ["queue", "parse", "solve", "verify", "render"]


@pytest.mark.parametrize(
    ("method", "path", "headers", "status", "code"),
    [
        ("POST", "/v1/solv", {}, 404, "not_found"),
        ("GET", "/v1/solve", {}, 405, "method_not_allowed"),
        ("POST", "/v1/solve", {"Content-Encoding": "br"}, 415, "unsupported_encoding"),
        ("POST", "/v1/solve", {"Content-Encoding": "gzip"}, 400, "invalid_gzip"),
        ("POST", "/v1/solve/pairing", {}, 422, "invalid_instance"),
        ("POST", "/v1/solve/professor-course", {}, 422, "invalid_instance"),
    ],
)
def test_every_refusal_is_a_problem_document(server, method, path, headers, status, code):
    response = server.client.request(method, path, content=BODY, headers=headers)
    assert response.headers["Content-Type"] == "application/problem+json"
    assert (response.status_code, response.json()["status"], response.json()["code"]) == (status, status, code)


def test_metrics_count_requests_solves_and_phases(server):
    series = [
        ("requests_total", {"route": "/v1/solve", "status": "200"}),
        ("requests_total", {"route": "other", "status": "404"}),
        ("solves_total", {"solver": "weighted", "algorithm": "hungarian", "outcome": "optimal"}),
        ("phase_seconds_count", {"phase": "solve"}),
        ("instance_pairs_count", {}),
    ]
    before = [metric(server, name, **labels) for name, labels in series]
    server.client.post("/v1/solve", content=BODY)
    server.client.get("/secret-path")
    assert [metric(server, name, **labels) - 1 for name, labels in series] == before
    assert metric(server, "in_flight") == metric(server, "failed_checks_total") == 0
    assert "secret" not in server.client.get("/metrics").text


def test_logs_are_json_with_an_id_and_no_payload(server):
    mine = server.client.post("/v1/solve", content=BODY[:-3], headers={"X-Request-ID": "trace-1"})
    unsafe = server.client.post("/v1/solve?secret-query", content=BODY, headers={"X-Request-ID": '"secret" <id>'})
    assert mine.headers["X-Request-ID"] == "trace-1"
    wait_for(lambda: unsafe.headers["X-Request-ID"] in server.log())
    lines = [json.loads(line) for line in server.log().splitlines()]
    assert [(line["route"], line["status"]) for line in lines if line.get("request_id") == "trace-1"] == [
        ("/v1/solve", 400)
    ]
    assert "secret" not in server.log()


def test_api_keys_guard_only_the_v1_routes():
    with running_server(api_keys="first, second") as guarded:

        def status(authorization):
            return guarded.client.post("/v1/solve", content=BODY, headers={"Authorization": authorization}).status_code

        assert [status(each) for each in ("Bearer first", "bearer second")] == [200, 200]
        assert {
            status(each) for each in ("", "Bearer", "Bearer firs", "Basic first", "first", "Bearer first,second")
        } == {401}
        assert guarded.client.post("/v1/batch").headers["WWW-Authenticate"] == "Bearer"
        assert {guarded.client.get(path).status_code for path in ("/", "/docs", "/healthz", "/metrics")} == {200}


def test_a_long_body_arrives_whole(server):
    body = b'{"costs": [[1, 2],' + b" " * 2**24 + b"[3, 9]]}"
    assert server.client.post("/v1/solve", content=body).json()["objective"] == 5
