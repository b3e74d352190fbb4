"""Solves a problem whose costs are exact decimals, with kernels that take 64-bit integers.

Costs that fit COST_BUDGET once scaled are solved exactly. Others are rounded down to a coarser power of ten, so that
the prices still bound the true costs. If that leaves too wide a gap, as when one huge cost sets the scale, the unit
is chosen anew from the costs that the plan really uses, and whatever then exceeds the budget is clipped.
"""

import numpy as np

from solvers import routing
from solvers.checker.verdict import GAP_DIGITS, check
from solvers.kernels.arrays import NO_VALUES, Values
from solvers.kernels.cores import CORES
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT
from solvers.model.objective import Objective
from solvers.model.pairs import blocks
from solvers.model.problem import ABSENT, COST_BUDGET, Costs, Problem
from solvers.model.solution import Prices, Solution
from solvers.rounds.floors import Floors

_MOST_ROUNDS = 100
"""Each round takes a finer unit, usually by ten digits or more. Numbers span less than a thousand digits."""


def solve(problem: Problem, objective: Objective | None, route: routing.Route, stop: Stop) -> tuple[str, Solution]:
    """The name of the algorithm that ran, and the best solution. Without an objective, only the size counts."""
    if objective is None:
        ran, solution = routing.run(route, problem, None, stop)
        return ran, solution._replace(objective_proof=None)
    try:
        return _Scales(route, problem, objective, problem.members, stop).solve()
    except OverflowError:  # quotas on both sides can chain more pairs than there are members, but not than rules
        return _Scales(route, problem, objective, problem.rules, stop).solve()


def _with_unit(solution: Solution, exponent: int) -> Solution:
    proof = solution.objective_proof
    if proof is None or not exponent:
        return solution
    return solution._replace(objective_proof=proof._replace(exponent=proof.exponent + exponent))


class _Scales:
    def __init__(self, route: routing.Route, problem: Problem, objective: Objective, chain: int, stop: Stop) -> None:
        """`chain` is the most pairs that one alternating path can have."""
        self._route, self._problem, self._objective, self._stop = route, problem, objective, stop
        self._cap = COST_BUDGET // max(chain, 1) * 7 // 8  # the rest is room for `_excess` to round
        cost, priority, load, surcharge = objective.largest_parts()
        self._largest = max(cost + 2 * priority + surcharge, load)
        overshoot = self._largest // (self._cap - 8)
        self._coarsest = objective.finest + (len(str(overshoot)) if overshoot else 0)  # nothing is clipped at this unit

    def solve(self) -> tuple[str, Solution]:
        costs = self._costs_at(self._coarsest)
        ran, solution = routing.run(self._route, self._problem, costs, self._stop)
        solution = _with_unit(solution, self._coarsest)
        if solution.infeasible_proof is not None or self._is_surely_fine(costs, solution):
            return ran, solution
        return ran, self._refined(costs, solution)

    def _costs_at(self, exponent: int) -> Costs:
        problem, objective = self._problem, self._objective
        floors = Floors(problem, objective, exponent, self._cap)
        pair = floors.ready()
        if pair is None:
            pair = self._written(floors)
        load = NO_VALUES if objective.loads is None else objective.loads.floor(exponent, self._cap)
        places = exponent - objective.finest
        largest = min(self._cap, self._largest // 10**places + (floors.error if places else 0))
        return Costs(pair, largest, objective.load_first, load)

    def _written(self, floors: Floors) -> Values:
        first, ranges = self._problem.first, list(blocks(self._problem))
        pair = np.empty(self._problem.pairs, np.int64)

        def write(block: int) -> None:
            self._stop.check()
            start, end = ranges[block]
            floors.write(start, end, pair[first[start] : first[end]])

        CORES.map(write, len(ranges))
        return pair

    def _is_surely_fine(self, costs: Costs, solution: Solution) -> bool:
        """Whether rounding to the coarsest unit cannot have lost more than the allowed gap."""
        if self._coarsest == self._objective.finest:
            return True
        plan = solution.plan
        lost = big_integers.total(plan.uses) * self._error()
        return big_integers.dot(abs(costs.pair[plan.used]), plan.uses) - lost >= lost * int(10**GAP_DIGITS)

    def _error(self) -> int:
        """Rounding takes less than so many units from one assignment."""
        return Floors(self._problem, self._objective, self._coarsest, self._cap).error + (
            self._objective.loads is not None
        )

    def _refined(self, coarse: Costs, solution: Solution) -> Solution:
        """The first solution within the allowed gap or, failing that, the one with the narrowest."""
        exponent, best, narrowest = self._coarsest, solution, None
        for _ in range(_MOST_ROUNDS):
            verdict = check(self._problem, self._objective, solution, self._stop)
            if verdict.proved:
                return solution
            if verdict.gap is not None and (narrowest is None or verdict.gap < narrowest):
                best, narrowest = solution, verdict.gap
            fine_enough = EXACT.normalize(verdict.allowed_gap).adjusted() - len(str(verdict.size * self._error()))
            finer = max(fine_enough if verdict.allowed_gap else exponent - GAP_DIGITS, self._objective.finest)
            if finer >= exponent:
                break
            exponent, solution = finer, self._solve_clipped(coarse, finer)
        return best

    def _solve_clipped(self, coarse: Costs, exponent: int) -> Solution:
        """Solves at a finer unit. If what was clipped off matters to the proof, that gets prices of its own.

        Bounds add up: prices for the clipped costs plus prices for the excess bound the sum of the two.
        """
        costs = self._costs_at(exponent)
        solution = self._run(costs, exponent)
        lowest = min(costs.pair.min(initial=0), costs.load.min(initial=0))
        highest = max(costs.pair[solution.plan.used].max(initial=0), costs.load.max(initial=0))
        if max(-lowest, highest) < self._cap:
            return solution
        pair, load = (self._excess(*both, exponent) for both in ((coarse.pair, costs.pair), (coarse.load, costs.load)))
        excess = Costs(pair, self._cap * 8 // 7, coarse.load_first, load)
        proofs = solution.objective_proof, self._run(excess, self._coarsest).objective_proof
        return solution._replace(objective_proof=_summed(*proofs))

    def _excess(self, coarse: Values, fine: Values, exponent: int) -> Values:
        """What clipping took from each cost, in the coarsest unit and rounded down."""
        above, below = big_integers.shifted(np.array([self._cap, -self._cap]), exponent - self._coarsest).tolist()
        excess = np.where(fine == self._cap, np.maximum(coarse - above, 0), np.where(fine == ABSENT, ABSENT, 0))
        return np.where(fine == -self._cap, np.minimum(coarse - below, 0), excess)

    def _run(self, costs: Costs, exponent: int) -> Solution:
        return _with_unit(routing.run(self._route, self._problem, costs, self._stop)[1], exponent)


def _summed(fine: Prices | None, coarse: Prices | None) -> Prices | None:
    """The sum of two proofs. Two families of odd sets may cross, so then the first proof has to do."""
    if fine is None or coarse is None or (_has_sets(fine) and _has_sets(coarse)):
        return fine
    exponent = min(fine.exponent, coarse.exponent)
    rule, per_pair, sets = np.zeros_like(fine.rule), 0, None
    for proof in (fine, coarse):
        places = proof.exponent - exponent
        rule, per_pair = (
            big_integers.add(rule, big_integers.shifted(proof.rule, places)),
            per_pair + proof.per_pair * 10**places,
        )
        if proof.odd_sets is not None and _has_sets(proof):
            sets = proof.odd_sets._replace(price=big_integers.shifted(proof.odd_sets.price, places))
    return Prices(rule, per_pair, sets, exponent)


def _has_sets(prices: Prices) -> bool:
    return prices.odd_sets is not None and len(prices.odd_sets.price) > 0
