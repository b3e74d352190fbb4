"""Workers that die, and supervisors that are killed."""

import json
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest

from service.web import metric_files
from tests.service.support import metric, running_server, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

QUICK = {"costs": [[7]]}
CLIENTS = 3


def events(server, name):
    return [line for line in map(json.loads, server.log().splitlines()) if line["event"] == name]


def solved(server):
    return metric(server, "requests_total", route="/v1/solve", status="200")


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_a_crash_under_load_fails_only_the_requests_in_that_worker(tmp_path, monkeypatch):
    done, answers = threading.Event(), []

    def post_until_done():
        with httpx.Client(base_url=server.url, timeout=120, trust_env=False, verify=False) as client:
            while not done.wait(0.02):
                try:
                    answers.append(client.post("/v1/solve", json=QUICK).json()["objective"])
                except (httpx.ReadError, httpx.WriteError, httpx.RemoteProtocolError):  # but no connection is refused
                    answers.append(None)

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with running_server(prefix=["prlimit", "--core=0"]) as server, ThreadPoolExecutor(CLIENTS) as pool:
        server.client.headers["Connection"] = "close"
        server.client.post("/v1/batch")
        clients = [pool.submit(post_until_done) for _ in range(CLIENTS)]
        try:
            before = wait_for(lambda: solved(server) > 10 and solved(server))
            files = sorted(tmp_path.rglob("*"))
            os.kill(events(server, "ready")[0]["pid"], signal.SIGSEGV)
            (death,) = wait_for(lambda: events(server, "worker_died"))
            assert solved(server) >= before
            wait_for(lambda: len(events(server, "ready")) == 2 and solved(server) > before + 10)
        finally:
            done.set()
        assert [client.exception() for client in clients] == [None] * CLIENTS
        assert set(answers) <= {7, None} and answers.count(None) <= CLIENTS
        assert death["exit_code"] == -signal.SIGSEGV and "Segmentation fault" in death["trace"][0]
        assert metric(server, "requests_total", route="/v1/batch", status="400") == 1
        assert metric(server, "worker_restarts_total") == 1
        assert "process_resident_memory_bytes" in server.client.get("/metrics").text
        assert sorted(tmp_path.rglob("*")) == files
    assert not list(tmp_path.iterdir())


def test_workers_share_their_metrics_and_end_with_a_killed_supervisor(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with running_server("--workers", "2") as server:
        server.client.headers["Connection"] = "close"
        server.client.get("/healthz")  # which ends the connection that was open to one worker
        wait_for(lambda: len(events(server, "ready")) == 2)
        workers = [line["pid"] for line in events(server, "ready")]
        for paused in workers:
            os.kill(paused, signal.SIGSTOP)
            assert server.client.post("/v1/solve", json=QUICK).status_code == 200
            os.kill(paused, signal.SIGCONT)
        wait_for(lambda: solved(server) == 2)
        (folder,) = tmp_path.glob("matchproof-metrics-*")
        with metric_files.shared_folder(1):
            assert folder.exists()
        os.kill(workers[0], signal.SIGSTOP)  # as if stuck in native code
        server.process.kill()
        wait_for(lambda: not any(map(is_running, workers)))
    with metric_files.shared_folder(1):
        assert not folder.exists()
    assert metric_files.FOLDER not in os.environ


def test_without_a_temporary_folder_metrics_stay_in_memory(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with metric_files.shared_folder(1):
        assert metric_files.FOLDER not in os.environ
    assert "metrics_not_shared" in capsys.readouterr().err
