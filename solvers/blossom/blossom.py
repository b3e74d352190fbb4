"""The best pairing in a pool, or of workers and tasks one to one, by Edmonds' blossom algorithms.

Every `high` is 1, and a node whose `low` is 1 is required. The size is settled first and without costs, which gives the
size proof or shows that no plan exists. The weighted search then knows how many pairs to stop at.
"""

import numpy as np

from solvers.blossom.graph import Graph, graph_of, plan_of, size_of
from solvers.blossom.samples import TRIANGLE_WITH_TAIL, warm_up_phases
from solvers.blossom.unweighted.greedy import min_degree_matching, quick_matching
from solvers.blossom.unweighted.sizes import settle_size, solve_from
from solvers.blossom.weighted.proof import matching_and_prices
from solvers.blossom.weighted.stages import cheapest_largest, cheapest_of_any_size, cheapest_of_size
from solvers.blossom.weighted.state import BlossomSearch
from solvers.kernels.arrays import Indices
from solvers.kernels.stopping import Stop
from solvers.model.problem import Costs, Problem
from solvers.model.solution import EMPTY_PLAN, Prices, Solution

FEW_NEIGHBOURS = 7
"""A minimum-degree start pays where most nodes have at most so many. Elsewhere a plain one is greedy enough."""


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    graph = graph_of(problem, costs, np.ones(problem.members, np.bool_), stop)
    if costs is None:
        return solve_from(problem, graph, _first_matching(graph, stop), stop)

    optional = problem.low == 0
    if problem.size == "any" and optional.all():
        return _solution(problem, cheapest_of_any_size(graph, optional, stop), None, stop)
    found = settle_size(problem, graph, _first_matching(graph, stop), stop)
    if isinstance(found, Prices):
        return Solution(EMPTY_PLAN, infeasible_proof=found)
    if problem.size == "any":
        search = cheapest_of_any_size(graph, optional, stop)
    elif found.among_required is None:
        search = cheapest_largest(graph, optional, size_of(found.largest), stop)
    else:
        search = cheapest_of_size(graph, optional, int(problem.size), stop)
    return _solution(problem, search, found.size_proof, stop)


def warm_up() -> None:
    solve(TRIANGLE_WITH_TAIL, Costs(np.arange(4, dtype=np.int64), 3), Stop())
    quick_matching(graph_of(TRIANGLE_WITH_TAIL, None, np.ones(4, np.bool_), Stop()), Stop())
    warm_up_phases()


def _first_matching(graph: Graph, stop: Stop) -> Indices:
    sparse = 2 * np.count_nonzero(np.diff(graph.first) <= FEW_NEIGHBOURS) > graph.nodes
    return min_degree_matching(graph, stop) if sparse else quick_matching(graph, stop)


def _solution(problem: Problem, search: BlossomSearch, size_proof: Prices | None, stop: Stop) -> Solution:
    mate, prices = matching_and_prices(problem, search, stop)
    return Solution(plan_of(problem, mate), size_proof, prices)
