from decimal import Decimal

import numpy as np
import pytest

from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals, join, split
from solvers.model.doubles import as_doubles, decimals_of_doubles, nearest_doubles
from solvers.model.problem import ABSENT

RNG = np.random.default_rng(0)


def parts_of(values):
    found = decimals_of_doubles(as_doubles(values), Stop())
    return list(zip(found.digits.tolist(), found.exponents.tolist() or [0] * len(values), strict=True))


def test_a_double_stands_for_the_decimal_that_python_prints():
    values = np.concatenate(
        [
            RNG.integers(0, 2**63 - 2**52, 20_000).view(np.float64),
            -RNG.random(2000),
            RNG.random(2000, np.float32),
            RNG.integers(0, 2**62, 2000) / 8,
            np.arange(200).view(np.float64),
            2.0 ** np.arange(-1074, 1024),
            [float(f"1e{power}") for power in range(-323, 309)],
        ]
    )
    assert parts_of(values) == [split(Decimal(repr(value))) for value in values.tolist()]


@pytest.mark.parametrize("odd_one", [0.25, 0.1 + 0.2, 1e15, 1e300, 5e-324])
def test_short_numbers_share_a_unit_unless_one_does_not_fit(odd_one):
    values = np.round(RNG.normal(size=5000), 2)
    values[1:4] = odd_one, np.nan, -np.inf
    expected = [Decimal(repr(value)) if np.isfinite(value) else None for value in values.tolist()]
    assert [None if digits == ABSENT else join(digits, power) for digits, power in parts_of(values)] == expected


def test_a_read_only_array_is_not_copied():
    values = np.frombuffer(RNG.bytes(80))
    assert np.shares_memory(as_doubles(values), values)


def test_a_decimal_is_read_as_the_nearest_double():
    wholes = (RNG.integers(-(10**18), 10**18, 5000) // 10 ** RNG.integers(0, 18, 5000)).tolist()
    numbers = [Decimal(f"{whole}e{power}") for whole, power in zip(wholes, RNG.integers(-340, 340, 5000), strict=True)]
    numbers += [Decimal(2**53 + 1), Decimal(2**53) + Decimal("1.0000000001"), Decimal(0), Decimal("1e23")]
    assert nearest_doubles(Decimals.of(numbers, Stop()), Stop()).tolist() == [float(number) for number in numbers]
