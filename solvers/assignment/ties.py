"""Where costs tie, many pairs are tight, and a largest matching of those is found faster than path by path."""

import numpy as np

from solvers.assignment.primal_dual import PrimalDual
from solvers.assignment.shortlists import Shortlists
from solvers.cardinality.matching import Graph
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped


def match_tight_pairs(lists: Shortlists, state: PrimalDual, stop: Stop) -> None:
    """The state has no pair yet, and no negative reduced cost."""
    first, col = np.zeros_like(lists.first), np.empty_like(lists.col)
    _list_tight_pairs(lists, state, first, col, stop.flag)
    stop.check()
    graph = Graph(first, col[: first[-1]], len(state.col_price))
    state.col_of_row[:], state.row_of_col[:] = largest_matching(graph, stop)


@kernel
def _list_tight_pairs(lists: Shortlists, state: PrimalDual, first: Indices, cols: Indices, flag: Bytes) -> None:
    count = 0
    for row, price in enumerate(state.row_price):
        if stopped(flag):
            return
        for place in range(lists.first[row], lists.first[row + 1]):
            col = cols[unsigned(count)] = lists.col[unsigned(place)]
            count += lists.cost[unsigned(place)] + price + state.col_price[unsigned(col)] == 0
        first[row + 1] = count
