"""The plans that follow the best one, in order (Murty, 1968; Lawler, 1972).

Every plan that is not yet listed lies in exactly one branch, and each branch is solved for its best. When that plan is
listed, the rest of its branch splits up: for each pair that it uses, the plans that use this pair less and the earlier
ones no less; and last, the plans that only add to it. So a listed plan costs up to one solve for each of its pairs.
Two things cut that short: ties end a split as soon as enough are known, and pairs whose reduced value alone puts a
plan behind enough others are left out of later solves.
"""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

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
    solve_within,
)
from solvers.kernels.arrays import Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT, scaled
from solvers.model.objective import Objective
from solvers.model.problem import Problem


@dataclass(frozen=True)
class _Branch:
    """Limits on top of the problem's own."""

    least: dict[int, int] = field(default_factory=dict)  # pair -> uses
    most: dict[int, int] = field(default_factory=dict)
    least_size: int = 0  # only if the size is "any"


class _Candidate(NamedTuple):
    rank: Rank
    best: Solved
    branch: _Branch


class Ranking:
    """Branches and plans are in the whole problem's pair numbers, and are solved in the part that still matters.

    `best` has its proofs. `solve` ranks plans as they are to be listed, and `solve_total` by their total alone.
    """

    def __init__(
        self, problem: Problem, objective: Objective | None, best: Solved, solve: Solve, solve_total: Solve, stop: Stop
    ) -> None:
        self._problem, self._best, self._solve, self._solve_total, self._stop = problem, best, solve, solve_total, stop
        self._part, self._objective, self._old = problem, objective, every_pair(problem)
        self._reduced: Values | None = None  # by pair of the part, in units of 10^exponent
        self._exponent = 0
        prices = best.solution.objective_proof
        if objective is not None and prices is not None and best.verdict.worst is None:
            self._reduced = reduced_by_pair(problem, objective, prices, stop)
            self._reduced[best.plan.used] = 0  # a pin's reduced value is part of the bound already
            self._exponent = min(prices.exponent, objective.finest)

    def following(self, count: int) -> list[Solved]:
        """Fewer than `count` only if there are no more. A branch with ties gives the plan nearest to the best first."""
        latest = _Candidate(rank_of(self._problem, self._best.verdict), self._best, _Branch())
        listed: list[Solved] = []
        waiting: list[_Candidate] = []  # best first, and no more than can still be listed
        while len(listed) < count:
            self._add_branches(latest, waiting, count - len(listed))
            if not waiting:
                break
            latest = waiting.pop(0)
            latest = latest._replace(best=self._best_in(latest.branch, self._solve_nearby) or latest.best)
            listed.append(latest.best)
        return listed

    def _add_branches(self, listed: _Candidate, waiting: list[_Candidate], wanted: int) -> None:
        for branch in self._split(listed):
            if len(waiting) == wanted:
                if waiting[-1].rank <= listed.rank:
                    return
                self._narrow(waiting[-1].best)
            if (found := self._best_in(branch, self._solve)) is not None:
                candidate = _Candidate(rank_of(self._problem, found.verdict), found, branch)
                insort(waiting, candidate, key=lambda each: each.rank)
                del waiting[wanted:]

    def _split(self, candidate: _Candidate) -> Iterator[_Branch]:
        plan, branch = candidate.best.plan, candidate.branch
        least, pins = dict(branch.least), set(() if self._problem.pinned is None else self._problem.pinned.tolist())
        for pair, uses in zip(plan.used.tolist(), plan.uses.tolist(), strict=True):
            if uses > least.get(pair, pair in pins):
                yield _Branch(dict(least), branch.most | {pair: uses - 1}, branch.least_size)
                least[pair] = uses
        if self._problem.size == "any":  # otherwise no plan of the branch is larger
            yield _Branch(least, branch.most, candidate.best.verdict.size + 1)

    def _narrow(self, last_wanted: Solved) -> None:
        """A plan of the best one's size costs at least the bound plus the reduced value of any pair that it adds."""
        bound, verdict = self._best.verdict.cost_bound, last_wanted.verdict
        is_smaller = self._problem.size == "most" and verdict.size < self._best.verdict.size
        if self._reduced is None or bound is None or is_smaller:
            return
        keep = self._reduced <= scaled(EXACT.subtract(verdict.cost, bound), self._exponent)
        if not keep.all():
            self._part, self._objective, kept = part_of(self._part, self._objective, keep, self._stop)
            self._old, self._reduced = self._old[kept], self._reduced[kept]

    def _best_in(self, branch: _Branch, solve: Solve) -> Solved | None:
        """None if it has no plan, or needs a pair that has been left out."""
        least, most = pair_ranges(self._part)
        for limits, by_pair in ((branch.least, least), (branch.most, most)):
            places, is_kept = self._places(np.array(list(limits), np.int32))
            if by_pair is least and not is_kept.all():
                return None
            by_pair[places[is_kept]] = big_integers.array(list(limits.values()))[is_kept]
        found = solve_within(self._part, self._objective, least, most, solve, self._stop)
        if found.is_feasible and found.verdict.size < branch.least_size:  # the least cost is convex in the size
            sized = replace(self._part, size=branch.least_size)
            found = solve_within(sized, self._objective, least, most, solve, self._stop)
        return found.renumbered(self._old) if found.is_feasible else None

    def _solve_nearby(self, problem: Problem, objective: Objective | None) -> Solved:
        found, start = self._solve(problem, objective), carried(self._best.plan, self._problem, problem)
        if not found.is_feasible:
            return found
        return nearest_best(problem, objective, found, start, self._solve_total, self._stop) or found

    def _places(self, pairs: Indices) -> tuple[Values, Flags]:
        """Each pair's number in the part, and whether it is there at all."""
        places = self._old.searchsorted(pairs)
        return places, self._old.searchsorted(pairs, side="right") > places
