from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import CEILING, Decimals
from solvers.model.problem import ABSENT

SEEDED = settings(derandomize=True, deadline=None, max_examples=200, database=None)
INTEGERS = st.integers(-9, 9) | st.integers(-(2**64), 2**64) | st.sampled_from([2**63 - 1, -(2**63), 10**18, ABSENT])
DIGITS = INTEGERS | st.integers(-(10**60), 10**60) | st.sampled_from([10**40 + 1, 1 - 10**40])
NUMBERS = INTEGERS | st.builds(lambda digits, power: Decimal(f"{digits}e{power}"), DIGITS, st.integers(-30, 30))


@SEEDED
@given(st.lists(NUMBERS, min_size=1), st.booleans())
@example([Decimal("100000000000000000.9"), 5], True)
def test_numbers_come_back_exactly(numbers, negate):
    stored = Decimals.of(numbers, Stop())
    stored = stored.followed_by(stored).take(np.arange(len(numbers), 2 * len(numbers), dtype=np.int32))
    if negate:
        stored.negate()
    units = stored.exact(np.arange(len(numbers), dtype=np.int32), stored.finest).tolist()
    assert [unit * Fraction(10) ** stored.finest for unit in units] == [Fraction(n) * (-1) ** negate for n in numbers]
    assert stored.largest >= max(map(abs, units))


@SEEDED
@given(st.lists(NUMBERS | st.none()), st.integers(-35, 35), st.sampled_from([1000, CEILING]))
def test_floors_round_down_and_clip(numbers, exponent, cap):
    stored = Decimals.of(numbers, Stop())
    for at, (number, found) in enumerate(zip(numbers, stored.floor(exponent, cap).tolist(), strict=True)):
        expected = ABSENT if number is None else max(-cap, min(cap, floor(Fraction(number) / Fraction(10) ** exponent)))
        assert found == expected or (
            stored.rest and at in stored.rest.entries and 0 < expected - found <= abs(expected) // 10**17 + 1
        )


@SEEDED
@given(st.lists(st.tuples(INTEGERS, INTEGERS)), st.integers(-25, 25))
def test_wide_arithmetic_never_overflows(pairs, places):
    left, right = big_integers.array([a for a, _ in pairs]), big_integers.array([b for _, b in pairs])
    assert big_integers.add(left, right).tolist() == [a + b for a, b in pairs]
    assert big_integers.dot(left, right) == sum(a * b for a, b in pairs)
    assert big_integers.total(left) == sum(a for a, _ in pairs)
    assert big_integers.shifted(left, places).tolist() == [ceil(a * Fraction(10) ** places) for a, _ in pairs]
