"""Makes a valid flow the cheapest one, by cost scaling (Goldberg and Tarjan, 1990).

Each phase divides the error of the potentials, the paper's epsilon, by 8: it saturates the admissible arcs, then routes
the excess that this leaves. Once the error is below 1/n of a whole cost the flow is cheapest. That takes O(log nC)
phases.

Departures from the paper:
- Arc fixing is speculative (Goldberg, 1997): an arc whose reduced cost is far beyond the error is fixed for a phase. If
  one ends up admissible, the phase goes on with fewer fixed. Late phases therefore touch a small part of the network.
- Between phases, nodes with few arcs are centred among their neighbours, so that most keep their flow and stay fixed.
- Once a few huge costs have left the flow, the first potentials have the smaller error, and scaling resumes from them.
- Searches from the deficits take turns with searches from the excess, which let one large excess feed many deficits.
- Exact potentials are tried for early, since the flow is often cheapest long before the last phase.
- Costs that are too large to multiply by n are first solved to an error of 1. An arc whose reduced cost is beyond n
  then has its final flow, so the reduced costs, cut off at n, can stand in for the costs.

Overflow: a phase raises a potential by at most the errors, old and new, along one path. The first error sums to twice
COST_BUDGET on a path with no more pairs than members, and n units are kept within 2^58, so potentials stay near 2^60.
Centring moves one by at most n units, and searches from the excess add at most 2^59. Only quotas within both workers
and tasks allow longer paths; if those reach HIGHEST, the solver refuses rather than wraps.
"""

import numpy as np

from solvers.flow.exact_potentials import remove_error
from solvers.flow.network import Network
from solvers.flow.node_queue import empty_queue
from solvers.flow.push_relabel import discharge, empty_buckets, update_globally
from solvers.flow.reduced_costs import HIGHEST, centre, fix_far_arcs, largest_error, magnify, saturate_admissible
from solvers.flow.residual import ResidualGraph, unfix_all
from solvers.kernels.arrays import Values
from solvers.kernels.indexing import Unsigned
from solvers.kernels.stopping import Stop
from solvers.model.problem import COST_BUDGET

_FIRST_PHASE_BITS = 4
_PHASE_BITS = 3
_LOOK_AHEAD = 2  # the arcs in a row that must be admissible before flow takes the first
_LEAST_REACH = 32
_LEAST_ALLOWANCE = 1000


def minimise(network: Network, graph: ResidualGraph, largest: int, start: Values, stop: Stop) -> Values:
    """Returns potentials without error. At `start`, no reduced cost is further from 0 than twice `largest`."""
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
    """Changes `potential` in place. The costs have `bits` binary places, and a phase's unit is 2^shift."""

    def __init__(self, network: Network, graph: ResidualGraph, potential: Values, bits: int, stop: Stop) -> None:
        self._network, self._graph, self._potential, self._bits, self._stop = network, graph, potential, bits, stop
        self._buckets = empty_buckets(len(potential))
        self._path = np.empty(_LOOK_AHEAD + 1, np.uint32)
        self._reach = _LEAST_REACH  # arcs with a reduced cost of more units than this may be fixed
        self._unfixed = 0  # the arcs that are not fixed
        self._work = 0  # about how many arcs this phase has looked at, which an early finish may cost again in part

    def run(self) -> bool:
        """Brings the error down to 1 at most. True if it is 0, which is certain if 2^bits exceeds the nodes."""
        start, nodes, arcs = self._potential.copy(), len(self._potential), int(self._graph.start[-1])
        error = self._error(start, self._graph.open_end)
        shift = self._first_shift(error)
        while error:
            self._phase(shift, error)
            promising = shift < self._bits or shift == 0 or self._unfixed < 5 * nodes // 2  # a tree has 2 per node
            if promising and self._settle(passes=1 if shift else 2):
                return True
            if shift == 0:
                return False
            error, shift = 1 << shift, max(shift - _PHASE_BITS, 0)
            if 2 * self._unfixed > arcs and (error_at_start := self._error(start, self._graph.open_end)) < error:
                self._potential[:], error, shift = start, error_at_start, self._first_shift(error_at_start)
                unfix_all(self._graph)
            else:
                centre(self._network, self._graph, self._potential, nodes * error, self._stop.flag)
        return True

    def _first_shift(self, error: int) -> int:
        return max(0, min(error.bit_length() - 1 - _FIRST_PHASE_BITS, 58 - len(self._potential).bit_length()))

    def _error(self, potential: Values, until: Unsigned) -> int:
        error = largest_error(self._graph, potential, until, self._stop.flag)
        self._stop.check()
        return error

    def _phase(self, shift: int, error: int) -> None:
        """Takes the error down to the unit. An arc that was saturated is not fixed, or its excess may be stranded."""
        graph, potential = self._graph, self._potential
        before, radius = potential.copy(), max(self._reach << shift, error)
        self._work = 0
        missed = self._refine(shift, radius, graph.open_end)
        while missed:
            radius, fixed_end = 2 * max(radius, missed), graph.first.copy()
            unfix_all(graph)
            missed = self._refine(shift, radius, fixed_end)
        highest_rise = int((potential - before).max()) >> shift
        self._reach = max(_LEAST_REACH, highest_rise * 5 // 2)  # in units, the rise about doubles with each phase

    def _refine(self, shift: int, radius: int, saturate_until: Unsigned) -> int:
        """Solves the phase on the arcs within the radius, and returns the error of the others."""
        graph, potential, flag = self._graph, self._potential, self._stop.flag
        saturate_admissible(self._network, graph, potential, saturate_until, flag)
        self._unfixed = fix_far_arcs(graph, potential, min(radius, 2 * HIGHEST), flag)
        self._stop.check()
        self._route_excess(shift)
        return self._error(potential, graph.first)

    def _route_excess(self, shift: int) -> None:
        """Spends about as long on single nodes as on global updates."""
        network, graph, potential, flag = self._network, self._graph, self._potential, self._stop.flag
        allowance = self._unfixed + 4 * len(potential) + _LEAST_ALLOWANCE
        queue, searches = empty_queue(len(potential)), 0
        while not discharge(network, graph, potential, 1 << shift, queue, self._path, allowance, flag):
            self._stop.check()
            if potential.max() > HIGHEST:
                raise OverflowError("the prices of this problem do not fit in 64 bits")
            queue, searches = empty_queue(len(potential)), searches + 1
            update_globally(
                network, graph, potential, shift, self._starts_from_excess(searches, shift), self._buckets, queue, flag
            )
            self._work += allowance
            self._stop.check()

    def _starts_from_excess(self, searches: int, shift: int) -> bool:
        """Every other search does. It raises the deficits, which the paper's bounds forbid, so it has limits."""
        if searches % 2 or searches > len(self._potential):
            return False
        return int(self._potential.max()) + (len(self._buckets.after) << shift) < HIGHEST // 4

    def _settle(self, passes: int) -> bool:
        """Tries for whole potentials without error. From an error below 1/n no node rises twice, so two passes do."""
        whole = self._potential & -(1 << self._bits)
        allowance = passes * (int(self._graph.start[-1]) + len(whole)) + self._work // 2
        settled = remove_error(self._graph, whole, allowance, self._stop)
        if settled:
            self._potential[:] = whole
        return settled
