"""The plan whose worst pair is best and, among those, the cheapest.

It is a search over thresholds (Garfinkel, 1971): can the pairs below this value still make a plan of the full size?
Each question goes to the cardinality solver and about halves the candidates, and a yes also discards the other pairs.
The last no is the proof.
"""

from dataclasses import replace

import numpy as np

from solvers.kernels.arrays import Indices
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import restricted
from solvers.model.problem import Problem
from solvers.model.solution import Prices, Solution
from solvers.rounds.floors import below
from solvers.rounds.matrix_threshold import BestThreshold, threshold_of_matrix
from solvers.rounds.scaling import solve
from solvers.routing import Route, choose

_SAMPLE = 63


def solve_bottleneck(
    problem: Problem,
    objective: Objective,
    route: Route,
    stop: Stop,
    values: Objective | None = None,
    seed: int | None = None,
) -> tuple[str, Solution]:
    """As `solve`. The size is "most" or an integer: with "any", the empty plan would always win.

    The worst pair is judged by `values`, or else by the objective's own.
    """
    values = values or objective
    if (found := threshold_of_matrix(problem, values, stop)) is None:
        ran, largest = solve(problem, None, choose(problem, None, stop=stop), stop)
        if largest.infeasible_proof is not None:
            return ran, largest
        if not len(largest.plan.used):
            return solve(problem, objective, route, stop)
        sized = replace(problem, size=big_integers.total(largest.plan.uses))
        worst, proof = _best_threshold(sized, values, _worst(problem, values, largest.plan.used), stop)
        found = BestThreshold(below(problem, values, worst + 1, stop), largest.size_proof, proof)
    within, old = restricted(problem, found.is_within, stop)
    ran, best = solve(within, objective.restricted(old), route, stop, seed)
    return ran, Solution(
        best.plan._replace(used=old[best.plan.used]), found.size_proof, best.objective_proof, None, found.proof
    )


def _worst(problem: Problem, objective: Objective, pairs: Indices) -> int:
    return int(objective.values(problem, pairs, objective.finest).max())


def _best_threshold(problem: Problem, objective: Objective, worst: int, stop: Stop) -> tuple[int, Prices]:
    """From the worst value of some plan, to the least that any plan has. Values are in units of 10^finest."""
    too_low = None if problem.pinned is None else _worst(problem, objective, problem.pinned) - 1
    proof = Prices(np.zeros(problem.rules, np.int64), -1 if too_low is None else 0)  # with no pairs, no plan has a size
    while True:
        problem, old = restricted(problem, below(problem, objective, worst, stop), stop)
        objective = objective.restricted(old)
        untried = np.ones(problem.pairs, np.bool_) if too_low is None else ~below(problem, objective, too_low + 1, stop)
        candidates = untried.nonzero()[0].astype(np.int32)
        if not len(candidates):
            return worst, proof
        sample = np.sort(objective.values(problem, candidates[:: 1 + len(candidates) // _SAMPLE], objective.finest))
        threshold = int(sample[len(sample) // 2])
        within, old = restricted(problem, below(problem, objective, threshold + 1, stop), stop)
        found = solve(within, None, choose(within, None, stop=stop), stop)[1]
        if found.infeasible_proof is None:
            worst = _worst(problem, objective, old[found.plan.used])
        else:
            too_low, proof = threshold, found.infeasible_proof
