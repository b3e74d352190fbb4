"""Exact arithmetic on whole columns of an instance's numbers."""

from collections.abc import Sequence

import numpy as np

from solvers.kernels.arrays import Flags, Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import CEILING, DIGITS, Decimals, Number, join, scaled, split
from solvers.model.problem import ABSENT


def in_steps(numbers: Sequence[Number], exponent: int) -> Values:
    if not exponent and set(map(type, numbers)) <= {int}:
        return big_integers.array(numbers)  # type: ignore[arg-type]
    return big_integers.array([scaled(number, exponent) for number in numbers])


def finest_of(numbers: Sequence[Number]) -> int:
    """The largest exponent, up to 0, in whose steps all are whole."""
    return min([0, *(split(number)[1] for number in numbers if type(number) is not int)])


def narrowed(values: Values) -> Values:
    """In 64 bits, if they fit."""
    return big_integers.holding(values, big_integers.magnitude(values)) if values.dtype.hasobject else values


def beyond(numbers: Decimals, limit: Number, sign: int) -> Flags:
    """Which entries lie above the limit, or with a sign of -1 below it. A missing one does neither."""
    digits, exponent = split(limit)
    exponent += len(str(abs(digits))) - DIGITS + 1  # floors of this precision settle nearly all
    floors, mark = numbers.floor(exponent, CEILING), scaled(limit, exponent)
    is_beyond: Flags = (floors > mark if sign > 0 else floors < mark) & (numbers.digits != ABSENT)
    if len(near := (floors == mark).nonzero()[0].astype(np.int32)):
        finest = min(numbers.finest, split(limit)[1])
        exact, mark = numbers.exact(near, finest), scaled(limit, finest)
        is_beyond[near] = exact > mark if sign > 0 else exact < mark
    return is_beyond


def products(numbers: Decimals, factors: Decimals, factor_of: Indices, stop: Stop) -> Decimals:
    """Each entry times the factor that `factor_of` names for it. Missing ones stay so."""
    is_missing = numbers.digits == ABSENT
    digits, times = np.where(is_missing, 0, numbers.digits), factors.digits[factor_of]
    exponents = np.zeros(len(digits), np.int16)
    exponents += numbers.exponents if len(numbers.exponents) else 0
    exponents += factors.exponents[factor_of] if len(factors.exponents) else 0
    is_long = abs(digits.astype(np.float64) * times) > 0.9 * 10**DIGITS
    if factors.rest is not None:
        is_long[factors.rest.among(factor_of)[0]] = True
    if numbers.rest is not None:
        is_long[numbers.rest.entries] = True
    long, unit = np.flatnonzero(is_long & ~is_missing).astype(np.int32), numbers.finest + factors.finest
    wholes = numbers.exact(long, numbers.finest).tolist(), factors.exact(factor_of[long], factors.finest).tolist()
    exact = Decimals.of([join(one * other, unit) for one, other in zip(*wholes, strict=True)], stop)
    digits *= times
    digits[long], exponents[long] = exact.digits, exact.exponents if len(exact.exponents) else 0
    digits[is_missing] = ABSENT
    return Decimals(digits, exponents, exact.rest and exact.rest._replace(entries=long[exact.rest.entries]))
