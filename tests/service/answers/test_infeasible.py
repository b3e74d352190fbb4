"""What a person reads when no plan exists."""

import pytest

from tests.service.support import ROOT, call

X = None
REQUIRED = [{"id": name, "min": 1} for name in "abcdefg"]


def explained(instance):
    answer = call("solve", instance)
    assert answer["status"] == "infeasible" and not answer["assignments"]
    return answer["explanation"], answer["blocking"]


def test_a_department_that_is_short_of_staff():
    explanation, blocking = explained((ROOT / "examples/understaffed.json").read_bytes())
    assert explanation == (
        "Algebra, Topology and Logic need 4 sections, but only Noether and Turing can teach them, and they can take"
        " only 3. To fix that, let those professors take more, let more professors teach these courses, or require"
        " fewer sections."
    )
    assert blocking["limits"] == [{"professor": "Noether", "max": 2}, {"professor": "Turing", "max": 1}]


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (
            {"costs": [[1, X, X], [2, X, X], [3, 4, 5]], "worker_defaults": {"min": 1}},
            "Workers 0 and 1 need 2 assignments, but they can only do task 0, which has room for only 1.",
        ),
        (
            {"edges": [["ana", "weld"], ["bo", "weld"]], "pinned": [["ana", "weld"], ["bo", "weld"]]},
            "pins of ana with weld and bo",
        ),
        ({"edges": [["ana", "weld"], ["bo", "weld"]], "size": 2}, "The size asks for 2 assignments, but at most 1"),
        (
            {
                "workers": [{"id": "ana", "max": 2}],
                "tasks": [t | {"slot": "Mon"} for t in REQUIRED[:2]],
                "costs": [[1, 1]],
            },
            "ana in slot Mon",
        ),
        (
            {"costs": [[1, 1]] * 2, "task_defaults": {"min": 1}, "quotas": [{"id": "budget", "max": 1}]},
            "quota budget allows 1",
        ),
        ({"costs": [[1]], "quotas": [{"id": "nights", "min": 2}]}, "Quota nights needs 2"),
        (
            {
                "professors": [{"id": "P", "can_teach": ["AI"], "unavailable": ["Fri"]}],
                "courses": [{"id": "AI", "slot": "Fri", "required": True}],
            },
            "no professor can teach it. Being unavailable rules out P with AI in slot Fri.",
        ),
        (
            {"costs": [[1, 2], [3, 4]], "tasks": [REQUIRED[0], "b"], "forbidden": [[0, "a"], [1, "a"], [1, "b"]]},
            "The forbidden list rules out worker 0 with a and worker 1 with a.",
        ),
        ({"nodes": REQUIRED[:3], "costs": [[1] * 3] * 3}, "can pair only among itself, and 3 is an odd number."),
        (
            {
                "nodes": [*REQUIRED[:6], "g"],
                "edges": [[*ends] for ends in ("ab", "bc", "ac", "de", "ef", "df", "ag", "dg")],
            },
            "the 2 groups (a, b and c) and (d, e and f) are odd, so each needs a partner outside itself,"
            " but the only possible partner is g",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_the_explanation_names_who_blocks_what(instance, words):
    assert words in explained(instance)[0]


def test_a_small_blocking_set_is_found_in_a_large_instance():
    edges = [[w, (w + k) % 5000] for w in range(5000) for k in range(3)] + [[0, "x"], [0, "y"]]
    explanation, blocking = explained({"edges": [*edges, [5000, 0], [5001, 1]], "task_defaults": {"min": 1}})
    assert [need["task"] for need in blocking["needs"]] == ["x", "y"]
    assert "only worker 0 can do them" in explanation


def test_a_huge_blocking_set_gets_a_short_sentence_and_is_listed_whole():
    edges = [[f"w{w}", f"t{w + k}"] for w in range(9000) for k in range(2)]
    explanation, blocking = explained({"edges": edges, "task_defaults": {"min": 1}})
    assert len(explanation) < 400 and "9,001 tasks (t0, t1, t2 and others)" in explanation
    assert (len(blocking["needs"]), len(blocking["limits"])) == (9001, 9000)
