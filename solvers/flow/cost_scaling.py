"""Makes a valid flow the cheapest one, by cost scaling (Goldberg and Tarjan, 1990).

Each phase divides the error of the heights by 8: it fills the links that run downhill, then routes the excess that
this leaves. Once the error is below 1/n of a whole cost the flow is cheapest. That takes O(log nC) phases.

Departures from the paper:
- Links whose slack is far beyond the error rest during a phase. If one ends up running downhill, the phase goes on
  with more of them awake. Late phases therefore touch a small part of the network.
- Exact heights are tried for early, since the flow is often cheapest long before the last phase.
- Costs that are too large to multiply by n are first solved to an error of 1. An arc with more than n of slack then has
  its final flow, so the slacks, cut off at n, can stand in for the costs.

Overflow: a phase raises a node by at most the errors, old and new, along one path. The first error sums to twice
COST_BUDGET on a path with no more pairs than members, and n units are kept within 2^58, so heights stay near 2^60. Only
quotas within both workers and tasks allow longer paths; if those reach HIGHEST, the solver refuses rather than wraps.
"""

import numpy as np

from solvers.arrays import Values
from solvers.flow.network import Network
from solvers.flow.node_queue import empty_queue
from solvers.flow.push_relabel import discharge, empty_buckets, raise_all
from solvers.flow.residual import Residual
from solvers.flow.slack import HIGHEST, fill_downhill, largest_error, magnify, remove_error, rest_far_links
from solvers.problem import COST_BUDGET
from solvers.stopping import Stop

BITS = 3
FIRST = 4
RADIUS = 32
FACTOR = 2.5
PERIOD = 1.0
LOOK = 2
TRACE = None


def minimise(network: Network, graph: Residual, largest: int, start: Values, stop: Stop) -> Values:
    """Returns heights without error. At the `start` heights no slack is further from zero than twice `largest`."""
    nodes = len(start)
    bits, limit = nodes.bit_length(), 2 * largest
    if largest * nodes << bits > COST_BUDGET:
        if _Scaling(network, graph, start, 0, stop).run():
            return start
        limit = nodes + 1
    magnify(graph, start, limit, bits, stop.flag)
    stop.check()
    fine = np.zeros(nodes, np.int64)
    _Scaling(network, graph, fine, bits, stop).run()
    return start + (fine >> bits)


class _Scaling:
    """Changes `height` in place. The costs have `bits` binary places, and a phase's unit is 2^shift."""

    def __init__(self, network: Network, graph: Residual, height: Values, bits: int, stop: Stop) -> None:
        self._network, self._graph, self._height, self._bits, self._stop = network, graph, height, bits, stop
        self._queue, self._buckets = empty_queue(len(height)), empty_buckets(len(height))
        self._path = np.empty(LOOK + 1, np.uint32)
        self._reach = RADIUS  # links with more units of slack than this may rest
        self._awake = 0

    def run(self) -> bool:
        """Brings the error down to 1 at most. True if it is 0, which is certain if 2^bits exceeds the nodes."""
        error = largest_error(self._graph, self._height, self._graph.open_end, self._stop.flag)
        self._stop.check()
        if not error:
            return True
        nodes = len(self._height)
        shift = max(0, min(error.bit_length() - 1 - FIRST, 58 - nodes.bit_length()))
        if TRACE:
            TRACE("start")
        while True:
            self._phase(shift, error)
            promising = shift < self._bits or shift == 0 or self._awake < nodes
            if promising and self._settle(passes=1 if shift else 2):
                return True
            if shift == 0:
                return False
            error, shift = 1 << shift, max(shift - BITS, 0)

    def _phase(self, shift: int, error: int) -> None:
        """Takes the error down to the unit. An arc that was filled must stay awake, or its excess may be stranded."""
        network, graph, height, flag = self._network, self._graph, self._height, self._stop.flag
        before, unfilled_end, radius = height.copy(), graph.open_end, self._reach << shift
        while True:
            fill_downhill(network, graph, height, unfilled_end, flag)
            self._awake = rest_far_links(graph, height, min(max(radius, error), HIGHEST), flag)
            self._stop.check()
            if TRACE:
                TRACE("rest", shift, radius >> shift, self._awake)
            self._route_excess(shift)
            missed = largest_error(graph, height, graph.first, flag)
            self._stop.check()
            if TRACE:
                TRACE("missed", missed >> shift)
            if not missed:
                break
            unfilled_end, error, radius = graph.first.copy(), max(missed, error), 2 * max(radius, missed)
            graph.first[:], graph.end[:-1] = graph.start, graph.start[1:]
        self._reach = max(RADIUS, int(FACTOR * (int((height - before).max()) >> shift)))

    def _route_excess(self, shift: int) -> None:
        """Spends about as long on single nodes as on raising all at once."""
        network, graph, height, flag = self._network, self._graph, self._height, self._stop.flag
        allowance = int(PERIOD * (self._awake + 4 * len(height))) + 1000
        while not discharge(network, graph, height, 1 << shift, self._queue, self._path, allowance, flag):
            self._stop.check()
            if height.max() > HIGHEST:
                raise OverflowError("the prices of this problem do not fit in 64 bits")
            raise_all(network, graph, height, shift, self._buckets, flag)
            self._stop.check()

    def _settle(self, passes: int) -> bool:
        """Tries for whole heights without error. From an error below 1/n no node rises twice, so two passes do."""
        whole = self._height & -(1 << self._bits)
        allowance = passes * (int(self._graph.start[-1]) + len(whole))
        settled = remove_error(self._graph, whole, empty_queue(len(whole)), allowance, self._stop.flag)
        self._stop.check()
        if TRACE:
            TRACE("settle", settled)
        if settled:
            self._height[:] = whole
        return settled
