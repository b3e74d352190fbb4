from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from solvers.flow.laminar import CrossingRulesError, split
from solvers.kernels.stopping import Stop
from tests.solvers.flow.instances import pair_sets, proved, random_costs, random_pairs
from tests.solvers.support import make_problem


def cross(one, other):
    return bool(one & other and one - other and other - one)


def with_arbitrary_groups(rng):
    workers, tasks = rng.integers(1, 6, 2).tolist()
    pairs = random_pairs(rng, workers, tasks, 0.35)
    groups = [np.flatnonzero(rng.random(len(pairs)) < rng.random()).tolist() for _ in range(rng.integers(1, 5))]
    high = rng.integers(1, 4, workers + tasks + len(groups))
    return make_problem(workers, tasks, pairs, high=high, groups=groups)


def test_rules_split_exactly_when_their_crossings_can_be_two_coloured():
    refused = unnatural = 0
    for seed in range(1000):
        rng = np.random.default_rng(seed)
        problem = with_arbitrary_groups(rng)
        sets = pair_sets(problem)
        crossings = nx.Graph([(a, b) for a, b in combinations(range(len(sets)), 2) if cross(sets[a], sets[b])])
        if nx.is_bipartite(crossings):
            proved(problem, random_costs(rng, problem, 9))
            unnatural += split(problem, Stop()).on_sink_side[: problem.workers].any()
            continue
        with pytest.raises(CrossingRulesError) as error:
            split(problem, Stop())
        cycle = error.value.rules
        assert len(cycle) % 2 == 1
        assert len(set(cycle)) == len(cycle)
        assert all(crossings.has_edge(cycle[at - 1], cycle[at]) for at in range(len(cycle)))
        refused += 1
    assert refused > 100
    assert unnatural > 0


def test_a_quota_on_a_corner_crosses_a_worker_and_a_task():
    pairs = list(np.ndindex(30, 30))
    corner = [pair for pair, (worker, task) in enumerate(pairs) if worker < 2 and task < 2]
    with pytest.raises(CrossingRulesError) as error:
        split(make_problem(30, 30, pairs, groups=[corner]), Stop())
    worker, task, quota = sorted(error.value.rules)
    assert worker in (0, 1)
    assert task in (30, 31)
    assert quota == 60


def test_three_groups_in_a_ring_cross():
    with pytest.raises(CrossingRulesError) as error:
        split(make_problem(1, 3, [(0, 0), (0, 1), (0, 2)], groups=[[0, 1], [1, 2], [0, 2]]), Stop())
    assert sorted(error.value.rules) == [4, 5, 6]
