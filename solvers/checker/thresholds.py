"""Judges a bottleneck solution: no plan of its size has a better worst pair, and none with that worst costs less."""

from dataclasses import replace

import numpy as np

from solvers.checker.plans import is_well_formed
from solvers.checker.verdict import Verdict, check, upper_bound
from solvers.kernels.arrays import Flags, Indices
from solvers.kernels.stopping import Stop
from solvers.model.decimals import CEILING, DIGITS, join
from solvers.model.objective import Floors, Objective
from solvers.model.pairs import blocks, restricted
from solvers.model.problem import Problem
from solvers.model.solution import Solution


def worst_value(problem: Problem, objective: Objective, pairs: Indices) -> int:
    """Of at least one pair, in units of 10^finest."""
    return int(objective.values(problem, pairs, objective.finest).max())


def below(problem: Problem, objective: Objective, limit: int, stop: Stop) -> Flags:
    """For each pair: is its value less than `limit` units of 10^finest? Floors settle all but the close cases."""
    places = max(0, len(str(abs(limit))) - DIGITS + 1)
    floors, mark = Floors(problem, objective, objective.finest + places, CEILING), limit // 10**places
    result = np.empty(problem.pairs, np.bool_)
    for start, end in blocks(problem):
        stop.check()
        offset = problem.first[start]
        floors.write(start, end, values := np.empty(problem.first[end] - offset, np.int64))
        result[offset : problem.first[end]] = values < mark
        unsure = ((values > mark - floors.error) & (values <= mark)) | (values == -CEILING)
        close = (offset + unsure.nonzero()[0]).astype(np.int32)
        result[close] = objective.values(problem, close, objective.finest) < limit
    return result


def check_bottleneck(problem: Problem, objective: Objective, solution: Solution, stop: Stop) -> Verdict:
    plan = solution.plan
    if solution.infeasible_proof is not None or not len(plan.used) or not is_well_formed(problem, plan):
        return check(problem, objective, solution, stop)
    whole = check(problem, None, solution, stop)
    worst = worst_value(problem, objective, plan.used)

    within, old = restricted(problem, below(problem, objective, worst + 1, stop), stop)
    renumbered = Solution(
        plan._replace(used=old.searchsorted(plan.used).astype(np.int32)), None, solution.objective_proof
    )
    costed = check(replace(within, size=whole.size), objective.restricted(old), renumbered, stop)

    bound, is_better = None, below(problem, objective, worst, stop)
    is_forced = problem.pinned is not None and not is_better[problem.pinned].all()
    if solution.bottleneck_proof is not None and not is_forced:
        bound = upper_bound(restricted(problem, is_better, stop)[0], 0, solution.bottleneck_proof, whole.size, stop)
    return costed._replace(
        violations=whole.violations,
        size_bound=whole.size_bound,
        size_proved=whole.size_proved,
        worst=join(worst, objective.finest),
        worst_bound=bound,
        worst_proved=is_forced or (bound is not None and bound < 0),
    )
