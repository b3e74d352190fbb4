"""The stand-alone checker that the manual offers to clients."""

import json
import random
import runpy
from fractions import Fraction

import pytest

from tests.service import generators
from tests.service.support import ROOT, call, encoded

check = runpy.run_path(str(ROOT / "examples/check.py"))["check"]


def exactly(document):
    return json.loads(encoded(document), parse_float=Fraction)


def plain_instance(seed):
    rng = random.Random(seed)
    full = generators.worker_task(rng, rng.choice(["small", "decimal", "float"]))
    instance = {key: full[key] for key in ("costs", "size", "maximize") if key in full}
    for side in ("workers", "tasks"):
        instance[side] = [{key: m[key] for key in ("id", "min", "max") if key in m} for m in full[side]]
    return (
        instance if "costs" in full else instance | {"edges": [e for e in full.get("edges", []) if isinstance(e, list)]}
    )


def test_it_accepts_every_true_answer_and_no_damaged_one():
    rejected = 0
    for seed in range(300):
        instance = plain_instance(seed)
        answer = call("solve", instance)
        check(exactly(instance), exactly(answer))
        answer["assignments"] = answer["assignments"][1:]
        if not call("verify", {"instance": instance, "answer": answer})["optimal"]:
            with pytest.raises(SystemExit, match="not proved"):
                check(exactly(instance), exactly(answer))
            rejected += 1
    assert rejected > 50


def test_it_refuses_rules_that_it_does_not_know():
    with pytest.raises(SystemExit, match="does not know"):
        check({"costs": [[1]], "pinned": [[0, 0]]}, {})


def test_it_allows_no_gap_where_the_numbers_are_exact():
    proofs = {"size": {"workers": {"0": 1}}, "objective": {"per_pair": 10**10}}
    answer = {"status": "optimal", "assignments": [{"worker": 0, "task": 0}], "certificate": proofs}
    with pytest.raises(SystemExit, match="a better plan may exist"):
        check({"costs": [[10**10 + 1, 10**10]]}, answer)
