"""A linear programme in HiGHS, which is loaded on first use. Nothing that it says is taken on trust."""

from typing import Any, NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.search.arrays import Reals
from solvers.search.limits import Effort

_WORK_PER_CALL, _WORK_PER_ENTRY = 2e-4, 4e-8
_SLICE = 0.03
"""The simplex method is paused after about so many seconds, to read the clock."""

_MOST_SLICES = 2000
_DUAL, _PRIMAL = 1, 4


class Optimum(NamedTuple):
    cost: float
    values: Reals
    duals: Reals


def new_highs() -> Any:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


class LinearProgramme:
    def __init__(self, low: Reals, high: Reals) -> None:
        self._highs = new_highs()
        for name, value in (("presolve", "off"), ("solver", "simplex"), ("simplex_scale_strategy", 0)):
            self._highs.setOptionValue(name, value)
        self._highs.addRows(len(low), low, high, 0, np.zeros(len(low), np.int32), NO_INDICES, np.empty(0))
        self._rows, self.columns = len(low), 0
        self._is_feasible = False  # its basis is

    def add(self, cost: Reals, lower: Reals, upper: Reals, first: Indices, row: Indices, weight: Reals) -> None:
        self._highs.addCols(len(cost), cost, lower, upper, len(row), first[:-1], row, weight)
        self.columns += len(cost)

    def set_costs(self, columns: Indices, cost: Reals) -> None:
        self._highs.changeColsCost(len(columns), columns, cost)

    def set_ranges(self, columns: Indices, lower: Reals, upper: Reals) -> None:
        if len(columns):
            self._highs.changeColsBounds(len(columns), columns, lower, upper)
            self._is_feasible = False

    def set_row(self, row: int, low: float, high: float) -> None:
        self._highs.changeRowBounds(row, low, high)
        self._is_feasible = False

    def solve(self, effort: Effort) -> Optimum | None:
        highs, entries = self._highs, self._highs.getNumNz()
        per_pivot = 3e-6 + 1e-9 * (entries + 5 * self.columns + 60 * self._rows)
        highs.setOptionValue("simplex_strategy", _PRIMAL if self._is_feasible else _DUAL)
        highs.setOptionValue("simplex_iteration_limit", int(_SLICE / per_pivot) + 50)
        for _ in range(_MOST_SLICES):
            highs.run()
            known, pivots = highs.getInfoValue("simplex_iteration_count")  # any number at all, after a failed run
            effort.spend(_WORK_PER_CALL + _WORK_PER_ENTRY * entries + per_pivot * pivots * (known.name == "kOk"))
            if (status := highs.getModelStatus().name) != "kIterationLimit":
                break
        self._is_feasible = status == "kOptimal"
        if not self._is_feasible:
            highs.clearSolver()
            return None
        solution = highs.getSolution()
        return Optimum(highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual))
