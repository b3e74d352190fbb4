"""A pool of points: the blossom algorithm on near neighbours, again with each pair that its prices overcharge.

That is price and repair (Derigs and Metz, 1991). Neighbours in the tree's order are listed too, so all can be paired.
"""

from collections.abc import Generator

import numpy as np

from solvers import routing
from solvers.kernels.arrays import NONE, Values
from solvers.kernels.stopping import Stop
from solvers.model.listing import Found, Whole, united
from solvers.model.points import Points, spatial_order
from solvers.model.solution import OddSets, Prices
from solvers.rounds.scaling import solve
from solvers.unlisted.neighbours import Columns

_NEIGHBOURS = 12


def suits(whole: Whole) -> bool:
    """Far pairs are no neighbours, and nodes that must be paired might have none left."""
    frame = whole.frame
    return not whole.maximize and frame.size in ("most", "any") and not (frame.workers % 2 and frame.low.any())


def solutions(whole: Whole, points: Points, stop: Stop) -> Generator[Found, Values, None]:
    """Yields a solution, and takes the cells that it overcharges."""
    count, order = len(points.left), spatial_order(points.left, 2, stop).astype(np.int64)
    vectors = points.left[order]
    near = Columns(vectors, points.gauge(), stop).best_for(vectors, np.zeros(count), _NEIGHBOURS + 1).column
    ends = np.append(order.repeat(near.shape[1]), order[:-1]), np.append(order[near], order[1:])
    cells = united((np.minimum(*ends) * count + np.maximum(*ends))[ends[0] != ends[1]])
    while True:
        listing = whole.listing(cells, stop)
        route = routing.choose(listing.problem, listing.objective, "auto", stop)
        ran, solution = solve(listing.problem, listing.objective, route, stop)
        size_proof = None if solution.size_proof is None else _half_of(count)
        cells = united(cells, (yield Found(ran, listing, solution._replace(size_proof=size_proof))))


def _half_of(count: int) -> Prices:
    """Proves that so many nodes make no more pairs than half their number."""
    if count % 2 == 0:
        return Prices(np.full(count, 5), exponent=-1)
    everyone = OddSets(np.zeros(count, np.int32), np.full(1, NONE, np.int32), np.ones(1, np.int64))
    return Prices(np.zeros(count, np.int64), odd_sets=everyone)
