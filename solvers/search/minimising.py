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
from solvers.search.bounding import Bounding
from solvers.search.branching import Brancher
from solvers.search.decomposition import decompose
from solvers.search.improving import Improver
from solvers.search.incumbent import Incumbent
from solvers.search.limits import Effort, OutOfTimeError
from solvers.search.model import Candidate, Model
from solvers.search.nodes import bound_of, node_of
from solvers.search.proofs import EMPTY, Bounded, Entry, limit_for, tree_of
from solvers.search.relaxation import Relaxation
from solvers.search.tree import Context, TreeSearch

_TURN = 0.005
_ROUND_GROWTH = (2.0, 8.0)


class Result(NamedTuple):
    """With no plan, a search that is finished has shown that there is none."""

    plan: Candidate | None
    tree: Tree | None
    is_finished: bool


class Aim(NamedTuple):
    start: Values | None = None  # the uses of the pairs in some plan
    max_gap: float = 0.0
    offset: int = 0  # so much of each cost is no part of the objective that the gap is relative to
    work: float = math.inf
    share: float = 1.0  # of the time that is left, once there is a plan
    hint: Values | None = None  # uses that nearly make a plan


def minimise(model: Model, effort: Effort, aim: Aim) -> Result:
    incumbent = Incumbent(model, effort)
    if aim.start is not None:
        incumbent.offer(aim.start)
    if (tree := _plain_contradiction(model)) is not None:
        return Result(None, tree._replace(bound=join(incumbent.cost, model.programme.exponent)), True)
    search = _Search(model, incumbent, effort, aim)
    with contextlib.suppress(OutOfTimeError):
        search.run()
    return search.result()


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
        self._unit, self._end = model.programme.unit, effort.work + aim.work
        self._to_leave = effort.seconds_left * (1 - aim.share) if aim.share < 1 else -math.inf
        self._proof: tuple[Relaxation, list[Entry]] | None = None
        self._bound = incumbent.floor  # which that proves

    def result(self) -> Result:
        bound = min(self._bound, self._incumbent.cost)
        return Result(
            self._incumbent.best,
            self._proof and tree_of(*self._proof, bound),
            self._proof is not None and bound == self._incumbent.cost,
        )

    @property
    def _wanted(self) -> int:
        """The bound that would end the search."""
        cost = self._incumbent.cost
        if self._incumbent.best is None:
            return cost
        return cost - int(Fraction(self._aim.max_gap) * abs(cost - self._aim.offset) / self._unit) * self._unit

    @property
    def _is_over(self) -> bool:
        is_late = self._incumbent.best is not None and self._effort.seconds_left < self._to_leave
        return self._proof is not None and (self._bound >= self._wanted or self._effort.work >= self._end or is_late)

    def run(self) -> None:
        effort, incumbent = self._effort, self._incumbent
        relaxation = Relaxation(self._model, decompose(self._model, effort))
        ranges = relaxation.ranges._replace(lower=self._model.lower.copy(), upper=self._model.upper.copy())
        diagram = relaxation.parts.diagram
        root = node_of(relaxation, diagram, ranges, effort)
        if root is None:
            self._proof, self._bound = (relaxation, [EMPTY]), incumbent.cost
            return
        context = Context(relaxation, incumbent, Brancher(relaxation), effort)
        bounding, improver = Bounding(context, root), Improver(context, root)
        for estimate in bounding.at_the_root():
            bound = bound_of(relaxation, root, estimate.prices)
            if self._proof is None or self._reached_by(relaxation, bound.value) >= self._bound:
                self._proof = relaxation, [Bounded(bound.value, bound.steps, None)]
                self._bound = self._reached_by(relaxation, bound.value)
            if self._bound < self._wanted:
                improver.start_from(estimate)
            if self._is_over:
                return

        rise, last_work = self._first_rise(relaxation), math.inf
        while not self._is_over:
            target = self._wanted if self._bound + rise * 3 // 2 >= self._wanted else self._bound + rise
            tree, work = TreeSearch(context, root, estimate, bounding.below, target), 0.0
            while not tree.is_done and not self._is_over:
                before = effort.work
                tree.advance(_TURN)
                work += effort.work - before
                if not tree.is_done:
                    improver.advance(effort.work - before)
            if tree.is_done and tree.fits:
                self._proof, self._bound = (relaxation, tree.entries()), tree.target
            if work < _ROUND_GROWTH[0] * last_work:
                rise *= 2 if last_work < math.inf else 1
            elif work > _ROUND_GROWTH[1] * last_work:
                rise = max(1, rise // self._unit // 2) * self._unit
            last_work = work

    def _reached_by(self, relaxation: Relaxation, value: float) -> int:
        """The highest target that a bound reaches."""
        units = math.ceil(Fraction(value - 1e-14 * abs(value)) * relaxation.scale / self._unit)
        target = units * self._unit
        return target if value > limit_for(relaxation, target) else target - self._unit

    def _first_rise(self, relaxation: Relaxation) -> int:
        gap = self._incumbent.cost - self._bound if self._incumbent.best else relaxation.largest_cost
        return max(1, gap // 16 // self._unit) * self._unit
