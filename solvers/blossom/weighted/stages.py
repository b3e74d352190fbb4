"""The cheapest matching for each kind of size, as a sequence of stages of one search.

A matching is cheapest for its size once every required node is paired, and all single nodes have the same dual, the
cap, which no optional node's dual exceeds. The cap is the price of one more pair. It is 0 when any size will do, and is
otherwise found on the way, so no large constant is ever added to a cost.

Overflow. Let K = 2 * COST_BUDGET = 2^58, which bounds the doubled cost of any alternating path. The size stops changing
once the cap is beyond K either way, so no cap beyond 3 K is tried. Tight pairs tie the duals in a tree to its root's,
within K. A root's dual rises with the clock, and only until such a path joins it to another root, to an odd cycle or to
the cap, so in a search of three stages duals and clock stay within 8 K. No sum has more than three such terms.
"""

import numpy as np

from solvers.blossom.graph import Graph
from solvers.blossom.weighted.event_queue import NEVER
from solvers.blossom.weighted.events import run_stage
from solvers.blossom.weighted.start import feasible_duals, start_greedily
from solvers.blossom.weighted.state import BlossomSearch, search_over
from solvers.kernels.arrays import NONE, Flags, Values
from solvers.kernels.stopping import Stop

RISING_PASSES = 12
"""The cap rises pair by pair for at most the work of so many passes over the graph, and then jumps."""

JUMPING_SHARE = 4
"""Jumps go on for at most so many times that work, before the cap rises again."""


def cheapest_of_any_size(graph: Graph, optional: Flags, stop: Stop) -> BlossomSearch:
    return _search_under(0, graph, optional, feasible_duals(graph, stop), graph.nodes, stop)


def cheapest_largest(graph: Graph, optional: Flags, largest: int, stop: Stop) -> BlossomSearch:
    """Reaches the largest size with no cap, and then lets the lowest possible cap decide who stays single."""
    search = _search_under(NEVER, graph, optional, feasible_duals(graph, stop), largest, stop)
    if 2 * largest < graph.nodes:
        dual = search.nodes["dual"]
        loose = _single_and_alone(search) & optional  # nothing depends on their duals, which may thus be lowered
        held = dual[optional & ~loose]
        cap = int(held.max() if len(held) else dual[loose].min())
        dual[loose & (dual > cap)] = cap
        _stage(search, cap, graph.nodes, stop)
    return search


def cheapest_of_size(graph: Graph, optional: Flags, size: int, stop: Stop) -> BlossomSearch:
    """Finds a cap that gives at most `size` pairs, and raises it. The size must be possible, and below the largest.

    With no cap, all single nodes are roots and their duals rise as one, which adds the cheapest pair again and again.
    Where that is slow, the cap jumps ahead by bisection, with a new search for each cap that is tried. Rising and
    jumping take turns, and each is given work in proportion to the other's.
    """
    dual = feasible_duals(graph, stop)
    low, high, stride = int(dual.min()) - 1, NEVER, graph.largest_2x + 1  # the cap `high` gives too many pairs
    while _size(search := _search_under(low, graph, optional, dual, graph.nodes, stop)) > size:
        low, high, stride = low - stride, low, 2 * stride

    patience, jumping = RISING_PASSES * (graph.nodes + len(graph.head)), 0
    while True:
        before = _size(search)
        _stage(search, NEVER, size, stop, work=_work(search) + max(patience, jumping) if high - low > 1 else NEVER)
        if _size(search) == size:
            return search
        low, within_reach, jumping = cap_of(search), (_size(search) - before) // 2, 0
        while high - low > 1 and size - _size(search) > within_reach and jumping <= JUMPING_SHARE * patience:
            cap, stride = min(low + stride, (low + high) // 2), 2 * stride
            trial = _search_under(cap, graph, optional, dual, graph.nodes, stop)
            jumping += _work(trial)
            if _size(trial) <= size:
                search, low = trial, cap
            else:
                high = cap


def cap_of(search: BlossomSearch) -> int:
    """The highest dual of an optional node, or 0 if there is none."""
    capped = search.nodes["dual"][search.nodes["optional"]]
    return int(capped.max()) if len(capped) else 0


def _search_under(cap: int, graph: Graph, optional: Flags, dual: Values, size: int, stop: Stop) -> BlossomSearch:
    """A greedy start, a fractional stage, which seldom needs blossoms, and a stage that pairs up its odd cycles."""
    search = search_over(graph, optional, stop)
    stop.check()
    start_greedily(search, dual, cap)
    stop.check()
    _stage(search, cap, size, stop, fractional=True)
    _stage(search, cap, size, stop)
    return search


def _stage(
    search: BlossomSearch, cap: int, size: int, stop: Stop, *, work: int = NEVER, fractional: bool = False
) -> None:
    run_stage(search, cap, size, work, fractional)
    stop.check()


def _size(search: BlossomSearch) -> int:
    return int(search.status["size"][0])


def _work(search: BlossomSearch) -> int:
    return int(search.status["work"][0])


def _single_and_alone(search: BlossomSearch) -> Flags:
    count = len(search.nodes)
    own = np.arange(count)
    alone: Flags = (search.nodes["leader"] == own) & (search.nodes["led"] == own)
    single: Flags = search.blossoms["mate"][:count] == NONE
    return alone & single
