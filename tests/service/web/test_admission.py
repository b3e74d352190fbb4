import asyncio
import threading
import time

from prometheus_client import REGISTRY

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


def test_searches_leave_their_lane_and_queue_for_places_of_their_own():
    admission = Admission(Settings(threads=1, max_searches=20, max_queue=2))
    searching = []

    def search(work):
        work.before_search()
        work.part().before_search()  # which has the request's place already
        searching.append(work)
        while not work.clock.stop.flag[0]:
            time.sleep(0.01)
        return b"plan"

    def submit(run):
        work = Work(admission.settings)
        return work, admission.submit(OPERATIONS["solve"]._replace(run=run), work)

    async def started():
        count, sent = placed(), submit(search)
        while placed() == count:
            await asyncio.sleep(0.001)
        return sent

    def placed():
        return len(searching) + REGISTRY.get_sample_value("matchproof_queued", {"lane": "search"})

    async def scenario():
        *running, first, second = [await started() for _ in range(22)]
        assert (await submit(search)[1]).code == "overloaded"
        assert (await submit(lambda work: b"quick")[1], len(searching)) == (b"quick", 20)
        first[0].clock.abandon()
        assert (await first[1]).status == 504
        running[0][0].clock.abandon()
        while second[0] not in searching:
            await asyncio.sleep(0.001)
        for work, result in (*running, second):
            work.clock.abandon()
            assert await result == b"plan"
        assert REGISTRY.get_sample_value("matchproof_searching") == placed() - len(searching) == 0
        assert await submit(lambda work: b"quick")[1] == b"quick"

    asyncio.run(asyncio.wait_for(scenario(), 60))
