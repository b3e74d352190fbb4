"""The most pairs in a pool, from a minimum-degree start.

The greedy start is seldom far from the largest matching, but it can fall short. A search from all single nodes at once
finishes the job. It shrinks blossoms, since a plain alternating search misses the paths that go through odd cycles.
"""

import numpy as np

from solvers.blossom.graph import graph_of
from solvers.blossom.samples import TRIANGLE_WITH_TAIL, warm_up_phases
from solvers.blossom.unweighted.greedy import min_degree_matching
from solvers.blossom.unweighted.sizes import solve_from
from solvers.kernels.stopping import Stop
from solvers.model.problem import Costs, Problem
from solvers.model.solution import Solution


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    graph = graph_of(problem, None, np.ones(problem.members, np.bool_), stop)
    return solve_from(problem, graph, min_degree_matching(graph, stop), stop)


def warm_up() -> None:
    solve(TRIANGLE_WITH_TAIL, None, Stop())
    warm_up_phases()
