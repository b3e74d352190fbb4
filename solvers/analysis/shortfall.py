"""The best of the plans that keep every maximum and fall short of the minimums by the fewest units.

A pin is a minimum of 1 on its pair, and an integer size is both a minimum and a maximum.

With two sides, a cheapest circulation in which each unit of a minimum earns 1 has the least shortfall. Its prices then
give every rule and pair the range that all such circulations keep, and the usual solve picks the best within those.
In a pool one weighted matching does both, with each aim weighing more than all the later ones together.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.analysis.arcs import Arcs, arcs_of, flow_of
from solvers.analysis.variants import (
    Solve,
    every_pair,
    is_exact,
    is_flow,
    largest_value,
    pair_ranges,
    part_of,
    solve_within,
    with_groups,
)
from solvers.kernels.arrays import Values
from solvers.kernels.sorting import pair_order
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.pairs import allowed, ends
from solvers.model.problem import LARGEST_COUNT, NO_GROUPS, Groups, Problem
from solvers.model.solution import Plan


class HugeMinimumsError(ValueError):
    """The minimums add up to LARGEST_COUNT or more, even after each is cut to what its pairs can give."""


class Shortfall(NamedTuple):
    units: int
    required: int | None  # the sum of the minimums, if no assignment counts towards two of them
    is_exact: bool  # or else it is that of the rules which a flow can keep, and so a lower bound


def shortfall_of(problem: Problem, solve: Solve, stop: Stop) -> Shortfall | None:
    """By how many units the minimums must fall. None if they are too large to tell."""
    if problem.cells is not None:
        problem = part_of(problem, None, allowed(problem), stop)[0]
    if not (is_whole := is_flow(problem, stop)):
        members = slice(problem.members)
        problem = replace(problem, low=problem.low[members], high=problem.high[members], groups=NO_GROUPS, side=None)
    asked, sides = _sum_of_minimums(problem), np.split(problem.low, [problem.workers, problem.members])
    needy = [at for at, side in enumerate(sides[:2]) if asked and big_integers.total(side) == asked]
    if (
        needy and not problem.pool and problem.size != 0
    ):  # a largest plan that gives that side no more than its minimums is closest
        high, side = problem.high.copy(), (slice(problem.workers), slice(problem.workers, problem.members))[needy[0]]
        high[side] = problem.low[side]
        largest = solve(replace(problem, low=np.zeros_like(high), high=high, size="most"), None)
        return Shortfall(asked - largest.verdict.size, asked, is_whole)
    try:
        plan = (
            closest_in_pool(problem, None, solve)
            if problem.pool
            else closest_on_two_sides(problem, None, solve, solve, stop)
        )
    except HugeMinimumsError:
        return None
    return Shortfall(asked - _sum_of_minimums(lowered_to(problem, plan)), None, is_whole)


def _sum_of_minimums(problem: Problem) -> int:
    pins, size = (
        0 if problem.pinned is None else len(problem.pinned),
        problem.size if isinstance(problem.size, int) else 0,
    )
    return big_integers.total(problem.low) + pins + size


def closest_on_two_sides(
    problem: Problem, objective: Objective | None, solve_total: Solve, solve: Solve, stop: Stop
) -> Plan:
    problem = _with_size_as_group(problem)
    arcs = arcs_of(problem, stop)
    offered = flow_of(problem, Plan(every_pair(problem), arcs.high[problem.rules :]))
    arcs = arcs._replace(low=np.minimum(arcs.low, offered))
    potential = _potentials(arcs, problem.rules, solve_total, stop)

    drop = potential[arcs.tail] - potential[arcs.head]  # a unit is worth sending if it costs less than this
    low = np.select([drop > 0, drop > -1], [arcs.high, arcs.low], 0)
    high = np.select([drop < -1, drop < 0], [0, arcs.low], arcs.high)
    rules, pairs = slice(problem.rules), slice(problem.rules, None)
    return solve_within(
        replace(problem, low=low[rules], high=high[rules]), objective, low[pairs], high[pairs], solve, stop
    ).plan


def _with_size_as_group(problem: Problem) -> Problem:
    if not isinstance(problem.size, int):
        return problem
    everything, size = Groups(np.array([0, problem.pairs], np.int32), every_pair(problem)), np.array([problem.size])
    return replace(with_groups(problem, everything, size, size), size="most")


def _potentials(arcs: Arcs, root: int, solve: Solve, stop: Stop) -> Values:
    """Optimal node prices for the circulation in which an arc's first `low` units cost -1, and the others 0.

    It is solved as a two-sided problem: a node sends as a worker and receives as a task, both exactly `plenty` units,
    and sends itself what it does not pass on. Some best circulation is smaller than that, so the limit shows in no
    price. The source and the sink are one node, the root. An arc with a minimum is two parallel pairs, which only the
    flow solver meets, since `plenty` is above 1.
    """
    if (plenty := big_integers.total(arcs.low) + 2) >= LARGEST_COUNT:
        raise HugeMinimumsError
    nodes = np.arange(root + 1, dtype=np.int32)
    tail, head = (np.concatenate((end, end, nodes)).clip(max=root) for end in (arcs.tail, arcs.head))
    most = np.concatenate((arcs.low, np.minimum(arcs.high - arcs.low, plenty), np.full(len(nodes), plenty + 1)))
    kept = np.flatnonzero(most)
    first, order = pair_order(tail[kept], head[kept], (len(nodes), len(nodes)), stop)
    kept, each = kept[order], np.full(2 * len(nodes), plenty)
    transport = Problem(len(nodes), len(nodes), first, head[kept], each, each, "any", most=most[kept])

    prices = solve(transport, Objective(Decimals(-(kept < len(arcs.low)).astype(np.int64)))).solution.objective_proof
    if prices is None:
        raise RuntimeError("a checked solve with costs has prices")
    return np.append(prices.rule[: len(nodes)], prices.rule[root])


def closest_in_pool(problem: Problem, objective: Objective | None, solve: Solve) -> Plan:
    """The objective breaks ties only where the weights that this takes can be solved exactly."""
    left, right = ends(problem, every_pair(problem))
    met = problem.low[left] + problem.low[right] + pair_ranges(problem)[0] + isinstance(problem.size, int)
    above_any_size = problem.members // 2 + 1
    costs = -met if problem.size == "any" else -met * above_any_size - 1
    above_any_total = 2 * largest_value(objective) * above_any_size + 1
    if objective is not None and is_exact(problem, (big_integers.magnitude(costs) + 1) * above_any_total):
        values = objective.values(problem, every_pair(problem), objective.finest)
        costs = costs * above_any_total + values.astype(np.int64)

    free, weights = replace(problem, low=np.zeros_like(problem.low), pinned=None), Objective(Decimals(costs))
    best = solve(replace(free, size="any"), weights)
    if isinstance(problem.size, int) and best.verdict.size > problem.size:  # the least cost is convex in the size
        best = solve(free, weights)
    return best.plan


def lowered_to(problem: Problem, plan: Plan) -> Problem:
    """The problem with each minimum that the plan misses lowered to what it gives."""
    flow = flow_of(problem, plan)
    least = np.minimum(pair_ranges(problem)[0], flow[problem.rules :])
    return replace(
        problem,
        low=np.minimum(problem.low, flow[: problem.rules]),
        pinned=np.flatnonzero(least).astype(np.int32) if least.any() else None,
        size=big_integers.total(plan.uses) if isinstance(problem.size, int) else problem.size,
    )
