"""A problem as a circulation: an assignment is a unit that runs from the source down one tree of rules, along a pair,
up the other tree to the sink, and back to the source.

The arcs are the pairs, then the rules (each between its node and its parent), then one for each load cost, and last two
for the size: from the sink to the source, and back. Minimums are sent at the start and left out of the arcs, so they
show only as excess at the nodes.

A maximum beyond a rule's pairs is cut down to one more than they can give. No plan fills such an arc, so no optimal
price leans on it. Counts therefore stay below 25 million times LARGEST_COUNT, which is under 2^58.
"""

from typing import NamedTuple

import numpy as np

from solvers.flow.laminar import Trees
from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import Unsigned, widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Plan

PLENTY = 2**61
"""More than any plan's size, or any sum of minimums."""


class Network(NamedTuple):
    """Arc a has two residual arcs: 2a runs from its tail to its head, and 2a + 1 runs back."""

    tail: Unsigned
    head: Unsigned
    residual_capacity: Values  # by residual arc; so entry 2a + 1 is the flow of arc a above its minimum
    excess: Values  # node -> inflow minus outflow; a negative one is a deficit


def build_network(problem: Problem, costs: Costs, trees: Trees, stop: Stop) -> Network:
    nodes, arcs = problem.rules + 2, problem.pairs + problem.rules + len(costs.load) + 2
    network = Network(
        tail=np.empty(arcs, np.uint32),
        head=np.empty(arcs, np.uint32),
        residual_capacity=np.zeros(2 * arcs, np.int64),
        excess=np.zeros(nodes, np.int64),
    )
    most = NO_VALUES if problem.most is None else problem.most
    pinned = NO_INDICES if problem.pinned is None else problem.pinned
    offered, stand_in = np.zeros(nodes, np.int64), np.arange(nodes, dtype=np.uint32)
    _sum_capacities(trees, most, offered, stop.flag)
    _add_rules(network, trees, problem.low, problem.high, problem.members, offered, stand_in, stop.flag)
    _add_pairs(network, trees, most, pinned, stand_in, stop.flag)
    if len(costs.load):
        _split_by_load(network, problem.pairs, problem.low, costs.load_first, stop.flag)
    stop.check()
    return network


@kernel
def _sum_capacities(trees: Trees, most: Values, offered: Values, flag: Bytes) -> None:
    """Finds, for each node, the most that its pairs can give. An empty `most` means 1 for all."""
    for pair in range(len(trees.source_leaf)):
        if stopped(flag):
            return
        uses = most[pair] if len(most) else 1
        offered[trees.source_leaf[pair]] += uses
        offered[trees.sink_leaf[pair]] += uses
    for at in range(len(trees.outer_first) - 1, -1, -1):
        rule = trees.outer_first[at]
        offered[trees.parent[rule]] += offered[rule]


@kernel
def _add_rules(
    network: Network,
    trees: Trees,
    low: Values,
    high: Values,
    members: int,
    offered: Values,
    stand_in: Unsigned,
    flag: Bytes,
) -> None:
    """A group that no plan can break is bypassed: its parent stands in for it, and its arc is an empty loop."""
    tail, head, capacity, excess = network
    source, demanded = len(low), 0
    for rule in trees.outer_first:
        if stopped(flag):
            return
        parent, arc = stand_in[trees.parent[rule]], len(trees.source_leaf) + rule
        if rule >= members and low[rule] == 0 and high[rule] >= offered[rule]:
            stand_in[rule] = tail[arc] = head[arc] = parent
            continue
        tail[arc], head[arc] = (stand_in[rule], parent) if trees.on_sink_side[rule] else (parent, stand_in[rule])
        capacity[2 * arc] = min(high[rule] - low[rule], max(offered[rule] - low[rule], 0) + 1)
        excess[tail[arc]] -= low[rule]
        excess[head[arc]] += low[rule]
        demanded += low[rule]
    tail[-2] = head[-1] = source + 1
    head[-2] = tail[-1] = source
    capacity[-4] = capacity[-2] = offered[source] + demanded + 1


@kernel
def _add_pairs(network: Network, trees: Trees, most: Values, pinned: Indices, stand_in: Unsigned, flag: Bytes) -> None:
    tail, head, capacity, excess = network
    for pair in range(len(trees.source_leaf)):
        if stopped(flag):
            return
        tail[pair], head[pair] = stand_in[trees.source_leaf[pair]], stand_in[trees.sink_leaf[pair]]
        capacity[2 * pair] = most[pair] if len(most) else 1
    for pair in pinned:
        capacity[2 * pair] -= 1
        excess[tail[pair]] -= 1
        excess[head[pair]] += 1


@kernel
def _split_by_load(network: Network, pairs: int, low: Values, load_first: Indices, flag: Bytes) -> None:
    """Moves each of a worker's assignments to the arc of its load cost. The last arc takes all that remain."""
    tail, head, capacity, _ = network
    for worker in range(len(load_first) - 1):
        if stopped(flag):
            return
        own, entries = pairs + worker, load_first[worker + 1] - load_first[worker]
        for entry in range(entries):
            arc = pairs + len(low) + load_first[worker] + entry
            tail[arc], head[arc] = tail[own], head[own]
            if entry == entries - 1:
                capacity[2 * arc] = capacity[2 * own]
            elif entry >= low[worker]:
                capacity[2 * arc] = min(capacity[2 * own], 1)
            capacity[2 * own] -= capacity[2 * arc]


@inlined
def cost_of(network: Network, pair_cost: Values, load_cost: Values, arc: int) -> int:
    """Rules and the size cost nothing, and nor do the pairs if `pair_cost` is empty."""
    if arc < len(pair_cost):
        return widened(pair_cost[arc])
    entry = arc - (len(network.tail) - 2 - len(load_cost))
    return widened(load_cost[entry] if 0 <= entry < len(load_cost) else 0)


def size_of(network: Network) -> int:
    return int(network.residual_capacity[-3] - network.residual_capacity[-1])


def read_plan(problem: Problem, network: Network) -> Plan:
    uses = network.residual_capacity[1 : 2 * problem.pairs : 2]
    if problem.pinned is not None:
        uses = uses.copy()
        uses[problem.pinned] += 1
    used = (uses > 0).nonzero()[0]
    return Plan(used.astype(np.int32), uses[used])


def rise_along_rules(problem: Problem, network: Network, potential: Values) -> Values:
    """Each rule's price. Around a pair's cycle the rises sum to zero, which turns potentials into a proof."""
    arcs = slice(problem.pairs, problem.pairs + problem.rules)
    return potential.take(network.head[arcs]) - potential.take(network.tail[arcs])
