"""Arrays of exact decimals, and their conversion to integers at a chosen power of ten."""

import decimal
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.arrays import Indices, Values
from solvers.kernels.compiling import inlined, kernel
from solvers.kernels.indexing import unsigned
from solvers.kernels.products import high_product
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.problem import ABSENT

Number = int | Decimal
Exponents = NDArray[np.int16]

EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
"""Python's default context rounds to 28 digits, even in a negation. This one never rounds."""

DIGITS = 18
"""So many decimal digits always fit in 64 bits, below ABSENT."""

EXPONENT_RANGE = 1000
"""Every exponent is nearer to zero than this."""

CEILING = 2**60
"""The largest `cap`. Three numbers of this size add up to less than ABSENT."""

NO_EXPONENTS: Exponents = np.empty(0, np.int16)
_STORED_AT_ONCE = 1 << 13
_IN_CACHE = 1 << 9

# By the number of places to shift, up to DIGITS + 1. A longer shift gives the same floors as these.
_POWERS = [10**places for places in range(DIGITS + 2)]
_FACTORS = np.array([min(power, 10**DIGITS) for power in _POWERS], np.int64)
_MOST_TO_MULTIPLY = np.array([CEILING // power for power in _POWERS], np.int64)
_SHIFTS = np.array([power.bit_length() - 1 for power in _POWERS], np.int64)
_RECIPROCALS = np.array([(2 ** (63 + power.bit_length()) - 1) // power + 1 for power in _POWERS[1:]], np.uint64)


def split(number: Number) -> tuple[int, int]:
    """Digits and exponent. Whole numbers that fit keep exponent 0, and all others lose their trailing zeros."""
    if isinstance(number, int) and abs(number) < 10**DIGITS:
        return number, 0
    reduced = EXACT.normalize(number)
    exponent = int(reduced.as_tuple().exponent)
    if exponent >= 0 and reduced.adjusted() < DIGITS:
        return int(reduced), 0
    return int(reduced.scaleb(-exponent, EXACT)), exponent


def join(digits: int, exponent: int) -> Number:
    return Decimal(digits).scaleb(exponent, EXACT) if exponent else digits


def scaled(number: Number, exponent: int) -> int:
    """The number in units of 10^exponent, rounded down."""
    digits, own = split(number)
    factor: int = 10 ** abs(own - exponent)
    return digits * factor if own >= exponent else digits // factor


def negated(number: Number) -> Number:
    return -number if isinstance(number, int) else EXACT.minus(number)


def store(numbers: Sequence[Number | None], at: int, digits: Values, exponents: Exponents) -> dict[int, Number]:
    """Writes numbers from position `at` on, in the form of `Decimals`. Returns the rest of each that is too long."""
    rests: dict[int, Number] = {}
    parts = [(ABSENT, 0) if number is None else split(number) for number in numbers]
    for index, (whole, exponent) in enumerate(parts):
        if abs(whole) >= 10**DIGITS and numbers[index] is not None:
            excess = Decimal(whole).adjusted() + 1 - DIGITS
            leading, rest = divmod(whole, 10**excess)
            parts[index] = leading, exponent + excess
            rests[at + index] = join(rest - 10**excess if whole < 0 else rest, exponent)
    if parts:
        digits[at : at + len(parts)], exponents[at : at + len(parts)] = zip(*parts, strict=True)
    return rests


class Rest(NamedTuple):
    """What is left of some entries without their first DIGITS digits. Each has its entry's sign, and is not 0."""

    entries: Indices  # ascending
    numbers: "Decimals"

    def among(self, index: Indices) -> tuple[Indices, Indices]:
        """The places in the index that name one of the entries, and the places of those here."""
        own = self.entries.searchsorted(index.astype(np.int32, copy=False)).clip(max=len(self.entries) - 1)
        found = np.flatnonzero(self.entries[own] == index)
        return found.astype(np.int32), own[found].astype(np.int32)


def rest_of(rests: dict[int, Number], stop: Stop) -> Rest | None:
    """From what `store` returned, in order."""
    return Rest(np.array([*rests], np.int32), Decimals.of([*rests.values()], stop)) if rests else None


class Decimals:
    """Entry k is `digits[k] * 10^exponents[k]`, or missing if its digits are ABSENT.

    An entry with too many digits is rounded down there, and has a `rest`. `exponents` is empty if all are 0.
    Every entry is a multiple of 10^finest, and none is more than `largest` such units from zero.
    """

    __slots__ = ("digits", "exponents", "finest", "largest", "rest")

    def __init__(self, digits: Values, exponents: Exponents = NO_EXPONENTS, rest: Rest | None = None):
        self.digits, self.rest = digits, rest
        largest_at = np.zeros(2 * EXPONENT_RANGE if len(exponents) else 0, np.int64)
        largest = _survey(digits, exponents, largest_at)
        if largest >= 0 and rest is None:
            self.exponents, self.finest, self.largest = NO_EXPONENTS, 0, largest
            return
        tops = [(int(largest_at[at]), at - EXPONENT_RANGE) for at in largest_at.nonzero()[0].tolist()]
        tops.append((max(largest, 0), 0))
        further, finest = (rest.numbers.largest, rest.numbers.finest) if rest else (0, 0)
        self.exponents = exponents
        self.finest = min([finest, *(exponent for _, exponent in tops)])
        self.largest = max(top * 10 ** (exponent - self.finest) for top, exponent in tops)
        self.largest += further * 10 ** (finest - self.finest)

    @classmethod
    def of(cls, numbers: Sequence[Number | None], stop: Stop) -> Self:
        digits, exponents = np.empty(len(numbers), np.int64), np.empty(len(numbers), np.int16)
        rests: dict[int, Number] = {}
        for start in range(0, len(numbers), _STORED_AT_ONCE):
            stop.check()
            rests |= store(numbers[start : start + _STORED_AT_ONCE], start, digits, exponents)
        return cls(digits, exponents, rest_of(rests, stop))

    def __len__(self) -> int:
        return len(self.digits)

    def take(self, index: Indices) -> "Decimals":
        exponents, rest = self.exponents[index] if len(self.exponents) else NO_EXPONENTS, None
        if self.rest is not None:
            found, own = self.rest.among(index)
            rest = Rest(found, self.rest.numbers.take(own)) if len(found) else None
        return Decimals(self.digits[index], exponents, rest)

    def followed_by(self, other: "Decimals") -> "Decimals":
        parts, exponents, rest = (self, other), NO_EXPONENTS, self.rest
        if len(self.exponents) or len(other.exponents):
            exponents = np.concatenate([p.exponents if len(p.exponents) else np.zeros(len(p), np.int16) for p in parts])
        if other.rest is not None:
            entries, numbers = other.rest.entries + np.int32(len(self)), other.rest.numbers
            if rest is not None:
                entries, numbers = np.append(rest.entries, entries), rest.numbers.followed_by(numbers)
            rest = Rest(entries, numbers)
        return Decimals(np.append(self.digits, other.digits), exponents, rest)

    def negate(self) -> None:
        """In place, since a copy of a large matrix would double the memory of its request."""
        _negate(self.digits)
        if self.rest is not None:
            self.digits[self.rest.entries] -= 1  # the negative of a floor is a ceiling
            self.rest.numbers.negate()

    def leading_digits(self) -> Values:
        """As `digits`, but cut towards zero: so an entry is these and its rest together."""
        if self.rest is None:
            return self.digits
        digits = self.digits.copy()
        digits[self.rest.entries] += digits[self.rest.entries] < 0
        return digits

    def exact(self, index: Indices, exponent: int) -> Values:
        """Some entries, in units of 10^exponent. The exponent is at most `finest`."""
        if not len(self.exponents):
            return big_integers.shifted(self.digits[index], -exponent)
        places = self.exponents[index].astype(np.int64) - exponent
        powers = big_integers.array([10**k for k in range(int(places.max(initial=0)) + 1)])
        largest, digits = max(self.largest * 10 ** (self.finest - exponent), int(powers[-1])), self.digits[index]
        values = big_integers.holding(digits, largest) * big_integers.holding(powers, largest)[places]
        if self.rest is not None:
            found, own = self.rest.among(index)
            values[found] += np.where(digits[found] < 0, powers[places[found]], 0).astype(values.dtype)
            values[found] += self.rest.numbers.exact(own, exponent).astype(values.dtype)
        return values

    def floor(self, exponent: int, cap: int, start: int = 0, end: int | None = None) -> Values:
        """A run of entries in units of 10^exponent, rounded down and clipped to +-cap. It may share memory."""
        digits = self.digits[start:end]
        if not exponent and not len(self.exponents) and self.largest < cap:
            return digits
        floors = np.empty(len(digits), np.int64)
        self.write_floor(exponent, cap, start, floors)
        return floors

    def write_floor(self, exponent: int, cap: int, start: int, floors: Values) -> None:
        end = start + len(floors)
        _floor(self.digits[start:end], self.exponents[start:end], exponent, cap, floors)


@kernel
def _survey(digits: Values, exponents: Exponents, largest_at: Values) -> int:
    """The largest absolute entry if all exponents are 0. Otherwise -1, with the largest digits at each exponent."""
    mixed = 0
    for index in range(len(exponents)):
        mixed |= exponents[index]
    largest = 0
    if not mixed:
        for index in range(len(digits)):
            largest = max(largest, 0 if digits[index] == ABSENT else abs(digits[index]))
        return largest
    for index in range(len(digits)):
        at = exponents[index] + EXPONENT_RANGE
        if digits[index] != ABSENT and abs(digits[index]) > largest_at[at]:
            largest_at[at] = abs(digits[index])
    return -1


@kernel
def _negate(digits: Values) -> None:
    for index in range(len(digits)):
        digits[index] = ABSENT if digits[index] == ABSENT else -digits[index]


@kernel
def _floor(digits: Values, exponents: Exponents, exponent: int, cap: int, floors: Values) -> None:
    """Clipping has a loop of its own, which compiles to vector instructions."""
    for start in range(0, len(digits), _IN_CACHE):
        wholes, own, values = digits[start : start + _IN_CACHE], exponents[start:], floors[start:]
        for index in range(len(wholes)):
            places = exponent - (own[index] if len(exponents) else 0)
            if 0 < places <= DIGITS:
                values[index] = _divided(wholes[index], places)
            else:
                values[index] = wholes[index] >> 63 if places > 0 else _multiplied(wholes[index], -places)
        for index in range(len(wholes)):
            values[index] = ABSENT if wholes[index] == ABSENT else max(-cap, min(cap, values[index]))


@inlined
def _divided(whole: int, places: int) -> int:
    """Rounds down. A product with a reciprocal is exact, and far quicker (Granlund and Montgomery, 1994)."""
    sign = whole >> 63
    return int((high_product(whole ^ sign, _RECIPROCALS[places - 1]) >> _SHIFTS[places]) ^ sign)


@inlined
def _multiplied(whole: int, places: int) -> int:
    """Anything beyond CEILING becomes that."""
    at = unsigned(min(places, DIGITS + 1))
    if abs(whole) > _MOST_TO_MULTIPLY[at]:
        return CEILING if whole > 0 else -CEILING
    return int(whole * _FACTORS[at])
