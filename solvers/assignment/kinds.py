"""What a small sample of a matrix tells about its kind. A wrong guess costs time and nothing else."""

import numpy as np

from solvers.kernels.arrays import Values
from solvers.model.problem import ABSENT

_ROWS, _FEW_COLUMNS = 32, 24

_SWAPS = 512
_PLACES = np.random.default_rng(0).random((2, 2, _SWAPS))
_OFTEN = 0.14
_ROUNDING = 2  # the most that rounding four costs can add to a swap
_CLEAR = 16  # a swap that changes the cost by more than this is nowhere near a tie


def is_crowded(cells: Values) -> bool:
    """Whether the rows find their least costs in a few columns."""
    sample = cells[np.arange(_ROWS) * len(cells) // _ROWS]
    best_for_some = (sample == sample.min(axis=1, keepdims=True)).any(axis=0)
    return int(best_for_some.sum()) <= _FEW_COLUMNS


def has_free_swaps(cells: Values) -> bool:
    """Whether two rows can often swap columns for nothing, and not by chance, as with distances along a line.

    Very many plans are then equally cheap, and each phase of an auction only trades one for another.
    """
    rows, cols = (_PLACES * np.reshape(cells.shape, (2, 1, 1))).astype(np.intp)
    corners = cells[rows[:, None], cols]
    if ABSENT in corners:
        return False
    change = np.abs(corners[0, 0] + corners[1, 1] - corners[0, 1] - corners[1, 0])
    free = (change <= _ROUNDING) & (corners[0, 0] != corners[1, 1])
    return bool(free.mean() >= _OFTEN and (change > _CLEAR).mean() >= _OFTEN)
