"""Rules that make no sense get a 422 with their place, and rules that imply too much a 413."""

import pytest

from tests.service.support import call, refusal

TWO = {"workers": ["ana", "bo"], "tasks": ["x", "y"]}
MONDAY = {"days": ["Mon"], "start": "09:00", "end": "10:00"}


def worker(**fields):
    return TWO | {"workers": [{"id": "ana", **fields}, "bo"]}


def task(**fields):
    return TWO | {"tasks": [{"id": "x", **fields}, "y"]}


def quota(**fields):
    return task(tags=["night"], hours=1) | {"quotas": [{"id": "q", **fields}]}


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (task(hours=-1), "/tasks/0/hours", "negative"),
        ({"edges": [{"worker": 0, "task": 0, "hours": -1}]}, "/edges/0/hours", "negative"),
        (TWO | {"hours": [[1, 1], [1, -1]]}, "/hours/1/1", "negative"),
        (TWO | {"hours": [[1, 1]]}, "/hours", "1 x 2, but there are 2 workers"),
        (worker(max_hours=4), "/tasks/0", 'The task "x" has no hours'),
        (worker(min_hours=5, max_hours=4), "/workers/0", "min_hours of 5 is above the max_hours of 4"),
        (worker(min_if_used=3, max=2), "/workers/0/min_if_used", "above the max of 2"),
        (worker(seats=0), "/workers/0/seats", "at least 1"),
        (worker(cost_factor=0), "/workers/0/cost_factor", "above 0"),
        (worker(cost_factor=1e300) | {"costs": [[1e300] * 2] * 2}, "/workers/0/cost_factor", "out of range"),
        (worker(use_cost=-1), "/workers/0/use_cost", "negative"),
        (worker(preferences=["x", ["y", "x"]]), "/workers/0/preferences/1/1", "better rank"),
        (TWO | {"worker_defaults": {"can_do": ["z"]}}, "/worker_defaults/can_do/0", "no task"),
        (worker(preferences=["x"]) | {"costs": [[1, 2]] * 2}, "/costs", "only one"),
        (worker(preferences=["x"]) | {"rank_costs": []}, "/rank_costs", "empty"),
        (worker(preferences=["x"]) | {"rank_costs": "greedy", "maximize": True}, "/maximize", "greedy"),
        (task(times=[MONDAY, {"start": 1, "end": 2}]), "/tasks/0/times/1", "one kind of time"),
        (task(times=[MONDAY | {"days": ["Monday"]}]), "/tasks/0/times/0/days/0", '"Mon"'),
        (task(times=[MONDAY | {"days": []}]), "/tasks/0/times/0/days", "at least one day"),
        (task(times=[MONDAY | {"end": "25:00"}]), "/tasks/0/times/0/end", "24:00"),
        (task(times=[{"start": "09:00", "end": "10:00"}]), "/tasks/0/times/0/start", '"days"'),
        (task(times=[{"start": 2, "end": 2}]), "/tasks/0/times/0/end", "ends after it starts"),
        (task(times=[{"start": "2027-02-30T09:00", "end": 1}]), "/tasks/0/times/0/start", "date-time"),
        (worker(tags=["weld"]) | {"task_defaults": {"requires": ["wled"]}}, "/task_defaults/requires/0", '"weld"'),
        (quota(task_tags=["night", "nigth"]), "/quotas/0/task_tags/1", 'No task has the tag "nigth"'),
        (quota(counts="tags", task_tags=["night"]), "/quotas/0/counts", '"each": "worker"'),
        (quota(weights={"x": 1}, tasks=["x"]), "/quotas/0/tasks", "Leave out tasks"),
        (quota(weights={"z": 1}), "/quotas/0/weights/z", "no task"),
        (quota(max=1.5), "/quotas/0/max", "whole number"),
        (quota(min=-1), "/quotas/0/min", "negative"),
        (quota(counts="hours", min=2.5, max=2), "/quotas/0", "min of 2.5 is above the max of 2"),
        (TWO | {"together": [{}]}, "/together/0", "either workers or tasks"),
        (TWO | {"together": [{"tasks": ["x", "x"]}]}, "/together/0/tasks/1", "twice"),
        (TWO | {"min_pair_cost": 2, "max_pair_cost": 1}, "/min_pair_cost", "above"),
        (TWO | {"fair": "tasks", "bottleneck": True}, "/bottleneck", "Only one"),
        (TWO | {"fair": "tasks", "size": "any"}, "/fair", "empty plan"),
        (TWO | {"pinned": [{"worker": "ana"}]}, "/pinned/0", "lacks an end"),
        ({"professors": [{"id": "P", "can_teach": ["x"], "max_credits": 3}]}, "", "has no credits"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("/") else "",
)
def test_the_place_and_the_cause(document, pointer, words):
    problem = refusal("solve", document)
    assert (problem["status"], problem["errors"][0]["pointer"]) == (422, pointer)
    assert words in problem["errors"][0]["message"]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (worker(min_rest=60), "min_rest has no effect"),
        (worker(unavailable=[MONDAY]), "unavailable has no effect"),
        (worker(cost_factor=2), "cost_factor has no effect"),
        (TWO | {"rank_costs": [1]}, "rank_costs has no effect"),
        (TWO | {"fair": "workers"}, '"even"'),
        ({"costs": [[None]], "default_cost": 1}, "default_cost has no effect"),
        (task(times=[{"start": "2027-03-01T09:00", "end": "2027-03-01T10:00Z"}]), "read as UTC"),
    ],
    ids=range(7),
)
def test_a_field_that_does_nothing_gets_a_warning(document, words):
    assert [warning for warning in call("solve", document)["warnings"] if words in warning]


MANY = [*range(3000)]


@pytest.mark.parametrize(
    "document",
    [
        {"workers": MANY, "tasks": MANY},
        {"workers": MANY, "tasks": MANY, "edges": [], "default_cost": 1},
        {"workers": MANY, "tasks": MANY, "worker_defaults": {"can_do": MANY}},
        {"workers": MANY, "tasks": [0], "worker_defaults": {"tags": MANY}, "task_defaults": {"requires": [0]}},
        {"workers": MANY, "tasks": [0], "quotas": [{"id": at, "each": "worker", "max": 0} for at in MANY]},
        {"workers": MANY, "tasks": [0], "worker_defaults": {"unavailable": MANY}},
        {"workers": [0], "tasks": MANY, "task_defaults": {"times": [{"start": at, "end": at + 1} for at in MANY]}},
        {
            "workers": [{"id": 0, "max": 9}],
            "tasks": [{"id": t, "times": [{"start": t, "end": t + 1500}]} for t in MANY],
        },
    ],
    ids=range(8),
)
def test_a_short_request_that_implies_too_much_is_refused(document):
    assert refusal("solve", document, max_memory_bytes=30_000_000)["status"] == 413
