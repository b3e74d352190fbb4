"""Requests and answers that release 1.0.0 gave, for every route and every kind of certificate."""

from pathlib import Path

import pytest

from tests.service.support import call, loads, refusal

EXCHANGES = [loads(line) for line in Path(__file__).with_name("exchanges.jsonl").read_text("utf-8").splitlines()]
SOLVES = [each for each in EXCHANGES if each["route"].startswith("solve") and "answer" in each]


def cases(exchanges):
    return pytest.mark.parametrize("saved", exchanges, ids=lambda each: f"{each['route']}-{each['name']}")


def of_route(route):
    return cases([each for each in EXCHANGES if each["route"] == route and "answer" in each])


def assert_as_good(answer, saved, instance):
    """Ties may be broken otherwise, and a gap that 1.0.0 left may have closed."""
    assert saved.keys() <= answer.keys()
    assert answer["status"] == saved["status"] or (saved["status"], answer["status"]) == ("feasible", "optimal")
    assert [answer.get(key) for key in ("solver", "size", "worst")] == [
        saved.get(k) for k in ("solver", "size", "worst")
    ]
    proof = saved["certificate"].get("objective", {})
    if "objective" in saved:
        low, high = sorted([saved["objective"], proof.get("bound", saved["objective"])])
        assert low <= answer["objective"] <= high
    verdict = call("verify", {"instance": instance, "answer": answer})
    assert verdict["optimal"] == (answer["status"] != "feasible")


def test_every_route_and_every_kind_of_proof_is_saved():
    kinds = ("", "/worker-task", "/professor-course", "/pairing")
    routes = {"verify", "explain", "batch", "decompose", *(f"solve{kind}" for kind in kinds)}
    assert {each["route"] for each in EXCHANGES} == routes
    certificates = [each["answer"]["certificate"] for each in SOLVES]
    assert {kind for each in certificates for kind in each} == {"size", "objective", "bottleneck", "infeasible"}
    parts = {part for each in certificates for proof in each.values() for part in proof}
    assert parts >= {"workers", "tasks", "professors", "courses", "nodes", "quotas", "slots", "odd_sets", "per_pair"}


@cases(SOLVES)
def test_a_saved_instance_is_solved_as_well(saved):
    assert_as_good(call(saved["route"], saved["request"]), saved["answer"], saved["request"])


@cases(SOLVES)
def test_a_saved_answer_verifies(saved):
    verdict = call("verify", {"instance": saved["request"], "answer": saved["answer"]})
    assert verdict["feasible"] == (saved["answer"]["status"] != "infeasible")
    assert verdict["optimal"] == (saved["answer"]["status"] != "feasible")


@of_route("verify")
def test_a_verdict_stands(saved):
    verdict, kept = call("verify", saved["request"]), ("feasible", "optimal", "size", "objective", "bound")
    assert saved["answer"].keys() <= verdict.keys()
    assert [verdict[key] for key in kept] == [saved["answer"][key] for key in kept]
    assert len(verdict["violations"]) == len(saved["answer"]["violations"])


@of_route("explain")
def test_questions_keep_their_fields(saved):
    found = call("explain", saved["request"])
    assert found["base"].get("objective") == saved["answer"]["base"].get("objective")
    for new, old in zip(found["answers"], saved["answer"]["answers"], strict=True):
        assert old.keys() <= new.keys()
        totals = [key for key in ("ask", "size", "objective") if key in old]
        assert [new[key] for key in totals] == [old[key] for key in totals]


@of_route("batch")
def test_a_batch_is_solved_as_well(saved):
    answers = call("batch", saved["request"])["answers"]
    for new, old, instance in zip(answers, saved["answer"]["answers"], saved["request"]["instances"], strict=True):
        if old["status"] == "error":
            assert new["error"]["code"] == old["error"]["code"]
        else:
            assert_as_good(new, old, instance)


@of_route("decompose")
def test_a_seed_draws_the_same_term(saved):
    found = call("decompose", saved["request"])
    assert {key: found[key] for key in saved["answer"]} == saved["answer"]


@cases([each for each in EXCHANGES if "problem" in each])
def test_a_refusal_keeps_its_code_and_place(saved):
    problem, old = refusal(saved["route"], saved["request"]), saved["problem"]
    assert (problem["status"], problem["code"]) == (old["status"], old["code"])
    assert [error["pointer"] for error in problem["errors"]] == [error["pointer"] for error in old["errors"]]
