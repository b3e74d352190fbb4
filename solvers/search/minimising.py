"""Answers one question about a problem: its cheapest plan, and a tree that bounds all others.

The proof is sought in rounds with rising targets, as in Posta, Ferland and Michelon (2012): a low target rules out most
variables at the root, and each finished round leaves a proved bound. Rounds take turns with the search for plans.
"""

import contextlib
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Values
from solvers.model.decimals import join
from solvers.model.trees import Priced, Tree
from solvers.search.bounding import ByColumns, by_volume, root_estimates
from solvers.search.branching import Brancher
from solvers.search.decomposition import Decomposition, decompose
from solvers.search.improving import Improver
from solvers.search.incumbent import Incumbent
from solvers.search.limits import Effort, OutOfTimeError
from solvers.search.model import Candidate, Model
from solvers.search.nodes import Node, bound_of, node_of
from solvers.search.proofs import EMPTY, Bounded, Entry, limit_for, seconds_to_check, tree_of
from solvers.search.relaxation import Relaxation
from solvers.search.tree import Bounder, Context, TreeSearch
from solvers.search.volume import Estimate

_TURN = 0.005
"""The work that the tree does before the search for plans has its turn."""

_FOR_PLANS_AT_THE_ROOT, _FOR_PLANS_WHEN_NEAR, _FOR_PLANS_WHEN_FAR = 0.7, 0.25, 1.5
"""That search gets so many times the work of the bounds. The end is near once it is at most `_NEAR` rounds away."""
_NEAR = 3

_ROUNDS_AT_FIRST = 16
_LEAST_GROWTH, _MOST_GROWTH = 2.0, 8.0
"""Targets first rise as if for so many rounds, and then so that each takes between these times the work of the last."""

_TOO_COARSE = 1000
"""Costs are capped once the largest is so many times more than any better plan can afford."""


class Result(NamedTuple):
    """With no plan, a search that is finished has shown that there is none."""

    plan: Candidate | None
    tree: Tree | None
    is_finished: bool
    seconds_to_check: float = 0.0


class Aim(NamedTuple):
    start: Values | None = None  # the uses of the pairs in some plan
    max_gap: float = 0.0
    offset: int = 0  # so much of each cost is no part of the objective that the gap is relative to
    work: float = math.inf
    share: float = 1.0  # of the time that is left, once there is a plan
    hint: Values | None = None  # uses that nearly make a plan
    ceiling: int | None = None  # no plan costs more, and any plan will do: the costs are only a guide


def minimise(model: Model, effort: Effort, aim: Aim, parts: Decomposition | None = None) -> Result:
    incumbent = Incumbent(model, effort, aim.ceiling)
    if aim.start is not None:
        incumbent.offer(aim.start)
    if (tree := _plain_contradiction(model)) is not None:
        return Result(None, tree._replace(bound=join(incumbent.cost, model.programme.exponent)), True)
    search, reserve = _Search(model, incumbent, effort, aim), effort.reserve
    with contextlib.suppress(OutOfTimeError):
        search.run(parts or decompose(model, effort))
    seconds, effort.reserve = effort.reserve - reserve, reserve
    return search.result()._replace(seconds_to_check=seconds)


def _plain_contradiction(model: Model) -> Tree | None:
    """A range that is empty, or a rule that no values in the variables' ranges keep."""
    rows = model.rows
    if (model.lower > model.upper).any():
        return Tree([], NO_INDICES, NO_VALUES, [], [Priced("empty", NO_VALUES)])
    is_short, is_over = model.has_low & (model.most < rows.low), model.has_high & (model.least > rows.high)
    broken = (is_short | is_over | (model.has_low & model.has_high & (rows.low > rows.high))).nonzero()[0][:1]
    if not len(broken):
        return None
    return Tree([], broken.astype(np.int32), np.zeros(1, np.int64), [], [Priced("empty", 2 * is_short[broken] - 1)])


class _Search:
    def __init__(self, model: Model, incumbent: Incumbent, effort: Effort, aim: Aim) -> None:
        self._model, self._incumbent, self._effort, self._aim = model, incumbent, effort, aim
        self._unit, self._end, self._reserve = model.programme.unit, effort.work + aim.work, effort.reserve
        self._to_leave = effort.seconds_left * (1 - aim.share) if aim.share < 1 else -math.inf
        self._proof: tuple[Relaxation, list[Entry]] | None = None
        self._proved = self._bound = incumbent.floor  # what that proves, and what the search knows
        self._largest_cost = 0  # in the present relaxation

    def result(self) -> Result:
        bound = min(self._proved, self._incumbent.cost)
        return Result(
            self._incumbent.best,
            self._proof and tree_of(*self._proof, bound),
            self._proof is not None and bound == self._incumbent.cost,
        )

    def run(self, parts: Decomposition) -> None:
        model, effort, dearest = self._model, self._effort, int(self._model.programme.cost.max(initial=0))
        while not self._is_over:
            relaxation = Relaxation(model, parts, self._dearest)
            self._largest_cost = min(dearest, self._dearest)
            ranges = relaxation.ranges._replace(lower=model.lower.copy(), upper=model.upper.copy())
            if (root := node_of(relaxation, parts.diagram, ranges, effort)) is None:
                self._keep(relaxation, [EMPTY], self._incumbent.cost, 0)
                return
            context = Context(relaxation, self._incumbent, Brancher(relaxation), effort)
            improver = Improver(context, root, self._aim.hint)
            self._in_rounds(context, root, self._at_the_root(context, root, improver), improver)

    @property
    def _wanted(self) -> int:
        """The bound that would end the search."""
        cost = self._incumbent.cost
        if self._incumbent.best is None:
            return cost
        return cost - int(Fraction(self._aim.max_gap) * abs(cost - self._aim.offset) / self._unit) * self._unit

    @property
    def _dearest(self) -> int:
        """A variable that costs more than this is in no better plan."""
        return 2 * max(0, self._incumbent.cost - self._incumbent.floor) + self._unit

    @property
    def _is_over(self) -> bool:
        is_late = self._incumbent.best is not None and self._effort.seconds_left < self._to_leave
        is_spent = self._effort.work >= self._end or is_late
        return self._incumbent.is_enough or (self._proof is not None and (self._bound >= self._wanted or is_spent))

    @property
    def _must_stop(self) -> bool:
        return self._is_over or self._largest_cost > _TOO_COARSE * self._dearest

    def _at_the_root(self, context: Context, root: Node, improver: Improver) -> Estimate:
        relaxation, effort = context.relaxation, self._effort
        before = effort.work
        for estimate in root_estimates(context, root):
            bound = bound_of(relaxation, root, estimate.prices)
            if (reached := self._reached_by(relaxation, bound.value)) >= self._bound or self._proof is None:
                self._keep(relaxation, [Bounded(bound.value, bound.steps, None)], reached, len(root.diagram.tail))
            if self._bound < self._wanted:
                improver.start_from(estimate)
                improver.advance(_FOR_PLANS_AT_THE_ROOT * (effort.work - before))
            if self._must_stop:
                break
            before = effort.work
        return estimate

    def _in_rounds(self, context: Context, root: Node, start: Estimate, improver: Improver) -> None:
        gap = self._incumbent.cost - self._bound if self._incumbent.best else context.relaxation.largest_cost
        rise, last_work = self._whole_units(gap // _ROUNDS_AT_FIRST), math.inf
        while not self._must_stop:
            target = self._wanted if self._bound + rise * 3 // 2 >= self._wanted else self._bound + rise
            bounder: Bounder = by_volume if root.sub.layers else ByColumns()
            tree, work = TreeSearch(context, root, start, bounder, target), 0.0
            while not tree.is_done and not self._must_stop:
                turn = tree.advance(_TURN)
                work += turn
                if not tree.is_done:
                    is_near = self._wanted - self._bound <= _NEAR * rise
                    improver.advance(turn * (_FOR_PLANS_WHEN_NEAR if is_near else _FOR_PLANS_WHEN_FAR))
            if tree.is_done:
                self._keep(context.relaxation, tree.entries(), tree.target, tree.arcs)
            if work < _LEAST_GROWTH * last_work < math.inf:
                rise *= 2
            elif work > _MOST_GROWTH * last_work:
                rise = self._whole_units(rise // 2)
            last_work = work

    def _keep(self, relaxation: Relaxation, entries: list[Entry], bound: int, arcs: int) -> None:
        """A proof that was too large to write, or that there is no time to check, still helps to find the best plan."""
        reserve = self._reserve + seconds_to_check(relaxation, len(entries), arcs) * self._effort.slowness
        self._bound = bound
        if self._proof is None or (entries and reserve - self._effort.reserve < self._effort.seconds_left):
            self._proof, self._proved, self._effort.reserve = (relaxation, entries), bound, reserve

    def _reached_by(self, relaxation: Relaxation, value: float) -> int:
        """The highest target that a bound reaches."""
        units = math.ceil(Fraction(value - 1e-14 * abs(value)) * relaxation.scale / self._unit)
        short = 1  # doubles, as a unit may be too small for a float to see
        while value <= limit_for(relaxation, units * self._unit):
            units, short = units - short, 2 * short
        return units * self._unit

    def _whole_units(self, cost: int) -> int:
        return max(1, cost // self._unit) * self._unit
