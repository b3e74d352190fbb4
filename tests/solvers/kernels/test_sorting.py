import numpy as np
import pytest

from solvers.kernels.sorting import pair_order
from solvers.kernels.stopping import Stop


@pytest.mark.parametrize("counts", [(500, 3), (100, 50), (2, 400)], ids=["short runs", "at the limit", "long runs"])
def test_pairs_are_ordered_by_worker_then_task_then_position(counts):
    rng = np.random.default_rng(0)
    workers, tasks = (rng.integers(count, size=2500, dtype=np.int32) for count in counts)
    first, order = pair_order(workers, tasks, counts, Stop())
    assert order.tolist() == np.lexsort((tasks, workers)).tolist()
    assert np.diff(first).tolist() == np.bincount(workers, minlength=counts[0]).tolist()
