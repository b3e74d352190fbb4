import threading

import pytest

from solvers.kernels.cores import Cores


def lends_a_core(cores):
    """Each part waits for the other, so this returns only if two threads work at once."""
    meeting = threading.Barrier(2, timeout=10)
    return sorted(cores.map(lambda part: meeting.wait(), 2)) == [0, 1]


def test_results_keep_their_order():
    assert Cores(3).map(lambda part: part * part, 50) == [part * part for part in range(50)]


def test_the_work_is_done_and_the_core_returned_when_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    cores = Cores(2)
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", refuse)
        assert cores.map(lambda part: part, 4) == [0, 1, 2, 3]
    assert lends_a_core(cores)


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
@pytest.mark.parametrize("in_helper", [False, True])
def test_an_error_is_raised_and_the_core_returned(error, in_helper):
    cores, caller, meeting = Cores(2), threading.current_thread(), threading.Barrier(2, timeout=10)

    def work(part):
        meeting.wait()
        if (threading.current_thread() is not caller) == in_helper:
            raise error

    with pytest.raises(error):
        cores.map(work, 2)
    assert lends_a_core(cores)
