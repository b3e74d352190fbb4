"""Column generation, with the prices held to a box around the best so far (du Merle et al., 1999).

The master programme chooses a mix of paths for each block. Each row also has an artificial variable on either side,
whose costs are the walls of the box. They keep the programme feasible, and the box grows for as long as any is in use.
A variable in no block is left out until prices call for it.
"""

import numpy as np

from solvers.search.arrays import Reals, where
from solvers.search.highs import LinearProgramme, Optimum
from solvers.search.limits import Effort
from solvers.search.nodes import Node
from solvers.search.pool import Pool
from solvers.search.subproblem import blank_response, evaluate
from solvers.search.volume import Estimate

_TOLERANCE = 1e-6
_WIDEST = 1e9
_BOX_GROWTH = 4.0
_SMOOTHING = (0.0, 0.6)
"""Paths are sought at the programme's prices, and at these shares of the way to the best (Wentges, 1997)."""

_MOST_ROUNDS = 500
_NEAR_ENOUGH = 0.05
_WORK_PER_PRICING = 2e-5


class Master:
    """Of one node and all below it."""

    def __init__(self, base: Node, effort: Effort) -> None:
        self._base, self._effort, self._ranges, sub = base, effort, base.ranges, base.sub
        self._rows = where((sub.box[0] < sub.box[1]) | np.isinf(sub.ends).all(axis=0))
        self._pool = Pool(base, self._rows)
        rows, ones = len(self._rows), np.ones(self._pool.blocks)
        self._lp = LinearProgramme(*(np.append(ends[self._rows], ones) for ends in sub.ends))
        self._walls, steps = np.arange(2 * rows, dtype=np.int32), np.arange(2 * rows + 1, dtype=np.int32)
        signs = np.repeat([1.0, -1.0], rows)
        self._lp.add(0 * signs, 0 * signs, np.full(2 * rows, np.inf), steps, self._walls % max(rows, 1), signs)
        self._centre, self._width = np.zeros(rows), 0.0
        self.is_finished = False  # the last call did not pause

    def bound(self, node: Node, prices: Reals, enough: float, width: float, work: float = np.inf) -> Estimate:
        """The box starts at least so far to either side of the prices. It pauses after this work."""
        end, self.is_finished = self._effort.work + work, True
        sub, response, lp, pool = node.sub, blank_response(node.sub), self._lp, self._pool
        self._restrict(node)
        best, centre, trials, optimum = -np.inf, prices, [prices], None
        if self._width < width or abs(prices[self._rows] - self._centre).max(initial=0) > self._width - width / 2:
            self._move_box(prices, width)
        for _ in range(_MOST_ROUNDS):
            for trial in trials:
                trial = np.minimum(np.maximum(trial, sub.box[0]), sub.box[1])
                if (bound := evaluate(sub, trial, response)) > best:
                    best, centre = bound, trial
                pool.collect(sub, response)
            self._effort.spend(len(trials) * (sub.work + _WORK_PER_PRICING))
            if best > enough:
                break
            if optimum is not None:
                cost = optimum.cost + self._base.sub.constant
                if not pool.has_new or cost - best <= _TOLERANCE + _NEAR_ENOUGH * max(0.0, min(enough - cost, width)):
                    if self._width > _WIDEST or optimum.values[: len(self._walls)].sum() <= _TOLERANCE:
                        break
                    self._move_box(centre, self._width * _BOX_GROWTH)
                if self._effort.work > end:
                    self.is_finished = False
                    break
            if pool.has_new:
                lp.add(*pool.new_columns())
            if (optimum := lp.solve(self._effort)) is None:
                break
            duals = np.zeros(len(prices))
            duals[self._rows] = optimum.duals[: len(self._rows)]
            trials = [duals + share * (centre - duals) for share in _SMOOTHING[: None if pool.blocks else 1]]
        return Estimate(best, centre, response.values if optimum is None else self._values_of(node, optimum))

    def _move_box(self, centre: Reals, width: float) -> None:
        self._centre, self._width = centre[self._rows], width
        self._lp.set_costs(self._walls, np.concatenate((width + self._centre, width - self._centre)))

    def _restrict(self, node: Node) -> None:
        ranges, offset = node.ranges, self._base.sub.offset
        columns, lower, upper = self._pool.restrict(ranges)
        self._lp.set_ranges(columns + np.int32(len(self._walls)), lower, upper)
        if ranges.low is not self._ranges.low:
            is_moved = ((ranges.low != self._ranges.low) | (ranges.high != self._ranges.high))[self._rows]
            for place, row in zip(where(is_moved).tolist(), self._rows[is_moved].tolist(), strict=True):
                self._lp.set_row(place, ranges.low[row] - offset[row], ranges.high[row] - offset[row])
        self._ranges = ranges

    def _values_of(self, node: Node, optimum: Optimum) -> Reals:
        values = self._pool.values_of(optimum.values[len(self._walls) :], node.sub)
        return np.minimum(np.maximum(values, 0), node.sub.span)
