import asyncio
import threading

from service.operations.catalogue import OPERATIONS
from service.runtime.settings import Settings
from service.runtime.work import Work
from service.web.admission import Admission


def test_requests_are_answered_when_no_more_threads_can_start(monkeypatch):
    admission = Admission(Settings())

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    async def solve():
        with Work(admission.settings) as work:
            work.body += b'{"costs": [[7]]}'
            work.start_clock()
            return await asyncio.wait_for(admission.submit(OPERATIONS["solve"], work), 60)

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert all(b'"objective":7' in asyncio.run(solve()) for _ in range(2))
