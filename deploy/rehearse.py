"""Runs the proxy's and Prometheus's own files, unchanged, against real replicas and without Docker.

    sudo .venv/bin/python deploy/rehearse.py [COMMAND THAT STARTS A REPLICA]

It needs Linux, nginx, prometheus, promtool and iproute2. Everything happens in a private network namespace that has
only loopback, where a small name server stands in for Docker's. It takes about two minutes.
"""

import ctypes
import http.client
import io
import json
import os
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
import xlsxwriter

DEPLOY = Path(__file__).resolve().parent
EXAMPLES, SEARCH = DEPLOY.parent / "examples", "branch-and-price"
PROXY, PROMETHEUS, NAME_SERVER = ("127.0.0.1", 8080), ("127.0.0.1", 9090), ("127.0.0.11", 53)
REPLICA_PORT = 8000
CLIENTS, MOST_REQUESTS_EACH, MOST_LOAD_SECONDS = 8, 20_000, 240
STEP_SECONDS = 6  # of load before and after each mishap
CLONE_NEWNS, CLONE_NEWNET = 0x20000, 0x40000000


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


def ask(address: tuple[str, int], path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> Reply:
    with closing(http.client.HTTPConnection(*address, timeout=60)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())


def confirm(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def await_that(condition: Callable[[], object], claim: str, seconds: float = 30) -> None:
    give_up, holds = time.monotonic() + seconds, None
    while not holds and time.monotonic() < give_up:
        time.sleep(0.1)
        with suppress(ConnectionError):
            holds = condition()
    confirm(holds, claim)


def isolate(folder: Path) -> None:
    """Gives this process and its children a network of their own, with NAME_SERVER as their resolver."""
    if ctypes.CDLL(None).unshare(CLONE_NEWNS | CLONE_NEWNET):
        raise SystemExit("Cannot make a private network namespace. Run this as root.")
    (folder / "resolv.conf").write_text(f"nameserver {NAME_SERVER[0]}\n")
    subprocess.run(["mount", "--make-rprivate", "/"], check=True)
    subprocess.run(["mount", "--bind", folder / "resolv.conf", "/etc/resolv.conf"], check=True)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)


class Stage:
    """Does what Docker would: runs processes, and answers to the name `matchproof` with the replicas' addresses."""

    def __init__(self, stack: ExitStack, replica_command: Sequence[str]) -> None:
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)  # nginx's workers are not root
        self.replicas: dict[str, subprocess.Popen[bytes]] = {}  # by address
        self._stack, self._replica_command = stack, replica_command
        stack.push(self._show_logs_on_failure)
        isolate(self.folder)
        listener = socket.socket(type=socket.SOCK_DGRAM)
        listener.bind(NAME_SERVER)
        threading.Thread(target=self._serve_names, args=(listener,), daemon=True).start()

    def start(self, name: str, *command: str | Path, **variables: str) -> subprocess.Popen[bytes]:
        log = self._stack.enter_context((self.folder / f"{name}.log").open("ab"))
        process = subprocess.Popen(command, env=os.environ | variables, stdout=log, stderr=log)
        self._stack.enter_context(process)
        self._stack.callback(process.terminate)
        return process

    def add_replica(self, address: str) -> None:
        process = self.start(address, *self._replica_command, MATCHPROOF_HOST=address)
        self.replicas[address] = process
        await_that(lambda: ask((address, REPLICA_PORT), "/readyz").status == 200, f"{address} is ready", seconds=300)

    def remove_replica(self, address: str, ending: Callable[[subprocess.Popen[bytes]], None]) -> None:
        ending(self.replicas[address])
        self.replicas[address].wait(60)
        del self.replicas[address]

    def proxy_log(self) -> list[dict[str, Any]]:
        lines = (self.folder / "nginx.log").read_text().splitlines()
        return [json.loads(line) for line in lines if line.startswith("{")]

    def _show_logs_on_failure(self, failure: type[BaseException] | None, *_: object) -> None:
        for log in sorted(self.folder.glob("*.log")) if failure else ():
            print(f"--- {log.stem}", *log.read_text().splitlines()[-5:], sep="\n", file=sys.stderr)

    def _serve_names(self, listener: socket.socket) -> None:
        while True:
            query, client = listener.recvfrom(512)
            question = query[12 : query.index(0, 12) + 5]
            addresses = list(self.replicas) if question == b"\x0amatchproof\0\0\1\0\1" else []
            header = query[:2] + struct.pack("!5H", 0x8180, 1, len(addresses), 0, 0)
            records = [struct.pack("!3HIH", 0xC00C, 1, 1, 600, 4) + socket.inet_aton(each) for each in addresses]
            listener.sendto(header + question + b"".join(records), client)


@contextmanager
def lossless_load() -> Iterator[None]:
    """Clients that never retry post for as long as the block lasts. Each answer must repeat the first one's bytes."""
    matrices = ([[(row * col * 7919 + row) % 1009 for col in range(n)] for row in range(n)] for n in (5, 50, 600))
    bodies = [json.dumps({"costs": costs}).encode() for costs in matrices]
    answers = [ask(PROXY, "/v1/solve", body).body for body in bodies]
    confirm(all(json.loads(answer)["status"] == "optimal" for answer in answers), "the proxy passes requests on")
    done, give_up = threading.Event(), time.monotonic() + MOST_LOAD_SECONDS

    def client() -> list[bool]:
        successes: list[bool] = []
        while not done.is_set() and len(successes) < MOST_REQUESTS_EACH and time.monotonic() < give_up:
            at = len(successes) % len(bodies)
            successes.append(ask(PROXY, "/v1/solve", bodies[at]).body == answers[at])
        return successes

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(client) for _ in range(CLIENTS)]
        try:
            yield
        finally:
            done.set()
    successes = [success for each in clients for success in each.result()]
    confirm(all(successes), f"{sum(successes):,} of {len(successes):,} requests got the right answer")


def query(expression: str) -> list[dict[str, Any]]:
    reply = ask(PROMETHEUS, "/api/v1/query?" + urlencode({"query": expression}))
    return json.loads(reply.body)["data"]["result"] if reply.status == 200 else []


def await_discovery(stage: Stage) -> None:
    def found() -> set[str]:
        return {series["metric"]["instance"].partition(":")[0] for series in query("up == 1")}

    await_that(lambda: found() == set(stage.replicas), f"Prometheus scrapes {' and '.join(stage.replicas)}")


def rehearse_mishaps(stage: Stage) -> None:
    with lossless_load():
        time.sleep(STEP_SECONDS)
        stage.remove_replica("127.0.0.2", subprocess.Popen.kill)
        stage.add_replica("127.0.0.4")
        await_discovery(stage)
        time.sleep(STEP_SECONDS)
        stage.remove_replica("127.0.0.3", subprocess.Popen.terminate)
        time.sleep(STEP_SECONDS)
    retried = [line["replicas"] for line in stage.proxy_log() if "," in line["replicas"]]
    for address, fate in (("127.0.0.2", "killed"), ("127.0.0.3", "drained")):
        count = sum(replicas.startswith(address) for replicas in retried)
        confirm(count, f"{count} requests moved on from the {fate} replica")


def check_bodies() -> None:
    def solved(path: str, body: bytes) -> Any:
        answer = json.loads(ask(PROXY, path, body).body)
        return answer.get("status") == "optimal" and answer

    confirm(solved("/v1/solve", (EXAMPLES / "term.json").read_bytes())["algorithm"] == SEARCH, "a term is searched")
    workbook, matrix = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(workbook) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["", "weld", "paint"], ["Ana", 4, 1], ["Bo", 2, 3]]):
            sheet.write_row(at, 0, row)
    confirm(solved("/v1/solve?values=costs", workbook.getvalue())["objective"] == 3, "a workbook is solved")
    plan = ask(PROXY, "/v1/solve?values=costs&format=xlsx", workbook.getvalue())
    confirm(b"Ana" in zipfile.ZipFile(io.BytesIO(plan.body)).read("xl/sharedStrings.xml"), "a workbook comes back")
    np.save(matrix, np.eye(1000))
    confirm(solved("/v1/solve?maximize=true", matrix.getvalue())["objective"] == 1000, "a .npy file of 8 MB is solved")


def long_search(seconds: float) -> bytes:
    hours = np.random.default_rng(0).integers(1, 101, (10, 100))
    workers = [{"id": at, "max_hours": 400} for at in range(len(hours))]
    costs = 111 - hours + np.random.default_rng(1).integers(-10, 11, hours.shape)
    instance = {"costs": costs.tolist(), "hours": hours.tolist(), "workers": workers, "time_limit": seconds}
    return json.dumps(instance).encode()


def check_searches(stage: Stage) -> None:
    (address,) = stage.replicas

    def is_searching() -> bool:
        return b"matchproof_searching 1" in ask((address, REPLICA_PORT), "/metrics").body

    reply = ask(PROXY, "/v1/solve", long_search(15))
    confirm(reply.status == 200, "a search outlasts the proxy's time-outs for stalls")
    with closing(http.client.HTTPConnection(*PROXY)) as connection:
        connection.request("POST", "/v1/solve", long_search(300))
        await_that(is_searching, "a search runs")
    await_that(lambda: not is_searching(), "it stops when its client leaves the proxy", seconds=2)


def check_monitoring() -> None:
    dashboard = json.loads((DEPLOY / "grafana/dashboards/matchproof.json").read_text())
    for panel in dashboard["panels"]:
        expressions = (each["expr"].replace("$__rate_interval", "1m") for each in panel["targets"])
        results = [query(expression.replace("$__range", "30m")) for expression in expressions]
        has_data = all(any(series["value"][1] != "NaN" for series in result) for result in results)
        confirm(has_data, f"every query of the panel {panel['title']!r} has data")
    (group,) = json.loads(ask(PROMETHEUS, "/api/v1/rules").body)["data"]["groups"]
    quiet = all(rule["health"] == "ok" and rule["state"] != "firing" for rule in group["rules"])
    confirm(quiet, f"{len(group['rules'])} alert rules run, and none fires")


def check_refusals(stage: Stage) -> None:
    def refused(reply: Reply, status: int, code: str, what: str) -> None:
        is_problem = reply.headers["Content-Type"] == "application/problem+json" and reply.headers["X-Request-Id"]
        confirm(is_problem and (reply.status, json.loads(reply.body)["code"]) == (status, code), f"{what}: {status}")

    for path in ("/metrics", "//metrics", "/%6detrics?a", "/problems/too-large"):
        refused(ask(PROXY, path), 404, "not_found", path)
    refused(ask(PROXY, "/v1/solve", b'{"costs": [[1], [2, 3]]}'), 422, "invalid_instance", "a ragged matrix")
    refused(ask(PROXY, "/v1/solve", b"", {"Content-Length": str(2**28 + 1)}), 413, "limit_exceeded", "a huge body")
    refused(ask(PROXY, "/", None, {"Cookie": "a" * 70_000}), 431, "head_too_large", "a huge header")
    refused(ask(PROXY, "/?" + "a" * 70_000), 431, "head_too_large", "a huge query")
    confirm(ask(PROXY, "/?" + "a" * 60_000).status == 200, "a long query passes")
    confirm(ask(PROXY, "/", None, {"X-Request-Id": "mine"}).headers["X-Request-Id"] == "mine", "a request keeps its id")
    stage.remove_replica("127.0.0.4", subprocess.Popen.terminate)
    refused(ask(PROXY, "/v1/solve", b"{}"), 503, "no_replica", "no replica left")


def rehearse(replica_command: Sequence[str]) -> None:
    subprocess.run(["promtool", "test", "rules", DEPLOY / "prometheus/alerts.test.yml"], check=True)
    with ExitStack() as stack:
        stage = Stage(stack, replica_command)
        stage.start("nginx", "nginx", "-p", stage.folder, "-e", "stderr", "-c", DEPLOY / "nginx/nginx.conf")
        flags = f"--config.file={DEPLOY}/prometheus/prometheus.yml", f"--storage.tsdb.path={stage.folder}/series"
        stage.start("prometheus", "prometheus", *flags, "--web.listen-address={}:{}".format(*PROMETHEUS))
        stage.add_replica("127.0.0.2")
        stage.add_replica("127.0.0.3")
        await_discovery(stage)
        check_bodies()
        rehearse_mishaps(stage)
        check_searches(stage)
        check_monitoring()
        check_refusals(stage)


if __name__ == "__main__":
    rehearse(sys.argv[1:] or [sys.executable, "-m", "service.cli", "serve"])
