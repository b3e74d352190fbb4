"""A problem that allows every pair of a matrix, but lists only those that its plan and its proof depend on.

A pair whose reduced cost is not negative adds nothing to a bound. So prices that bound the listed pairs, and that
overcharge no other, give the same bound for the whole matrix, whose other costs need never be made exact or be stored.
A cell's number is its row times the number of columns, plus its column. In a pool, the row is the lower node.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.doubles import Doubles, decimals_of_doubles
from solvers.model.objective import Objective
from solvers.model.points import Points
from solvers.model.problem import Problem
from solvers.model.solution import Plan, Solution


class FloatCells(NamedTuple):
    matrix: Doubles  # NaN and the infinities forbid a pair

    @property
    def shape(self) -> tuple[int, int]:
        return self.matrix.shape[0], self.matrix.shape[1]

    def costs_of(self, cells: Values, stop: Stop) -> Decimals:
        return decimals_of_doubles(self.matrix.reshape(-1)[cells], stop)


class Whole(NamedTuple):
    frame: Problem  # the members, their ranges and the size; it has no pairs and no other rules
    source: FloatCells | Points  # the costs as written
    maximize: bool = False
    priorities: Decimals | None = None

    def cells_of(self, rows: Indices, columns: Indices) -> Values:
        if self.frame.pool:
            rows, columns = np.minimum(rows, columns), np.maximum(rows, columns)
        return rows.astype(np.int64) * self.source.shape[1] + columns

    def allowed_among(self, cells: Values) -> Values:
        if self.frame.pool:
            cells = cells[np.less(*np.divmod(cells, self.frame.workers))]
        if isinstance(self.source, FloatCells):
            cells = cells[np.isfinite(self.source.matrix.reshape(-1)[cells])]
        return cells

    def listing(self, cells: Values, stop: Stop) -> "Listing":
        """The cells are allowed, distinct and ascending."""
        rows, columns = self.source.shape
        first = cells.searchsorted(np.arange(rows + 1) * columns).astype(np.int32)
        problem = replace(self.frame, first=first, task=(cells % max(columns, 1)).astype(np.int32))
        costs = self.source.costs_of(cells, stop)
        if self.maximize:
            costs.negate()
        return Listing(cells, problem, Objective(costs, self.priorities))


class Listing(NamedTuple):
    cells: Values  # pair -> its cell
    problem: Problem
    objective: Objective

    def pairs_at(self, cells: Values) -> Indices:
        return self.cells.searchsorted(cells).astype(np.int32)

    def adopted(self, plan: Plan, of: "Listing") -> Plan:
        return plan._replace(used=self.pairs_at(of.cells[plan.used]))


class Found(NamedTuple):
    """Not yet checked."""

    algorithm: str
    listing: Listing
    solution: Solution


def united(*cells: Values) -> Values:
    """Ascending, each once."""
    joined = np.sort(np.concatenate(cells), kind="stable")
    return joined[np.append(True, joined[1:] != joined[:-1])] if len(joined) else joined
