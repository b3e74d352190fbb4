"""The tiny problem that the pairing solvers warm up on."""

import numpy as np

from solvers.problem import Problem

TRIANGLE_WITH_TAIL = Problem(
    workers=4,
    tasks=0,
    first=np.array([0, 2, 3, 4, 4], np.int32),
    task=np.array([1, 2, 2, 3], np.int32),
    low=np.zeros(4, np.int64),
    high=np.ones(4, np.int64),
    pool=True,
)
