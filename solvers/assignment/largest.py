"""The cheapest of the largest matchings. The size is settled first, by a König cover.

Every largest matching matches each covered member with an uncovered one (Dulmage and Mendelsohn, 1958). So the problem
falls into two markets: the covered rows, which must all match, with the uncovered columns; and the covered columns,
which must all match, with the uncovered rows. A reward per pair that is high enough joins their proofs into one.
"""

import numpy as np

from solvers.arrays import NONE, Bytes, Flags, Indices, Values
from solvers.assignment.clearing import clear
from solvers.assignment.market import FAR, MUST_MATCH, Market, empty_market
from solvers.assignment.side import Side
from solvers.assignment.table import Table
from solvers.cardinality.largest import largest_matching
from solvers.cardinality.matching import Graph, konig_cover
from solvers.compiling import kernel
from solvers.problem import ABSENT
from solvers.stopping import Stop, stopped

_SAMPLE = 16


def best_of_largest(side: Side, largest: int) -> tuple[Market, int, tuple[Flags, Flags]]:
    row_covered, col_covered = cover = _cover(side.table, side.stop)
    market = _clear_part(side, row_covered, col_covered, largest)
    reward = -int(market.row_price[row_covered].min(initial=0))
    if not col_covered.any():
        market.row_price[~row_covered] = -reward
        return market, reward, cover
    other = _clear_part(side.opposite, col_covered, row_covered, largest).flipped()
    lowest = int(other.col_price[col_covered].min())
    reward = max(reward, -lowest, reward - lowest + largest)
    market.row_price[~row_covered] = other.row_price[~row_covered] - reward
    market.col_price[col_covered] = other.col_price[col_covered] + reward
    np.maximum(market.col_of_row, other.col_of_row, out=market.col_of_row)
    np.maximum(market.row_of_col, other.row_of_col, out=market.row_of_col)
    return market, reward, cover


def _clear_part(side: Side, row_covered: Flags, col_covered: Flags, largest: int) -> Market:
    market = empty_market(side.table.rows, side.table.cols)
    market.row_price[~row_covered] = FAR
    market.col_price[col_covered] = FAR
    clear(Side(side.table, side.stop), market, MUST_MATCH, largest)
    return market


def _cover(table: Table, stop: Stop) -> tuple[Flags, Flags]:
    """For a matrix, a few pairs of each row nearly always suffice to match them all."""
    graph = table.graph() if table.listed else _allowed_cells(table, _SAMPLE, stop)
    matching = largest_matching(graph, stop)
    if not table.listed and NONE in matching.col_of_row:
        graph = _allowed_cells(table, table.cols, stop)
        matching = largest_matching(graph, stop)
    return konig_cover(graph, matching, stop)


def _allowed_cells(table: Table, per_row: int, stop: Stop) -> Graph:
    first, col = np.zeros(table.rows + 1, np.int32), np.empty(table.rows * per_row, np.int32)
    _list_cells(table, per_row, first, col, stop.flag)
    stop.check()
    return Graph(first, col[: first[-1]], table.cols)


@kernel
def _list_cells(table: Table, per_row: int, first: Indices, cols: Indices, flag: Bytes) -> None:
    count = 0
    for row in range(table.rows):
        col = row % table.cols
        for _ in range(table.cols):
            if stopped(flag) or count - first[row] == per_row:
                break
            cols[count] = col
            count += table.cost[row * table.row_stride + col * table.col_stride] != ABSENT
            col = col + 1 if col + 1 < table.cols else 0
        first[row + 1] = count
