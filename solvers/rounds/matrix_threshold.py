"""The best worst pair of a one-to-one matrix, found on its floors where it lies.

Rounding down keeps the order of values, except that it makes some equal. So the best threshold of the floors is that
of the values, provided that the cells on it all have one value.
"""

from typing import NamedTuple

import numpy as np

from solvers.assignment.threshold import LARGEST, Thresholds
from solvers.kernels.arrays import NO_INDICES, Flags
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import DIGITS, Decimals
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.solution import Prices
from solvers.rounds.floors import Floors
from solvers.rounds.scaling import written


class BestThreshold(NamedTuple):
    is_within: Flags  # pair -> whether it is no worse than the threshold
    size_proof: Prices | None
    proof: Prices  # that the better pairs make no plan of the size


def threshold_of_matrix(problem: Problem, values: Objective, stop: Stop) -> BestThreshold | None:
    """None if the problem is of another kind, if it has no plan with a pair, or if floors cannot settle it."""
    is_plain = problem.pinned is None and not problem.low.any() and (problem.high == 1).all()
    if problem.cells is None or problem.side is not None or not is_plain:
        return None
    cost, priority, _, surcharge = values.largest_parts()
    places = _places_to_drop(cost + 2 * priority + surcharge)
    while True:
        floors = Floors(problem, values, values.finest + places, LARGEST)
        if places and floors.error > 1:  # a sum of floors may change the order
            return None
        cells = ready if (ready := floors.ready()) is not None else written(problem, floors, stop)
        search = Thresholds(cells.reshape(problem.workers, problem.tasks), stop)
        size = search.most if isinstance(problem.size, str) else problem.size
        if not 0 < size <= search.most:
            return None
        found = search.least_for(size)
        if places or abs(found.value) == LARGEST:
            tied = values.values(problem, np.flatnonzero(cells == found.value).astype(np.int32), values.finest)
            if tied.min() != tied.max():
                coarser, places = places, _places_to_drop(big_integers.magnitude(tied))
                if places < coarser:  # a huge stand-in cost had set the unit
                    continue
                return None
        most, fewer = (Prices(np.concatenate(cover, dtype=np.int64)) for cover in (search.cover, found.cover))
        return BestThreshold(
            cells <= found.value, most if problem.size == "most" else None, fewer._replace(per_pair=-1)
        )


def _places_to_drop(largest: int) -> int:
    """One digit is spare, so that the parts of a value can be added."""
    return max(0, len(str(largest)) - DIGITS + 1)


def warm_up() -> None:
    cells, ones = np.array([1, 1, 2, 1, 3, 4, 1, 5, 6]), np.ones(6, np.int64)
    problem = Problem(3, 3, np.arange(0, 10, 3, dtype=np.int32), NO_INDICES, 0 * ones, ones, cells=cells)
    threshold_of_matrix(problem, Objective(Decimals(cells)), Stop())
