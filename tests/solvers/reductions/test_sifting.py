from dataclasses import replace

import numpy as np
import pytest

from solvers import routing
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.problem import ABSENT, COST_BUDGET, UNLIMITED
from solvers.reductions import sifting
from tests.solvers.flow.instances import proved
from tests.solvers.support import assert_proved, make_costs, make_matrix, make_problem


@pytest.fixture(autouse=True)
def no_limit_on_the_working_set(monkeypatch):
    monkeypatch.setattr(sifting, "_LARGEST_SHARE", 1)


def with_loads(seed, *, quotas):
    """The same problem as a list and as a matrix. Odd seeds put the loads on the workers."""
    rng = np.random.default_rng(seed)
    cols, mean = rng.integers(2, 9, 2).tolist()
    rows, flipped = cols * mean, seed % 2
    largest = rng.choice([1, 5, 10**4, COST_BUDGET // (rows + cols) // 2])
    cells = rng.integers(-largest, largest + 1, (rows, cols)) + rng.integers(largest, size=cols)
    cells[rng.random(cells.shape) < rng.choice([0, 0.3])] = ABSENT
    low = rng.integers(mean + 1, size=cols) * rng.integers(2)
    high = np.where(rng.random(cols) < 0.1, UNLIMITED, mean + rng.integers(3, size=cols) * rng.integers(2))
    order = -1 if flipped else 1
    cells = np.ascontiguousarray(cells.T) if flipped else cells
    low, high = np.concatenate((rng.integers(2, size=rows), low)[::order]), np.concatenate(([1] * rows, high)[::order])
    pairs = np.argwhere(cells != ABSENT)
    groups = [np.flatnonzero(pairs[:, 1 - flipped] // 2 == quota) for quota in range(quotas)]
    limits = {"low": [*low, *[0] * quotas], "high": [*high, *[2 * mean] * quotas]}
    size = rows if seed % 3 else "most"
    listed = make_problem(*cells.shape, pairs, groups=groups, size=size, **limits), make_costs(cells[cells != ABSENT])
    matrix, costs = make_matrix(cells, size)
    return listed, (replace(matrix, low=low, high=high), costs)


@pytest.mark.parametrize("quotas", [0, 2])
def test_it_agrees_with_the_flow(quotas):
    taken = 0
    for seed in range(100):
        listed, matrix = with_loads(seed, quotas=quotas)
        expected = proved(*listed)[1]
        for problem, costs in [listed] if quotas else [listed, matrix]:
            if solution := sifting.solve(problem, costs, Stop()):
                taken += 1
                verdict = assert_proved(problem, costs, solution)
                assert (verdict.size, verdict.cost) == (expected.size, expected.cost)
    assert taken > (60 if quotas else 130)


@pytest.mark.parametrize("groups", [[[0]], [[0, 2, 4, 6], [0, 2, 4, 6]], [[0, 1]]], ids=["part", "shared", "a slot"])
def test_groups_that_are_not_whole_columns_are_left_to_the_flow(groups):
    pairs = [(worker, task) for worker in range(4) for task in range(2)]
    problem = make_problem(4, 2, pairs, high=[1] * 4 + [3] * (2 + len(groups)), groups=groups)
    assert sifting.solve(problem, make_costs(range(8)), Stop()) is None


@pytest.mark.parametrize(("reachable", "size"), [(20, 1200), (10, 650)])
def test_the_flow_route_reads_a_large_matrix_in_place_if_every_row_gets_a_column(monkeypatch, reachable, size):
    cells = np.random.default_rng(0).integers(10**6, size=(1200, 20))
    cells[:, reachable:] = ABSENT
    problem, costs = make_matrix(cells)
    problem = replace(problem, high=np.array([1] * 1200 + [65] * 20))
    if size == 1200:
        monkeypatch.delattr(routing, "restricted")
    ran, solution = routing.run(routing.choose(problem, None), problem, costs, Stop())
    assert (ran, assert_proved(problem, costs, solution).size) == ("flow", size)


def test_a_set_stop_raises():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        sifting.solve(*with_loads(0, quotas=0)[0], stop)
