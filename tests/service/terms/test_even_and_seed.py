"""`even`, `seed` and a task's `load_costs`, for flows and for searches."""

import copy
import random
from collections import Counter
from decimal import Decimal

import pytest

from tests.service import generators
from tests.service.support import call, refusal
from tests.service.terms.brute_force import Judge
from tests.service.terms.mixes import mixed

ANYONE = {"worker_defaults": {"max": None}}
SHARED = {**ANYONE, "costs": [[1] * 6, [2] * 6], "even": "workers"}


def plan_of(answer):
    return tuple(tuple(each.values())[:2] for each in answer["assignments"] for _ in range(each.get("count", 1)))


def proved(instance):
    answer = call("solve", instance)
    verdict = call("verify", {"instance": instance, "answer": answer})
    assert verdict["exact"], (instance, verdict)
    return answer


def merit(judge, plan, side):
    if (usual := judge.merit(plan)) is None or side is None:
        return usual
    return usual[0], sum(count**2 for count in Counter(pair[side == "tasks"] for pair in plan).values()), *usual[1:]


@pytest.mark.parametrize("part", range(2))
def test_with_every_other_rule_the_plan_is_the_best(part):
    algorithms = Counter()
    for seed in range(part, 80, 2):
        instance = mixed(rng := random.Random(seed)) | {"seed": rng.choice([None, seed, -seed])}
        if rng.random() < 0.4:
            rng.choice([*instance["tasks"], instance["task_defaults"]])["load_costs"] = [-1, Decimal("0.5"), 4]
        if instance.get("size") != "any" and instance.keys().isdisjoint({"fair", "bottleneck"}):
            instance["even"] = rng.choice(["workers", "tasks"])
        judge = Judge(instance)
        if len(plans := judge.plans()) > 500:
            continue
        merits = [each for plan in plans if (each := merit(judge, plan, instance.get("even"))) is not None]
        answer = proved(instance)
        algorithms[answer["algorithm"]] += 1
        assert answer["status"] == ("optimal" if merits else "infeasible"), instance
        assert not merits or merit(judge, list(plan_of(answer)), instance.get("even")) == min(merits), instance
    assert min(algorithms["flow"], algorithms["branch-and-price"]) > 1


@pytest.mark.parametrize("style", ["small", "float", "any size"])
def test_a_seed_changes_no_total_and_even_is_proved_for_any_numbers(style):
    for seed in range(25):
        for instance in (
            generators.pairing(random.Random(seed), style),
            generators.worker_task(random.Random(seed), style),
        ):
            if "workers" in instance and instance.get("size") != "any" and seed % 2:
                instance["even"] = "workers"
            plain, drawn = proved(instance), proved(instance | {"seed": seed})
            assert plain.get("objective") == drawn.get("objective")
            assert instance.get("size") == "any" or plain.get("size") == drawn.get("size")


def test_even_comes_before_the_objective():
    assert proved(SHARED)["objective"] == 9
    tutorials = {"costs": [[1, 2], [1, 3], [1, 4], [1, 5]], "task_defaults": {"max": 4}, "even": "tasks"}
    assert proved(tutorials)["objective"] == 7


def test_one_who_alone_can_do_most_of_the_work_gets_it():
    workers = [{"id": "all", "can_do": list(range(90))}, *({"id": at, "can_do": [at]} for at in range(30))]
    answer = proved({**ANYONE, "workers": workers, "even": "workers"})
    assert answer["certificate"]["even"]["bound"] == 60**2 + 30


def test_units_are_shared_evenly_up_to_a_stated_number():
    depots = {**ANYONE, "costs": [[1], [2], [3]], "pair_max": None, "compact": True, "even": "workers"}
    answer = proved(depots | {"task_defaults": {"max": 3001}})
    assert [each["count"] for each in answer["assignments"]] == [1001, 1000, 1000]
    assert refusal("solve", depots | {"task_defaults": {"max": 10**9}})["errors"][0]["pointer"] == "/even"


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda answer: answer["certificate"].pop("even"), "The even proof fails"),
        (lambda answer: answer["certificate"]["even"].update(per_pair=0), "not the sum of squares, 18"),
        (lambda answer: answer["certificate"]["objective"].update(per_square=-1), "The objective proof"),
        (lambda answer: answer["certificate"]["objective"].pop("per_square"), "The objective proof"),
        (lambda answer: [each.update(worker=0) for each in answer["assignments"]], "not the sum of squares, 36"),
    ],
)
def test_a_forged_even_answer_is_rejected(forge, fault):
    forge(answer := copy.deepcopy(proved(SHARED)))
    verdict = call("verify", {"instance": SHARED, "answer": answer})
    assert not verdict["optimal"] and fault in " ".join(verdict["proof_faults"])


ONE_PRIZE = {"workers": ["a", "b", "c"], "tasks": ["x"]}
TWO_HOURS = {
    "workers": [{"id": "a", "max_hours": 3}],
    "tasks": [{"id": t, "hours": 2} for t in "xyz"] + [{"id": "w", "hours": 1}],
}


@pytest.mark.parametrize(
    "instance",
    [
        ONE_PRIZE,
        ONE_PRIZE | {"algorithm": "hopcroft-karp"},
        {"costs": [[0.1 + 0.2, 0.1 + 0.2, 1e30, 0.1 + 0.2]]},
        ONE_PRIZE | {"costs": [[5]] * 3, "bottleneck": True},
        ONE_PRIZE | {"task_defaults": {"max": 4}, "pair_max": 2, "even": "workers", **ANYONE},
        {"nodes": ["a", "b", "c"], "default_cost": 1},
        TWO_HOURS,
    ],
)
def test_a_seed_favours_no_place_in_a_list(instance):
    plans = [plan_of(call("solve", instance | {"seed": seed})) for seed in range(120)]
    assert len(times := Counter(plans)) == 3 and min(times.values()) >= 24, times  # 40 are expected, give or take 5
    assert plan_of(call("solve", instance | {"seed": 7})) == plans[7]


def test_a_seed_can_draw_any_of_the_best_plans():
    chain = {"edges": [["a", "x"], ["b", "x"], ["b", "y"], ["c", "y"]]}
    assert len({plan_of(call("solve", chain | {"seed": seed})) for seed in range(40)}) == 3
