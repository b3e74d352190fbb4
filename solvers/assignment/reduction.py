"""First prices for a square matrix, by taking each row's least cost off the row and then each column's off the column.

That cancels any amount that is added to a whole row or a whole column (Kuhn, 1955). The prices are from 0 to twice the
largest cost. They suit a problem in which every column will be matched, since none then has to return to its reserve.
"""

from solvers.assignment.primal_dual import FAR
from solvers.kernels.arrays import Bytes, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import stopped


@kernel
def reduce_columns(cells: Values, largest: int, col_price: Values, flag: Bytes) -> None:
    """Raises the prices, which are all 0, until each column is the best offer to some row."""
    for row in range(len(cells)):
        if stopped(flag):
            return
        cost, least = cells[row], FAR
        for col in range(len(cost)):
            least = min(least, cost[col])
        for col in range(len(cost)):
            col_price[col] = max(col_price[col], 2 * largest + least - min(cost[col], FAR))
    lowest = 2 * largest
    for price in col_price:
        lowest = min(lowest, price)
    for col in range(len(col_price)):
        col_price[col] -= lowest
