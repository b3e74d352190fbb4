"""The cheapest one-to-one plan when a pair's cost depends on only one of its ends, which we call the row.

The sets of rows that can be matched together form a matroid (Edmonds and Fulkerson, 1965). So take the rows cheapest
first, and keep each one that an augmenting path can add: the first k that are kept are a cheapest plan of size k. That
costs O(nm). Every price is a difference of two costs, so nothing can overflow.
"""

import numpy as np

from solvers.cardinality.answers import cover_prices, graph_of, plan_of, sample_problem, used_pairs
from solvers.cardinality.augmenting_path import match_in_order
from solvers.cardinality.karp_sipser import match_degree_one
from solvers.cardinality.matching import Graph, pairs_of, transposed
from solvers.kernels.arrays import NONE, Bytes, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop, stopped
from solvers.model.problem import Costs, Problem, Size
from solvers.model.solution import EMPTY_PLAN, Prices, Solution

_UNSEEN = 2**63 - 1


def solve(problem: Problem, costs: Costs, stop: Stop) -> Solution:
    graph = graph_of(problem)
    worker_cost, task_cost = _member_costs(graph, costs, stop)
    if worker_cost is not None:
        return _solve_by_rows(graph, worker_cost, problem.size, stop)
    if task_cost is None:
        raise ValueError("matroid-greedy needs costs that depend on the worker alone or on the task alone")
    by_task, pair_of_entry = transposed(graph, stop)
    found = _solve_by_rows(by_task, task_cost, problem.size, stop)
    size, objective, infeasible = (
        proof and proof._replace(rule=np.roll(proof.rule, problem.workers))
        for proof in (found.size_proof, found.objective_proof, found.infeasible_proof)
    )
    return Solution(plan_of(np.sort(pair_of_entry[found.plan.used])), size, objective, infeasible)


def warm_up() -> None:
    solve(sample_problem(), Costs(np.array([0, 1] * 3, np.int64), 1), Stop())


def _member_costs(graph: Graph, costs: Costs, stop: Stop) -> tuple[Values | None, Values | None]:
    """What each row's pairs cost and what each column's do, with 0 for no pairs. None for a side where they differ."""
    row_cost, col_cost = np.zeros(graph.rows, np.int64), np.full(graph.cols, _UNSEEN, np.int64)
    rows_agree, cols_agree = _read_costs(graph, costs.pair, row_cost, col_cost, stop.flag)
    stop.check()
    return row_cost if rows_agree else None, np.where(col_cost == _UNSEEN, 0, col_cost) if cols_agree else None


@kernel
def _read_costs(graph: Graph, cost: Values, row_cost: Values, col_cost: Values, flag: Bytes) -> tuple[bool, bool]:
    rows_agree = cols_agree = True
    for row in range(len(row_cost)):
        if stopped(flag) or not (rows_agree or cols_agree):
            break
        for pair in pairs_of(graph, row):
            col = graph.col[pair]
            rows_agree &= cost[pair] == cost[graph.first[row]]
            cols_agree &= (col_cost[col] == cost[pair]) | (col_cost[col] == _UNSEEN)
            row_cost[row] = col_cost[col] = cost[pair]
    return rows_agree, cols_agree


def _solve_by_rows(graph: Graph, cost: Values, size: Size, stop: Stop) -> Solution:
    """The rows' prices come before the columns'."""
    order = _cheapest_first(cost)
    if size == "any":
        order = order[cost[order] < 0]
    matching, _ = match_degree_one(graph, stop)  # these take nothing that another could use, so need not wait
    failure_of_col = match_in_order(graph, matching, order[matching.col_of_row[order] == NONE], stop)
    kept = order[matching.col_of_row[order] != NONE]

    size_proof = None
    if size == "most":
        size_proof = cover_prices(graph, matching, stop)
    elif size != "any":
        if size > len(kept):
            return Solution(EMPTY_PLAN, infeasible_proof=cover_prices(graph, matching, stop)._replace(per_pair=-1))
        kept = kept[:size]

    col_of_row = np.full(graph.rows, NONE, np.int32)
    col_of_row[kept] = matching.col_of_row[kept]
    per_pair = 0 if size == "any" else int(cost[kept[-1]] if len(kept) else cost.min(initial=0))
    prices = _prices(cost, col_of_row, failure_of_col, per_pair)
    return Solution(plan_of(used_pairs(graph, col_of_row, stop)), size_proof, prices)


def _cheapest_first(cost: Values) -> Indices:
    """A stable order from a plain sort, which is much faster. The keys are within the cost budget, plus a row."""
    keys = cost * len(cost) + np.arange(len(cost))
    keys.sort()
    return (keys % len(cost)).astype(np.int32)


def _prices(cost: Values, col_of_row: Indices, failure_of_col: Indices, per_pair: int) -> Prices:
    """A column is worth what the first row to fail there would have saved. A kept row is worth the rest of its saving.

    A row in a failed tree costs no more than the root, and all its columns lie in that tree or in earlier ones. So no
    price is above zero, and no reduced cost is below zero.
    """
    prices = np.zeros(len(cost) + len(failure_of_col), np.int64)
    row_price, col_price = prices[: len(cost)], prices[len(cost) :]
    contested, kept = np.flatnonzero(failure_of_col != NONE), np.flatnonzero(col_of_row != NONE)
    col_price[contested] = np.minimum(cost[failure_of_col[contested]] - per_pair, 0)
    row_price[kept] = cost[kept] - per_pair - col_price[col_of_row[kept]]
    return Prices(prices, per_pair)
