"""The most even plan, by the sum of squares of one side's counts, and among those the cheapest.

A square is a convex load cost: the k-th assignment adds 2k - 1. So one flow finds the least sum of squares. A second
finds the cheapest plan when each square costs M, which is more than any cycle of changes can save.
"""

import numpy as np

from solvers import routing
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Decimals, Number, join
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import Problem
from solvers.model.programme import Side, members_of
from solvers.model.solution import EvenProofs, Plan, Prices, Solution
from solvers.rounds.scaling import solve

MOST_STEPS = 4_000_000
"""The flow has an arc for each assignment that a member may get, and there may be so many in all."""

_SPARE_STEPS = 2
"""The most even plans differ by at most one assignment for any member, and one more step keeps them from going on."""


class TooManyStepsError(ValueError):
    """The plan has too many assignments to be evened out."""


def is_trivial(problem: Problem, side: Side) -> bool:
    """With at most one assignment each, the sum of squares is the size."""
    members = members_of(problem, side)
    return big_integers.magnitude(problem.high[members.start : members.stop]) <= 1


def solve_even(
    problem: Problem, objective: Objective | None, side: Side, route: routing.Route, stop: Stop, seed: int | None
) -> tuple[str, Solution]:
    """As `solve`. The size is "most" or an integer."""
    if is_trivial(problem, side):
        ran, best = solve(problem, objective, route, stop, seed)
        price = np.zeros(problem.rules, np.int64)
        price[members_of(problem, side)] = -1
        proofs = EvenProofs(Prices(price, per_pair=1), best.objective_proof)
    else:
        ran, best = solve(problem, None, route, stop)
        if best.is_infeasible:
            return ran, best
        evening = _Evening(problem, side, route, stop)
        plan, proofs = evening.best(objective, big_integers.total(best.plan.uses), seed)
        best = best._replace(plan=plan)
    return ran, best if best.is_infeasible else best._replace(objective_proof=None, even_proofs=proofs)


class _Evening:
    def __init__(self, problem: Problem, side: Side, route: routing.Route, stop: Stop) -> None:
        self._problem, self._route, self._stop = problem, route, stop
        self._is_on_side = np.zeros(problem.members, np.bool_)
        self._is_on_side[members_of(problem, side)] = True

    def best(self, objective: Objective | None, size: int, seed: int | None) -> tuple[Plan, EvenProofs]:
        problem = self._problem
        share = size // np.count_nonzero(self._is_on_side)
        expected = np.maximum(problem.low[: problem.members], 2 * share)
        plan, squares = self._cheapest(Objective(), 0, expected, seed if objective is None else None)
        if objective is None:
            return plan, EvenProofs(squares)
        cost, priority, load, surcharge = objective.largest_parts()
        most_saved = (problem.rules + 2) * max(cost + 2 * priority + surcharge, load)
        places = max(len(str(most_saved)) + objective.finest, 0)
        plan, prices = self._cheapest(objective, places, self._counts(plan), seed)
        return plan, EvenProofs(squares, prices, 10**places)

    def _cheapest(self, objective: Objective, places: int, expected: Values, seed: int | None) -> tuple[Plan, Prices]:
        """With 10^places for each square. Beyond its steps a square is undercharged, so they grow until none is."""
        high = self._problem.high[: self._problem.members]
        while True:
            steps = np.where(self._is_on_side, np.minimum(expected + _SPARE_STEPS, high), 0)
            if big_integers.total(steps) > MOST_STEPS:
                raise TooManyStepsError
            best = solve(self._problem, self._charged(objective, places, steps), self._route, self._stop, seed)[1]
            counts = self._counts(best.plan)
            if not (self._is_on_side & (counts > steps)).any():
                assert best.objective_proof is not None
                return best.plan, best.objective_proof
            expected = np.maximum(expected, 2 * np.minimum(counts, 2 * steps))

    def _charged(self, objective: Objective, places: int, steps: Values) -> Objective:
        own = np.zeros_like(steps)
        own[: max(len(objective.load_first) - 1, 0)] = np.diff(objective.load_first)
        lengths = np.maximum(steps, own)
        first: Indices = np.concatenate(([0], lengths.cumsum()), dtype=np.int32)
        member = np.arange(len(lengths)).repeat(lengths)
        rank = (np.arange(first[-1]) - first[member]).astype(np.int64, copy=False)
        squares = np.where(self._is_on_side[member], 2 * rank + 1, 0)
        loads = Decimals(squares, np.full(len(squares), places, np.int16))
        if objective.loads is not None:
            loads = self._with_own_loads(objective, own[member], member, rank, squares.tolist(), places)
        charged = Objective(objective.costs, objective.priorities, objective.surcharge, objective.exempt, first, loads)
        charged.finest = min(charged.finest, objective.finest)
        return charged

    def _with_own_loads(
        self, objective: Objective, own: Values, member: Values, rank: Values, squares: list[int], places: int
    ) -> Decimals:
        amounts = np.append(objective.load_steps(objective.finest)[1], 0)  # the last is for those who have none
        entry = np.where(own > 0, objective.load_first.take(member, mode="clip") + np.minimum(rank, own - 1), -1)
        sums: list[Number] = [
            EXACT.add(join(amount, objective.finest), join(square, places))
            for amount, square in zip(amounts[entry].tolist(), squares, strict=True)
        ]
        return Decimals.of(sums, self._stop)

    def _counts(self, plan: Plan) -> Values:
        counts = np.zeros(self._problem.members, np.int64)
        for end in ends(self._problem, plan.used):
            np.add.at(counts, end, plan.uses)
        return counts
