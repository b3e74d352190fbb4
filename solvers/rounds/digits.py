"""An objective read a few decimal places at a time, from the top. Numbers are cut towards zero, so small ones wait."""

import numpy as np

from solvers.kernels.arrays import Values
from solvers.kernels.compiling import kernel
from solvers.model.decimals import DIGITS, EXPONENT_RANGE, Decimals, Exponents, Number, split
from solvers.model.objective import Objective
from solvers.model.problem import ABSENT, Problem
from solvers.rounds.charges import add_at_ends

ABOVE_ALL = EXPONENT_RANGE
"""No number has a digit in this place or a higher one."""

_POWERS = 10 ** np.arange(DIGITS + 1, dtype=np.int64)


def pair_digits(problem: Problem, objective: Objective, high: int, low: int) -> Values:
    """What the places from 10^low up to 10^high, exclusive, add to each pair's value. The sums must fit 64 bits."""
    costs, priorities = objective.costs, objective.priorities
    values = np.zeros(problem.pairs, np.int64) if costs is None else _digits_of(costs, high, low)
    if priorities is not None:
        add_at_ends(problem, -_digits_of(priorities, high, low), values)
    if surcharge := _cut(objective.surcharge, high, low):
        values += surcharge
        values[objective.exempt] -= surcharge
    return values


def remainder_bound(objective: Objective, high: int) -> int:
    """The places below 10^high add no more than this to a pair's value or take from it, in units of 10^finest."""
    finest = objective.finest
    of_priorities = 2 * _remainder_bound(objective.priorities, high, finest)
    return (
        _remainder_bound(objective.costs, high, finest) + of_priorities + abs(_cut(objective.surcharge, high, finest))
    )


def _cut(number: Number, high: int, low: int) -> int:
    digits, exponent = split(number)
    if exponent >= high:
        return 0
    rest: int = abs(digits) % 10 ** (high - exponent)
    cut: int = rest * 10 ** (exponent - low) if exponent >= low else rest // 10 ** (low - exponent)
    return cut if digits >= 0 else -cut


def _digits_of(numbers: Decimals, high: int, low: int) -> Values:
    values = np.empty(len(numbers), np.int64)
    _write_digits(numbers.leading_digits(), numbers.exponents, high, low, values)
    if numbers.rest is not None:
        values[numbers.rest.entries] += _digits_of(numbers.rest.numbers, high, low)
    return values


def _remainder_bound(numbers: Decimals | None, high: int, unit: int) -> int:
    if numbers is None or high <= numbers.finest:
        return 0
    top = _top_place(numbers.leading_digits(), numbers.exponents, high)
    return max(
        10 ** (top - unit) if top > unit else 0,
        _remainder_bound(numbers.rest.numbers if numbers.rest else None, high, unit),
    )


@kernel
def _write_digits(digits: Values, exponents: Exponents, high: int, low: int, values: Values) -> None:
    for index in range(len(digits)):
        exponent = exponents[index] if len(exponents) else 0
        rest = 0 if digits[index] == ABSENT or exponent >= high else abs(digits[index])
        if 0 < high - exponent <= DIGITS:
            rest %= _POWERS[high - exponent]
        if exponent >= low:
            rest *= _POWERS[min(exponent - low, DIGITS)]
        else:
            rest = rest // _POWERS[low - exponent] if low - exponent <= DIGITS else 0
        values[index] = rest if digits[index] >= 0 else -rest


@kernel
def _top_place(digits: Values, exponents: Exponents, high: int) -> int:
    """The least k such that, without its places from 10^high up, each number is nearer to zero than 10^k."""
    top = -ABOVE_ALL
    for index in range(len(digits)):
        exponent = exponents[index] if len(exponents) else 0
        if digits[index] == ABSENT or exponent >= high:
            continue
        rest = abs(digits[index])
        if high - exponent <= DIGITS:
            rest %= _POWERS[high - exponent]
        places = max(top - exponent, 0)
        while places <= DIGITS and rest >= _POWERS[places]:
            places += 1
            top = exponent + places
        if top == high:
            break
    return top
