"""What a department chair reads."""

import json
import random

import pytest

from service.runtime.errors import ApiError
from tests.service.support import ROOT, call

DEPARTMENT = json.loads((ROOT / "examples/department.json").read_text())


def told(instance, kind, **fields):
    return call("explain", {"instance": instance, "questions": [{"ask": kind, **fields}]})["answers"][0]["sentence"]


def students(**defaults):
    rng, projects = random.Random(1), [f"Project {at}" for at in range(20)]
    workers = [{"id": f"S{at}", "preferences": rng.sample(projects, 3)} for at in range(140)]
    return {"workers": workers, "tasks": projects, "task_defaults": {"max": 6}, "worker_defaults": defaults}


def test_the_student_asked_about_comes_first_with_the_full_choices():
    instance = students()
    student = call("solve", instance)["unassigned"]["workers"][-1]
    first, second, third = instance["workers"][int(student[1:])]["preferences"]
    sentence = told(instance, "why_unassigned", worker=student)
    assert sentence.startswith(f"{student} is left out. {student}'s 3 choices are full: {first}, {second} and {third}.")
    assert "19 other workers are left out too." in sentence
    assert sentence.endswith(
        f"If {first} had room for 7 assignments instead of 6, there would be room for {student} as well."
    )


def test_the_whole_shortfall_comes_before_the_small_conflict():
    answer = call("solve", students(min=1))
    assert answer["shortfall"] == 20
    assert answer["explanation"].startswith("In all, 20 places are missing: at most 120 of the 140 required")


def test_a_pin_that_takes_a_place_is_named():
    course = call("solve", DEPARTMENT)["unassigned"]["courses"][0]
    sentence = told(DEPARTMENT, "why_unassigned", course=course)
    assert "with room for 5. The pin of Hopper with Compilers takes one of those places." in sentence


def test_without_costs_a_change_is_told_in_choices_and_loads():
    staff = [{"id": "Ann", "preferences": ["AI", "Logic"], "max_load": 2}, {"id": "Bob", "preferences": ["Logic"]}]
    assert told({"professors": staff}, "force", pair=["Ann", "Logic"]) == (
        "If Ann had to teach Logic, the plan would be worse. Ann would take Logic (second choice), for a load of 2"
        " instead of 1. Bob would give up Logic (first choice) and be left with nothing."
        " In all, that is 1 fewer first choice and 1 more second choice."
    )


def test_two_sections_of_one_course_are_counted_as_two():
    instance = {"professors": [{"id": "Ann", "can_teach": ["AI"], "max_load": 2}], "course_defaults": {"sections": 2}}
    assert "add 2 sections. Ann would take 2 sections of AI" in told(instance, "score", assignments=[])


def test_the_plan_on_the_screen_becomes_the_base_only_if_it_is_as_good():
    def base(*pairs):
        plan = [{"worker": worker, "task": task} for worker, task in pairs]
        return call("explain", {"instance": {"costs": [[1, 1, 5], [1, 1, 5]]}, "plan": plan, "questions": []})["base"]

    for tasks in ([0, 1], [1, 0]):
        answer = base(*enumerate(tasks))
        assert (answer["status"], [each["task"] for each in answer["assignments"]]) == ("optimal", tasks)
    worse = base((0, 0), (1, 2))
    assert worse["objective"] == 2 and "not as good" in worse["warnings"][-1]


def course(name, credits, days, start, end):
    return {"id": name, "credits": credits, "times": [{"days": days.split(), "start": start, "end": end}]}


def term(**noether):
    courses = [course("Algebra", 4, "Mon Wed", "09:00", "10:40"), course("Logic", 3, "Mon Fri", "10:00", "11:15")]
    professors = [{"id": "Noether", "can_teach": ["Algebra", "Logic"], **noether}]
    return {"professors": professors, "courses": courses, "course_defaults": {"required": True}}


def test_an_overlap_that_a_flow_finds_is_told_as_one():
    answer = call("solve", term(max_load=2))
    assert answer["algorithm"] != "search"
    assert answer["explanation"].startswith(
        "Algebra and Logic need 2 sections, but only Noether can teach them. Algebra and Logic overlap on Monday at"
        " 10:00, so Noether can teach only one of them. To fix that, move a course to another time"
    )


def test_a_limit_on_credits_comes_with_those_of_the_courses():
    instance = term(max_credits=6)
    instance["courses"][1]["times"] = []
    assert "at most 6 credits (Algebra has 4 and Logic has 3)." in call("solve", instance)["explanation"]


def test_a_question_about_a_pair_that_is_ruled_out_names_the_cause():
    with pytest.raises(ApiError) as caught:
        told(
            term(unavailable=[{"days": ["Fri"], "start": "08:00", "end": "12:00"}]), "force", pair=["Noether", "Logic"]
        )
    assert "Being unavailable at the time rules out" in caught.value.document()["detail"]
