import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solvers.flow import cost_scaling
from solvers.flow.flow import solve
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import COST_BUDGET, LARGEST_COUNT, UNLIMITED
from tests.solvers.flow.instances import best_by_highs, mixed_instance, proved, random_pairs
from tests.solvers.support import assert_proved, make_costs, make_problem


def test_mixed_rules_agree_with_highs():
    feasible = 0
    for seed in range(400):
        problem, costs = mixed_instance(seed)
        solution, verdict = proved(problem, costs)
        best = best_by_highs(problem, costs)
        assert (best is None) == (solution.infeasible_proof is not None), seed
        if best is not None:
            feasible += 1
            assert best == ("any" if problem.size == "any" else verdict.size, verdict.cost), seed
    assert 100 < feasible < 300


@pytest.mark.parametrize("largest", [1, 1000, None], ids=["ties", "wide", "budget"])
@pytest.mark.parametrize("shape", [{}, {"side": 25}, {"scale": 10**9}], ids=["tiny", "small", "huge counts"])
def test_mixed_rules_are_proved(largest, shape):
    for seed in range(200):
        proved(*mixed_instance(seed, largest, **shape))


def loads(rng, workers=2000, tasks=60, places=35, size="most"):
    """Each worker lists a few tasks, and some tasks are far more popular than others."""
    chosen = (tasks * rng.random((workers, 6)) ** 2).astype(int)
    pairs = sorted({(worker, task) for worker, listed in enumerate(chosen.tolist()) for task in listed})
    low, high = [0] * workers + [places // 3] * tasks, [1] * workers + [places] * tasks
    return make_problem(workers, tasks, pairs, low=low, high=high, size=size)


def chain(rng, length=1500):
    worker, task = rng.permutation(length), rng.permutation(length + 1)
    return make_problem(
        length, length + 1, sorted((worker[at], task[at + on]) for at in range(length) for on in (0, 1))
    )


def star(rng, tasks=3000):
    return make_problem(1, tasks, [(0, task) for task in range(tasks)], high=[tasks // 2] + [1] * tasks)


def transport(rng, side=40):
    pairs = random_pairs(rng, side, side, 0.5)
    high = rng.integers(1, LARGEST_COUNT, 2 * side)
    return make_problem(side, side, pairs, high=high, most=[LARGEST_COUNT] * len(pairs))


def deep_quotas(rng):
    """Far more rules than members, so that the paths are long although the costs are not small."""
    return make_problem(2, 2, [(0, 0), (0, 1), (1, 0), (1, 1)], groups=[[0, 1]] * 1500 + [[0, 2]] * 1500)


SHAPES = {
    "spare places": loads,
    "too few places": lambda rng: loads(rng, places=25),
    "any size": lambda rng: loads(rng, size="any"),
    "fixed size": lambda rng: loads(rng, size=1500),
    "chain": chain,
    "star": star,
    "transport": transport,
    "deep quotas": deep_quotas,
}
COSTS = {
    "equal": lambda rng, pairs, largest: np.full(pairs, largest),
    "ranks": lambda rng, pairs, largest: rng.integers(1, 6, pairs),
    "budget": lambda rng, pairs, largest: rng.integers(-largest, largest + 1, pairs),
    "near ties": lambda rng, pairs, largest: rng.integers(-1, 2, pairs) * (largest - 3) + rng.integers(0, 3, pairs),
    "a few huge": lambda rng, pairs, largest: np.where(rng.random(pairs) < 0.02, largest, rng.integers(1, 6, pairs)),
    "all magnitudes": lambda rng, pairs, largest: largest >> rng.integers(0, 50, pairs),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", COSTS)
def test_larger_shapes_are_proved(shape, kind):
    rng = np.random.default_rng(1)
    problem = SHAPES[shape](rng)
    solution, _ = proved(problem, make_costs(COSTS[kind](rng, problem.pairs, COST_BUDGET // problem.members)))
    assert solution.infeasible_proof is None


def test_arcs_that_rested_too_soon_are_woken(monkeypatch):
    monkeypatch.setattr(cost_scaling, "_LEAST_REACH", 0)
    for seed in range(20):
        cells = np.random.default_rng(seed).integers(0, 1000, (30, 30)) + np.outer(range(30), range(30)) * 10
        _, verdict = proved(make_problem(30, 30, list(np.ndindex(30, 30))), make_costs(cells))
        assert verdict.cost == cells[linear_sum_assignment(cells)].sum()


def test_load_costs_share_the_work():
    problem = make_problem(3, 1, [(0, 0), (1, 0), (2, 0)], high=[UNLIMITED] * 3 + [7], most=[LARGEST_COUNT] * 3)
    solution, verdict = proved(problem, make_costs([0, 0, 0], loads=[[-2, 1, 5], [0, 0, 3], [4]]))
    assert solution.plan.uses.tolist() == [2, 5]
    assert verdict.cost == -2 + 1 + 3 * 3


def test_a_total_cost_beyond_64_bits_is_proved():
    problem = make_problem(1, 2, [(0, 0), (0, 1)], high=[LARGEST_COUNT, UNLIMITED, UNLIMITED], most=[LARGEST_COUNT] * 2)
    _, verdict = proved(problem, make_costs([COST_BUDGET // 3, COST_BUDGET // 3 - 1]))
    assert verdict.cost == (COST_BUDGET // 3 - 1) * LARGEST_COUNT


def test_prices_beyond_64_bits_are_refused():
    """Quotas chain nearly all the pairs into one path, whose costs alternate between the two ends of the budget."""
    side = 40
    tour = list(nx.eulerian_circuit(nx.complete_bipartite_graph(side, side)))
    *path, closing = [min(ends) * side + max(ends) - side for ends in tour]
    groups = [*pairwise(path), [closing]]
    high = [UNLIMITED] * 2 * side + [1] * (len(groups) - 1) + [0]
    values = np.full(side * side, COST_BUDGET // (2 * side))
    values[path[1::2]] *= -1
    with pytest.raises(OverflowError):
        proved(make_problem(side, side, list(np.ndindex(side, side)), high=high, groups=groups), make_costs(values))


def test_a_minimum_can_need_a_negative_price_in_the_size_proof():
    problem = make_problem(2, 2, [(0, 0), (0, 1), (1, 0)], low=[0, 0, 0, 0, 1], groups=[[0]])
    solution, verdict = proved(problem)
    assert verdict.size == 1
    assert solution.size_proof.rule[4] == -1


def test_a_plain_matching_is_proved_by_a_cover():
    pairs = random_pairs(np.random.default_rng(0), 200, 200, 0.01)
    price = proved(make_problem(200, 200, pairs))[0].size_proof.rule
    assert set(price.tolist()) == {0, 1}
    assert all(price[worker] or price[200 + task] for worker, task in pairs)


def test_the_inputs_are_left_alone_and_the_answer_repeats():
    rng = np.random.default_rng(2)
    problem = loads(rng)
    costs = make_costs(rng.integers(0, 5, problem.pairs))
    kept_problem, kept_costs = (
        replace(problem, low=problem.low.copy(), high=problem.high.copy()),
        make_costs(costs.pair),
    )
    first, second = solve(problem, costs, Stop()), solve(problem, costs, Stop())
    assert_proved(kept_problem, kept_costs, second)
    assert np.array_equal(first.plan.used, second.plan.used)
    assert np.array_equal(first.objective_proof.rule, second.objective_proof.rule)


class StopAfter(Stop):
    """Sets itself just after a given number of checks, so that the next kernel meets a set flag."""

    def __init__(self, checks):
        super().__init__()
        self.checks = checks

    def check(self):
        super().check()
        self.checks -= 1
        if self.checks == 0:
            self.set()


def test_a_set_stop_raises():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        solve(*mixed_instance(0), stop)


def test_a_stop_at_any_moment_raises_or_leaves_a_right_answer():
    for seed in range(40):
        problem, costs = mixed_instance(seed, largest=None, side=12)
        for checks in range(1, 1000):
            try:
                solution = solve(problem, costs, StopAfter(checks))
            except StoppedError:
                continue
            assert_proved(problem, costs, solution)
            break


def test_warm_up_reaches_every_kernel_with_the_types_that_solving_uses():
    script = """
import sys
from solvers.flow.flow import warm_up
from tests.solvers.flow.instances import mixed_instance, proved

modules = [module for name, module in sys.modules.items() if name.startswith("solvers.flow.")]
kernels = [f for m in modules for f in vars(m).values() if getattr(f, "targetoptions", {}).get("nogil")]
warm_up()
assert kernels and [f for f in kernels if not f.signatures] == []
for seed in range(100):
    proved(*mixed_instance(seed))
assert [f for f in kernels if len(f.signatures) > 1] == []
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])
