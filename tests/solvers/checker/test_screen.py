import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from solvers.checker.screen import Charges, cheaper_than
from solvers.kernels.arrays import NO_VALUES
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from tests.solvers.rounds.test_matrix_threshold import instance
from tests.solvers.support import make_problem

PAIRS = [(worker, task) for worker in range(4) for task in range(4)]


@pytest.mark.parametrize("seed", range(150))
def test_it_misses_no_pair_and_is_sure_of_no_wrong_one(seed):
    rng = random.Random(seed)
    digits, spread = rng.choice([1, 17, 18, 30]), rng.choice([0, 2, 25])

    def number():
        return Decimal(f"{rng.randint(-(10**digits), 10**digits)}e{rng.randint(-spread, spread)}")

    costs, rewards = [number() for _ in PAIRS], [number() if seed % 3 == 1 else 0 for _ in range(8)]
    surcharge, exempt = number() if seed % 4 == 1 else 0, np.array([1, 6], np.int32)
    priorities = Decimals.of(rewards, Stop()) if any(rewards) else None
    objective = Objective(Decimals.of(costs, Stop()), priorities, surcharge, exempt)
    values = [
        Fraction(cost) - Fraction(rewards[w]) - Fraction(rewards[4 + t]) + Fraction(surcharge) * (at not in exempt)
        for at, (cost, (w, t)) in enumerate(zip(costs, PAIRS, strict=True))
    ]
    exponent = rng.randint(-spread, spread)
    unit = Fraction(10) ** exponent
    prices = [values[5 * w] // unit + rng.randint(-1, 1) for w in range(4)] + [0, 0, 1, -1]  # many are near a tie
    charges = Charges(big_integers.array(prices), 1, NO_VALUES, exponent)
    cheaper = {at for at, (w, t) in enumerate(PAIRS) if values[at] < (prices[w] + prices[4 + t] + 1) * unit}

    def found(is_sure):
        pieces = cheaper_than(make_problem(4, 4, PAIRS), objective, charges, Stop(), is_sure)
        return [pair for piece in pieces for pair in piece.tolist()]

    assert set(found(True)) <= cheaper <= set(found(False))
    assert len(set(found(False))) == len(found(False))


@pytest.mark.parametrize("seed", range(150))
def test_a_matrix_loses_no_cell_that_is_a_hair_below_its_charge(seed):
    rng = random.Random(seed)
    exponent, digits = rng.choice([-60, -24, -18, 0, 45]), rng.choice([3, 17, 22, 33])
    prices = [rng.randint(-(10**digits), 10**digits) for _ in range(71)]
    cut = max(digits - rng.choice([5, 17]), 0)
    wholes = [(prices[0] + price + 7) // 10**cut + 10**9 for price in prices[1:]]
    wholes[near := rng.randrange(70)] -= 10**9 - rng.randint(0, 1)
    prices[1 + near] = wholes[near] * 10**cut - prices[0] - 7 + (lack := rng.randint(-1, 1))
    problem, objective = instance([Decimal(f"{whole}e{exponent + cut}") for whole in wholes], (1, 70))
    charges = Charges(big_integers.array(prices), 7, NO_VALUES, exponent)
    found = {pair for piece in cheaper_than(problem, objective, charges, Stop()) for pair in piece.tolist()}
    assert {near} >= found >= ({near} if lack > 0 else set())
