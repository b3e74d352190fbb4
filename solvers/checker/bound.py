"""The one formula: from any prices, a cost that no valid plan can go below.

    bound = sum over rules of  min(price x count + load costs)  for a count in the rule's range
          + sum over pairs of  min(reduced value x uses)        for uses in the pair's range

The result is exact. A pair that is not pinned adds nothing unless its reduced value is negative, so `screen` first
clears the pairs that certainly are not. The few that remain are added in integers of any length.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.checker import odd_sets
from solvers.checker.screen import Charges, cheaper_than
from solvers.kernels.arrays import NO_VALUES, NONE, Indices, Values
from solvers.kernels.compiling import kernel
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Number, join, scaled, split
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.solution import Prices


class Squares(NamedTuple):
    """Each of these members has a further load cost: the price times the square of its count."""

    members: range
    price: Number  # above 0


def lower_bound(
    problem: Problem, objective: Objective, prices: Prices, size: int | None, stop: Stop, squares: Squares | None = None
) -> Number | None:
    """The bound for plans of that size, or of any size if it is None. None if the prices bound nothing."""
    if len(prices.rule) != problem.rules or (size is None and prices.per_pair):
        return None
    if prices.odd_sets is not None and not odd_sets.are_nested(problem, prices.odd_sets):
        return None
    exponent = min(prices.exponent, objective.finest, split(squares.price)[1] if squares else 0)
    places = prices.exponent - exponent
    price = big_integers.shifted(prices.rule, places)
    of_squares = 0
    if squares is not None:
        problem, of_squares = _at_best_counts(problem, objective, price, squares, exponent)
    rules = _rule_terms(problem, objective, price, exponent)
    if rules is None:
        return None
    others = prices.per_pair * (size or 0)
    if prices.odd_sets is not None:
        others += big_integers.dot(np.minimum(prices.odd_sets.price, 0), odd_sets.sizes_of(prices.odd_sets) // 2)
    is_clear = _clears_all_pairs(problem, objective, prices)
    pairs = 0 if is_clear else _PairTerms(problem, objective, prices, exponent, stop).total()
    return join(rules + of_squares + others * 10**places + pairs, exponent)


def reduced_values(problem: Problem, objective: Objective, prices: Prices, stop: Stop) -> Callable[[Indices], Values]:
    """Gives pairs' values less their prices, in units of the finer of the objective's and the prices' exponents."""
    return _PairTerms(problem, objective, prices, min(prices.exponent, objective.finest), stop).reduced


def _rule_terms(problem: Problem, objective: Objective, price: Values, exponent: int) -> int | None:
    """A unit of count that costs less than nothing is taken up to the rule's high, and any other up to its low."""
    low, high, total = problem.low, problem.high, 0
    if objective.loads is not None:
        worker, amount, start, length = objective.load_steps(exponent)
        net = big_integers.add(amount, price[worker])
        counts = np.where(net < 0, high[worker], low[worker])
        if ((counts == UNLIMITED) & (length == UNLIMITED)).any():
            return None
        total = big_integers.dot(net, np.clip(counts - start, 0, length))
        price = price.copy()
        price[worker] = 0
    if not price.dtype.hasobject:
        dearest, most, wrapped = _sum_at_limits(price, low, high)
        if most < UNLIMITED and dearest * most * len(price) < 2**63:
            return total + wrapped
    counts = np.where(price < 0, high, low)
    return None if big_integers.magnitude(counts) == UNLIMITED else total + big_integers.dot(price, counts)


def _at_best_counts(
    problem: Problem, objective: Objective, price: Values, squares: Squares, exponent: int
) -> tuple[Problem, int]:
    """The problem with those members' ranges closed in on their best counts, and what the squares of these cost.

    The assignment after k others costs its price, its load cost and (2k + 1) squares. That rises with k, so the best
    count is the number of assignments that cost less than nothing, brought within the range.
    """
    side, per_square = slice(squares.members.start, squares.members.stop), scaled(squares.price, exponent)

    def worth_taking(net: Values) -> Values:
        net = big_integers.holding(net, big_integers.magnitude(net) + 2 * per_square)
        return np.minimum(np.maximum(-((net + per_square) // (2 * per_square)), 0), UNLIMITED - 1).astype(np.int64)

    best = worth_taking(price)
    if objective.loads is not None:
        member, amount, start, length = objective.load_steps(exponent)
        best[member] = 0
        np.add.at(best, member, np.clip(worth_taking(big_integers.add(amount, price[member])) - start, 0, length))
    low, high = problem.low.copy(), problem.high.copy()
    low[side] = high[side] = best[side].clip(low[side], high[side])
    return replace(problem, low=low, high=high), per_square * big_integers.dot(low[side], low[side])


def _clears_all_pairs(problem: Problem, objective: Objective, prices: Prices) -> bool:
    """Whether the pairs add nothing, because all have one value and the dearest two ends are charged no more.

    That is the usual proof of a size, and it needs no pass over the pairs.
    """
    has_one_value = objective.costs is None and objective.priorities is None and not len(objective.exempt)
    is_plain = problem.pinned is None and problem.rules == problem.members
    if prices.exponent or prices.rule.dtype.hasobject or not (has_one_value and is_plain):
        return False
    if not problem.pool:
        return sum(_highest_of_each_side(prices.rule, problem.workers), prices.per_pair) <= objective.surcharge
    if (sets := prices.odd_sets) is None or len(sets.price) != 1:
        return False
    dearest, outside = int(prices.rule.max(initial=0)), prices.rule[sets.set_of_node == NONE]
    other_end = max(dearest + int(sets.price[0]), int(outside.max(initial=-UNLIMITED)))  # within the set, or not
    return dearest + other_end + prices.per_pair <= objective.surcharge


class _PairTerms:
    def __init__(self, problem: Problem, objective: Objective, prices: Prices, exponent: int, stop: Stop) -> None:
        self._problem, self._objective, self._prices = problem, objective, prices
        self._exponent, self._stop = exponent, stop
        self._set_charges = _set_charges(problem, prices, stop)

    def total(self) -> int:
        problem, prices, total = self._problem, self._prices, 0
        charges = Charges(prices.rule[: problem.members], prices.per_pair, self._set_charges, prices.exponent)
        for pairs in cheaper_than(problem, self._objective, charges, self._stop):
            gains = np.minimum(self.reduced(pairs), 0)
            total += big_integers.total(gains) if problem.most is None else big_integers.dot(gains, problem.most[pairs])
        if problem.pinned is not None:
            total += big_integers.total(np.maximum(self.reduced(problem.pinned), 0))
        return total

    def reduced(self, pairs: Indices) -> Values:
        left, right = ends(self._problem, pairs)
        charged = big_integers.add(
            big_integers.add(self._prices.rule[left], self._prices.rule[right]), self._prices.per_pair
        )
        if len(self._set_charges):
            charged = big_integers.add(charged, self._set_charges[pairs])
        values = self._objective.values(self._problem, pairs, self._exponent)
        return big_integers.add(values, -big_integers.shifted(charged, self._prices.exponent - self._exponent))


def _set_charges(problem: Problem, prices: Prices, stop: Stop) -> Values:
    """For each pair, the prices of the groups or odd sets that count it. Empty if there are none."""
    if prices.odd_sets is not None:
        return odd_sets.charges_of(problem, prices.odd_sets, stop)
    if problem.rules == problem.members:
        return NO_VALUES
    price = prices.rule[problem.members :]
    price = big_integers.holding(price, big_integers.total(abs(price)))
    charges = np.zeros(problem.pairs, price.dtype)
    sizes = np.diff(problem.groups.first)
    priced = price != 0
    np.add.at(charges, problem.groups.pair[np.repeat(priced, sizes)], np.repeat(price[priced], sizes[priced]))
    return charges


@kernel
def _sum_at_limits(price: Values, low: Values, high: Values) -> tuple[int, int, int]:
    """Bounds on the sizes of the prices and of the counts; and the sum of their products, unless it overflows."""
    dearest = most = total = 0
    for rule in range(len(price)):
        count = low[rule] + ((high[rule] - low[rule]) & (price[rule] >> 63))
        dearest, most, total = dearest | abs(price[rule]), most | abs(count), total + price[rule] * count
    return dearest, most, total


@kernel
def _highest_of_each_side(price: Values, workers: int) -> tuple[int, int]:
    of_workers = of_tasks = -UNLIMITED
    for rule in range(workers):
        of_workers = max(of_workers, price[rule])
    for rule in range(workers, len(price)):
        of_tasks = max(of_tasks, price[rule])
    return of_workers, of_tasks
