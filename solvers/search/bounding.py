"""How a node's bound is sought: by the volume algorithm, which is quick, or by column generation, which is exact."""

from collections.abc import Iterator

import numpy as np

from solvers.search.arrays import Reals
from solvers.search.master import Master
from solvers.search.nodes import Node
from solvers.search.proofs import limit_for
from solvers.search.relaxation import Relaxation
from solvers.search.subproblem import blank_response, evaluate
from solvers.search.tree import Context
from solvers.search.volume import Estimate, Pace, ascend

_AT_THE_ROOT = (Pace(300, 0.15, 4, 1e-2), Pace(1000, 0.05, 10, 3e-3))
_BELOW = Pace(300, 0.08, 7, 0.01)

_ROWS_PER_GAIN = 10
"""The first step at the root aims to gain a typical cost for so many rows."""

_FIRST_BOX = 0.02
"""At the root, column generation first keeps each price within this share of a typical cost from the best so far."""

_LEAST_FOR_COLUMNS = 0.1
"""At the root, it pauses after this work, or after as much as all that came before."""

_BOX_BELOW = 10.0
"""Below it, within so many times what the bound lacks."""


def root_estimates(context: Context, root: Node) -> Iterator[Estimate]:
    """Ever better ones, at a rising cost. The last is the linear programme's."""
    relaxation, incumbent, _, effort = context
    gain, before = relaxation.typical * len(root.ranges.low) / _ROWS_PER_GAIN, effort.work
    prices = _first_prices(relaxation, root)
    for pace in _AT_THE_ROOT:
        estimate = ascend(
            root.sub, prices, _safely(relaxation, limit_for(relaxation, incumbent.cost)), gain, pace, effort
        )
        yield estimate
        prices = estimate.prices
    master, width = Master(root, effort), relaxation.typical * _FIRST_BOX
    while not master.is_finished:
        enough = _safely(relaxation, limit_for(relaxation, incumbent.cost))
        own = master.bound(root, estimate.prices, enough, width, max(_LEAST_FOR_COLUMNS, effort.work - before))
        yield (estimate := own if master.is_finished else own._replace(values=estimate.values))


def by_volume(context: Context, node: Node, prices: Reals, bound: float, limit: float) -> Estimate:
    relaxation = context.relaxation
    gain = max(limit - bound, 0) + relaxation.unit
    return ascend(node.sub, prices, _safely(relaxation, limit), gain, _BELOW, context.effort)


class ByColumns:
    """A `Bounder` for one tree, whose master programme is made at the first node that it is asked about."""

    def __init__(self) -> None:
        self._master: Master | None = None

    def __call__(self, context: Context, node: Node, prices: Reals, bound: float, limit: float) -> Estimate:
        self._master = self._master or Master(node, context.effort)
        width = _BOX_BELOW * (max(limit - bound, 0) + context.relaxation.unit)
        return self._master.bound(node, prices, _safely(context.relaxation, limit), width)


def _first_prices(relaxation: Relaxation, root: Node) -> Reals:
    """The best of none, and of each side's members at the cost of their cheapest pairs."""
    sub = root.sub
    problem, columns, response = relaxation.model.problem, sub.columns, blank_response(sub)
    cheapest = np.full(sub.box.shape[1], np.inf)
    is_pair = (sub.variable < problem.pairs).repeat(np.diff(columns.first))
    np.minimum.at(cheapest, columns.row[is_pair], columns.cost.repeat(np.diff(columns.first))[is_pair])
    cheapest = np.where(np.isfinite(cheapest), cheapest, 0).clip(sub.box[0], sub.box[1])
    side = np.searchsorted([problem.workers, problem.members], relaxation.parts.priced, "right")
    side = np.append(side, [2] * len(relaxation.sums))
    options: list[Reals] = [cheapest * (side == own) for own in (-1, 0, 1)]
    return max(options, key=lambda prices: evaluate(sub, prices, response))


def _safely(relaxation: Relaxation, limit: float) -> float:
    """With room for rounding the prices."""
    return limit + 0.02 * relaxation.unit + 1e-9 * abs(limit)
