import copy

import pytest

from service.schemas.examples import EXAMPLES
from solvers import routing
from tests.service.support import call, refusal

PROVED = EXAMPLES["verify"]["proved"]["value"]
TRIANGLE = {"nodes": [0, 1, 2], "edges": [[0, 1], [1, 2], [0, 2]]}


@pytest.fixture
def claim():
    return copy.deepcopy(PROVED)


def test_it_runs_no_solver_and_trusts_no_total(claim, monkeypatch):
    monkeypatch.delattr(routing, "run")
    claim["answer"] |= {"objective": 1, "size": 3, "note": "made by hand"}
    claim["answer"]["assignments"][0]["cost"] = 0
    claim["answer"]["certificate"]["objective"]["bound"] = 1
    verdict = call("verify", claim)
    assert [verdict[key] for key in ("feasible", "optimal", "objective", "bound", "violations")] == [
        True,
        False,
        15,
        15,
        [],
    ]
    assert verdict["warnings"] == ["The answer states that its objective is 1, but its assignments give 15."]


@pytest.mark.parametrize(
    ("extra", "rules", "code"),
    [
        ({"worker": "anna", "task": "weld"}, {}, "unknown_id"),
        ({"worker": "ana", "task": "paint"}, {}, "pair_not_allowed"),
        (None, {"forbidden": [["ana", "weld"]]}, "pair_not_allowed"),
        ({"worker": "bo", "task": "weld"}, {}, "above_max"),
        (None, {"quotas": [{"id": "q", "min": 4}]}, "below_min"),
        (None, {"size": 2}, "above_max"),
        (None, {"pinned": [["ana", "pack"]]}, "pin_not_kept"),
        (None, {"tasks": ["weld", {"id": "paint", "slot": 1}, {"id": "pack", "slot": "1"}]}, "above_max"),
    ],
)
def test_a_broken_plan(claim, extra, rules, code):
    claim["instance"] |= rules
    claim["answer"]["assignments"] += [extra] if extra else []
    verdict = call("verify", claim)
    assert not verdict["feasible"] and not verdict["optimal"]
    assert verdict["violations"][0]["code"] == code


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"per_pair": 8}, "gives a bound of 13, which is not the objective of 15"),
        ({"per_pair": 1e300}, "gives a bound"),
        ({"workers": {"bo": -1, "cy": 1}}, 'unknown worker "cy"'),
        ({"courses": {"AI": 1}}, "has none"),
        ({"slots": [{"worker": "bo", "slot": "Mon", "price": 1}]}, "no rule"),
        ({"odd_sets": [{"nodes": ["ana"], "price": 0}]}, "only a pairing"),
    ],
)
def test_a_broken_proof(claim, changes, words):
    claim["answer"]["certificate"]["objective"] |= changes
    verdict = call("verify", claim)
    assert verdict["feasible"] and not verdict["optimal"]
    assert words in verdict["proof_faults"][0]


def test_a_plan_without_a_certificate_is_feasible_but_unproved(claim):
    del claim["answer"]["certificate"]
    verdict = call("verify", claim)
    assert (verdict["feasible"], verdict["optimal"], verdict["objective"], verdict["bound"]) == (True, False, 15, None)


@pytest.mark.parametrize(
    ("sets", "holds"),
    [
        ([{"nodes": [0, 1, 2], "price": 1}], True),
        ([{"nodes": [0], "price": 0}, {"nodes": [1, "2"], "sets": [0], "price": 1}], True),
        ([{"nodes": [0, 1, 2, 0], "price": 1}], False),
        ([{"nodes": [0, 1, 9], "price": 1}], False),
        ([{"nodes": [0, 1, 2], "sets": [0], "price": 1}], False),
        ([{"nodes": [0], "price": 0}, {"nodes": [1, 2], "sets": [0, 0], "price": 1}], False),
    ],
)
def test_odd_sets_must_nest(sets, holds):
    answer = {"assignments": [{"a": 2, "b": 0}], "certificate": {"size": {"odd_sets": sets}}}
    assert call("verify", {"instance": TRIANGLE, "answer": answer})["optimal"] == holds


def test_deep_nesting_is_checked_without_expanding_it():
    n = 30_000
    sets = [{"nodes": [at], "sets": [at - 1] * (at > 0), "price": int(at == n - 1)} for at in range(n)]
    instance = {"nodes": [*range(n)], "edges": [[at, n - 1 - at] for at in range(n // 2)]}
    answer = {
        "assignments": [{"a": a, "b": b} for a, b in instance["edges"]],
        "certificate": {"size": {"odd_sets": sets}},
    }
    assert call("verify", {"instance": instance, "answer": answer})["optimal"]


def test_a_false_claim_of_infeasibility(claim):
    claim["answer"] = {"status": "infeasible", "certificate": {"infeasible": {"per_pair": -1}}}
    verdict = call("verify", claim)
    assert not verdict["feasible"] and not verdict["optimal"]


def test_errors_point_into_the_whole_request(claim):
    assert refusal("verify", claim | {"instance": {"costs": [[True]]}})["errors"][0]["pointer"] == "/instance/costs/0/0"
    claim["answer"]["assignments"][1] = {"a": 1, "b": 2}
    assert refusal("verify", claim)["errors"][0]["pointer"] == "/answer/assignments/1"


def test_an_answer_that_misstates_a_total_is_not_optimal():
    instance = {"costs": [[1, 2], [3, 9]], "bottleneck": True}
    answer = call("solve", instance)
    assert call("verify", {"instance": instance, "answer": answer})["exact"]
    for total in ("size", "objective", "worst"):
        verdict = call("verify", {"instance": instance, "answer": answer | {total: answer[total] - 1}})
        assert verdict["feasible"] and not verdict["optimal"] and not verdict["exact"]
        assert f"its {total} is {answer[total] - 1}" in verdict["proof_faults"][0]


def test_a_total_that_passed_through_a_double_is_not_misstated():
    instance = {"costs": [[4, 9, 1e18], [2, 8, 1e18], [1e18] * 3]}
    answer = call("solve", instance)
    assert call("verify", {"instance": instance, "answer": answer | {"objective": 1e18}})["exact"]


def test_a_gap_within_the_tolerance_is_optimal_but_not_exact():
    instance = {"costs": [[10**18, 10**18 + 1]]}
    answer = call("solve", instance) | {"assignments": [{"worker": 0, "task": 1}], "objective": 10**18 + 1}
    verdict = call("verify", {"instance": instance, "answer": answer})
    assert verdict["optimal"] and not verdict["exact"] and "a gap of 1." in verdict["warnings"][-1]
