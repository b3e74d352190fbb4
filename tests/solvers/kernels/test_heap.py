import numba
import numpy as np

from solvers.kernels import heap
from solvers.kernels.arrays import NONE


@numba.njit
def drain(queue, items, keys):
    for item, key in zip(items, keys):  # noqa: B905
        heap.push(queue, item, key)
    return [heap.pop(queue) for _ in range(queue.size[0])]


def test_the_heap_gives_each_item_once_by_its_lowest_key():
    random = np.random.default_rng(0)
    items, keys = random.integers(0, 300, 1000), random.integers(-200, 200, 1000)
    lowest = {item: int(keys[items == item].min()) for item in items.tolist()}
    queue = heap.make_heap(300)
    popped = drain(queue, items, keys)
    assert sorted(popped) == sorted(lowest)
    assert [lowest[item] for item in popped] == sorted(lowest.values())
    assert (queue.slot_of_item == NONE).all()
