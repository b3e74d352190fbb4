"""The files in which workers keep their metrics, so that counts add up over workers and outlive each of them.

Files are named after a worker's slot, and not its process. A replacement thus counts on from where the dead worker
stopped, and the number of files never grows.
"""

import asyncio
import os
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from service.runtime import logs

FOLDER = "PROMETHEUS_MULTIPROC_DIR"
"""The variable from which prometheus-client takes the folder."""

STARTED = time.time()
"""When counting began. A forked worker has its supervisor's value."""

_PREFIX, _LOCK = "matchproof-metrics-", "lock"
_BYTES_PER_WORKER = 1 << 18  # a write to a mapped file on a full disk would kill the worker
_SECONDS_BETWEEN_WRITES = 0.05


class Increments:
    """Adds up increments for a moment, since a request's twenty writes would be a tenth of a small one's time.

    It is used from the event loop. A scrape reads only the files, so what a crash loses had not been seen.
    """

    def __init__(self) -> None:
        self.unwritten: dict[Any, float] = defaultdict(float)  # by the library's value
        self._is_due = False

    def write_soon(self) -> None:
        if self.unwritten and not self._is_due:
            self._is_due = True
            asyncio.get_running_loop().call_later(_SECONDS_BETWEEN_WRITES, self.write)

    def write(self) -> None:
        self._is_due = False
        while self.unwritten:
            value, amount = self.unwritten.popitem()
            value.write(amount)


INCREMENTS = Increments()


@contextmanager
def shared_folder(workers: int) -> Iterator[None]:
    """For the supervisor. Without room for a folder, each worker keeps its metrics in memory."""
    with ExitStack() as stack:
        os.environ.pop(FOLDER, None)
        try:
            _remove_abandoned()
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True))
            stack.enter_context(FileLock(Path(folder, _LOCK)))
            if shutil.disk_usage(folder).free < workers * _BYTES_PER_WORKER:
                raise OSError
            os.environ[FOLDER] = folder
            stack.callback(os.environ.pop, FOLDER)
        except OSError:
            message = "Each worker reports only its own metrics. Set TMPDIR to a folder that can be written."
            logs.log("warning", "metrics_not_shared", message=message)
        yield


def _remove_abandoned() -> None:
    """The folders of servers that were killed. A live server took its lock before its workers wrote anything."""
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):
            if lock.parent.stat().st_uid == getattr(os, "getuid", int)() and any(lock.parent.glob("*.db")):
                with FileLock(lock, timeout=0):
                    pass
                shutil.rmtree(lock.parent)


def use_files_of(slot: int) -> None:
    """For a worker, before it makes any metric."""
    if folder := os.environ.get(FOLDER):
        from prometheus_client import values

        Path(folder).mkdir(mode=0o700, exist_ok=True)  # a cleaner of old temporary files may have removed it
        in_file: Any = values.MultiProcessValue(lambda: slot)  # type: ignore[no-untyped-call]

        class Gathering(in_file):  # type: ignore[misc]
            write = in_file.inc

            def inc(self, amount: float) -> None:
                INCREMENTS.unwritten[self] += amount

        values.ValueClass = Gathering


def clear_gauges_of(slot: int) -> None:
    """A dead worker's counts stay in the totals, but it has nothing in flight."""
    if os.environ.get(FOLDER):
        from prometheus_client import multiprocess

        with suppress(OSError):
            multiprocess.mark_process_dead(slot)  # type: ignore[no-untyped-call]
