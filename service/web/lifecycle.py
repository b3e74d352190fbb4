"""The life of one server process: warm up, serve, drain."""

import asyncio
import gc
import signal
import sys
import threading
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from types import FrameType
from typing import Any

from service.operations.warmup import WarmUp
from service.runtime import logs
from service.web.admission import Admission
from solvers.kernels.cores import CORES


@asynccontextmanager
async def lifespan(admission: Admission) -> AsyncIterator[None]:
    CORES.count = admission.settings.cores
    sys.setswitchinterval(0.0005)  # a thread that comes back from a kernel waits this long for a busy one's GIL
    gc.set_threshold(5000, 10, 100)  # a full collection holds the GIL for as long as the largest document is
    warm_up = WarmUp(admission.settings.cores)
    threading.Thread(target=_become_ready, args=(warm_up, admission), name="warm-up", daemon=True).start()
    if threading.current_thread() is threading.main_thread():
        _drain_on_sigterm(admission)
    try:
        yield
    finally:
        warm_up.cancel()


def _become_ready(warm_up: WarmUp, admission: Admission) -> None:
    started = time.monotonic()
    try:
        warm_up.run()
    except Exception as error:
        logs.log("error", "warm_up_failed", message=str(error), **logs.failure(error))
        return
    gc.freeze()
    admission.ready = True
    logs.log("info", "ready", seconds=round(time.monotonic() - started, 1), cores=admission.settings.cores)


def _drain_on_sigterm(admission: Admission) -> None:
    """Uvicorn stops listening at once. We first stay up, unready, until the accepted requests have their answers."""
    shut_down: Callable[[int, FrameType | None], Any] | int | None = signal.getsignal(signal.SIGTERM)
    loop = asyncio.get_running_loop()

    def shut_down_when_idle() -> None:
        if admission.in_flight:
            loop.call_later(0.02, shut_down_when_idle)
        elif callable(shut_down):
            shut_down(signal.SIGTERM, None)

    def announce() -> None:
        logs.log("info", "draining", in_flight=admission.in_flight)
        loop.call_later(admission.settings.drain_delay, shut_down_when_idle)

    def on_signal(number: int, frame: FrameType | None) -> None:
        admission.draining = True
        loop.call_soon_threadsafe(announce)

    if callable(shut_down):
        signal.signal(signal.SIGTERM, on_signal)
