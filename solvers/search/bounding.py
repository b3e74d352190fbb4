"""How hard a node's bound is sought."""

import numpy as np

from solvers.search.arrays import Reals
from solvers.search.nodes import Node
from solvers.search.proofs import limit_for
from solvers.search.tree import Context
from solvers.search.volume import Estimate, Pace, ascend

AT_THE_ROOT = Pace(1000, 0.05, 10, 1e-3)
BELOW = Pace(150, 0.1, 5, 0.02)


class Bounding:
    def __init__(self, context: Context, root: Node) -> None:
        self._context, self._root = context, root

    def at_the_root(self) -> Estimate:
        relaxation, incumbent, _, effort = self._context
        rows, enough = len(self._root.ranges.low), self._safely(limit_for(relaxation, incumbent.cost))
        return ascend(self._root.sub, np.zeros(rows), enough, relaxation.typical * rows / 10, AT_THE_ROOT, effort)

    def below(self, node: Node, prices: Reals, bound: float, limit: float) -> Estimate:
        gain = max(limit - bound, 0) + self._context.relaxation.unit
        return ascend(node.sub, prices, self._safely(limit), gain, BELOW, self._context.effort)

    def _safely(self, limit: float) -> float:
        """With room for rounding the prices."""
        return limit + 0.02 * self._context.relaxation.unit + 1e-9 * abs(limit)
