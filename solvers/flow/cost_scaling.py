"""Makes a valid flow the cheapest one, by cost scaling (Goldberg and Tarjan, 1990)."""

import numpy as np

from solvers.arrays import Bytes, Indices, Values
from solvers.compiling import kernel
from solvers.flow.network import Network
from solvers.flow.push_relabel import Queue, dequeue, discharge, empty_buckets, empty_queue, enqueue, raise_all
from solvers.flow.residual import LEFT_OUT, Residual, list_links
from solvers.stopping import Stop, stopped

BITS = 3
RADIUS = 64
PERIOD = 1.0
LOOK = 4
SETTLE = 4
TRACE = None
_HIGHEST = 2**61
_LONGEST = 2**30


def minimise(network: Network, graph: Residual, cost: Values, height: Values, stop: Stop) -> Values:
    scaling = _Scaling(network, graph, cost, height, stop)
    if scaling.run(0):
        return height
    nodes = len(height)
    bits = (2 * nodes).bit_length()
    _magnify(network, cost, height, nodes + 1, bits, stop.flag)
    fine = scaling.height = np.zeros(nodes, np.int64)
    scaling.run(bits)
    return height + (fine >> bits)


class _Scaling:
    def __init__(self, network: Network, graph: Residual, cost: Values, height: Values, stop: Stop) -> None:
        self.network, self.graph, self.cost, self.height, self.stop = network, graph, cost, height, stop
        self.length = np.empty(len(cost), np.int32)
        self.queue = empty_queue(len(height))
        self.buckets = empty_buckets(len(height))
        self.path = np.empty(LOOK + 1, np.uint32)

    def run(self, bits: int) -> bool:
        radius, shift = RADIUS, 64
        while error := _largest_error(self.network, self.cost, self.height, self.stop.flag):
            self.stop.check()
            if TRACE:
                TRACE("error", error / 2**shift)
            if (
                shift < 64
                and error < 2**24 << bits
                and (shift < bits or (not bits and self.graph.first[-1] < len(self.height)))
                and self.settle(bits, error)
            ):
                return True
            if error == 1:
                return self.settle(bits, error)
            wanted = max(error.bit_length() - 1 - BITS, 0)
            if wanted >= shift:
                radius = min(4 * radius, _LONGEST)
            shift = wanted
            self.refine(shift, radius)
        self.stop.check()
        return True

    def select(self, height: Values, shift: int, radius: int, fill: bool) -> None:
        _measure(self.network, self.cost, height, shift, radius, fill, self.length, self.stop.flag)
        self.stop.check()
        list_links(self.network, self.length, self.graph, self.stop.flag)
        self.stop.check()

    def refine(self, shift: int, radius: int) -> None:
        self.select(self.height, shift, radius, True)
        if TRACE:
            TRACE("select", shift, radius, int(self.graph.first[-1]), int((self.network.excess > 0).sum()))
        rise = np.zeros(len(self.height), np.int64)
        allowance = int(PERIOD * (int(self.graph.first[-1]) + 4 * len(rise))) + 1000
        n = 0
        while not discharge(self.network, self.graph, rise, self.queue, self.path, allowance, self.stop.flag):
            self.stop.check()
            n += 1
            raise_all(self.network, self.graph, rise, self.buckets, self.stop.flag)
        if TRACE:
            TRACE("refined", n, int(rise.max()))
        self.height += rise << shift

    def settle(self, bits: int, error: int) -> bool:
        whole = self.height >> bits << bits
        radius = min(16 * error >> bits, _LONGEST) + 2
        self.select(whole, bits, radius, False)
        rise = np.zeros(len(whole), np.int64)
        settled = _relax(
            self.network,
            self.graph,
            rise,
            radius,
            empty_queue(len(rise)),
            SETTLE * (int(self.graph.first[-1]) + len(rise)),
            self.stop.flag,
        )
        self.stop.check()
        if TRACE:
            TRACE("settle", settled, radius, int(self.graph.first[-1]), int(rise.min()))
        if settled:
            self.height[:] = whole + (rise << bits)
        return settled


@kernel
def _largest_error(network: Network, cost: Values, height: Values, flag: Bytes) -> int:
    tail, head, room, _ = network
    error = 0
    for arc in range(len(cost)):
        if stopped(flag):
            break
        slack = cost[arc] + height[np.uint32(head[arc])] - height[np.uint32(tail[arc])]
        if abs(slack) > error and room[2 * arc + (slack > 0)]:
            error = abs(slack)
    return error


@kernel
def _measure(
    network: Network, cost: Values, height: Values, shift: int, radius: int, fill: bool, length: Indices, flag: Bytes
) -> None:
    tail, head, room, excess = network
    half = 1 << shift >> 1
    for arc in range(len(cost)):
        if stopped(flag):
            break
        slack = (cost[arc] + height[np.uint32(head[arc])] - height[np.uint32(tail[arc])] + half) >> shift
        length[arc] = slack if abs(slack) <= radius else LEFT_OUT
        link = 2 * arc + (slack > 0)
        if fill and room[link] and slack:
            amount = room[link] if slack < 0 else -room[link]
            room[2 * arc] -= amount
            room[2 * arc + 1] += amount
            excess[tail[arc]] -= amount
            excess[head[arc]] += amount


@kernel
def _magnify(network: Network, cost: Values, height: Values, limit: int, bits: int, flag: Bytes) -> None:
    for arc in range(len(cost)):
        if stopped(flag):
            break
        slack = cost[arc] + height[network.head[arc]] - height[network.tail[arc]]
        cost[arc] = max(-limit, min(slack, limit)) << bits


@kernel
def _relax(
    network: Network, graph: Residual, rise: Values, radius: int, queue: Queue, allowance: int, flag: Bytes
) -> bool:
    for start in range(len(rise)):
        enqueue(queue, np.uint32(start))
    while queue.ends[1]:
        node = dequeue(queue)
        allowance -= 1 + graph.open_end[node] - graph.first[node]
        if allowance < 0 or rise[node] > radius or stopped(flag):
            return False
        for place in range(graph.first[node], graph.open_end[node]):
            target = graph.target[place]
            if rise[node] - graph.length[place] > rise[target]:
                rise[target] = rise[node] - graph.length[place]
                enqueue(queue, target)
    return True
