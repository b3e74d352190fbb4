"""Among the best plans, the one that is the fewest moves from a given plan. A move adds or removes one assignment.

It takes one more solve, among the pairs that the prices leave in question. Every cost is multiplied by more than the
distance of the best plan that is known, and the distance is added, so that it only breaks ties.

A pair that the given plan uses, but not to the full, is listed twice: once for the uses that it has, each of which
saves a move, and once for further ones. That happens only with loads above 1, so only the flow solver meets such
repeats, and to it they are parallel arcs.
"""

from dataclasses import replace

import numpy as np

from solvers.analysis.variants import (
    Solve,
    Solved,
    every_pair,
    is_exact,
    largest_value,
    pair_ranges,
    part_of,
    plan_of,
    reduced_by_pair,
    uses_of,
    within_worst,
)
from solvers.kernels.arrays import Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Decimals
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import Groups, Problem
from solvers.model.solution import Plan


def nearest_best(
    problem: Problem, objective: Objective | None, best: Solved, start: Plan, solve: Solve, stop: Stop
) -> Solved | None:
    """None if the numbers are too large to break ties exactly. `solve` minimises the total alone."""
    had = uses_of(problem, start)
    distance = big_integers.total(abs(uses_of(problem, best.plan) - had))
    if distance == abs(best.verdict.size - big_integers.total(start.uses)) and (problem.size != "any" or not distance):
        return best
    if not is_exact(problem, largest_value(objective) * (distance + 1) + 1):
        return None
    part, its_objective, old = part_of(problem, objective, _may_be_in_a_best_plan(problem, objective, best, stop), stop)
    plan = _break_ties(part, its_objective, had[old], distance + 1, solve)
    return None if plan is None else best.with_plan(plan).renumbered(old)


def _may_be_in_a_best_plan(problem: Problem, objective: Objective | None, best: Solved, stop: Stop) -> Flags:
    """A pair with a positive reduced value is in none unless it is pinned, nor is one beyond a bottleneck."""
    if objective is None or (prices := best.solution.objective_proof) is None:
        return within_worst(problem, best)
    keep = reduced_by_pair(problem, objective, prices, stop) <= 0
    keep &= within_worst(problem, best)
    keep[best.plan.used] = True
    return keep


def _break_ties(problem: Problem, objective: Objective | None, had: Values, weight: int, solve: Solve) -> Plan | None:
    most = pair_ranges(problem)[1]
    left, right = ends(problem, every_pair(problem))
    can_grow = (had > 0) & (had < np.minimum(most, np.minimum(problem.high[left], problem.high[right])))
    if problem.side is not None and can_grow.any():
        return None
    doubled, old, first_copy = _with_copies(problem, can_grow, had, most)
    moves = np.ones(doubled.pairs, np.int64)
    moves[first_copy[had > 0]] = -1

    found = solve(_with_charges_weighted(doubled, objective, weight), _weighted(problem, objective, old, weight, moves))
    if not found.verdict.exact:
        return None
    plan = found.plan
    uses = np.zeros(problem.pairs, np.int64)
    np.add.at(uses, old[plan.used], plan.uses)
    return plan_of(uses)


def _with_copies(problem: Problem, twice: Flags, share: Values, most: Values) -> tuple[Problem, Indices, Indices]:
    """Also returns each new pair's old number, and each old pair's first copy, which gets `share` uses and the pin."""
    copies = twice + np.int32(1)
    old, first_copy = np.repeat(every_pair(problem), copies), _starts(copies)
    limits = most[old]
    limits[first_copy[:-1][twice]] = share[twice]
    limits[first_copy[:-1][twice] + 1] -= share[twice]

    counted = problem.groups.pair
    place = _starts(copies[counted])
    in_groups = np.repeat(first_copy[counted] - place[:-1], copies[counted]) + np.arange(place[-1], dtype=np.int32)
    doubled = replace(
        problem,
        first=first_copy[problem.first],
        task=problem.task[old],
        most=None if problem.most is None else limits,
        pinned=None if problem.pinned is None else first_copy[problem.pinned],
        groups=Groups(place[problem.groups.first], in_groups),
    )
    return doubled, old, first_copy[:-1]


def _starts(lengths: Indices) -> Indices:
    return np.concatenate(([0], np.cumsum(lengths)), dtype=np.int32)


def _with_charges_weighted(problem: Problem, objective: Objective | None, weight: int) -> Problem:
    if (side := problem.side) is None or objective is None:
        return problem
    factor = weight * 10**-objective.finest
    penalties, use_costs = (
        {at: EXACT.multiply(charge, factor) for at, charge in charges.items()}
        for charges in (side.penalties, side.use_costs)
    )
    return replace(problem, side=side._replace(penalties=penalties, use_costs=use_costs))


def _weighted(problem: Problem, objective: Objective | None, old: Indices, weight: int, moves: Values) -> Objective:
    if objective is None:
        return Objective(Decimals(moves))
    costs = Decimals(objective.values(problem, old, objective.finest).astype(np.int64) * weight + moves)
    if objective.loads is None:
        return Objective(costs)
    loads = objective.load_steps(objective.finest)[1].astype(np.int64) * weight
    return Objective(costs, load_first=objective.load_first, loads=Decimals(loads))
