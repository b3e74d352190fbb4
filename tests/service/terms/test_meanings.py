"""Each field on a case small enough to work out by hand."""

import random
from decimal import Decimal
from itertools import permutations

import pytest

from tests.service.support import call, refusal

ANYONE = {"worker_defaults": {"max": None}}
RANKED = {"workers": [{"id": w, "preferences": [*p]} for w, p in zip("abc", ("xyz", "xy", "yzx"), strict=True)]}


def solved(instance):
    answer = call("solve", instance)
    assert call("verify", {"instance": instance, "answer": answer})["optimal"]
    return answer


def pairs_of(answer):
    return [tuple(each.values())[:2] for each in answer["assignments"]]


def weekly(days, start, end):
    return [{"days": days.split(), "start": start, "end": end}]


@pytest.mark.parametrize(
    ("instance", "size", "objective"),
    [
        (RANKED, 3, 5),
        (RANKED | {"rank_costs": [0, 5, 6]}, 3, 6),
        (RANKED | {"rank_costs": [0, 1]}, 3, 1),
        ({"workers": ["a", "b"], "tasks": ["x", "y"], "forbidden": [["a", "x"], ["a", "y"]]}, 1, 1),
        ({"nodes": [*"abcde"]}, 2, 2),
        ({"nodes": [*"abcd"], "edges": [["a", "b", 9], ["a", "c", 1]], "default_cost": 4}, 2, 5),
        ({"costs": [[1, None], [1, None]], "default_cost": 0}, 1, 1),
        ({"costs": [[0.1, 0.8], [0.7, 0.95]], "max_pair_cost": 0.5}, 1, Decimal("0.1")),
        ({"costs": [[0.1, 0.8], [0.7, 0.95]], "min_pair_cost": 0.8, "maximize": True}, 1, Decimal("0.95")),
        ({"costs": [[10**30 + 1, None], [None, 10**30]], "max_pair_cost": 10**30}, 1, 10**30),
        ({"costs": [[0.1, 0.8], [0.7, 0.95]], "task_defaults": {"priority": 0.5}, "size": "any"}, 1, Decimal("-0.4")),
        ({"costs": [[10**17 + 1]], "worker_defaults": {"cost_factor": 10**17 + 1}}, 1, (10**17 + 1) ** 2),
        ({"workers": [{"id": "family", "seats": 2}, "a", "b"], "tasks": [{"id": "t", "max": 2}]}, 2, 2),
        ({"professors": ["a", "b"], "courses": ["x", "y"], "forbidden": [["a", "x"]]}, 2, 2),
        ({"professors": ["a", "b"], "courses": ["x", "y"]}, 0, 0),
        ({"professors": ["a"], "courses": ["x", "y"], "credits": [[1, 2]],
          "professor_defaults": {"max_credits": 2}}, 1, 1),
        ({"workers": ["a", {"id": "b", "max_hours": None}], "worker_defaults": {"max_hours": 1},
          "tasks": [*"wxyz"], "task_defaults": {"hours": 2}}, 4, 4),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)  # fmt: skip
def test_the_size_and_the_objective(instance, size, objective):
    answer = solved(instance)
    assert (answer["status"], answer["size"], answer["objective"]) == ("optimal", size, objective)


@pytest.mark.parametrize("order", ["greedy", "generous"])
def test_greedy_and_generous_give_the_best_profile(order):
    for seed in range(25):
        rng = random.Random(seed)
        lists = [sorted(range(5), key=lambda task: task + 4 * rng.random()) for _ in range(5)]
        ranks = [[own.index(task) for own, task in zip(lists, plan, strict=True)] for plan in permutations(range(5))]
        profiles = [[each.count(rank) for rank in range(5)] for each in ranks]
        best = max(profiles) if order == "greedy" else min(profiles, key=lambda profile: profile[::-1])
        answer = solved(
            {"workers": [{"id": w, "preferences": own} for w, own in enumerate(lists)], "rank_costs": order}
        )
        assert [*answer["ranks"], 0, 0, 0, 0][:5] == best


def test_an_assignment_shows_its_rank_and_its_cost_as_written():
    staff = [{"id": "a", "preferences": ["x"], "cost_factor": 10}, "b"]
    answer = solved({"professors": staff, "courses": ["x", "y"], "rank_costs": [2], "default_cost": 7})
    assert answer["assignments"] == [
        {"professor": "a", "course": "x", "rank": 1, "cost": 2},
        {"professor": "b", "course": "y", "cost": 7},
    ]
    assert (answer["objective"], answer["ranks"]) == (27, [1])


def test_pair_max_turns_sections_into_seats():
    term = {"professors": [{"id": "g", "preferences": ["x", "y"], "min_load": 2}], "course_defaults": {"sections": 2}}
    assert pairs_of(solved(term)) == [("g", "x"), ("g", "x")]
    assert pairs_of(solved(term | {"pair_max": 1})) == [("g", "x"), ("g", "y")]


def test_a_compact_answer_ships_a_billion_units_and_says_who_has_room():
    depot = {"workers": [{"id": "depot", "max": 3 * 10**9}], "tasks": [{"id": "shop", "max": 10**9}], "costs": [[2]]}
    answer = solved(depot | {"pair_max": None, "compact": True})
    assert answer["assignments"] == [{"worker": "depot", "task": "shop", "cost": 2, "count": 10**9}]
    assert answer["unfilled"] == {"workers": [{"worker": "depot", "count": 10**9, "max": 3 * 10**9}], "tasks": []}
    assert "compact" in refusal("solve", depot | {"pair_max": None})["detail"]


def test_a_plan_without_end_is_refused():
    endless = {"edges": [{"worker": "a", "task": "x", "max": None}], **ANYONE, "task_defaults": {"max": None}}
    assert "a with x" in refusal("solve", endless | {"compact": True})["detail"]
    assert solved(endless | {"size": 3})["size"] == 3


def test_a_bottleneck_by_cost_ignores_priorities():
    instance = {"workers": [{"id": "vip", "priority": 10}, "other"], "costs": [[1, 9], [1, 2]]}
    assert pairs_of(solved(instance | {"bottleneck": True})) == [("vip", 1), ("other", 0)]
    answer = solved(instance | {"bottleneck": "cost"})
    assert (pairs_of(answer), answer["worst"]) == ([("vip", 0), ("other", 1)], 2)


@pytest.mark.parametrize("key", ["pinned", "previous"])
def test_an_answer_s_assignments_are_accepted_as_pairs(key):
    last = solved({"costs": [[1, 2], [2, 1]]})["assignments"]
    answer = solved({"costs": [[2, 1], [1, 2]], key: last, "change_penalty": 3})
    assert pairs_of(answer) == [(0, 0), (1, 1)]


@pytest.mark.parametrize(
    ("more", "algorithm", "objective"),
    [
        ({"quotas": [{"id": "q", "workers": [0, 1], "tasks": [0, 1]}]}, "hungarian", 6),
        ({"quotas": [{"id": "q", "workers": [0, 1], "tasks": [0, 1], "max": 2}]}, "hungarian", 6),
        ({"quotas": [{"id": "q", "each": "worker", "max": 1, "penalty": 9}]}, "hungarian", 6),
        ({"worker_defaults": {"max_hours": 5}, "task_defaults": {"hours": 3}}, "hungarian", 6),
        ({"worker_defaults": {"max_hours": 7}, "task_defaults": {"hours": 3}}, "flow", 4),
        ({"worker_defaults": {"max": 2, "max_hours": 9}, "hours": [[5, 4, 3]] * 3}, "flow", 4),
        (ANYONE | {"tasks": [{"id": at, "times": weekly(day, "09:00", "10:00")}
                             for at, day in enumerate(["Mon Wed", "Mon Wed", "Tue"])]}, "flow", 4),
    ],
    ids=range(7),
)  # fmt: skip
def test_what_needs_no_search_gets_none(more, algorithm, objective):
    answer = solved({"costs": [[1, 1, 1], [2, 2, 2], [3, 3, 3]]} | more)
    assert (answer["algorithm"], answer["objective"]) == (algorithm, objective)
    assert "steps" not in answer["certificate"]["objective"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"worker_defaults": {"max_hours": 4.5}, "task_defaults": {"hours": 2.5}},
         "ana has 5 hours, but may have at most 4.5."),
        ({"task_defaults": {"times": weekly("Sun", "22:00", "06:00")}, **ANYONE},
         "has 2 assignments, but may have at most 1."),
        ({"worker_defaults": {"min_if_used": 3}}, "ana has 2 assignments, but needs none or at least 3."),
        ({"worker_defaults": {"seats": 2, "max": 2}}, "x has 2 seats, but may have at most 1."),
        ({"together": [{"workers": ["ana", "bo"]}], **ANYONE}, "The pairs of ana with x and of bo with x go together"),
        ({"quotas": [{"id": "q", "each": "worker", "weights": {"x": 1, "y": -3}, "min": 0}], **ANYONE},
         "Quota q for ana has a total of -2, but needs at least 0."),
    ],
    ids=range(6),
)  # fmt: skip
def test_a_broken_rule_is_named_as_the_request_states_it(more, message):
    instance = {"workers": ["ana", "bo"], "tasks": ["x", "y"]} | more
    plan = [{"worker": "ana", "task": task} for task in "xy"]
    verdict = call("verify", {"instance": instance, "answer": {"assignments": plan}})
    assert not verdict["feasible"] and message in verdict["violations"][0]["message"]


def test_explain_reads_a_compact_plan():
    instance = {"costs": [[1, 2]], "worker_defaults": {"max": 5}, "task_defaults": {"max": 3}, "pair_max": None}
    plan = solved(instance | {"compact": True})["assignments"]
    reply = call("explain", {"instance": instance, "plan": plan, "questions": [{"ask": "score", "assignments": plan}]})
    assert [reply["answers"][0][key] for key in ("size", "objective", "optimal")] == [5, 7, True]
