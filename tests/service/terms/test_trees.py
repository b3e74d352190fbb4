"""Trees through /v1/verify: proofs written by hand, forged ones, ill-formed ones, and those that leave a gap."""

import copy
import random

import pytest

from service.runtime.errors import ApiError
from solvers.model.trees import MOST_DEPTH, MOST_STEPS
from tests.service.support import call

KNAPSACK = {
    "workers": [{"id": "a", "max_hours": 4}],
    "tasks": [{"id": task, "hours": hours} for task, hours in zip("xyz", (3, 2, 2), strict=True)],
    "costs": [[5, 3, 3]],
    "maximize": True,
    "size": "any",
}
HOURS, X = {"worker": "a", "rule": "hours"}, ["a", "x"]
BEST = [{"worker": "a", "task": task} for task in "yz"]
KEPT = {"bound": 6, "schedules": [{"variables": [["a", t] for t in "xyz"], "rules": [HOURS]}], "steps": [{"bound": []}]}
SPLIT = {
    "bound": 6,
    "priced": [HOURS | {"exponent": -1}],
    "steps": [{"split": X, "at": 0}, {"bound": []}, {"bound": [-15]}],
}
TERM = {
    "professors": [
        {"id": "Noether", "preferences": ["Algebra", "Logic", "Lab"], "min_credits": 4, "max_credits": 7},
        {"id": "Turing", "preferences": ["Logic", "Lab", "Algebra"], "max_credits": 5, "use_cost": 0.5},
    ],
    "courses": [
        {"id": "Algebra", "credits": 4, "tags": ["pure"], "times": [{"start": 0, "end": 1.5}]},
        {"id": "Logic", "credits": 3, "tags": ["pure"], "times": [{"start": 1, "end": 2}]},
        {"id": "Lab", "credits": 2, "tags": ["applied"]},
    ],
    "quotas": [
        {
            "id": "fields",
            "each": "professor",
            "course_tags": ["pure", "applied"],
            "counts": "tags",
            "max": 1,
            "penalty": 2,
        }
    ],
    "together": [{"courses": ["Logic", "Lab"]}],
    "fair": "professors",
}


def verdict_on(tree, instance=KNAPSACK, plan=BEST, **more):
    answer = {"assignments": plan, "certificate": {"objective": tree}, **more}
    return call("verify", {"instance": instance, "answer": answer})


@pytest.mark.parametrize("tree", [KEPT, SPLIT])
def test_a_tree_written_by_hand_holds(tree):
    verdict = verdict_on(tree)
    assert (verdict["optimal"], verdict["bound"]) == (True, 6)


def test_a_tree_may_name_a_rule_that_cannot_bind_in_an_instance_that_a_flow_solves():
    roomy = KNAPSACK | {"workers": [{"id": "a", "max_hours": 7}]}
    assert call("solve", roomy)["algorithm"] == "flow"
    assert verdict_on(KEPT | {"bound": 11}, roomy, [*BEST, {"worker": "a", "task": "x"}])["optimal"]


def test_the_bound_of_a_feasible_answer_is_confirmed():
    plan = [{"worker": "a", "task": "x"}]
    verdict = verdict_on(KEPT, plan=plan, status="feasible")
    assert [verdict[key] for key in ("feasible", "optimal", "objective", "bound")] == [True, False, 5, 6]
    assert verdict["proof_faults"] == []
    assert "not the plan's 5" in verdict_on(KEPT, plan=plan, status="optimal")["proof_faults"][0]
    assert verdict_on(KEPT | {"bound": 5}, plan=plan, status="feasible")["bound"] is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"steps": SPLIT["steps"][:2]}, "branch is missing"),
        ({"steps": [{"split": X, "at": 1}, *SPLIT["steps"][1:]]}, "leaf at step 1"),
        ({"steps": [*SPLIT["steps"][:2], {"bound": [15]}]}, "leaf at step 2"),
        ({"priced": []}, "more prices than"),
        ({"priced": [HOURS, HOURS]}, "twice"),
        ({"priced": [{"worker": "a", "rule": "seats"}]}, "no rule of this instance"),
        ({"priced": [{"worker": "b", "rule": "hours"}]}, 'unknown worker "b"'),
        ({"priced": [HOURS | {"exponent": 10**9}]}, "exponent"),
        ({"bound": None}, "no bound"),
        ({"steps": "all"}, "must be a list"),
        ({"steps": [{"goto": 0}]}, "step 0 is no split"),
        ({"steps": [{"split": 0, "at": 0}]}, "no sum"),
        ({"steps": [{"split": {"worker": "a"}, "at": 0}]}, "no variable"),
        ({"steps": [{"bound": [0.5]}]}, "whole number"),
        ({"steps": [{"bound": []}] * (MOST_STEPS + 1)}, "more than 200,000 steps"),
        ({"steps": [{"split": X, "at": 0}] * (MOST_DEPTH + 1) + [{"bound": []}] * (MOST_DEPTH + 2)}, "splits deep"),
        ({"steps": None, "workers": {"a": 1}}, "every proof is a tree"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_forged_or_ill_formed_tree_fails_with_its_reason(change, words):
    verdict = verdict_on(SPLIT | change)
    assert not verdict["optimal"] and words in verdict["proof_faults"][0]


def test_another_instance_s_tree_fails():
    assert not verdict_on(KEPT, KNAPSACK | {"workers": [{"id": "a", "max_hours": 5}]})["optimal"]


def test_a_department_s_answer_is_in_its_own_words():
    answer = call("solve", TERM)
    assert (answer["status"], answer["objective"], answer["worst"], answer["ranks"]) == ("optimal", 6.5, 3, [2, 1])
    assert answer["penalties"] == [
        {"quota": "fields", "professor": "Turing", "count": 2, "min": 0, "max": 1, "paid": 2}
    ]
    assert "worker" not in str(answer) and "hours" not in str(answer)
    verdict = call("verify", {"instance": TERM, "answer": answer})
    assert (verdict["optimal"], verdict["size_bound"], verdict["worst_bound"]) == (True, 3, 3)


def places_in(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places_in(value[key])


def test_no_damage_to_a_proof_makes_a_worse_plan_optimal_or_crashes():
    instance = TERM | {"fair": None, "together": None}
    answer = call("solve", instance)
    worse = call("solve", instance | {"forbidden": answer["assignments"][:1]})
    assert worse["objective"] > answer["objective"]
    junk = [None, True, -1, 0, 10**30, 0.5, "Lab", "size", [], {}, [[]], ["Turing", "Lab"], {"professor": "Turing"}]
    for seed in range(150):
        rng, certificate = random.Random(seed), copy.deepcopy(answer["certificate"])
        certificate["objective"]["bound"] = worse["objective"]
        holder, key = rng.choice([*places_in(certificate)])
        holder[key] = rng.choice(junk)
        try:
            assert not call("verify", {"instance": instance, "answer": worse | {"certificate": certificate}})["optimal"]
        except ApiError as error:
            assert error.status == 422


def test_a_batch_holds_searches():
    answers = call("batch", {"instances": [KNAPSACK, {"costs": [[1]]}, TERM]})["answers"]
    assert [answer["algorithm"] for answer in answers] == ["branch-and-price", "hungarian", "branch-and-price"]
