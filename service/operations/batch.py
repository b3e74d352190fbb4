"""Solves many instances in one request. A bad item fails alone."""

import threading
from typing import Any

from service.formats.json.document import decode
from service.formats.json.writing import dumps
from service.instances.building import read_instance
from service.operations.solve import answer_to
from service.runtime.errors import ApiError, enforce
from service.runtime.work import Work
from service.schemas.requests import BatchRequest
from service.schemas.validation import validate
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import StoppedError

_SHARED_ABOVE = 1 << 13
"""Bytes of body per item. Smaller items spend their time in Python, where a second thread only gets in the way."""


def batch(work: Work) -> bytes:
    length = len(work.body)
    request = validate(BatchRequest, decode(work, depth=3), work.clock.stop)
    items = request["instances"]
    enforce(work.budget.settings, "max_batch_items", len(items), "The batch has {} instances")
    work.record.lap("parse")
    solver = _ItemSolver(items, work)
    if length > _SHARED_ABOVE * len(items):
        answers = CORES.map(solver.answer, len(items))
    else:
        answers = [solver.answer(index) for index in range(len(items))]
    return b'{"answers":[%b]}' % b",".join(answers)


class _ItemSolver:
    def __init__(self, items: list[Any], work: Work) -> None:
        self._items, self._work = items, work
        self._lock = threading.Lock()

    def answer(self, index: int) -> bytes:
        work = self._work
        work.clock.stop.check()
        with work.part() as part:
            try:
                answer = answer_to(read_instance(self._items[index], part, may_defer=True), part)
            except StoppedError:
                work.clock.stop.check()
                answer = _failure(part.clock.out_of_time())
            except ApiError as error:
                if error.status == 503:  # no fault of the item's, and the client should send all again
                    raise
                answer = _failure(error.under("instances", index))
        self._items[index] = None
        with self._lock:
            work.budget.reserve_answer(len(answer))
            for phase, seconds in part.record.phases.items():
                work.record.phases[phase] = work.record.phases.get(phase, 0) + seconds
        return answer


def _failure(error: ApiError) -> bytes:
    return dumps({"status": "error", "error": error.document()})
