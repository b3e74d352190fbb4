"""The Lagrangian relaxation in floating point, and the way from its prices back to exact ones.

Costs are divided by a power of ten, and each priced rule by its largest weight. Prices that go into a proof are first
rounded to a decimal grid, and their bound is then worked out again, so rounding never has to be allowed for.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.problem import UNLIMITED
from solvers.model.rows import counts, joined
from solvers.search.arrays import Reals, greatest_by_row, starts_of, where
from solvers.search.decomposition import Decomposition
from solvers.search.model import Model
from solvers.search.propagation import constraints_of

_COST_DIGITS = 4
"""The largest cost is scaled to about so many digits, which suits the tolerances of a simplex method."""

_FINEST_GRID = 1e-10
_MOST_GRID_STEPS = 2.0**60


class Columns(NamedTuple):
    """By variable: its cost, and its weights in the priced rules."""

    cost: Reals
    first: Indices
    row: Indices
    weight: Reals


class Ranges(NamedTuple):
    lower: Values  # by variable
    upper: Values
    low: Reals  # by row; infinite where there is no end
    high: Reals


class Relaxation:
    """Its *rows* are the priced rules, and then the tree's own sums."""

    def __init__(self, model: Model, parts: Decomposition, dearest: int | None = None) -> None:
        """Costs above `dearest` count as that, which leaves every bound true and the digits to those that matter."""
        self.model, self.parts, self.constraints = model, parts, constraints_of(model, parts.priced)
        cost = model.programme.cost
        if dearest is not None and dearest < cost.max(initial=0):
            cost = np.minimum(cost, dearest)
        self.largest_cost = big_integers.magnitude(cost)
        self._shift = max(0, len(str(self.largest_cost)) - _COST_DIGITS)
        self.scale: int = 10**self._shift  # the programme's units in one of ours
        self._farthest = self.scale * 10**300
        self.unit: float = model.programme.unit / self.scale

        self.sums = [*(held.terms for held in model.held), *_sums_to_split(model)]
        ends = [(-UNLIMITED, most) if sign > 0 else (-most, UNLIMITED) for _, sign, most in model.held]
        ends += [(-UNLIMITED, UNLIMITED)] * (len(self.sums) - len(ends))
        own = [
            counts(np.array([0, len(terms)], np.int32), terms, *own_ends)
            for terms, own_ends in zip(self.sums, ends, strict=True)
        ]
        rows = self.rows = joined([model.rows.take(parts.priced), *own])
        self._divisor = np.maximum(greatest_by_row(rows.first, abs(rows.weight), 1), 1)
        rule, by_variable = rows.rule_of_entry(), rows.variable.argsort(kind="stable")
        weight = (rows.weight / self._divisor[rule]).astype(np.float64)
        real_cost = (cost.astype(object) if self._shift > 18 else cost) / self.scale
        first = starts_of(rows.variable, len(cost))
        self.columns = Columns(real_cost.astype(np.float64), first, rule[by_variable], weight[by_variable])
        self.ranges = Ranges(model.lower, model.upper, self._ends(rows.low), self._ends(rows.high))
        self.loose = where(parts.block == len(parts.diagram.block_first) - 1)
        sizes = abs(self.columns.cost[self.columns.cost != 0])
        self.typical = float(np.median(sizes)) if len(sizes) else 1.0  # cost
        self._lay_grid(cost)

    def rounded(self, prices: Reals) -> Values:
        """In steps of `grid`."""
        steps = np.rint(prices / self.grid).clip(-_MOST_GRID_STEPS, _MOST_GRID_STEPS).astype(np.int64)
        return steps.clip(self._box[0], self._box[1])

    def real(self, cost: int) -> float:
        return max(-self._farthest, min(cost, self._farthest)) / self.scale

    def _ends(self, ends: Values) -> Reals:
        is_open = abs(ends) == UNLIMITED
        if ends.dtype.hasobject:
            ends = np.clip(ends, *(self._divisor.astype(object) * far for far in (-(10**30), 10**30)))
        real = (ends / self._divisor).astype(np.float64)
        return np.where(is_open, np.copysign(np.inf, real), real)

    def _lay_grid(self, costs: Values) -> None:
        """Rounding all prices should lose about a hundredth of a unit. No slack may get a negative reduced cost."""
        rows, model = self.rows, self.model
        wanted = math.log10(max(self.unit / (100 * (len(rows.low) + 1)), _FINEST_GRID))
        divisors = self._divisor.tolist()
        sizes = np.array([math.log10(each) for each in divisors])
        self.places = np.floor(wanted + self._shift - sizes).astype(np.int64)  # of a price for one step of a total
        self.grid: Reals = 10.0 ** (self.places - self._shift + sizes)
        self._box = np.full((2, len(divisors)), 2**60) * np.array([[-1], [1]])
        rule = rows.rule_of_entry()
        for entry in model.is_endless[rows.variable].nonzero()[0].tolist():
            row, weight, places = rule[entry], int(rows.weight[entry]), int(self.places[rule[entry]])
            cost = int(costs[rows.variable[entry]]) * 10 ** max(0, -places)
            steps = max(-(2**60), min(cost // (abs(weight) * 10 ** max(0, places)), 2**60))
            self._box[int(weight > 0), row] = steps if weight > 0 else -steps
        self.box: Reals = self._box * self.grid


def _sums_to_split(model: Model) -> list[Indices]:
    """The number of members that are paid for, on each side: workers that are alike make any other split weak."""
    problem = model.problem
    if problem.side is None:
        return []
    is_paid = model.programme.cost[problem.pairs : model.decisions] > 0
    is_worker = problem.side.indicators.member < problem.workers
    sums = (where(is_paid & side) + np.int32(problem.pairs) for side in (is_worker, ~is_worker))
    return [terms for terms in sums if len(terms) > 1]
