"""A service in a process of its own on loopback, and what can be measured of it from outside."""

import http.client
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

import orjson

from benchmarks.instances import Outcome

HOST = "127.0.0.1"
ROOT = Path(__file__).parent.parent
MATCHPROOF = ("service.cli", "serve", "--workers", "1")
PLAIN_SERVICE = ("uvicorn", "benchmarks.plain_service:app", "--no-access-log")
PATIENCE_SECONDS = 300


class Reply(NamedTuple):
    body: bytes
    seconds: float  # from the first byte sent to the last received
    server_timing: str

    def solve_seconds(self) -> float:
        (milliseconds,) = re.findall(r"\bsolve;\s*dur=([\d.]+)", self.server_timing)
        return float(milliseconds) / 1000

    def checked_seconds(self) -> float:
        """The solve and its check."""
        return sum(map(float, re.findall(r"\b(?:solve|verify);\s*dur=([\d.]+)", self.server_timing))) / 1000

    def server_seconds(self) -> float:
        """All phases together."""
        return sum(map(float, re.findall(r"dur=([\d.]+)", self.server_timing))) / 1000

    def outcome(self) -> Outcome:
        answer = orjson.loads(self.body)
        if answer["status"] != "optimal":
            raise RuntimeError(f"the answer's status is {answer['status']}")
        return Outcome(answer["size"], answer["objective"])


@dataclass(frozen=True)
class Server:
    pid: int
    port: int

    def request(self, path: str, body: bytes | None = None) -> Reply:
        with closing(http.client.HTTPConnection(HOST, self.port, timeout=PATIENCE_SECONDS)) as connection:
            start = time.perf_counter()
            connection.request("GET" if body is None else "POST", path, body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            reply = Reply(response.read(), time.perf_counter() - start, response.getheader("Server-Timing", ""))
        if response.status != HTTPStatus.OK:
            raise ConnectionError(f"{path} gave {response.status}: {reply.body[:1000]!r}")
        return reply

    def solve_with_peak(self, body: bytes) -> tuple[Reply, int]:
        """The reply, and how many bytes the resident memory rose above its level before. Linux only."""
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")  # resets the peak
        idle = self._memory("VmRSS")
        reply = self.request("/v1/solve", body)
        return reply, self._memory("VmHWM") - idle

    def _memory(self, field: str) -> int:
        (kibibytes,) = re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())
        return int(kibibytes) * 1024


@contextmanager
def serving(command: Sequence[str]) -> Iterator[Server]:
    """Runs `python -m` with this command on a free port, from when it is ready until the block ends."""
    port = _free_port()
    arguments = [sys.executable, "-m", *command, "--host", HOST, "--port", str(port)]
    with tempfile.TemporaryFile() as log, subprocess.Popen(arguments, cwd=ROOT, stdout=log, stderr=log) as process:
        try:
            server = Server(process.pid, port)
            if not _becomes_ready(server, process):
                log.seek(0)
                raise RuntimeError(f"{command[0]} did not start:\n{log.read().decode(errors='replace')}")
            yield Server(_worker_of(process.pid), port)
        finally:
            process.terminate()


def _worker_of(pid: int) -> int:
    """The process that does the work: a supervisor's child, or else the process itself."""
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/task/{pid}/children").read_text().split()[0])
    return pid


def _free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return int(listener.getsockname()[1])


def _becomes_ready(server: Server, process: subprocess.Popen[bytes]) -> bool:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(ConnectionError):
            server.request("/readyz")
            return True
        time.sleep(0.1)
    return False
