"""From a finished search to a matching and the prices that prove it cheapest."""

import numpy as np

from solvers.blossom.weighted.nesting import split
from solvers.blossom.weighted.stages import cap_of
from solvers.blossom.weighted.state import BlossomSearch, outermost
from solvers.kernels.arrays import NONE, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Problem
from solvers.model.solution import OddSets, Prices

_FITS_FIVEFOLD = (2**63 - 1) // 5


def matching_and_prices(problem: Problem, search: BlossomSearch, stop: Stop) -> tuple[Indices, Prices]:
    """A node's price is half of how far its dual is below the cap, and an odd set's is minus half its dual."""
    count, dual = len(search.nodes), search.nodes["dual"]
    priced = np.count_nonzero(search.blossoms["dual"])
    sets = OddSets(np.empty(count, np.int32), np.empty(priced, np.int32), np.empty(priced, np.int64))
    _split_all(search, sets, np.full(len(search.blossoms), NONE, np.int32))
    stop.check()
    mate = search.blossoms["mate"][:count].copy()

    cap = 0 if problem.size == "any" else cap_of(search)
    price_2x = dual - cap
    if not problem.pool:  # a tight pair has two halves or none, so one side may round down and the other up
        price_2x[problem.workers :] += 1
    elif (price_2x & 1).any():
        tenths = sets._replace(price=_times_five(2 * sets.price))
        return mate, Prices(_times_five(price_2x), 10 * cap, tenths if priced else None, exponent=-1)
    return mate, Prices(price_2x >> 1, cap, sets if priced else None)


def _times_five(values: Values) -> Values:
    fits = np.abs(values).max(initial=0) <= _FITS_FIVEFOLD
    return 5 * (values if fits else values.astype(object))


@kernel
def _split_all(search: BlossomSearch, sets: OddSets, set_around: Indices) -> None:
    """Splits every blossom, from the outside in, and lists those with a dual in `sets`, from the back."""
    nodes, blossoms = search.nodes, search.blossoms
    unlisted = len(sets.price)
    for v in range(len(nodes)):
        while outermost(nodes, v) != v and not stopped(search.flag):
            b = outermost(nodes, v)
            innermost = set_around[b]
            if blossoms[b].dual:
                unlisted -= 1
                sets.parent[unlisted], sets.price[unlisted] = innermost, -(blossoms[b].dual >> 1)
                innermost = unlisted
            based = split(nodes, blossoms, search.status[0], b)
            set_around[based], child = innermost, blossoms[based].next
            while child != based:
                set_around[child], child = innermost, blossoms[child].next
        sets.set_of_node[v] = set_around[v]
