"""Which sizes a plan can have, given the nodes that it must pair.

If the required nodes can be paired at all, then some largest matching pairs them. The smallest matching that does has
as many pairs as possible of two required nodes, and one more pair for each that is left. Every size in between is
reached from it by augmenting paths, which leave no node newly single.
"""

from typing import NamedTuple

import numpy as np

from solvers.blossom.graph import Graph, graph_of, no_pairs, plan_of, size_of
from solvers.blossom.unweighted.barriers import (
    head_count_proof,
    largest_size_proof,
    stuck_tree_proof,
    too_few_proof,
    too_many_proof,
)
from solvers.blossom.unweighted.searches import cover, enlarge
from solvers.kernels.arrays import Indices
from solvers.kernels.stopping import Stop
from solvers.model.problem import Problem
from solvers.model.solution import EMPTY_PLAN, Prices, Solution


class Feasible(NamedTuple):
    largest: Indices  # a largest matching, which pairs every required node
    size_proof: Prices | None  # if the size is "most"
    among_required: Indices | None = None  # if fewer pairs are asked for: a largest matching of required nodes alone


def settle_size(problem: Problem, graph: Graph, mate: Indices, stop: Stop) -> Feasible | Prices:
    """Enlarges the matching `mate`, and returns either what a plan can be built from or the proof that none exists."""
    required = problem.low > 0
    size_proof = _enlarge_fully(problem, graph, mate, stop)
    if (stuck := cover(graph, mate, required, stop)) is not None:
        return stuck_tree_proof(stuck)
    if isinstance(problem.size, str) or problem.size == size_of(mate):
        return Feasible(mate, size_proof if problem.size == "most" else None)
    if problem.size > size_of(mate):
        return too_many_proof(size_proof)

    among_required = no_pairs(graph)
    proof = _enlarge_fully(problem, graph_of(problem, None, required, stop), among_required, stop)
    if problem.size < np.count_nonzero(required) - size_of(among_required):
        return too_few_proof(proof, required)
    return Feasible(mate, None, among_required)


def _enlarge_fully(problem: Problem, graph: Graph, mate: Indices, stop: Stop) -> Prices:
    """Returns the size proof. A pool with at most one node to spare needs no last search, which is the longest."""
    linked = np.flatnonzero(graph.first[1:] > graph.first[:-1])
    most = len(linked) // 2 if problem.pool else graph.nodes
    forest = enlarge(graph, mate, most, stop)
    return head_count_proof(graph.nodes, linked) if size_of(mate) == most else largest_size_proof(problem, forest)


def solve_from(problem: Problem, graph: Graph, start: Indices, stop: Stop) -> Solution:
    """Solves a problem without costs, from any matching."""
    found = settle_size(problem, graph, start, stop)
    if isinstance(found, Prices):
        return Solution(EMPTY_PLAN, infeasible_proof=found)
    if (mate := found.among_required) is None:
        return Solution(plan_of(problem, found.largest), found.size_proof)
    cover(graph, mate, problem.low > 0, stop)
    enlarge(graph, mate, int(problem.size), stop)
    return Solution(plan_of(problem, mate))
