"""Where costs tie, many pairs have no slack, and a largest matching of those is found faster than path by path."""

import numpy as np

from solvers.assignment.market import Market
from solvers.assignment.shortlists import Shortlists
from solvers.cardinality.matching import Graph
from solvers.cardinality.push_relabel import largest_matching
from solvers.kernels.arrays import Bytes, Indices
from solvers.kernels.compiling import kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.stopping import Stop, stopped


def match_tight_pairs(lists: Shortlists, market: Market, stop: Stop) -> None:
    """The market has no pair yet, and no negative slack."""
    first, col = np.zeros_like(lists.first), np.empty_like(lists.col)
    _list_tight_pairs(lists, market, first, col, stop.flag)
    stop.check()
    graph = Graph(first, col[: first[-1]], len(market.col_price))
    market.col_of_row[:], market.row_of_col[:] = largest_matching(graph, stop)


@kernel
def _list_tight_pairs(lists: Shortlists, market: Market, first: Indices, cols: Indices, flag: Bytes) -> None:
    count = 0
    for row, price in enumerate(market.row_price):
        if stopped(flag):
            return
        for place in range(lists.first[row], lists.first[row + 1]):
            col = cols[unsigned(count)] = lists.col[unsigned(place)]
            count += lists.cost[unsigned(place)] + price + market.col_price[unsigned(col)] == 0
        first[row + 1] = count
