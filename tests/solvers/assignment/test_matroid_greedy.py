import numpy as np
import pytest

from solvers.assignment import matroid_greedy
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import COST_BUDGET
from tests.solvers.cardinality.graphs import SHAPES, all_matchings, tiny_graph
from tests.solvers.support import assert_proved, make_costs, make_problem

either_side = pytest.mark.parametrize("side", [0, 1], ids=["workers", "tasks"])


def one_sided(graph, side, rng, largest):
    cost = rng.choice([-largest, largest, *rng.integers(-largest, largest + 1, size=20)], graph[side])
    return [int(cost[pair[side]]) for pair in graph[2]]


def proved(graph, values, size):
    problem, costs = make_problem(*graph, size=size), make_costs(values)
    return assert_proved(problem, costs, matroid_greedy.solve(problem, costs, Stop()))


@either_side
def test_agrees_with_brute_force_at_every_size(side):
    rng = np.random.default_rng(side)
    for _ in range(150):
        graph = tiny_graph(rng, largest=5)
        values = one_sided(graph, side, rng, 4)
        best = {}
        for matching in all_matchings(graph[2]):
            best[len(matching)] = min(sum(values[pair] for pair in matching), best.get(len(matching), np.inf))
        assert proved(graph, values, "most").cost == best[max(best)]
        assert proved(graph, values, "any").cost == min(best.values())
        assert {size: proved(graph, values, size).cost for size in best} == best
        assert proved(graph, values, max(best) + 1).infeasible_bound < 0


@either_side
@pytest.mark.parametrize("shape", SHAPES)
def test_proves_every_shape_at_the_cost_budget(side, shape):
    graph = SHAPES[shape]
    values = one_sided(graph, side, np.random.default_rng(0), COST_BUDGET // max(1, graph[0] + graph[1]))
    for size in ("most", "any", min(graph[:2]) // 2):
        proved(graph, values, size)


def test_refuses_costs_that_depend_on_both_ends():
    problem, costs = make_problem(2, 2, [(0, 0), (0, 1), (1, 0), (1, 1)]), make_costs([1, 1, 1, 2])
    with pytest.raises(ValueError, match="alone"):
        matroid_greedy.solve(problem, costs, Stop())


def test_stops():
    matroid_greedy.warm_up()
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        matroid_greedy.solve(make_problem(1, 1, [(0, 0)]), make_costs([1]), stop)
