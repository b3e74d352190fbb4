"""A thin matrix of decimals is cut down to a few cheap cells for each member of its short side, and is never rounded.

The long side's prices are at most 0. So if no short-side member's price exceeds the cells that it left out, the small
problem's proof holds for the whole matrix. Doubles choose the cells, and only exact numbers decide.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.arrays import NO_INDICES, NONE, Bytes, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.kernels.cores import CORES
from solvers.kernels.indexing import widened
from solvers.kernels.stopping import Stop, stopped
from solvers.model.decimals import EXPONENT_RANGE, Decimals, Exponents, join
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, Problem
from solvers.model.solution import Prices, Solution
from solvers.rounds.repricing import is_plain

Doubles = NDArray[np.float64]

_THINNESS = 16
"""The long side over the short one. From here on, members seldom compete for more than their first few choices."""

_LEAST_CELLS = 1 << 16
"""Fewer are rounded sooner than a second problem is set up."""

_KEPT = 8
"""Cells for each member. So many rivals for one member's favourites are rare, and cost only the usual solve."""

_PARTS = 2
"""The rows are read in so many parts, on idle cores too. It is fixed, so that the result is the same on any machine."""

_RANGE = 250
"""Numbers within so many powers of ten of 1 neither overflow a double nor vanish in it."""

_SCALES = 10.0 ** np.arange(-EXPONENT_RANGE, EXPONENT_RANGE).clip(-_RANGE, _RANGE)
_MARGIN = 1e-14  # far more than the relative error of a double that stands for a cell

_STRETCH, _STRIDES = 256, (512, 64, 8, 1)
"""Stretches of cells are read from coarse to fine. In plain order, each cell of a falling row would be kept."""


class _Cheapest(NamedTuple):
    """For each member of the short side."""

    cell: Values  # its cheapest cells so far, or NONE
    value: Doubles  # theirs, ascending
    limit: Doubles  # the last of those


def suits(problem: Problem, objective: Objective) -> bool:
    costs, (short, long) = objective.costs, sorted((problem.workers, problem.tasks))
    if problem.cells is None or problem.pairs < _LEAST_CELLS or long < _THINNESS * short or costs is None:
        return False
    is_in_range = costs.finest > -_RANGE and costs.largest < 10 ** (_RANGE - costs.finest)
    return is_plain(problem, objective) and len(costs.exponents) > 0 and is_in_range


def solve_cut_down(
    problem: Problem, objective: Objective, solve: Callable[[Problem, Objective], tuple[str, Solution]], stop: Stop
) -> tuple[str, Solution] | None:
    """None if the members of the short side need more of their cells."""
    cells, left_out = _cheapest_cells(problem, objective, stop)
    ends = np.divmod(cells, problem.tasks)
    (workers, first), (tasks, task) = np.unique(ends[0], return_index=True), np.unique(ends[1], return_inverse=True)
    members = np.concatenate((workers, problem.workers + tasks))
    starts, old = np.append(first, len(cells)).astype(np.int32), cells.astype(np.int32)
    part = Problem(len(workers), len(tasks), starts, task.astype(np.int32), problem.low[members], problem.high[members])
    ran, (plan, _, prices, *_) = solve(part, objective.restricted(old))
    if prices is None or len(plan.used) < len(left_out) or prices.rule.max() > 0:
        return None
    short = slice(problem.workers, None) if problem.workers > problem.tasks else slice(problem.workers)
    cover, rule = np.zeros(problem.members, np.int64), np.zeros(problem.members, prices.rule.dtype)
    cover[short], rule[members] = 1, prices.rule
    for price, least in zip(rule[short].tolist(), left_out.tolist(), strict=True):
        if join(price + prices.per_pair, prices.exponent) > Decimal(least):
            return None
    return ran, Solution(plan._replace(used=old[plan.used]), Prices(cover), prices._replace(rule=rule))


def _cheapest_cells(problem: Problem, objective: Objective, stop: Stop) -> tuple[Values, Doubles]:
    """Their numbers, ascending; and for each short-side member, a lower bound on its other cells."""
    costs, cols = cast(Decimals, objective.costs), int(problem.tasks)
    shape = _PARTS, min(problem.workers, cols), _KEPT
    kept, values, limit = np.full(shape, NONE), np.full(shape, np.inf), np.full(shape[:2], np.inf)

    def scan(part: int) -> None:
        start, end = (problem.workers * at // _PARTS for at in (part, part + 1))
        cheapest = _Cheapest(kept[part], values[part], limit[part])
        _keep_cheapest(costs.digits, costs.exponents, start, end, cols, cheapest, stop.flag)

    CORES.map(scan, _PARTS)
    stop.check()
    least = limit.min(axis=0)
    return np.sort(kept[kept != NONE]), least * np.where(least > 0, 1 - _MARGIN, 1 + _MARGIN)


@kernel
def _keep_cheapest(
    digits: Values, exponents: Exponents, first_row: int, end_row: int, cols: int, cheapest: _Cheapest, flag: Bytes
) -> None:
    limit, in_a_row, coarser = cheapest.limit, -(-cols // _STRETCH), 0
    for stride in _STRIDES:
        for stretch in range(0, (end_row - first_row) * in_a_row, stride):
            if (coarser and stretch % coarser == 0) or stopped(flag):
                continue
            row, origin = first_row + stretch // in_a_row, stretch % in_a_row * _STRETCH
            start = row * cols + origin
            wholes, places = digits[start : start + min(_STRETCH, cols - origin)], exponents[start:]
            member, onward = (origin, 1) if len(limit) == cols else (row, 0)
            at = _next_below(wholes, places, limit[member:], onward, widened(0))
            while at < len(wholes):
                if wholes[at] != ABSENT:
                    _insert(cheapest, member + at * onward, start + at, _value(wholes, places, at))
                at = _next_below(wholes, places, limit[member:], onward, at + 1)
        coarser = stride


@step
def _next_below(wholes: Values, places: Exponents, limit: Doubles, stride: int, start: int) -> int:
    """The first cell from `start` on that is below its limit, or the number of cells."""
    for at in range(start, len(wholes)):
        if _value(wholes, places, at) < limit[np.uint64(at * stride)]:
            return at
    return len(wholes)


@inlined
def _value(wholes: Values, places: Exponents, at: int) -> float:
    return float(wholes[np.uint64(at)] * _SCALES[np.uint64(places[np.uint64(at)] + EXPONENT_RANGE)])


@inlined
def _insert(cheapest: _Cheapest, member: int, cell: int, value: float) -> None:
    kept, values, place = cheapest.cell[member], cheapest.value[member], _KEPT - 1
    while place and values[place - 1] > value:
        kept[place], values[place] = kept[place - 1], values[place - 1]
        place -= 1
    kept[place], values[place] = cell, value
    cheapest.limit[member] = values[_KEPT - 1]


def warm_up() -> None:
    costs, ones = Decimals.of([Decimal("0.5")] * 2, Stop()), np.ones(3, np.int64)
    problem = Problem(1, 2, np.array([0, 2], np.int32), NO_INDICES, 0 * ones, ones, cells=costs.digits)
    _cheapest_cells(problem, Objective(costs), Stop())
