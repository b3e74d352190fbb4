"""The exact finish on instances too large for brute force. The checker's gap of 0 is the proof."""

import random
from decimal import Decimal
from itertools import combinations

import numpy as np
import pytest

from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.solution import OddSets
from solvers.rounds import finish
from solvers.rounds.uncrossing import nested_sum
from solvers.solving import solve_checked
from tests.service import generators
from tests.service.support import call
from tests.solvers.support import make_problem


def assert_exact(instance):
    answer = call("solve", instance)
    assert answer["status"] in ("optimal", "infeasible"), instance
    assert answer["certificate"].get("objective", {"gap": 0})["gap"] == 0
    assert call("verify", {"instance": instance, "answer": answer})["optimal"]


@pytest.mark.parametrize("nodes", [1500, 1501])
def test_squared_differences_of_ratings_are_paired_exactly(nodes):
    ratings = np.sort(np.random.default_rng(nodes).standard_cauchy(nodes)).tolist()
    edges = [[a, b, (ratings[a] - ratings[b]) ** 2] for a in range(nodes) for b in range(a + 1, min(a + 5, nodes))]
    assert_exact({"nodes": list(range(nodes)), "edges": edges})


@pytest.mark.parametrize("style", ["float", "long", "any size", "close"])
@pytest.mark.parametrize("width", [1, 64])
def test_middling_instances_of_every_kind_have_no_gap(style, width, monkeypatch):
    monkeypatch.setattr(finish, "_FIRST_WIDTH", width)
    for seed in range(3):
        assert_exact(generators.pairing(random.Random(seed), style, most=40))
        assert_exact(generators.worker_task(random.Random(seed), style, most=15))
        assert_exact(generators.worker_task(random.Random(seed), style, loads=False, rules=False, most=40))


def test_ten_billion_uses_of_a_pair_do_not_blur_the_last_digit():
    costs = [Decimal(f"1.{'0' * 30}{last}") for last in (3, 1, 1, 2)]
    many = [10**10] * 4
    problem = make_problem(2, 2, [(0, 0), (0, 1), (1, 0), (1, 1)], low=many, high=many, most=many)
    outcome = solve_checked(problem, Objective(Decimals.of(costs, Stop())), Stop())
    assert outcome.status == "optimal" and outcome.solution.plan.used.tolist() == [1, 2]


def random_family(rng, nodes):
    set_of_node, parent, outermost = [NONE] * nodes, [], [("node", node) for node in range(nodes)]
    while len(outermost) >= 3 and rng.random() < 0.9:
        rng.shuffle(outermost)
        for kind, number in outermost[:3]:
            (set_of_node if kind == "node" else parent)[number] = len(parent)
        outermost[:3] = [("set", len(parent))]
        parent.append(NONE)
    prices = [-rng.randint(0, 10 ** rng.randint(0, 9)) for _ in parent]
    return OddSets(np.array(set_of_node, np.int32), np.array(parent, np.int32), np.array(prices, np.int64))


def priced_sets(sets):
    members = [set(np.flatnonzero(sets.set_of_node == at).tolist()) for at in range(len(sets.price))]
    for inner, outer in enumerate(sets.parent.tolist()):
        if outer != NONE:
            assert outer > inner
            members[outer] |= members[inner]
    return list(zip(members, sets.price.tolist(), strict=True))


def test_uncrossing_keeps_the_bound_and_charges_no_pair_more():
    for seed in range(150):
        rng = random.Random(seed)
        nodes = rng.randint(3, 16)
        families = [random_family(rng, nodes) for _ in range(3)]
        nested, gains = nested_sum(families, Stop())
        before, after = [each for sets in families for each in priced_sets(sets)], priced_sets(nested) if nested else []
        assert all(len(members) % 2 and price < 0 for members, price in after)
        assert sum(len(s) // 2 * p for s, p in before) == sum(len(s) // 2 * p for s, p in after) + gains.sum()
        for a, b in combinations(range(nodes), 2):
            old, new = (sum(price for members, price in sets if {a, b} <= members) for sets in (before, after))
            assert new + gains[a] + gains[b] <= old
