"""Seeded generators. Each shuffles its rows and columns, so that no solver gains from the order of construction."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from benchmarks.instances import Edges, Integers, Loads, Matrix, Pool

SEED = 2026
COST_RANGE = 10**6
CHOICES = 10
"""Pairs for each worker in the sparse and load families."""

_NOTHING: Integers = np.empty(0, np.int64)


def seeded() -> Generator:
    return np.random.default_rng(SEED)


def shuffled(rng: Generator, costs: NDArray[Any]) -> Matrix:
    return Matrix(np.ascontiguousarray(rng.permutation(rng.permutation(costs), axis=1)))


def integers(rng: Generator, rows: int, cols: int, below: int = COST_RANGE) -> Matrix:
    return Matrix(rng.integers(below, size=(rows, cols)))


def floats(rng: Generator, n: int) -> Matrix:
    return Matrix(rng.random((n, n)))


def clouds(rng: Generator, n: int, apart: float) -> Matrix:
    """Distances between points of two unit squares, whose centres are so far apart."""
    return shuffled(rng, cdist(rng.random((n, 2)), rng.random((n, 2)) + np.array([apart, 0])))


def low_rank(rng: Generator, n: int, rank: int) -> Matrix:
    return shuffled(rng, rng.random((n, rank)) @ rng.random((rank, n)))


def machol_wien(rng: Generator, n: int) -> Matrix:
    return shuffled(rng, np.outer(np.arange(1, n + 1), np.arange(1, n + 1)))


def _edges(
    rng: Generator, tasks: int, choices: Integers, cost: Integers = _NOTHING, *, all_assigned: bool = False
) -> Edges:
    """From a row of tasks for each worker, and as many costs. A repeated pair counts once."""
    workers = len(choices)
    keys = rng.permutation(workers)[:, None] * tasks + rng.permutation(tasks)[choices]
    keys, kept = np.unique(keys, return_index=True)
    return Edges(workers, tasks, keys // tasks, keys % tasks, cost.ravel()[kept] if len(cost) else cost, all_assigned)


def _popular(rng: Generator, tasks: int, shape: tuple[int, int]) -> Integers:
    """Tasks drawn by a power law: the k-th most popular in proportion to k^-0.8."""
    appeal = np.arange(1, tasks + 1) ** -0.8
    return rng.choice(tasks, shape, p=appeal / appeal.sum())


def _with_full_plan(choices: Integers, tasks: int) -> Integers:
    """Turns each worker's last choice into its task in a plan that spreads all workers evenly."""
    return np.column_stack([choices[:, :-1], np.arange(len(choices)) % tasks])


def sparse_random(rng: Generator, workers: int, tasks: int) -> Edges:
    choices = _with_full_plan(rng.integers(tasks, size=(workers, CHOICES)), tasks)
    return _edges(rng, tasks, choices, rng.integers(COST_RANGE, size=choices.shape), all_assigned=True)


def sparse_nearest(rng: Generator, n: int) -> Edges:
    """The nine nearest tasks in a square, and one anywhere so that all can be assigned. Costs are distances."""
    worker_at, task_at = rng.random((2, n, 2))
    choices = _with_full_plan(KDTree(task_at).query(worker_at, CHOICES)[1], n)
    distance = np.linalg.norm(worker_at[:, None] - task_at[choices], axis=2)
    return _edges(rng, n, choices, (distance * COST_RANGE).astype(np.int64), all_assigned=True)


def sparse_imperfect(rng: Generator, n: int) -> Edges:
    choices = _popular(rng, n, (n, CHOICES))
    return _edges(rng, n, choices, rng.integers(COST_RANGE, size=choices.shape))


def fixed_degree(rng: Generator, n: int, degree: int) -> Edges:
    return _edges(rng, n, rng.integers(n, size=(n, degree)))


def power_law(rng: Generator, n: int) -> Edges:
    return _edges(rng, n, _popular(rng, n, (n, 5)))


def grid(rng: Generator, n: int) -> Edges:
    """The black squares of a chessboard against the white ones beside them, about n of each."""
    side = math.isqrt(n // 2) * 2
    y, x = np.nonzero(np.indices((side, side)).sum(axis=0) % 2 == 0)
    steps = np.array([[-1, 1, 0, 0], [0, 0, -1, 1]])
    mirrored = np.r_[1, np.arange(side), side - 2]  # a step off the board becomes a repeat of the step the other way
    square = mirrored[y[:, None] + steps[0] + 1] * side + mirrored[x[:, None] + steps[1] + 1]
    return _edges(rng, len(square), square // 2)


def loads(rng: Generator, workers: int, tasks: int, *, minimums: bool = False, quotas: bool = False) -> Loads:
    """A task takes up to 1.2 times the mean load, and at least 0.8 with minimums. A quota holds ten tasks to 1.05."""
    choices = _with_full_plan(_popular(rng, tasks, (workers, CHOICES)), tasks)
    edges = _edges(rng, tasks, choices, rng.integers(COST_RANGE, size=choices.shape), all_assigned=True)
    mean = workers // tasks
    quota_tasks = (rng.permutation(tasks) if quotas else _NOTHING).reshape(-1, 10)
    return Loads(edges, mean * 8 // 10 if minimums else 0, mean * 12 // 10, quota_tasks, mean * 105 // 10)


def _pool(nodes: int, one: Integers, other: Integers) -> Integers:
    keys = np.unique((np.minimum(one, other) * nodes + np.maximum(one, other))[one != other])
    return np.column_stack([keys // nodes, keys % nodes])


def pool_random(rng: Generator, nodes: int, *, weighted: bool) -> Pool:
    ends = _pool(nodes, *rng.integers(nodes, size=(2, 5 * nodes)))
    return Pool(nodes, ends, rng.integers(1, COST_RANGE, size=len(ends)) if weighted else _NOTHING)


def pool_nearest(rng: Generator, nodes: int, *, weighted: bool) -> Pool:
    """Each point's nine nearest, which makes about five edges a node. The nearer, the heavier."""
    at = rng.random((nodes, 2))
    ends = _pool(nodes, np.arange(nodes).repeat(10), KDTree(at).query(at, 10)[1].ravel())
    distance = np.linalg.norm(at[ends[:, 0]] - at[ends[:, 1]], axis=1)
    weight = COST_RANGE + 1 - (distance / distance.max() * COST_RANGE).astype(np.int64)
    return Pool(nodes, ends, weight if weighted else _NOTHING)
