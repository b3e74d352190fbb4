"""The exact finish: from a solution that is best for rounded costs to one that is best for the true costs.

It is iterative refinement (Gleixner, Steffy and Wolter, 2016) by the same solver. Two plans differ by cycles that are
no longer than the number of rules, so the digits that the solver has not seen can outweigh only a small reduced cost or
price (Tardos, 1985). Clipping the larger ones changes no best plan, and makes room in 64 bits for the next digits. What
was clipped off the prices is added to those that the next round finds.

A round takes only the nearly tight pairs, and is done again with more if its prices overcharge any of the others.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_VALUES, Flags, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.objective import Objective
from solvers.model.pairs import restricted
from solvers.model.problem import ABSENT, Costs, Problem
from solvers.model.solution import Plan, Prices
from solvers.rounds import prices as price_lists
from solvers.rounds.charges import charges_of, nearly_tight
from solvers.rounds.digits import ABOVE_ALL, pair_digits, remainder_bound
from solvers.rounds.repricing import repriced
from solvers.rounds.ties import Run, tied_plan

_UNSEEN_UNITS = 4
"""A pair's value has four parts, and the digits that a round has not seen are worth less than a unit in each."""

_FIRST_WIDTH = 64
_WIDENING = 1024
"""In units for each rule: prices seldom move by more than the first, and three widenings exceed any reduced cost."""

_LIST_BELOW = 2
"""A matrix stays a matrix unless fewer than one cell in so many is nearly tight, since a list takes more memory."""


class NoRoomError(ArithmeticError):
    """The clipped costs alone fill 64 bits. That takes odd sets or quotas nested some hundred thousand deep."""


class Round(NamedTuple):
    """The true costs are those that the solver is given, and the objective's digits below the unit."""

    problem: Problem
    objective: Objective
    costs: Costs
    exponent: int  # of the unit
    loads: Values  # the true load costs, in units of 10^finest
    is_floored: bool = False  # the costs are the objective rounded down, and not cut towards zero

    def restricted(self, keep: Flags, plan: Plan, stop: Stop) -> tuple["Round", Plan, Callable[[Plan], Plan]]:
        """With only some pairs; the plan in their numbers; and the way back to the old numbers."""
        problem, old = restricted(self.problem, keep, stop)
        costs = self.costs._replace(pair=self.costs.pair[old])
        part = self._replace(problem=problem, objective=self.objective.restricted(old), costs=costs)
        renumbered = plan._replace(used=old.searchsorted(plan.used).astype(np.int32))
        return part, renumbered, lambda found: found._replace(used=old[found.used])


class Finish(NamedTuple):
    run: Run
    cap: int  # no cost may be further from zero
    stop: Stop
    seed: int | None = None  # to draw among the best plans

    def exact(self, done: Round, plan: Plan, prices: Prices) -> tuple[Plan, Prices]:
        """From the round's best plan and its prices, to those for the true costs. Exponents count from the unit."""
        plan, layers = self._in_layers(done, plan, prices)
        return plan, price_lists.total(layers, self.stop)

    def _in_layers(self, done: Round, plan: Plan, prices: Prices) -> tuple[Plan, list[Prices]]:
        """The proof is the sum of a layer of prices from each round."""
        if done.exponent == done.objective.finest:
            return self._drawn(done, plan, prices), [prices]
        width = _FIRST_WIDTH * done.problem.rules
        while (keep := self._worth_keeping(done, plan, prices, width)) is not None:
            part, renumbered, back = done.restricted(keep, plan, self.stop)
            if done.is_floored and self.seed is None:
                exact = repriced(part.problem, part.objective, part.exponent, renumbered, prices, width)
                if exact is not None:
                    return plan, [exact]
            found, layers = self._refined(part, renumbered, prices)
            is_safe = len(layers) == 1 or _rises_less(done.problem, prices, layers, width - _UNSEEN_UNITS)
            if is_safe or not (self._nearly_tight(done, layers, _UNSEEN_UNITS) > keep).any():
                return back(found), layers
            width *= _WIDENING
        return self._refined(done, plan, prices)

    def _drawn(self, last: Round, plan: Plan, prices: Prices) -> Plan:
        if self.seed is None:
            return plan
        return tied_plan(last.problem, last.costs, (plan, prices), self.run, self.cap, self.seed, self.stop)

    def _worth_keeping(self, done: Round, plan: Plan, prices: Prices, width: int) -> Flags | None:
        """None if that is nearly all the pairs."""
        if width > self.cap * done.problem.members:
            return None
        keep = self._nearly_tight(done, [prices], width)
        keep[plan.used] = True
        share = 1 if done.problem.cells is None else _LIST_BELOW
        return keep if np.count_nonzero(keep) * share < len(keep) else None

    def _nearly_tight(self, done: Round, layers: list[Prices], width: int) -> Flags:
        return nearly_tight(done.problem, done.costs.pair, [*map(price_lists.rounded_up, layers)], width, self.stop)

    def _refined(self, done: Round, plan: Plan, prices: Prices) -> tuple[Plan, list[Prices]]:
        owed = _owed(done)
        if not (unseen := _largest_unseen(done, owed)):
            return self._drawn(done, plan, prices), [prices]
        following, kept = self._following(done, price_lists.narrow(prices), owed, unseen)
        del owed
        solution = self.run(following.problem, following.costs)
        assert solution.objective_proof is not None  # the last round's plan is still valid
        plan, finer = self._in_layers(following, solution.plan, solution.objective_proof)
        places = done.exponent - following.exponent
        clipped_off = price_lists.difference(prices, kept._replace(exponent=-places))
        return plan, [clipped_off, *(layer._replace(exponent=layer.exponent - places) for layer in finer)]

    def _following(self, done: Round, prices: Prices, owed: Values, unseen: int) -> tuple[Round, Prices]:
        """The next round, and the clipped prices that are still in its costs, in its unit."""
        problem, finest = done.problem, done.objective.finest
        decisive = (problem.rules + 3) * unseen + 1  # a reduced cost that no cycle outweighs, in units of 10^finest
        exponent = self._finest_that_fits(done, prices, decisive)
        unit, places = 10 ** (exponent - finest), done.exponent - exponent
        limit = -(-decisive // unit)

        def clipped(values: Values) -> Values:
            return _scaled_within(values, places + prices.exponent, limit)

        loads, kept = _loads_with_prices(done, prices, limit * unit), price_lists.mapped(prices, clipped)
        kept.rule[np.flatnonzero(np.diff(done.costs.load_first))] = 0  # those prices are in the load costs now
        pair = clipped(_reduced(done, prices))
        pair += charges_of(problem, kept)
        pair += pair_digits(problem, done.objective, done.exponent, exponent)
        if len(owed):
            pair += owed * 10**places
        load = (np.sign(loads) * (abs(loads) // big_integers.array([unit]))).astype(np.int64)
        largest = max(big_integers.magnitude(pair), big_integers.magnitude(load))
        if problem.cells is not None:
            pair[problem.cells == ABSENT] = ABSENT
        return Round(problem, done.objective, Costs(pair, largest, done.costs.load_first, load), exponent, loads), kept

    def _finest_that_fits(self, done: Round, prices: Prices, decisive: int) -> int:
        """A cost has a clipped part for itself and for each rule that counts it, and less than one more of digits."""
        problem, finest = done.problem, done.objective.finest
        parts = 4
        if prices.odd_sets is not None or problem.rules > problem.members:
            limit = -(-decisive // 10 ** (done.exponent + prices.exponent - finest))
            shares = price_lists.mapped(prices, lambda values: -np.minimum(abs(values), limit))
            parts += big_integers.magnitude(charges_of(problem, shares)) // limit
        overshoot = decisive // max(self.cap // parts - _UNSEEN_UNITS, 1)
        exponent = finest + (len(str(overshoot)) if overshoot else 0)
        if exponent >= done.exponent:
            raise NoRoomError
        return exponent


def _rises_less(problem: Problem, before: Prices, layers: list[Prices], limit: int) -> bool:
    """Whether the members' prices alone show that no pair's charge has risen by the limit, which spares a pass."""
    if problem.pool or problem.rules > problem.members:
        return False
    old, *new = map(price_lists.rounded_up, (before, *layers))
    rise = np.sum([layer.rule for layer in new], axis=0) - old.rule
    of_ends = sum(int(side.max(initial=0)) for side in np.split(rise, [problem.workers]))
    return of_ends + sum(layer.per_pair for layer in new) - old.per_pair < limit


def _owed(done: Round) -> Values:
    """For each pair, the units by which its floor is below its value cut towards zero. Empty if there are none."""
    if not done.is_floored:
        return NO_VALUES
    owed = pair_digits(done.problem, done.objective, ABOVE_ALL, done.exponent)
    owed -= done.costs.pair
    if done.problem.cells is not None:
        owed[done.problem.cells == ABSENT] = 0
    return owed if owed.any() else NO_VALUES


def _largest_unseen(done: Round, owed: Values) -> int:
    """No true cost is further than this from the one that the solver was given, in units of 10^finest."""
    places = done.exponent - done.objective.finest
    of_pairs: int = remainder_bound(done.objective, done.exponent) + big_integers.magnitude(owed) * 10**places
    of_loads = big_integers.add(done.loads, -big_integers.shifted(done.costs.load, places))
    return max(of_pairs, big_integers.magnitude(of_loads))


def _reduced(done: Round, prices: Prices) -> Values:
    """In the prices' unit."""
    charges = charges_of(done.problem, prices)
    costs = done.costs.pair * 10**-prices.exponent if prices.exponent else done.costs.pair
    return np.subtract(costs, charges, out=charges)


def _loads_with_prices(done: Round, prices: Prices, limit: int) -> Values:
    """Each true load cost plus its member's price, clipped. They still never decrease."""
    if not len(done.loads):
        return NO_VALUES
    own = prices.rule[: len(done.costs.load_first) - 1].repeat(np.diff(done.costs.load_first))
    places = done.exponent + prices.exponent - done.objective.finest
    net = big_integers.add(done.loads, big_integers.shifted(own, places))
    net = big_integers.holding(net, max(limit, big_integers.magnitude(net)))
    return big_integers.holding(np.minimum(np.maximum(net, -limit), limit), limit)


def _scaled_within(values: Values, places: int, limit: int) -> Values:
    """The values times 10^places, clipped to +-limit."""
    factor = min(10**places, limit)
    scaled: Values = values.clip(-(limit // factor + 1), limit // factor + 1)
    scaled *= factor
    return scaled.clip(-limit, limit, out=scaled)
