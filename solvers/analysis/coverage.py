"""Who is assigned in every largest plan, in some, or in none, from one such plan and without another solve.

With two sides, a member's count can change only along a cycle of the plan's flow (Dulmage and Mendelsohn, 1958). In a
pool, those who can go single are the even nodes of a complete forest (Gallai, 1964; Edmonds, 1965). Both take about
O(m). Only a member that may hold several assignments, and lies on a cycle, needs searches of its own.
"""

from typing import NamedTuple

import numpy as np

from solvers.analysis.arcs import arcs_of, flow_of
from solvers.analysis.cycles import can_empty, residual_graph_of, strong_components
from solvers.analysis.variants import every_pair
from solvers.blossom.graph import graph_of, no_pairs
from solvers.blossom.unweighted.forest import EVEN, ODD, bases
from solvers.blossom.unweighted.searches import enlarge
from solvers.kernels.arrays import NO_INDICES, NONE, Flags, Indices
from solvers.kernels.stopping import Stop
from solvers.model.pairs import ends, find
from solvers.model.problem import Problem
from solvers.model.solution import Plan


class Coverage(NamedTuple):
    """For each member: does some largest plan assign it, and does some leave it out?"""

    can_be_in: Flags
    can_be_out: Flags


def coverage_of(problem: Problem, largest: Plan, stop: Stop) -> Coverage:
    return _in_pool(problem, largest, stop) if problem.pool else _on_two_sides(problem, largest, stop)


def _on_two_sides(problem: Problem, largest: Plan, stop: Stop) -> Coverage:
    arcs, flow, members = arcs_of(problem, stop), flow_of(problem, largest), slice(problem.members)
    residual = residual_graph_of(arcs, flow, problem.rules + 2, stop)
    component = strong_components(residual, stop)
    count, high = flow[members], problem.high[members]
    on_cycle = (component[arcs.tail[members]] == component[arcs.head[members]]) & (high > 0)

    can_be_out = (count == 0) | (on_cycle & (problem.low[members] == 0))
    unsure = np.flatnonzero(can_be_out & (count > 0) & (high > 1)).astype(np.int32)
    can_be_out[unsure] = can_empty(residual, component, unsure, stop)
    return Coverage((count > 0) | on_cycle, can_be_out)


def _in_pool(problem: Problem, largest: Plan, stop: Stop) -> Coverage:
    """A blossom can leave out any one of its nodes, or none if an odd node takes it."""
    is_pinned = np.zeros(problem.members, np.bool_)
    is_pinned[np.concatenate(ends(problem, NO_INDICES if problem.pinned is None else problem.pinned))] = True
    graph = graph_of(problem, None, ~is_pinned, stop)
    mate, (lower, higher) = no_pairs(graph), ends(problem, largest.used)
    mate[lower], mate[higher] = higher, lower
    mate[is_pinned] = NONE
    forest = enlarge(graph, mate, graph.nodes, stop)
    label, base = forest.nodes["label"], bases(forest)

    can_be_out = (label == EVEN) & (problem.low == 0) & ~is_pinned
    spares = np.bincount(base[can_be_out], minlength=problem.members)  # blossom -> its nodes that may go single
    contracted, plan = _blossoms_and_odd_nodes(problem, label == EVEN, label == ODD, base, mate, spares == 0)
    can_be_taken = _on_two_sides(contracted, plan, stop).can_be_in
    return Coverage(~can_be_out | (spares[base] > 1) | can_be_taken[base], can_be_out)


def _blossoms_and_odd_nodes(
    problem: Problem, is_even: Flags, is_odd: Flags, base: Indices, mate: Indices, is_required: Flags
) -> tuple[Problem, Plan]:
    """The two-sided problem of which odd node takes which blossom, and the matching as a plan of it.

    Both sides keep the pool's numbers, with a base standing for its blossom. All other members are idle.
    """
    nodes, (lower, higher) = problem.members, ends(problem, every_pair(problem))
    inside, outside = np.append(lower, higher), np.append(higher, lower)
    crosses = is_even[inside] & is_odd[outside]
    blossom, odd = np.divmod(np.unique(base[inside[crosses]].astype(np.int64) * nodes + outside[crosses]), nodes)
    low = np.append(is_required & (mate != NONE) & is_odd[mate], np.zeros(nodes)).astype(np.int64)
    first = blossom.searchsorted(np.arange(nodes + 1)).astype(np.int32)
    contracted = Problem(nodes, nodes, first, odd.astype(np.int32), low, np.ones_like(low))
    takers = np.flatnonzero(is_odd).astype(np.int32)
    return contracted, Plan(np.sort(find(contracted, mate[takers], takers)), np.ones(len(takers), np.int64))
