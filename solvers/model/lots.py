"""Random numbers that a seed fixes for good: NumPy promises that PCG64's raw stream will not change."""

import numpy as np

from solvers.kernels.arrays import Values


def lots(seed: int, count: int, width: int) -> Values:
    """So many whole numbers, each from 0 to `width` - 1."""
    stream = np.random.PCG64(2 * abs(seed) + (seed < 0))
    return (stream.random_raw(count) % np.uint64(width)).astype(np.int64)
