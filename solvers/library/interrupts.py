"""Lets Ctrl-C stop compiled work.

Python handles a signal only in the main thread, between bytecodes. So the work runs in a thread of its own, and the
main thread, which merely waits, sets the flag that the kernels poll.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import TypeVar

from solvers.kernels.stopping import Stop

Result = TypeVar("Result")

_GRACE_SECONDS = 0.5  # a kernel stops far sooner, but one that is being compiled cannot, and is left behind
_POLL_SECONDS = 0.1  # on Windows a signal does not end a wait


def interruptibly(work: Callable[[], Result], stop: Stop) -> Result:
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[Result] = Future()
    finished = threading.Event()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        finished.set()

    thread = threading.Thread(target=copy_context().run, args=(run,), name="matchproof", daemon=True)
    try:
        try:
            thread.start()
        except RuntimeError:  # the system has no thread to spare, or the interpreter is shutting down
            return work()
        while not finished.wait(_POLL_SECONDS):
            pass
    except BaseException:
        stop.set()
        finished.wait(_GRACE_SECONDS)
        raise
    return outcome.result()
