"""Rings, chains and bands: their nodes are renumbered, and their exact potentials come from long paths."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.flow import blocking_flow, cost_scaling, flow, locality
from solvers.model.problem import LARGEST_COUNT
from tests.solvers.flow.instances import mixed_instance, proved
from tests.solvers.support import make_costs, make_problem


def band(rng, length, width, **rules):
    worker, task = rng.permutation(length), rng.permutation(length + width - 1)
    pairs = sorted((worker[at], task[at + on]) for at in range(length) for on in range(width))
    return make_problem(length, length + width - 1, pairs, **rules)


def calls_of(monkeypatch, module, name):
    """A list that receives what each call of the function returns."""
    function, results = getattr(module, name), []

    def recorded(*arguments):
        results.append(function(*arguments))
        return results[-1]

    monkeypatch.setattr(module, name, recorded)
    return results


@pytest.mark.parametrize("length", [50, 20_000])
@pytest.mark.parametrize("high", [1, 2])
def test_a_ring_takes_in_a_spare_that_has_a_minimum(length, high):
    pairs = sorted((at, (at + on) % length) for at in range(length) for on in (0, 1))
    pairs += [(length + spare, spare) for spare in range(40)]
    problem = make_problem(length + 40, length, pairs)
    problem.low[length + 6], problem.high[length + 6] = 1, high
    values = np.append(np.random.default_rng(3).integers(1, 100, 2 * length), [500] * 40)
    solution, verdict = proved(problem, make_costs(values))
    assert verdict.size == length
    assert 2 * length + 6 in solution.plan.used


@pytest.mark.parametrize("width", [2, 5])
def test_a_band_with_huge_counts_is_renumbered_and_proved(monkeypatch, width):
    renumbered, rng, length = calls_of(monkeypatch, flow, "renumber"), np.random.default_rng(0), 5000
    high = 10**9 + rng.integers(0, 1000, 2 * length + width - 1)
    problem = band(rng, length, width, high=high, most=[LARGEST_COUNT] * length * width)
    proved(problem, make_costs(rng.integers(0, 10**6, problem.pairs)))
    assert renumbered


def test_a_long_chain_gets_exact_potentials_well_before_the_last_phase(monkeypatch):
    phases, rng, length = calls_of(monkeypatch, cost_scaling._Scaling, "_phase"), np.random.default_rng(0), 3000
    high = 10**9 + rng.integers(0, 1000, 2 * length + 1)
    problem = band(rng, length, 2, high=high, most=[LARGEST_COUNT] * 2 * length)
    proved(problem, make_costs(rng.integers(0, 10**6, problem.pairs)))
    assert len(phases) <= 6


def test_a_long_chain_without_a_plan_is_proved():
    problem = band(np.random.default_rng(0), 6000, 2)
    solution, _ = proved(replace(problem, low=problem.high))
    assert solution.infeasible_proof is not None


def test_small_amounts_that_cross_a_whole_chain_are_routed_in_bulk(monkeypatch):
    in_bulk, length = calls_of(monkeypatch, blocking_flow, "route_in_bulk"), 3000
    pairs = [(at, at + on) for at in range(length) for on in (0, 1)]
    high = 10**6 + np.repeat([0, -1, 1, -(10**6)], [length, length // 2, length // 2, 1])
    problem = make_problem(length, length + 1, pairs, high=high, most=[10**7] * len(pairs))
    proved(problem, make_costs(np.random.default_rng(0).integers(0, 100, len(pairs))))
    assert in_bulk


@pytest.mark.parametrize(
    "settings",
    [
        [(locality, "_LEAST_NODES", 0), (locality, "_THINNESS", 1)],
        [(blocking_flow, "_PATIENCE", 0)],
        [(cost_scaling, "_LEAST_ALLOWANCE", 0)],
    ],
    ids=["renumbered", "in bulk", "many searches"],
)
def test_the_ways_for_long_networks_keep_the_answer_under_every_kind_of_rule(monkeypatch, settings):
    instances = [mixed_instance(seed, [20, None][seed % 2], side=12, scale=10 ** (seed % 3)) for seed in range(200)]
    verdicts = [proved(*instance)[1] for instance in instances]
    for setting in settings:
        monkeypatch.setattr(*setting)
    for instance, expected in zip(instances, verdicts, strict=True):
        _, verdict = proved(*instance)
        assert verdict.cost == expected.cost
        assert (verdict.infeasible_bound is None) == (expected.infeasible_bound is None)
