"""The usual end of an exact finish: the rounded costs' plan is best for the true costs too, and only its prices move.

With the plan's pairs tight, each other pair caps the price of its column by that of its row's own column. The highest
such prices are shortest distances (Bellman and Ford), and they exist unless a cycle of moves improves the plan.
"""

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.kernels.compiling import kernel
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import Problem
from solvers.model.solution import Plan, Prices

_ROOM = 2**61
_MOST_STEPS = 1 << 23  # pairs looked at: a few milliseconds, after which the general finish is the better bet
_WRAPPED_POWERS = np.array([pow(10, k, 2**64) for k in range(65)], np.uint64).view(np.int64)  # the last is 0


def is_plain(problem: Problem, objective: Objective) -> bool:
    """As many one-to-one pairs as possible, with only their own costs."""
    has_extras = objective.priorities is not None or objective.surcharge or objective.loads is not None
    has_rules = problem.pool or problem.pinned is not None or problem.rules > problem.members or problem.low.any()
    return problem.size == "most" and not has_extras and not has_rules and bool((problem.high == 1).all())


def repriced(
    problem: Problem, objective: Objective, exponent: int, plan: Plan, prices: Prices, width: int
) -> Prices | None:
    """For a one-to-one plan that fills its shorter side, and pairs whose reduced costs are below the width.

    Returns exact prices, with their exponent counted from the unit 10^exponent; or None, if it cannot keep the plan.
    No pair's charge rises by as much as the width, so the prices hold for the pairs that were left out too.
    """
    costs, places, filled = objective.costs, exponent - objective.finest, min(problem.workers, problem.tasks)
    is_suited = is_plain(problem, objective) and 0 < len(plan.used) == filled and not prices.exponent
    if costs is None or costs.rest or not is_suited or (width + 2 * problem.members) * 10**places > _ROOM:
        return None
    rows, columns = ends(problem, np.arange(problem.pairs, dtype=np.int32))
    shifts = (costs.exponents if len(costs.exponents) else np.zeros(1, np.int16)) - objective.finest
    charges = prices.rule[rows] + prices.rule[columns] + prices.per_pair
    reduced = costs.digits * _WRAPPED_POWERS[np.minimum(shifts, 64)] - charges * 10**places  # only its terms wrap round
    if problem.workers > problem.tasks:
        rows, columns = columns, rows
    own = np.empty(problem.members, np.int32)
    own[rows[plan.used]] = plan.used
    change, own = np.zeros(problem.members, np.int64), own[rows]
    passes = min(filled + 1, _MOST_STEPS // problem.pairs)
    if not _lower(columns[own], columns, reduced - reduced[own], passes, change):
        return None
    rows, columns = rows[plan.used], columns[plan.used]
    if np.count_nonzero(change[columns]) != np.count_nonzero(change):  # a free column's price must stay 0
        return None
    of_rows = reduced[plan.used] - change[columns]
    change[rows] = of_rows - (highest := int(of_rows.max()))  # no member's price may rise above 0
    if highest > (width - 1) * 10**places:
        return None
    rule = big_integers.holding(prices.rule, big_integers.magnitude(prices.rule) * 10**places + 2 * _ROOM)
    return Prices(rule * 10**places + change, prices.per_pair * 10**places + highest, None, -places)


@kernel
def _lower(tail: Indices, head: Indices, length: Values, passes: int, distance: Values) -> bool:
    """Returns whether the distances settled."""
    for _ in range(passes):
        has_moved = False
        for arc in range(len(length)):
            reach = distance[tail[arc]] + length[arc]
            if reach < distance[head[arc]]:
                if reach < -_ROOM:
                    return False
                distance[head[arc]], has_moved = reach, True
        if not has_moved:
            return True
    return False
