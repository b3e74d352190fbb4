"""Whole requests, from bytes to bytes, against brute force and HiGHS."""

import random
from collections import Counter
from fractions import Fraction
from functools import partial

import pytest

from service.runtime.errors import ApiError
from solvers.routing import ALGORITHMS
from tests.service import generators, oracle
from tests.service.support import call

KINDS = {
    "one-to-one": partial(generators.worker_task, loads=False, rules=False),
    "one-to-one with pins": partial(generators.worker_task, loads=False),
    "all rules": partial(generators.worker_task, most=3),
    "department": generators.department,
    "pairing": generators.pairing,
}


def solved(instance):
    answer = call("solve", instance)
    verdict = call("verify", {"instance": instance, "answer": answer})
    assert verdict["optimal"] == (answer["status"] != "feasible"), (instance, verdict)
    assert verdict["feasible"] == (answer["status"] != "infeasible")
    if answer["status"] == "infeasible":
        assert answer["explanation"].endswith(".") and answer["blocking"]["needs"], instance
    return answer


def uses_in(program, answer):
    ends = [tuple(assignment.values())[:2] for assignment in answer["assignments"]]
    return tuple(Counter(ends)[pair] for pair in program.pairs)


def assert_best(instance, answer, program, plans):
    assert (answer["status"] == "infeasible") == (not plans), instance
    assert answer["solver"] == ("weighted" if program.sign else "cardinality")
    if not plans:
        return
    uses = uses_in(program, answer)
    assert uses in plans and sum(uses) == answer["size"] == len(answer["assignments"]), instance
    if program.sign:
        cost = oracle.cost_of(program, uses)
        assert Fraction(answer["objective"]) == program.sign * cost, instance
        least = min(oracle.cost_of(program, plan) for plan in plans)
        assert cost == least and answer["certificate"]["objective"]["gap"] == 0, instance


@pytest.mark.parametrize("style", generators.STYLES)
@pytest.mark.parametrize("kind", KINDS)
def test_auto_agrees_with_brute_force(kind, style):
    statuses = Counter()
    for seed in range(100):
        instance = KINDS[kind](random.Random(seed), style)
        answer, program = solved(instance), oracle.program_of(instance)
        assert_best(instance, answer, program, oracle.plans_of_the_size(program))
        statuses[answer["status"]] += 1
    assert statuses["optimal"] > 30 and not statuses["feasible"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_is_right_or_names_those_that_can(algorithm):
    ran = 0
    for seed in range(300):
        rng = random.Random(seed)
        instance = rng.choice(list(KINDS.values()))(rng) | {"algorithm": algorithm}
        try:
            answer = solved(instance)
        except ApiError as error:
            assert error.code == "unsuitable_algorithm"
            assert solved(instance | {"algorithm": rng.choice(error.extra["algorithms"])})
            continue
        program, ran = oracle.program_of(instance), ran + 1
        assert_best(instance, answer, program, oracle.plans_of_the_size(program))
        assert answer["algorithm"] == algorithm or answer["status"] == "infeasible"
    assert ran > 10


def test_mixes_of_all_rules_agree_with_highs():
    statuses = Counter()
    for seed in range(200):
        instance = generators.worker_task(random.Random(seed), "decimal", most=9)
        answer, program = solved(instance), oracle.program_of(instance)
        expected = oracle.by_highs(program)
        statuses[answer["status"]] += 1
        assert (expected is None) == (answer["status"] == "infeasible"), instance
        if expected is not None:
            assert expected[0] in (None, answer["size"])
            assert not program.sign or float(answer["objective"]) == pytest.approx(program.sign * expected[1], abs=1e-6)
    assert min(statuses["optimal"], statuses["infeasible"]) > 30


@pytest.mark.parametrize("style", ["small", "float", "long", "huge"])
@pytest.mark.parametrize("kind", KINDS)
def test_bottleneck_has_the_best_worst_pair_and_then_the_best_total(kind, style):
    for seed in range(60):
        instance = KINDS[kind](random.Random(seed), style) | {"bottleneck": True}
        program = oracle.program_of(instance)
        if program.size == "any" or not program.sign:
            continue
        answer, plans = solved(instance), oracle.plans_of_the_size(program)
        worst = {p: max((v for v, uses in zip(program.values, p, strict=True) if uses), default=0) for p in plans}
        assert_best(instance, answer, program, [plan for plan in plans if worst[plan] == min(worst.values())])
        if answer["assignments"]:
            assert Fraction(answer["worst"]) == program.sign * min(worst.values())
