"""A short cut for large one-to-one problems with minimums: drops them, and pays a bonus for each one that is met.

The assignment solver handles what is left several times faster than a flow does. If its plan meets every minimum, it
is the best such plan, because they all earn the same bonus (Everett, 1963). The bonus then joins the members' prices.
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


def solve_by_bonus(problem: Problem, costs: Costs, stop: Stop) -> Solution | None:
    """None if the problem is of another kind, if it has no plan, or if no bonus within COST_BUDGET is enough."""
    if problem.pairs < _LEAST_PAIRS or len(costs.load) or not _is_one_to_one(problem) or not problem.low.any():
        return None
    relaxed = replace(problem, low=np.zeros_like(problem.low))
    for bonus in _bonuses(problem, costs.largest):
        solution = _assign(relaxed, _lowered(problem, costs, bonus), stop)
        proof = solution.objective_proof
        if proof is None:
            return None
        if sum(problem.low[end].sum() for end in ends(problem, solution.plan.used)) == problem.low.sum():
            return solution._replace(objective_proof=proof._replace(rule=proof.rule + bonus * problem.low))
    return None


def _is_one_to_one(problem: Problem) -> bool:
    return problem.rules == problem.members and problem.most is None and bool(problem.high.max() <= 1)


def _bonuses(problem: Problem, largest: int) -> list[int]:
    """One that is usually enough, and one that outweighs any alternating path. A pair may earn a bonus at each end."""
    affordable = (COST_BUDGET // problem.members - largest) // 2
    return sorted({min(times * largest + 1, affordable) for times in (8, problem.members)})


def _lowered(problem: Problem, costs: Costs, bonus: int) -> Costs:
    of_worker, of_task = np.split(bonus * problem.low, [problem.workers])
    pair: Values = costs.pair - of_worker.repeat(np.diff(problem.first))
    pair -= of_task[problem.task]
    return Costs(pair, costs.largest + 2 * bonus)


def _assign(problem: Problem, costs: Costs, stop: Stop) -> Solution:
    if problem.pinned is None and problem.high.all():
        return hungarian.solve(problem, costs, stop)
    return solve_around(cast(Solver, hungarian.solve), problem, costs, stop)


def warm_up() -> None:
    hungarian.warm_up()
    first, ones = np.arange(3, dtype=np.int32), np.ones(4, np.int64)
    _assign(Problem(2, 2, first, first[:2], 0 * ones, ones, pinned=first[:1]), Costs(ones[:2], 1), Stop())
