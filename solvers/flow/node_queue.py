"""A queue of nodes for kernels."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Flags, Values
from solvers.kernels.compiling import inlined
from solvers.kernels.indexing import Unsigned


class Queue(NamedTuple):
    """A ring of nodes, first in, first out, which holds no node twice."""

    node: Unsigned
    holds: Flags
    ends: Values  # where the next node leaves, and how many there are


def empty_queue(nodes: int) -> Queue:
    return Queue(np.empty(nodes, np.uint32), np.zeros(nodes, np.bool_), np.zeros(2, np.int64))


@inlined
def enqueue(queue: Queue, node: int) -> None:
    if not queue.holds[node]:
        back = queue.ends[0] + queue.ends[1]
        queue.node[back if back < len(queue.node) else back - len(queue.node)] = node
        queue.holds[node] = True
        queue.ends[1] += 1


@inlined
def enqueue_first(queue: Queue, node: int) -> None:
    """Puts a node that is not in the queue ahead of all that are."""
    queue.ends[0] = (queue.ends[0] or len(queue.node)) - 1
    queue.node[queue.ends[0]] = node
    queue.holds[node] = True
    queue.ends[1] += 1


@inlined
def dequeue(queue: Queue) -> int:
    node: int = queue.node[queue.ends[0]]
    queue.holds[node] = False
    queue.ends[0] = queue.ends[0] + 1 if queue.ends[0] + 1 < len(queue.node) else 0
    queue.ends[1] -= 1
    return node
