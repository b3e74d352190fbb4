from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from tests.service.support import call, encoded, loads, refusal

SIXES = [[2, 0, 1, 3, 0], [0, 4, 0, 0, 2], [3, 1, 2, 0, 0], [1, 1, 3, 0, 1], [0, 0, 0, 3, 3]]


def balanced_floats(n):
    matrix = np.random.default_rng(n).random((n, n))
    for _ in range(200):
        matrix = (matrix / matrix.sum(axis=0)).T
    return matrix


@pytest.mark.parametrize(
    ("matrix", "most_left"),
    [
        (SIXES, 0),
        ([[7]], 0),
        ([[0.1, 0.2], [0.2, 0.1]], 0),
        ([[1e300, 0], [0, 1e300]], 0),
        ([[0.5, 0.5], [0.5, 0.500000001]], Decimal("1e-9")),
        ([[0.3333] * 3, [0.3333] * 3, [0.3334] * 3], Decimal("0.0001")),
        (balanced_floats(12).round(5).tolist(), Decimal("0.0005")),
        (balanced_floats(30).tolist(), Decimal("1e-14")),
    ],
    ids=range(8),
)
def test_the_terms_add_up_to_the_matrix(matrix, most_left):
    answer, n = call("decompose", {"matrix": matrix}), len(matrix)
    rest = [[*map(Fraction, row)] for row in loads(encoded(matrix))]
    for term in answer["terms"]:
        assert term["weight"] > 0 and sorted(term["permutation"]) == [*range(n)]
        for row, column in enumerate(term["permutation"]):
            rest[row][column] -= Fraction(term["weight"])
    assert max(abs(cell) for row in rest for cell in row) == Fraction(answer["residual"]) <= most_left
    assert len(answer["terms"]) <= n * n - 2 * n + 2


def test_entries_with_more_digits_than_64_bits_hold_leave_a_tiny_residual():
    third = Decimal("0." + "3" * 25)
    rest = Decimal("0." + "6" * 24 + "7")
    assert call("decompose", {"matrix": [[third, rest], [rest, third]]})["residual"] < Decimal("1e-16")


def test_labels_and_the_draw():
    request = {"matrix": [[3, 1], [1, 3]], "workers": ["ana", "bo"], "tasks": ["attic", "garden"]}
    first = call("decompose", request)["terms"][0]
    assert first["assignments"] == [{"worker": "ana", "task": "attic"}, {"worker": "bo", "task": "garden"}]
    draws = [call("decompose", request | {"seed": seed})["draw"] for seed in range(400)]
    assert 70 < sum(draws) < 130
    assert draws[:20] == [
        call("decompose", {"matrix": [[0.75, 0.25], [0.25, 0.75]], "seed": s})["draw"] for s in range(20)
    ]


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        ({"matrix": []}, "/matrix", "square"),
        ({"matrix": [[1, 1]]}, "/matrix", "1 x 2"),
        ({"matrix": [[2, -1], [-1, 2]]}, "/matrix/0/1", "negative"),
        ({"matrix": [[1, None], [0, 1]]}, "/matrix/0/1", "Write 0"),
        ({"matrix": [[0]]}, "/matrix", "positive"),
        ({"matrix": [[1, 0, 0], [0, 1, 0], [0, 0, 1.01]]}, "/matrix/2", "Row 2 sums to 1.01"),
        ({"matrix": [[0.6, 0.4], [0.6, 0.4]]}, "/matrix", "Column 0 sums to 1.2"),
        ({"matrix": [[1]], "workers": ["a", "b"]}, "/workers", "2 workers"),
    ],
)
def test_a_refusal_names_the_place(request_, pointer, words):
    error = refusal("decompose", request_)["errors"][0]
    assert error["pointer"] == pointer and words in error["message"]


def test_too_many_terms_are_refused():
    assert refusal("decompose", {"matrix": SIXES}, max_answer_bytes=100)["setting"] == "MATCHPROOF_MAX_ANSWER_BYTES"
