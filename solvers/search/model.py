"""What the search needs to know of a programme: which rules can bind, and what a plan costs exactly."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Flags, Indices, Values
from solvers.model import big_integers
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.programme import Programme
from solvers.model.rows import Rows
from solvers.model.rules import SideRules
from solvers.model.trees import RuleNumbers
from solvers.search.arrays import sums_by_row

_NARROW = 2**55
"""Compiled code takes only rules whose numbers add up to less. The checker's own limit is higher."""


class Candidate(NamedTuple):
    cost: int  # in the programme's units
    values: Values  # by variable


class Held(NamedTuple):
    """A rule of the search's own: the sum of these variables, times the sign, is at most so much."""

    terms: Indices
    sign: int
    most: int


class Model:
    def __init__(self, problem: Problem, programme: Programme, enabled: Flags | None = None) -> None:
        """Only the enabled rules are to be kept."""
        self.problem, self.programme, self.numbers = problem, programme, RuleNumbers.of(problem)
        self.decisions, rows = programme.decisions, programme.rows
        if enabled is not None:
            rows = rows._replace(
                low=np.where(enabled, rows.low, -UNLIMITED), high=np.where(enabled, rows.high, UNLIMITED)
            )
        self.rule_of_entry = rows.rule_of_entry()
        self.has_low, self.has_high = rows.low != -UNLIMITED, rows.high != UNLIMITED
        self.is_endless: Flags = programme.upper == UNLIMITED
        self.lower, self.upper = programme.lower, np.where(self.is_endless, programme.lower, programme.upper)
        self.rows, spans = _in_a_safe_type(rows, self.upper, self.has_low, self.has_high)

        slacks = (rows.variable >= self.decisions).nonzero()[0]  # they come in the order of their numbers
        self.slack_rule, self.slack_weight = self.rule_of_entry[slacks], self.rows.weight[slacks]
        reach = (spans[self.slack_rule] // abs(self.slack_weight) + 1) * self.is_endless[self.decisions :]
        self._farthest = np.concatenate((self.upper[: self.decisions], self.upper[self.decisions :] + reach))
        self.upper[self.decisions :] += np.minimum(reach, _NARROW).astype(np.int64)
        self.is_narrow: Flags = spans < _NARROW // 4
        self.least, self.most = self._reach_of_totals()
        self.binds = self._binding()
        self.held: Sequence[Held] = ()

    def with_costs(self, cost: Values, unit: int, held: Sequence[Held] = ()) -> "Model":
        """No indicator may gain by them that did not before."""
        other = copy.copy(self)
        other.programme = self.programme._replace(cost=big_integers.array(cost.tolist()), unit=unit)
        other.held = tuple(held)
        return other

    def priced_exactly(self, uses: Values) -> Candidate | None:
        """The plan with these uses of the pairs, if it keeps the rules."""
        values = self.values_for(uses)
        if self.breaches(values).any() or any(self.breaches_of_held(values)):
            return None
        return Candidate(big_integers.dot(self.programme.cost, values), values)

    def values_for(self, uses: Values) -> Values:
        sets = (self.problem.side or SideRules()).indicators
        return self.with_slacks(np.concatenate((uses, sums_by_row(sets.first, uses[sets.pair]) > 0)))

    def with_slacks(self, decisions: Values) -> Values:
        values = np.concatenate((decisions, self.lower[self.decisions :]))
        if len(self.slack_rule):
            totals = self.totals(values)
            values = values.astype(totals.dtype)
            values[self.decisions :] += self._slacks_needed(totals)
        return values

    def breaches(self, values: Values) -> Values:
        """By rule: 1 if its total is too low, -1 if it is too high, and otherwise 0."""
        totals = self.totals(values)
        is_short, is_over = self.has_low & (totals < self.rows.low), self.has_high & (totals > self.rows.high)
        breaches: Values = (is_short.astype(np.int64) - is_over) * self.binds
        return breaches

    def breaches_of_held(self, values: Values) -> list[int]:
        return [-sign * (sign * int(values[terms].sum()) > most) for terms, sign, most in self.held]

    def totals(self, values: Values) -> Values:
        return sums_by_row(self.rows.first, self.rows.weight * values[self.rows.variable])

    def cost_range(self, cost: Values | None = None) -> tuple[int, int]:
        """No plan costs less, or more."""
        cost = self.programme.cost if cost is None else cost
        cheap, dear = np.where(cost < 0, self._farthest, self.lower), np.where(cost < 0, self.lower, self._farthest)
        return big_integers.dot(cost, cheap), big_integers.dot(cost, dear)

    def _slacks_needed(self, totals: Values) -> Values:
        """A rule's later slacks are cheaper, and are filled first. Those of a soft rule never both are."""
        rule, weight, rows = self.slack_rule, self.slack_weight, self.rows
        need = np.where(weight > 0, rows.low[rule] - totals[rule], totals[rule] - rows.high[rule])
        is_endless, spans = self.is_endless[self.decisions :], (self.upper - self.lower)[self.decisions :]
        filled = np.where(is_endless, 0, spans).cumsum()
        later = filled[rule.searchsorted(rule, "right") - 1] - filled
        needed = np.maximum(-((later - need) // abs(weight)), 0)
        values: Values = np.where(is_endless, needed, np.minimum(needed, spans))
        return values

    def _reach_of_totals(self) -> tuple[Values, Values]:
        rows = self.rows
        ends = rows.weight * self.lower[rows.variable], rows.weight * self._farthest[rows.variable]
        return sums_by_row(rows.first, np.minimum(*ends)), sums_by_row(rows.first, np.maximum(*ends))

    def _binding(self) -> Flags:
        """A slack's rule does, since it is what makes the slack cost."""
        rows, numbers, problem = self.rows, self.numbers, self.problem
        low_binds, high_binds = self.has_low & (self.least < rows.low), self.has_high & (self.most > rows.high)
        binds: Flags = low_binds | high_binds
        binds[self.slack_rule] = True
        is_fixed = rows.low == rows.high
        is_fixed[self.slack_rule] = False
        for members in (slice(problem.workers), slice(problem.workers, problem.members)):
            if is_fixed[numbers.size] and is_fixed[members].all() and rows.low[members].sum() == rows.low[numbers.size]:
                binds[numbers.size] = False
        if numbers.at_least_one < numbers.at_most_all:
            binds[numbers.at_least_one : numbers.at_most_all] &= self._gains_by_moving(1, low_binds, high_binds)
            binds[numbers.at_most_all : numbers.link] &= self._gains_by_moving(-1, high_binds, low_binds)
        return binds

    def _gains_by_moving(self, sign: int, eased_if_positive: Flags, eased_if_negative: Flags) -> Flags:
        """By indicator. One that gains nothing by straying that way from its true value needs no rule against it."""
        rows, end = self.rows, self.rows.first[self.numbers.at_least_one]
        rule = self.rule_of_entry[:end]
        eases = np.where(rows.weight[:end] > 0, eased_if_positive[rule], eased_if_negative[rule])
        gains: Flags = sign * self.programme.cost < 0
        gains[rows.variable[:end][eases]] = True
        return gains[self.problem.pairs : self.decisions]


def _in_a_safe_type(rows: Rows, upper: Values, has_low: Flags, has_high: Flags) -> tuple[Rows, Values]:
    """With weights in which no sum of totals overflows; and for each rule a number beyond its total and its ends."""
    ends = big_integers.add(abs(rows.low) * has_low, abs(rows.high) * has_high)
    largest = 8 * (big_integers.dot(abs(rows.weight), upper[rows.variable] + 1) + big_integers.total(ends))
    weight = big_integers.holding(rows.weight, largest)
    spans = sums_by_row(rows.first, abs(weight) * (upper[rows.variable] + 1)) + ends
    if weight.dtype.hasobject:
        rows = rows._replace(low=rows.low.astype(object), high=rows.high.astype(object))
    return rows._replace(weight=weight), spans
