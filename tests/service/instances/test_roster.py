"""Short rosters use a dictionary and long ones a compiled table. Both must give the same answers."""

import random

from service.instances import roster
from service.runtime.errors import ApiError
from tests.service import generators
from tests.service.support import call

AWKWARD = [
    {"workers": [1, "a\\", 'b"', "", "é"], "edges": [["1", 2], ["a\\", "2"], ['b"', -3], ["", "-3"], ["é", "É"]]},
    {"workers": ["7", 8, 7], "edges": []},
    {"workers": ["ana", "bo"], "edges": [["anna", 0]]},
    {"workers": [{"id": 0, "can_do": ["x", 1, "1", "x"]}], "forbidden": [["0", "1"]]},
]


def outcome(instance):
    try:
        return call("solve", instance)
    except ApiError as error:
        return error.document()


def test_the_compiled_table_agrees_with_the_dictionary(monkeypatch):
    kinds = (generators.worker_task, generators.department, generators.pairing)
    instances = AWKWARD + [kind(random.Random(seed)) for seed in range(60) for kind in kinds]
    expected = [*map(outcome, instances)]
    monkeypatch.setattr(roster, "MANY_IDS", 0)
    assert [*map(outcome, instances)] == expected
