"""Solves a problem whose costs are exact decimals, with kernels that take 64-bit integers.

Costs that fit COST_BUDGET once scaled take one solve. Others are rounded down to a coarser power of ten, so that the
prices still bound the true costs, and `finish` then brings in the other digits.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers import routing
from solvers.kernels.arrays import NO_VALUES, Values
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.pairs import blocks
from solvers.model.problem import COST_BUDGET, Costs, Problem
from solvers.model.solution import OddSets, Prices, Solution
from solvers.rounds.charges import charges_of
from solvers.rounds.finish import Finish, NoRoomError, Round
from solvers.rounds.floors import Floors

_ROOM_FOR_TENTHS = 8
"""A pool's prices may be in tenths of the unit, so its finish needs costs that are smaller by this factor."""


def solve(problem: Problem, objective: Objective | None, route: routing.Route, stop: Stop) -> tuple[str, Solution]:
    """The name of the algorithm that ran, and the best solution. Without an objective, only the size counts."""
    if objective is None:
        ran, solution = routing.run(route, problem, None, stop)
        return ran, solution._replace(objective_proof=None)
    try:
        return _solve_within(COST_BUDGET // max(problem.members, 1), problem, objective, route, stop)
    except OverflowError:  # quotas on both sides can chain more pairs than there are members, but not than rules
        return _solve_within(COST_BUDGET // max(problem.rules, 1), problem, objective, route, stop)


def _solve_within(
    cap: int, problem: Problem, objective: Objective, route: routing.Route, stop: Stop
) -> tuple[str, Solution]:
    cost, priority, load, surcharge = objective.largest_parts()
    largest = max(cost + 2 * priority + surcharge, load)
    if problem.pool and largest >= cap - 8:
        cap //= _ROOM_FOR_TENTHS
    overshoot = largest // (cap - 8)  # each part's floor may be a unit further from zero
    exponent = objective.finest + (len(str(overshoot)) if overshoot else 0)
    costs = _costs_at(problem, objective, exponent, largest, cap, stop)
    ran, solution = routing.run(route, problem, costs, stop)
    plan, prices = solution.plan, solution.objective_proof
    if prices is None or solution.infeasible_proof is not None:
        return ran, solution
    if overshoot:
        loads = objective.load_steps(objective.finest)[1]
        first = Round(problem, objective, costs, exponent, loads, is_floored=True)
        with suppress(NoRoomError):  # the floors' prices hold, and the answer states their gap
            plan, prices = _finish(first, route, cap, stop).exact(first, plan, prices)
    return ran, solution._replace(plan=plan, objective_proof=prices._replace(exponent=prices.exponent + exponent))


def _finish(first: Round, route: routing.Route, cap: int, stop: Stop) -> Finish:
    if routing.PAIR_COSTS not in route.handles:  # clipping gives each pair a cost of its own
        route = routing.choose(first.problem, Objective(surcharge=1), stop=stop)
    return Finish(lambda problem, costs: routing.run(route, problem, costs, stop)[1], cap, stop)


def _costs_at(problem: Problem, objective: Objective, exponent: int, largest: int, cap: int, stop: Stop) -> Costs:
    floors = Floors(problem, objective, exponent, cap)
    pair = floors.ready()
    if pair is None:
        pair = _written(problem, floors, stop)
    load = NO_VALUES if objective.loads is None else objective.loads.floor(exponent, cap)
    places = exponent - objective.finest
    return Costs(pair, min(cap, largest // 10**places + (floors.error if places else 0)), objective.load_first, load)


def _written(problem: Problem, floors: Floors, stop: Stop) -> Values:
    first, ranges = problem.first, list(blocks(problem))
    pair = np.empty(problem.pairs, np.int64)

    def write(block: int) -> None:
        stop.check()
        start, end = ranges[block]
        floors.write(start, end, pair[first[start] : first[end]])

    CORES.map(write, len(ranges))
    return pair


def warm_up() -> None:
    """Reaches the kernels of the finish, with odd sets too."""
    first, ones = np.arange(3, dtype=np.int32), np.ones(4, np.int64)
    problem = Problem(2, 2, first, first[:2], 0 * ones, ones)
    objective = Objective(Decimals.of([1, 10**18], Stop()))
    solve(problem, objective, routing.choose(problem, objective), Stop())
    triangle = OddSets(np.array([0, 0, 0, -1], np.int32), np.full(1, -1, np.int32), -ones[:1])
    charges_of(replace(problem, workers=4, tasks=0, pool=True), Prices(ones, 0, triangle))
