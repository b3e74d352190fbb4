"""The tiny problem that the pairing solvers warm up on."""

import numpy as np

from solvers.blossom.graph import graph_of, no_pairs
from solvers.blossom.unweighted.gabow import phase
from solvers.kernels.stopping import Stop
from solvers.model.problem import Problem

TRIANGLE_WITH_TAIL = Problem(
    workers=4,
    tasks=0,
    first=np.array([0, 2, 3, 4, 4], np.int32),
    task=np.array([1, 2, 2, 3], np.int32),
    low=np.zeros(4, np.int64),
    high=np.ones(4, np.int64),
    pool=True,
)


def warm_up_phases() -> None:
    """A problem this small is finished by sweeps alone, so it does not reach the kernels of a phase."""
    graph = graph_of(TRIANGLE_WITH_TAIL, None, np.ones(4, np.bool_), Stop())
    phase(graph, no_pairs(graph), 2, Stop())
