"""Points solved without a matrix give the total of their matrix, and the screen misses no overcharged cell."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from solvers.checker.unlisted.points import cheaper_than
from solvers.kernels.arrays import NO_INDICES
from solvers.kernels.stopping import Stop
from solvers.model.listing import Whole
from solvers.model.points import COSINE, HAVERSINE, METRICS, Points, places_for, spatial_order, units_of, vectors_of
from solvers.model.problem import Problem
from solvers.solving import solve_checked
from solvers.whole_matrices import solve_whole

STOP = Stop()
CLOUDS = {
    "plane": lambda rng, n: rng.random((n, 2)),
    "line": lambda rng, n: rng.random((n, 1)) + 0.5,
    "grid": lambda rng, n: rng.integers(1, 12, (n, 2)) * 1.0,
    "sites": lambda rng, n: rng.integers(1, 4, (n, 2)) * 1.0,
    "apart": lambda rng, n: rng.normal(size=(n, 3)) + rng.normal(size=3) * 5,
    "embeddings": lambda rng, n: rng.normal(size=(n, 20)),
    "specks": lambda rng, n: rng.normal(size=(n, 12)) * 1e-4 + rng.integers(1, 3, (n, 1)),
}


def points_of(rng, cloud, metric, counts):
    make = CLOUDS[cloud]
    if metric == HAVERSINE:
        sides = [np.resize(make(rng, n), (n, 2)) % 1 * [180, 360] - [90, 180] for n in counts]
    else:
        sides = [make(rng, n) for n in counts]
    vectors = [vectors_of(side, metric) for side in sides]
    return Points(vectors[0], vectors[-1], metric, places_for(vectors[0], vectors[-1], metric, sum(counts))[0])


def whole_of(points, maximize=False, low=0, high=1, size="most"):
    pool = points.left is points.right
    workers, tasks = len(points.left), 0 if pool else len(points.right)
    zeros = np.zeros(workers + tasks, np.int64)
    frame = Problem(workers, tasks, np.zeros(workers + 1, np.int32), NO_INDICES, zeros + low, zeros + high, size, pool)
    return Whole(frame, points, maximize)


def assert_as_the_matrix(whole):
    rows, columns = whole.source.shape
    cells = np.flatnonzero(np.triu(np.ones((rows, columns)), 1)) if whole.frame.pool else np.arange(rows * columns)
    _, problem, objective = whole.listing(cells, STOP)
    expected, found = solve_checked(problem, objective, STOP), solve_whole(whole, STOP).outcome
    totals = [
        (each.status, whole.frame.size == "any" or each.verdict.size, each.verdict.cost) for each in (found, expected)
    ]
    assert totals[0] == totals[1]
    return found


@pytest.mark.parametrize("cloud", CLOUDS)
@pytest.mark.parametrize("metric", range(5), ids=METRICS)
def test_two_sides(cloud, metric):
    rng = np.random.default_rng([metric, len(cloud)])
    for seed, counts in enumerate([(140, 140), (60, 150), (150, 145), (3, 90)]):
        assert_as_the_matrix(whole_of(points_of(rng, cloud, metric, counts), maximize=(seed + metric) % 4 == 3))


@pytest.mark.parametrize("cloud", CLOUDS)
def test_a_pool(cloud):
    rng = np.random.default_rng(len(cloud))
    for metric, count in enumerate([90, 91, 2, 61, 60]):
        assert assert_as_the_matrix(whole_of(points_of(rng, cloud, metric, [count]))).algorithm == "blossom"


@pytest.mark.parametrize("tasks", [70, 200])
def test_workers_that_take_several_tasks(tasks):
    rng = np.random.default_rng(tasks)
    high = np.append(rng.integers(1, 6, 40), np.ones(tasks, np.int64))
    assert_as_the_matrix(whole_of(points_of(rng, "plane", 0, (40, tasks)), high=high))


@pytest.mark.parametrize(("least", "size"), [(0, "most"), (1, "most"), (3, "most"), (0, 17), (1, "any")])
def test_repeated_points_with_ranges(least, size):
    low, high = np.repeat([least, 0], [80, 200]), np.repeat([3, 1], [80, 200])
    whole = whole_of(points_of(np.random.default_rng(0), "sites", 0, (80, 200)), False, low, high, size)
    assert assert_as_the_matrix(whole).algorithm == "flow"


@pytest.mark.parametrize("cloud", CLOUDS)
@pytest.mark.parametrize("metric", range(5), ids=METRICS)
def test_the_screen_finds_exactly_the_overcharged_cells(cloud, metric):
    rng = np.random.default_rng([metric, len(cloud)])
    points = points_of(rng, cloud, metric, (70, 100))
    for maximize in (False, True):
        costs = units_of(points.left, points.right, points.gauge(maximize), np.arange(7000), STOP).reshape(70, 100)
        of_column = costs[rng.integers(0, 70, 100), np.arange(100)] // 8
        of_row = np.sort(costs - of_column, axis=1)[:, 2] + rng.integers(0, 2, 70)
        cells, is_complete = cheaper_than(points, maximize, (of_row, of_column), -points.places, 10**6, STOP)
        assert is_complete and sorted(cells) == np.flatnonzero(costs < of_row[:, None] + of_column).tolist()


@pytest.mark.parametrize("metric", range(5), ids=METRICS)
def test_the_metrics_are_the_usual_ones(metric):
    left, right = np.random.default_rng(0).uniform([-90, -180], [90, 360], (2, 30, 2))
    if metric == HAVERSINE:
        (north, east), (other_north, other_east) = np.radians(left.T[:, :, None]), np.radians(right.T)
        across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
        expected = 2 * 6371.0088 * np.arcsin(np.sqrt(np.sin((north - other_north) / 2) ** 2 + across))
    else:
        expected = cdist(left, right, METRICS[metric].replace("manhattan", "cityblock"))
    points = Points(vectors_of(left, metric), vectors_of(right, metric), metric, 11 if metric == COSINE else 7)
    units = units_of(points.left, points.right, points.gauge(), np.arange(900), STOP)
    assert abs(units - expected.ravel() * 10**points.places).max() < 0.51


def test_the_spatial_order_keeps_runs_together():
    line = np.random.default_rng(0).permutation(100)[:, None] * 1.0
    assert (line[spatial_order(line, 4, STOP), 0] // 4).tolist() == [at // 4 for at in range(100)]
