import random

import pytest

from service.operations import solve
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.runtime.work import Work
from tests.service.formats.json.test_differential import DAMAGE, NUMBERS, spaced
from tests.service.support import DEFAULTS


def body_for(rng):
    bare = [number for number in NUMBERS if '"' not in number]
    cells = rng.choice([bare, bare[:12], ["1", "2", "7", "null"], ["3", "5", "99999"], [*map(str, range(-50, 900))]])
    columns = rng.choice([1, 2, 5, 130])
    costs = spaced(rng, [f"[{','.join(rng.choices(cells, k=columns))}]" for _ in range(rng.randint(1, 5))])
    fields = [
        f'"costs":{costs}',
        *(f'"maximize": {rng.choice(["true", "false"])}' for _ in range(rng.choice([0, 1, 1, 2]))),
    ]
    body = bytearray(spaced(rng, rng.sample(fields, len(fields)), "{}").encode())
    if rng.random() < 0.4:
        at = rng.choice([at for at, byte in enumerate(body) if byte != ord(" ")])
        body[at : at + rng.randint(0, 1)] = rng.choice([*DAMAGE, b"\f"])
    return body


def outcome(operation, body, settings=DEFAULTS):
    with Work(settings) as work:
        work.body = bytearray(body)
        try:
            return operation(work)
        except ApiError as error:
            return error.document()


def test_the_short_cut_gives_the_ordinary_bytes(monkeypatch):
    short_cut, rng, taken = solve.solve_bare_matrix, random.Random(0), 0
    monkeypatch.setattr(solve, "solve_bare_matrix", lambda work: None)
    for body in (body_for(rng) for _ in range(1500)):
        if (answer := outcome(short_cut, body)) is not None:
            assert answer == outcome(solve.solve, body), body
            taken += 1
    assert taken > 500


@pytest.mark.parametrize("limit", ["max_pairs", "max_members", "max_answer_bytes"])
def test_the_limits_hold(limit):
    assert outcome(solve.solve, b'{"costs":[[1,2],[3,4]]}', Settings(**{limit: 3}))["status"] == 413
