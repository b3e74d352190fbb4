"""Problems made from another one, and the solver that the analyses hand them to. All are in list form."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.checker.bound import reduced_values
from solvers.checker.thresholds import worst_value
from solvers.checker.verdict import EXACT_BELOW, Verdict
from solvers.flow import laminar
from solvers.kernels.arrays import NO_VALUES, NONE, Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Number
from solvers.model.objective import Objective
from solvers.model.pairs import BLOCK, ends, find, restricted, task_offset
from solvers.model.problem import UNLIMITED, Groups, Problem
from solvers.model.solution import Plan, Prices, Solution
from solvers.rounds.floors import below

Rank = tuple[int, Number, Number]
"""Sorts plans, best first: by size if the most is wanted, by the worst value in a bottleneck, and by cost."""


class UnprovedError(Exception):
    """A search ended before it had what an analysis needs."""


class Solved(NamedTuple):
    """A solution that has passed the checker."""

    solution: Solution
    verdict: Verdict
    usable: Flags | None = None  # with a bottleneck: the pairs of the problem solved that are no worse than it

    @property
    def plan(self) -> Plan:
        return self.solution.plan

    @property
    def is_feasible(self) -> bool:
        return not self.solution.is_infeasible

    def with_plan(self, plan: Plan) -> "Solved":
        """For the same plan in other pair numbers, or one that is just as good. The counts are not updated."""
        verdict = self.verdict._replace(size=big_integers.total(plan.uses))
        return Solved(self.solution._replace(plan=plan), verdict, self.usable)

    def renumbered(self, old: Indices) -> "Solved":
        """In the pair numbers of the problem that this one's was a part of."""
        return self.with_plan(self.plan._replace(used=old[self.plan.used]))


Solve = Callable[[Problem, Objective | None], Solved]


def rank_of(problem: Problem, verdict: Verdict) -> Rank:
    return -verdict.size if problem.size == "most" else 0, verdict.worst or 0, verdict.cost


def is_flow(problem: Problem, stop: Stop) -> bool:
    """Or a matching in a pool: anything that needs no search."""
    if problem.side is not None:
        return False
    try:
        return problem.rules == problem.members or laminar.split(problem, stop) is not None
    except laminar.CrossingRulesError:
        return False


def without_charges(problem: Problem) -> Problem:
    """With the same plans and rule numbers, but no penalties, use costs or fair sums."""
    if (side := problem.side) is None:
        return problem
    low, high, soft = side.low.copy(), side.high.copy(), [*side.penalties]
    low[soft], high[soft] = -UNLIMITED, UNLIMITED
    return replace(problem, side=side._replace(low=low, high=high, penalties={}, use_costs={}, fair=None))


def every_pair(problem: Problem) -> Indices:
    return np.arange(problem.pairs, dtype=np.int32)


def uses_of(problem: Problem, plan: Plan) -> Values:
    """For each pair, how often the plan uses it."""
    uses = np.zeros(problem.pairs, np.int64)
    uses[plan.used] = plan.uses
    return uses


def plan_of(uses: Values) -> Plan:
    """The pairs with a positive entry."""
    used = np.flatnonzero(uses > 0).astype(np.int32)
    return Plan(used, uses[used])


def carried(plan: Plan, source: Problem, target: Problem) -> Plan:
    """The same assignments in another problem's pair numbers, less those that it does not allow."""
    left, right = ends(source, plan.used)
    found = find(target, left, right - np.int32(task_offset(source)))
    return Plan(found[found != NONE], plan.uses[found != NONE])


def pair_ranges(problem: Problem) -> tuple[Values, Values]:
    """The least and the most uses of each pair, in new arrays."""
    least = np.zeros(problem.pairs, np.int64)
    if problem.pinned is not None:
        least[problem.pinned] = 1
    return least, np.ones_like(least) if problem.most is None else problem.most.copy()


def with_groups(problem: Problem, groups: Groups, low: Values, high: Values) -> Problem:
    """The new rules come last, so the others keep their numbers."""
    own = problem.groups
    joined = Groups(np.append(own.first, own.first[-1] + groups.first[1:]), np.append(own.pair, groups.pair))
    return replace(problem, groups=joined, low=np.append(problem.low, low), high=np.append(problem.high, high))


def with_pair_ranges(problem: Problem, least: Values, most: Values) -> Problem:
    """A least of 1 is a pin, and a higher one is a group of that one pair, which crosses no other rule."""
    pinned, repeated = (np.flatnonzero(least > floor).astype(np.int32) for floor in (0, 1))
    problem = replace(problem, most=most if (most > 1).any() else None, pinned=pinned if len(pinned) else None)
    if not len(repeated):
        return problem
    alone = Groups(np.arange(len(repeated) + 1, dtype=np.int32), repeated)
    return with_groups(problem, alone, least[repeated], np.full(len(repeated), UNLIMITED))


def with_least_size(problem: Problem, size: int, is_convex: bool) -> Problem:
    """For a size of "any" whose best plan is smaller. If the least cost is convex in the size, that size is best."""
    if is_convex:
        return replace(problem, size=size)
    everything = Groups(np.array([0, problem.pairs], np.int32), every_pair(problem))
    return with_groups(problem, everything, np.array([size]), np.array([UNLIMITED]))


def part_of(
    problem: Problem, objective: Objective | None, keep: Flags, stop: Stop
) -> tuple[Problem, Objective | None, Indices]:
    """With only some of the pairs; and each one's old number."""
    part, old = restricted(problem, keep, stop)
    return part, objective and objective.restricted(old), old


def solve_within(
    problem: Problem, objective: Objective | None, least: Values, most: Values, solve: Solve, stop: Stop
) -> Solved:
    """The best plan that uses each pair between `least` and `most` times."""
    part, its_objective, old = part_of(with_pair_ranges(problem, least, most), objective, most > 0, stop)
    return solve(part, its_objective).renumbered(old)


def reduced_by_pair(problem: Problem, objective: Objective, prices: Prices, stop: Stop) -> Values:
    """Each pair's value less its prices, in units of the finer of the objective's and the prices' exponents."""
    reduce, pairs, pieces = reduced_values(problem, objective, prices, stop), every_pair(problem), [NO_VALUES]
    for start in range(0, len(pairs), BLOCK):
        stop.check()
        pieces.append(reduce(pairs[start : start + BLOCK]))
    return np.concatenate(pieces)


def with_its_threshold(problem: Problem, values: Objective | None, best: Solved, stop: Stop) -> Solved:
    """`values` are those of its bottleneck, if it has one."""
    if values is None or not best.is_feasible or not len(best.plan.used):
        return best
    return best._replace(usable=below(problem, values, worst_value(problem, values, best.plan.used) + 1, stop))


def within_worst(problem: Problem, best: Solved) -> Flags:
    """In a new array: the pairs that are no worse than the plan's bottleneck, which are all if it has none."""
    return np.ones(problem.pairs, np.bool_) if best.usable is None else best.usable.copy()


def largest_value(objective: Objective | None) -> int:
    """No pair's value and no load cost is further from zero, in units of 10^finest."""
    if objective is None:
        return 0
    cost, priority, load, surcharge = objective.largest_parts()
    return max(cost + 2 * priority + surcharge, load)


def is_exact(problem: Problem, largest: int) -> bool:
    """Whether whole costs up to this size are solved with no gap."""
    return largest * problem.members < EXACT_BELOW
