"""Proofs that are wrong on purpose. /v1/verify must give the reason, and the example checker must refuse them too."""

import copy
import random
from decimal import Decimal

import pytest

from service.runtime.errors import ApiError
from solvers.model.trees import MOST_DEPTH, MOST_STEPS
from tests.service.searching.terms import check, exactly, term
from tests.service.support import call

MONDAY, TUESDAY, WEDNESDAY = ({"worker": "ana", "at": day * 1440 + 540} for day in range(3))
SPLIT = {"split": ["ana", "x"], "at": 0}
LEAVES = [{"bound": [0, 0, -1]}, {"bound": []}]  # without x, Wednesday allows one; with x, nothing else fits


def triangle(**days):
    """Each two of the tasks share a day, so ana can do one. Prices alone allow one and a half."""
    days = {"x": "Mon Tue", "y": "Mon Wed", "z": "Tue Wed"} | days
    tasks = [
        {"id": key, "times": [{"days": own.split(), "start": "09:00", "end": "10:00"}]} for key, own in days.items()
    ]
    return {"workers": [{"id": "ana", "max": None, "can_do": ["x", "y", "z"]}], "tasks": tasks}


def answer_with(tasks="x", **changes):
    tree = {"bound": 1, "schedules": [], "priced": [MONDAY, TUESDAY, WEDNESDAY], "steps": [SPLIT, *LEAVES]} | changes
    tree["priced"] = [{"exponent": 0} | rule for rule in tree["priced"]]
    assignments = [{"worker": "ana", "task": task} for task in tasks]
    return {"status": "optimal", "assignments": assignments, "certificate": {"size": tree}}


def complaint_about(instance, answer):
    try:
        verdict = call("verify", {"instance": instance, "answer": answer})
    except ApiError as error:
        assert 400 <= error.status < 500
        return error.detail
    assert not verdict["optimal"]
    return " ".join([*verdict["proof_faults"], *(violation["message"] for violation in verdict["violations"])])


def test_the_honest_proof_holds():
    assert call("verify", {"instance": triangle(), "answer": answer_with()})["optimal"]
    check(triangle(), answer_with())


def schedule(tasks, *rules):
    return {"variables": [["ana", task] for task in tasks], "rules": [*rules]}


FORGERIES = {
    "a missing branch": (answer_with(steps=[SPLIT, LEAVES[0]]), "branch is missing"),
    "no steps": (answer_with(steps=[]), "no steps"),
    "a step after the end": (answer_with(steps=[SPLIT, *LEAVES, LEAVES[0]]), "whole before"),
    "a shifted split": (answer_with(steps=[SPLIT | {"at": 1}, *LEAVES]), "leaf at step 1"),
    "a split between whole numbers": (answer_with(steps=[SPLIT | {"at": Decimal("0.5")}, *LEAVES]), "whole number"),
    "swapped branches": (answer_with(steps=[SPLIT, *LEAVES[::-1]]), "leaf at step 1"),
    "a split on a rule": (answer_with(steps=[{"split": 0, "at": 0}, *LEAVES]), "no sum"),
    "a price of the wrong sign": (answer_with(steps=[SPLIT, {"bound": [0, 0, 1]}, LEAVES[1]]), "leaf at step 1"),
    "a price on no limit": (answer_with(priced=[{"worker": "ana"}], steps=[{"bound": [-1]}]), "bounds nothing"),
    "a price on the size": (answer_with(priced=[{"rule": "size"}], steps=[{"bound": [-1]}]), "bounds nothing"),
    "a price on a sum that is not split": (
        answer_with(priced=[{"sum": [["ana", task] for task in "xyz"]}], steps=[{"bound": [-1]}]),
        "bounds nothing",
    ),
    "more prices than rules": (answer_with(steps=[SPLIT, {"bound": [0, 0, -1, 5]}, LEAVES[1]]), "prices"),
    "a price that wraps around": (answer_with(steps=[{"bound": [2**63, 2**63, -(2**64)]}]), "leaf at step 0"),
    "a dropped rule": (answer_with(priced=[MONDAY, WEDNESDAY], steps=[SPLIT, {"bound": [0, -1]}, LEAVES[1]]), "step 2"),
    "an invented rule": (answer_with(priced=[{"worker": "ana", "rule": "hours"}], steps=[{"bound": [-1]}]), "no rule"),
    "a rule priced twice": (answer_with(priced=[MONDAY, TUESDAY, WEDNESDAY, MONDAY]), "twice"),
    "a rule kept and priced": (answer_with(schedules=[schedule("xy", MONDAY)]), "also kept"),
    "a rule kept over half its pairs": (answer_with(schedules=[schedule("x", MONDAY)], priced=[]), "outside"),
    "a variable in two schedules": (answer_with(schedules=[schedule("x"), schedule("x")]), "twice"),
    "a leaf that is not empty": (answer_with(steps=[{"empty": [-1, -1, -1]}]), "not above 0"),
    "a tightening that narrows nothing": (answer_with(steps=[{"tighten": []}, {"empty": []}]), "step 1"),
    "a bound below the truth": (answer_with("", bound=0), "leaf at step 1"),
    "a true bound that the plan misses": (answer_with(""), "size"),
    "a plan with an overlap": (answer_with("xy"), "ana at Mon 09:00"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_with_its_reason(name):
    answer, reason = FORGERIES[name]
    assert reason in complaint_about(triangle(), answer)
    with pytest.raises(SystemExit, match="not proved"):
        check(triangle(), exactly(answer))


def test_another_instances_proof_is_rejected():
    assert "The size proof fails" in complaint_about(triangle(z="Tue Thu"), answer_with())
    with pytest.raises(SystemExit, match="not proved"):
        check(triangle(z="Tue Thu"), answer_with())


@pytest.mark.parametrize(
    ("rules", "says"),
    [
        ({"worker_defaults": {"max": 2, "max_hours": 3}, "task_defaults": {"hours": 2}}, "4 hours"),
        ({"task_defaults": {"min_if_used": 2}}, "none or at least 2"),
        ({"worker_defaults": {"max": 2, "seats": 2}}, "2 seats"),
        ({"together": [{"workers": [0, 1]}]}, "go together"),
        ({"quotas": [{"id": "one", "each": "worker", "weights": {"0": 1, "1": 0.5}, "max": 1}]}, "1.5"),
        (
            {
                "worker_defaults": {"max": 2, "min_rest": 2},
                "tasks": [{"id": at, "times": [{"start": 2 * at, "end": 2 * at + 1}]} for at in (0, 1)],
            },
            "at 2",
        ),
    ],
    ids=str,
)
def test_a_plan_that_breaks_a_new_rule_is_rejected(rules, says):
    instance = {"costs": [[1, 1], [9, 9]], "worker_defaults": {"max": 2}}
    assert says in complaint_about(instance | rules, call("solve", instance))


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        (lambda: {"steps": [{"tighten": []}] * (MOST_STEPS + 1)}, f"{MOST_STEPS:,}"),
        (lambda: {"steps": [SPLIT] * (MOST_DEPTH + 1) + [LEAVES[0]] * (MOST_DEPTH + 2)}, f"{MOST_DEPTH:,}"),
        (lambda: {"priced": [{"sum": [0]}], "steps": [{"split": 0, "at": 0}, *LEAVES]}, "no variable"),
        (lambda: {"priced": [MONDAY | {"exponent": 10**9}], "steps": [{"bound": [-1]}]}, "exponent"),
    ],
    ids=["huge", "deep", "circular", "vast"],
)
def test_a_proof_beyond_the_limits_is_refused(changes, says):
    assert says in complaint_about(triangle(), answer_with(**changes()))


def test_a_schedule_with_too_many_states_is_refused():
    tasks = [{"id": at, "hours": 2**40 + 2**at} for at in range(40)]
    instance = {
        "workers": [{"id": "ana", "min_hours": 20 * 2**40 + 2**39, "max_hours": 20 * 2**40 + 2**39}],
        "tasks": tasks,
    }
    kept = schedule(range(40), {"worker": "ana", "rule": "hours"})
    answer = {
        "status": "infeasible",
        "certificate": {"infeasible": {"schedules": [kept], "priced": [], "steps": [{"empty": []}]}},
    }
    assert "schedule" in complaint_about(instance, answer | {"assignments": []})


def shaken(tree, rng):
    tree, prices = copy.deepcopy(tree), [rng.choice([0, 0, rng.randrange(-9999, 9999)]) for _ in tree["priced"]]
    steps = tree["steps"]
    tree["steps"] = rng.choice([steps, [{"tighten": prices}, *steps], [{"bound": prices}], [{"empty": prices}]])
    return {key: tree[key] for key in ("schedules", "priced", "steps")}


@pytest.mark.parametrize("seed", range(12))
def test_no_shaking_of_a_true_tree_proves_that_a_plan_does_not_exist(seed):
    instance, rng = term(seed) | {"size": "most"}, random.Random(seed)
    trees = [
        proof for proof in call("solve", instance)["certificate"].values() if "steps" in proof and "bound" in proof
    ]
    for tree in trees * 5:
        answer = {"status": "infeasible", "assignments": [], "certificate": {"infeasible": shaken(tree, rng)}}
        assert complaint_about(instance, answer)
