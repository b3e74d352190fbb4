"""What it costs at least to use a pair of a best plan once less, without another solve.

Any other plan of the same size differs from a best one by cycles of the residual graph, and at the plan's own prices no
residual arc costs less than nothing. So the loss is the shortest cycle that takes the pair back: one run of Dijkstra's
method from the parent's prices (Miller, Stone and Cox, 1997). Numbers that are too wide are rounded down, and a search
may stop at a cutoff. Both only weaken a bound.
"""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from solvers.analysis.arcs import Arcs, arcs_of, flow_of
from solvers.analysis.cycles import ResidualGraph, residual_graph_of, strong_components
from solvers.analysis.variants import Solved, reduced_by_pair, within_worst
from solvers.kernels.arrays import Bytes, Indices, Values
from solvers.kernels.compiling import kernel, step
from solvers.kernels.heap import Heap, clear, make_heap, pop, push
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model import big_integers
from solvers.model.decimals import Number, join, scaled
from solvers.model.objective import Objective
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.solution import Prices

NO_CYCLE = Decimal("Infinity")
"""The loss of a pair that every plan of this size, and no worse in its bottleneck, needs."""

_LONGEST = 2**61  # no cutoff is above this, so a distance plus an arc stays within 64 bits


def are_bounded(problem: Problem, objective: Objective | None, best: Solved) -> bool:
    """Whether `losses_of` applies: the problem is a flow, and has prices."""
    has_prices = objective is None or best.solution.objective_proof is not None
    return has_prices and not problem.pool and best.solution.trees is None


def losses_of(
    problem: Problem, objective: Objective | None, best: Solved, cutoff: Number, stop: Stop
) -> Iterator[tuple[int, Number]]:
    """Each place in the plan with its loss if the earlier pairs are used no less; the least losses first.

    They count from the bound that the prices give. None is above the cutoff but NO_CYCLE.
    """
    arcs, flow, nodes = arcs_of(problem, stop), flow_of(problem, best.plan), problem.rules + 2
    costs, exponent = _residual_costs(problem, objective, best, flow, stop)
    arcs.high[problem.rules :][~within_worst(problem, best)] = 0
    if problem.size == "any":
        arcs, flow = _with_return(arcs, nodes), np.append(flow, best.verdict.size)
        costs = np.append(costs, [0, 0])
    graph = residual_graph_of(arcs, flow, nodes, stop)
    backs = 2 * (problem.rules + best.plan.used) + 1
    has_cycle = np.equal(*strong_components(graph, stop)[graph.origin[[backs, backs ^ 1]]])

    longest = big_integers.magnitude(costs) * nodes + 1
    costs = big_integers.holding(costs, longest)
    longest = longest if cutoff == NO_CYCLE else min(longest, scaled(cutoff, exponent))
    unit = longest // _LONGEST + 1
    found = _shortest_cycles(graph, (costs.clip(0, longest) // unit).astype(np.int64), backs, longest // unit, stop)
    order = np.lexsort((found, ~has_cycle))
    return ((at, join(int(found[at]) * unit, exponent) if has_cycle[at] else NO_CYCLE) for at in map(int, order))


def _with_return(arcs: Arcs, nodes: int) -> Arcs:
    """With an arc from the sink to the source, by which the size can change."""
    tail, head = np.append(arcs.tail, np.int32(nodes - 1)), np.append(arcs.head, np.int32(nodes - 2))
    return Arcs(tail, head, np.append(arcs.low, 0), np.append(arcs.high, UNLIMITED))


def _residual_costs(
    problem: Problem, objective: Objective | None, best: Solved, flow: Values, stop: Stop
) -> tuple[Values, int]:
    """By residual arc, and the exponent of their unit."""
    prices = best.solution.objective_proof
    if objective is None or prices is None:
        return np.zeros(2 * len(flow), np.int64), 0
    exponent, reduced = min(prices.exponent, objective.finest), reduced_by_pair(problem, objective, prices, stop)
    counts = flow[: problem.rules]
    forward = np.append(_marginal_costs(objective, prices, counts, exponent), reduced)
    backward = np.append(_marginal_costs(objective, prices, counts - 1, exponent), reduced)
    return np.stack((forward, -backward), axis=1).ravel(), exponent


def _marginal_costs(objective: Objective, prices: Prices, counts: Values, exponent: int) -> Values:
    """For each rule, its price plus the load cost of the assignment that follows so many."""
    member, amount, start, length = objective.load_steps(exponent)
    applies = (counts[member] >= start) & (counts[member] - start < length)
    loads = np.zeros(len(counts), amount.dtype)
    loads[member[applies]] = amount[applies]
    return big_integers.add(big_integers.shifted(prices.rule, prices.exponent - exponent), loads)


def _shortest_cycles(graph: ResidualGraph, costs: Values, backs: Indices, cutoff: int, stop: Stop) -> Values:
    graph.residual_capacity[costs >= cutoff] = 0
    component, nodes = strong_components(graph, stop), len(graph.first) - 1
    lengths = np.full(len(backs), cutoff)
    settled_in = np.full(nodes, -1, np.int32)
    _search_each(graph, costs, component, backs.astype(np.int32), make_heap(nodes), settled_in, lengths, stop.flag)
    stop.check()
    return lengths


@kernel
def _search_each(
    graph: ResidualGraph,
    costs: Values,
    component: Indices,
    backs: Indices,
    heap: Heap,
    settled_in: Indices,  # node -> the last search that has settled it
    lengths: Values,  # by arc of `backs`: at first the cutoff
    flag: Bytes,
) -> None:
    for search in range(len(backs)):
        back = backs[search]
        if stopped(flag):
            return
        if graph.residual_capacity[back] and component[graph.origin[back]] == component[graph.origin[back ^ 1]]:
            lengths[search] = _search(graph, costs, component, back, heap, settled_in, search, lengths[search])
            clear(heap)
        graph.residual_capacity[back] = 0


@step
def _search(
    graph: ResidualGraph,
    costs: Values,
    component: Indices,
    back: int,
    heap: Heap,
    settled_in: Indices,
    search: int,
    shortest: int,
) -> int:
    """The length of the shortest cycle through the arc, or `shortest` if none is shorter."""
    end = graph.origin[back]
    push(heap, widened(graph.origin[back ^ 1]), costs[back])
    while heap.size[0] and heap.key[0] < shortest:
        distance = heap.key[0]
        node = pop(heap)
        settled_in[node] = search
        for at in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[at]
            other, further = graph.origin[arc ^ 1], distance + costs[arc]
            if not graph.residual_capacity[arc] or arc == back ^ 1 or further >= shortest:
                continue
            if other == end:
                shortest = further
            elif settled_in[other] != search and component[other] == component[end]:
                push(heap, widened(other), further)
    return shortest
