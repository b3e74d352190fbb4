"""Solves any bipartite problem in list form as a circulation, and reads each rule's price off the nodes' potentials.

Maximum flows meet the minimums and then settle the size; a cut proves the size, or that no plan exists. Cost scaling
then moves among all the plans of that size, so nothing that the first steps chose is final.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers.flow.blocking_flow import route
from solvers.flow.blocking_set import blocking_potentials
from solvers.flow.cost_scaling import minimise
from solvers.flow.infeasible_subset import infeasible_subset
from solvers.flow.laminar import CrossingRulesError, split
from solvers.flow.locality import nearby_order, renumber, search_order
from solvers.flow.network import PLENTY, Network, build_network, read_plan, rise_along_rules, size_of
from solvers.flow.preflow import route_in_bulk
from solvers.flow.residual import ResidualGraph, freeze, residual_of
from solvers.kernels.arrays import NO_VALUES, Flags, Values
from solvers.kernels.stopping import Stop
from solvers.model.problem import Costs, Groups, Problem
from solvers.model.solution import EMPTY_PLAN, Prices, Solution

_SOURCE, _SINK = -2, -1
_NO_COSTS = Costs(NO_VALUES, 0)


def solve(problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    """Raises `CrossingRulesError` if the rules do not split into two laminar families."""
    network, graph, on_sink_side = _lay_out(problem, costs or _NO_COSTS, stop)

    if np.count_nonzero(network.excess):  # there are minimums or pins
        reaches_deficit = route(network, graph, stop)
        if np.count_nonzero(network.excess):
            return _infeasible(problem, network, blocking_potentials(network, graph, reaches_deficit, stop), stop)

    size_proof = None
    if problem.size == "most":
        cut = rise_along_rules(problem, network, _resize(network, graph, PLENTY, stop))
        size_proof = Prices(np.maximum(cut, 0, out=cut, where=problem.low == 0))
        network.excess[_SOURCE:] = 0
    elif problem.size != "any":
        potential = _resize(network, graph, min(problem.size, PLENTY), stop)
        if network.excess[_SOURCE]:
            return _infeasible(problem, network, potential, stop)

    objective_proof = None if costs is None else _cheapen(problem, costs, network, graph, on_sink_side, stop)
    return Solution(read_plan(problem, network), size_proof, objective_proof)


def _lay_out(problem: Problem, costs: Costs, stop: Stop) -> tuple[Network, ResidualGraph, Flags]:
    """The network, its residual graph, and which of its nodes are on the sink's side."""
    trees = split(problem, stop)
    network, on_sink_side = build_network(problem, costs, trees, stop), np.append(trees.on_sink_side, (False, True))
    del trees  # frees two indices per pair before the residual arcs are listed
    graph = residual_of(network, costs, stop)
    if (order := nearby_order(graph, stop)) is None:
        return network, graph, on_sink_side
    del graph
    renumber(network, order)
    return network, residual_of(network, costs, stop), on_sink_side[order]


def _resize(network: Network, graph: ResidualGraph, size: int, stop: Stop) -> Values:
    """Leaves what it cannot route as excess at the source and the sink. Returns potentials of 0 and 1 that show why."""
    change = size - size_of(network)
    freeze(network, graph, len(network.tail) - 2)
    freeze(network, graph, len(network.tail) - 1)
    network.excess[_SOURCE:] = change, -change
    terminal = len(network.excess) + (_SOURCE if change > 0 else _SINK)
    return route(network, graph, stop, terminal).astype(np.int64)


def _infeasible(problem: Problem, network: Network, potential: Values, stop: Stop) -> Solution:
    cut, per_pair = rise_along_rules(problem, network, potential), int(potential[_SOURCE] - potential[_SINK])
    return Solution(EMPTY_PLAN, infeasible_proof=infeasible_subset(problem, cut, per_pair, stop))


def _cheapen(
    problem: Problem, costs: Costs, network: Network, graph: ResidualGraph, on_sink_side: Flags, stop: Stop
) -> Prices:
    """Minimises the cost, starting from potentials at which the cheapest pair has a reduced cost of 0."""
    cheapest = costs.pair.min() if problem.pairs else 0
    potential = minimise(network, graph, costs.largest, on_sink_side * -np.int64(cheapest), stop)
    price = rise_along_rules(problem, network, potential)
    only_limits = problem.low == 0  # a positive price on such a rule means that it is unused, and proves nothing
    if len(costs.load):
        only_limits[: len(costs.load_first) - 1] &= costs.load_first[1:] == costs.load_first[:-1]
    return Prices(np.minimum(price, 0, out=price, where=only_limits), int(potential[_SOURCE] - potential[_SINK]))


def warm_up() -> None:
    """Reaches every kernel: with hard costs and load costs, with minimums that cannot be met, and with a crossing."""
    side = 12
    worker, task = np.divmod(np.arange(side * side, dtype=np.int32), side)
    first, ones = np.arange(side + 1, dtype=np.int32) * side, np.ones(2 * side, np.int64)
    square = Problem(side, side, first, task, low=0 * ones, high=ones)
    one_load_cost = np.minimum(first, 1), np.ones(1, np.int64)
    solve(square, Costs((worker * task).astype(np.int64), side * side, *one_load_cost), Stop())
    solve(replace(square, low=ones * side * side, high=ones * side * side), None, Stop())
    network, graph, _ = _lay_out(square, _NO_COSTS, Stop())
    search_order(graph, side, Stop())
    route_in_bulk(network, graph, 0, Stop())
    two_corners = Groups(np.array([0, 2], np.int32), np.array([0, side * side - 1], np.int32))
    with suppress(CrossingRulesError):
        solve(replace(square, low=np.append(ones, 0), high=np.append(ones, 1), groups=two_corners), None, Stop())
