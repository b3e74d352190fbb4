"""Screens a matrix of floats. Doubles only rule cells out, with every charge rounded up by more than their error."""

import numpy as np

from solvers.kernels.arrays import Values
from solvers.kernels.compiling import kernel
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import join
from solvers.model.doubles import Doubles

_MARGIN = 2.0**-48
"""Of a charge: 32 roundings, where its conversion, its sum with another and a cell's own digits take fewer than 8."""

_LEAST_MARGIN = 2.0**-1000  # below this, doubles lose digits
_SAFE_PLACES = 150  # two factors with no more have a product that is an ordinary double
_CELLS_AT_ONCE = 1 << 20
_STRETCH = 64


def cheaper_than(
    matrix: Doubles, maximize: bool, charges: tuple[Values, Values], exponent: int, most: int, stop: Stop
) -> tuple[Values, bool]:
    """The cells below their row's and column's charges, and a few more; and whether there was room for all."""
    (rows, columns), (of_row, of_column) = matrix.shape, (_above(side, exponent) for side in charges)
    step = max(_CELLS_AT_ONCE // columns, 1)
    room = min(min(step, rows) * columns, most * step // rows + columns)

    def scan(block: int) -> tuple[Values, bool]:
        stop.check()
        part, found = slice(block * step, (block + 1) * step), np.empty(room, np.int64)
        count = _scan(matrix[part], -1.0 if maximize else 1.0, of_row[part], of_column, found)
        return found[:count] + part.start * columns, count <= room

    cells, had_room = zip(*CORES.map(scan, -(-rows // step)), strict=True)
    return np.concatenate(cells), all(had_room)


def _above(values: Values, exponent: int) -> Doubles:
    """Doubles above the values times 10^exponent, by the margin."""
    if abs(exponent) < _SAFE_PLACES and big_integers.magnitude(values) < 10**_SAFE_PLACES:
        near = values.astype(np.float64) * float(f"1e{exponent}")
    else:
        near = np.array([float(str(join(value, exponent))) for value in values.tolist()])
    near = np.maximum(near, -np.finfo(np.float64).max / 4)
    with np.errstate(over="ignore"):
        above: Doubles = near + (abs(near) * _MARGIN + _LEAST_MARGIN)
    return above


@kernel
def _scan(matrix: Doubles, sign: float, of_row: Doubles, of_column: Doubles, found: Values) -> int:
    """Counts them all, and writes as many as fit. Nearly every stretch is cleared by vector instructions."""
    count = 0
    for row in range(len(of_row)):
        for start in range(0, len(of_column), _STRETCH):
            cells, charges = matrix[row, start : start + _STRETCH], of_column[start : start + _STRETCH]
            less = 0
            for at in range(len(cells)):
                less += sign * cells[at] < of_row[row] + charges[at]
            for at in range(len(cells) if less else 0):
                if sign * cells[at] < of_row[row] + charges[at] and abs(cells[at]) < np.inf:
                    if count < len(found):
                        found[count] = row * len(of_column) + start + at
                    count += 1
    return count
