"""An unknown field or id gets a hint by its meaning first, by its spelling only for a typo, and otherwise none."""

import re

import pytest

from service.schemas.foreign_words import HINTS
from service.schemas.suggestions import nearest
from tests.service.support import refusal

ONE = {"costs": [[1]]}
STAFF = {"professors": [{"id": "a", "can_teach": ["x"]}]}
POOL = {"nodes": ["a", "b"]}
PLACES = {
    "instance": lambda own: ONE | own,
    "worker": lambda own: ONE | {"workers": [{"id": "a", **own}]},
    "defaults": lambda own: ONE | {"worker_defaults": own},
    "task": lambda own: ONE | {"tasks": [{"id": "x", **own}]},
    "edge": lambda own: {"edges": [{"worker": "a", "task": "x", **own}]},
    "quota": lambda own: ONE | {"quotas": [{"id": "q", **own}]},
    "interval": lambda own: ONE | {"tasks": [{"id": "x", "times": [{"start": 1, "end": 2, **own}]}]},
    "department": lambda own: STAFF | own,
    "professor": lambda own: {"professors": [{"id": "a", **own}]},
    "course": lambda own: STAFF | {"courses": [{"id": "x", **own}]},
    "budget": lambda own: STAFF | {"quotas": [{"id": "q", **own}]},
    "pool": lambda own: POOL | own,
    "node": lambda own: {"nodes": [{"id": "a", **own}]},
}


def hint(place, field):
    return refusal("solve", PLACES[place]({field: 1}))["errors"][0]["message"].removeprefix(
        f'Unknown field "{field}". '
    )


@pytest.mark.parametrize(
    ("place", "typed", "named"),
    [
        ("worker", "capacity", "max"),
        ("defaults", "capacity", "max"),
        ("task", "capacity", "max"),
        ("professor", "capacity max_courses max", "max_load"),
        ("course", "capacity max", "sections"),
        ("course", "hours", "credits"),
        ("professor", "seniority", "cost_factor"),
        ("professor", "can_do", "can_teach"),
        ("worker", "weight", "cost_factor"),
        ("worker", "max_load maxLoad capacty mx", "max"),
        ("worker", "name", "id"),
        ("worker", "skills", "tags requires"),
        ("task", "skills", "requires"),
        ("task", "demand", "min max"),
        ("instance", "reviewers agents students worker", "workers"),
        ("instance", "papers projects jobs", "tasks"),
        ("department", "teachers", "professors"),
        ("department", "students", "workers tasks"),
        ("instance", "scores", "costs maximize"),
        ("instance", "weights matrix cost_matrix", "costs"),
        ("instance", "conflicts", "forbidden"),
        ("instance", "max_distance", "max_pair_cost"),
        ("instance", "threshold", "max_pair_cost min_pair_cost"),
        ("instance", "cost_limit", "size any priority max_pair_cost"),
        ("instance", "minimize extend_cost", ""),
        ("instance", "stable", "preferences rank_costs costs"),
        ("pool", "stable", "edges"),
        ("instance", "group_size", "tasks min max"),
        ("pool", "group_size", "tasks min max"),
        ("instance", "user_demand", "min max task_defaults"),
        ("department", "max_papers", "max_load professor_defaults"),
        ("instance", "players", "nodes"),
        ("pool", "links", "edges"),
        ("instance", "timeLimit max_time_in_seconds", "time_limit"),
        ("edge", "weight unit_cost", "cost"),
        ("edge", "source", "worker"),
        ("edge", "capacity", "max"),
        ("quota", "limit", "max"),
        ("budget", "workers", "professors"),
        ("interval", "until", "end"),
    ],
)
def test_a_hint_names_the_fields_that_were_meant_and_no_others(place, typed, named):
    for field in typed.split():
        said = hint(place, field)
        assert re.findall(r'"(\w+)"', said) == named.split() and "The fields here" not in said, said


@pytest.mark.parametrize(
    ("place", "field", "words"),
    [
        ("instance", "minimize", "is the default"),
        ("instance", "stable", "no stable matching"),
        ("instance", "max", "It belongs on a worker or on a task."),
        ("department", "sections", "It belongs on a course."),
        ("task", "min_hours", "It belongs on a worker."),
        ("worker", "time_limit", "at the top of the instance"),
        ("instance", "colour", "The fields here are"),
        ("node", "seniority", "The fields here are"),
        ("worker", "mix", "The fields here are"),
    ],
)
def test_a_field_that_no_other_replaces_is_explained(place, field, words):
    assert words in hint(place, field)


@pytest.mark.parametrize("level", HINTS)
def test_every_listed_hint_can_be_given(level):
    places = {
        "instance": "instance department pool",
        "worker": "worker professor node",
        "task": "task",
        "quota": "quota",
    }
    for template, words in (entry for table in HINTS[level] for entry in table.items()):
        said = [
            refusal("solve", PLACES[place]({word: {"?": []}}))["detail"]
            for word in words.split()[:2]
            for place in places.get(level, level).split()
        ]
        fixed = max(re.split(r"\{\w+\}", template), key=len) if " " in template else template.removeprefix("worker_")
        assert any(fixed.removeprefix("task_") in each for each in said), template


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (PLACES["worker"]({"max": 2.5}), ('"max_hours"', "smaller unit")),
        (POOL | {"edges": [["a", "b", 1], ["b", "a", 3]]}, ("their sum",)),
        (POOL | {"costs": [[0, 1], [3, 0]]}, ("their sum",)),
        (ONE | {"algorithm": "lapjv"}, ('Did you mean "hungarian"?',)),
        (STAFF | {"even": "workers"}, ('Did you mean "professors"?',)),
    ],
)
def test_a_wrong_value_gets_a_hint(instance, words):
    assert all(word in refusal("solve", instance)["detail"] for word in words)


@pytest.mark.parametrize(
    ("typed", "known", "meant"),
    [
        ("Noehter", ["Noether", "Turing"], "Noether"),
        ("Jose", ["José", "Josh"], "José"),
        ("Turing", ["Alan Turing", "Emmy Noether"], "Alan Turing"),
        ("Monday", ["Mon", "Tue"], "Mon"),
        ("room 012", ["Room 12", "Room 13"], "Room 12"),
        ("room 14", ["room 12", "room 1"], None),
        ("Algebra", ["Algebra 1", "Algebra 2"], None),
        ("Maria", ["Martin", "Mark"], None),
        ("b", ["a"], None),
    ],
)
def test_an_id_is_hinted_at_only_if_one_is_clearly_meant(typed, known, meant):
    assert nearest(typed, known) == meant
