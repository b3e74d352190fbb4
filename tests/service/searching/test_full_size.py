"""Instances beyond enumeration, with HiGHS on a model of its own as the oracle."""

import pytest

import matchproof
from benchmarks import terms
from benchmarks.integer_programmes import programme_of
from benchmarks.mip_peers import run_peer

INSTANCES = {
    "term": terms.term(12, 1),
    "roster": terms.roster(6, 1, 1),
    "reviewers": terms.reviewers(30, 30, 1, by_pages=False),
    "generalised": terms.generalised("C", 5, 30, 1),
}


def verdict_on(instance, answer):
    return matchproof.verify({"instance": instance, "answer": answer})


@pytest.mark.parametrize("kind", INSTANCES)
def test_the_optimum_is_the_oracle_s_and_repeats(kind, compiled):
    instance = INSTANCES[kind]
    answer, oracle = matchproof.solve(instance), run_peer("HiGHS", programme_of(instance), 60.0)
    assert oracle.is_optimal
    assert (answer["status"], answer["algorithm"]) == ("optimal", "branch-and-price")
    assert answer["objective"] == (-oracle.objective if instance.get("maximize") else oracle.objective)
    assert verdict_on(instance, answer)["exact"]
    assert matchproof.solve(instance) == answer


@pytest.mark.parametrize("limit", [{"max_gap": 0.05}, {"time_limit": 3}])
def test_a_search_that_is_cut_short_proves_its_bound(limit, compiled):
    instance = terms.generalised("D", 10, 100, 1)
    answer = matchproof.solve(instance | limit)
    proof, verdict = answer["certificate"]["objective"], verdict_on(instance, answer)
    assert answer["status"] == "feasible"
    assert 0 < proof["gap"] == answer["objective"] - proof["bound"] <= limit.get("max_gap", 1) * answer["objective"]
    assert (verdict["feasible"], verdict["optimal"], verdict["bound"]) == (True, False, proof["bound"])
