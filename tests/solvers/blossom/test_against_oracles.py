import math
import random
from itertools import combinations

import pytest
import rustworkx

from solvers.blossom import blossom, min_degree
from solvers.blossom.weighted import stages, state
from solvers.kernels.stopping import Stop
from solvers.model.problem import COST_BUDGET
from tests.solvers.blossom.pools import cheapest_by_size, pool, random_pairs, random_required, weighted_pool
from tests.solvers.support import assert_proved, make_costs, make_problem


def proved(problem, costs=None, solver=blossom):
    return assert_proved(problem, costs, solver.solve(problem, costs, Stop()))


def cost_of(problem, costs):
    """The cost of the proved plan, or None if it is proved that there is none."""
    solution = blossom.solve(problem, costs, Stop())
    assert_proved(problem, costs, solution)
    return None if solution.infeasible_proof else sum(costs.pair[solution.plan.used].tolist())


def random_costs(rng, nodes, pairs):
    largest = rng.choice([0, 1, 3, 20, 1000, COST_BUDGET // max(nodes, 1)])
    if rng.random() < 0.2:
        return {pair: rng.choice([-largest, largest]) for pair in pairs}
    least = rng.choice([0, -largest])
    return {pair: rng.randint(least, largest) for pair in pairs}


@pytest.mark.parametrize("solver", [blossom, min_degree])
def test_sizes_agree_with_brute_force(solver):
    rng = random.Random(1)
    for _ in range(1000):
        nodes = rng.randint(0, 11)
        pairs, required = random_pairs(rng, nodes, rng.uniform(1, 5)), random_required(rng, nodes)
        possible = cheapest_by_size(nodes, dict.fromkeys(pairs, 0), required)
        for size in ("most", rng.randint(0, nodes // 2 + 1)):
            verdict = proved(pool(nodes, pairs, required, size), solver=solver)
            expected = max(possible, default=None) if size == "most" else size if size in possible else None
            assert (verdict.size if verdict.infeasible_bound is None else None) == expected


def test_costs_agree_with_brute_force():
    rng = random.Random(2)
    for _ in range(1000):
        nodes = rng.randint(0, 11)
        cost_of_pair = random_costs(rng, nodes, random_pairs(rng, nodes, rng.uniform(1, 8)))
        required = random_required(rng, nodes)
        cheapest = cheapest_by_size(nodes, cost_of_pair, required)
        exactly = rng.randint(0, nodes // 2 + 1)
        for size, expected in [
            ("most", cheapest[max(cheapest)] if cheapest else None),
            ("any", min(cheapest.values(), default=None)),
            (exactly, cheapest.get(exactly)),
        ]:
            assert cost_of(*weighted_pool(nodes, cost_of_pair, required, size)) == expected


@pytest.mark.parametrize("passes", [0, 1])
def test_jumps_of_the_cap_agree_with_brute_force(monkeypatch, passes):
    monkeypatch.setattr(stages, "RISING_PASSES", passes)
    rng = random.Random(passes)
    for _ in range(150):
        nodes = rng.randint(4, 12)
        cost_of_pair = random_costs(rng, nodes, random_pairs(rng, nodes, rng.uniform(2, 6)))
        required = random_required(rng, nodes)
        for size, expected in cheapest_by_size(nodes, cost_of_pair, required).items():
            assert cost_of(*weighted_pool(nodes, cost_of_pair, required, size)) == expected


@pytest.mark.parametrize("size", ["most", "any"])
def test_costs_agree_with_rustworkx(size):
    rng = random.Random(3)
    for _ in range(300):
        nodes, largest = rng.randint(10, 60), rng.choice([2, 10, 10**6])
        pairs = random_pairs(rng, nodes, rng.uniform(1.5, 10))
        cost_of_pair = {pair: -rng.randint(1, largest) for pair in pairs}
        graph = rustworkx.PyGraph()
        graph.add_nodes_from(range(nodes))
        graph.add_edges_from([(*pair, -cost) for pair, cost in cost_of_pair.items()])
        theirs = rustworkx.max_weight_matching(graph, max_cardinality=size == "most", weight_fn=int)
        expected = sum(cost_of_pair[min(pair), max(pair)] for pair in theirs)
        assert cost_of(*weighted_pool(nodes, cost_of_pair, size=size)) == expected
        if size == "most":
            assert proved(pool(nodes, pairs)).size == proved(pool(nodes, pairs), solver=min_degree).size == len(theirs)


def test_points_in_the_plane_are_proved():
    """Short distances form many triangles, so blossoms nest deeply and are often expanded."""
    rng = random.Random(4)
    for _ in range(80):
        nodes, scale, reach = rng.randint(20, 120), rng.choice([10, 100, 10**6]), rng.choice([0.2, 0.3, 2])
        points = [(rng.random(), rng.random()) for _ in range(nodes)]
        distance = {(a, b): math.dist(points[a], points[b]) for a, b in combinations(range(nodes), 2)}
        cost_of_pair = {pair: round(scale * (length - 0.1)) for pair, length in distance.items() if length < reach}
        required = random_required(rng, nodes)
        for size in ("most", "any", rng.randint(nodes // 3, nodes // 2)):
            proved(*weighted_pool(nodes, cost_of_pair, required, size))
        proved(pool(nodes, cost_of_pair, required, rng.randint(nodes // 3, nodes // 2)))


def test_pools_with_centres_are_proved(monkeypatch):
    """Products of ranks make one tree after another take the centres, so the keys in their heaps lapse."""
    monkeypatch.setattr(state, "HIGH_DEGREE", 0)
    rng = random.Random(6)
    for _ in range(150):
        nodes, centres = rng.randint(20, 80), rng.randint(1, 5)
        spokes = [(centre, v) for centre in range(centres) for v in range(centre + 1, nodes) if rng.random() < 0.9]
        pairs = sorted({*spokes, *random_pairs(rng, nodes, rng.uniform(0, 4))})
        products = {(a, b): (a + 1) * (b + 1) - nodes * centres for a, b in pairs}
        cost_of_pair = rng.choice([products, random_costs(rng, nodes, pairs)])
        for size in ("most", "any", rng.randint(1, nodes // 3)):
            proved(*weighted_pool(nodes, cost_of_pair, size=size))


def test_workers_and_tasks_need_no_odd_sets_and_no_halves():
    rng = random.Random(5)
    for _ in range(600):
        workers, tasks = rng.randint(0, 6), rng.randint(0, 6)
        pairs = [(w, t) for w in range(workers) for t in range(tasks) if rng.random() < 0.5]
        required = random_required(rng, workers + tasks)
        cost_of_pair = random_costs(rng, workers + tasks, [(w, workers + t) for w, t in pairs])
        low = [int(member in required) for member in range(workers + tasks)]
        size = rng.choice(["most", "any", rng.randint(0, 4)])
        problem = make_problem(workers, tasks, pairs, low=low, size=size)
        for costs in [make_costs(list(cost_of_pair.values()))] + [None] * (size != "any"):
            solution = blossom.solve(problem, costs, Stop())
            assert_proved(problem, costs, solution)
            assert all(proof.odd_sets is None and proof.exponent == 0 for proof in solution[1:] if proof)
