"""One node of the tree: its ranges and its subproblem, its bound, and the values that the bound rules out."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Values
from solvers.kernels.compiling import kernel
from solvers.search.arrays import Reals
from solvers.search.diagram import Diagram, keep_short_paths, restricted
from solvers.search.limits import Effort
from solvers.search.propagation import propagate
from solvers.search.relaxation import Ranges, Relaxation
from solvers.search.subproblem import Subproblem, blank_response, error_of, evaluate, subproblem_of

_WORK_PER_NODE, _WORK_PER_ARC, _WORK_PER_ENTRY = 1e-4, 1e-8, 4e-9


class Node(NamedTuple):
    ranges: Ranges
    diagram: Diagram  # restricted to the ranges
    sub: Subproblem

    def uses(self, values: Reals, pairs: int) -> Values:
        """Of the pairs, from about whole values of the subproblem's variables."""
        whole = self.ranges.lower.copy()
        whole[self.sub.variable] += np.rint(values).astype(np.int64)
        return whole[:pairs]


class Bound(NamedTuple):
    value: float  # less what floating point may have added
    steps: Values  # the prices, on their grid
    reduced: Reals  # by the subproblem's variable


def node_of(relaxation: Relaxation, diagram: Diagram, ranges: Ranges, effort: Effort) -> Node | None:
    """Narrows the ranges in place. None if that shows that they hold no plan."""
    entries = len(relaxation.constraints.variable) + len(ranges.lower)
    effort.spend(_WORK_PER_NODE + _WORK_PER_ARC * len(diagram.tail) + _WORK_PER_ENTRY * entries)
    if not propagate(relaxation.constraints, ranges.lower, ranges.upper):
        return None
    own = restricted(diagram, ranges.lower, ranges.upper)
    return None if own is None else Node(ranges, own, subproblem_of(relaxation, own, ranges))


def bound_of(relaxation: Relaxation, node: Node, prices: Reals) -> Bound:
    steps, response = relaxation.rounded(prices), blank_response(node.sub)
    prices = steps * relaxation.grid
    value = evaluate(node.sub, prices, response)
    value -= error_of(node.sub, relaxation.columns, node.ranges, prices) + 1e-13 * abs(value)
    return Bound(value, steps, response.reduced)


def tightened(node: Node, bound: Bound, limit: float, decisions: int) -> tuple[Ranges, int]:
    """The ranges without the values that take the bound above the limit, and how many variables lost some."""
    room = (limit - bound.value) * (1 + 1e-9) + 1e-13 * abs(limit)
    by_layer = np.empty((2, node.sub.layers), np.int64)
    keep_short_paths(node.diagram, bound.reduced, room, np.empty((2, node.diagram.nodes)), by_layer)
    ranges = Ranges(node.ranges.lower.copy(), node.ranges.upper.copy(), node.ranges.low, node.ranges.high)
    return ranges, _narrow(node.sub, bound.reduced, room, by_layer, ranges, decisions)


@kernel
def _narrow(sub: Subproblem, reduced: Reals, room: float, by_layer: Values, ranges: Ranges, decisions: int) -> int:
    """A proof cannot narrow a slack."""
    changes = 0
    for at, variable in enumerate(sub.variable):
        least, most = ranges.lower[variable], ranges.upper[variable]
        if variable >= decisions:
            continue
        if at < sub.layers:
            least, most = by_layer[0, at], by_layer[1, at]
        elif abs(reduced[at]) * sub.span[at] > room:
            reach = int(room / abs(reduced[at]))
            least, most = (least, least + reach) if reduced[at] > 0 else (most - reach, most)
        changes += least != ranges.lower[variable] or most != ranges.upper[variable]
        ranges.lower[variable], ranges.upper[variable] = least, most
    return changes
