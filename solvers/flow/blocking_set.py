"""Finds a small set of nodes that holds more excess than its arcs can carry out, or more deficit than they can bring.

After a maximum flow, all that an unmet minimum can reach is such a set. The smallest is NP-hard to find, so sets are
grown breadth first from many unmet minimums, under a size limit that rises until one of them blocks.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.network import Network
from solvers.flow.residual import ResidualGraph
from solvers.kernels.arrays import Bytes, Flags, Indices, Values
from solvers.kernels.compiling import kernel, step
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped

_OUTSIDE, _QUEUED, _INSIDE = 0, 1, 2
_LEAST_EFFORT = 100_000


class _Growth(NamedTuple):
    state: Bytes  # node -> _OUTSIDE, _QUEUED or _INSIDE; all are outside between two growths
    order: Indices  # the nodes in the order in which they were queued; the set is a prefix


def blocking_potentials(network: Network, graph: ResidualGraph, reaches_deficit: Flags, stop: Stop) -> Values:
    """Potentials that step up by 1 wherever flow is blocked. The set holds neither the source nor the sink."""
    excess = network.excess[:-2]
    with_excess, with_deficit = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
    # The first start must be one that is cut off from the source and the sink, since that one is sure to block.
    sides = (with_excess, with_deficit) if reaches_deficit[-1] else (with_deficit, with_excess)
    starts = np.concatenate(sides).astype(np.int32)
    growth = _Growth(np.zeros(len(excess), np.uint8), np.empty(len(excess), np.int32))
    size, limit = 0, 1
    while not size:
        limit *= 4
        size = _grow_smallest(network, graph, starts, limit, growth, stop.flag)
        stop.check()
    potential = np.zeros(len(network.excess), np.int64)
    potential[growth.order[:size]] = -np.sign(excess[growth.order[0]])
    return potential


@kernel
def _grow_smallest(
    network: Network, graph: ResidualGraph, starts: Indices, limit: int, growth: _Growth, flag: Bytes
) -> int:
    """Leaves the smallest set found in `growth.order` and returns its size, or 0. The effort is linear."""
    allowance, best = _LEAST_EFFORT + graph.start[-1], -1
    for start in starts:
        size, work = _grow(network, graph, widened(start), limit, growth, flag)
        if size:
            best, limit = start, size - 1
        allowance -= work
        if allowance < 0 or stopped(flag):
            break
    return _grow(network, graph, widened(best), limit + 1, growth, flag)[0] if best >= 0 else 0


@step
def _grow(
    network: Network, graph: ResidualGraph, start: int, limit: int, growth: _Growth, flag: Bytes
) -> tuple[int, int]:
    """Returns the size at which the set first blocks, or 0, and the work done. A deficit grows against the arcs."""
    state, order = growth
    backwards = network.excess[start] < 0
    order[0] = start
    size, queued, stuck, work = 0, 1, 0, 0
    while stuck <= 0 and size < min(queued, limit) and not stopped(flag):
        node = order[size]
        size += 1
        state[node] = _INSIDE
        stuck += -network.excess[node] if backwards else network.excess[node]
        for place in range(graph.first[node], graph.end[node]):
            work += 1
            other, way_out = graph.entry[place]["target"], graph.entry[place]["arc"] ^ backwards
            is_rule = other < len(state)
            if is_rule and state[other] == _INSIDE:
                stuck += network.residual_capacity[way_out ^ 1]
            elif network.residual_capacity[way_out]:
                stuck -= network.residual_capacity[way_out]
                if is_rule and state[other] == _OUTSIDE:
                    state[other] = _QUEUED
                    order[queued] = other
                    queued += 1
    for at in range(queued):
        state[order[at]] = _OUTSIDE
    return size if stuck > 0 else 0, work
