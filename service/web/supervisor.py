"""The process that `matchproof serve` is: it listens, and keeps workers running.

It does no other work, so nothing that a request does can bring it down. While a worker is being replaced, new
connections wait in the socket's backlog.
"""

import multiprocessing
import signal
import socket
import sys
import time
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from service.runtime import logs
from service.runtime.settings import Settings
from service.web import metric_files, worker

_TICK = 0.1
_MOST_SILENT_TICKS = 300  # ticks and not seconds, so that a machine that wakes from sleep kills no worker
_LEAST_SECONDS_BETWEEN_STARTS = 1
_MOST_LAST_BYTES = 4000
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")  # a fork starts sooner
_CANNOT_LISTEN, _INTERNAL_ERROR = 2, 4


def serve(settings: Settings) -> int:
    """Returns the command's exit code."""
    try:
        sockets = _listen(settings.host, settings.port)
    except OSError as error:
        logs.log("error", "cannot_listen", message=f"{settings.host}, port {settings.port}: {error}")
        return _CANNOT_LISTEN
    with metric_files.shared_folder(settings.workers):
        return _Supervisor(settings, sockets).run()


def _listen(host: str, port: int) -> list[socket.socket]:
    """On each address of the host, but for those of a family that this machine has turned off."""
    found = socket.getaddrinfo(host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    addresses = dict.fromkeys((family, address) for family, *_, address in found)
    has_ipv6, sockets = _has_ipv6(), []
    for family, address in [each for each in addresses if each[0] == socket.AF_INET or has_ipv6] or addresses:
        both = host == "::" and socket.has_dualstack_ipv6()
        sockets.append(socket.create_server(address, family=family, backlog=worker.BACKLOG, dualstack_ipv6=both))
        sockets[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # which connections inherit
        name, number = sockets[-1].getsockname()[:2]
        logs.log("info", "listening", url=f"http://[{name}]:{number}" if ":" in name else f"http://{name}:{number}")
    return sockets


def _has_ipv6() -> bool:
    with suppress(OSError), socket.socket(socket.AF_INET6) as probe:
        probe.bind(("::1", 0))
        return True
    return False


class _Worker:
    def __init__(self, settings: Settings, sockets: list[socket.socket], slot: int, is_replacement: bool) -> None:
        self.started = time.monotonic()
        self.last_words = b""
        self._silent_ticks = 0
        self._line, far_end = socket.socketpair()
        self._line.setblocking(False)
        self.process = _PROCESSES.Process(target=worker.run, args=(settings, sockets, far_end, slot, is_replacement))
        with far_end:
            self.process.start()

    def listen(self) -> None:
        with suppress(OSError):
            while heard := self._line.recv(_MOST_LAST_BYTES):
                self.last_words = (self.last_words + heard).lstrip()[:_MOST_LAST_BYTES]
                self._silent_ticks = 0

    def kill_if_hung(self) -> None:
        self._silent_ticks += 1
        self.listen()
        if self._silent_ticks == _MOST_SILENT_TICKS:
            logs.log("error", "worker_hung", worker=self.process.pid)
            self.process.kill()


class _Supervisor:
    def __init__(self, settings: Settings, sockets: list[socket.socket]) -> None:
        self._settings, self._sockets = settings, sockets
        self._workers: dict[int, _Worker] = {}  # by slot
        self._next_starts = dict.fromkeys(range(settings.workers), 0.0)  # of the empty slots
        self._signals: list[int] = []
        self._exit_code = 0

    def run(self) -> int:
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda number, _: self._signals.append(number))
        while not self._signals and not self._exit_code:
            self._fill_slots()
            for slot, ended in self._tick().items():
                self._note_death(slot, ended)
        self._stop()
        return self._exit_code

    def _fill_slots(self) -> None:
        for slot, due in list(self._next_starts.items()):
            if due <= time.monotonic():
                try:
                    self._workers[slot] = _Worker(self._settings, self._sockets, slot, is_replacement=due > 0)
                    del self._next_starts[slot]
                except OSError as error:  # memory or processes are short
                    logs.log("error", "start_failed", message=str(error))
                    self._next_starts[slot] = time.monotonic() + _LEAST_SECONDS_BETWEEN_STARTS

    def _tick(self) -> dict[int, _Worker]:
        """Waits a moment, and takes the workers that have ended out of their slots."""
        wait([each.process.sentinel for each in self._workers.values()], _TICK)
        for each in self._workers.values():
            each.kill_if_hung()
        ended = [slot for slot, each in self._workers.items() if not each.process.is_alive()]
        for slot in ended:
            metric_files.clear_gauges_of(slot)
        return {slot: self._workers.pop(slot) for slot in ended}

    def _note_death(self, slot: int, ended: _Worker) -> None:
        if ended.process.exitcode == worker.CANNOT_START:
            self._exit_code = _INTERNAL_ERROR
        elif not self._signals:
            ended.listen()
            trace = [line.strip() for line in ended.last_words.decode(errors="replace").splitlines() if line.strip()]
            logs.log("error", "worker_died", worker=ended.process.pid, exit_code=ended.process.exitcode, trace=trace)
            self._next_starts[slot] = ended.started + _LEAST_SECONDS_BETWEEN_STARTS

    def _stop(self) -> None:
        """Lets the workers drain, unless Ctrl-C is pressed again."""
        for each in self._sockets:
            each.close()
        for running in self._workers.values():
            running.process.terminate()
        while self._workers:
            for running in self._workers.values() if signal.SIGINT in self._signals[1:] else ():
                running.process.kill()
            self._tick()
