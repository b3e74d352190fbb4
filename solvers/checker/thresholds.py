"""Judges a bottleneck solution: no plan of its size has a better worst pair, and none with that worst costs less."""

from dataclasses import replace

import numpy as np

from solvers.checker.plans import is_well_formed
from solvers.checker.screen import Charges, cheaper_than
from solvers.checker.verdict import Verdict, check, upper_bound
from solvers.kernels.arrays import NO_VALUES, Flags, Indices
from solvers.kernels.stopping import Stop
from solvers.model.decimals import join
from solvers.model.objective import Objective
from solvers.model.pairs import BLOCK, restricted
from solvers.model.problem import Problem
from solvers.model.solution import Solution


def worst_value(problem: Problem, objective: Objective, pairs: Indices) -> int:
    """Of at least one pair, in units of 10^finest."""
    return int(objective.values(problem, pairs, objective.finest).max())


def _below(problem: Problem, objective: Objective, limit: int, stop: Stop) -> Flags:
    """For each pair: is its value less than `limit` units of 10^finest? Only the close cases need big integers."""
    charges = Charges(np.zeros(problem.members, np.int64), limit, NO_VALUES, objective.finest)
    is_below, is_close = np.zeros((2, problem.pairs), np.bool_)
    for flags, is_sure in ((is_below, True), (is_close, False)):
        for pairs in cheaper_than(problem, objective, charges, stop, is_sure):
            flags[pairs] = True
    close = np.flatnonzero(is_close & ~is_below).astype(np.int32)
    for start in range(0, len(close), BLOCK):
        stop.check()
        pairs = close[start : start + BLOCK]
        is_below[pairs] = objective.values(problem, pairs, objective.finest) < limit
    return is_below


def check_bottleneck(
    problem: Problem, objective: Objective, solution: Solution, stop: Stop, values: Objective | None = None
) -> Verdict:
    """The worst pair is judged by `values`, or else by the objective's own."""
    plan, values = solution.plan, values or objective
    if solution.infeasible_proof is not None or not len(plan.used) or not is_well_formed(problem, plan):
        return check(problem, objective, solution, stop)
    whole = check(problem, None, solution, stop)
    worst = worst_value(problem, values, plan.used)

    within, old = restricted(problem, _below(problem, values, worst + 1, stop), stop)
    renumbered = Solution(
        plan._replace(used=old.searchsorted(plan.used).astype(np.int32)), None, solution.objective_proof
    )
    costed = check(replace(within, size=whole.size), objective.restricted(old), renumbered, stop)

    bound, is_better = None, _below(problem, values, worst, stop)
    is_forced = problem.pinned is not None and not is_better[problem.pinned].all()
    if solution.bottleneck_proof is not None and not is_forced:
        bound = upper_bound(restricted(problem, is_better, stop)[0], 0, solution.bottleneck_proof, whole.size, stop)
    return costed._replace(
        violations=whole.violations,
        size_bound=whole.size_bound,
        size_proved=whole.size_proved,
        worst=join(worst, values.finest),
        worst_bound=bound,
        worst_proved=is_forced or (bound is not None and bound < 0),
    )
