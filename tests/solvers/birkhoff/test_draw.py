import hashlib
from collections import Counter

import numpy as np
import pytest

from solvers.birkhoff.draw import draw


def test_draws_never_change():
    assert [draw([1, 2, 3, 4], seed) for seed in range(12)] == [3, 3, 3, 2, 2, 0, 1, 3, 0, 3, 0, 2]
    assert [draw([1] * 1000, seed) for seed in (0, 7, -7, 2**64)] == [689, 983, 404, 81]
    assert [draw([2**300 + 1, 2**300, 2**301], seed) for seed in range(8)] == [2, 2, 0, 2, 2, 0, 2, 0]


def test_a_client_can_replay_it():
    assert draw([1] * 256, -255) == hashlib.sha256(b"-ff:0").digest()[0]


def test_chances_follow_the_weights():
    counts = Counter(draw([5, 0, 3, 1], seed) for seed in range(9000))
    assert [counts[index] for index in range(4)] == pytest.approx([5000, 0, 3000, 1000], rel=0.08)


def test_the_scale_and_type_of_the_weights_do_not_matter():
    large = np.array([1, 2, 4]) * 2**60
    assert all(draw([1, 2, 4], seed) == draw([10, 20, 40], seed) == draw(large, seed) for seed in range(100))


def test_one_weight_wins_with_any_seed():
    assert draw([7], 10**5000) == 0
