"""A problem's pairs as a graph, and a matching of that graph as a plan.

The nodes are the problem's members: a pool's nodes, or the workers and then the tasks. A matching is an array `mate`:
node -> the node that it is paired with, or NONE if it is single.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_VALUES, NONE, Bytes, Flags, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Plan


class Graph(NamedTuple):
    """Each pair is two arcs, one from either end. Node v has arcs `first[v]` to `first[v + 1] - 1`."""

    first: Indices
    head: Indices  # arc -> the node that it leads to
    cost_2x: Values  # arc -> twice its pair's cost; empty if there are no costs
    largest_2x: int = 0  # no `cost_2x` is further from zero

    @property
    def nodes(self) -> int:
        return len(self.first) - 1


def graph_of(problem: Problem, costs: Costs | None, kept: Flags, stop: Stop) -> Graph:
    """The graph of the pairs whose ends are both `kept`."""
    shift = _first_task(problem)
    first = np.zeros(problem.members + 1, np.int32)
    _count_arcs(problem.first, problem.task, shift, kept, first, stop.flag)
    stop.check()
    graph = Graph(first, np.empty(first[-1], np.int32), NO_VALUES)
    if costs is not None:
        graph = graph._replace(cost_2x=np.empty(first[-1], np.int64), largest_2x=2 * int(costs.largest))
    _fill_arcs(problem.first, problem.task, NO_VALUES if costs is None else costs.pair, shift, kept, graph, stop.flag)
    stop.check()
    return graph


def no_pairs(graph: Graph) -> Indices:
    """The matching that leaves everyone single."""
    return np.full(graph.nodes, NONE, np.int32)


def size_of(mate: Indices) -> int:
    return int(np.count_nonzero(mate != NONE)) // 2


def plan_of(problem: Problem, mate: Indices) -> Plan:
    used = np.empty(size_of(mate), np.int32)
    _find_pairs(problem.first, problem.task, _first_task(problem), mate, used)
    return Plan(used, np.ones(len(used), np.int64))


def _first_task(problem: Problem) -> int:
    """The node that an entry 0 in `problem.task` stands for."""
    return 0 if problem.pool else problem.workers


@kernel
def _count_arcs(first_pair: Indices, task: Indices, shift: int, kept: Flags, end: Indices, flag: Bytes) -> None:
    """Leaves in `end[v]` the number of arcs of the nodes up to and including v."""
    for lower in range(len(first_pair) - 1):
        if stopped(flag):
            return
        if kept[lower]:
            arcs = 0
            for higher in task[first_pair[lower] : first_pair[lower + 1]]:
                arcs += kept[unsigned(higher + shift)]
                end[unsigned(higher + shift)] += kept[unsigned(higher + shift)]
            end[lower] += arcs
    for node in range(1, len(end)):
        end[node] += end[node - 1]


@kernel
def _fill_arcs(
    first_pair: Indices, task: Indices, cost: Values, shift: int, kept: Flags, graph: Graph, flag: Bytes
) -> None:
    """Fills each node's arcs from the back, which moves its entry in `graph.first` from their end to their start."""
    first, head, cost_2x, _ = graph
    for lower in range(len(first_pair) - 2, -1, -1):
        if stopped(flag):
            return
        if not kept[lower]:
            continue
        up = first[lower]
        for pair in range(first_pair[lower + 1] - 1, first_pair[lower] - 1, -1):
            higher = unsigned(task[unsigned(pair)] + shift)
            if kept[higher]:
                up, down = up - 1, unsigned(first[higher] - 1)
                first[higher], head[unsigned(up)], head[down] = down, higher, lower
                if len(cost):
                    cost_2x[unsigned(up)] = cost_2x[down] = 2 * cost[unsigned(pair)]
        first[lower] = up


@kernel
def _find_pairs(first_pair: Indices, task: Indices, shift: int, mate: Indices, used: Indices) -> None:
    count = 0
    for lower in range(len(first_pair) - 1):
        if mate[lower] > lower:
            pair = first_pair[lower]
            while task[pair] + shift != mate[lower]:
                pair += 1
            used[count] = pair
            count += 1
