"""The plans that follow the best one, in order (Murty, 1968; Lawler, 1972).

Every plan that is not yet listed lies in exactly one branch. When a branch's best plan is listed, the rest of it splits
up: for each pair that it uses, the plans that use this pair less and the earlier ones no less; and last, the plans that
only add to it. A branch is bounded first, and solved only once its bound is the lowest, so a flow takes about one solve
for each plan. Those solves see only the pairs of least reduced value, for as long as no other pair could do better.
"""

from bisect import insort
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import chain, islice, takewhile, tee
from typing import NamedTuple

import numpy as np

from solvers.analysis.losses import NO_CYCLE, are_bounded, losses_of
from solvers.analysis.nearest import nearest_best
from solvers.analysis.variants import (
    Rank,
    Solve,
    Solved,
    carried,
    every_pair,
    pair_ranges,
    part_of,
    rank_of,
    reduced_by_pair,
    with_groups,
    with_least_size,
    with_pair_ranges,
    within_worst,
)
from solvers.kernels.arrays import Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model.decimals import EXACT, Number, join
from solvers.model.objective import Objective
from solvers.model.problem import Groups, Problem
from solvers.model.rows import limits_of
from solvers.model.solution import Plan

_FIRST_PAIRS_PER_MEMBER = 2  # with random costs, the first hundred plans use about one more pair than the best does
_FEWEST_PAIRS = 500  # leaving some of so few out would save nothing
_WIDENING = 4
_BYTES_PER_HELD_RULE, _BYTES_PER_HELD_PAIR = 60, 50  # a plan keeps its branch, its problem and its proofs


class Solvers(NamedTuple):
    ranked: Solve  # as the plans are to be listed
    total: Solve  # by their total alone
    borrowing: Callable[[int], AbstractContextManager[object]]  # so many bytes
    if_quick: Callable[[Callable[[], Solved | None]], Solved | None]  # gives up on what can be done without


def following(
    problem: Problem, objective: Objective | None, best: Solved, count: int, solvers: Solvers, stop: Stop
) -> Iterator[tuple[int, Solved]]:
    """Each plan with its place from 0, up to `count` of them. After a widening, the places start again.

    `best` has its proofs. A branch with ties gives the plan nearest to the best first.
    """
    first = rank_of(problem, best.verdict)
    for keep, reach in _ever_wider(problem, objective, best, stop):
        part, its_objective, old = part_of(problem, objective, keep, stop)
        start, listed = best.with_plan(carried(best.plan, problem, part)), 0
        start = start._replace(usable=within_worst(problem, best)[old])
        last = None if reach is None else (*first[:2], reach)
        with solvers.borrowing(count * (part.rules * _BYTES_PER_HELD_RULE + part.pairs * _BYTES_PER_HELD_PAIR)):
            for found in _Ranking(part, its_objective, start, solvers, stop).plans(count, last):
                yield listed, found.renumbered(old)
                listed += 1
        if listed == count:
            return


def _ever_wider(
    problem: Problem, objective: Objective | None, best: Solved, stop: Stop
) -> Iterator[tuple[Flags, Number | None]]:
    """Sets of pairs, each with a cost that no plan like the best in size and bottleneck undercuts by another pair."""
    prices, bound = best.solution.objective_proof, best.verdict.cost_bound
    kept = max(_FEWEST_PAIRS, _FIRST_PAIRS_PER_MEMBER * problem.members)
    if best.solution.trees is None and (objective is None or prices is not None) and kept < problem.pairs:
        reduced, exponent = np.zeros(problem.pairs, np.int64), 0
        if objective is not None and prices is not None:
            reduced = reduced_by_pair(problem, objective, prices, stop)
            exponent = min(prices.exponent, objective.finest)
        usable = within_worst(problem, best)
        usable[best.plan.used] = False
        others = np.random.default_rng(0).permutation(np.flatnonzero(usable))  # so that ties are spread over all
        while kept < len(others):
            order = others[reduced[others].argpartition(kept)]
            keep = np.zeros(problem.pairs, np.bool_)
            keep[order[:kept]] = keep[best.plan.used] = True
            yield keep, EXACT.add(bound or 0, join(int(reduced[order[kept]]), exponent))
            kept *= _WIDENING
    yield np.ones(problem.pairs, np.bool_), None


@dataclass(frozen=True)
class _Branch:
    """Limits on top of the problem's own."""

    least: Values  # by pair
    most: Values
    least_size: int = 0  # only if the size is "any"
    cuts: tuple[Plan, ...] = ()  # each of these loses at least one of its assignments


class _Candidate(NamedTuple):
    """A branch with its best plan, which is in the pair numbers of the problem that was solved for it."""

    rank: Rank
    best: Solved
    branch: _Branch
    problem: Problem
    objective: Objective | None
    old: Indices

    @property
    def floor(self) -> Rank:
        """What the proof shows: no plan of the branch ranks before this."""
        return *self.rank[:2], EXACT.subtract(self.rank[2], self.best.verdict.gap or 0)

    @property
    def plan(self) -> Plan:
        return self.best.renumbered(self.old).plan


class _Child(NamedTuple):
    """The plans of a listed one's branch that use `kept` no less and `cut` less. With no cut: that add to it."""

    bound: Rank
    parent: _Branch
    plan: Plan
    kept: Indices  # places in the plan
    cut: Indices


class _Ranking:
    def __init__(self, problem: Problem, objective: Objective | None, best: Solved, solvers: Solvers, stop: Stop):
        self._problem, self._objective, self._best, self._solvers, self._stop = problem, objective, best, solvers, stop
        # A heap with the lowest unsolved child of each listed plan, and its siblings. On a tie the earlier plan wins.
        self._unsolved: list[tuple[Rank, int, _Child, Iterator[_Child]]] = []
        self._solved: list[_Candidate] = []  # best first, and no more than can still be listed
        self._lowest: list[Rank] = []  # of all bounds so far, as many as there are plans to list

    def plans(self, count: int, last: Rank | None) -> Iterator[Solved]:
        """It ends early where there are no more, or the next would rank behind `last`."""
        problem, best = self._problem, self._best
        root = _Branch(*pair_ranges(problem))
        latest = _Candidate(rank_of(problem, best.verdict), best, root, problem, self._objective, every_pair(problem))
        for listed in range(count):
            self._queue(listed, self._children(latest, count))
            self._solve_the_promising(count - listed, last)
            if not self._solved or (last is not None and self._solved[0].rank > last):
                return
            latest = self._nearest(self._solved.pop(0), is_first=not listed)
            yield latest.best.renumbered(latest.old)

    def _children(self, listed: _Candidate, count: int) -> Iterator[_Child]:
        """The lowest bounds first."""
        plan, branch = listed.plan, listed.branch
        places, is_free = np.arange(len(plan.used), dtype=np.int32), plan.uses > branch.least[plan.used]
        if self._problem.size == "any":  # otherwise no plan of the branch is larger
            yield _Child(listed.floor, branch, plan, places, places[:0])
        if listed.best.solution.trees is not None:  # a search takes any rule, so one covers all pairs that are full
            is_full = is_free & (plan.uses == np.minimum(branch.most, limits_of(self._problem))[plan.used])
            if is_full.any():
                yield _Child(listed.floor, branch, plan, places[:0], places[is_full])
            places, is_free = np.append(places[is_full], places[~is_full]), is_free & ~is_full
        for at, bound in self._bounds(listed, count):
            if is_free[places[at]]:
                yield _Child(bound, branch, plan, places[:at], places[at : at + 1])

    def _bounds(self, listed: _Candidate, count: int) -> Iterator[tuple[int, Rank]]:
        """Each place in the plan, with a bound for the child that cuts it."""
        size, worst, cost = listed.floor
        if listed.problem.size != self._problem.size or not are_bounded(listed.problem, listed.objective, listed.best):
            return ((at, listed.floor) for at in range(len(listed.best.plan.used)))
        last = self._lowest[-1] if len(self._lowest) == count else (size, worst, NO_CYCLE)
        cutoff = EXACT.max(EXACT.subtract(last[2], cost), 0) if last[:2] == (size, worst) else NO_CYCLE
        losses = losses_of(listed.problem, listed.objective, listed.best, cutoff, self._stop)
        bounds, ahead = tee((at, (size, worst, EXACT.add(cost, loss))) for at, loss in losses)
        lower = takewhile(lambda bound: bound < last, (bound for _, bound in ahead))
        self._lowest = sorted(chain(self._lowest, islice(lower, count)))[:count]
        return bounds

    def _queue(self, family: int, children: Iterator[_Child]) -> None:
        if (child := next(children, None)) is not None:
            heappush(self._unsolved, (child.bound, family, child, children))

    def _solve_the_promising(self, wanted: int, last: Rank | None) -> None:
        unsolved, solved = self._unsolved, self._solved
        while unsolved and not (solved and solved[0].rank <= unsolved[0][0]):
            if last is not None and unsolved[0][0] > last:
                return
            _, family, child, siblings = heappop(unsolved)
            self._queue(family, siblings)
            if (found := self._best_in(_branch_of(child))) is not None:
                insort(solved, found, key=lambda each: each.rank)
                del solved[wanted:]

    def _best_in(self, branch: _Branch) -> _Candidate | None:
        problem = with_pair_ranges(self._problem, branch.least, branch.most)
        for cut in branch.cuts:
            group = Groups(np.array([0, len(cut.used)], np.int32), cut.used)
            problem = with_groups(problem, group, np.zeros(1, np.int64), cut.uses.sum(keepdims=True) - 1)
        problem, objective, old = part_of(problem, self._objective, branch.most > 0, self._stop)
        found = self._solvers.ranked(problem, objective)
        if found.is_feasible and found.verdict.size < branch.least_size:
            problem = with_least_size(problem, branch.least_size, is_convex=found.solution.trees is None)
            found = self._solvers.ranked(problem, objective)
        if not found.is_feasible:
            return None
        return _Candidate(rank_of(self._problem, found.verdict), found, branch, problem, objective, old)

    def _nearest(self, candidate: _Candidate, is_first: bool) -> _Candidate:
        problem, objective, best = candidate.problem, candidate.objective, candidate.best
        if best.solution.trees is not None and not (is_first and best.verdict.exact):  # it would double the searches
            return candidate
        start = carried(self._best.plan, self._problem, problem)
        nearest = self._solvers.if_quick(
            lambda: nearest_best(problem, objective, best, start, self._solvers.total, self._stop)
        )
        return candidate if nearest is None else candidate._replace(best=nearest)


def _branch_of(child: _Child) -> _Branch:
    _, parent, (used, uses), kept, cut = child
    least, most = parent.least.copy(), parent.most.copy()
    least[used[kept]] = uses[kept]
    if len(cut) > 1:
        return replace(parent, least=least, cuts=(*parent.cuts, Plan(used[cut], uses[cut])))
    most[used[cut]] = uses[cut] - 1
    return replace(parent, least=least, most=most, least_size=parent.least_size if len(cut) else int(uses.sum()) + 1)
