"""Which algorithm solves which problem."""

from dataclasses import replace
from types import ModuleType
from typing import NamedTuple, cast

import numpy as np

from solvers.assignment import hungarian, matroid_greedy
from solvers.blossom import blossom
from solvers.blossom import min_degree as pool_min_degree
from solvers.cardinality import augmenting_path, hopcroft_karp, min_degree, push_relabel
from solvers.flow import flow, laminar
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import allowed, restricted
from solvers.model.problem import ABSENT, Costs, Problem
from solvers.model.solution import Solution
from solvers.reductions import lower_bounds, sifting
from solvers.reductions.pins import Solver, solve_around
from solvers.search import branch_and_price

# The traits of a problem. Each is something that an algorithm may be unable to handle.
TWO_SIDES = "two sides"
POOL = "one pool"
PRIORITIES = "priorities"
PAIR_COSTS = "costs, ranks, a change penalty or priorities on both sides"
MINIMUMS = "minimums"
LOADS = "loads above 1, load costs, slots or quotas"
SIDE_RULES = "hours, overlapping times or other rules that need a search"

_BYTES_PER_CELL, _BYTES_PER_LISTED_PAIR, _BYTES_PER_RULE = 12, 120, 300


class Route(NamedTuple):
    algorithm: str
    module: ModuleType  # has `solve` and `warm_up`
    handles: set[str]
    needs_costs: bool = False  # it is given zeros where only the size counts
    takes_matrix: bool = False  # it works on a matrix where it lies; the others are given a list of pairs
    is_automatic: bool = False  # `auto` chose it, so a quicker algorithm may stand in

    @property
    def is_search(self) -> bool:
        """A search takes the whole goal and exact costs, in place of `run`."""
        return SIDE_RULES in self.handles

    @property
    def solve(self) -> Solver:
        return cast(Solver, self.module.solve)


ROUTES = (  # `auto` takes the first row that handles all of a problem's traits
    Route("push-relabel",    push_relabel,    {TWO_SIDES}),
    Route("hopcroft-karp",   hopcroft_karp,   {TWO_SIDES}),
    Route("augmenting-path", augmenting_path, {TWO_SIDES}),
    Route("min-degree",      min_degree,      {TWO_SIDES}),
    Route("matroid-greedy",  matroid_greedy,  {TWO_SIDES, PRIORITIES}, needs_costs=True),
    Route("hungarian",       hungarian,       {TWO_SIDES, PRIORITIES, PAIR_COSTS}, needs_costs=True, takes_matrix=True),
    Route("flow",            flow,            {TWO_SIDES, PRIORITIES, PAIR_COSTS, MINIMUMS, LOADS}),
    Route("blossom",         blossom,         {TWO_SIDES, POOL, PRIORITIES, PAIR_COSTS, MINIMUMS}),
    Route("min-degree",      pool_min_degree, {POOL, MINIMUMS}),
    Route("branch-and-price", branch_and_price, {TWO_SIDES, PRIORITIES, PAIR_COSTS, MINIMUMS, LOADS, SIDE_RULES}),
)  # fmt: skip

ALGORITHMS = tuple(dict.fromkeys(route.algorithm for route in ROUTES))


class UnsuitableAlgorithmError(ValueError):
    def __init__(self, algorithm: str, obstacles: list[str], suitable: list[str]) -> None:
        super().__init__(f"{algorithm} cannot solve an instance with {'; '.join(obstacles)}")
        self.suitable = suitable


def traits_of(problem: Problem, objective: Objective | None) -> set[str]:
    traits = {POOL if problem.pool else TWO_SIDES}
    if problem.rules > problem.members or big_integers.magnitude(problem.high) > 1:
        traits.add(LOADS)
    if problem.side is not None:
        traits.add(SIDE_RULES)
    if np.count_nonzero(problem.low) and not _size_implies_minimums(problem):
        traits.add(MINIMUMS)
    if objective is not None:
        if objective.loads is not None:
            traits.add(LOADS)
        by_pair = objective.costs is not None or objective.surcharge or _has_two_sided_priorities(problem, objective)
        traits.add(PAIR_COSTS if by_pair else PRIORITIES)
    return traits


def choose(problem: Problem, objective: Objective | None, algorithm: str = "auto", stop: Stop | None = None) -> Route:
    """Raises `UnsuitableAlgorithmError`, or `CrossingRulesError` if the flow is asked for and groups cross."""
    traits = traits_of(problem, objective)
    suitable = [route for route in ROUTES if traits <= route.handles]
    for route in suitable:
        if algorithm in ("auto", route.algorithm):
            if problem.rules > problem.members and not route.is_search:
                try:
                    laminar.split(problem, stop or Stop())
                except laminar.CrossingRulesError:
                    if algorithm == "auto":
                        continue
                    raise
            return route._replace(is_automatic=algorithm == "auto")
    lacking = [sorted(traits - route.handles) for route in ROUTES if route.algorithm == algorithm]
    obstacles = min(lacking, key=len, default=["any traits: there is no such algorithm"])
    raise UnsuitableAlgorithmError(algorithm, obstacles, [route.algorithm for route in suitable])


def memory_for(route: Route, problem: Problem, with_copies: bool = False) -> int:
    """About so many bytes at most, for solving and checking."""
    if route.is_search:
        return branch_and_price.memory_for(problem)
    in_place = route.takes_matrix and problem.cells is not None and problem.pinned is None and not with_copies
    return problem.pairs * (_BYTES_PER_CELL if in_place else _BYTES_PER_LISTED_PAIR) + problem.rules * _BYTES_PER_RULE


def run(route: Route, problem: Problem, costs: Costs | None, stop: Stop) -> tuple[str, Solution]:
    """Solves by the route, in the form that its kernels take. Returns the name of the algorithm that decided."""
    if LOADS in route.handles:
        if costs and sifting.suits(problem, costs) and (found := sifting.solve(problem, costs, stop)):
            return route.algorithm, found
        return _in_list_form(route, problem, costs, stop)
    relaxed = MINIMUMS not in route.handles and np.count_nonzero(problem.low) > 0
    plain = replace(problem, low=np.zeros_like(problem.low)) if relaxed else problem
    if costs is None and route.needs_costs:
        costs = Costs(
            np.zeros(problem.pairs, np.int64) if problem.cells is None else (problem.cells == ABSENT) * ABSENT, 0
        )

    if problem.pinned is not None or np.count_nonzero(problem.high) < problem.rules:
        solution = solve_around(route.solve, plain, costs, stop)
    elif route.takes_matrix:
        solution = route.solve(plain, costs, stop)
    else:
        _, solution = _in_list_form(route, plain, costs, stop)

    if relaxed and solution.infeasible_proof is None and len(solution.plan.used) < _required(problem):
        return run(choose(problem, None, "flow", stop), problem, None, stop)  # for a small proof that no plan exists
    return route.algorithm, solution


def _in_list_form(route: Route, problem: Problem, costs: Costs | None, stop: Stop) -> tuple[str, Solution]:
    if problem.cells is None:
        may_relax = route.is_automatic and LOADS in route.handles
        if (
            may_relax
            and costs
            and lower_bounds.suits(problem, costs)
            and (found := lower_bounds.solve(problem, costs, stop))
        ):
            return "hungarian", found
        return route.algorithm, route.solve(problem, costs, stop)
    listed, old = restricted(problem, allowed(problem), stop)
    ran, solution = _in_list_form(route, listed, costs and costs._replace(pair=costs.pair[old]), stop)
    return ran, solution._replace(plan=solution.plan._replace(used=old[solution.plan.used]))


def _required(problem: Problem) -> int:
    return int(max(np.count_nonzero(side) for side in np.split(problem.low, [problem.workers])))


def _size_implies_minimums(problem: Problem) -> bool:
    """If a whole side needs one assignment each, then the largest plans either all meet that or none does."""
    if problem.pool or problem.size != "most" or problem.low.max() > 1:
        return False
    return all(side.all() or not side.any() for side in np.split(problem.low, [problem.workers]))


def _has_two_sided_priorities(problem: Problem, objective: Objective) -> bool:
    priorities = objective.priorities
    return priorities is not None and all(side.any() for side in np.split(priorities.digits, [problem.workers]))
