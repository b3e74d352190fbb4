"""Takes the pins out of a one-to-one problem, so that the matching kernels need not know of them.

A member is closed if it is pinned or its high is 0. The pairs that touch no closed member form a smaller problem. Its
proofs carry over once each closed member is priced so that none of its pairs gains anything: a pinned pair and its two
ends then add exactly the pair's value to the bound, whatever those prices are.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.kernels.arrays import NO_INDICES, Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.pairs import allowed, ends, restricted, touching
from solvers.model.problem import Costs, Problem
from solvers.model.solution import EMPTY_PLAN, Plan, Prices, Solution

Solver = Callable[[Problem, Costs | None, Stop], Solution]


def solve_around(solver: Solver, problem: Problem, costs: Costs | None, stop: Stop) -> Solution:
    pinned = NO_INDICES if problem.pinned is None else problem.pinned
    pins_at = np.bincount(np.concatenate(ends(problem, pinned)), minlength=problem.rules)
    if (conflict := _conflict(problem, pins_at, len(pinned))) is not None:
        return Solution(EMPTY_PLAN, infeasible_proof=conflict)

    closed = pins_at == problem.high
    present, touches = allowed(problem), touching(problem, closed)
    rest, old = restricted(problem, present & ~touches, stop)
    size = problem.size - len(pinned) if isinstance(problem.size, int) else problem.size
    rest = replace(rest, low=np.where(closed, 0, problem.low), high=np.ones_like(problem.high), size=size)
    found = solver(rest, costs and Costs(costs.pair[old], costs.largest), stop)

    removed = (present & touches).nonzero()[0].astype(np.int32)

    def extended(prices: Prices | None, worth: int) -> Prices | None:
        return prices and _price_closed(problem, prices, closed, removed, np.full(len(removed), worth))

    if found.infeasible_proof is not None:
        return Solution(EMPTY_PLAN, infeasible_proof=extended(found.infeasible_proof, 0))
    objective_proof = None
    if costs is not None and found.objective_proof is not None:
        mirrored = _price_closed(problem, found.objective_proof.negated(), closed, removed, -costs.pair[removed])
        objective_proof = mirrored.negated()
    used = np.sort(np.concatenate((old[found.plan.used], pinned)))
    return Solution(Plan(used, np.ones(len(used), np.int64)), extended(found.size_proof, 1), objective_proof)


def _conflict(problem: Problem, pins_at: Values, pins: int) -> Prices | None:
    """A proof that the pins alone exceed a member's high or the size."""
    prices = np.zeros(problem.rules, np.int64)
    overfull = (pins_at > problem.high).nonzero()[0]
    if len(overfull):
        prices[overfull[0]] = 1
        return Prices(prices)
    return Prices(prices, per_pair=1) if isinstance(problem.size, int) and problem.size < pins else None


def _price_closed(problem: Problem, prices: Prices, closed: Flags, removed: Indices, values: Values) -> Prices:
    """Maximising prices in which one closed end of each removed pair covers what the pair would gain."""
    rule = np.where(closed, 0, prices.rule)
    left, right = ends(problem, removed)
    gains = big_integers.add(big_integers.shifted(values, -prices.exponent), -prices.per_pair)
    gains = big_integers.add(gains, -big_integers.add(rule[left], rule[right]))
    largest = max(big_integers.magnitude(rule), big_integers.magnitude(gains))
    rule = big_integers.holding(rule, largest)
    np.maximum.at(rule, np.where(closed[left], left, right), big_integers.holding(gains, largest))
    return prices._replace(rule=rule)
