"""Few rows are written by Python and many by kernels. Both must give the same text."""

import random
from decimal import Decimal

import numpy as np
import pytest

from service.answers import columns
from service.formats.json.writing import dumps, written_list, written_texts
from service.runtime.work import Work
from tests.service import generators
from tests.service.support import DEFAULTS, OPERATIONS, encoded, loads


@pytest.mark.parametrize("kind", [np.int64, object])
def test_numbers_keep_exactly_their_digits(kind):
    rng = random.Random(0)
    digits = [
        rng.choice([-1, 1]) * rng.getrandbits(rng.randint(0, 52)) * 10 ** rng.randint(0, 3) for _ in range(20_000)
    ]
    exponents = np.array([rng.choice([0, rng.randint(-45, 25), rng.randint(-450, 450)]) for _ in digits])
    few = dumps(written_list(np.array(digits, kind), exponents))
    assert written_texts(np.array(digits, kind), exponents, Work(DEFAULTS).budget).as_array(0, len(digits)) == few
    assert loads(few) == [Decimal(f"{whole}e{power}") for whole, power in zip(digits, exponents, strict=True)]


def test_both_writers_give_the_same_answers(monkeypatch):
    awkward = {"edges": [['a,"b"\\', "é\n"], [-5, "{}"], ["7", 8]], "workers": ['a,"b"\\', -5, 7, ""]}
    instances = [awkward, *(generators.worker_task(random.Random(s), k) for s in range(40) for k in generators.STYLES)]

    def answer(instance):
        with Work(DEFAULTS) as work:
            work.body = bytearray(encoded(instance))
            return OPERATIONS["solve"].run(work)

    expected = [*map(answer, instances)]
    monkeypatch.setattr(columns, "_FEW", 0)
    assert [*map(answer, instances)] == expected
