"""How hard a node's bound is sought."""

from collections.abc import Iterator

import numpy as np

from solvers.search.arrays import Reals
from solvers.search.master import Master
from solvers.search.nodes import Node
from solvers.search.proofs import limit_for
from solvers.search.subproblem import blank_response, evaluate
from solvers.search.tree import Context
from solvers.search.volume import Estimate, Pace, ascend

AT_THE_ROOT = Pace(300, 0.15, 4, 1e-2)
BELOW = Pace(150, 0.15, 4, 0.02)

_FIRST_BOX = 0.02
"""Column generation first keeps each price within this share of a typical cost from the volume algorithm's."""


class Bounding:
    def __init__(self, context: Context, root: Node) -> None:
        self._context, self._root = context, root

    def at_the_root(self) -> Iterator[Estimate]:
        relaxation, incumbent, _, effort = self._context
        rows, enough = len(self._root.ranges.low), self._safely(limit_for(relaxation, incumbent.cost))
        estimate = ascend(
            self._root.sub, self._first_prices(), enough, relaxation.typical * rows / 10, AT_THE_ROOT, effort
        )
        yield estimate
        enough = self._safely(limit_for(relaxation, incumbent.cost))
        yield Master(self._root, effort).bound(self._root, estimate.prices, enough, relaxation.typical * _FIRST_BOX)

    def _first_prices(self) -> Reals:
        """The best of none, and of each side's members at the cost of their cheapest pairs."""
        sub, relaxation = self._root.sub, self._context.relaxation
        problem, columns, response = relaxation.model.problem, sub.columns, blank_response(sub)
        cheapest = np.full(sub.box.shape[1], np.inf)
        is_pair = (sub.variable < problem.pairs).repeat(np.diff(columns.first))
        np.minimum.at(cheapest, columns.row[is_pair], columns.cost.repeat(np.diff(columns.first))[is_pair])
        cheapest = np.where(np.isfinite(cheapest), cheapest, 0).clip(sub.box[0], sub.box[1])
        side = np.searchsorted([problem.workers, problem.members], relaxation.parts.priced, "right")
        side = np.append(side, [2] * len(relaxation.sums))
        return max((cheapest * (side == own) for own in (-1, 0, 1)), key=lambda prices: evaluate(sub, prices, response))

    def below(self, node: Node, prices: Reals, bound: float, limit: float) -> Estimate:
        gain = max(limit - bound, 0) + self._context.relaxation.unit
        return ascend(node.sub, prices, self._safely(limit), gain, BELOW, self._context.effort)

    def _safely(self, limit: float) -> float:
        """With room for rounding the prices."""
        return limit + 0.02 * self._context.relaxation.unit + 1e-9 * abs(limit)
