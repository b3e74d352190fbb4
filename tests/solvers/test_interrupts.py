import _thread
import time

import pytest

from solvers.kernels.stopping import Stop
from solvers.library.interrupts import interruptibly


def test_ctrl_c_sets_the_flag_and_reaches_the_caller():
    stop = Stop()

    def endless():
        _thread.interrupt_main()
        while True:
            stop.check()
            time.sleep(0.001)

    with pytest.raises(KeyboardInterrupt):
        interruptibly(endless, stop)
    assert stop.flag[0]


def test_a_result_and_an_error_both_come_back():
    assert interruptibly(lambda: 7, Stop()) == 7
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 // 0, Stop())
