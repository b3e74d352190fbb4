"""A two-sided problem as arcs with ranges. Its plans are the flows from the source to the sink that keep every range.

An assignment runs from the source down one tree of rules, along its pair, and up the other tree to the sink.
"""

from typing import NamedTuple

import numpy as np

from solvers.analysis.variants import pair_ranges, uses_of
from solvers.checker.plans import counts_of
from solvers.flow.laminar import split
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model.problem import Problem
from solvers.model.solution import Plan


class Arcs(NamedTuple):
    """The arcs are the rules, then the pairs. The nodes are the rules, then the source, then the sink."""

    tail: Indices
    head: Indices
    low: Values
    high: Values


def arcs_of(problem: Problem, stop: Stop) -> Arcs:
    trees, rules = split(problem, stop), np.arange(problem.rules)
    least, most = pair_ranges(problem)
    return Arcs(
        np.append(np.where(trees.on_sink_side, rules, trees.parent), trees.source_leaf).astype(np.int32),
        np.append(np.where(trees.on_sink_side, trees.parent, rules), trees.sink_leaf).astype(np.int32),
        np.append(problem.low, least),
        np.append(problem.high, most),
    )


def flow_of(problem: Problem, plan: Plan) -> Values:
    """For each arc."""
    return np.append(counts_of(problem, plan), uses_of(problem, plan))
