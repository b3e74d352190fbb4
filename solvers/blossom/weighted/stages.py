"""The cheapest matching for each kind of size, as a sequence of stages of one search.

A matching is cheapest for its size once every required node is paired, and all single nodes have the same dual, the
cap, which no optional node's dual exceeds. The cap is the price of one more pair. It is 0 when any size will do, and is
otherwise found on the way, so no large constant is ever added to a cost.

Overflow. Let K = 2 * COST_BUDGET = 2^58, which bounds the doubled cost of any alternating path. Tight pairs tie the
duals in a tree to its root's, within K. A root's dual rises with the clock, and only until such a path joins it to
another root, to an odd cycle or to the cap. So with each stage the clock runs for a few K at most, and the largest dual
grows by as much. Over three stages duals stay within 8 K, and the sums formed from them within 32 K = 2^63.
"""

import numpy as np

from solvers.arrays import NONE, Flags
from solvers.blossom.graph import Graph
from solvers.blossom.weighted.agenda import NEVER
from solvers.blossom.weighted.events import run_stage
from solvers.blossom.weighted.start import pair_greedily, start_empty
from solvers.blossom.weighted.state import Search, search_over
from solvers.problem import COST_BUDGET
from solvers.stopping import Stop

_OUT_OF_REACH = -16 * COST_BUDGET
"""With this dual a node is in no tight pair for as long as a stage lasts."""


def cheapest_of_any_size(graph: Graph, optional: Flags, stop: Stop) -> Search:
    search = _empty_search(graph, optional, stop)
    _solve_from_fractional_start(search, 0, graph.nodes, stop)
    return search


def cheapest_largest(graph: Graph, optional: Flags, largest: int, stop: Stop) -> Search:
    """Reaches the largest size with no cap, and then lets the lowest possible cap decide who stays single."""
    search = _empty_search(graph, optional, stop)
    _solve_from_fractional_start(search, NEVER, largest, stop)
    if 2 * largest < graph.nodes:
        dual = search.nodes["dual"]
        loose = _single_and_alone(search) & optional  # nothing depends on their duals, which may thus be lowered
        held = dual[optional & ~loose]
        cap = int(held.max() if len(held) else dual[loose].min())
        dual[loose & (dual > cap)] = cap
        _stage(search, cap, graph.nodes, stop)
    return search


def cheapest_of_size(graph: Graph, optional: Flags, size: int, among_required: int, stop: Stop) -> Search:
    """Pairs the required nodes with as few pairs as possible, and then adds the cheapest pair again and again.

    `among_required` is the most pairs that required nodes can form with each other. `size` is below the largest.
    """
    search = _empty_search(graph, optional, stop)
    dual = search.nodes["dual"]
    cap = least = int(dual.min())
    if not optional.all():
        dual[optional] = _OUT_OF_REACH
        _stage(search, _OUT_OF_REACH, among_required, stop)
        cap = min(least, 2 * least - int(dual[~optional].max()))
    dual[optional] = cap
    _stage(search, cap, graph.nodes, stop)
    _stage(search, NEVER, size, stop)  # all single nodes are now roots, and their duals rise as one
    return search


def _empty_search(graph: Graph, optional: Flags, stop: Stop) -> Search:
    search = search_over(graph, optional, stop)
    start_empty(search)
    stop.check()
    return search


def _solve_from_fractional_start(search: Search, cap: int, size: int, stop: Stop) -> None:
    pair_greedily(search, cap)
    _stage(search, cap, size, stop, fractional=True)
    _stage(search, cap, size, stop)


def _stage(search: Search, cap: int, size: int, stop: Stop, *, fractional: bool = False) -> None:
    run_stage(search, cap, size, fractional)
    stop.check()


def _single_and_alone(search: Search) -> Flags:
    count = len(search.nodes)
    own = np.arange(count)
    alone: Flags = (search.nodes["leader"] == own) & (search.nodes["led"] == own)
    single: Flags = search.blossoms["mate"][:count] == NONE
    return alone & single
