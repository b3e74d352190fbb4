"""What clients and proxies really send, byte by byte on a socket."""

import http.client
import json
import socket
import time
from contextlib import ExitStack, contextmanager

import pytest

from service.web.protocol import MOST_HEAD_BYTES
from tests.service.support import encoded, running_server

BODY = b'{"costs": [[7]]}'
POST = b"POST /v1/solve HTTP/1.1\r\nHost: test\r\n"
GET = b"GET /healthz HTTP/1.1\r\nHost: test\r\n"
SIZED = b"Content-Length: %d\r\n\r\n%b" % (len(BODY), BODY)
CHUNKED = b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%b\r\n0\r\n\r\n" % (len(BODY), BODY)
H2C = b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAEAAEAA\r\n"
WEBSOCKET = b"connection: upgrade\r\nupgrade: websocket\r\n"


@pytest.fixture(scope="module")
def impatient():
    with running_server(stall_timeout=0.3) as server:
        yield server


@contextmanager
def connected(server, *pieces):
    with socket.socket() as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.settimeout(60)
        connection.connect(("127.0.0.1", server.port))
        for piece in pieces:
            connection.sendall(piece)
        yield connection


def answers_on(connection):
    """The status and the document of each answer, until the server hangs up."""
    with connection.makefile("rb") as stream:
        while line := stream.readline():
            length = int(http.client.parse_headers(stream).get("Content-Length", 0))
            yield int(line.split()[1]), json.loads(stream.read(length) or b"{}")


def endings(server, *pieces):
    with connected(server, *pieces) as connection:
        return [(status, document.get("code")) for status, document in answers_on(connection)]


@pytest.mark.parametrize("offer", [H2C, WEBSOCKET])
@pytest.mark.parametrize("body", [SIZED, CHUNKED])
@pytest.mark.parametrize("step", [1, 1000])
def test_an_offer_to_upgrade_is_ignored(server, offer, body, step):
    stream = (POST + offer + body) * 2 + GET + offer + b"Connection: close\r\n\r\n"
    with connected(server, *(stream[at : at + step] for at in range(0, len(stream), step))) as connection:
        answers = [(status, document.get("objective")) for status, document in answers_on(connection)]
    assert answers == [(200, 7), (200, 7), (200, None)]


def test_an_offer_to_upgrade_may_wait_to_be_told_to_continue(server):
    with connected(server, POST + H2C + b"Expect: 100-continue\r\n" + SIZED.removesuffix(BODY)) as connection:
        answers = answers_on(connection)
        assert next(answers)[0] == 100
        connection.sendall(BODY)
        assert next(answers)[1]["objective"] == 7


@pytest.mark.parametrize(
    "sent",
    [
        GET + b"Cookie: " + b"a" * MOST_HEAD_BYTES + b"\r\n\r\n",
        GET + b"Cookie: " + b"a" * (4 << 20),
        GET + b"A: b\r\n" * 20_000,
        b"GET /" + b"a" * (1 << 20),
        POST + CHUNKED[:-2] + b"Trailer: " + b"a" * (1 << 20),
    ],
    ids=["whole", "one field", "many fields", "target", "trailer"],
)
def test_a_large_head_gets_431(server, sent):
    assert endings(server, sent) == [(431, "head_too_large")]


def test_the_limit_is_on_each_head_alone(server):
    large = POST + b"Cookie: " + b"a" * (MOST_HEAD_BYTES - 200) + b"\r\n"
    assert endings(server, (large + SIZED) * 3 + large + b"Connection: close\r\n" + SIZED) == [(200, None)] * 4


@pytest.mark.parametrize(
    "sent",
    [
        b"\x16\x03\x01\x02\x00\x01\x00",
        b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n",
        b"CONNECT test:80 HTTP/1.1\r\n\r\n",
        POST + b"Content-Length: 5\r\n" + CHUNKED,
        POST + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n",
        b"GET /\xff HTTP/1.1\r\n\r\n",
    ],
)
def test_what_is_not_http_gets_a_problem_document(server, sent):
    assert endings(server, sent) == [(400, "bad_request")]


def test_nonsense_after_a_request_does_not_take_its_answer(server):
    assert endings(server, POST + SIZED + b"nonsense\r\n\r\n") == [(200, None)]


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (b"", []),
        (POST, [(408, "head_timeout")]),
        (POST + SIZED + b"PO", [(200, None), (408, "head_timeout")]),
    ],
)
def test_a_stalled_head_is_ended(impatient, sent, expected):
    assert endings(impatient, sent) == expected


@pytest.mark.parametrize("start", [GET + b"Cookie: ", b"POST /nowhere HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"])
def test_a_trickle_that_no_route_reads_is_cut_off(impatient, start):
    with connected(impatient, start) as connection, pytest.raises(ConnectionError):
        for _ in range(3000):
            connection.sendall(b"a")
            time.sleep(0.02)


def test_a_connection_may_idle_between_requests(impatient):
    with connected(impatient, POST + SIZED) as connection:
        answers = answers_on(connection)
        assert next(answers)[0] == 200
        time.sleep(0.5)
        connection.sendall(POST + SIZED)
        assert next(answers)[0] == 200


@pytest.mark.parametrize("path", ["/openapi.json", "/", "/docs", "/static/base.css"])
def test_what_a_client_holds_already_is_not_sent_again(server, impatient, path):
    tag = server.client.get(path).headers["ETag"]
    for held in (tag, f'"other", W/{tag}', "*"):
        response = impatient.client.get(path, headers={"If-None-Match": held})
        assert (response.status_code, response.content, response.headers["ETag"]) == (304, b"", tag)
    assert server.client.get(path, headers={"If-None-Match": '"other"'}).status_code == 200
    assert server.client.head(path).headers["ETag"] == tag != server.client.get("/static/logo.svg").headers["ETag"]


def test_clients_that_never_read_do_not_hold_up_the_stop(impatient):
    """It comes last, since it stops the server."""
    everyone = {"worker_defaults": {"max": None}, "task_defaults": {"max": None}}
    with ExitStack() as stack:
        for count, repeats in ((20_000, 10), (300_000, 1)):
            body = encoded({"edges": [{"worker": 0, "task": 0, "max": count}], **everyone})
            request = POST + b"Content-Length: %d\r\n\r\n%b" % (len(body), body)
            assert stack.enter_context(connected(impatient, request * repeats)).recv(12) == b"HTTP/1.1 200"
        impatient.process.terminate()
        assert impatient.process.wait(60) == 0
