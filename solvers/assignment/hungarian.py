"""The weighted one-to-one solver."""

import numpy as np

from solvers.arrays import NONE
from solvers.assignment.largest import best_of_largest
from solvers.assignment.clearing import clear
from solvers.assignment.market import Market, empty_market
from solvers.assignment.side import Side
from solvers.assignment.sized import best_of_size
from solvers.assignment.table import Table, table_of
from solvers.cardinality.answers import plan_of, used_pairs
from solvers.problem import Costs, Problem
from solvers.solution import EMPTY_PLAN, Plan, Prices, Solution
from solvers.stopping import Stop


def solve(problem: Problem, costs: Costs, stop: Stop) -> Solution:
    stop.check()
    by_worker = table_of(problem, costs)
    tall = by_worker.rows > by_worker.cols
    side = Side(by_worker.flipped(stop) if tall else by_worker, stop)
    largest = int(costs.largest)
    size_proof = None
    if problem.size == "any":
        market, reward = empty_market(side.table.rows, side.table.cols), 0
        clear(side, market, 0, largest)
    else:
        market, reward, cover = best_of_largest(side, largest)
        size_proof = Prices(np.concatenate(cover[::-1] if tall else cover, dtype=np.int64))
        if problem.size != "most":
            if problem.size > market.size():
                return Solution(EMPTY_PLAN, infeasible_proof=size_proof._replace(per_pair=-1))
            size_proof = None
            market, reward = best_of_size(side, market, reward, int(problem.size), largest)
    market.row_price[:] += reward
    if tall:
        market = market.flipped()
    prices = Prices(-np.concatenate((market.row_price, market.col_price)), per_pair=reward)
    return Solution(_plan(by_worker, market, stop), size_proof, prices)


def _plan(table: Table, market: Market, stop: Stop) -> Plan:
    if table.listed:
        return plan_of(used_pairs(table.graph(), market.col_of_row, stop))
    rows = np.flatnonzero(market.col_of_row != NONE)
    return plan_of((rows * table.cols + market.col_of_row[rows]).astype(np.int32))


def warm_up() -> None:
    first, task = np.array([0, 2, 4, 5], np.int32), np.array([0, 1, 0, 1, 0], np.int32)
    problem = Problem(3, 3, first, task, np.zeros(6, np.int64), np.ones(6, np.int64), size=1)
    solve(problem, Costs(np.arange(5), 4), Stop())
