import importlib
import pkgutil
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

import solvers.blossom
from solvers.blossom import blossom, min_degree
from solvers.blossom.graph import graph_of, size_of
from solvers.blossom.unweighted.greedy import min_degree_matching
from solvers.blossom.unweighted.searches import enlarge
from solvers.blossom.weighted.start import feasible_duals
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import COST_BUDGET
from tests.solvers.blossom.pools import graph_and_matching, nested_triangles, pool, random_pairs, weighted_pool
from tests.solvers.support import assert_proved

both_solvers = pytest.mark.parametrize("solver", [blossom, min_degree])


def solved(problem, costs=None, solver=blossom):
    solution = solver.solve(problem, costs, Stop())
    assert_proved(problem, costs, solution)
    return solution


@both_solvers
def test_an_obstruction_is_one_stuck_tree(solver):
    """Node 0 alone links a triangle and a node. The rest of the pool, and a larger stuck group, are not named."""
    stuck = [(0, 1), (1, 2), (1, 3), (2, 3), (0, 4)]
    larger = list(combinations(range(5, 14), 2))
    rest = [(0, 14), *pairwise(range(14, 100))]
    proof = solved(pool(100, stuck + larger + rest, required=range(1, 100)), solver=solver).infeasible_proof
    assert proof.rule.tolist() == [1, -1, -1, -1, -1] + [0] * 95
    assert np.flatnonzero(proof.odd_sets.set_of_node != NONE).tolist() == [1, 2, 3]
    assert (proof.odd_sets.price.tolist(), proof.per_pair) == ([2], 0)


@both_solvers
@pytest.mark.parametrize(("size", "per_pair"), [(1, 1), (3, -1), (10**30, -1)])
def test_a_size_can_be_too_small_or_too_large(solver, size, per_pair):
    problem = pool(4, pairwise(range(4)), required=[0, 3], size=size)
    assert solved(problem, solver=solver).infeasible_proof.per_pair == per_pair


def test_the_greedy_start_can_fall_short():
    rng, shortfalls = random.Random(1), 0
    for _ in range(100):
        pairs = random_pairs(rng, 60, 4)
        greedy = size_of(min_degree_matching(graph_and_matching(60, pairs)[0], Stop()))
        shortfalls += greedy < len(solved(pool(60, pairs), solver=min_degree).plan.used)
    assert 0 < shortfalls < 30


def test_a_sweep_finds_a_path_through_deeply_nested_blossoms():
    pairs, matched = nested_triangles(10_000)
    tail = range(20_001, 100_001)
    pairs += [(1, tail[0]), *((node, node + 1) for node in tail)]
    graph, mate = graph_and_matching(100_002, pairs, matched + [(node, node + 1) for node in tail[::2]])
    enlarge(graph, mate, graph.nodes, Stop())
    assert mate[mate].tolist() == list(range(100_002))


def test_deeply_nested_odd_sets_keep_the_proof_linear():
    pairs, matched = nested_triangles(2_000)
    matched = set(matched)
    cost_of_pair = {pair: 0 if pair in matched else 10 * ((pair[1] + 1) // 2) for pair in pairs}
    cost_of_pair |= {(a + 4001, b + 4001): cost for (a, b), cost in cost_of_pair.items()} | {(4000, 8001): 10**6}
    odd_sets = solved(*weighted_pool(8002, cost_of_pair)).objective_proof.odd_sets
    assert 3000 <= np.count_nonzero(odd_sets.parent != NONE) < len(odd_sets.price) <= 4000
    assert odd_sets.price.all()


def test_prices_are_whole_or_in_tenths():
    rng, exponents = random.Random(2), set()
    for _ in range(50):
        cost_of_pair = {pair: rng.randint(-9, 0) for pair in random_pairs(rng, 9, 5)}
        proof = solved(*weighted_pool(9, cost_of_pair, size="any")).objective_proof
        assert proof.exponent == 0 or (proof.rule % 10 == 5).any()
        exponents.add(proof.exponent)
    assert exponents == {0, -1}


@pytest.mark.parametrize("nodes", [2, 3, 4, 7, 500, 501])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("closed", [False, True])
def test_the_longest_paths_at_the_cost_budget(nodes, sign, closed):
    """Costs alternate in sign, so the last pair costs as much as any can."""
    largest = COST_BUDGET // nodes
    cost_of_pair = {(v, v + 1): sign * (-1) ** v * largest for v in range(nodes - 1)}
    if closed and nodes > 2:
        cost_of_pair |= {(0, 2): largest - 1, (nodes - 3, nodes - 1): largest - 1}
    for required in ([], [0], [0, nodes - 1], range(1, nodes - 1), range(nodes)):
        for size in ("most", "any", nodes // 2 - 1, nodes // 4):
            solved(*weighted_pool(nodes, cost_of_pair, required, size))


@pytest.mark.parametrize("size", ["most", "any", 400])
@pytest.mark.parametrize("shape", ["star", "fan", "priorities", "equal"])
def test_hubs_and_ties(shape, size):
    rng, nodes = random.Random(3), 1001
    priority = [rng.randint(1, 100) for _ in range(nodes)]
    scattered = {tuple(sorted(rng.sample(range(nodes), 2))) for _ in range(4 * nodes)}
    star = {(0, v): -v for v in range(1, nodes)}
    cost_of_pair = {
        "star": star,
        "fan": star | {(v, v + 1): -2 * v for v in range(1, nodes - 1)},
        "priorities": {(a, b): -priority[a] - priority[b] for a, b in scattered},
        "equal": dict.fromkeys(scattered, -1),
    }[shape]
    solved(*weighted_pool(nodes, cost_of_pair, size=size))


def test_the_first_duals_see_through_priorities():
    rng = random.Random(4)
    priority = [1000 * rng.randint(1, 100) for _ in range(200)]
    problem, costs = weighted_pool(200, {(a, b): priority[a] + priority[b] for a, b in random_pairs(rng, 200, 12)})
    dual = feasible_duals(graph_of(problem, costs, np.ones(200, bool), Stop()), Stop())
    assert dual / 2 == pytest.approx(priority, abs=100)


@both_solvers
@pytest.mark.parametrize("weighted", [False, True])
def test_a_set_stop_ends_the_work(solver, weighted):
    problem, costs = weighted_pool(4, dict.fromkeys(pairwise(range(4)), 1))
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        solver.solve(problem, costs if weighted else None, stop)


class StopAtCheck(Stop):
    """Is set just after its so-manyth check, so that the kernel that comes next is the one to notice."""

    def __init__(self, checks):
        super().__init__()
        self.left = checks

    def check(self):
        super().check()
        self.left -= 1
        if self.left == 0:
            self.set()


@pytest.mark.parametrize("size", ["most", "any", 12])
def test_a_stop_at_any_step_gives_no_wrong_answer(size):
    rng = random.Random(5)
    cost_of_pair = {pair: rng.randint(-50, 50) for pair in random_pairs(rng, 31, 6)}
    problem, costs = weighted_pool(31, cost_of_pair, range(10), size)
    for checks in range(1, 40):
        try:
            solution = blossom.solve(problem, costs, StopAtCheck(checks))
        except StoppedError:
            continue
        assert_proved(problem, costs, solution)


def test_warming_up_reaches_every_kernel_with_one_signature():
    blossom.warm_up()
    min_degree.warm_up()
    for found in pkgutil.walk_packages(solvers.blossom.__path__, "solvers.blossom."):
        for name, value in vars(importlib.import_module(found.name)).items():
            if getattr(value, "targetoptions", {}).get("nogil"):
                assert len(value.signatures) == 1, name
