"""Seeded cost matrices of many kinds, and both forms of the problem that each one makes."""

import numpy as np

from solvers.model.problem import ABSENT, COST_BUDGET
from tests.solvers.support import make_costs, make_matrix, make_problem


def _distances(random, rows, cols, apart):
    return np.linalg.norm(random.random((rows, 1, 2)) - random.random((cols, 2)) - apart, axis=2)


# Each gives numbers from -1 to 1.
COSTS = {
    "uniform": lambda random, rows, cols: random.uniform(-1, 1, (rows, cols)),
    "equal": lambda random, rows, cols: -np.ones((rows, cols)),
    "extremes": lambda random, rows, cols: random.choice([-1, 1], (rows, cols), p=[0.02, 0.98]),
    "outliers": lambda random, rows, cols: random.random((rows, cols)) ** 40,
    "offsets": lambda random, rows, cols: random.random((rows, 1)) - random.random(cols),
    "product": lambda random, rows, cols: np.outer(random.uniform(-1, 1, rows), random.random(cols)),
    "line": lambda random, rows, cols: abs(random.random((rows, 1)) - random.random(cols)),
    "one cloud": lambda random, rows, cols: _distances(random, rows, cols, 0) - 0.5,
    "two clouds": lambda random, rows, cols: _distances(random, rows, cols, 2) / -5,
}

# Each says which pairs are allowed, given the row and column of every cell and a random number for it.
HOLES = {
    "none": lambda row, col, chance: chance >= 0,
    "some": lambda row, col, chance: chance > 0.3,
    "most": lambda row, col, chance: chance < 2 / max(col.size, 1),
    "block": lambda row, col, chance: (2 * row >= row.size) | (4 * col < col.size),
    "triangle": lambda row, col, chance: col <= row,
    "band": lambda row, col, chance: abs(row - col) <= 2,
    "chain": lambda row, col, chance: (col == row) | (col == row + 1),
}


def at_budget(rows, cols):
    return COST_BUDGET // max(rows + cols, 1)


def cells_of(costs, holes, rows, cols, largest, seed=0):
    random = np.random.default_rng(seed)
    cells = np.rint(COSTS[costs](random, rows, cols) * largest).astype(np.int64).clip(-largest, largest)
    allowed = HOLES[holes](np.arange(rows)[:, None], np.arange(cols), random.random((rows, cols)))
    return np.where(allowed, cells, ABSENT)[random.permutation(rows)][:, random.permutation(cols)].copy()


def make_list(cells, size):
    allowed = cells != ABSENT
    return make_problem(*cells.shape, np.argwhere(allowed), size=size), make_costs(cells[allowed])


FORMS = {"matrix": make_matrix, "list": make_list}
