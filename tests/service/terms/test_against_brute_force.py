"""Instances that mix every rule, from bytes to bytes."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from tests.service.support import call
from tests.service.terms.brute_force import Judge
from tests.service.terms.mixes import mixed

SEEDS = range(200)
PARTS = 4
MOST_PLANS = 700


def cases(part):
    for seed in SEEDS[part::PARTS]:
        instance = mixed(rng := random.Random(seed))
        judge = Judge(instance)
        if len(plans := judge.plans()) <= MOST_PLANS:
            yield rng, instance, judge, plans


def objective_of(judge, plan):
    return judge.sign * judge.cost_of(plan) if judge.is_weighted else len(plan)


@pytest.mark.parametrize("part", range(PARTS))
def test_verify_judges_any_plan_as_the_manual_does(part):
    verdicts = Counter()
    for rng, instance, judge, plans in cases(part):
        for plan in rng.sample(plans, min(3, len(plans))):
            answer = {"assignments": [{"worker": worker, "task": task} for worker, task in plan]}
            verdict = call("verify", {"instance": instance, "answer": answer})
            assert verdict["feasible"] == (judge.cost_of(plan) is not None), (instance, plan, verdict)
            assert not verdict["feasible"] or Fraction(verdict["objective"]) == objective_of(judge, plan), (
                instance,
                plan,
            )
            verdicts[verdict["feasible"]] += 1
    assert min(verdicts[True], verdicts[False]) > 10


@pytest.mark.parametrize("part", range(PARTS))
def test_the_answer_is_the_best_plan_and_verifies(part):
    algorithms = Counter()
    for rng, instance, judge, plans in cases(part):
        instance["algorithm"] = rng.choice(["auto", "auto", "auto", "branch-and-price"])
        answer, merits = call("solve", instance), [merit for merit in map(judge.merit, plans) if merit is not None]
        assert answer["status"] == ("optimal" if merits else "infeasible"), instance
        verdict = call("verify", {"instance": instance, "answer": answer})
        assert verdict["optimal"], (instance, verdict)
        algorithms[answer["algorithm"]] += 1
        if merits:
            plan = [
                (each["worker"], each["task"]) for each in answer["assignments"] for _ in range(each.get("count", 1))
            ]
            assert judge.merit(plan) == min(merits), instance
            assert (answer["size"], Fraction(answer["objective"])) == (len(plan), objective_of(judge, plan)), instance
            worst = judge.worst(plan)
            assert answer.get("worst") == (None if worst is None else judge.sign * worst), instance
    assert min(algorithms["flow"], algorithms["branch-and-price"]) > 3
