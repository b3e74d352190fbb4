"""On graphs too large for brute force, against one solve for each member."""

import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from solvers import routing
from solvers.analysis.coverage import coverage_of
from solvers.analysis.variants import pair_ranges, part_of
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.pairs import touching
from tests.solvers.support import assert_proved, make_problem


def largest(problem):
    """A plan and its size, which is -1 if there is none."""
    solution = routing.run(routing.choose(problem, None), problem, None, Stop())[1]
    verdict = assert_proved(problem, None, solution)
    return solution.plan, verdict.size if solution.infeasible_proof is None else -1


def roster(rng):
    pairs = sorted(rng.sample(list(product(range(12), range(14))), 30))
    teams = [[at for at, (worker, _) in enumerate(pairs) if worker in team] for team in (range(3), range(6))]
    high = [rng.choice([1, 2, 4]) for _ in range(26)] + [4, 9]
    most = [rng.choice([1, 1, 3]) for _ in pairs]
    return make_problem(12, 14, pairs, low=[rng.random() < 0.1 for _ in high], high=high, most=most, groups=teams)


def pool(rng):
    pairs, required = sorted(rng.sample(list(combinations(range(21), 2)), 26)), rng.choice([0, 0.5, 0.8])
    linked = {node for pair in pairs for node in pair}
    low = [node in linked and rng.random() < required for node in range(21)]
    return make_problem(21, 0, pairs, low=low, pinned=rng.sample(range(26), rng.randint(0, 1)), pool=True)


def size_with(problem, member):
    low = problem.low.copy()
    low[member] = max(low[member], 1)
    return largest(replace(problem, low=low))[1]


def size_without(problem, member):
    own = touching(problem, np.arange(problem.members) == member)
    return -1 if pair_ranges(problem)[0][own].any() else largest(part_of(problem, None, ~own, Stop())[0])[1]


@pytest.mark.parametrize("family", [roster, pool])
def test_agrees_with_a_solve_for_each_member(family):
    for seed in range(40):
        problem = family(random.Random(seed))
        plan, size = largest(problem)
        if size >= 0:
            coverage, members = coverage_of(problem, plan, Stop()), range(problem.members)
            assert coverage.can_be_in.tolist() == [size_with(problem, member) == size for member in members]
            assert coverage.can_be_out.tolist() == [size_without(problem, member) == size for member in members]


def test_a_long_path_needs_no_recursion():
    count = 100_000
    problem = make_problem(count + 1, count, [(w, t) for w in range(count + 1) for t in (w - 1, w) if 0 <= t < count])
    coverage = coverage_of(problem, largest(problem)[0], Stop())
    assert coverage.can_be_in.all()
    assert coverage.can_be_out.tolist() == [True] * (count + 1) + [False] * count


def test_a_set_stop_ends_it():
    problem, stop = make_problem(2, 1, [(0, 0), (1, 0)]), Stop()
    stop.set()
    with pytest.raises(StoppedError):
        coverage_of(problem, largest(problem)[0], stop)
