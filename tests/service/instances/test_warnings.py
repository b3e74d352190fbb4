"""Valid requests that probably do not mean what they say."""

import json

import pytest

from tests.service.support import ROOT, call

STAFF = {"professors": [{"id": "Ann", "preferences": ["X", "Y"]}, {"id": "Bo", "preferences": ["Y", "X"]}]}
REPLAN = STAFF | {"change_penalty": 5}


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (REPLAN | {"previous": [["Ann", "X"], ["bo ", "Y"]]}, 'professor "bo " is ignored. Did you mean "Bo"?'),
        (REPLAN | {"previous": [["X", "Ann"]]}, "No entry of previous is an allowed [professor, course] pair"),
        (REPLAN, "There is no previous plan"),
        (STAFF | {"size": "any"}, "No assignment improves the objective"),
        ({"professors": ["A"], "courses": ["X"]}, "No professor has preferences or can_teach"),
        ({"edges": [["", "x"]]}, 'a worker named ""'),
        ({"workers": ["a", ""], "costs": [[1], [2]]}, 'a worker named ""'),
        ({"tasks": [{"id": "x", "slot": ""}], "costs": [[1]]}, 'a slot named ""'),
    ],
)
def test_a_likely_slip_gets_one_warning(instance, words):
    (warning,) = call("solve", instance)["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    "instance", [REPLAN | {"previous": [["Ann", "X"], ["Retired", "Y"]]}, {"edges": [['a,"', '",""'], ["b", '"']]}]
)
def test_an_ordinary_request_gets_none(instance):
    assert call("solve", instance)["warnings"] == []


def slots(*labels):
    return {"workers": [{"id": "a", "max": 2}], "tasks": [{"id": at, "slot": slot} for at, slot in enumerate(labels)]}


def seats(sections):
    return {"professors": [{"id": "a", "can_teach": ["x"], "max_load": 2}], "course_defaults": {"sections": sections}}


def loads(costs, **limit):
    return {"costs": [[1] * 8, [2] * 8], "worker_defaults": {"load_costs": costs, **limit}}


def shifts(*spans, **fields):
    times = [[{"days": [day], "start": start, "end": end}] for day, start, end in map(str.split, spans)]
    return {
        "workers": [{"id": "a", "max": 2, **fields}],
        "tasks": [{"id": at, "times": t} for at, t in enumerate(times)],
    }


WISHES = {"workers": [{"id": "a", "preferences": ["x", "y"]}], "tasks": ["x", "y", "z"]}
DEPOT = {"workers": [{"id": "depot", "max": 30}], "tasks": [{"id": "shop", "max": 25}], "costs": [[2]]}
SENIOR = {"workers": [{"id": "senior", "priority": 100}, "junior"], "costs": [[1, 2], [1, 3]]}


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        ({"edges": [["ana", "bo"], ["bo", "cy"]]}, '"nodes"'),
        ({"workers": ["ana", "bo"], "tasks": ["ana", "bo"], "costs": [[None, 1], [1, None]]}, '"nodes"'),
        (DEPOT, '"pair_max" to null'),
        (DEPOT | {"task_defaults": {"min": 25}}, '"pair_max" to null'),
        ({"costs": [[2, 1], [1, 3]], "worker_defaults": {"max": 3}, "task_defaults": {"max": 3}}, '"pair_max"'),
        (WISHES | {"maximize": True}, "the last choices count as the best"),
        (WISHES | {"rank_costs": [10, 5]}, 'set "maximize"'),
        (WISHES | {"default_cost": 0}, '"default_cost" above'),
        ({"costs": [[1, 9]], "maximize": True, "max_pair_cost": 5}, '"min_pair_cost"'),
        ({"workers": [{"id": 1, "tags": ["Senior"]}, {"id": 2, "tags": ["senior"]}], "tasks": [1]}, "spell them alike"),
        (shifts("Mon 14:00 22:00", "Tue 06:00 14:00", min_rest=11), "write 660"),
        (shifts("Mon 11:00 1:00"), "24-hour clock"),
        (shifts("Mon 11:00 13:00", unavailable=["Mon"]), "Give an interval"),
        (seats(30), '"pair_max" to 1'),
        (loads([0, 0.5, 4], max=None), '"even": "workers"'),
        ({"costs": [[1, 3]] * 8, "task_defaults": {"max": 8, "load_costs": [0, 1]}}, '"even": "tasks"'),
        (loads([0, 1]), 'raise its "max"'),
        (STAFF | {"professor_defaults": {"load_costs": [0, 1]}}, 'raise its "max_load"'),
        (SENIOR, '"cost_factor"'),
        (SENIOR | {"bottleneck": True}, '"bottleneck": "cost"'),
        ({"costs": [[1, 2]], "task_defaults": {"priority": 1.5}}, '"size": "any"'),
        *(({"costs": [[4, 9, huge], [2, 8, huge], [huge] * 3]}, "null") for huge in (9999, 1e9, 2**63 - 1, 1.797e308)),
        ({"edges": [["a", "x", 0.9], ["b", "y", -1e6]], "maximize": True}, "cost of -1000000"),
        (slots("Mon 9:00-10:30", "Mon 10:00-11:00"), '"times"'),
        (slots("09:00-09:30", "09:20-09:50"), '"times"'),
        (slots("MWF 11-1pm", "Wednesday 12:30 - 14:00"), '"times"'),
        (slots("MWF 9:00-9:50", "Mon 9:00-9:50"), '"times"'),
        (slots("Mon", "Mon."), '"Mon" and "Mon."'),
        (slots("Mon 9:00", "Monday 09.00"), "count as two"),
        (STAFF | {"pinned": [["Ann", "X"], ["Bo", "Y"], ["Bo", "Y"]]}, '"Bo" and "Y" are pinned twice'),
    ],
)
def test_another_question_than_was_meant_gets_a_warning_with_the_right_field(instance, words):
    (warning,) = call("solve", instance)["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    "instance",
    [
        *(json.loads(path.read_text()) for path in sorted((ROOT / "examples").glob("*.json"))),
        {"edges": [[0, 1], [1, 2]]},
        {"edges": [["0", "1"], ["1", "2"]]},
        DEPOT | {"pair_max": None},
        DEPOT | {"pair_max": 1},
        {"costs": [[1, 2]] * 3, "worker_defaults": {"max": None}, "task_defaults": {"max": 3}},
        WISHES | {"rank_costs": [10, 5], "maximize": True, "default_cost": 0},
        WISHES | {"default_cost": 9, "worker_defaults": {"max": 9}, "task_defaults": {"max": 9}},
        shifts("Mon 9:00 10:00", "Mon 10:15 11:00", min_rest=15),
        shifts("Mon 22:00 6:00", "Wed 11:00 01:00", "Fri 8:00 8:00"),
        seats(3),
        seats(30) | {"pair_max": 2},
        loads([0, 0, 4], max=None),
        loads([0, 0.5, 4], max=None) | {"even": "workers"},
        loads([0, 2, 4, 6, 8], max=None),
        SENIOR | {"costs": [[2], [1]]},
        SENIOR | {"size": "any"},
        {"costs": [[4, 1e9], [1e9, 8]]},
        {"costs": [[1_000_000, None], [None, 250_000]]},
        {"costs": [[100_000, None], [None, 120]]},
        {"costs": [[1_234_567, None], [None, 1]]},
        {"costs": [[1e6, 1e6]] * 2},
        slots("Mon 9:00-10:00", "Mon 10:00-11:00", "Tue 9:30-10:30", "TTh 11:00-12:15", "MWF 11:00-11:50"),
        slots("2027-03-01", "2027-03-02", "week 1-3", "week 2-4", "1.1", "11", "C", "C++"),
        slots("1 March 9:00-11:00", "2 March 10:00-12:00"),
    ],
)
def test_a_correct_instance_gets_none(instance):
    assert call("solve", instance)["warnings"] == []
