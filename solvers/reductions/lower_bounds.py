"""Big-M for lower bounds: drops a one-to-one problem's minimums, and rewards each one that is met with M.

The assignment solver handles what is left several times faster than a flow does. If its plan meets every minimum, it
is the best such plan, because they all earn the same reward (Everett, 1963). M then joins the members' prices.
"""

from dataclasses import replace
from typing import cast

import numpy as np

from solvers.assignment import hungarian
from solvers.kernels.arrays import Values
from solvers.kernels.stopping import Stop
from solvers.model.pairs import ends
from solvers.model.problem import COST_BUDGET, Costs, Problem
from solvers.model.solution import Solution
from solvers.reductions.pins import Solver, solve_around

_LEAST_PAIRS = 5000  # below this a flow is quick, and its prices are smaller


def suits(problem: Problem, costs: Costs) -> bool:
    """The problem is in list form."""
    is_one_to_one = problem.rules == problem.members and problem.most is None and problem.high.max(initial=0) <= 1
    return bool(problem.pairs >= _LEAST_PAIRS and not len(costs.load) and is_one_to_one and problem.low.any())


def solve(problem: Problem, costs: Costs, stop: Stop) -> Solution | None:
    """None if the problem has no plan, or if no M within COST_BUDGET is enough."""
    relaxed = replace(problem, low=np.zeros_like(problem.low))
    for big_m in _big_ms(problem, costs.largest):
        solution = _assign(relaxed, _lowered(problem, costs, big_m), stop)
        proof = solution.objective_proof
        if proof is None:
            return None
        if sum(problem.low[end].sum() for end in ends(problem, solution.plan.used)) == problem.low.sum():
            return solution._replace(objective_proof=proof._replace(rule=proof.rule + big_m * problem.low))
    return None


def _big_ms(problem: Problem, largest: int) -> list[int]:
    """One that is usually enough, and one that outweighs any alternating path. A pair may earn M at each end."""
    affordable = (COST_BUDGET // problem.members - largest) // 2
    return sorted({min(times * largest + 1, affordable) for times in (8, problem.members)})


def _lowered(problem: Problem, costs: Costs, big_m: int) -> Costs:
    of_worker, of_task = np.split(big_m * problem.low, [problem.workers])
    pair: Values = costs.pair - of_worker.repeat(np.diff(problem.first))
    pair -= of_task[problem.task]
    return Costs(pair, costs.largest + 2 * big_m)


def _assign(problem: Problem, costs: Costs, stop: Stop) -> Solution:
    if problem.pinned is None and problem.high.all():
        return hungarian.solve(problem, costs, stop)
    return solve_around(cast(Solver, hungarian.solve), problem, costs, stop)


def warm_up() -> None:
    hungarian.warm_up()
    first, ones = np.arange(3, dtype=np.int32), np.ones(4, np.int64)
    _assign(Problem(2, 2, first, first[:2], 0 * ones, ones, pinned=first[:1]), Costs(ones[:2], 1), Stop())
