"""One stage of the primal-dual search: a tree from each single node, all growing by one clock.

The clock jumps from event to event: a pair becomes tight, an odd blossom's dual reaches 0, or a node's dual reaches the
cap. An augmentation dissolves only the trees that it runs through, and the others keep what they have found. Between
two augmentations there are O(n) changes to the trees, and each node scans its edges once, in O(m log n) altogether
(Galil, Micali and Gabow, "An O(EV log V) algorithm for finding a maximal weighted matching in general graphs", 1986).
It departs from the paper in how a lapsed least-slack edge is renewed, and in relabelling a blossom's nodes one by one.
Both are faster in practice, but neither is held to that bound.

Every dual in a tree has the parity of the clock, since tight pairs pass it on from the root. So the slack between two
even nodes is even, and every event falls on a whole time.
"""

from solvers.blossom.records import pasted, step
from solvers.blossom.weighted.event_queue import NEVER, next_item, reset, wake
from solvers.blossom.weighted.high_degree import clear_heaps
from solvers.blossom.weighted.least_slack import cap_time, renew_least_slack, schedule, set_blossom_label, tight_time
from solvers.blossom.weighted.state import EVEN, FREE, ODD, BlossomSearch, is_current, outermost
from solvers.blossom.weighted.trees import expand, grow, plant, rematch, shrink
from solvers.kernels.arrays import NONE
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import stopped


@kernel
def run_stage(search: BlossomSearch, cap: int, size: int, work: int, fractional: bool) -> None:
    """Searches until there are `size` pairs, `work` is reached, or nothing more can happen. Leaves every label FREE.

    In a `fractional` stage a tree ends at its first odd cycle, which is left single: it stands for half of each of its
    pairs, until another tree reaches it.
    """
    status, clock = search.status[0], search.queue.clock[0]
    status.cap = cap
    reset(search.queue)
    clear_heaps(search.nodes, search.heaps)
    for v in range(len(search.nodes)):
        search.key[v] = NEVER
    for parity in range(2):  # roots with an odd dual join at time 1
        if status.size >= size or status.work >= work:
            break
        clock.now = parity
        _plant_roots(search, parity)
        while status.size < size and status.work < work and not stopped(search.flag):
            item = next_item(search.queue, NEVER if parity else 1)
            if item == NONE:
                break
            if item < len(search.nodes):
                _attend_node(search, item, fractional)
            elif search.blossoms[item].label == ODD:
                _attend_odd_blossom(search, item)
    if not stopped(search.flag):
        _stop_duals(search)


@pasted
def _plant_roots(search: BlossomSearch, parity: int) -> None:
    for v in range(len(search.nodes)):
        if stopped(search.flag):
            return
        node, b = search.nodes[v], outermost(search.nodes, v)
        single = search.blossoms[b].base == v and search.blossoms[b].mate == NONE
        content = node.optional and node.dual >= search.status[0].cap
        if single and not content and node.label == FREE and node.dual & 1 == parity:
            plant(search, b)


@pasted
def _attend_node(search: BlossomSearch, v: int, fractional: bool) -> None:
    now = search.queue.clock[0].now
    if tight_time(search, v) <= now and not is_current(search.nodes, search.nodes[v], search.key[v]):
        renew_least_slack(search, v)
    if cap_time(search, v) <= now:
        rematch(search, v, NONE)
    elif tight_time(search, v) <= now:
        _use_tight_pair(search, search.nodes[v].source, v, fractional)
    schedule(search, v)


@pasted
def _use_tight_pair(search: BlossomSearch, even: int, v: int, fractional: bool) -> None:
    nodes, blossoms = search.nodes, search.blossoms
    reached = blossoms[outermost(nodes, v)]
    if reached.label == FREE and reached.mate != NONE:
        grow(search, even, v)
    elif reached.label == EVEN and reached.tree == blossoms[outermost(nodes, even)].tree:
        shrink(search, even, v)
        if fractional:
            rematch(search, v, NONE)
    else:
        rematch(search, even, v)
        rematch(search, v, even)
        search.status[0].size += 1


@pasted
def _attend_odd_blossom(search: BlossomSearch, b: int) -> None:
    empty_at = search.blossoms[b].dual >> 1
    if empty_at <= search.queue.clock[0].now:
        expand(search, b)
    else:
        wake(search.queue, b, empty_at)


@step
def _stop_duals(search: BlossomSearch) -> None:
    for v in range(len(search.nodes)):
        node = search.nodes[v]
        node.dual += node.label * search.queue.clock[0].now
        node.label = FREE
    for b in range(len(search.blossoms)):
        set_blossom_label(search, b, FREE)
