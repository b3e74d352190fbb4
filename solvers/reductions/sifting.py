"""Sifting (Bixby and others, 1992) for loads in which every member of one side, the *rows*, is assigned once.

An auction gives rough prices to the other side, the *columns*. At those prices most rows have one clear best column,
and stay there. The flow solves only the *working set*: the near-best pairs of the other rows. Its exact prices are then
tried on all pairs. If no row prefers another column they prove the whole plan, and otherwise the working set grows.
A matrix is read where it lies.
"""

from typing import NamedTuple, cast

import numpy as np

from solvers.assignment.cost_table import CostTable, col_of_entry, cost_of_entry, entries_of, matrix_table
from solvers.assignment.forms import laid_out_by_rows
from solvers.assignment.primal_dual import OUT
from solvers.assignment.similar import Capacities, best_two_cols, estimate_prices
from solvers.flow import flow
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import unsigned, widened
from solvers.kernels.sorting import grouped
from solvers.kernels.stopping import Stop, stopped
from solvers.model.pairs import find
from solvers.model.problem import COST_BUDGET, Costs, Groups, Problem
from solvers.model.solution import Plan, Prices, Solution

_LEAST_PAIRS = 20_000
"""Below this, one flow is quicker than several rounds."""

_LEAST_LOAD = 12
"""In a list, on average. With fewer rows to a column, too few are near enough to pin its price down."""

_LARGEST_SHARE = 0.25
"""Of a list's pairs. Two rounds on a larger working set take as long as one flow on all."""

_WIDEN = 3
"""Multiplies the radius after the second round. By then the working set is too loosely knit to hold the prices."""

_MOST_ROUNDS = 12
"""Most problems take two or three. One that takes more than this has prices that travel far, which suits the flow."""

_WIDEST_QUOTA = 64
"""In columns. Each bid within a full quota looks at all of them."""

_NEAR_ROWS, _RADII_IN_A_GAP = 8, 16
"""The radius of near-best pairs catches about so many rows of each column, and is at least this fraction of the gap."""

_MOST_NEAR = 6
"""Pairs that one round adds for a row besides its own and its best, so that ties do not fill the working set."""


class _View(NamedTuple):
    """The problem with its rows on the side that is assigned once."""

    problem: Problem
    flipped: bool  # whether the rows are the tasks
    table: CostTable
    limits: Capacities

    @property
    def rows(self) -> slice:
        """Their rule numbers."""
        return _rules_of(self.problem, tasks=self.flipped)

    @property
    def cols(self) -> slice:
        return _rules_of(self.problem, tasks=not self.flipped)


class _Pairs(NamedTuple):
    key: Values  # row times the number of columns, plus the column
    cost: Values


def suits(problem: Problem, costs: Costs) -> bool:
    is_plain = problem.most is None and problem.pinned is None and not len(costs.load)
    cols, rows = sorted((problem.workers, problem.tasks))
    is_large = problem.pairs >= _LEAST_PAIRS and rows >= (_LEAST_LOAD if problem.cells is None else 2) * cols
    return is_plain and is_large and problem.size in ("most", rows)


def solve(problem: Problem, costs: Costs, stop: Stop) -> Solution | None:
    """None if the problem is of another kind, or if not every row can be assigned."""
    view = _view_of(problem, costs, stop)
    if view is None or (estimate := estimate_prices(view.table, view.limits, stop)) is None:
        return None
    table, (col_of_row, rough_price, epsilon, gap) = view.table, estimate
    radius = max(gap * _NEAR_ROWS * table.cols // table.rows, gap // _RADII_IN_A_GAP, 2 * epsilon)
    best_offer = np.empty(table.rows, np.int64)
    working, _ = _near_best(table, col_of_row, rough_price, radius, best_offer, stop)
    for rounds in range(_MOST_ROUNDS):
        if table.listed and len(working.key) > _LARGEST_SHARE * problem.pairs:
            return None
        prices = _solve_working_set(view, working, col_of_row, stop)
        col_price = -prices[: table.cols] - np.append(prices[table.cols :], 0)[view.limits.quota]
        if abs(col_price).max() > COST_BUDGET:
            return None
        near, is_best = _near_best(table, col_of_row, col_price, radius, best_offer, stop)
        if is_best:
            return _solution(view, col_of_row, best_offer, prices)
        working = _union(working, near)
        if rounds:
            wider = min(radius * _WIDEN**rounds, 4 * table.largest)
            working = _union(working, _near_best(table, col_of_row, rough_price, wider, best_offer, stop)[0])
    return None


def warm_up() -> None:
    first, task = np.arange(0, 10, 2, dtype=np.int32), np.array([0, 1] * 4, np.int32)
    high, quota = np.array([1, 1, 1, 1, 3, 3, 2]), Groups(first[:3:2], first[:4])
    solve(Problem(4, 2, first, task, 0 * high, high, groups=quota), Costs(np.arange(8) % 3, 2), Stop())


def _rules_of(problem: Problem, *, tasks: bool) -> slice:
    return slice(problem.workers, problem.members) if tasks else slice(problem.workers)


def _view_of(problem: Problem, costs: Costs, stop: Stop) -> _View | None:
    workers, tasks, flipped = int(problem.workers), int(problem.tasks), problem.workers < problem.tasks
    rows, cols = max(workers, tasks), _rules_of(problem, tasks=not flipped)
    low, high = problem.low[cols], np.minimum(problem.high[cols], rows)
    if (problem.high[_rules_of(problem, tasks=flipped)] != 1).any() or not high.all():
        return None
    if problem.cells is None:
        table = CostTable(workers, tasks, costs.pair, int(costs.largest), problem.first, problem.task)
    else:
        table = matrix_table(workers, tasks, costs.pair, int(costs.largest))
    if not low.sum() <= rows <= high.sum() or (quota := _quota_of_col(problem, flipped, stop)) is None:
        return None
    quotas = problem.rules - problem.members
    spare = np.append(np.minimum(problem.high[problem.members :], rows + 1), 2 * rows + 1)
    spare -= np.bincount(quota, low, quotas + 1).astype(np.int64)
    if spare.min() < 1 or problem.low[problem.members :].any():
        return None
    table = laid_out_by_rows(table.flipped(stop), stop) if flipped else table
    if table.listed and high.sum() > len(table.cost):
        high = np.minimum(high, np.bincount(table.col, minlength=table.cols) + 1)
    return _View(problem, flipped, table, Capacities(low, high, quota, spare))


def _quota_of_col(problem: Problem, flipped: bool, stop: Stop) -> Indices | None:
    """None unless each group counts all the pairs of a few columns, and no two groups share one."""
    quotas, cols = problem.rules - problem.members, min(problem.workers, problem.tasks)
    quota = np.full(cols, quotas, np.int32)
    if not quotas:
        return quota
    col_of_pair = np.arange(cols, dtype=np.int32).repeat(np.diff(problem.first)) if flipped else problem.task
    is_whole = _mark_quotas(problem.groups, col_of_pair, quota, stop.flag)
    stop.check()
    return quota if is_whole and np.bincount(quota)[:quotas].max(initial=0) <= _WIDEST_QUOTA else None


@kernel
def _mark_quotas(groups: Groups, col_of_pair: Indices, quota: Indices, flag: Bytes) -> bool:
    quotas = len(groups.first) - 1
    for group in range(quotas):
        for pair in groups.pair[groups.first[group] : groups.first[group + 1]]:
            col = unsigned(col_of_pair[unsigned(pair)])
            if quota[col] < group or stopped(flag):
                return False
            quota[col] = group
    counted = 0
    for col in col_of_pair:
        counted += quota[unsigned(col)] < quotas
    return counted == len(groups.pair)


def _solve_working_set(view: _View, working: _Pairs, col_of_row: Indices, stop: Stop) -> Values:
    """Moves the rows of the working set to their best columns. Returns the prices of the columns, then the quotas."""
    problem, cols, quota = view.problem, view.table.cols, view.limits.quota
    quotas, row = problem.rules - problem.members, working.key // cols
    col = (working.key - row * cols).astype(np.int32)
    first = np.flatnonzero(np.diff(row, prepend=NONE, append=view.table.rows)).astype(np.int32)
    moving = row[first[:-1]]
    staying = np.bincount(col_of_row, minlength=cols) - np.bincount(col_of_row[moving], minlength=cols)
    taken = np.append(staying, np.bincount(quota, staying, quotas + 1)[:-1].astype(np.int64))
    low, high = (np.append(limit[view.cols], limit[problem.members :]) for limit in (problem.low, problem.high))
    low = np.append(np.zeros(len(moving), np.int64), np.maximum(low - taken, 0))
    high = np.append(np.ones(len(moving), np.int64), high - taken)
    first_in_quota, pairs = grouped(quota[col], quotas + 1, np.arange(len(col), dtype=np.int32), stop)
    groups = Groups(first_in_quota[:-1], pairs[: first_in_quota[-2]])
    part = Problem(len(moving), cols, first, col, low, high, len(moving), groups=groups)
    solution = flow.solve(part, Costs(working.cost, view.table.largest), stop)
    col_of_row[moving] = col[solution.plan.used]
    return cast(Prices, solution.objective_proof).rule[len(moving) :]  # the auction's plan shows that there is one


def _union(one: _Pairs, other: _Pairs) -> _Pairs:
    key, kept = np.unique(np.concatenate((one.key, other.key)), return_index=True)
    return _Pairs(key, np.concatenate((one.cost, other.cost))[kept])


def _near_best(
    table: CostTable, col_of_row: Indices, col_price: Values, radius: int, best_offer: Values, stop: Stop
) -> tuple[_Pairs, bool]:
    """The pairs of the rows with no clear best column, in order, and whether every row has a best one."""
    key, cost = np.empty((2, min(table.rows * (_MOST_NEAR + 2), len(table.cost)) + 1), np.int64)
    count, is_best = _list_near_best(table, col_of_row, col_price, radius, best_offer, _Pairs(key, cost), stop.flag)
    stop.check()
    order = key[:count].argsort(kind="stable")
    return _Pairs(key[order], cost[order]), is_best


@kernel
def _list_near_best(
    table: CostTable, col_of_row: Indices, price: Values, radius: int, best_offer: Values, near: _Pairs, flag: Bytes
) -> tuple[int, bool]:
    count, is_best = 0, True
    for row in range(table.rows):
        if stopped(flag):
            break
        best_col, best, second = best_two_cols(table, row, price)
        best_offer[row] = best
        if best_col != col_of_row[row] or second <= best + radius:
            limit = _limit_of(table, row, price, best, radius)
            count, own = _list_row(table, row, best_col, widened(col_of_row[row]), price, limit, near, count)
            is_best &= own == best
    return count, is_best


@inlined
def _limit_of(table: CostTable, row: int, price: Values, best: int, radius: int) -> int:
    """Narrows a radius that takes in too many pairs of a row, so that those that are listed are the nearest."""
    while radius and entries_of(table, row) > 2 * _MOST_NEAR:
        within = 0
        for entry in range(entries_of(table, row)):
            col = unsigned(col_of_entry(table, row, entry))
            within += cost_of_entry(table, row, entry) + price[col] <= best + radius
        if within <= _MOST_NEAR + 2:
            break
        radius = radius // within * _MOST_NEAR
    return best + radius


@inlined
def _list_row(
    table: CostTable, row: int, best_col: int, own_col: int, price: Values, limit: int, near: _Pairs, count: int
) -> tuple[int, int]:
    """Returns the new count, and the offer of the row's own column. Each row starts elsewhere, so that ties spread."""
    entries, room, own = entries_of(table, row), _MOST_NEAR, OUT
    origin = row % entries
    for turn in range(entries):
        entry = origin + turn - (entries if origin + turn >= entries else 0)
        col, cost = col_of_entry(table, row, entry), cost_of_entry(table, row, entry)
        offer, is_due = cost + price[unsigned(col)], (col == best_col) | (col == own_col)
        is_near = (offer <= limit) & (room > 0) & (not is_due)
        near.key[count], near.cost[count] = row * table.cols + col, cost
        count, room = count + (is_due | is_near), room - is_near
        own = offer if col == own_col else own
    return count, own


def _solution(view: _View, col_of_row: Indices, best_offer: Values, prices: Values) -> Solution:
    """Each row's price is its offer, less a reward for each pair that leaves none positive."""
    problem, rows, reward = view.problem, np.arange(view.table.rows, dtype=np.int32), int(best_offer.max())
    used = np.sort(find(problem, col_of_row, rows)) if view.flipped else find(problem, rows, col_of_row)
    cover, rule = np.zeros((2, problem.rules), np.int64)
    cover[view.rows], rule[view.rows] = 1, best_offer - reward
    rule[view.cols], rule[problem.members :] = np.split(prices, [view.table.cols])
    size_proof = Prices(cover) if problem.size == "most" else None
    return Solution(Plan(used, np.ones(len(used), np.int64)), size_proof, Prices(rule, reward))
